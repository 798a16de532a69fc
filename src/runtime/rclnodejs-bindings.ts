// A copy of rclnodejs with JavaScript generated for the interfaces that arm_ik uses. Left to itself, rclnodejs
// generates every sourced package: that takes minutes on a desktop install, and goes stale with the workspace.
import { cpSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { indexPath } from './ament.js';
import { cacheEntry, entryName, isComplete, type Recipe } from './cache-entry.js';
import { dependenciesOf, INTERFACE_INDEX, readSourcedPackage, writeFiles } from './interface-package.js';
import type { InterfacePackage } from './interface-package.js';
import { missingRosPackages } from './overlay.js';
import { prependPaths } from './paths.js';
import { requireNoneMissing } from './prerequisites.js';
import { ADDON, addonRecipe, RCLNODEJS } from './rclnodejs-addon.js';
import { pythonOf, type Ros } from './ros.js';
import type { Workshop } from './workshop.js';

/** What rclnodejs itself and arm_ik's programs use. The packages that these name are added. */
const REQUIRED = [
  'action_msgs',
  'arm_ik',
  'control_msgs',
  'controller_manager_msgs',
  'diagnostic_msgs',
  'geometry_msgs',
  'lifecycle_msgs',
  'nav_msgs',
  'rcl_interfaces',
  'rosgraph_msgs',
  'sensor_msgs',
  'shape_msgs',
  'std_msgs',
  'std_srvs',
  'tf2_msgs',
  'trajectory_msgs',
  'visualization_msgs',
];
/** rclnodejs uses these too, on the distributions that have them. */
const AFTER_HUMBLE = ['service_msgs', 'type_description_interfaces'];
/** The node speaks these where they are sourced. */
const OPTIONAL = ['moveit_msgs'];

/** The package's generate-ros-messages command exits 0 when it fails; a direct call does not. */
const GENERATE = "require('./rosidl_gen/index.cjs').generateAll(true)";

/** The folder of an rclnodejs that is ready for this ROS, with `ours` in place of any sourced namesakes. */
export async function rclnodejsFor(ours: InterfacePackage[], ros: Ros): Promise<string> {
  const packages = packagesUsed(ours, ros);
  const addon = addonRecipe(ros);
  const recipe: Recipe = {
    name: 'rclnodejs',
    inputs: [entryName(addon), packages],
    title: 'generating the JavaScript message types',
    products: [ADDON, `${RCLNODEJS}/generated/arm_ik`],
    async build(workshop) {
      const filter = (path: string) => !basename(path).startsWith('.');
      cpSync(await cacheEntry(addon), workshop.folder, { recursive: true, dereference: true, filter });
      await generate(packages, ros, workshop);
    },
  };
  // A colcon install brings its own copy of the entry, and needs no cache.
  const given = ros.env.ARM_IK_RCLNODEJS && resolve(ros.env.ARM_IK_RCLNODEJS, '../..');
  if (given && basename(given) === entryName(recipe) && isComplete(recipe, given))
    return join(given, RCLNODEJS);
  await cacheEntry(addon);
  return join(await cacheEntry(recipe), RCLNODEJS);
}

function packagesUsed(ours: InterfacePackage[], ros: Ros): InterfacePackage[] {
  const ourOwn = (wanted: string) => ours.find(({ name }) => name === wanted);
  const fromRos = REQUIRED.filter((name) => !ourOwn(name));
  requireNoneMissing('arm_ik', missingRosPackages(fromRos, ros));
  const packages: InterfacePackage[] = [];
  const names = new Set([...REQUIRED, ...AFTER_HUMBLE, ...OPTIONAL]);
  // A Set's iterator also visits what is added along the way.
  for (const name of names) {
    const definitions = ourOwn(name) ?? readSourcedPackage(name, ros.env);
    if (!definitions) continue;
    packages.push(definitions);
    for (const dependency of dependenciesOf(definitions)) names.add(dependency);
  }
  return packages;
}

async function generate(packages: InterfacePackage[], ros: Ros, workshop: Workshop): Promise<void> {
  const prefix = join(workshop.scratch, 'prefix');
  for (const { name, files } of packages) {
    writeFiles(join(prefix, 'share', name), files);
    writeFiles(prefix, { [indexPath('.', INTERFACE_INDEX, name)]: Object.keys(files).join('\n') });
  }
  const env = {
    ...prependPaths(ros.env, { PATH: [dirname(pythonOf(ros))] }),
    AMENT_PREFIX_PATH: prefix,
    PYTHONDONTWRITEBYTECODE: '1',
  };
  await workshop.run('rclnodejs could not generate the message types.', [process.execPath, '-e', GENERATE], {
    env,
    cwd: join(workshop.folder, RCLNODEJS),
  });
}
