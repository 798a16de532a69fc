// The command is judged at the controller's output, by finite differences.
import assert from 'node:assert/strict';
import { assertAtMost, assertNear, circleFrom, EXAMPLE, HOME, LEFT, readyCell, RIGHT } from './cell.js';

/** Off to the left, then to the right after `delay`, then stopped. Gives the peak accelerations before and after the stop. */
function swerve(cell, delay) {
  cell.moveTo(LEFT);
  cell.run(delay);
  const second = cell.moveTo(RIGHT);
  cell.run(1.3 + delay);
  const moving = cell.peak(2);
  cell.commander.stop('Stop.');
  cell.finish(second);
  assert.deepEqual(cell.codes(), ['MOVING', 'PREEMPTED', 'MOVING', 'STOPPED']);
  return { moving, stopping: cell.peak(2) };
}

describe('a take-over', () => {
  const DELAYS = [0.012, 0.045, 0.217, 0.503, 0.909];
  const smooth = {
    'a prompt arm': {},
    'a delivery that takes 20 ms': { delay: 20 },
    'a controller whose clock is 80 ms ahead': { clockOffset: 0.08 },
    'a controller whose clock is 80 ms behind': { clockOffset: -0.08 },
    'a servo that lags 0.1 s': { lag: 0.1 },
    'a prompt arm without controller_state': { controllerState: false },
    'a lagging servo without controller_state': { lag: 0.1, controllerState: false },
  };
  for (const [title, faults] of Object.entries(smooth)) {
    it(`keeps within the scaled limits with ${title}`, () => {
      for (const delay of DELAYS) {
        const { moving, stopping } = swerve(readyCell({ faults }), delay);
        assertAtMost(moving, 0.252);
        assertAtMost(stopping, 1.002);
      }
    });
  }

  const slowed = {
    'a speed slider at 30%': { speed_scaling: 0.3 },
    'a slider at 80% and a lagging servo': { speed_scaling: 0.8, lag: 0.1 },
    'a slider at 30% without controller_state': { speed_scaling: 0.3, controllerState: false },
  };
  for (const [title, faults] of Object.entries(slowed)) {
    it(`makes no jump with ${title}`, () => {
      for (const delay of [0.503, 0.909, 1.306]) {
        const { moving, stopping } = swerve(readyCell({ faults }), delay);
        // From joint states alone, the controller's place is known only to a fraction of a milliradian.
        assertAtMost(moving, faults.controllerState === false ? 0.4 : 0.252);
        assertAtMost(stopping, 1.002);
      }
    });
  }

  it('keeps a stream going, and on time, through deliveries that come late', () => {
    const cell = readyCell();
    const circle = circleFrom(cell, HOME);
    for (let second = 0; second < 6; second++) {
      cell.faults.delay = 40 + 15 * second;
      cell.stream(0.1, (time) => circle(second + time)).faults.delay = 1;
      cell.stream(0.6, (time) => circle(second + 0.1 + time)).commands.length = 0;
      assertAtMost(cell.stream(0.3, (time) => circle(second + 0.7 + time)).peak(2), 0.252);
      assert.equal(cell.commander.controllerSpeed, 1);
    }
    assert.deepEqual(cell.codes(), ['MOVING']);
  });

  it('follows a slider that is moved on the way', () => {
    const cell = readyCell();
    cell.moveTo(LEFT);
    cell.run(0.5).faults.speed_scaling = 0.2;
    cell.run(0.7).commands.length = 0;
    const ticket = cell.moveTo(RIGHT);
    assertAtMost(cell.run(1).peak(2), 0.1);
    cell.faults.speed_scaling = 1;
    assert.equal(cell.finish(ticket).code, 'REACHED');
  });

  it('tells a servo that is a pure delay from a slider, without controller_state', () => {
    for (const delay of [0.15, 0.25, 0.5, 0.9]) {
      const queue = [];
      const relay = (message) => {
        queue.push(message);
        return [{ ...queue.at(Math.max(-11, -queue.length)), stamp: message.stamp }];
      };
      assertAtMost(swerve(readyCell({ faults: { controllerState: false, relay } }), delay).moving, 0.252);
    }
  });

  for (const controllerType of ['trajectory', 'forward']) {
    it(`is smooth between moves, lines and streams, with controller type ${controllerType}`, () => {
      const cell = readyCell({ settings: { controllerType } });
      const circle = circleFrom(cell, HOME);
      cell.moveTo(LEFT);
      cell.run(0.4).stream(1, circle);
      cell.commander.move({ target: cell.target([0.4, 0.3, 0.3, 0, 0.9, 0]), linear: true });
      cell.run(0.8).stream(0.5, circle);
      cell.finish(cell.moveTo(RIGHT));
      const finals = cell.statuses
        .filter(({ code }) => code !== 'MOVING')
        .map(({ kind, code }) => `${kind} ${code}`);
      const expected = ['joint', 'stream', 'linear', 'stream'].map((kind) => `${kind} PREEMPTED`);
      assert.deepEqual(finals, [...expected, 'joint REACHED']);
      assertAtMost(cell.peak(2), 0.252);
    });
  }

  it('lets the last of 1,000 targets win, in trajectories that stay short', () => {
    const cell = readyCell();
    let last;
    cell.run(0.25, (time) => {
      for (let i = 0; i < 4; i++) last = cell.moveTo(LEFT.with(0, Math.sin(40 * time + i)));
    });
    assert.equal(cell.finish(last).code, 'REACHED');
    assert.equal(cell.codes().filter((code) => code === 'PREEMPTED').length, 999);
    assertAtMost(Math.max(...cell.trajectories.map(({ points }) => points.length)), 120);
    assertAtMost(cell.peak(2), 0.252);
  });

  it('plans again from a later branch when planning outlasts the lead', () => {
    const cell = readyCell();
    cell.moveTo(LEFT);
    cell.run(0.6);
    const planMove = cell.arm.planMove.bind(cell.arm);
    cell.arm.planMove = (...given) => {
      Object.assign(cell.faults, { frozen: true });
      cell.run(0.09).faults.frozen = false;
      return planMove(...given);
    };
    assert.equal(cell.finish(cell.moveTo(RIGHT)).code, 'REACHED');
    assertAtMost(cell.peak(2), 0.252);
  });

  it('goes on from a motion that the node began before it was restarted', () => {
    const cell = readyCell();
    cell.moveTo(LEFT);
    cell.run(0.6).restartNode();
    cell.run(0.2).statuses.length = 0;
    assert.equal(cell.finish(cell.moveTo(RIGHT)).code, 'REACHED');
    assertAtMost(cell.peak(2), 0.252);
  });

  it('sends a first trajectory again if the controller never took it up', () => {
    const cell = readyCell({ faults: { lostTrajectories: 2 } });
    assert.equal(cell.finish(cell.moveTo(LEFT)).code, 'REACHED');
    assertAtMost(cell.peak(2), 0.252);
  });
});

