import assert from 'node:assert/strict';
import { angleBetween, fromAxisAngle, multiply } from '../../../src/math/quat.js';
import { Random } from '../../../src/math/random.js';
import { cross, distance, normalize, scale } from '../../../src/math/vec3.js';
import { CLOSED_FORMS, generalRows } from '../../support/generated-arms.js';
import { assertClose, missOf } from '../../support/postures.js';
import { refusal } from '../../support/robot-text.js';
import { describeShared } from '../../support/shared.js';
import { endOf, largestGap, Q_A, sharedArm, shifted, ur5 } from '../support.js';
import { assertBelow, generatedArms, recorded, reportArm } from './support.js';

const SIX_BENT = [0, 0.5, 0, 0, 1, 0];
const SEVEN_BENT = [0, 0.5, 0, 1.4, 0, 1.2, 0];
const QUARTER_SCALE = { velocityScale: 0.25, accelerationScale: 0.25 };

function assertPositionFirst(arm, from, by) {
  const goal = shifted(arm.forward(from), by);
  const run = recorded(arm, from);
  run.tracker.setTarget(goal);
  assertBelow(missOf(arm.chain, run.rest(), { position: goal.position }), 1e-6, 'the miss');
  assert.equal(run.tracker.condition, 'settled');
  return run.tracker.message;
}

const circle = (size) => (share) =>
  scale([Math.cos(2 * Math.PI * share) - 1, Math.sin(2 * Math.PI * share), 0], size / 2);
const square = (size) => (share) => {
  const side = (start) => Math.min(Math.max(4 * share - start, 0), 1);
  return scale([side(3) - side(1), side(0) - side(2), 0], size);
};

/** The posture at rest after each of some laps of a closed path, streamed at 50 Hz. */
function laps(arm, from, path, options = {}, count = 4) {
  const start = arm.forward(from);
  const run = recorded(arm, from, options, 0.02);
  return Array.from({ length: count }, () => {
    run.drive(3, (time) => run.tracker.setTarget(shifted(start, path(time / 3))));
    run.tracker.setTarget(start);
    return run.rest();
  });
}

function assertKeepsPosture(arm, from, size) {
  for (const path of [circle(size), square(size)]) {
    for (const end of laps(arm, from, path)) assertBelow(largestGap(end, from), 0.005, 'the drift');
  }
}

/** Bends the wrist from 0.3 to -0.3 rad in 4 s, with each pose turned 0.01 rad across the bend. */
function assertPassesWrist(arm, from, across, options = {}) {
  const goalAt = (time) => {
    const { position, orientation } = arm.forward(from.with(4, from[4] - 0.15 * time));
    return { position, orientation: multiply(fromAxisAngle(across, 0.01), orientation) };
  };
  const run = recorded(arm, from, options);
  run.drive(4, (time, tick) => tick % 2 || run.tracker.setTarget(goalAt(time)));
  const tilts = run
    .poses()
    .map(({ orientation }, i) => angleBetween(orientation, goalAt(i / 100).orientation));
  assertBelow(Math.max(...tilts.slice(50)), 0.02, 'the error in orientation');
  run.tracker.setTarget(goalAt(4));
  const end = run.rest();
  assertBelow(missOf(arm.chain, end, goalAt(4)), 1e-9, 'the last miss');
  assertBelow(Math.max(...run.postures.map((q) => Math.abs(q[3] - from[3]))), 0.2, 'the roll');
  return end;
}

/** The direction at right angles to the axes of the fourth and fifth joints. */
function acrossWrist(arm, q) {
  const axis = (joint) => [3, 4, 5].map((row) => arm.jacobian(q)[row][joint]);
  return normalize(cross(axis(3), axis(4)));
}

/** Streams y = amplitude · sin(πt) at 50 Hz, with the given faults. Gives the worst miss of the present target. */
function wave(
  arm,
  from,
  options,
  { amplitude = 0.1, noise = 0, late = 0, lost = 0, repeated = 0, aged = false } = {},
) {
  const [random, start] = [new Random(4), arm.forward(from)];
  const goalAt = (time) => shifted(start, [0, amplitude * Math.sin(Math.PI * time), 0]);
  const run = recorded(arm, from, options, 0.005);
  const conditions = new Set();
  let [sent, due, goal] = [0, 0, start];
  run.drive(5, (time) => {
    if (time > 2) conditions.add(run.tracker.condition);
    if (time < due - 1e-9) return;
    const shake = [0, 0, 0].map(() => random.between(-noise, noise));
    if (random.next() >= repeated) goal = shifted(goalAt(sent / 50), shake);
    if (random.next() >= lost) run.tracker.setTarget(goal, { age: aged ? Math.max(0, time - sent / 50) : 0 });
    due = ++sent / 50 + random.between(0, late);
  });
  const { message, limitedBy } = run.tracker;
  const misses = run.poses().map(({ position }, i) => distance(position, goalAt(i / 200).position));
  run.rest();
  return { miss: Math.max(...misses.slice(300)), conditions: [...conditions], message, limitedBy };
}

