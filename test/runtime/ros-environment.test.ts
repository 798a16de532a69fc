import assert from 'node:assert/strict';
import { appendFileSync, cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findPrefix, indexPath } from '../../src/runtime/ament.js';
import { asInDistro, readSourcePackage, writeFiles } from '../../src/runtime/interface-package.js';
import { cacheFolder } from '../../src/runtime/paths.js';
import { rosEnvironment } from '../../src/runtime/ros-environment.js';
import { xacroProgram } from '../../src/runtime/xacro-program.js';
import { useRos } from '../support/ros.js';
import { projectRoot } from '../support/shared.js';
import { BUILD_MS, cli, outputIn, run, snapshot, useFolders } from './processes.js';

const exec = (command, env = process.env) => run(process.execPath, [cli, 'exec', ...command], env);

describe('the ROS environment', function () {
  this.timeout(BUILD_MS);
  const newFolder = useFolders();
  let env;
  before(async () => (env = await rosEnvironment()));

  it("gives Python rclpy and every interface, and adds nothing to a command's output", async () => {
    const script = `
from rclpy.serialization import serialize_message
from arm_ik.action import MoveSequence, MoveToPose
from arm_ik.srv import SolveIk, UpdateScene
from control_msgs.action import FollowJointTrajectory
from control_msgs.msg import JointJog, JointTrajectoryControllerState
from controller_manager_msgs.srv import ListControllers
from tf2_msgs.msg import TFMessage
for type in (MoveToPose.Goal, MoveSequence.Goal, SolveIk.Request, UpdateScene.Request, JointJog,
             FollowJointTrajectory.Goal, JointTrajectoryControllerState, ListControllers.Response):
    serialize_message(type())
print(serialize_message(TFMessage()).hex())`;
    // The header of little-endian CDR, and a count of no transforms.
    assert.match((await exec(['python3', '-c', script])).output, /^0001000000000000(00)*\n$/);
  });

  it("passes a command's arguments untouched, and keeps its exit code", async () => {
    const args = ['--help', '--', '-V', '', 'two words', '$HOME', '*'];
    const { code, output } = await exec(['sh', '-c', 'printf "[%s]" "$@"; exit 5', 'sh', ...args]);
    assert.equal(output, args.map((arg) => `[${arg}]`).join(''));
    assert.equal(code, 5);
  });

  it('is the same when entered twice', async () => {
    const names = ['PATH', 'AMENT_PREFIX_PATH', 'LD_LIBRARY_PATH', 'PYTHONPATH', 'ARM_IK_RCLNODEJS'];
    const { output } = await exec(['printenv', ...names], env);
    assert.deepEqual(
      output.trim().split('\n'),
      names.map((name) => env[name]),
    );
  });

  it('builds only the overlay and the types after a change to a message, and writes nothing to ROS', async () => {
    const changed = newFolder();
    // One message is enough, and compiles in a fraction of the time.
    for (const path of ['package.json', 'dist', 'runtime', 'msg/Status.msg']) {
      cpSync(join(projectRoot, path), join(changed, path), { recursive: true });
    }
    symlinkSync(join(projectRoot, 'node_modules'), join(changed, 'node_modules'));
    appendFileSync(join(changed, 'msg/Status.msg'), '\nint32 added 42\n');
    const cache = newFolder();
    const entries = readdirSync(cacheFolder()).filter((name) => !name.includes('.'));
    for (const name of entries) symlinkSync(join(cacheFolder(), name), join(cache, name));
    const ros = snapshot(findPrefix('rcl', env));

    const script = `
      python3 -B -c 'from arm_ik.msg import Status; print("python", Status().added)'
      node -p '"node " + new (require(process.env.ARM_IK_RCLNODEJS).require("arm_ik/msg/Status"))().added'`;
    const command = [process.execPath, 'dist/cli/main.js', 'exec', 'sh', '-ec', script];
    const output = await outputIn(changed, command, { ...env, ARM_IK_CACHE: cache });

    assert.match(output, /python 42\nnode 42\n/);
    assert.match(output, /the sourced arm_ik is of another version/);
    assert.deepEqual(output.match(/(?<=arm-ik: ).*(?=: done)/g).sort(), [
      'compiling the arm_ik interfaces',
      'generating the JavaScript message types',
    ]);
    assert.deepEqual(snapshot(findPrefix('rcl', env)), ros);
  });

  it('names the packages that a sourced ROS lacks, and installs no other ROS', async () => {
    const prefix = newFolder();
    writeFiles(prefix, { [indexPath('.', 'packages', 'rcl')]: '', 'share/rcl/package.xml': '<package/>' });
    const sourced = { AMENT_PREFIX_PATH: prefix, ROS_DISTRO: 'kilted', ARM_IK_CACHE: newFolder() };
    const { code, output } = await exec(['true'], { PATH: process.env.PATH, ...sourced });
    assert.equal(code, 3);
    assert.match(output, /sudo apt install ros-kilted-visualization-msgs/);
    assert.doesNotMatch(output, /PyPI/);
  });
});

