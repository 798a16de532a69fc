// A work cell on a fake clock: the control layer wired to the simulated arm, whose controller shares no code with it.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createScene } from '../../src/arm/create-scene.js';
import { parseArm } from '../../src/arm/parse-arm.js';
import { Commander } from '../../src/control/commander.js';
import { Marker } from '../../src/control/marker/marker.js';
import { SceneReceiver, SceneSender } from '../../src/control/planning/scene-transfer.js';
import { packResult, runTask, unpackResult } from '../../src/control/planning/tasks.js';
import { tickPeriod } from '../../src/control/settings.js';
import { toFollowGoal, toTrajectoryMessage } from '../../src/ros/node/controller-link.js';
import { SimulatedArm } from '../../src/ros/sim/simulated-arm.js';
import { toStamp } from '../../src/ros/wire/basics.js';
import { projectRoot } from '../support/shared.js';

export const readRobot = (name) => readFileSync(join(projectRoot, 'urdf', name), 'utf8');
export const EXAMPLE = readRobot('example_arm.urdf');
export const HOME = [0, 0.2, 0.4, 0, 0.9708, 0];
export const LEFT = [1.2, 0.5, 0.1, 0.3, 0.8, 0.6];
export const RIGHT = [-1, 0.1, 0.5, -0.4, 1.1, -0.3];

const SETTINGS = {
  velocityScale: 0.25,
  accelerationScale: 0.25,
  linearSpeed: 0.25,
  controllerType: 'trajectory',
  controllerJoints: [],
  lockedJoints: [],
  framePrefix: '',
  goalType: 'pose',
  anticipate: false,
  maxJointTravel: Infinity,
  detours: true,
  planningTimeout: 2,
  goalTolerance: 0.01,
  pathTolerance: 0.2,
  stallTimeout: 2,
  stateTimeout: 0.5,
  streamTimeout: 0.25,
  maxTargetAge: Infinity,
  rate: 100,
  topics: { description: '/robot_description', jointStates: '/joint_states', commands: '/arm/commands' },
};

/** The controller's usual cycle, and the step of the fake clock, in s. */
export const PERIOD = 0.01;
const STEP = 0.001;
/** The steps that a search for a detour makes in a second. */
const SEARCH_RATE = 2000;

/** Shares of a limit: the default scale and the whole, with what a finite difference adds. */
export const SCALED = 0.252;
export const UNSCALED = 1.002;

/** Settings of the simulator for trajectory controllers other than Jazzy's at 100 Hz. */
export const CONTROLLERS = {
  'runs at 500 Hz': { update_rate: 500 },
  splices: { allow_trajectory_replacement: true },
  'splices at 500 Hz, with a lagging servo': {
    allow_trajectory_replacement: true,
    update_rate: 500,
    lag: 0.05,
  },
  'splices under a slider at 50%': { allow_trajectory_replacement: true, speed_scaling: 0.5 },
  'is under a slider at 80%': { speed_scaling: 0.8 },
  'gives its last command at 100 Hz from a 500 Hz loop, under a slider at 50%': {
    update_rate: 500,
    state_publish_rate: 100,
    reference_is_last_command: true,
    speed_scaling: 0.5,
  },
};

export class Cell {
  statuses = [];
  logs = [];
  trajectories = [];
  setPoints = [];
  /** What the hardware was told in each cycle, for the chain's joints. */
  commands = [];
  /** These may be changed at any time. The simulator's own settings may be given too. */
  faults = {
    lag: 0,
    speed_scaling: 1,
    stuck: false,
    jointStates: true,
    controllerState: true,
    clockOffset: 0,
    /** Steps of 1 ms that a trajectory takes to arrive. */
    delay: 1,
    lostTrajectories: 0,
    listening: true,
    facts: 'unknown',
    /** The node's process is not running. */
    frozen: false,
    paused: false,
    /** Whether states wait when the control layer allows it. */
    batches: true,
    /** Steps that the worker takes over a plan. */
    planningTime: 3,
    /** What becomes of each joint state on its way: a list of messages. */
    relay: (message) => [message],
  };
  /** The clock reads this at step 0. */
  epoch = 1.8e9;
  /** As in the node, states that can wait are read only before it next acts. */
  isBatching = false;
  private steps = 0;
  private realSteps = 0;
  private inTransit = [];
  private task;
  private waitingStates = { references: [], jointStates: [] };
  private sceneSender = new SceneSender();
  private workerScenes = new SceneReceiver();

