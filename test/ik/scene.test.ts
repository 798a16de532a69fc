import assert from 'node:assert/strict';
import { createScene, loadArm, loadScene } from '../../src/index.js';
import { Solver } from '../../src/ik/solver.js';
import { Random } from '../../src/math/random.js';
import { ownArm, reportedArm, sevenJointArm, ur5Arm } from '../support/known-arms.js';
import { assertClose, assertExact, flatPoses, jointDistance, randomPosture } from '../support/postures.js';
import { describeShared, readShared, sharedPath } from '../support/shared.js';

/** A scene in which the postures that `collides` picks are in collision. */
const sceneWhere = ({ chain }, collides) => ({
  chain,
  contactAt: (q) => (collides(q) ? { a: 'hand', b: 'wall' } : undefined),
});

describe('solving with a scene', () => {
  const q = [0.3, -1.2, 1.4, -1, 1.1, 0.5];

  it('gives exactly the free branches, singly and in a batch', () => {
    const arm = ownArm('example_arm.urdf');
    const scene = createScene(arm);
    scene.add({ id: 'table', type: 'box', size: [2, 2, 0.04], position: [0, 0, -0.02] });
    scene.add({ id: 'post', type: 'cylinder', radius: 0.05, length: 1, position: [0.3, 0.1, 0.5] });
    const random = new Random(1);
    const seen = new Set();
    for (let i = 0; i < 150; i++) {
      const goal = arm.forward(randomPosture(arm.chain, random));
      const { solutions } = arm.solveAll(goal);
      const free = solutions.filter(({ joints }) => scene.check(joints).free);
      const [all, one] = [arm.solveAll(goal, { scene }), arm.solve(goal, { scene })];
      const [row, branchCounts] = [new Float64Array(6), new Uint8Array(1)];
      arm.solveBatch(flatPoses([goal]), row, { scene, branchCounts });
      assert.deepEqual(all.solutions ?? [], free);
      assert.deepEqual(one.joints, free[0]?.joints);
      assert.deepEqual([[...row], branchCounts[0]], [one.joints ?? Array(6).fill(NaN), free.length]);
      seen.add(free.length === 0 ? 'none' : free[0] === solutions[0] ? 'nearest' : 'another');
      if (one.ok) continue;
      assert.equal(one.reason, 'collision');
      const { contacts } = scene.check(solutions[0].joints);
      assert.ok(
        contacts.some(({ a, b }) => one.message.includes(`${a} touches ${b}`)),
        one.message,
      );
    }
    assert.equal(seen.size, 3);
  });

  it('moves a spare joint out of a collision, and not much further', () => {
    const arm = sevenJointArm();
    const seed = [0.2, 0.6, 0.1, 1.3, 0.2, 0.9, 0.1];
    const goal = arm.forward(seed);
    const { joints } = arm.solve(goal, {
      seed,
      scene: sceneWhere(arm, (at) => Math.abs(at[2] - 0.1) < 0.15),
    });
    assertExact(arm.chain, joints, goal);
    const edges = [-0.05, 0.25].map((j3) => arm.solve(goal, { seed, locked: { j3 } }).joints);
    const least = Math.min(...edges.map((edge) => jointDistance(edge, seed)));
    assert.ok(Math.abs(joints[2] - 0.1) >= 0.15 && jointDistance(joints, seed) < least + 0.25, `${joints}`);
  });

  it('turns a joint that the goal leaves free', () => {
    const arm = ur5Arm();
    const scene = sceneWhere(arm, (at) => Math.cos(at[5] - 0.5) > 0.5);
    const { joints } = arm.solve({ ...arm.forward(q), freeAxis: 'z' }, { seed: q, scene });
    assertClose(joints.slice(0, 5), q.slice(0, 5));
    assert.equal(scene.contactAt(joints), undefined);
  });

  it('finds the free part of a straight wrist', () => {
    const arm = reportedArm('six');
    const seed = [0.3, 0.2, 0.1, 0, 0, 0];
    const scene = sceneWhere(arm, (at) => Math.abs(at[3]) < 0.5 || Math.abs(at[4]) > 0.01);
    const { joints } = arm.solve(arm.forward(seed), { seed, scene });
    assertExact(arm.chain, joints, arm.forward(seed));
    assert.equal(scene.contactAt(joints), undefined);
  });

  it('holds every other way to an answer to it too', () => {
    const arm = ur5Arm();
    const scene = sceneWhere(arm, (at) => at[2] > 0);
    const [near, far] = [
      arm.forward(q),
      { position: [-0.8, -0.3, 0.3], orientation: [0, Math.SQRT1_2, 0, Math.SQRT1_2] },
    ];
    const asks = [
      [near, { method: 'numeric' }],
      [{ position: near.position }, {}],
      [{ orientation: near.orientation }, {}],
    ];
    for (const [goal, options] of asks) {
      assert.ok(arm.solve(goal, { seed: q, ...options }).joints[2] > 0);
      for (const { joints } of arm.solveAll(goal, { seed: q, scene, ...options }).solutions)
        assert.ok(joints[2] <= 0);
    }
    const everywhere = sceneWhere(arm, () => true);
    for (const [goal, options] of [...asks, [far, { approximate: true }], [far, { priority: 'position' }]])
      assert.match(arm.solve(goal, { scene: everywhere, ...options }).message, /hand touches wall/);
  });

  it('gives up more of the orientation where the position comes first and the best postures collide', () => {
    const arm = reportedArm('five');
    const goal = { position: [0.3, 0.1, 0.1], orientation: [0, 0, 0, 1] };
    const solve = (collides) => arm.solve(goal, { priority: 'position', scene: sceneWhere(arm, collides) });
    const best = solve(() => false);
    const otherElbow = solve((at) => at[2] * best.joints[2] > 0);
    assert.ok(otherElbow.joints[2] * best.joints[2] < 0);
    assertClose([otherElbow.error.orientation], [best.error.orientation]);
    const isLevel = (at) => Math.abs(at[1] + at[2] + at[3]) < 0.3;
    const tilted = solve(isLevel);
    assertExact(arm.chain, tilted.joints, { position: goal.position });
    assert.ok(!isLevel(tilted.joints) && tilted.error.orientation < 0.8);
  });

  it("refuses what is not a scene, and another arm's", () => {
    const solve = (scene) => () => ur5Arm().solve({ position: [0.4, 0, 0.3] }, { scene });
    for (const scene of [null, true, {}]) assert.throws(solve(scene), /must come from loadScene/);
    assert.throws(solve(Promise.resolve()), /await it/);
    for (const other of [sevenJointArm(), ur5Arm(1.57)])
      assert.throws(solve(sceneWhere(other, () => false)), /another arm/);
    assert.ok(solve(sceneWhere(ur5Arm(), () => false))().ok);
  });

  it('lists each branch in every winding, nearest the seed first', () => {
    const arm = ur5Arm();
    const { solutions } = new Solver(arm.chain).solveWindings(arm.forward(q), { seed: q }, 1000);
    assert.equal(new Set(solutions.map(({ joints }) => joints.join())).size, 8 * 2 ** 6);
    solutions.forEach(({ joints }, i) => {
      assertExact(arm.chain, joints, arm.forward(q));
      assert.ok(jointDistance(joints, q) >= jointDistance(solutions[Math.max(0, i - 1)].joints, q) - 1e-12);
    });
    const few = new Solver(arm.chain).solveWindings(arm.forward(q), { seed: q }, 20).solutions;
    assert.deepEqual(few, solutions.slice(0, 20));
  });
});

