// Arms for the motion tests, and checks that judge a motion by its positions alone.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArm } from '../../src/arm/parse-arm.js';
import { angleBetween, slerp } from '../../src/math/quat.js';
import { add, addScaled, distance, dot, norm, subtract } from '../../src/math/vec3.js';
import { poseOf } from '../support/generated-arms.js';
import { projectRoot, sharedRobot } from '../support/shared.js';

export const LIMITS = { velocity: Math.PI, acceleration: 2 * Math.PI, jerk: 20 * Math.PI };
export const Q_A = [0.3, -1.2, 1.4, -1, 1.1, 0.5];

/** Each row is a joint of a standard DH table, with any of its limits. */
export function dhArm(rows) {
  const limits = {};
  const joints = rows.map(({ type = 'revolute', a = 0, alpha = 0, d = 0, theta = 0, ...own }, i) => {
    const { lower = -2 * Math.PI, upper = 2 * Math.PI, ...rates } = own;
    limits[`joint${i + 1}`] = { ...LIMITS, ...rates };
    return { name: `joint${i + 1}`, type, a, alpha, d, theta, lower, upper };
  });
  return parseArm(
    JSON.stringify({ name: 'test', convention: 'standard', angle_unit: 'rad', length_unit: 'm', joints }),
    {
      limits,
    },
  );
}

/** `changes` are further limits, by the joint's index. */
export const ur5 = (changes = {}) =>
  dhArm(
    [
      { d: 0.089159, alpha: Math.PI / 2 },
      { a: -0.425 },
      { a: -0.39225 },
      { d: 0.10915, alpha: Math.PI / 2 },
      { d: 0.09465, alpha: -Math.PI / 2 },
      { d: 0.0823 },
    ].map((row, i) => ({ ...row, ...changes[i] })),
  );

export const ownArm = (file) => parseArm(readFileSync(join(projectRoot, 'urdf', file), 'utf8'));

export function sharedArm(name) {
  const { path, base, tip } = sharedRobot(name);
  return parseArm(readFileSync(path, 'utf8'), { base, tip });
}

export const shifted = (pose, by) => ({ ...pose, position: add(pose.position, by) });
export const endOf = (trajectory) => trajectory.at(trajectory.duration).positions;
export const largestGap = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));

export function trajectoryOf(result) {
  assert.ok(result.ok, result.message);
  return result.trajectory;
}

/** The positions every `dt`, until the motion has been at rest for three samples. */
export const sample = (trajectory, dt) =>
  Array.from({ length: Math.ceil(trajectory.duration / dt) + 4 }, (_, i) => trajectory.at(i * dt).positions);

/** For each joint, the largest first, second and third differences, as rates. No rate's true peak is lower. */
export function peakRates(postures, dt) {
  return postures[0].map((_, joint) => {
    let values = postures.map((posture) => posture[joint]);
    const [velocity, acceleration, jerk] = [1, 2, 3].map(() => {
      values = values.slice(1).map((value, i) => (value - values[i]) / dt);
      return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    });
    return { velocity, acceleration, jerk };
  });
}

/** What rounding can put into one position. */
const ROUNDING = 2e-12;

export function assertWithinLimits(joints, postures, dt, { velocityScale = 1, accelerationScale = 1 } = {}) {
  peakRates(postures, dt).forEach((peaks, i) => {
    const { name, lower, upper } = joints[i];
    assert.ok(
      postures.every((posture) => posture[i] >= lower && posture[i] <= upper),
      `${name} leaves its range`,
    );
    ['velocity', 'acceleration', 'jerk'].forEach((rate, order) => {
      const limit = joints[i][rate] * (order === 0 ? velocityScale : accelerationScale);
      const allowed = limit * (1 + 1e-8) + ROUNDING * (2 / dt) ** (order + 1);
      assert.ok(peaks[rate] <= allowed, `${name}'s ${rate} reaches ${peaks[rate]}, over ${limit}`);
    });
  });
}