describe('the start of a motion', () => {
  it('is stamped in the past, but never at or below zero', () => {
    const cell = readyCell();
    cell.moveTo(LEFT);
    assertNear([cell.now - cell.trajectories[0].stamp], [0.05], 1e-6);

    const early = new cell.constructor({ epoch: 0 }).run(0.02);
    assert.equal(early.finish(early.moveTo(LEFT)).code, 'REACHED');
    assert.ok(early.trajectories[0].stamp > 0);
    assertAtMost(early.peak(2), 0.252);
  });

  for (const faults of [{}, { controllerState: false }]) {
    it(`is the last command, not an arm that sags below it (${JSON.stringify(faults)})`, () => {
      let sag = 0;
      const relay = (message) => [{ ...message, positions: message.positions.map((value) => value - sag) }];
      const cell = readyCell({ faults: { ...faults, relay } });
      const first = cell.moveTo(LEFT);
      cell.run(1, (time) => (sag = 0.006 * time)).finish(first);
      assert.equal(cell.finish(cell.moveTo(RIGHT)).code, 'REACHED');
      assertAtMost(cell.peak(2), 0.252);
    });
  }

  it('is where the arm is, after the robot was restarted somewhere else', () => {
    const cell = readyCell({ settings: { controllerType: 'forward' } });
    cell.finish(cell.moveTo(LEFT));
    cell.restartArm(RIGHT);
    cell.run(0.011).commands.length = 0;
    assert.equal(cell.finish(cell.moveTo(HOME)).code, 'REACHED');
    assertAtMost(cell.peak(2), 0.252);
  });

  it('is refused while a second publisher keeps contradicting the joint states', () => {
    let count = 0;
    const relay = (message) => [count++ % 2 ? message : { ...message, positions: [0, 0, 0, 0, 0, 0] }];
    for (const wait of [0, 0.01]) {
      const cell = readyCell({ faults: { relay } }).run(wait);
      assert.match(cell.finish(cell.moveTo(LEFT)).message, /disagree on joint_2 by 0.2 rad/);
      assert.deepEqual(cell.trajectories, []);
    }
  });

  it('is inside the limits when an encoder reads just past one', () => {
    const cell = readyCell({ start: HOME.with(2, 1.2225) });
    assert.equal(cell.finish(cell.moveTo(HOME)).code, 'REACHED');
    for (const { positions } of cell.trajectories[0].points) assertAtMost(positions[2], 1.222);
  });

  it('comes smoothly back from far past a limit', () => {
    const cell = readyCell({ start: HOME.with(2, 1.4) });
    assert.equal(cell.finish(cell.moveTo(HOME)).code, 'REACHED');
    assertAtMost(Math.max(...cell.commands.map((joints) => joints[2])), 1.4 + 1e-9);
    assertAtMost(cell.peak(2), 1.002);
  });
});

