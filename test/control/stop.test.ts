import assert from 'node:assert/strict';
import { Random } from '../../src/math/random.js';
import {
  assertAtMost,
  assertNear,
  circleFrom,
  HOME,
  LEFT,
  readyCell,
  RIGHT,
  underWay,
  UNSCALED,
} from './cell.js';

function assertStaysShort(cell) {
  const { positions } = cell;
  assertNear(cell.run(2).positions, positions, 2e-3);
  assertAtMost(positions[0], 1.1);
}

function assertTakesNextTarget(cell) {
  assert.equal(cell.run(0.3).finish(cell.moveTo(RIGHT)).code, 'REACHED');
  assertNear(cell.positions, RIGHT, 0.01);
}

for (const controllerType of ['trajectory', 'forward']) {
  const settings = { controllerType };

  describe(`a stop, with controller type ${controllerType}`, () => {
    it('brakes at the unscaled limits, and is reported once the arm is at rest', () => {
      const { cell, ticket } = underWay({ settings });
      cell.commander.stop('Asked.');
      assert.deepEqual(cell.codes(), ['MOVING']);
      assert.deepEqual([cell.finish(ticket).code, cell.finish(ticket).message], ['STOPPED', 'Asked.']);
      assert.ok(cell.peak(2) > 0.9 && cell.peak(2) < 1.002, String(cell.peak(2)));
      assertStaysShort(cell);
      assertTakesNextTarget(cell);
    });

    it('follows when the joint states cease, and sends nothing for long after', () => {
      const { cell, ticket } = underWay({ settings: { ...settings, velocityScale: 0.1 } });
      cell.faults.jointStates = false;
      assert.match(cell.finish(ticket).message, /No new joint states on \/joint_states/);
      assert.deepEqual(cell.codes(), ['MOVING', 'STOPPED']);
      cell.run(1.5);
      assertAtMost(cell.peak(2), 1.002);
      assertStaysShort(cell);

      cell.restartArm(HOME);
      cell.faults.jointStates = true;
      assertNear(cell.run(1).positions, HOME, 0);
      assertTakesNextTarget(cell);
    });

    it('follows when the arm sticks, and takes the command back so that it does not leap when freed', () => {
      const { cell, ticket } = underWay({ settings });
      cell.faults.stuck = true;
      const { code, message } = cell.finish(ticket);
      assert.equal(code, 'NOT_FOLLOWING');
      assert.match(message, /no progress for 2 s.*joint_1 is/);
      assertAtMost(cell.peak(2), 1.002);
      cell.faults.stuck = false;
      assertStaysShort(cell);
      assertTakesNextTarget(cell);
    });

    it('follows when one joint leaves the path, and does not chase an offset', () => {
      const { cell, ticket } = underWay({ settings });
      cell.faults.relay = (message) => [
        { ...message, positions: message.positions.with(1, message.positions[1] + 0.5) },
      ];
      const before = cell.positions[1];
      assert.match(cell.finish(ticket).message, /left its path.*joint_2 is 0.(5|49)/);
      assert.deepEqual(cell.codes(), ['MOVING', 'NOT_FOLLOWING']);
      assertAtMost(cell.positions[1] - before, 0.25);
      assertAtMost(cell.peak(2), 1.002);
    });

    it('does not follow from slowness alone', () => {
      // Without a timeline to stretch, the simulator's slider caps each joint, which bends the path.
      const slowest = controllerType === 'trajectory' ? 0.1 : 0.21;
      for (const faults of [
        { speed_scaling: slowest },
        { lag: 0.3 },
        { speed_scaling: 0.3, controllerState: false },
      ]) {
        const { cell, ticket } = underWay({ settings, faults });
        assert.equal(cell.finish(ticket).code, 'REACHED', cell.finish(ticket).message);
      }
      const crawl = readyCell({ settings: { ...settings, velocityScale: 2e-4 } });
      assert.equal(crawl.finish(crawl.moveTo(HOME.with(0, 0.005))).code, 'REACHED');
    });

    it('does not follow from the node itself being held up', () => {
      const { cell, ticket } = underWay({ settings });
      cell.run(0.004).faults.frozen = true;
      cell.run(0.8).run(0.007).faults.frozen = false;
      assert.equal(cell.finish(ticket).code, 'REACHED');
      assertAtMost(cell.peak(1), 1.3);
    });

    it('does not follow from joint states that come late for a moment', () => {
      const { cell, ticket } = underWay({ settings });
      const queue = [];
      cell.faults.relay = (message) => (queue.push(message) > 15 ? [queue.shift()] : []);
      cell.run(0.45).faults.relay = (message) => [message];
      assert.equal(cell.finish(ticket).code, 'REACHED');
      assertAtMost(cell.peak(2), 0.252);
    });

    it('does not follow from a paused clock', () => {
      const { cell, ticket } = underWay({ settings });
      cell.faults.paused = true;
      cell.run(10).faults.paused = false;
      assert.equal(cell.finish(ticket).code, 'REACHED');
      assertAtMost(cell.peak(2), 0.252);
    });

    it('follows a reset of the clock', () => {
      const { cell, ticket } = underWay({ settings, epoch: 100 });
      cell.epoch = -0.9;
      assert.match(cell.finish(ticket).message, /clock went back/);
      cell.run(1);
      assertStaysShort(cell);
      assertTakesNextTarget(cell);
    });

    it('keeps the tool on its line, from full speed', () => {
      const fast = { ...settings, velocityScale: 1, accelerationScale: 1, linearSpeed: 2 };
      const cell = readyCell({ settings: fast });
      const target = cell.target(HOME);
      const [x, , z] = target.pose.position;
      target.pose.position[1] = 0.4;
      const ticket = cell.commander.move({ target, linear: true });
      cell.run(0.2).commander.stop('Asked.');
      assert.equal(cell.finish(ticket).code, 'STOPPED');
      const path = cell.commands.map((joints) => cell.arm.forward(joints).position);
      for (const position of path) assertNear([position[0], position[2]], [x, z], 1e-4);
      assertAtMost(path.at(-1)[1], 0.35);
      assertAtMost(cell.peak(2), UNSCALED);
    });

    it('comes before shutdown, after which targets are refused', () => {
      const { cell, ticket } = underWay({ settings });
      cell.commander.close();
      assert.deepEqual(cell.codes(cell.moveTo(RIGHT)), ['NOT_READY']);
      assert.equal(cell.commander.isSettled, false);
      assert.match(cell.finish(ticket).message, /shutting down/);
      assert.equal(cell.commander.isSettled, true);
      assertStaysShort(cell);
    });

    it('sends a controller that comes back nothing of the old motion', () => {
      const { cell, ticket } = underWay({ settings });
      cell.faults.listening = false;
      assert.match(cell.finish(ticket).message, /controller was lost/);
      cell.restartArm(HOME);
      cell.faults.listening = true;
      assertNear(cell.run(1).positions, HOME, 0);
      assertTakesNextTarget(cell);
    });
  });

  describe(`a stream, with controller type ${controllerType}`, () => {
    it('is one target, followed smoothly, that stops when it falls silent', () => {
      const cell = readyCell({ settings });
      const circle = circleFrom(cell, HOME);
      cell.stream(3, circle);
      assertNear(cell.arm.forward(cell.positions).position, circle(3).pose.position, 0.03);
      assertAtMost(cell.peak(2), 0.252);
      assert.match(cell.finish().message, /silent for 0.25 s/);
      assert.deepEqual(cell.codes(), ['MOVING', 'STOPPED']);
      assertAtMost(cell.peak(2), 1.002);
    });

    it('is followed smoothly when its poses come at 30 Hz with ±10 ms of jitter', () => {
      const cell = readyCell({ settings });
      const [circle, random] = [circleFrom(cell, HOME), new Random(3)];
      let [count, due] = [0, 0];
      cell.run(3, (time) => {
        if (time < due) return;
        cell.commander.stream(circle(count++ / 30));
        due = count / 30 + random.between(-0.01, 0.01);
      });
      assertNear(cell.arm.forward(cell.positions).position, circle(3).pose.position, 0.03);
      assertAtMost(cell.peak(2), 0.252);
      assert.equal(cell.finish().code, 'STOPPED');
      assertAtMost(cell.peak(2), 1.002);
    });

    it('stays stopped when the clock steps forward', () => {
      const cell = readyCell({ settings });
      const circle = circleFrom(cell, HOME);
      cell.stream(1, circle).commander.stop('Asked.');
      cell.stream(0.6, circle).commander.stream(circle(0));
      cell.epoch += 0.3;
      assert.deepEqual(cell.run(0.035).stream(1, circle).codes(), ['MOVING', 'STOPPED']);
    });

    it('refuses a pose beyond max_joint_travel, whether it is the first or not, and follows nearer ones', () => {
      const cell = readyCell({ settings: { ...settings, maxJointTravel: 0.5 } });
      const [near, far] = [0.4, 2.5].map((turn) => cell.target(HOME.with(0, turn)));
      assertNear(cell.stream(1, () => far).positions, HOME, 0);
      cell.stream(0.4, () => near).stream(3, () => far);
      assert.deepEqual(cell.codes(), ['TOO_FAR', 'MOVING', 'TOO_FAR']);
      assertNear(cell.positions, HOME.with(0, 0.4), 1e-3);
      assertAtMost(cell.peak(2), 0.252);
    });

    it('stays stopped until it has paused', () => {
      const cell = readyCell({ settings });
      const circle = circleFrom(cell, HOME);
      cell.stream(1, circle).commander.stop('Asked.');
      const { positions } = cell.stream(0.6, circle);
      assertNear(cell.stream(2, circle).positions, positions, 1e-9);
      assert.deepEqual(cell.codes(), ['MOVING', 'STOPPED']);
      cell.run(0.3).stream(0.1, circle);
      assert.deepEqual(cell.codes(), ['MOVING', 'STOPPED', 'MOVING']);
    });
  });
}

