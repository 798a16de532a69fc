// Postures that are hard to solve back, and the checks that every answer must pass.
import assert from 'node:assert/strict';
import { determinant, Matrix } from 'ml-matrix';
import { wrapAngle } from '../../src/math/angle.js';
import { angleBetween } from '../../src/math/quat.js';
import { distance } from '../../src/math/vec3.js';
import { Kinematics } from '../../src/model/kinematics.js';
import { pick, poseOf } from './generated-arms.js';

const rangeOf = (joint) => (joint.type === 'continuous' ? [-Math.PI, Math.PI] : [joint.lower, joint.upper]);

export const randomPosture = (chain, random) =>
  chain.joints.map((joint) => random.between(...rangeOf(joint)));

/** Most joints at a multiple of π/2 (a slider, at 0), each `off` away from it. */
export function squarePosture(chain, random, off = 0) {
  return chain.joints.map((joint) => {
    const [lower, upper] = rangeOf(joint);
    const value = random.between(lower, upper);
    const square = Math.round(value / (Math.PI / 2)) * (Math.PI / 2) + pick(random, [-off, off]);
    return random.next() < 0.8 && square >= lower && square <= upper ? square : value;
  });
}

/** About half the joints exactly on a limit. */
export function postureAtLimits(chain, random) {
  return randomPosture(chain, random).map((value, i) =>
    pick(random, [value, value, ...rangeOf(chain.joints[i])]),
  );
}

/** For six joints: one joint `off` away from where the Jacobian's determinant changes sign. */
export function singularPosture(chain, random, off) {
  const kinematics = new Kinematics(chain);
  const signAt = (q) => {
    kinematics.update(Float64Array.from(q));
    return Math.sign(determinant(Matrix.from1DArray(6, 6, kinematics.jacobian(new Float64Array(36)))));
  };
  for (let tries = 0; tries < 100; tries++) {
    const q = randomPosture(chain, random);
    const joint = pick(random, [1, 2, 3, 4]);
    const [lower, upper] = rangeOf(chain.joints[joint]);
    let [a, b] = [q[joint], random.between(lower + off, upper - off)];
    const first = signAt(q);
    if (first === signAt(q.with(joint, b))) continue;
    for (let halvings = 0; halvings < 56; halvings++) {
      if (signAt(q.with(joint, (a + b) / 2)) === first) a = (a + b) / 2;
      else b = (a + b) / 2;
    }
    return q.with(joint, Math.min(upper, Math.max(lower, a + pick(random, [-off, off]))));
  }
  return randomPosture(chain, random);
}

/** The goal that `q` meets: a whole pose, or the named part of it. */
export function goalOf(chain, q, part = 'pose') {
  const pose = poseOf(chain, q);
  return part === 'pose' ? pose : { [part]: pose[part] };
}

/** The poses of `count` random postures. */
export const reachablePoses = (chain, count, random) =>
  Array.from({ length: count }, () => goalOf(chain, randomPosture(chain, random)));

/** Poses as `solveBatch` takes them. */
export const flatPoses = (poses) =>
  Float64Array.from(poses.flatMap(({ position, orientation }) => [...position, ...orientation]));

/** The largest difference in any joint, whole turns aside. */
export function postureGap(chain, a, b) {
  return Math.max(
    ...chain.joints.map((joint, i) =>
      Math.abs(joint.type === 'prismatic' ? a[i] - b[i] : wrapAngle(a[i] - b[i])),
    ),
  );
}

export const jointDistance = (a, b) => Math.hypot(...a.map((value, i) => value - b[i]));

/** The larger of the errors in m and in rad, by the tests' own forward kinematics. */
export function missOf(chain, joints, goal) {
  const pose = poseOf(chain, joints);
  return Math.max(
    goal.position ? distance(pose.position, goal.position) : 0,
    goal.orientation ? angleBetween(pose.orientation, goal.orientation) : 0,
  );
}

export const isWithinLimits = (chain, joints) =>
  chain.joints.every(({ lower, upper }, i) => joints[i] >= lower && joints[i] <= upper);

export function assertExact(chain, joints, goal) {
  const miss = missOf(chain, joints, goal);
  assert.ok(miss <= 1e-9, `[${joints}] misses by ${miss}`);
  assert.ok(isWithinLimits(chain, joints), `[${joints}] is outside the limits`);
}

export function assertClose(actual, expected, margin = 1e-9) {
  assert.equal(actual.length, expected.length);
  assert.ok(
    expected.every((value, i) => Math.abs(actual[i] - value) <= margin),
    `[${actual}] is not within ${margin} of [${expected}]`,
  );
}
