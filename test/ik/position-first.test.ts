import assert from 'node:assert/strict';
import { Solver } from '../../src/ik/solver.js';
import { compose, poseFromXyzRpy } from '../../src/math/pose.js';
import { angleBetween, fromAxisAngle, fromRpy, rotate } from '../../src/math/quat.js';
import { Random } from '../../src/math/random.js';
import { chainOf, CLOSED_FORMS, generalRows, poseOf } from '../support/generated-arms.js';
import { ownArm, reportedArm, sevenJointArm, ur5Arm } from '../support/known-arms.js';
import { assertClose, assertExact, flatPoses, postureAtLimits, randomPosture } from '../support/postures.js';

const FIRST = { priority: 'position' };
const anyOrientation = (random) => fromRpy([0, 0, 0].map(() => random.between(-3, 3)));
const turnFrom = (chain, joints, goal) => angleBetween(poseOf(chain, joints).orientation, goal.orientation);

describe("priority: 'position'", () => {
  const five = reportedArm('five');
  const sideways = poseFromXyzRpy([0.3, 0.1, 0.1], [0, 0, 0]);

  it('meets the position, and is never turned further from the goal than a seed that has it', () => {
    const random = new Random(1);
    const families = ['articulated 3R', 'SCARA', '4R arm', '5R arm', 'industrial arm'];
    const tables = [...families.map((name) => CLOSED_FORMS[name].rows(random)), generalRows(random, 5)];
    for (const rows of tables) {
      const chain = chainOf(rows, random, { limited: true });
      const solver = new Solver(chain);
      for (let i = 0; i < 30; i++) {
        const seed = (i % 3 ? randomPosture : postureAtLimits)(chain, random);
        const goal = { position: poseOf(chain, seed).position, orientation: anyOrientation(random) };
        const { joints, error } = solver.solve(goal, { ...FIRST, seed });
        assertExact(chain, joints, { position: goal.position });
        const turn = turnFrom(chain, joints, goal);
        assert.ok(turn <= turnFrom(chain, seed, goal) + 1e-12, `from [${seed}]`);
        assertClose([error?.orientation ?? 0], [turn]);
      }
    }
  });

  it('gives up only the yaw that a five-joint arm cannot have, on every branch and in a batch', () => {
    const { solutions } = five.solveAll(sideways, FIRST);
    assert.equal(solutions.length, 2);
    for (const { error } of solutions) assertClose([error.orientation], [Math.atan2(0.1, 0.3)]);
    for (const { joints } of solutions)
      assertClose(
        five.solve(sideways, { ...FIRST, seed: joints.map((value) => value + 0.1) }).joints,
        joints,
        1e-5,
      );
    const joints = new Float64Array(10);
    assert.equal(
      five.solveBatch(flatPoses([{ ...sideways, position: [9, 0, 0] }, sideways]), joints, FIRST),
      1,
    );
    assert.deepEqual([...joints], [...Array(5).fill(NaN), ...solutions[0].joints]);
  });

  it('changes nothing where the whole pose can be met', () => {
    for (const arm of [five, ur5Arm(), sevenJointArm()]) {
      const goal = arm.forward(randomPosture(arm.chain, new Random(2)));
      assert.deepEqual(arm.solve(goal, FIRST), arm.solve(goal));
    }
  });

  it('makes the position exact where a best fit of the pose would be accepted', () => {
    const { position, orientation } = five.forward([0.3, -0.5, 1, -0.5, 0.2]);
    const typed = { position: position.map((value) => Number(value.toFixed(4))), orientation };
    assert.ok(five.solve(typed).error.position > 1e-6);
    assertExact(five.chain, five.solve(typed, FIRST).joints, { position: typed.position });
  });

  it('keeps locked joints, and refuses or approximates a position that is out of reach', () => {
    assert.equal(five.solve(sideways, { ...FIRST, locked: { j5: 0.4 } }).joints[4], 0.4);
    const far = poseFromXyzRpy([1.45, 0, 0.1], [0.7, 0, 0]);
    assert.match(five.solve(far, FIRST).message, /1 m out of the arm's reach/);
    const { error } = five.solve(far, { ...FIRST, approximate: true });
    assertClose([error.position, error.orientation], [1, 0], 1e-4);
  });

  it('is named by the refusal, with the error that it would leave', () => {
    const { reason, message } = five.solve(sideways);
    assert.equal(reason, 'orientation');
    assert.match(message, /within 0\.322 rad .*`priority: 'position'`/);
  });

  it('refuses another word', () =>
    assert.throws(() => five.solve(sideways, { priority: 'place' }), /pose, position/));
});

describe("freeAxisIn: 'base'", () => {
  it("reaches a pose that is turned any way about the base's axis, singly and in a batch", () => {
    const random = new Random(3);
    for (const arm of [reportedArm('five'), ownArm('arm_4r.yaml'), ur5Arm(), sevenJointArm()]) {
      for (const axis of [
        [0, 0, 1],
        [0.6, 0, 0.8],
      ]) {
        const goals = Array.from({ length: 5 }, () => {
          const { position, orientation } = arm.forward(randomPosture(arm.chain, random));
          const spin = { position: [0, 0, 0], orientation: fromAxisAngle(axis, random.between(-3, 3)) };
          return { position, orientation: compose(spin, { position, orientation }).orientation };
        });
        const free = { freeAxis: axis, freeAxisIn: 'base' };
        const rows = new Float64Array(goals.length * arm.joints.length);
        arm.solveBatch(flatPoses(goals), rows, free);
        const answers = goals.map((goal) => arm.solve({ ...goal, ...free }).joints);
        assertClose(rows, answers.flat(), 1e-6);
        goals.forEach(({ position, orientation }, i) => {
          assertExact(arm.chain, answers[i], { position });
          const inTool = ([x, y, z, w]) => rotate([-x, -y, -z, w], axis);
          assertClose(inTool(poseOf(arm.chain, answers[i]).orientation), inTool(orientation));
        });
      }
    }
  });

  it('needs a free axis, and a frame that it knows', () => {
    const goal = { orientation: [0, 0, 0, 1] };
    assert.throws(() => ur5Arm().solve({ ...goal, freeAxisIn: 'base' }), /needs a freeAxis/);
    assert.throws(() => ur5Arm().solve({ ...goal, freeAxis: 'z', freeAxisIn: 'world' }), /tool, base/);
  });
});