describe('a continuous joint', () => {
  const robot = EXAMPLE.replace('name="joint_6" type="revolute"', 'name="joint_6" type="continuous"');

  it('is commanded next to where it is measured, however many turns it has made', () => {
    const start = HOME.with(5, 20 * Math.PI + 3);
    const cell = readyCell({ robot, start });
    cell.finish(cell.moveTo(HOME.with(5, -3)));
    assertNear(cell.positions, HOME.with(5, 22 * Math.PI - 3), 1e-4);
  });

  it('is followed through ±π where its encoder wraps', () => {
    const wrap = (angle) => Math.atan2(Math.sin(angle), Math.cos(angle));
    const relay = (message) => [{ ...message, positions: message.positions.map(wrap) }];
    const cell = readyCell({ robot, start: HOME.with(5, 2.5), faults: { relay } });
    assert.equal(cell.finish(cell.moveTo(HOME.with(5, 3.8))).code, 'REACHED');
    assertAtMost(cell.peak(2), 0.252);
  });
});

describe("a controller's other joints", () => {
  const finger = `<link name="finger"/><joint name="a_finger" type="prismatic"><parent link="link_6"/><child link="finger"/>
    <limit lower="0.01" upper="0.03" velocity="0.1" effort="1"/></joint></robot>`;
  const robot = EXAMPLE.replace('</robot>', finger);
  const joints = ['joint_6', 'a_finger', 'joint_1', 'joint_2', 'joint_3', 'joint_4', 'joint_5'];

  for (const controllerType of ['trajectory', 'forward']) {
    it(`are held, in the controller's order, with controller type ${controllerType}`, () => {
      const faults = { facts: { joints } };
      const cell = readyCell({
        robot,
        options: { tip: 'tool0' },
        joints,
        settings: { controllerType },
        faults,
      });
      assert.equal(cell.finish(cell.moveTo(LEFT)).code, 'REACHED');
      assertNear([...cell.positions, cell.sim.hardware.position('a_finger')], [...LEFT, 0.02], 1e-4);
    });
  }
});
