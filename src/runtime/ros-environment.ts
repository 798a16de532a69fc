import { isDeepStrictEqual } from 'node:util';
import {
  asInDistro,
  readSourcedPackage,
  readSourcePackage,
  type InterfacePackage,
} from './interface-package.js';
import { enterOverlays, overlayFor } from './overlay.js';
import { packagePath } from './paths.js';
import { enterPrivateRos } from './private-ros.js';
import { report } from './progress.js';
import { rclnodejsFor } from './rclnodejs-bindings.js';
import { sourcedRos, type Ros } from './ros.js';

/** Packages that ros-base and PyPI may lack. runtime/interfaces defines the types that we use of each. */
const STAND_INS = ['tf2_msgs', 'control_msgs', 'controller_manager_msgs'];

/**
 * The environment for arm_ik's ROS programs: the sourced ROS or else the private one, with every interface that
 * they use, and with ARM_IK_RCLNODEJS naming the folder of an rclnodejs made for it. Whatever is missing is
 * built into the cache first; after that, this only reads a few files.
 */
export async function rosEnvironment(): Promise<NodeJS.ProcessEnv> {
  const ros = sourcedRos(process.env) ?? sourcedRos(await enterPrivateRos(process.env))!;
  const sourced = readSourcedPackage('arm_ik', ros.env);
  const isCurrent = isDeepStrictEqual(sourced, ownInterfaces());
  if (sourced && !isCurrent)
    report("the sourced arm_ik is of another version; using this one's own interfaces");
  const { overlays, rclnodejs } = await additionsTo(ros, { compileOwn: !isCurrent });
  return { ...enterOverlays(ros.env, overlays), ARM_IK_RCLNODEJS: rclnodejs };
}

/** What a ROS needs on top to run arm_ik: the prefixes of the interfaces that it lacks, and an rclnodejs. */
export async function additionsTo(
  ros: Ros,
  { compileOwn }: { compileOwn: boolean },
): Promise<{ overlays: string[]; rclnodejs: string }> {
  const own = ownInterfaces();
  const standIns = STAND_INS.filter((name) => !readSourcedPackage(name, ros.env)).map((name) =>
    asInDistro(readSourcePackage(name, packagePath('runtime/interfaces', name)), ros.env.ROS_DISTRO),
  );
  const builds = [
    rclnodejsFor([own, ...standIns], ros),
    ...(compileOwn ? [own, ...standIns] : standIns).map((definitions) => overlayFor(definitions, ros)),
  ];
  // One failure lets the other builds finish: their work is kept, and the error is the last thing printed.
  await Promise.allSettled(builds);
  const [rclnodejs, ...overlays] = await Promise.all(builds);
  return { overlays, rclnodejs };
}

function ownInterfaces(): InterfacePackage {
  return readSourcePackage('arm_ik', packagePath());
}
