import assert from 'node:assert/strict';
import { Scene } from '../../src/collision/scene.js';
import { createScene } from '../../src/index.js';
import { fromRpy } from '../../src/math/quat.js';
import { Random } from '../../src/math/random.js';
import { linkPoses, postureValues } from '../../src/model/tree.js';
import { randomPosture } from '../support/postures.js';
import { refusal } from '../support/robot-text.js';
import {
  boxMesh,
  gantry,
  joinMeshes,
  joint,
  link,
  objOf,
  randomCell,
  robotOf,
  torusMesh,
} from './support.js';

const near = (actual, expected, within = 1e-8) =>
  assert.ok(Math.abs(actual - expected) <= within, `${actual} is not ${expected}`);
const BALL = '<sphere radius="0.05"/>';

/** A turning column with a hand 0.5 m out, whose two fingers meet at 0. It stands 1 m above `world`, on a lift. */
function gripperArm() {
  const finger = '<box size="0.1 0.02 0.02"/>';
  const arm = robotOf(
    [
      ...['world', 'column'].map((name) => link(name)),
      link('base', [BALL]),
      link('hand', [BALL]),
      link('left', [finger, '0.1 0.01 0']),
      link('right', [finger, '0.1 -0.01 0']),
      joint('lift', 'prismatic', 'world', 'base', { xyz: '0 0 1', range: [0, 1] }),
      joint('turn', 'revolute', 'base', 'column'),
      joint('wrist', 'revolute', 'column', 'hand', { xyz: '0.5 0 0' }),
      joint('grip', 'prismatic', 'hand', 'left', { axis: '0 1 0', range: [0, 0.1] }),
      joint('follower', 'prismatic', 'hand', 'right', {
        axis: '0 -1 0',
        range: [0, 0.1],
        more: '<mimic joint="grip"/>',
      }),
    ],
    { base: 'base', tip: 'hand' },
  );
  return { arm, scene: createScene(arm) };
}

describe('the shapes of a scene', () => {
  const turned = fromRpy([0, Math.PI / 2, 0]);
  const cases = [
    ["a box's corner", { type: 'box', size: [2, 2, 2] }, [1.1, 1.2, 1.2], 0.3],
    ['a sphere', { type: 'sphere', radius: 0.5 }, [0.6, 0.8, 0], 0.5],
    [
      "a cylinder's rim",
      { type: 'cylinder', radius: 0.5, length: 2, orientation: turned },
      [1.3, 0.54, 0.72],
      0.5,
    ],
    ['a plane', { type: 'plane', position: [1, 0, 0], orientation: turned }, [1.25, 2, -2], 0.25],
    ["a mesh's edge", { type: 'mesh', ...boxMesh([2, 2, 2]) }, [1.3, 1.4, 0.2], 0.5],
    ['the hole in a ring', { type: 'mesh', ...torusMesh(1, 0.5, 4) }, [0, 0, 0], 0.5 * Math.SQRT1_2],
  ];
  for (const [name, shape, at, fromCentre] of cases) {
    it(`gives the exact distance to ${name}`, () => {
      const { scene } = gantry();
      scene.add({ id: 'thing', ...shape });
      const { distance, a, b } = scene.distance(at);
      near(distance, fromCentre - 0.1);
      assert.deepEqual([a, b], ['head', 'thing']);
    });
  }

  it('measures a box as its own triangles, at any pose, and tells a micrometre of gap from a contact', () => {
    const random = new Random(1);
    const [size, own] = [
      [0.5, 0.001, 0.3],
      [0.1, 0.2, 0.3],
    ];
    const solid = gantry({}, `<box size="${own.join(' ')}"/>`).scene;
    const meshed = gantry({ meshes: { 'box.obj': objOf(boxMesh(own)) } }, '<mesh filename="box.obj"/>').scene;
    for (let i = 0; i < 300; i++) {
      const orientation = fromRpy([0, 0, 0].map(() => (i % 3 ? random.between(-3, 3) : 0)));
      solid.add({ id: 'wall', type: 'box', size, orientation });
      meshed.add({ id: 'wall', type: 'mesh', ...boxMesh(size), orientation });
      const at = [0, 0, 0].map(() => random.between(-0.4, 0.4));
      near(meshed.distance(at).distance, solid.distance(at).distance);
      const [pair] = solid.nearPairs(at, 1);
      if (pair.distance <= 0) continue;
      const approach = (gap) => at.map((value, k) => value - (pair.distance - gap) * pair.gradient[k]);
      assert.ok(meshed.check(approach(1e-6)).free && !meshed.check(approach(-1e-6)).free);
    }
  });

  it('takes a closed mesh as a solid, but not its hollow, nor an open bin', () => {
    const { scene } = gantry();
    const block = boxMesh([2, 2, 2]);
    const isFreeIn = (mesh) => {
      scene.add({ id: 'thing', type: 'mesh', ...mesh });
      return scene.check([0.1, 0, 0]).free;
    };
    const insideOut = ({ vertices, triangles }) => ({
      vertices,
      triangles: triangles.map((row) => row.toReversed()),
    });
    assert.equal(isFreeIn(block), false);
    assert.equal(isFreeIn(insideOut(block)), false);
    assert.equal(isFreeIn(joinMeshes(block, boxMesh([1, 1, 3]))), false);
    assert.equal(isFreeIn(joinMeshes(block, insideOut(boxMesh([1, 1, 1])))), true);
    assert.equal(isFreeIn({ ...block, triangles: block.triangles.slice(0, 10) }), true);
  });

  it("finds any one piece of an obstacle inside a link's mesh", () => {
    const { scene } = gantry(
      { meshes: { 'ring.obj': objOf(torusMesh(1, 0.3)) } },
      '<mesh filename="ring.obj"/>',
    );
    const crumb = [0.01, 0.01, 0.01];
    scene.add({ id: 'crumbs', type: 'mesh', ...joinMeshes(boxMesh(crumb), boxMesh(crumb, [1, 0, 0])) });
    assert.deepEqual(scene.distance([0, 0, 0]), { distance: 0, a: 'head', b: 'crumbs' });
    assert.ok(scene.check([0.5, 0, 0]).free);
  });

  it('places every link, mimics and side branches too, where the tree has it', () => {
    const random = new Random(2);
    for (let i = 0; i < 20; i++) {
      const { arm } = randomCell(random);
      const { robot, chain } = arm.description;
      const q = randomPosture(chain, random);
      const origin = { position: [0, 0, 0], orientation: [0, 0, 0, 1] };
      for (const name of ['link_side', chain.tip]) {
        const scene = new Scene({
          robot,
          chain,
          shapes: [{ link: name, origin, shape: { type: 'sphere', radius: 0.1 } }],
        });
        scene.add({ id: 'far', type: 'sphere', radius: 1, position: [3, 4, 5] });
        const [x, y, z] = linkPoses(robot, chain.base, postureValues(arm.description, q)).get(name).position;
        near(scene.distance(q).distance, Math.hypot(x - 3, y - 4, z - 5) - 1.1);
      }
    }
  });

  it('gives the rate at which each joint parts the nearest pair', () => {
    const random = new Random(3);
    for (let i = 0; i < 30; i++) {
      const { arm, scene } = randomCell(random);
      const q = randomPosture(arm.chain, random);
      if (!scene.check(q).free) continue;
      scene.nearPairs(q, 1)[0].gradient.forEach((rate, k) => {
        const at = (change) => scene.distance(q.with(k, q[k] + change)).distance;
        near(rate, (at(1e-5) - at(-1e-5)) / 2e-5, 2e-3);
      });
    }
  });
});

