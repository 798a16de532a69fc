import assert from 'node:assert/strict';
import { Random } from '../../src/math/random.js';
import { ownArm, sevenJointArm, ur5Arm } from '../support/known-arms.js';
import { assertClose, flatPoses, randomPosture } from '../support/postures.js';

describe('solveBatch', () => {
  it('gives what solve and solveAll give, with NaN for a goal out of reach', () => {
    for (const arm of [ur5Arm(), sevenJointArm()]) {
      const random = new Random(8);
      const poses = Array.from({ length: 12 }, () => arm.forward(randomPosture(arm.chain, random)));
      poses[5].position[0] = 9;
      const joints = new Float64Array(poses.length * arm.joints.length);
      const missing = arm.joints.map(() => NaN);
      assert.equal(arm.solveBatch(flatPoses(poses), joints), poses.length - 1);
      assertEqualRows(
        joints,
        poses.flatMap((pose) => arm.solve(pose).joints ?? missing),
      );

      const branchCounts = new Uint8Array(poses.length);
      arm.solveBatch(flatPoses(poses), joints, { branchCounts });
      assert.deepEqual(
        [...branchCounts],
        poses.map((pose) => arm.solveAll(pose).solutions?.length ?? 0),
      );
    }
  });

  it('follows a path of positions round more than a turn when each seeds the next', () => {
    const arm = ownArm('planar_2r.yaml');
    const path = Array.from({ length: 20 }, (_, i) => [i / 2, 1]);
    const joints = new Float64Array(40);
    const goals = Float64Array.from(path.flatMap((q) => arm.forward(q).position));
    arm.solveBatch(goals, joints, { goalType: 'position', seed: path[0], seedFromPrevious: true });
    assertClose(joints, path.flat());
  });

  it('names a bad row or buffer, and writes nothing', () => {
    const arm = ur5Arm();
    const goals = Float64Array.of(0.4, 0, 0.3, 1, 0, 0, 0, 0.4, 0, 0.3, 0, 0, 0, 0);
    const joints = new Float64Array(12).fill(7);
    assert.throws(() => arm.solveBatch(goals, joints), /goals\[1\]\.orientation .* zero quaternion/);
    assert.throws(
      () => arm.solveBatch(goals.subarray(0, 7), joints),
      /joints must be a Float64Array of length 6/,
    );
    assert.throws(() => arm.solveBatch(goals.subarray(0, 8), joints), /7 numbers for each goal/);
    assert.throws(() => arm.solveBatch(goals.subarray(0, 7), goals.subarray(1, 7)), /share memory/);
    assert.ok(joints.every((value) => value === 7));
  });
});

/** A quaternion is normalised either way, so the two agree to rounding. */
function assertEqualRows(actual, expected) {
  assert.deepEqual([...actual].map(Number.isNaN), expected.map(Number.isNaN));
  assertClose([...actual].filter(Number.isFinite), expected.filter(Number.isFinite));
}
