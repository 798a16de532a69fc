import assert from 'node:assert/strict';
import { Scene } from '../../src/collision/scene.js';
import { createScene } from '../../src/index.js';
import { compose, invert } from '../../src/math/pose.js';
import { fromRpy } from '../../src/math/quat.js';
import { Random } from '../../src/math/random.js';
import { linkPoses } from '../../src/model/tree.js';
import { concatenate } from '../../src/motion/concatenate.js';
import { planarArm, trajectoryOf } from '../motion/support.js';
import { poseOf } from '../support/generated-arms.js';
import { randomPosture } from '../support/postures.js';
import { refusal } from '../support/robot-text.js';
import { gantry, joint, link, robotOf, randomCell, timesWhere, triple } from './support.js';

const SAMPLES = 500;

/** Moves from free postures of random arms: half from rest, and half curved by a moving start. */
function* randomMoves(seed, arms, clearance) {
  const random = new Random(seed);
  for (let i = 0; i < arms; i++) {
    const { arm, scene } = randomCell(random, clearance);
    for (let move = 0; move < 6; move++) {
      const positions = randomPosture(arm.chain, random);
      const velocities = positions.map(() => (move % 2) * random.between(-1, 1));
      const share = random.next() ** 2;
      const to = randomPosture(arm.chain, random).map(
        (value, k) => positions[k] + share * (value - positions[k]),
      );
      if (!scene.check(positions).free) continue;
      yield { scene, trajectory: trajectoryOf(arm.planMove({ positions, velocities }, to)) };
    }
  }
}

/** The head is a ball of radius 0.1 above a floor at z = 0, so it touches at z = 0.1. */
function overFloor(clearance) {
  const { arm, scene } = gantry({ clearance });
  scene.add({ id: 'floor', type: 'box', size: [9, 9, 1e-3], position: [0, 0, -5e-4] });
  const move = (from, to) => trajectoryOf(arm.planMove(from, to));
  return { scene, move, check: (from, to) => scene.checkTrajectory(move(from, to)) };
}