describe('a stop', () => {
  it('is sent again when it was lost', () => {
    const { cell, ticket } = underWay();
    cell.faults.lostTrajectories = 2;
    cell.commander.stop('Asked.');
    cell.finish(ticket);
    assertAtMost(cell.peak(2), 1.05);
    assertStaysShort(cell);
  });

  it('brakes a motion that the node began before it was restarted', () => {
    const { cell } = underWay();
    cell.restartNode();
    cell.run(0.05).commander.stop('Asked.');
    cell.run(0.5);
    assertAtMost(cell.peak(2), 1.002);
    assertStaysShort(cell);
  });

  it('takes the command back to meet an arm that is far behind it', () => {
    const cell = readyCell({ settings: { controllerType: 'forward' }, faults: { speed_scaling: 0.06 } });
    const ticket = cell.moveTo(HOME.with(0, 2.5));
    const [asked] = cell.run(3).positions;
    cell.commander.stop('Asked.');
    assert.equal(cell.finish(ticket).message, 'Asked.');
    assertAtMost(cell.run(10).positions[0] - asked, 0.35);
    assertAtMost(cell.peak(2), 1.002);
  });

  it('sends nothing to an arm at rest', () => {
    const cell = readyCell();
    cell.commander.stop('Asked.');
    cell.commander.close();
    assert.deepEqual(cell.run(1).trajectories, []);
  });

  it("goes unstamped when the arm's clock has jumped", () => {
    const { cell, ticket } = underWay();
    cell.faults.clockOffset = -50;
    assert.match(cell.finish(ticket).message, /50 s ahead of the stamps/);
    assert.equal(cell.trajectories.at(-1).stamp, 0);
    assertStaysShort(cell);
  });

  it('is reported even if the clock stays paused', () => {
    const { cell, ticket } = underWay();
    cell.faults.paused = true;
    cell.commander.close();
    assert.match(cell.finish(ticket).message, /not been measured at rest/);
    assert.equal(cell.commander.isSettled, true);
  });

  it('follows when the arm shakes about its target', () => {
    const shake = ({ stamp, names, positions }) => [
      { stamp, names, positions: positions.map((value) => value + 0.004 * Math.sin(60 * (stamp % 100))) },
    ];
    const shaking = underWay({ faults: { relay: shake } });
    assert.match(shaking.cell.finish(shaking.ticket).message, /did not come to rest/);
  });

  it('by cancel touches only the target that it names', () => {
    const { cell, ticket } = underWay();
    const next = cell.moveTo(RIGHT);
    cell.commander.cancel(ticket);
    assert.equal(cell.finish(next).code, 'REACHED');
  });
});

