import assert from 'node:assert/strict';
import { QuinticSpline } from '../../src/math/quintic-spline.js';
import { Random } from '../../src/math/random.js';
import { jointDistance } from '../../src/motion/path/joint-path.js';
import { resumeAlong, timeOfPassing } from '../../src/motion/timing/resume-along.js';
import { stopAlong } from '../../src/motion/timing/stop-along.js';
import { timeCorners } from '../../src/motion/timing/time-corners.js';
import {
  assertSendable,
  assertWithinLimits,
  endOf,
  Q_A,
  sample,
  shifted,
  trajectoryOf,
  ur5,
} from './support.js';

const FULL = { velocityScale: 1, accelerationScale: 1 };
const arm = ur5();

function randomCorners(random, count) {
  return Array.from({ length: count }, () => Q_A.map((value) => value + random.between(-1, 1)));
}

function distanceToSegment(posture, from, to) {
  const along = to.reduce((sum, value, i) => sum + (value - from[i]) * (posture[i] - from[i]), 0);
  const share = Math.min(1, Math.max(0, along / jointDistance(from, to) ** 2 || 0));
  return jointDistance(
    posture,
    from.map((value, i) => value + share * (to[i] - value)),
  );
}

const distanceToPolyline = (posture, corners) =>
  Math.min(...corners.slice(1).map((to, k) => distanceToSegment(posture, corners[k], to)));

describe('timeCorners', () => {
  it('keeps the limits, leaves the segments only within the radii, and does not stop', () => {
    const random = new Random(1);
    for (let i = 0; i < 12; i++) {
      const corners = randomCorners(random, 3 + (i % 4));
      const radii = corners.map(() => [0.05, 0.4, 9][i % 3]);
      const scales = { velocityScale: i % 2 ? 1 : 0.3, accelerationScale: 1 };
      const trajectory = timeCorners(arm.chain, corners, radii, scales);
      const postures = sample(trajectory, 0.005);
      assertWithinLimits(arm.joints, postures, 0.005, scales);
      assertSendable(trajectory, 1e-8);
      assert.deepEqual(endOf(trajectory), corners.at(-1));
      for (const posture of postures) {
        const isInCorner = corners.some((corner) => jointDistance(posture, corner) <= radii[0]);
        assert.ok(isInCorner || distanceToPolyline(posture, corners) < 1e-5);
      }
      const stopping = timeCorners(arm.chain, corners, radii.fill(0), scales);
      if (i % 3 > 0) assert.ok(trajectory.duration < stopping.duration);
      assert.ok(
        trajectory.knots.slice(1, -1).every((time) => Math.hypot(...trajectory.at(time).velocities) > 0),
      );
    }
  });

  it('copes with repeated postures, a reversal and no motion', () => {
    const [a, b] = randomCorners(new Random(2), 2);
    const trajectory = timeCorners(arm.chain, [a, a, b, b, a], [1, 1, 0.3, 0.3, 1], FULL);
    assertWithinLimits(arm.joints, sample(trajectory, 0.005), 0.005);
    assert.deepEqual(endOf(trajectory), a);
    assert.deepEqual(timeCorners(arm.chain, [a, a], [0, 0], FULL).knots, [0]);
  });
});

describe('QuinticSpline.boundAcceleration', () => {
  it('bounds the acceleration in each span, closely', () => {
    const random = new Random(3);
    const corners = randomCorners(random, 4);
    const moves = [
      timeCorners(arm.chain, corners, [0, 0.3, 0.3, 0], FULL),
      trajectoryOf(arm.planMove(Q_A, corners[0])),
    ];
    for (const trajectory of moves) {
      const spline = QuinticSpline.through(trajectory);
      trajectory.knots.slice(1).forEach((end, span) => {
        const start = trajectory.knots[span];
        const states = Array.from({ length: 21 }, (_, k) => trajectory.at(start + ((end - start) * k) / 20));
        arm.joints.forEach(({ acceleration }, joint) => {
          const peak = Math.max(...states.map((state) => Math.abs(state.accelerations[joint])));
          const bound = spline.boundAcceleration(span, joint);
          assert.ok(bound >= peak - 1e-6 && bound < peak + 0.1 * acceleration, `${bound} for ${peak}`);
        });
      });
    }
  });
});