describe('proving a motion free', () => {
  it('agrees with dense sampling among thin walls and rods, and names the first contact', () => {
    const verdicts = [];
    for (const { scene, trajectory } of randomMoves(1, 80, 0)) {
      const { free, time, a, b } = scene.checkTrajectory(trajectory);
      const touching = timesWhere(trajectory, SAMPLES, (q) => !scene.check(q).free);
      verdicts.push(free);
      assert.equal(scene.prove(trajectory) === undefined, free);
      if (free) {
        assert.deepEqual(touching, []);
        continue;
      }
      const near = scene.nearPairs(trajectory.at(time).positions, 2e-7);
      assert.ok(
        near.some((pair) => pair.a === a && pair.b === b),
        `${a} does not touch ${b} at ${time} s`,
      );
      assert.ok(!(touching[0] < time - 1e-3), `the contact at ${touching[0]} s comes before ${time} s`);
    }
    assert.ok(verdicts.filter((free) => free).length > 80 && verdicts.filter((free) => !free).length > 80);
  });

  it('finds a speck that lies anywhere on the path of another', () => {
    const random = new Random(3);
    const speck = { type: 'sphere', radius: 1e-5 };
    for (let i = 0; i < 100; i++) {
      const { arm } = randomCell(random);
      const { robot, chain } = arm.description;
      const origin = { position: [0, 0, 0].map(() => random.between(-0.3, 0.3)), orientation: [0, 0, 0, 1] };
      const scene = new Scene({ robot, chain, shapes: [{ link: chain.tip, origin, shape: speck }] });
      const [positions, to] = [0, 1].map(() => randomPosture(chain, random));
      const velocities = positions.map(() => (i % 2) * random.between(-1, 1));
      const trajectory = trajectoryOf(arm.planMove({ positions, velocities }, to));
      for (let k = 0; k < 10; k++) {
        const time = random.between(0.1, 0.9) * trajectory.duration;
        const { position } = compose(poseOf(chain, trajectory.at(time).positions), origin);
        scene.add({ id: 'speck', ...speck, position });
        assert.ok(scene.checkTrajectory(trajectory).time <= time + 1e-3, `missed at ${time} s`);
      }
    }
  });

  it('finds two specks that meet across two joints, at any winding and on either branch', () => {
    const random = new Random(4);
    const hinge = (name, parent, child, more = '') =>
      joint(name, 'revolute', parent, child, {
        xyz: triple(random, 0.3).join(' '),
        rpy: triple(random, 3).join(' '),
        range: [-20, 20],
        more,
      });
    const speck = (link, position) => ({
      link,
      origin: { position, orientation: [0, 0, 0, 1] },
      shape: { type: 'sphere', radius: 1e-5 },
    });
    for (let i = 0; i < 150; i++) {
      const arm = robotOf(
        [
          ...['base', 'upper', 'lower', 'side'].map((name) => link(name)),
          hinge('first', 'base', 'upper'),
          hinge('second', 'upper', 'lower'),
          hinge('mimic', 'base', 'side', '<mimic joint="second" multiplier="-1.5" offset="0.3"/>'),
        ],
        { base: 'base', tip: 'lower' },
      );
      const { robot, chain } = arm.description;
      const q = triple(random, 19).slice(1);
      const values = { first: q[0], second: q[1], mimic: 0.3 - 1.5 * q[1] };
      const poses = linkPoses(robot, 'base', (name) => values[name]);
      const [a, b] = i % 2 ? ['base', 'lower'] : ['side', 'upper'];
      const meeting = { position: triple(random, 0.5), orientation: [0, 0, 0, 1] };
      const shapes = [a, b].map((name) => speck(name, compose(invert(poses.get(name)), meeting).position));
      const scene = new Scene({ robot, chain, shapes });
      const way = triple(random, 1);
      const [from, to] = [-0.4, 0.6].map((share) => q.map((value, k) => value + share * way[k]));
      assert.ok(scene.check(from).free && !scene.check(q).free);
      assert.ok(!scene.checkTrajectory(trajectoryOf(arm.planMove(from, to))).free);
    }
  });

  it('keeps the clearance from each obstacle, or what the start or the end has', () => {
    const clearance = 0.03;
    let proved = 0;
    for (const { scene, trajectory } of randomMoves(2, 25, clearance)) {
      if (!scene.checkTrajectory(trajectory).free) continue;
      proved++;
      const within = (q) => scene.nearPairs(q, clearance).filter((pair) => pair.clearance > 0);
      const ends = [0, Infinity].flatMap((time) => within(trajectory.at(time).positions));
      const least = ({ a, b }) =>
        Math.min(clearance, ...ends.filter((end) => end.a === a && end.b === b).map((end) => end.distance));
      assert.deepEqual(
        timesWhere(trajectory, 100, (q) => within(q).some((pair) => pair.distance < least(pair) - 2e-6)),
        [],
      );
    }
    assert.ok(proved > 20);
  });

  it('tells a graze from a miss of a hundredth of a millimetre', () => {
    const { arm, scene } = gantry();
    scene.add({ id: 'wire', type: 'cylinder', radius: 1e-4, length: 1 });
    const passing = (y) => scene.checkTrajectory(trajectoryOf(arm.planMove([-2.9, y, 0], [2, y, 0]))).free;
    assert.deepEqual([passing(0.10011), passing(0.10009)], [true, false]);
  });

  it('lets a motion start or end inside the clearance, but not dip into it', () => {
    const { check } = overFloor(0.01);
    assert.ok(check([0, 0, 0.102], [1, 0, 0.102]).free);
    assert.ok(check([0, 0, 0.5], [1, 0, 0.1001]).free);
    const falling = (height) => ({ positions: [0, 0, height], velocities: [0, 0, -0.1] });
    assert.equal(check(falling(0.112), [0, 0, 0.5]).b, 'floor');
    assert.ok(check(falling(0.125), [0, 0, 0.5]).free);
  });

  it('proves a turn just above the table at once, and still sees a table that is tilted', () => {
    const arm = planarArm();
    const scene = createScene(arm, { clearance: 0.005 });
    const turn = trajectoryOf(arm.planMove([-1, 0, 0], [1, 0, 0]));
    const table = { id: 'table', type: 'box', size: [3, 3, 0.02], position: [0, 0, -0.022] };
    scene.add(table);
    assert.ok(scene.checkTrajectory(turn).free && scene.prover.postures < 50);
    scene.add({ ...table, orientation: fromRpy([0, -1e-3, 0]) });
    assert.equal(scene.checkTrajectory(turn).b, 'table');
  });

  it('takes a rest on the way as an end and a start, unless it touches', () => {
    const { scene, move } = overFloor(0.01);
    const dip = (height) =>
      scene.checkTrajectory(
        concatenate([move([0, 0, 0.5], [0, 0, height]), move([0, 0, height], [1, 0, 0.5])]),
      );
    assert.deepEqual([dip(0.102).free, dip(0.099).free], [true, false]);
  });

  it('lets a motion start in contact only if it gets out, and goes no deeper', () => {
    const { check } = overFloor(0.01);
    assert.ok(check([0, 0, 0.1], [0, 0, 0.3]).free);
    assert.ok(check([0, 0, 0.07], [2, 0, 0.11]).free);
    const stuck = { free: false, time: 0, a: 'head', b: 'floor' };
    assert.deepEqual(check([0, 0, 0.099], [0, 0, 0.099]), stuck);
    assert.deepEqual(check([0, 0, 0.099], [1, 0, 0.099]), stuck);
    assert.deepEqual(check([0, 0, 0.099], [0, 0, -0.5]), stuck);
    assert.deepEqual(check({ positions: [0, 0, 0.099], velocities: [0, 0, -0.3] }, [0, 0, 0.5]), stuck);
  });

  it('follows a hand-made trajectory between its knots, and refuses one that jumps', () => {
    const { scene } = overFloor(0);
    const wave = (depth) => ({
      knots: [0, 2 * Math.PI],
      at: (t) => ({
        positions: [0, 0, 0.5 - depth * Math.sin(t) ** 2],
        velocities: [0, 0, -depth * Math.sin(2 * t)],
        accelerations: [0, 0, -2 * depth * Math.cos(2 * t)],
      }),
    });
    assert.deepEqual(
      [0.399, 0.401].map((depth) => scene.checkTrajectory(wave(depth)).free),
      [true, false],
    );
    const jump = { knots: [0, 1], at: (t) => ({ ...wave(0).at(0), positions: [0, 0, t < 0.4 ? 1 : -1] }) };
    assert.throws(() => scene.checkTrajectory(jump), refusal(/not smooth near 0\.39/));
  });
});