describe('what a scene checks', () => {
  it('leaves out a link that cannot move against obstacles, and what is allowed until it is removed', () => {
    const { scene } = gripperArm();
    const bar = { id: 'bar', type: 'box', size: [0.92, 0.01, 0.01] };
    scene.add(bar);
    assert.deepEqual(scene.check([0, 0]), { free: false, contacts: [{ a: 'hand', b: 'bar' }] });
    scene.allow('bar', 'hand');
    assert.ok(scene.check([0, 0]).free);
    scene.remove('bar');
    scene.add(bar);
    assert.ok(!scene.check([0, 0]).free);
  });

  it('lists links that touch in nearly every posture, and checks those that touch in some', () => {
    const armWith = (offset) =>
      robotOf([
        link('base', [BALL, `${offset} 0 0`]),
        link('between'),
        link('wrist', [BALL, `${offset} 0 0`]),
        joint('j1', 'revolute', 'base', 'between'),
        joint('j2', 'revolute', 'between', 'wrist', { axis: '0 1 0' }),
      ]);
    const always = createScene(armWith(0));
    assert.deepEqual([always.alwaysTouching, always.check([0, 0]).free], [[['base', 'wrist']], true]);
    const sometimes = createScene(armWith(0.07));
    assert.deepEqual([sometimes.alwaysTouching, sometimes.check([0, 0]).free], [[], false]);
  });

  it('lets fingers rest on each other, and moves them and their mimics by setJoints', () => {
    const { scene } = gripperArm();
    assert.ok(scene.check([0, 0]).free);
    scene.add({ id: 'peg', type: 'sphere', radius: 0.01, position: [0.6, -0.07, 0] });
    near(scene.distance([0, 0]).distance, 0.04);
    scene.setJoints({ grip: 0.03 });
    near(scene.distance([0, 0]).distance, 0.01);
  });

  it('keeps an obstacle in the frame that it was given in, when a held joint moves the base', () => {
    const { scene } = gripperArm();
    scene.add({ id: 'floor', type: 'plane', frame: 'world', position: [0, 0, 0.9] });
    scene.setJoints({ grip: 0.1 });
    near(scene.distance([0, 0]).distance, 0.05);
    scene.setJoints({ lift: 0.02 });
    near(scene.distance([0, 0]).distance, 0.07);
  });

  it('carries an attached obstacle, which may touch only the links named, and leaves it where it is detached', () => {
    const { scene } = gripperArm();
    scene.setJoints({ grip: 0.02 });
    scene.add({ id: 'part', type: 'sphere', radius: 0.025, position: [0, 0.62, 0] });
    scene.attach('part', 'hand', { at: [Math.PI / 2, 0], touch: ['left'] });
    assert.deepEqual(scene.check([0, 0]).contacts, [{ a: 'part', b: 'right' }]);
    scene.attach('part', 'hand', { touch: ['left', 'right'] });
    scene.add({ id: 'ceiling', type: 'box', size: [0.01, 0.01, 0.01], position: [0.62, 0, 0.029] });
    assert.deepEqual(scene.check([0, 0]).contacts, [{ a: 'part', b: 'ceiling' }]);
    scene.detach('part', { at: [Math.PI, 0] });
    scene.obstacles[0].pose.position.forEach((value, i) => near(value, [-0.62, 0, 0][i]));
    assert.ok(scene.check([0, 0]).free);
  });

  it('is rebuilt whole from a snapshot that has crossed to another thread', () => {
    const { scene } = gripperArm();
    scene.setJoints({ grip: 0.05 });
    scene.add({ id: 'ring', type: 'mesh', ...torusMesh(0.7, 0.02) });
    scene.attach({ id: 'part', type: 'sphere', radius: 0.01, position: [0.16, 0, 0] }, 'hand');
    const copy = new Scene(structuredClone(scene.snapshot()));
    for (const q of [
      [0, 0],
      [1, 0.5],
      [2, 3],
    ])
      assert.deepEqual(copy.distance(q), scene.distance(q));
  });
});

