import assert from 'node:assert/strict';
import { QuinticSpline } from '../../src/math/quintic-spline.js';
import { Random } from '../../src/math/random.js';
import { concatenate, partOf } from '../../src/motion/concatenate.js';
import { jointDistance } from '../../src/motion/path/joint-path.js';
import { resumeAlong, timeOfPassing } from '../../src/motion/timing/resume-along.js';
import { stopAlong } from '../../src/motion/timing/stop-along.js';
import { wholeDuration } from '../../src/motion/trajectory.js';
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

/** A sequence of joint moves, with a blend for each corner after the first. */
function blended([from, ...corners], blends) {
  return trajectoryOf(
    arm.planSequence(
      from,
      corners.map((to, k) => ({ to, blend: blends[k] })),
    ),
  );
}

/** As a detour is made: each move is taken over by the next after a share of its time. */
function takenOver([from, first, ...corners], shares) {
  const parts = [trajectoryOf(arm.planMove(from, first))];
  corners.forEach((corner, k) => {
    const move = parts.pop();
    const time = Math.min(wholeDuration(shares[k] * move.duration), move.duration);
    parts.push(partOf(move, 0, time), trajectoryOf(arm.planMove(move.at(time), corner)));
  });
  return concatenate(parts);
}

describe('QuinticSpline.boundAcceleration', () => {
  it('bounds the acceleration in each span, closely', () => {
    const random = new Random(3);
    const corners = randomCorners(random, 4);
    const moves = [blended(corners, [0.1, 0.1]), trajectoryOf(arm.planMove(Q_A, corners[0]))];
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
    for (let i = 0; i < 40; i++) {
      const corners = randomCorners(random, 5);
      const trajectory =
        i < 20 ? blended(corners, [0.2, 0.03, i % 2]) : takenOver(corners, [0.5, 0.9, i % 2 ? 1 : 0.7]);
      const ratio = assertStops(trajectory, random.between(0, trajectory.duration));
      assert.ok(ratio < (i < 20 ? 4 : 5), `${ratio} times as long`);
    }
  });

  it('brakes at once from full speed', () => {
    const random = new Random(6);
    const scales = { velocityScale: 0.1, accelerationScale: 1 };
    for (let i = 0; i < 40; i++) {
      const [from, corner, to] = randomCorners(random, 3);
      const start = trajectoryOf(arm.planMove(from, corner, scales)).at(i % 2);
      const move = trajectoryOf(arm.planMove(start, to, scales));
      const ratio = assertStops(move, random.between(0.3, 0.7) * move.duration, scales);
      assert.ok(ratio < 1.1, `${ratio} times as long`);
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
    for (let i = 0; i < 30; i++) {
      const corners = randomCorners(random, 4);
      const whole = [
        () => trajectoryOf(arm.planMove(Q_A, corners[3])),
        () => blended(corners, [0.15, 0]),
        () => takenOver(corners, [0.6, 0.9]),
      ][i % 3]();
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