  constructor({
    robot = EXAMPLE,
    options = {},
    start = HOME,
    settings = {},
    faults = {},
    joints = [],
    epoch,
    /** A list, even an empty one, makes the cell avoid collisions. */
    obstacles,
  } = {}) {
    // A date in seconds is rounded by enough to show in an acceleration at 500 Hz.
    this.epoch = epoch ?? (faults.update_rate ? 1000 : this.epoch);
    this.arm = parseArm(robot, options);
    this.names = this.arm.joints.map((joint) => joint.name);
    if (obstacles) {
      this.collisions = { scene: createScene(this.arm, { clearance: 0.005 }), avoids: true };
      for (const obstacle of obstacles) this.collisions.scene.add(obstacle);
    }
    this.settings = { ...SETTINGS, ...settings };
    Object.assign(this.faults, { update_rate: 1 / PERIOD, joints }, faults);
    const { allow_trajectory_replacement: splices, interpolation_method: interpolation } = this.faults;
    if (splices || interpolation) this.faults.facts = { joints: this.names, splices, interpolation };
    this.restartArm(start);
    this.restartNode();
  }

  get now() {
    return this.epoch + this.steps * STEP;
  }

  get positions() {
    return this.names.map((name) => this.sim.hardware.position(name));
  }

  restartArm(positions) {
    this.sim = new SimulatedArm(
      this.arm.description,
      Object.assign(this.faults, { initial_positions: positions }),
    );
  }

  restartNode() {
    this.isBatching = false;
    this.commander = new Commander({
      settings: this.settings,
      clock: { now: () => this.now, steady: () => this.realSteps * STEP },
      reports: { status: (status) => this.statuses.push(status), log: (level, text) => this.logs.push(text) },
      planner: { load: () => {}, prepare: () => {}, plan: (...given) => this.plan(...given) },
      commands: {
        advertisesState: () => this.faults.controllerState,
        cancelGoals: () => this.sim.goals.cancel(),
        hasListener: () => this.faults.listening,
        controller: () => this.faults.facts,
        sendTrajectory: (command) => this.sendTrajectory(command),
        sendGoal: (command) => this.sendGoal(command),
        sendSetPoint: (setPoint) => this.sendSetPoint(setPoint),
      },
    });
    this.commander.setArm(this.arm, this.collisions);
    this.marker = new Marker(this.commander);
  }

  /** The tool's pose at these joint values, as a target. */
  target(joints, rest = {}) {
    return { stamp: 0, frame: '', pose: this.arm.forward(joints), ...rest };
  }

  moveTo(joints, request = {}) {
    this.readStates();
    return this.commander.move({ target: this.target(joints), ...request });
  }

  /** `each` is called at every step of 1 ms, with the seconds gone. */
  run(seconds, each?) {
    for (let i = 0; i < Math.round(seconds / STEP); i++) {
      each?.(i * STEP, i);
      this.step();
    }
    return this;
  }

  /** Streams `targetAt(seconds)` at about 30 Hz. */
  stream(seconds, targetAt) {
    return this.run(seconds, (time, i) => {
      if (i % 33 !== 0) return;
      this.readStates();
      this.commander.stream(targetAt(time));
    });
  }

  /** Runs until the target has ended, and gives its last status. */
  finish({ id } = this.commander.ticket ?? this.statuses.at(-1)) {
    const final = () => this.statuses.find((status) => status.id === id && status.code !== 'MOVING');
    for (let waited = 0; !final() && waited < 120; waited += PERIOD) this.run(PERIOD);
    assert.ok(final(), `Target ${id} never ended.`);
    return final();
  }

  codes(ticket?) {
    return this.statuses.filter(({ id }) => !ticket || id === ticket.id).map(({ code }) => code);
  }

  /** The largest velocity or acceleration (`order` 1 or 2) of the command, as a share of its joint's limit. */
  peak(order, commands = this.commands) {
    let rows = commands;
    for (let k = 0; k < order; k++) {
      rows = rows.slice(1).map((row, at) => row.map((value, i) => (value - rows[at][i]) / this.sim.period));
    }
    const limits = this.arm.joints.map((joint) => (order === 1 ? joint.velocity : joint.acceleration));
    return rows.reduce(
      (most, row) => Math.max(most, ...row.map((value, i) => Math.abs(value) / limits[i])),
      0,
    );
  }

  private step() {
    const { faults } = this;
    this.realSteps++;
    if (!faults.paused) {
      this.steps++;
      while (this.inTransit[0]?.due <= this.steps) {
        const rejection = this.inTransit.shift().arrive();
        if (rejection) this.logs.push(`Rejected: ${rejection}`);
      }
      if (this.steps % Math.round(this.sim.period / STEP) === 0) this.cycle();
    }
    if (this.task?.due <= this.realSteps && !faults.frozen) this.task.finish();
    if (this.realSteps % Math.round(tickPeriod(this.settings) / STEP) === 4 && !faults.frozen) {
      this.readStates();
      this.commander.tick();
      this.marker.tick();
      this.isBatching = faults.batches && this.commander.canStatesWait;
    }
  }

