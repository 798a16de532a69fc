import assert from 'node:assert/strict';
import { angleBetween } from '../../../src/math/quat.js';
import { Random } from '../../../src/math/random.js';
import { distance, scale } from '../../../src/math/vec3.js';
import { clampToLimits } from '../../../src/model/chain.js';
import { assertClose, missOf, randomPosture, squarePosture } from '../../support/postures.js';
import { refusal } from '../../support/robot-text.js';
import { describeShared, sharedRobots } from '../../support/shared.js';
import {
  assertSendable,
  assertWithinLimits,
  dhArm,
  endOf,
  largestGap,
  ownArm,
  Q_A,
  sharedArm,
  shifted,
  ur5,
} from '../support.js';

const DT = 0.005;

/** A tracker that records where it goes. */
function follower(arm, from, options = {}) {
  const tracker = arm.track(from, options);
  const postures = [tracker.state.positions];
  const step = () => postures.push(tracker.step(DT).positions);
  return {
    tracker,
    postures,
    /** Sends `goalAt(time)` at 30 Hz, each up to `jitter` early or late. Returns the time of the last. */
    stream(seconds, goalAt, jitter = 0) {
      const random = new Random(3);
      let [sent, due, last] = [0, 0, 0];
      for (let tick = 0; tick * DT < seconds; tick++, step()) {
        if (tick * DT < due) continue;
        tracker.setTarget(goalAt((last = tick * DT)));
        due = ++sent / 30 + random.between(-jitter, jitter);
      }
      return last;
    },
    /** Waits for rest, and checks the limits on everything so far. */
    finish(goal = undefined) {
      if (goal) tracker.setTarget(goal);
      for (let ticks = 0; !tracker.resting; ticks++, step()) assert.ok(ticks * DT < 300, 'it never rests');
      for (let i = 0; i < 3; i++) step();
      assertWithinLimits(arm.joints, postures, DT, options);
      return postures.at(-1);
    },
  };
}

/** Streams a level circle at 2 rad/s that starts at the tool. Gives, for each tick, the miss and the angle. */
function circle(arm, from, radius, shape = (pose) => pose) {
  const start = arm.forward(from);
  const goalAt = (time) =>
    shape(shifted(start, [radius * (Math.cos(2 * time) - 1), radius * Math.sin(2 * time), 0]));
  const run = follower(arm, from);
  const lastSent = run.stream(4, goalAt, 0.01);
  assert.ok(missOf(arm.chain, run.finish(), goalAt(lastSent)) < 1e-9);
  let angle = 0;
  const ticks = run.postures.map((joints) => {
    const [x, y, z] = arm.forward(joints).position.map((value, i) => value - start.position[i]);
    const turn = Math.atan2(y, x + radius) - angle;
    angle += Math.atan2(Math.sin(turn), Math.cos(turn));
    return { off: Math.hypot(Math.hypot(x + radius, y) - radius, z), angle };
  });
  return { ticks, lastSent, off: Math.max(...ticks.map(({ off }) => off)) };
}

function assertLeavesHome(arm, by) {
  const home = arm.joints.map(() => 0);
  const goal = shifted(arm.forward(home), by);
  const run = follower(arm, home);
  run.stream(0.5, () => goal);
  assert.ok(missOf(arm.chain, run.finish(), goal) < 1e-9);
  assert.equal(run.tracker.condition, 'settled');
}

/** From singular postures to nearby poses; and after targets that leap about, in and out of reach. */
function sweep(arm, count) {
  const random = new Random(9);
  let settled = 0;
  for (let i = 0; i < count; i++) {
    const from = squarePosture(arm.chain, random);
    const near = arm.joints.map((joint, k) => clampToLimits(joint, from[k] + random.between(-0.1, 0.1)));
    const pose = arm.forward(near);
    const run = follower(arm, from, i % 2 ? {} : { velocityScale: 0.5, accelerationScale: 0.3 });
    const end = run.finish([pose, { position: pose.position }, { ...pose, freeAxis: 'z' }][i % 3]);
    if (run.tracker.condition === 'settled' && distance(arm.forward(end).position, pose.position) < 1e-3)
      settled++;
    run.stream(
      0.5,
      () => shifted(arm.forward(randomPosture(arm.chain, random)), [0, 0, random.between(-1, 1)]),
      0.01,
    );
    run.tracker.stop();
    run.finish();
  }
  assert.ok(settled >= count - 1, `only ${settled} of ${count} settled`);
}