describeShared('solving among the obstacles of MotionBenchMaker', () => {
  for (const name of ['panda', 'ur5']) {
    it(`gives the ${name} a free answer for goals made from free postures`, async () => {
      const packages = sharedPath('collision/robots');
      const { urdf, srdf, base, tip, expected } = JSON.parse(readShared('collision/robots/index.json')).find(
        (robot) => robot.name === name,
      );
      const { root } = JSON.parse(readShared('collision/expected', expected));
      const arm = await loadArm(`${packages}/${urdf}`, { base, tip });
      const scene = await loadScene(arm, { packages, srdf: `${packages}/${srdf}` });
      const { problems } = JSON.parse(readShared('collision/problems', `${name}.json`));
      for (const { start, goal, obstacles } of problems.filter((_, i) => i % 5 === 0)) {
        for (const { id } of scene.obstacles) scene.remove(id);
        obstacles.forEach((obstacle, i) => scene.add({ ...obstacle, id: `obstacle ${i}`, frame: root }));
        const pose = arm.forward(goal);
        for (const asked of [pose, { position: pose.position }]) {
          const { joints } = arm.solve(asked, { seed: start, scene });
          assertExact(arm.chain, joints, asked);
          assert.ok(scene.check(joints).free);
        }
      }
    });
  }
});