describe('a stream', () => {
  it('leaves the arm braking to rest if the node dies', () => {
    const cell = readyCell();
    cell.stream(1, circleFrom(cell, HOME)).faults.frozen = true;
    cell.run(2);
    assertAtMost(cell.peak(2), 0.252);
    assert.equal(cell.peak(1, cell.commands.slice(-50)), 0);
  });

  it('respects a speed slider and a lagging servo', () => {
    for (const [faults, fastest] of [
      [{ speed_scaling: 0.3 }, 0.085],
      [{ lag: 0.1 }, 0.2501],
    ]) {
      const cell = readyCell({ faults });
      cell.stream(1, () => cell.target(LEFT)).commands.length = 0;
      cell.stream(7, () => cell.target(LEFT));
      assert.deepEqual(cell.codes(), ['MOVING']);
      assertAtMost(cell.peak(1), fastest);
      assertAtMost(cell.peak(2), 0.252);
      assertNear(cell.positions, LEFT, 1e-3);
    }
  });

  it('does not win the arm back from a newer target until it has paused', () => {
    const cell = readyCell();
    const circle = circleFrom(cell, HOME);
    const ticket = cell.stream(0.5, circle).moveTo(LEFT);
    cell.stream(4, circle);
    assert.deepEqual(cell.codes(ticket), ['MOVING', 'REACHED']);
    assert.equal(cell.statuses.length, 4);
  });

  it('is not taken to have paused because the node was held up', () => {
    const cell = readyCell();
    const circle = circleFrom(cell, HOME);
    cell.stream(0.5, circle).commander.stop('Asked.');
    cell.stream(0.5, circle).faults.frozen = true;
    cell.run(0.4).faults.frozen = false;
    cell.run(0.01).stream(1, circle);
    assert.deepEqual(cell.codes(), ['MOVING', 'STOPPED']);
  });

  it('reports only changes: going out of reach, coming back, and the first of many bad poses', () => {
    const cell = readyCell();
    const shifted = (x) => {
      const target = cell.target(HOME);
      target.pose.position[0] += x;
      return target;
    };
    cell.stream(4, () => shifted(1)).stream(4, () => shifted(0));
    assert.deepEqual(cell.codes(), ['MOVING', 'MOVING', 'MOVING']);
    assert.match(cell.statuses[1].message, /Waiting at the nearest pose/);
    cell.stream(2, () => shifted(NaN));
    assert.deepEqual(cell.codes().slice(3), ['INVALID_TARGET', 'STOPPED']);
  });

  it('is refused once while the node is not ready, and begins when it is', () => {
    const cell = readyCell({ faults: { listening: false } });
    const circle = circleFrom(cell, HOME);
    cell.stream(1, circle).faults.listening = true;
    assert.deepEqual(cell.stream(0.2, circle).codes(), ['NOT_READY', 'MOVING']);
  });

  it('ends when the arm sticks', () => {
    const cell = readyCell({ faults: { stuck: true } });
    assert.deepEqual(cell.stream(5, circleFrom(cell, HOME)).codes(), ['MOVING', 'NOT_FOLLOWING']);
  });
});
