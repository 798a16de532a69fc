// Runs the real ros2 command in a domain of its own on loopback, beside an rclpy client.
import { randomUUID } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { claimPrivateDomain } from '../../../src/ros/core/private-domain.js';
import { RosClient } from '../../support/ros-client.js';
import { PythonClient } from '../../support/ros-python.js';
import { TestProgram, useSession } from '../../support/ros.js';
import { workspaceEnvironment } from './install.js';

/** Every process that a command starts inherits this variable, so it finds orphans too. */
const MARK = 'ARM_IK_TEST_COMMAND';

/** The first colcon build on a machine compiles rclnodejs. */
const FIRST_BUILD_MS = 45 * 60_000;
const START_MS = 5 * 60_000;
/** Launch itself turns to force after 10 s. */
const END_MS = 15_000;
const POLL_MS = 100;

/** A process may end between being listed and being read or signalled. */
function unlessGone(action) {
  try {
    return action();
  } catch (error) {
    if (!['ENOENT', 'ESRCH', 'EACCES', 'EPERM'].includes(error.code)) throw error;
  }
}

/** `ros2 …` in a process group of its own, as a shell runs it. */
class Ros2Command extends TestProgram {
  private readonly mark;

  constructor(args, env) {
    const id = randomUUID();
    super('ros2', args, { ...env, [MARK]: id });
    this.mark = `${MARK}=${id}`;
  }

  /** The living processes that came of this command. */
  processes() {
    const read = (pid, file) => unlessGone(() => readFileSync(`/proc/${pid}/${file}`, 'utf8')) ?? '';
    return readdirSync('/proc')
      .filter((pid) => /^\d+$/.test(pid) && read(pid, 'environ').includes(this.mark))
      .map((pid) => ({ pid: Number(pid), command: read(pid, 'cmdline').replaceAll('\0', ' ') }));
  }

  /** `logged`, for the start of a whole robot: it waits longer, but not once something has failed. */
  async cameUp(pattern) {
    for (const deadline = Date.now() + START_MS; !pattern.test(this.output); await delay(POLL_MS)) {
      if (this.exit || /process has died|\[Err\]/.test(this.output) || Date.now() > deadline) {
        throw new Error(`The launch did not get as far as ${pattern}`);
      }
    }
  }

  /** A terminal signals the whole group. */
  pressCtrlC() {
    process.kill(-this.pid, 'SIGINT');
  }

  killAll() {
    for (const { pid } of this.processes()) unlessGone(() => process.kill(pid, 'SIGKILL'));
  }

  /** Ends it and all that came of it: by Ctrl-C, and by force if that does not do. */
  async end() {
    if (!this.exit) unlessGone(() => this.pressCtrlC());
    await Promise.race([this.exited, delay(END_MS, undefined, { ref: false })]);
    this.killAll();
  }
}

class FullRosSession extends RosClient {
  private env;
  private domain;
  private folder;
  private commands = [];

  async open() {
    const workspace = await workspaceEnvironment();
    this.domain = await claimPrivateDomain();
    this.folder = mkdtempSync(join(tmpdir(), 'arm-ik-full-ros-'));
    this.env = {
      ...this.domain.confine(workspace),
      GZ_IP: '127.0.0.1',
      GZ_PARTITION: randomUUID(),
      // Logs go here, and so does the lock that lets one spawner run at a time.
      ROS_HOME: this.folder,
      PYTHONDONTWRITEBYTECODE: '1',
      PYTHONUNBUFFERED: '1',
    };
    this.python = new PythonClient(this.env);
    // Ctrl-C on the test run does not reach the commands' own process groups.
    process.on('SIGINT', this.interrupt);
  }

  async close() {
    await Promise.all([...this.commands.splice(0).map((command) => command.end()), this.python?.stop()]);
    process.off('SIGINT', this.interrupt);
    this.domain?.release();
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
  }

  private readonly interrupt = () => this.commands.forEach((command) => command.killAll());

  ros2(...args) {
    const command = new Ros2Command(args, this.env);
    this.commands.push(command);
    return command;
  }

  /** `file` is one of the package's launch files, or a path. */
  launch(file, launchArguments = {}) {
    const words = Object.entries(launchArguments).map(([name, value]) => `${name}:=${value}`);
    return this.ros2('launch', ...(file.includes('/') ? [file] : ['arm_ik', file]), ...words);
  }

  /** Writes a file that lasts as long as the session, and gives its path. */
  file(name, text) {
    const path = join(this.folder, name);
    writeFileSync(path, text);
    return path;
  }

  logs() {
    return this.commands.map((command) => command.output).join('');
  }
}

/** As `useRos`, with the sourced ROS. */
export function useFullRos({ shared = false } = {}) {
  return useSession(new FullRosSession(), shared, FIRST_BUILD_MS);
}