describe('track, position first', () => {
  it('meets the position on a five-joint arm, and says how far the orientation is off', () => {
    const message = assertPositionFirst(reportArm('five'), [0, -0.5, 1, -0.5, 0], [0, 0.1, 0]);
    assert.match(message, /orientation is 0\.24\d* rad off/);
  });

  it('does so on generated short arms', () => {
    for (const { arm, from } of generatedArms(CLOSED_FORMS['5R arm'].rows, 6)) {
      const there = arm.forward(from.map((value) => value + 0.1)).position;
      assertPositionFirst(
        arm,
        from,
        there.map((value, i) => value - arm.forward(from).position[i]),
      );
    }
  });

  it('weighs the orientation too when told to', () => {
    const [arm, from] = [reportArm('five'), [0, -0.5, 1, -0.5, 0]];
    const run = recorded(arm, from, { priority: 'pose' });
    run.tracker.setTarget(shifted(arm.forward(from), [0, 0.1, 0]));
    assertBelow(Math.abs(run.rest()[0]), 0.05, "the base's turn");
    assert.equal(run.tracker.condition, 'orientation');
  });
});

describe('track, with spare joints', () => {
  it('has the same posture after every lap', () => {
    assertKeepsPosture(reportArm('seven'), SEVEN_BENT, 0.15);
    for (const { arm, from } of generatedArms((random) => generalRows(random, 7), 3))
      assertKeepsPosture(arm, from, 0.1);
  });

  it('leans towards a given posture, but only while the tool moves', () => {
    const arm = reportArm('seven');
    const start = arm.forward(SEVEN_BENT);
    const from = arm.solve(start, { seed: SEVEN_BENT, locked: { j3: 0.8 } }).joints;
    const still = recorded(arm, from, { posture: SEVEN_BENT });
    still.drive(1, () => still.tracker.setTarget(start));
    assertClose(still.rest(), from);
    assertClose(laps(arm, from, square(0.15), { posture: SEVEN_BENT }).at(-1), SEVEN_BENT, 0.005);
  });

  it('comes back as it left, after leaps in and out of reach', () => {
    const [arm, random] = [reportArm('seven'), new Random(5)];
    const start = arm.forward(SEVEN_BENT);
    const run = recorded(arm, SEVEN_BENT, {}, 0.05);
    for (let i = 0; i < 24; i++) {
      run.tracker.setTarget(
        i % 3 === 2
          ? start
          : shifted(
              start,
              [0, 0, 0].map(() => random.between(-1, 1)),
            ),
      );
      if (i % 3 === 2) assertClose(run.rest(), SEVEN_BENT, 0.005);
      else run.rest();
    }
  });
});

describe('track, beside a straight wrist', () => {
  for (const name of ['six', 'six-short-roll']) {
    it(`passes through on ${name}.urdf`, () => {
      for (const anticipate of [false, true]) {
        const end = assertPassesWrist(reportArm(name), [0, 0.3, -0.3, 0, 0.3, 0], [0, 0, 1], { anticipate });
        assertClose([end[3]], [-0.041], 0.002);
      }
    });
  }

  it('passes through on generated arms', () => {
    for (const { arm, from } of generatedArms(CLOSED_FORMS['industrial arm'].rows, 5)) {
      assertPassesWrist(arm, from.with(4, 0.3), acrossWrist(arm, from));
    }
  });

  it('meets exactly a target that stops there', () => {
    const [arm, from] = [reportArm('six'), [0, 0.3, -0.3, 0, 0.01, 0]];
    const { position, orientation } = arm.forward(from);
    const goal = { position, orientation: multiply(fromAxisAngle([0, 0, 1], 0.01), orientation) };
    const run = recorded(arm, from);
    run.tracker.setTarget(goal);
    assertBelow(missOf(arm.chain, run.rest(), goal), 1e-4, 'the miss');
  });
});