  private readStates() {
    const [references, jointStates] = Object.values(this.waitingStates).map((queue) => queue.splice(0));
    for (const each of references) this.commander.onReference(each, !this.isBatching);
    for (const each of jointStates) this.commander.onJointState(each, !this.isBatching);
  }

  /** As the worker does: later, and by way of plain data. */
  private plan(task, terms, done) {
    const scene =
      terms.scene && this.workerScenes.take(structuredClone(this.sceneSender.newsOf(terms.scene)));
    let steps = 0;
    const shouldStop = () => ++steps > terms.timeout * SEARCH_RATE;
    const finish = () => {
      this.readStates();
      this.task = undefined;
      done(
        unpackResult(
          structuredClone(
            packResult(runTask(this.commander.arm, structuredClone(task), { scene, shouldStop })),
          ),
        ),
      );
    };
    const own = (this.task = { due: this.realSteps + this.faults.planningTime, finish });
    return () => this.task === own && (this.task = undefined);
  }

  private get armStamp() {
    return toStamp(this.now + this.faults.clockOffset);
  }

  private cycle() {
    const { sim, faults, waitingStates } = this;
    const { jointState, controllerState } = sim.step(this.armStamp);
    this.commands.push(this.names.map((name) => sim.hardware.commanded(name)));
    if (faults.frozen) return;
    const stamp = this.now + faults.clockOffset;
    if (controllerState && faults.controllerState && this.settings.controllerType === 'trajectory') {
      const { joint_names: names, reference, feedback, output } = controllerState;
      // Humble's message has no speed scaling.
      const speedScaling = faults.reference_is_last_command
        ? undefined
        : controllerState.speed_scaling_factor;
      const measured = {
        feedback: faults.feedback === false ? [] : feedback.positions,
        output: output.positions,
        speedScaling,
      };
      waitingStates.references.push({ ...reference, ...measured, stamp, names });
    }
    if (jointState && faults.jointStates) {
      const { name: names, position: positions } = jointState;
      waitingStates.jointStates.push(...faults.relay({ stamp, names, positions }));
    }
    if (!this.isBatching) this.readStates();
  }

  private sendTrajectory(command) {
    this.trajectories.push({ ...command, sentAt: this.now });
    if (this.faults.lostTrajectories > 0) return void this.faults.lostTrajectories--;
    const message = toTrajectoryMessage(command);
    this.deliver(() => this.sim.receiveTrajectory(message, this.armStamp));
  }

  private sendGoal(command) {
    this.trajectories.push({ ...command, sentAt: this.now });
    const request = toFollowGoal(command);
    let cancel;
    const goal = { end: undefined, cancel: () => this.deliver(() => cancel?.()) };
    const end = (outcome, result?) => (goal.end = { outcome, text: result?.error_string ?? '' });
    this.deliver(() => {
      const rejection = this.sim.goals.rejection(request, this.armStamp);
      if (rejection) end('rejected');
      else cancel = this.sim.goals.start(request, this.armStamp, end);
      return rejection;
    });
    return goal;
  }

  /** `arrive` gives the reason for a rejection. */
  private deliver(arrive) {
    this.inTransit.push({ arrive, due: this.steps + this.faults.delay });
  }

  private sendSetPoint(setPoint) {
    this.setPoints.push(setPoint);
    const { controllerType } = this.settings;
    if (controllerType === 'none')
      this.sim.receiveSetPoints({ name: setPoint.joints, position: setPoint.positions });
    const rejection = controllerType === 'forward' && this.sim.receiveCommands(setPoint.positions);
    if (rejection) this.logs.push(`Rejected: ${rejection}`);
  }
}

/** A cell that has heard enough of its arm to be ready. */
export const readyCell = (options?) => new Cell(options).run(0.3);

/** A cell whose arm is at speed on its way to LEFT. */
export function underWay(options?) {
  const cell = readyCell(options);
  const ticket = cell.moveTo(LEFT);
  return { cell: cell.run(0.7), ticket };
}

export function assertNear(actual, expected, tolerance) {
  const worst = Math.max(...expected.map((value, i) => Math.abs(actual[i] - value)));
  assert.ok(worst <= tolerance, `[${actual}] is ${worst} from [${expected}]`);
}

export function assertAtMost(value, most) {
  assert.ok(value <= most, `${value} is over ${most}`);
}

/** A circle of 5 cm radius through the tool's pose at `joints`, once round in about 3 s. */
export function circleFrom(cell, joints, radius = 0.05) {
  const {
    position: [x, y, z],
    orientation,
  } = cell.arm.forward(joints);
  return (time) => {
    const position = [x + radius * (Math.cos(2 * time) - 1), y + radius * Math.sin(2 * time), z];
    return { stamp: 0, frame: '', pose: { position, orientation } };
  };
}