describe('the stand-in interfaces', () => {
  it('have the fields of the distribution that they are built for', () => {
    const text = (name, path, distro) =>
      asInDistro(readSourcePackage(name, join(projectRoot, 'runtime/interfaces', name)), distro).files[path];
    const state = (distro) => text('controller_manager_msgs', 'msg/ControllerState.msg', distro);
    assert.match(state('humble'), /string type\nstring\[\] claimed_interfaces/);
    assert.match(state('jazzy'), /string type\nbool is_async/);
    const action = (distro) => text('control_msgs', 'action/FollowJointTrajectory.action', distro);
    assert.doesNotMatch(action('jazzy'), /index/);
    assert.match(action('rolling'), /error\nint32 index/);
  });
});

describe('arm-ik node', () => {
  const ros = useRos();

  it('passes on every section of ROS arguments, and stops cleanly at SIGTERM', async () => {
    const args = ['--ros-args', '-r', '__ns:=/left', '--', '--ros-args', '-p', 'tip_link:=two words'];
    const wrapper = ros.start(process.execPath, [cli, 'node', ...args]);
    assert.equal(await ros.getParameter('/left/arm_ik', 'tip_link'), 'two words');
    assert.deepEqual(await wrapper.stop('SIGTERM'), { code: 0, signal: null });
  });
});

describe('xacroProgram', function () {
  this.timeout(BUILD_MS);
  const newFolder = useFolders();

  it('resolves $(find pkg) along the AMENT_PREFIX_PATH that it is given', async () => {
    const prefix = newFolder();
    const robot = '<robot xmlns:xacro="http://www.ros.org/wiki/xacro" name="$(find parts) ${6 * 7}"/>';
    writeFiles(prefix, { [indexPath('.', 'packages', 'parts')]: '', 'share/parts/robot.xacro': robot });
    const { command, args, env } = await xacroProgram();
    const line = [command, ...args, 'share/parts/robot.xacro'];
    const output = await outputIn(prefix, line, { ...env, AMENT_PREFIX_PATH: prefix });
    assert.ok(output.includes(`name="${prefix}/share/parts 42"`), output);
  });

  it('prefers a sourced xacro', async () => {
    const prefix = newFolder();
    writeFiles(prefix, { [indexPath('.', 'packages', 'xacro')]: '' });
    mkdirSync(join(prefix, 'bin'));
    writeFileSync(join(prefix, 'bin/xacro'), '', { mode: 0o755 });
    const script = `import('./dist/runtime/xacro-program.js').then(async (m) => console.log((await m.xacroProgram()).command))`;
    const env = { AMENT_PREFIX_PATH: prefix, PATH: join(prefix, 'bin'), ARM_IK_CACHE: newFolder() };
    assert.equal(await outputIn(projectRoot, [process.execPath, '-e', script], env), `${prefix}/bin/xacro\n`);
  });
});
