// Judges a sequence by its positions alone, against geometry that is worked out here.
import assert from 'node:assert/strict';
import { angleBetween, slerp } from '../../src/math/quat.js';
import {
  add,
  addScaled,
  cross,
  distance,
  dot,
  norm,
  normalize,
  scale,
  subtract,
} from '../../src/math/vec3.js';
import { assertSendable, assertWithinLimits, sample } from '../motion/support.js';
import { poseOf } from '../support/generated-arms.js';

/** How far a point is from a segment, and how far along it. */
function offLine(point, from, to) {
  const along = subtract(to, from);
  const share = Math.min(1, Math.max(0, dot(subtract(point, from), along) / dot(along, along) || 0));
  return { off: distance(point, addScaled(from, along, share)), share };
}

/** The same for the arc through three points, by its circumcentre. */
function offArc(point, from, via, to) {
  const [a, b] = [subtract(via, from), subtract(to, from)];
  const normal = cross(a, b);
  const sum = add(scale(cross(normal, a), dot(b, b)), scale(cross(b, normal), dot(a, a)));
  const centre = addScaled(from, sum, 0.5 / dot(normal, normal));
  const x = subtract(from, centre);
  const y = cross(normalize(normal), x);
  const angleOf = (p) =>
    (Math.atan2(dot(subtract(p, centre), y), dot(subtract(p, centre), x)) + 2 * Math.PI) % (2 * Math.PI);
  const sweep = angleOf(to);
  const angle = angleOf(point) > Math.PI + sweep / 2 ? 0 : Math.min(sweep, angleOf(point));
  const nearest = add(centre, add(scale(x, Math.cos(angle)), scale(y, Math.sin(angle))));
  return { off: distance(point, nearest), share: angle / sweep };
}

/** Checks all that a sequence from rest promises. Returns a sample every `dt`: its time, step, joints, pose and speed. */
export function assertSequence(arm, from, steps, options = {}) {
  const result = arm.planSequence(from, steps, options);
  assert.ok(result.ok, result.message);
  const { trajectory, stepTimes } = result;
  const dt = Math.max(0.002, trajectory.duration / 1000);
  const postures = sample(trajectory, dt);
  assertWithinLimits(arm.joints, postures, dt, options);
  assertSendable(trajectory, 1e-8);
  assert.deepEqual(postures[0], from);
  assert.equal(stepTimes.length, steps.length);
  assert.ok(stepTimes.every((time, k) => time >= (stepTimes[k - 1] ?? 0)));
  assert.equal(stepTimes.at(-1), trajectory.duration);

  const poses = postures.map((joints) => poseOf(arm.chain, joints));
  const goals = [poses[0], ...steps.map(({ to }) => (Array.isArray(to) ? arm.forward(to) : to))];
  steps.forEach(({ blend = 0 }, k) => {
    const { positions, velocities } = trajectory.at(stepTimes[k]);
    const stops = blend === 0 || k === steps.length - 1;
    assert.ok(
      distance(arm.forward(positions).position, goals[k + 1].position) <= (stops ? 1e-8 : blend + 1e-4),
    );
    if (stops) assert.ok(norm(velocities) === 0, `step ${k} does not stop`);
  });
  let step = 0;
  const samples = poses.slice(0, -1).map((pose, i) => {
    const time = i * dt;
    while (step < steps.length - 1 && time > stepTimes[step]) step++;
    const {
      motion = 'joint',
      via,
      linearSpeed = motion === 'joint' ? Infinity : options.linearSpeed,
    } = steps[step];
    const [start, goal] = [goals[step], goals[step + 1]];
    const speed = distance(pose.position, poses[i + 1].position) / dt;
    if (time + dt <= stepTimes[step])
      assert.ok(speed <= (linearSpeed ?? Infinity), `${speed} m/s in step ${step}`);
    const isInBlend = [step - 1, step].some(
      (k) => distance(pose.position, goals[k + 1].position) < steps[k]?.blend,
    );
    if (motion !== 'joint' && !isInBlend) {
      const { off, share } = via
        ? offArc(pose.position, start.position, via, goal.position)
        : offLine(pose.position, start.position, goal.position);
      assert.ok(off <= 1e-4, `${off} m off step ${step}`);
      const isWhole = [start, goal].every(({ orientation, freeAxis }) => orientation && !freeAxis);
      const tilt =
        isWhole && angleBetween(pose.orientation, slerp(start.orientation, goal.orientation, share));
      assert.ok(tilt <= 1e-3, `${tilt} rad off step ${step}`);
    }
    return { time, step, joints: postures[i], ...pose, speed };
  });
  return { ...result, samples };
}

/** Nearby postures, each a little on from the last. */
export function wander(arm, from, count, size, random) {
  let joints = from;
  return Array.from({ length: count }, () => {
    joints = arm.joints.map(({ type, lower, upper }, i) => {
      const step = random.between(-size, size) * (type === 'prismatic' ? 0.2 : 1);
      return Math.min(upper, Math.max(lower, joints[i] + step));
    });
    return joints;
  });
}
