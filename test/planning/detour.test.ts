import assert from 'node:assert/strict';
import * as library from '../../src/index.js';
import { Random } from '../../src/math/random.js';
import { gantry, joint, link, randomCell, robotOf, timesWhere } from '../collision/support.js';
import {
  assertSendable,
  assertWithinLimits,
  endOf,
  largestGap,
  ownArm,
  planarArm,
  sample,
  trajectoryOf,
} from '../motion/support.js';
import { openProblems } from '../support/collision-robots.js';
import { assertExact, randomPosture } from '../support/postures.js';
import { refusal } from '../support/robot-text.js';
import { describeShared } from '../support/shared.js';

const { createScene } = library;
const DT = 0.004;

/** Everything that a move in a scene promises, judged by sampling. */
function assertGood(arm, scene, result, scales = {}) {
  const trajectory = trajectoryOf(result);
  const postures = sample(trajectory, Math.max(DT, trajectory.duration / 500));
  assertWithinLimits(arm.joints, postures, Math.max(DT, trajectory.duration / 500), scales);
  assertSendable(trajectory);
  assert.ok(postures.every((q) => scene.check(q).free));
  assert.ok(scene.checkTrajectory(trajectory).free);
  return trajectory;
}

const stopsOnTheWay = (trajectory) =>
  trajectory.knots.slice(1, -1).some((knot) => trajectory.at(knot).velocities.every((rate) => rate === 0));

/** A ball of radius 0.1 that has to get past a wall. */
function walled(clearance = 0) {
  const cell = gantry({ clearance });
  cell.scene.add({ id: 'wall', type: 'box', size: [0.001, 1, 1] });
  return { ...cell, from: [-1, 0, 0], to: [1, 0, 0] };
}

