import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { InputError } from '../../model/input-error.js';
import type { DemoRequest } from '../../ros/demo/request.js';
import { printWarnings, type OutputFlags } from '../output.js';
import { addRobotOptions, loadOptionsFrom, type RobotFlags } from '../robot-options.js';
import { addSceneOptions, sceneOptionsFrom, type SceneFlags } from '../scene-options.js';

const EXAMPLE_ARM = fileURLToPath(new URL('../../../urdf/example_arm.urdf', import.meta.url));
const EXAMPLE_SCENE = fileURLToPath(new URL('../../../urdf/scenes/example.yaml', import.meta.url));
/** In m: the node's own default, which the tour must plan with too. */
const CLEARANCE = 0.005;

const EXAMPLES = `
It runs in a ROS domain of its own, on this machine only, and so cannot reach a real robot.
Exit status: 0 if every target did as expected, 1 if not, 130 if interrupted.

Examples:
  arm-ik demo
  arm-ik demo urdf/scara.yaml
  arm-ik demo robot.urdf --base base_link --tip tool0
  arm-ik demo robot.urdf --scene cell.yaml`;

export function register(program: Command): void {
  const command = program
    .command('demo')
    .description('start a simulated arm and the node, and send them a tour of targets over ROS');
  addRobotOptions(command, { optional: true })
    .option('--json', 'print one line of JSON for each target, always in radians')
    .option('--degrees', 'angles are in degrees, in and out (but not in JSON)')
    .addHelpText('after', EXAMPLES)
    .action(demonstrate);
  addSceneOptions(command);
}

async function demonstrate(
  robot: string | undefined,
  xacroArgs: string[],
  flags: RobotFlags & SceneFlags & OutputFlags,
): Promise<void> {
  const robotFile = robot ?? EXAMPLE_ARM;
  if (flags.convention) {
    throw new InputError(
      '--convention',
      'The node reads the convention from the table itself. State it there, or use arm-ik convert.',
    );
  }
  // A fault in the file should show now, not after ROS has been set up.
  const { loadArm } = await import('../../files/load-arm.js');
  const options = loadOptionsFrom(xacroArgs, flags);
  const arm = await loadArm(robotFile, options);
  if (robot !== undefined) printWarnings(arm.warnings);
  const isExample = robot === undefined && flags.collisions !== false;
  const asked = sceneOptionsFrom(isExample ? { scene: EXAMPLE_SCENE, ...flags } : flags);
  const scene = asked && { ...asked, clearance: asked.clearance ?? CLEARANCE };
  if (scene) {
    const { loadScene } = await import('../../files/load-scene.js');
    printWarnings((await loadScene(arm, scene)).warnings);
  }

  const { programPath } = await import('../../ros/core/child-program.js');
  const { runInRos } = await import('../../runtime/run-in-ros.js');
  const { json, degrees } = flags;
  // With the ends named, the node and the simulated arm need no SRDF to agree on the chain.
  const request: DemoRequest = {
    robotFile,
    options: { ...options, base: arm.base, tip: arm.tip },
    scene,
    json,
    degrees,
  };
  process.exitCode = await runInRos(process.execPath, [programPath('demo'), JSON.stringify(request)]);
}
