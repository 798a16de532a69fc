// Drivers and controllers as they really behave. Each is judged at the controller's output, by finite differences.
import assert from 'node:assert/strict';
import { toStamp } from '../../src/ros/wire/basics.js';
import {
  assertAtMost,
  assertNear,
  circleFrom,
  CONTROLLERS,
  EXAMPLE,
  HOME,
  LEFT,
  readyCell,
  RIGHT,
  SCALED,
  underWay,
  UNSCALED,
} from './cell.js';

function assertRefusedAndSilent(cell, reason) {
  const { code, message } = cell.finish(cell.moveTo(HOME.with(0, 0.02)));
  assert.equal(code, 'NOT_READY');
  assert.match(message, reason);
  cell.commander.stop('Asked.');
  cell.stream(0.5, () => cell.target(LEFT));
  assert.deepEqual([cell.trajectories, cell.setPoints], [[], []]);
}

describe('joint states from a merger', () => {
  it('start nothing while they are its restamped defaults', () => {
    const cell = readyCell({ faults: { merger_rate: 30, publish_joint_states: false } });
    assertRefusedAndSilent(cell, /joint_states and the controller's state disagree on joint_2/);
    cell.faults.publish_joint_states = true;
    assert.equal(cell.run(0.7).finish(cell.moveTo(LEFT)).code, 'REACHED');
    assertAtMost(cell.peak(2), SCALED);
  });

  it('start nothing either where the controller gives only its reference', () => {
    const cell = readyCell({ faults: { merger_rate: 30, publish_joint_states: false, feedback: false } });
    assertRefusedAndSilent(cell, /commands joint_5 0.971 rad from where/);
  });

  for (const merger_rate of [5, 30]) {
    it(`do for a move at full speed, at ${merger_rate} Hz`, () => {
      const cell = readyCell({
        faults: { merger_rate },
        settings: { velocityScale: 1, accelerationScale: 1 },
      });
      assert.equal(cell.run(0.5).finish(cell.moveTo(LEFT)).code, 'REACHED');
    });

    it(`brake the arm, and never take it back, when their source stops, at ${merger_rate} Hz`, () => {
      const cell = readyCell({ faults: { merger_rate } }).run(0.5);
      const ticket = cell.moveTo(HOME.with(0, 2.5));
      cell.run(0.8).faults.publish_joint_states = false;
      assert.match(cell.finish(ticket).message, /disagree on joint_1/);
      const turns = cell.run(4).commands.map(([first]) => first);
      assertAtMost(Math.max(...turns) - turns.at(-1), 1e-9);
      assertAtMost(turns.at(-1), 1);
      assertAtMost(cell.peak(2), UNSCALED);
    });
  }
});

for (const [title, faults] of Object.entries(CONTROLLERS)) {
  describe(`a controller that ${title}`, () => {
    it('is taken over from, and stopped, within the limits', () => {
      for (const delay of [0.217, 0.503, 0.909]) {
        const cell = readyCell({ faults });
        cell.moveTo(LEFT);
        cell.run(2 * delay).moveTo(RIGHT);
        assertAtMost(cell.run(0.6 + delay).peak(2), SCALED);
        cell.commander.stop('Asked.');
        cell.finish();
        assert.deepEqual(cell.codes(), ['MOVING', 'PREEMPTED', 'MOVING', 'STOPPED']);
        assertAtMost(cell.peak(2), UNSCALED);
      }
    });

    it('follows a stream within the limits', () => {
      const cell = readyCell({ faults });
      const circle = circleFrom(cell, HOME);
      const speed = faults.speed_scaling ?? 1;
      cell.stream(3, (time) => circle(time * speed));
      assertNear(cell.arm.forward(cell.positions).position, circle(3 * speed).pose.position, 0.03);
      assertAtMost(cell.peak(2), SCALED);
      assert.deepEqual(cell.codes(), ['MOVING']);
    });
  });
}

describe("a fast driver's states", () => {
  const FAST = { update_rate: 500 };

  it('may wait only where no message has to be timed by a cycle', () => {
    const mayWait = (faults, settings?) => underWay({ faults, settings }).cell.commander.canStatesWait;
    assert.equal(mayWait(FAST), true);
    assert.equal(mayWait(FAST, { controllerType: 'forward' }), true);
    assert.equal(mayWait({}), false);
    assert.equal(mayWait({ ...FAST, state_publish_rate: 50 }), false);
    assert.equal(mayWait({ ...FAST, speed_scaling: 0.8 }), false);
    assert.equal(mayWait({ ...FAST, speed_scaling: 0.8, reference_is_last_command: true }), false);
    assert.equal(mayWait({ ...FAST, allow_trajectory_replacement: true }), false);
  });

  for (const [how, reference_is_last_command] of [
    ['reports', false],
    ['does not report', true],
  ]) {
    it(`stop waiting for a slider that the controller ${how}, so that a stream stays smooth under it`, () => {
      for (const delay of [0.5, 0.507, 0.514]) {
        const cell = readyCell({ faults: { ...FAST, reference_is_last_command } });
        const circle = circleFrom(cell, HOME);
        const follow = (seconds, from) => cell.stream(seconds, (time) => circle(0.4 * (from + time)));
        follow(delay, 0).faults.speed_scaling = 0.4;
        assert.equal(cell.isBatching, true);
        follow(0.04, delay);
        assert.equal(cell.isBatching, false);
        // The slider's own change of speed is abrupt.
        const settled = follow(0.06, delay + 0.04).commands.length;
        assertAtMost(follow(1, delay + 0.1).peak(2, cell.commands.slice(settled)), SCALED);
        cell.faults.speed_scaling = 1;
        assert.equal(follow(0.2, delay + 1.1).isBatching, true);
        assert.deepEqual(cell.codes(), ['MOVING']);
      }
    });
  }
});

describe('a controller that does not interpolate', () => {
  it('is refused by name', () => {
    assertRefusedAndSilent(
      readyCell({ faults: { interpolation_method: 'none' } }),
      /interpolation_method "none"/,
    );
  });
});

describe('a continuous joint that is reported within ±π', () => {
  const robot = EXAMPLE.replace('name="joint_6" type="revolute"', 'name="joint_6" type="continuous"');
  const setUps = {
    'with controller_state': {},
    'without it': { faults: { controllerState: false } },
    'on a forward controller': { settings: { controllerType: 'forward' } },
  };
  for (const [title, { faults, settings }] of Object.entries(setUps)) {
    it(`keeps its command's winding after it has crossed π, ${title}`, () => {
      const start = HOME.with(5, 2.5);
      const cell = readyCell({ robot, start, settings, faults: { ...faults, wrap_continuous_joints: true } });
      for (const turn of [3.8, 4.5, 6.5, 4]) {
        assert.equal(cell.finish(cell.moveTo(HOME.with(5, turn))).code, 'REACHED');
        assertNear(cell.positions, HOME.with(5, turn), 1e-4);
      }
      assertAtMost(cell.peak(2), SCALED);
    });
  }
});

describe('a controller that is switched off', () => {
  it('is NOT_READY while its state is advertised but silent', () => {
    assertRefusedAndSilent(readyCell({ faults: { controller_active: false } }), /is not active/);
  });

  for (const [controllerState, seconds] of [
    [true, 0.1],
    [true, 0.3],
    [true, 1],
    [false, 1],
  ]) {
    it(`for ${seconds} s mid-move leaves the arm at rest, through a later stop (controller_state: ${controllerState})`, () => {
      const { cell, ticket } = underWay({ faults: { controllerState } });
      cell.faults.controller_active = false;
      const { positions } = cell.run(seconds);
      Object.assign(cell, { commands: [] }).faults.controller_active = true;
      cell.run(0.5).commander.stop('Asked.');
      assert.notEqual(cell.finish(ticket).code, 'REACHED');
      for (const command of cell.run(3).commands) assertNear(command, positions, 1e-9);
      assert.equal(cell.finish(cell.moveTo(RIGHT)).code, 'REACHED');
      assertAtMost(cell.peak(2), SCALED);
    });
  }

  it('for a moment during a stream is not given what it has missed', () => {
    const cell = readyCell();
    cell.stream(0.7, () => cell.target(LEFT)).faults.controller_active = false;
    cell.stream(0.3, () => cell.target(LEFT));
    Object.assign(cell, { commands: [] }).faults.controller_active = true;
    assertAtMost(cell.stream(1, () => cell.target(LEFT)).peak(2), SCALED);
  });
});

describe('a pause by speed scaling', () => {
  const kinds = {
    Jazzy: {},
    Humble: { reference_is_last_command: true },
    Rolling: { allow_trajectory_replacement: true },
  };
  for (const [title, faults] of Object.entries(kinds)) {
    const paused = () => {
      const { cell, ticket } = underWay({ faults });
      cell.faults.speed_scaling = 0;
      cell.run(4).commands.length = 0;
      return { cell, ticket };
    };

    it(`is no fault, on ${title}`, () => {
      const { cell, ticket } = paused();
      cell.faults.speed_scaling = 1;
      assert.equal(cell.finish(ticket).code, 'REACHED');
      assertAtMost(cell.peak(1), SCALED);
    });

    it(`holds a stop that is made in it, on ${title}`, () => {
      const { cell, ticket } = paused();
      const { positions } = cell;
      cell.commander.stop('Asked.');
      assert.equal(cell.finish(ticket).message, 'Asked.');
      cell.faults.speed_scaling = 1;
      for (const command of cell.run(3).commands) assertNear(command, positions, 1e-9);
    });

    it(`keeps a target that comes in it until it is over, on ${title}`, () => {
      const { cell } = paused();
      const ticket = cell.moveTo(RIGHT);
      cell.run(3).faults.speed_scaling = 1;
      assert.equal(cell.finish(ticket).code, 'REACHED');
      assertAtMost(cell.peak(2), SCALED);
    });
  }
});

describe("someone else's motion", () => {
  /** Sends joint_1 to `to` in `seconds`, as a goal of the controller's action. Gives what became of the goal. */
  function sendGoal(cell, to, seconds) {
    const zeros = HOME.map(() => 0);
    const point = (positions, time) => ({
      positions,
      velocities: zeros,
      accelerations: zeros,
      effort: [],
      time_from_start: toStamp(time),
    });
    const header = { stamp: toStamp(0), frame_id: '' };
    const points = [point(cell.positions, 0), point(cell.positions.with(0, to), seconds)];
    const goal = {
      trajectory: { header, joint_names: cell.names, points },
      goal_tolerance: [],
      goal_time_tolerance: toStamp(0),
    };
    const outcomes = [];
    cell.sim.goals.start(goal, toStamp(cell.now), (outcome) => outcomes.push(outcome));
    return outcomes;
  }

  for (const faults of [{}, { allow_trajectory_replacement: true }]) {
    it(`is braked by a stop, and its goal is then canceled (${JSON.stringify(faults)})`, () => {
      const cell = readyCell({ faults });
      const outcomes = sendGoal(cell, 2, 4);
      cell.run(1.5).commander.stop('Asked.');
      assertAtMost(cell.run(3).positions[0], 0.8);
      assert.deepEqual(outcomes, ['canceled']);
      assertAtMost(cell.peak(2), UNSCALED);
    });
  }

  it('is braked even where that passes a soft limit', () => {
    const cell = readyCell({ options: { limits: { joint_1: { upper: 1 } } } });
    sendGoal(cell, 2, 2.5);
    cell.run(1.2).commander.stop('Asked.');
    cell.run(3);
    assert.ok(Math.max(...cell.commands.map(([first]) => first)) > 1);
    assertAtMost(cell.positions[0], 1.4);
    assertAtMost(cell.peak(2), UNSCALED);
    assert.deepEqual(cell.logs, ['Ready for targets.']);
  });
});