describe('stopAlong', () => {
  function assertStops(trajectory, time, scales = FULL) {
    const stop = stopAlong(arm.chain, trajectory, time, scales);
    assert.deepEqual(stop.at(0), trajectory.at(time));
    assertSendable(stop, 1e-8);
    const before = [3, 2, 1].map((k) => trajectory.at(time - 0.002 * k).positions);
    assertWithinLimits(arm.joints, [...before, ...sample(stop, 0.002)], 0.002, scales);
    const path = Array.from(
      { length: 1500 },
      (_, k) => trajectory.at(time + (stop.duration * k) / 1490).positions,
    );
    for (const posture of sample(stop, 0.05)) assert.ok(distanceToPolyline(posture, path) < 1.2e-5);
    assert.ok(time + stop.duration <= trajectory.duration + 1e-9);
    return stop.duration / trajectoryOf(arm.planStop(trajectory.at(time), scales)).duration;
  }

  it('stays on a line, taking little longer than a stop that leaves it', () => {
    const goal = shifted(arm.forward(Q_A), [0.1, 0.6, 0.1]);
    for (const [scale, linearSpeed] of [
      [1, undefined],
      [0.25, 0.25],
      [1, 0.05],
    ]) {
      const scales = { velocityScale: scale, accelerationScale: scale };
      const line = trajectoryOf(arm.planLine(Q_A, goal, { ...scales, linearSpeed }));
      for (const share of [0.001, 0.05, 0.2, 0.4, 0.6, 0.8, 0.99]) {
        const ratio = assertStops(line, share * line.duration, scales);
        assert.ok(ratio < 1.6, `${ratio} times as long at ${share}`);
      }
    }
  });

  it('stays on a path with corners', () => {
    const random = new Random(4);
    for (let i = 0; i < 20; i++) {
      const trajectory = timeCorners(arm.chain, randomCorners(random, 5), [0, 0.5, 0.1, i % 2, 0], FULL);
      assert.ok(assertStops(trajectory, random.between(0, trajectory.duration)) < 4);
    }
  });

  it('does not move an arm that is at rest', () => {
    const move = trajectoryOf(arm.planMove(Q_A, Q_A.with(0, 1)));
    for (const time of [-1, 0, move.duration, 99]) {
      const stop = stopAlong(arm.chain, move, time, FULL);
      assert.deepEqual([stop.duration, stop.at(1)], [0, move.at(time)]);
    }
  });
});

describe('resumeAlong', () => {
  it('goes on from a stop along the same path to its end, within the limits and soon', () => {
    const random = new Random(5);
    for (let i = 0; i < 20; i++) {
      const corners = randomCorners(random, 4);
      const whole =
        i % 2
          ? timeCorners(arm.chain, corners, [0, 0.4, 0, 0], FULL)
          : trajectoryOf(arm.planMove(Q_A, corners[3]));
      const braked = random.between(0, whole.duration);
      const rest = endOf(stopAlong(arm.chain, whole, braked, FULL));
      const time = timeOfPassing(whole, rest, braked, whole.duration);
      const { trajectory, originalTime } = resumeAlong(arm.chain, whole, time, FULL);
      assert.ok(jointDistance(trajectory.at(0).positions, rest) < 1e-7);
      assert.deepEqual(endOf(trajectory), corners[3]);
      assertSendable(trajectory);
      const postures = sample(trajectory, 0.01);
      assertWithinLimits(arm.joints, [postures[0], postures[0], ...postures], 0.01, {
        velocityScale: 1.0001,
        accelerationScale: 1.0001,
      });
      postures.forEach((posture, k) =>
        assert.ok(jointDistance(posture, whole.at(originalTime(0.01 * k)).positions) < 1e-6),
      );
      assert.ok(
        trajectory.duration < whole.duration - time + 2,
        `${trajectory.duration} s for ${whole.duration - time}`,
      );
    }
  });
});
