// What the sourced ROS has, and an environment in which it also has arm_ik.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { splitPath } from '../../../src/runtime/paths.js';
import { projectRoot } from '../../support/shared.js';

export const LAUNCH = ['ros2launch', 'ros2run', 'launch_ros'];
export const ROS2_CONTROL = [
  ...LAUNCH,
  'robot_state_publisher',
  'controller_manager',
  'joint_state_broadcaster',
  'joint_trajectory_controller',
  'forward_command_controller',
];
export const GAZEBO = [...ROS2_CONTROL, 'gz_ros2_control', 'ros_gz_sim', 'ros_gz_bridge'];

const isSourced = (name) =>
  splitPath(process.env.AMENT_PREFIX_PATH).some((prefix) =>
    existsSync(join(prefix, 'share/ament_index/resource_index/packages', name)),
  );

/** `describe` for tests that need these ROS packages: without them, one skipped test says which. */
export function describeWith(packages, title, body) {
  const missing = packages.filter((name) => !isSourced(name));
  describe(title, function () {
    // Several steps, each with a patience of its own that explains its failure.
    this.timeout(15 * 60_000);
    if (missing.length === 0) body();
    else it.skip(`skipped: needs a sourced ROS with ${missing.join(', ')}`);
  });
}

const WORKSPACE = join(projectRoot, 'node_modules/.cache/full-ros');
const BUILD_AND_SOURCE = 'colcon build --base-paths "$0" >&2 && . install/local_setup.bash && env -0';
let environment;

/** The sourced ROS with this checkout on top, built by colcon as a user would build it. */
export function workspaceEnvironment() {
  return (environment ??= buildWorkspace());
}

async function buildWorkspace() {
  await mkdir(WORKSPACE, { recursive: true });
  const options = { cwd: WORKSPACE, maxBuffer: Infinity };
  // With a socket for its input, bash may read ~/.bashrc, which can put another Python first on the path.
  const command = ['--norc', '-c', BUILD_AND_SOURCE, projectRoot];
  const { stdout } = await promisify(execFile)('bash', command, options);
  const settings = stdout.split('\0').filter(Boolean);
  return Object.fromEntries(settings.map((setting) => setting.split(/=(.*)/s, 2)));
}
