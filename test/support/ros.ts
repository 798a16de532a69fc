// Runs our compiled ROS programs as processes, in a domain of their own on loopback, beside an rclpy client.
import { parameterArguments } from '../../src/ros/core/arguments.js';
import { ChildProgram, programPath } from '../../src/ros/core/child-program.js';
import { claimPrivateDomain } from '../../src/ros/core/private-domain.js';
import { rosEnvironment } from '../../src/runtime/ros-environment.js';
import { RosClient } from './ros-client.js';
import { PythonClient } from './ros-python.js';
import { untilChange } from './ros-waiting.js';

export { bestEffort, latched, reliable } from '../../src/ros/core/qos.js';
export { until } from './ros-waiting.js';

/** The first use on a machine may install ROS. */
const SET_UP_MS = 30 * 60_000;
let environment;

export class TestProgram extends ChildProgram {
  /** Waits for the output to match `pattern`, and gives the match. */
  logged(pattern) {
    const look = () => {
      const match = pattern.exec(this.output);
      if (!match && this.exit) throw new Error(`It ended without logging ${pattern}:\n${this.output}`);
      return match;
    };
    return untilChange(this, look, () => `${pattern} in:\n${this.output}`);
  }
}

export class RosSession extends RosClient {
  /** For any other process that is to join this session's domain. */
  env;
  private domain;
  private programs = [];

  async open() {
    const base = await (environment ??= rosEnvironment());
    this.domain = await claimPrivateDomain();
    this.env = { ...this.domain.confine(base), PYTHONDONTWRITEBYTECODE: '1' };
    this.python = new PythonClient(this.env);
  }

  async close() {
    const programs = this.programs.splice(0);
    for (const program of programs) program.signal('SIGCONT');
    await Promise.all([...programs.map((program) => program.stop()), this.python?.stop()]);
    this.domain?.release();
    this.domain = this.python = undefined;
  }

  /** Starts any command in the session, which ends it at the latest. */
  start(command, args, env = {}) {
    const program = new TestProgram(command, args, { ...this.env, ...env });
    this.programs.push(program);
    return program;
  }

  /** Returns at once; publishers, subscriptions and calls wait for their other side. `args` follow --ros-args. */
  startNode(parameters = {}, options = {}) {
    return this.startProgram(programPath('node'), parameters, options);
  }

  startSim(parameters = {}, options = {}) {
    return this.startProgram(programPath('sim'), parameters, options);
  }

  startProgram(path, parameters = {}, { namespace = '', args = [], env = {} } = {}) {
    const remaps = namespace ? ['-r', `__ns:=${namespace}`] : [];
    return this.start(process.execPath, [path, ...parameterArguments(parameters), ...remaps, ...args], env);
  }

  logs() {
    return this.programs.map((program) => program.output).join('');
  }
}

/**
 * Call inside `describe`. Each test gets a fresh session, or with `shared` the whole suite gets one. A test that
 * fails prints what the programs logged.
 */
export function useRos({ shared = false } = {}) {
  return useSession(new RosSession(), shared, SET_UP_MS);
}

/** Mocha's hooks for a session, which may take `setUpMs` to open. */
export function useSession(session, shared, setUpMs) {
  (shared ? before : beforeEach)(async function () {
    this.timeout(setUpMs);
    await session.open();
  });
  afterEach(function () {
    if (this.currentTest.state === 'failed') console.error(session.logs());
  });
  (shared ? after : afterEach)(() => session.close());
  return session;
}