describe('track', () => {
  it('follows a jittery circle within 2 mm and 95 ms, and does not overshoot when it stops', () => {
    const { ticks, lastSent, off } = circle(ur5(), Q_A, 0.05);
    assert.ok(off < 0.001, `${off} m off`);
    const lags = ticks.map(({ angle }, i) => i * DT - angle / 2).slice(0.8 / DT, 4 / DT);
    const lag = lags.reduce((sum, value) => sum + value) / lags.length;
    assert.ok(lag < 0.095, `${lag} s behind`);
    assert.ok(ticks.every(({ angle }) => angle <= 2 * lastSent + 1e-5));
  });

  it('follows a position-only circle on an arm with four joints', () => {
    const { off } = circle(ownArm('arm_4r.yaml'), [0, -0.8, 0.5, 0], 0.02, ({ position }) => ({ position }));
    assert.ok(off < 0.001, `${off} m off`);
  });

  it('leaves a singular wrist in any direction, and a straight elbow', () => {
    for (const by of [
      [0, 0, -0.05],
      [0, 0.05, 0],
      [-0.03, -0.02, 0.04],
    ])
      assertLeavesHome(ownArm('example_arm.urdf'), by);
    assertLeavesHome(ur5(), [0.1, 0, 0]);
    const arm = dhArm([{ a: 1 }, { a: 1, lower: -3, upper: 0 }]);
    assertClose(arm.forward(follower(arm, [0, 0]).finish({ position: [1.5, 0, 0] })).position, [1.5, 0, 0]);
  });

  it('passes a wrist singularity, and stays calm on one', () => {
    const arm = ownArm('example_arm.urdf');
    const singular = [0, 0.2, 0.2, 0, 0, 0];
    const at = (y, z) => shifted(arm.forward(singular), [0, y, z]);
    for (const miss of [0, 1e-5, 0.005]) {
      const run = follower(arm, arm.solve(at(-0.1, miss), { seed: singular }).joints);
      run.stream(2, (time) => at(0.1 * (time - 1), miss));
      assert.ok(missOf(arm.chain, run.finish(at(0.1, miss)), at(0.1, miss)) < 1e-9);
    }
    const [random, run] = [new Random(1), follower(arm, singular)];
    run.stream(3, () => at(random.between(-1e-5, 1e-5), random.between(-1e-5, 1e-5)));
    assert.ok(largestGap(run.finish(), singular) < 0.05);
  });

  it('waits at the nearest pose while the target is out of reach, and comes back on its own branch', () => {
    const arm = dhArm([{ a: 1 }, { a: 1 }]);
    for (const elbow of [1, -1]) {
      const from = [-elbow / 2, elbow];
      const run = follower(arm, from);
      run.stream(1, (time) => ({ position: [1.75 + time, 0, 0] }));
      assertClose(arm.forward(run.finish({ position: [3, 4, 0] })).position, [1.2, 1.6, 0], 1e-5);
      assert.equal(run.tracker.condition, 'out-of-reach');
      assert.match(run.tracker.message, /out of reach.* 3 m away/);
      assertClose(run.finish({ position: arm.forward(from).position }), from);
      assert.equal(run.tracker.condition, 'settled');
    }
  });

  it('reports a full pose out of reach without flicker, and resumes', () => {
    const arm = ur5();
    const start = arm.forward(Q_A);
    const outwards = (by) => shifted(start, scale(start.position, by));
    const run = follower(arm, Q_A);
    const conditions = [];
    run.stream(4, (time) => {
      if (conditions.at(-1) !== run.tracker.condition) conditions.push(run.tracker.condition);
      return outwards(0.5 * Math.min(time, 4 - time));
    });
    assert.deepEqual(conditions.slice(-4), ['orientation', 'out-of-reach', 'orientation', 'following']);
    assert.ok(conditions.length <= 7, conditions.join());
    assertClose(run.finish(start), Q_A, 1e-8);
  });

  it('rests, finite, however far off the target is', () => {
    for (const far of [1e3, 1e300]) {
      const run = follower(ur5(), Q_A);
      run.finish({ position: [far, 0, 0] });
      assert.equal(run.tracker.condition, 'out-of-reach');
    }
  });

  it('stays at a limit rather than jump to another branch or winding', () => {
    const arm = ur5({ 5: { lower: -6, upper: 1 } });
    const run = follower(arm, Q_A);
    run.stream(1, (time) => arm.forward(Q_A.with(5, 0.5 + 0.7 * time)));
    const end = run.finish();
    assert.equal(end[5], 1);
    assert.ok(largestGap(end, Q_A) < 0.6);
    assert.equal(run.tracker.condition, 'joint-limits');
    assert.match(run.tracker.message, /joint6 is at its upper limit of 1 rad/);
    assertClose(run.finish(arm.forward(Q_A)), Q_A, 1e-8);
  });

  it('slides along a limit with a spare joint, and holds a locked one', () => {
    const goal = { position: [0.1, 0.8, 0] };
    const arm = dhArm([{ a: 0.4, upper: 0.2 }, { a: 0.4 }, { a: 0.4 }]);
    const end = follower(arm, [0, 1, 1]).finish(goal);
    assert.equal(end[0], 0.2);
    assert.ok(missOf(arm.chain, end, goal) < 1e-9);
    const run = follower(arm, [0.18, 1, 1], { locked: { joint1: 0.18 } });
    assert.ok(missOf(arm.chain, run.finish(goal), goal) < 1e-9);
    assert.ok(run.postures.every(([first]) => first === 0.18));
  });

  it('turns to an orientation alone', () => {
    const arm = ownArm('wrist_zyz.yaml');
    const { orientation } = arm.forward([1, 0.7, -0.4]);
    assert.ok(
      angleBetween(arm.forward(follower(arm, [0, 0, 0]).finish({ orientation })).orientation, orientation) <
        1e-9,
    );
  });

  it('always holds a sendable trajectory to rest, which the next step follows exactly', () => {
    const [arm, random] = [ur5(), new Random(2)];
    const tracker = arm.track(Q_A);
    for (let i = 0; i < 200; i++) {
      const before = tracker.state;
      if (i % 3) tracker.setTarget(shifted(arm.forward(Q_A), [0, 0.4 * Math.sin(i / 20), i % 50 ? 0 : 1]));
      const { trajectory } = tracker;
      assert.deepEqual(trajectory.at(0), before);
      assertSendable(trajectory);
      const dt = i % 7 ? random.between(0.005, 0.1) : 0;
      assert.deepEqual(tracker.step(dt), trajectory.at(dt));
    }
  });

  it('stops within its scales, or harder if told to, and resumes with the next target', () => {
    const arm = ur5();
    const goal = arm.forward(Q_A.with(0, 1.3));
    const moving = () => {
      const run = follower(arm, Q_A, { accelerationScale: 0.25 });
      run.stream(0.5, () => goal);
      return run;
    };
    const [gentle, hard] = [moving(), moving()];
    gentle.tracker.stop();
    hard.tracker.stop({ accelerationScale: 1 });
    assert.ok(hard.tracker.trajectory.duration < 0.6 * gentle.tracker.trajectory.duration);
    assert.ok(gentle.finish()[0] < 1);
    assert.equal(gentle.tracker.condition, 'stopped');
    assertClose(gentle.finish(goal), Q_A.with(0, 1.3), 1e-8);
  });

  it('takes new scales and a new state on the way', () => {
    const arm = ur5();
    const tracker = arm.track(Q_A);
    tracker.setTarget(arm.forward(Q_A.with(0, 1.8)));
    tracker.step(0.2);
    tracker.setScales({ velocityScale: 0.1 });
    assert.ok(Math.abs(tracker.step(0.8).velocities[0]) <= 0.1 * Math.PI * (1 + 1e-9));
    const measured = { positions: Q_A.with(0, 1), velocities: Q_A, accelerations: Q_A };
    tracker.reset(measured);
    assert.deepEqual(tracker.state, measured);
    assertClose(endOf(tracker.trajectory), Q_A.with(0, 1.8), 1e-8);
  });

  it('names bad input, and carries on as it was', () => {
    const arm = ur5();
    const tracker = arm.track(Q_A);
    tracker.setTarget(arm.forward(Q_A.with(0, 0.6)));
    const { trajectory } = tracker;
    assert.throws(
      () => tracker.setTarget({ position: [0, 0, 0], orientation: [0, 0, 0, 0] }),
      refusal(/zero quaternion/),
    );
    assert.throws(() => tracker.step(-1), refusal(/dt must be/));
    assert.throws(() => tracker.step(NaN), refusal(/dt must be/));
    assert.throws(() => tracker.setScales({ velocityScale: 2 }), refusal(/velocityScale/));
    assert.throws(() => tracker.reset([1]), refusal(/from must be 6/));
    assert.throws(() => arm.track(Q_A, { locked: { joint1: 9 } }), refusal(/joint1 is locked at/));
    assert.equal(tracker.trajectory, trajectory);
    tracker.setScales({});
    assertClose(tracker.step(10).positions, Q_A.with(0, 0.6), 1e-8);
  });

  for (const file of ['example_arm.urdf', 'shuttle_7r.yaml', 'stanford.yaml', 'scara.yaml', 'arm_4r.yaml']) {
    it(`leaves singular starts and keeps every limit on ${file}`, () => sweep(ownArm(file), 12));
  }
});

describeShared('track on public robots', () => {
  it('takes the IRB 2400 from all zeros to 5 cm lower', () =>
    assertLeavesHome(sharedArm('abb_irb2400'), [0, 0, -0.05]));

  it('follows a 2 cm position-only circle on the OpenManipulator-X', () => {
    const { off } = circle(sharedArm('open_manipulator_x'), [0, 0, 0, 0], 0.02, ({ position }) => ({
      position,
    }));
    assert.ok(off < 0.001, `${off} m off`);
  });

  for (const { name } of sharedRobots) {
    it(`leaves singular starts and keeps every limit on ${name}`, () => sweep(sharedArm(name), 6));
  }
});