describe('bad input to a scene', () => {
  const box = { id: 'box', type: 'box', size: [1, 1, 1] };
  const mesh = { id: 'mesh', type: 'mesh', vertices: [0, 0, 0, 1, 0, 0, 0, 1, 0], triangles: [0, 1, 2] };
  const cases = [
    [(scene) => scene.add({ ...box, type: 'bx' }), /Obstacle "box": type is "bx". Did you mean "box"/],
    [(scene) => scene.add({ ...box, size: [1, -1, 1] }), /size must be a number above 0/],
    [(scene) => scene.add({ ...box, position: [0, NaN, 0] }), /position must be 3 finite numbers/],
    [(scene) => scene.add({ ...box, orientation: [0, 0, 0, 0] }), /zero quaternion/],
    [(scene) => scene.add({ ...box, radius: 1 }), /box has no "radius"/],
    [(scene) => scene.add({ ...box, id: 'hand' }), /name of a link/],
    [(scene) => scene.add({ ...box, frame: 'wrld' }), /Did you mean "world"/],
    [(scene) => scene.add({ ...box, frame: 'hand' }), /"hand" moves with the arm/],
    [(scene) => scene.add({ ...mesh, triangles: [0, 1, 3] }), /has 3, which is not the index of a vertex/],
    [(scene) => scene.add({ ...mesh, vertices: [] }), /vertices must have three numbers/],
    [(scene) => scene.add({ ...mesh, triangles: new Uint8Array(6_000_003) }), /the most is 2000000/],
    [(scene) => scene.remove('flor'), /Did you mean "floor"/],
    [(scene) => scene.attach('floor', 'hand', { at: [0, 0] }), /is a plane/],
    [(scene) => scene.attach('box', 'hand'), /the option at must give/],
    [(scene) => scene.attach('box', 'hand', { at: [0, 0], touch: ['thumb'] }), /touch names no link/],
    [(scene) => scene.detach('box', { at: [0, 0] }), /not attached/],
    [(scene) => scene.allow('hand', 'bax'), /no link or obstacle "bax"/],
    [(scene) => scene.setJoints({ grip: 0.1, turn: 1 }), /"turn" is on the chain/],
    [(scene) => scene.setJoints({ follower: 0.1 }), /mimics "grip"/],
    [(scene) => scene.setJoints({ grip: NaN }), /grip must be a number/],
    [(scene) => scene.check([0]), /must be 2 finite numbers/],
    [(scene) => scene.checkTrajectory({ ok: true }), /must be a trajectory/],
    [
      (scene) =>
        scene.update(() => [scene.remove('box'), scene.setJoints({ grip: 0.1 }), scene.remove('box')]),
      /no obstacle "box"/,
    ],
  ];
  for (const [call, pattern] of cases) {
    it(`is refused, and changes nothing: ${pattern.source}`, () => {
      const { scene } = gripperArm();
      scene.add({ ...box, position: [2, 0, 0] });
      scene.add({ id: 'floor', type: 'plane', position: [0, 0, -1] });
      const state = () => [scene.contents, scene.revision, scene.distance([0, 0])];
      const before = state();
      assert.throws(() => call(scene), refusal(pattern));
      assert.deepEqual(state(), before);
    });
  }

  it('refuses one obstacle too many, but still replaces one', () => {
    const { scene } = gantry();
    for (let i = 0; i < 10_000; i++) scene.add({ ...box, id: `box ${i}` });
    assert.throws(() => scene.add(box), refusal(/at most 10000/));
    scene.add({ ...box, id: 'box 0' });
    assert.equal(scene.obstacles.length, 10_000);
  });
});