describe('track, with anticipate', () => {
  const anticipate = true;

  it('is within 2 mm of a wave that it would otherwise trail by 30', () => {
    assertBelow(wave(reportArm('six'), SIX_BENT, { anticipate }).miss, 0.002, 'the miss');
    assertBelow(0.03, wave(reportArm('six'), SIX_BENT, {}).miss, '30 mm');
    for (const { arm, from } of generatedArms(CLOSED_FORMS['Universal Robots arm'].rows, 3)) {
      assertBelow(wave(arm, from, { anticipate }, { amplitude: 0.05 }).miss, 0.002, 'the miss');
    }
  });

  for (const [fault, stream, bound] of [
    ['lost poses', { lost: 0.15 }, 0.003],
    ['repeated poses', { repeated: 0.15 }, 0.003],
    ['late poses whose age is known', { late: 0.015, aged: true }, 0.003],
    ['late poses', { late: 0.015 }, 0.012],
    ['a millimetre of noise', { noise: 0.001 }, 0.009],
  ]) {
    it(`bears ${fault}`, () => assertBelow(wave(ur5(), Q_A, { anticipate }, stream).miss, bound, 'the miss'));
  }

  it('follows a jittered circle within 1 mm and 20 ms, and always plans to rest on the newest target', () => {
    const [arm, random] = [ur5(), new Random(3)];
    const start = arm.forward(Q_A);
    const run = recorded(arm, Q_A, { anticipate }, 0.005);
    let [sent, due] = [0, 0];
    run.drive(4, (time) => {
      if (time < due) return;
      const goal = shifted(start, circle(0.1)(time / Math.PI));
      run.tracker.setTarget(goal);
      assertBelow(missOf(arm.chain, endOf(run.tracker.trajectory), goal), 1e-9, "the plan's miss");
      due = ++sent / 30 + random.between(-0.01, 0.01);
    });
    run.rest();
    run.poses().forEach(({ position }, i) => {
      const [x, y, z] = position.map((value, k) => value - start.position[k]);
      assertBelow(Math.hypot(Math.hypot(x + 0.05, y) - 0.05, z), 0.001, 'the distance from the path');
      const behind = distance([x, y, z], circle(0.1)(i / 200 / Math.PI));
      if (i > 200 && i < 800) assertBelow(behind / 0.1, 0.02, 'the lag');
    });
  });

  it('does not take a jump in a noisy stream for a motion', () => {
    const [arm, random] = [ur5(), new Random(6)];
    const start = arm.forward(Q_A);
    const run = recorded(arm, Q_A, { anticipate }, 0.02);
    run.drive(3, (time) =>
      run.tracker.setTarget(shifted(start, [random.between(-3e-4, 3e-4), time < 1 ? 0 : 0.05, 0])),
    );
    const furthest = Math.max(...run.poses().map(({ position }) => position[1] - start.position[1]));
    assertBelow(furthest, 0.053, 'the furthest');
    run.rest();
  });

  it('does no worse than without, where the limits are too low for the wave', () => {
    for (const share of [0.5, 0.25]) {
      const scales = { velocityScale: share, accelerationScale: share };
      const [plain, eager] = [false, true].map((on) =>
        wave(reportArm('six'), SIX_BENT, { ...scales, anticipate: on }),
      );
      assertBelow(eager.miss, plain.miss, 'the miss');
    }
  });
});

describe('track, held back by its scales', () => {
  it('says so throughout, and names the scale', () => {
    const arm = reportArm('six');
    for (const anticipate of [false, true]) {
      const { conditions, message } = wave(arm, SIX_BENT, { ...QUARTER_SCALE, anticipate });
      assert.deepEqual(conditions, ['limited']);
      assert.match(message, /cannot keep up.*accelerationScale 0\.25/);
    }
    assert.deepEqual(wave(arm, SIX_BENT, { velocityScale: 0.1 }).limitedBy, ['velocityScale']);
    assert.deepEqual(wave(arm, SIX_BENT, { accelerationScale: 0.1 }).limitedBy, ['accelerationScale']);
  });

  it('does not say so where it keeps up, or of one far target', () => {
    const arm = reportArm('six');
    assert.deepEqual(wave(arm, SIX_BENT, {}).conditions, ['following']);
    assert.deepEqual(wave(arm, SIX_BENT, QUARTER_SCALE, { amplitude: 0.01 }).conditions, ['following']);
    const run = recorded(arm, SIX_BENT, QUARTER_SCALE);
    run.drive(1, () => run.tracker.setTarget(arm.forward(SIX_BENT.with(0, 1.5))));
    assert.equal(run.tracker.condition, 'following');
  });
});

describe('track, given bad options', () => {
  it('names them', () => {
    const arm = ur5();
    assert.throws(() => arm.track(Q_A, { posture: [1] }), refusal(/posture must be 6/));
    assert.throws(() => arm.track(Q_A, { anticipate: 1 }), refusal(/anticipate must be true or false/));
    assert.throws(() => arm.track(Q_A, { priority: 'speed' }), refusal(/priority is/));
    assert.throws(() => arm.track(Q_A).setTarget(arm.forward(Q_A), { age: -1 }), refusal(/age must be/));
  });
});

describeShared('teleoperation of public robots', () => {
  it('takes the SO-101 10 cm sideways', () => {
    assertPositionFirst(sharedArm('so101'), [0, 0, 0, 0.5, 0], [0, 0.1, 0]);
  });

  for (const [name, from] of [
    ['franka_fr3', [0, -0.3, 0, -2, 0, 1.8, 0.8]],
    ['kuka_iiwa14', [0, 0.5, 0, -1.4, 0, 1.2, 0]],
    ['kinova_gen3', [0, 0.4, 0, 1.6, 0, 1, 0]],
  ]) {
    it(`keeps the posture of ${name}`, () => assertKeepsPosture(sharedArm(name), from, 0.2));
  }

  for (const [name, from] of [
    ['abb_irb2400', [0, 0.2, 0.1, 0, 0.3, 0]],
    ['ur5e', Q_A.with(4, 0.3)],
  ]) {
    it(`passes the straight wrist of ${name}`, () => {
      const arm = sharedArm(name);
      assertPassesWrist(arm, from, acrossWrist(arm, from));
    });
  }

  it('follows the wave on the UR5e within 2 mm', () =>
    assertBelow(wave(sharedArm('ur5e'), Q_A, { anticipate: true }).miss, 0.002, 'the miss'));
});
