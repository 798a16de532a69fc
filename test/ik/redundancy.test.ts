import assert from 'node:assert/strict';
import { Solver } from '../../src/ik/solver.js';
import { Random } from '../../src/math/random.js';
import { chainOf, generalRows } from '../support/generated-arms.js';
import { ownArm, sevenJointArm, ur5Arm } from '../support/known-arms.js';
import {
  assertClose,
  assertExact,
  flatPoses,
  goalOf,
  jointDistance,
  postureAtLimits,
  postureGap,
  randomPosture,
} from '../support/postures.js';
import { sweep } from '../support/sweep.js';

describe('spare joints', () => {
  const arm = sevenJointArm();
  const q = [0.4, -0.6, 0.5, -1.6, 0.3, 1.2, 0.2];
  const goal = arm.forward(q);

  it('solves every reachable pose from the default seed', () => {
    assert.equal(arm.method, 'numeric');
    assert.equal(sweep(arm, 500).solved, 500);
  });

  it('ends where no self-motion comes nearer the seed', () => {
    const random = new Random(2);
    let inside = 0;
    for (let i = 0; i < 60; i++) {
      const seed = randomPosture(arm.chain, random);
      const weights = seed.map(() => random.between(0.5, 4));
      const { joints } = arm.solve(arm.forward(randomPosture(arm.chain, random)), { seed, weights });
      if (joints.some((value, k) => value === arm.joints[k].lower || value === arm.joints[k].upper)) continue;
      const [motion] = arm.singularity(joints).nullSpace;
      const slope = motion.reduce((sum, rate, k) => sum + rate * weights[k] * (joints[k] - seed[k]), 0);
      assert.ok(Math.abs(slope) < 1e-4, `slope ${slope}`);
      inside++;
    }
    assert.ok(inside > 20);
  });

  it('finds postures with many joints on their limits', () => {
    const random = new Random(4);
    for (let i = 0; i < 400; i++) {
      const cornered = arm.forward(postureAtLimits(arm.chain, random));
      assertExact(arm.chain, arm.solve(cornered).joints, cornered);
    }
  });

  it('leaves a joint that rests against a limit exactly on it', () => {
    const random = new Random(5);
    // A limit near 0 loses digits if it is wound a turn and back.
    const chain = {
      ...arm.chain,
      joints: arm.joints.map((joint) => ({ ...joint, lower: -0.3, upper: 4.6 })),
    };
    const solver = new Solver(chain);
    let resting = 0;
    for (let i = 0; i < 300; i++) {
      const seed = randomPosture(chain, random);
      const { joints } = solver.solve(goalOf(chain, randomPosture(chain, random)), { seed });
      const rooms = chain.joints.map(({ lower, upper }, k) => Math.min(joints[k] - lower, upper - joints[k]));
      assert.ok(
        rooms.every((room) => room === 0 || room > 1e-7),
        `[${joints}]`,
      );
      if (rooms.includes(0)) resting++;
    }
    assert.ok(resting > 30);
  });

  it('moves a heavy joint less', () => {
    const seed = q.map((value) => value + 0.05);
    const moved = (weights) => Math.abs(arm.solve(goal, { seed, weights }).joints[0] - seed[0]);
    assert.ok(moved([1e4, 1, 1, 1, 1, 1, 1]) < moved(undefined) / 100);
  });

  it('lists every branch with any one joint locked', () => {
    arm.joints.forEach(({ name }, i) => {
      const { solutions, complete } = arm.solveAll(goal, { locked: { [name]: q[i] } });
      assert.ok(complete, name);
      assert.ok(
        solutions.some(({ joints }) => postureGap(arm.chain, joints, q) < 1e-7),
        name,
      );
      assert.ok(solutions.every(({ joints }) => joints[i] === q[i]));
    });
  });

  it('lists distinct postures, nearest first, and does not call them all', () => {
    const { solutions, complete } = arm.solveAll(goal, { seed: q });
    assert.equal(complete, false);
    assert.ok(solutions.length >= 8);
    assertClose(solutions[0].joints, q);
    solutions.forEach(({ joints }, i) => {
      assertExact(arm.chain, joints, goal);
      assert.ok(solutions.slice(0, i).every((other) => postureGap(arm.chain, other.joints, joints) > 0.01));
      assert.ok(i === 0 || jointDistance(joints, q) >= jointDistance(solutions[i - 1].joints, q));
    });
  });

  it('backs away from a limit when asked', () => {
    const cramped = q.with(2, 2.79);
    const options = { seed: cramped };
    assertClose(arm.solve(arm.forward(cramped), options).joints, cramped);
    const { joints } = arm.solve(arm.forward(cramped), { ...options, avoidLimits: true });
    assertExact(arm.chain, joints, arm.forward(cramped));
    assert.ok(joints[2] < 2.5);
  });

  it('solves a chain of a hundred joints', () => {
    const random = new Random(6);
    const chain = chainOf(generalRows(random, 100), random, { limited: true });
    const far = goalOf(chain, randomPosture(chain, random));
    assertExact(chain, new Solver(chain).solve(far).joints, far);
  });

  it('gives the same answer whatever was asked before', () => {
    const first = [arm.solve(goal), arm.solveAll(goal), arm.solve({ position: goal.position })];
    arm.solve({ position: [9, 9, 9] });
    arm.solveAll(arm.forward(q.map((value) => -value)), {
      locked: { j3: -0.5 },
      weights: [1, 2, 3, 4, 5, 6, 7],
    });
    for (const solver of [arm, sevenJointArm()]) {
      assert.deepEqual(
        [solver.solve(goal), solver.solveAll(goal), solver.solve({ position: goal.position })],
        first,
      );
    }
  });
});