/** What a controller makes of two points, a `share` of the way between them. */
function quintic(from, to, duration, share) {
  const basis = (s) => [
    1 - s ** 3 * (10 - 15 * s + 6 * s * s),
    s * (1 - s) ** 3 * (1 + 3 * s),
    (s * s * (1 - s) ** 3) / 2,
  ];
  const part = ({ positions, velocities, accelerations }, [p, v, a], sense, i) =>
    p * positions[i] + sense * v * duration * velocities[i] + a * duration ** 2 * accelerations[i];
  return from.positions.map((_, i) => part(from, basis(share), 1, i) + part(to, basis(1 - share), -1, i));
}

/** The knots rise in whole nanoseconds, a controller's spline through them is the motion, and it ends at rest. */
export function assertSendable(trajectory, margin = 1e-5) {
  const { knots, duration } = trajectory;
  assert.equal(knots[0], 0);
  assert.equal(knots.at(-1), duration);
  knots.slice(1).forEach((knot, i) => {
    assert.equal(Math.round(knot * 1e9) / 1e9, knot);
    assert.ok(knot - knots[i] > 0.99e-6, `the knots ${knots[i]} and ${knot} are too close`);
    for (const share of [0.3, 0.7]) {
      const drawn = quintic(trajectory.at(knots[i]), trajectory.at(knot), knot - knots[i], share);
      const gap = largestGap(drawn, trajectory.at(knots[i] + share * (knot - knots[i])).positions);
      assert.ok(gap <= margin, `the spline is ${gap} off after ${knots[i]} s`);
    }
  });
  const { velocities, accelerations } = trajectory.at(duration);
  assert.ok([...velocities, ...accelerations].every((rate) => rate === 0));
}

/** Checks everything that a line from rest promises. Returns the tool's poses and the time between them. */
export function assertLine(arm, trajectory, goal, options = {}) {
  const dt = Math.max(0.002, trajectory.duration / 400);
  const postures = sample(trajectory, dt);
  assertWithinLimits(arm.joints, postures, dt, options);
  assertSendable(trajectory, 1e-8);
  const poses = postures.map((joints) => poseOf(arm.chain, joints));
  const [start] = poses;
  const along = subtract(goal.position, start.position);
  for (const { position, orientation } of poses) {
    const share = Math.min(1, Math.max(0, dot(subtract(position, start.position), along) / norm(along) ** 2));
    const off = distance(position, addScaled(start.position, along, share));
    assert.ok(off <= 1e-4, `${off} m off the line`);
    if (!goal.orientation || goal.freeAxis) continue;
    const tilt = angleBetween(orientation, slerp(start.orientation, goal.orientation, share));
    assert.ok(tilt <= 1e-3, `${tilt} rad off the line`);
  }
  assert.ok(distance(poses.at(-1).position, goal.position) <= 1e-9);
  const speeds = poses.slice(1).map(({ position }, i) => distance(position, poses[i].position) / dt);
  assert.ok(Math.max(...speeds) <= (options.linearSpeed ?? Infinity));
  return { postures, speeds };
}

/** Three links of 0.4 m in the xy plane, each a bar 2 cm thick. `third` is the last joint's upper limit. */
export function planarArm({ third = 2.5 } = {}) {
  const bar =
    '<collision><origin xyz="0.2 0 0"/><geometry><box size="0.4 0.02 0.02"/></geometry></collision>';
  const links = [3, 2.5, third].map(
    (upper, i) => `<link name="link${i + 1}">${bar}</link>
      <joint name="joint${i + 1}" type="revolute"><parent link="link${i}"/><child link="link${i + 1}"/>
      <origin xyz="${i && 0.4} 0 0"/><axis xyz="0 0 1"/><limit lower="-2.5" upper="${upper}" velocity="3" effort="1"/></joint>`,
  );
  return parseArm(`<robot name="planar"><link name="link0"/>${links.join('')}<link name="tool0"/>
    <joint name="tool" type="fixed"><parent link="link3"/><child link="tool0"/><origin xyz="0.4 0 0"/></joint></robot>`);
}