describe('planMove with a scene', () => {
  it('takes the direct move where that is free', () => {
    const { arm, scene, from } = walled();
    const result = arm.planMove(from, [-0.5, 1, 0], { scene });
    assert.equal(result.detour, undefined);
    assert.deepEqual(
      sample(result.trajectory, 0.1),
      sample(arm.planMove(from, [-0.5, 1, 0]).trajectory, 0.1),
    );
  });

  it('goes round a wall at its clearance, without stopping, and the same way each time', () => {
    const { arm, scene, from, to } = walled(0.05);
    const scales = { velocityScale: 0.5, accelerationScale: 0.3 };
    const result = arm.planMove(from, to, { scene, ...scales });
    const trajectory = assertGood(arm, scene, result, scales);
    assert.deepEqual([result.detour, endOf(trajectory), stopsOnTheWay(trajectory)], [true, to, false]);
    assert.deepEqual(
      timesWhere(trajectory, 500, (q) => scene.distance(q).distance < 0.05),
      [],
    );
    assert.ok(trajectory.duration < 1.35 * arm.planMove(from, to, scales).trajectory.duration);
    arm.planMove(to, from, { scene });
    assert.deepEqual(
      sample(arm.planMove(from, to, { scene, ...scales }).trajectory, 0.1),
      sample(trajectory, 0.1),
    );
  });

  it('takes another branch where the nearest cannot be reached', () => {
    const arm = planarArm();
    const scene = createScene(arm);
    // The first link cannot pass the peg, beyond which the nearest answer lies.
    scene.add({ id: 'peg', type: 'sphere', radius: 0.01, position: [0.2, 0, 0] });
    const [from, nearest] = [
      [0.3, 1.2, -0.6],
      [-0.5, 1.2, -0.6],
    ];
    const goal = arm.forward(nearest);
    const end = endOf(assertGood(arm, scene, arm.planMove(from, goal, { scene })));
    assertExact(arm.chain, end, goal);
    assert.ok(end[0] > 0 && end[1] < 0);
  });

  it('turns the long way round where the short way is blocked', () => {
    const arm = robotOf([
      link('base'),
      link('bar', ['<box size="1 0.02 0.02"/>', '0.5 0 0']),
      joint('j', 'revolute', 'base', 'bar', { range: [-6, 6] }),
    ]);
    const scene = createScene(arm);
    scene.add({ id: 'post', type: 'sphere', radius: 0.05, position: [0.8, 0, 0] });
    const [end] = endOf(assertGood(arm, scene, arm.planMove([0.5], arm.forward([-0.5]), { scene })));
    assert.ok(Math.abs(end - (2 * Math.PI - 0.5)) < 1e-6);
  });

  it('goes further round with a part in hand, and leaves a locked joint alone', () => {
    const { arm, scene, from, to } = walled();
    scene.attach({ id: 'pole', type: 'box', size: [0.02, 1, 0.02] }, 'head');
    const postures = sample(
      assertGood(arm, scene, arm.planMove(from, { position: to }, { scene, locked: { z: 0 } })),
      DT,
    );
    assert.ok(postures.every(([, , z]) => z === 0) && postures.some(([, y]) => Math.abs(y) > 1));
  });

  it('goes on smoothly from a moving start, without stopping first', () => {
    const arm = ownArm('example_arm.urdf');
    const scene = createScene(arm, { clearance: 0.005 });
    scene.add({ id: 'post', type: 'cylinder', radius: 0.04, length: 0.8, position: [0.55, 0, 0.3] });
    const [from, to] = [-1.5, 1.5].map((turn) => [turn, 0.5, 0.4, 0, 0.7, 0]);
    const direct = trajectoryOf(arm.planMove(from, to));
    const { time } = scene.checkTrajectory(direct);
    const stops = [0.1, 0.2, 0.3, 0.4, 0.5].filter((share) => {
      const start = direct.at(share * time);
      const trajectory = assertGood(arm, scene, arm.planMove(start, to, { scene }));
      for (const key in start) assert.ok(largestGap(trajectory.at(0)[key], start[key]) < 1e-9);
      return stopsOnTheWay(trajectory);
    });
    assert.deepEqual(stops, []);
  });

  it('lifts off what it rests on before it goes round', () => {
    const { arm, scene } = walled(0.01);
    scene.add({ id: 'floor', type: 'plane', position: [0, 0, -0.0995] });
    const trajectory = trajectoryOf(arm.planMove([-1, 0, 0], [1, 0, 0.002], { scene }));
    assert.ok(scene.checkTrajectory(trajectory).free);
    assert.deepEqual(
      timesWhere(trajectory, 500, (q) => q[2] < 0 || (q[0] > -0.9 && !scene.check(q).free)),
      [],
    );
  });

  it('leaves a narrow hole along its length, and enters another', () => {
    const { arm, scene } = gantry();
    // Two square holes, 0.4 m deep, each with 1 cm of play round the head.
    for (const x of [-1, 1]) {
      for (const side of [-0.16, 0.16]) {
        scene.add({ id: `x ${x} ${side}`, type: 'box', size: [0.1, 0.42, 0.4], position: [x + side, 0, 0] });
        scene.add({ id: `y ${x} ${side}`, type: 'box', size: [0.42, 0.1, 0.4], position: [x, side, 0] });
      }
    }
    scene.add({ id: 'floor', type: 'plane', position: [0, 0, -0.11] });
    const trajectory = assertGood(arm, scene, arm.planMove([-1, 0, 0], [1, 0, 0], { scene }));
    assert.deepEqual([endOf(trajectory), stopsOnTheWay(trajectory)], [[1, 0, 0], false]);
  });

  it('gives only free moves on generated arms among thin walls and rods', () => {
    const random = new Random(5);
    let detours = 0;
    for (let i = 0; i < 90; i++) {
      const { arm, scene } = randomCell(random, i % 2 ? 0.002 : 0);
      const [from, to] = [0, 1].map(() => randomPosture(arm.chain, random));
      if (!scene.check(from).free || !scene.check(to).free) continue;
      const result = arm.planMove(from, to, { scene, searchSteps: 300 });
      if (result.reason === 'no-path') continue;
      assert.deepEqual(endOf(assertGood(arm, scene, result)), to);
      if (result.detour) detours++;
    }
    assert.ok(detours >= 10, `${detours} detours`);
  });

  it('names the bodies of a start, a goal or a direct move that collides', () => {
    const { arm, scene, from, to } = walled();
    const messageOf = (...call) => {
      const { reason, message } = arm.planMove(...call);
      assert.equal(reason, 'collision');
      return message;
    };
    assert.match(messageOf(from, [0, 0, 0], { scene }), /goal is in collision: head touches wall/);
    assert.match(messageOf(from, { position: [0, 0, 0] }, { scene }), /head touches wall/);
    assert.match(messageOf([-0.05, 0, 0], to, { scene }), /start is in collision: head touches wall/);
    assert.match(
      messageOf(from, to, { scene, detours: false }),
      /head into contact with wall.*detours are off/,
    );
    assert.match(
      messageOf({ positions: [-0.15, 0, 0], velocities: [1, 0, 0] }, to, { scene }),
      /too fast to stop.*wall/,
    );
  });

  it('says what it tried where there is no way, and stops when it is told to', () => {
    const { arm, scene, from, to } = walled();
    scene.add({ id: 'wall', type: 'box', size: [0.001, 9, 9] });
    const spent = arm.planMove(from, to, { scene, searchSteps: 500 });
    assert.equal(spent.reason, 'no-path');
    assert.match(spent.message, /head meets wall.*gave up after 500 steps towards 1 goal posture/);
    let asked = 0;
    assert.match(
      arm.planMove(from, to, { scene, shouldStop: () => ++asked > 7 }).message,
      /stopped after 7 steps/,
    );
  });

  it('refuses bad options', () => {
    const { arm, scene, from, to } = walled();
    for (const bad of [
      { detours: 'no' },
      { searchSteps: 0.5 },
      { shouldStop: true },
      { scene: {} },
      { detour: false },
    ]) {
      assert.throws(
        () => arm.planMove(from, to, { scene, ...bad }),
        refusal(new RegExp(Object.keys(bad)[0])),
      );
    }
  });
});

describe('planStop with a scene', () => {
  it('brakes harder than its scales where it must, and refuses where even that touches', () => {
    const { arm, scene } = walled();
    const stop = (x) =>
      arm.planStop({ positions: [x, 0, 0], velocities: [1, 0, 0] }, { scene, accelerationScale: 0.25 });
    const [gentle, hard] = [-2, -0.5].map((x) => assertGood(arm, scene, stop(x)).duration);
    assert.ok(gentle > 3 * hard);
    assert.match(stop(-0.2).message, /too fast to stop.*head into contact with wall/);
    assert.equal(arm.planStop([-0.1, 0, 0], { scene }).trajectory.duration, 0);
  });
});

describeShared('detours in the scenes of MotionBenchMaker', () => {
  for (const name of ['panda', 'ur5']) {
    it(`solves two problems of each scene for the ${name}, one of them given as a pose`, async () => {
      const { arm, scene, problems, enter } = await openProblems(library, name);
      for (const problem of problems.filter(({ id }) => id <= 2)) {
        enter(problem);
        const pose = arm.forward(problem.goal);
        const result = arm.planMove(problem.start, problem.id === 1 ? problem.goal : pose, { scene });
        const trajectory = assertGood(arm, scene, result);
        assertExact(arm.chain, endOf(trajectory), pose);
        assert.ok(!stopsOnTheWay(trajectory));
      }
    });
  }
});