describe('seven joints with small offsets, at full stretch', () => {
  const lengths = [0.28, 0.012, 0.42, 0.013, 0.31, 0.0004, 0.17];
  const rows = lengths.map((d) => ({ a: 0, d, alpha: Math.PI / 2, theta: Math.PI }));
  const chain = chainOf(rows, new Random(7));
  const solver = new Solver(chain);
  const straightPosture = (random) => randomPosture(chain, random).fill(0, 2, 5);

  function assertSolved(posture, options?) {
    const goal = goalOf(chain, posture);
    const { ok, joints, message } = solver.solve(goal, options);
    assert.ok(ok, `[${posture}]: ${message}`);
    assertExact(chain, joints, goal);
    return joints;
  }

  it('finds nearly straight postures among the many shallow minima', () => {
    const random = new Random(7);
    for (let i = 0; i < 600; i++) {
      const posture = randomPosture(chain, random);
      posture[2] = (i % 2) * Math.PI + random.between(-0.3, 0.3);
      posture[3] = random.between(-0.01, 0.01);
      assertSolved(posture, { seed: randomPosture(chain, random) });
    }
  });

  it('finds the one posture at the very edge of its reach', () => {
    const random = new Random(8);
    for (let i = 0; i < 200; i++) assertSolved(straightPosture(random));
  });

  it('keeps to the branch of a close seed there', () => {
    const random = new Random(9);
    for (let i = 0; i < 200; i++) {
      const posture = straightPosture(random);
      const seed = posture.map((value) => value + random.between(-0.1, 0.1));
      assert.ok(jointDistance(assertSolved(posture, { seed }), seed) < 1, `[${posture}] from [${seed}]`);
    }
  });

  it('finds it in a batch too', () => {
    const random = new Random(10);
    const goals = Array.from({ length: 100 }, () => goalOf(chain, straightPosture(random)));
    assert.equal(solver.solveBatch(flatPoses(goals), new Float64Array(7 * goals.length)), goals.length);
  });
});

describe('partial goals', () => {
  const arm = ownArm('example_arm.urdf');
  const q = [0.3, 0.2, 0.4, 0.5, 0.9, 0.6];
  const pose = arm.forward(q);

  it('leaves the last roll at the seed when the tool may spin about it', () => {
    const { joints, method } = arm.solve({ ...pose, freeAxis: 'z' }, { seed: [0.2, 0.2, 0.3, 0.4, 0.8, -2] });
    assertClose(joints, q.with(5, -2));
    assert.equal(method, 'analytic');
  });

  it('holds any other free axis, and uses the freedom to stay nearer the seed', () => {
    const seed = q.with(3, 1).with(4, 1.3);
    const { joints } = arm.solve({ ...pose, freeAxis: [2, 0, 0] }, { seed });
    const ahead = ownArm('example_arm.urdf', { tool: { position: [1, 0, 0], orientation: [0, 0, 0, 1] } });
    assertClose(arm.forward(joints).position, pose.position);
    assertClose(ahead.forward(joints).position, ahead.forward(q).position, 1e-8);
    assert.ok(jointDistance(joints, seed) < jointDistance(q, seed) - 0.01);
  });

  it('uses the spin to reach further, where a straight wrist lets the other joints take it up', () => {
    const ur5 = ur5Arm();
    const random = new Random(3);
    for (let i = 0; i < 300; i++) {
      const posture = randomPosture(ur5.chain, random);
      posture.splice(2, 3, random.between(-0.5, 0.5), random.between(-2, -1.2), (i % 2) * Math.PI);
      const { position, orientation } = ur5.forward(posture);
      const { ok, solutions, message } = ur5.solveAll({ position, orientation, freeAxis: 'z' });
      assert.ok(ok, `[${posture}]: ${message}`);
      const sameShoulder = solutions.find(({ joints }) => Math.cos(joints[0] - posture[0]) > 1 - 1e-9);
      assert.ok(sameShoulder, `the branch of [${posture}] is not listed`);
      assertClose(ur5.forward(sameShoulder.joints).position, position);
    }
  });

  it('reaches an orientation alone', () => {
    const goal = { orientation: pose.orientation };
    assertExact(arm.chain, arm.solve(goal).joints, goal);
  });

  it('accepts a typed goal on a short arm as a best fit, and says how far off it is', () => {
    const short = ownArm('arm_4r.yaml');
    const exact = short.forward([0.4, 0.5, 0.6, 0.7]);
    const typed = (values) => values.map((value) => Number(value.toFixed(4)));
    const goal = { position: typed(exact.position), orientation: typed(exact.orientation) };
    const { joints, error } = short.solve(goal, { seed: [0.4, 0.5, 0.6, 0.7] });
    assertClose(joints, [0.4, 0.5, 0.6, 0.7], 1e-3);
    assert.ok(error.position > 1e-9 && error.position < 1e-3 && error.orientation < 1e-3);
    assert.equal(short.solve(exact).error, undefined);
    assert.equal(short.solve(goal, { tolerance: 1e-9 }).reason, 'orientation');
  });
});
