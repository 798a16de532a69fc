import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createScene, FileError, InputError, loadArm, loadScene, parseArm } from '../../src/index.js';
import { binaryStl, obj, prism } from '../support/mesh-files.js';
import { mutationsOf } from '../support/mutations.js';

// prettier-ignore
const cube = (side) => prism([[0, 0], [side, 0], [side, side], [0, side]], side);
const mesh = (filename, scale = '1') => `<mesh filename="${filename}" scale="${scale}"/>`;

/** A carriage that slides along x with `geometry` on it, a ram that lifts from it, and a pad on the ram. */
const slider = (geometry, base = '') => `<robot name="slider">
  <link name="base">${base}</link>
  <link name="carriage"><collision><geometry>${geometry}</geometry></collision></link>
  <link name="ram"/><link name="pad"/>
  <joint name="x" type="prismatic"><parent link="base"/><child link="carriage"/><axis xyz="1 0 0"/>
    <limit lower="-1" upper="1" velocity="1"/></joint>
  <joint name="z" type="prismatic"><parent link="carriage"/><child link="ram"/><axis xyz="0 0 1"/>
    <limit lower="0" upper="1" velocity="1"/></joint>
  <joint name="mount" type="fixed"><parent link="ram"/><child link="pad"/><origin xyz="0 0 0.5"/></joint>
</robot>`;
const BALL = '<sphere radius="0.1"/>';
/** Its face is at x = 1. */
const WALL = { id: 'wall', type: 'box', size: [1, 4, 4], position: [1.5, 0, 0] };

function assertGap(scene, expected, q = [0, 0]) {
  const { distance } = scene.distance(q);
  assert.ok(Math.abs(distance - expected) < 1e-6, `${distance} for ${expected}`);
}

describe('loadScene', () => {
  let folder;
  beforeEach(() => (folder = mkdtempSync(join(tmpdir(), 'arm-ik-scene-'))));
  afterEach(() => rmSync(folder, { recursive: true }));

  function put(name, content) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    return path;
  }
  const robotWith = (geometry, base?) =>
    loadArm(put('ws/src/robot/urdf/robot.urdf', slider(geometry, base)), { tip: 'pad' });
  async function sceneWith(geometry, options?) {
    const scene = await loadScene(await robotWith(geometry), options);
    scene.add(WALL);
    return scene;
  }

  it('finds a mesh by a relative path, a file URL, a package nearby and a given folder of packages', async () => {
    const beside = put('ws/src/robot/meshes/a part.stl', binaryStl(cube(0.25)));
    put('ws/src/other/package.xml', '<package><name>parts</name></package>');
    put('ws/src/other/b.obj', obj(cube(250)));
    put('elsewhere/group/far/package.xml', '<package><name>far</name></package>');
    put('elsewhere/group/far/c.stl', binaryStl(cube(0.25)));
    for (const geometry of [
      mesh('../meshes/a part.stl'),
      mesh(pathToFileURL(beside).href),
      mesh('package://parts/b.obj', '0.001 0.001 0.001'),
      mesh('package://far/c.stl'),
    ]) {
      assertGap(await sceneWith(geometry, { packages: [join(folder, 'elsewhere')] }), 0.75);
    }
  });

  it("does not take the arm's mesh for a missing package's of the same name", async () => {
    put('ws/src/robot/meshes/base.stl', binaryStl(cube(0.25)));
    const base = `<collision><geometry>${mesh('package://arm_description/meshes/base.stl')}</geometry></collision>`;
    const arm = await robotWith(mesh('package://gripper_description/meshes/base.stl'), base);
    await assert.rejects(loadScene(arm), /gripper_description.*"carriage".*no such file/);
  });

  it('gives a capsule its round ends', async () => {
    const scene = await loadScene(await robotWith('<capsule radius="0.1" length="0.4"/>'));
    scene.add({ id: 'floor', type: 'plane', position: [0, 0, -1] });
    assertGap(scene, 0.7);
  });

  const badMeshes = {
    missing: [() => {}, /no such file/],
    empty: [(path) => put(path, ''), /is empty/],
    truncated: [(path) => put(path, binaryStl(cube(0.1)).subarray(0, 300)), /cut short/],
    'in millimetres': [(path) => put(path, binaryStl(cube(100))), /100 m long.*scale="0.001/],
    'too large to read': [(path) => truncateSync(put(path, ''), 2 ** 30), /larger than 128 MiB/],
    'a pipe': [(path) => execFileSync('mkfifo', [join(folder, path)]), /not a mesh/],
    'a link to another kind of file': [
      (path) => symlinkSync(put('notes.txt', binaryStl(cube(0.1))), join(folder, path)),
      /not a mesh/,
    ],
  };
  for (const [kind, [make, reason]] of Object.entries(badMeshes)) {
    it(`names a mesh that is ${kind}, and its link, unless that is unchecked`, async () => {
      const arm = await robotWith(mesh('part.stl'));
      make('ws/src/robot/urdf/part.stl');
      await assert.rejects(loadScene(arm), (error) => {
        assert.ok(error instanceof FileError);
        assert.match(error.message, /robot\.urdf, line 3: .*"part\.stl" of link "carriage"/);
        return reason.test(error.message);
      });
      assert.ok((await loadScene(arm, { unchecked: ['carriage'] })).check([0, 0]).free);
    });
  }

  it('refuses a URL, and a shape that cannot be read, by name', async () => {
    await assert.rejects(sceneWith(mesh('http://127.0.0.1/a.stl')), /"carriage".*nothing is downloaded/);
    await assert.rejects(sceneWith('<box size="1 1"/>'), /"carriage" has size="1 1"/);
    await assert.rejects(sceneWith('<sphere radius="-1"/>'), /"carriage" has radius="-1"/);
    await assert.rejects(sceneWith('<cone radius="1"/>'), /"carriage" has a <cone>/);
    await assert.rejects(sceneWith(BALL, { unchecked: ['carrige'] }), /Did you mean "carriage"/);
    await assert.rejects(sceneWith(BALL, { packages: [join(folder, 'nowhere')] }), /no such folder/);
  });

  it('warns of a link that is drawn but has no collision shape', async () => {
    const scene = await loadScene(await robotWith(BALL, `<visual><geometry>${BALL}</geometry></visual>`));
    assert.match(scene.warnings.join(), /not checked: base\./);
  });

  it('leaves out the pairs that an SRDF disables', async () => {
    const urdf = slider(BALL)
      .replace(
        '<link name="pad"/>',
        `<link name="pad"><collision><origin xyz="0 0 -0.5"/><geometry>${BALL}</geometry></collision></link>`,
      )
      .replace(
        '<link name="base"></link>',
        `<link name="base"><collision><geometry>${BALL}</geometry></collision></link>`,
      );
    const arm = await loadArm(put('robot.urdf', urdf), { tip: 'pad' });
    const srdf = put(
      'robot.srdf',
      '<robot name="slider"><disable_collisions link1="pad" link2="base"/></robot>',
    );
    assert.equal((await loadScene(arm)).check([0, 0]).free, false);
    assert.equal((await loadScene(arm, { srdf })).check([0, 0]).free, true);
  });

  it("finds a scene file's mesh beside that file, and wants a scale for a giant", async () => {
    put('cell/part.stl', binaryStl(cube(500)));
    const arm = await robotWith(BALL);
    const cell = (scale) =>
      put('cell/cell.yaml', `obstacles: [{id: a, type: mesh, file: part.stl, position: [1, 0, 0]${scale}}]`);
    assertGap(await loadScene(arm, { file: cell(', scale: 0.001') }), 0.9);
    await assert.rejects(loadScene(arm, { file: cell('') }), /cell\.yaml, line 1: .*500 m long/);
  });
});

describe('createScene', () => {
  const arm = parseArm(slider(BALL), { tip: 'pad' });
  const sceneOf = (file) => createScene(arm, { file });

  it('takes meshes as bytes, by the name that the URDF gives them', () => {
    const meshed = parseArm(slider(mesh('package://a/b.stl')), { tip: 'pad' });
    const file = JSON.stringify({ obstacles: [WALL] });
    const entries = [['package://a/b.stl', binaryStl(cube(0.25))]];
    for (const meshes of [Object.fromEntries(entries), new Map(entries), () => entries[0][1]])
      assertGap(createScene(meshed, { meshes, file }), 0.75);
    assert.throws(() => createScene(meshed), /"carriage".*not in the option meshes/);
  });

  const CELL = `length_unit: mm
angle_unit: deg
obstacles:
  - { id: rod, type: cylinder, radius: 50, length: 1000, position: [1000, 0, 0], rpy: [0, 90, 0] }
  - { id: floor, type: plane, position: [0, 0, -2 m] }
  - { id: part, type: sphere, radius: 100, position: [-500, 0, 700] }
  - id: sheet
    type: mesh
    vertices: [[0, 3000, 0], [1000, 3000, 0], [0, 3000, 1000]]
    triangles: [[0, 1, 2]]
attached:
  - { id: part, link: pad, at: [-500, 0] }
  - { id: probe, link: pad, type: box, size: [10, 10, 10], position: [0, 0, 1000], touch: [ram] }
allow:
  - [rod, carriage]
`;

  it('reads a scene file in its own units', () => {
    assertGap(sceneOf(CELL.replace(/^attached[^]*/m, '')), 0.4);
    const scene = sceneOf(CELL);
    assert.deepEqual(scene.check([0.6, 0]).contacts, []);
    // The part hangs 0.2 above the pad, and the probe 1 above it.
    scene.add({ id: 'lamp', type: 'sphere', radius: 0.01, position: [0.6, 0, 0.8] });
    assert.deepEqual(Object.values(scene.check([0.6, 0]).contacts[0]).sort(), ['lamp', 'part']);
    scene.add({ id: 'lamp', type: 'sphere', radius: 0.01, position: [0.6, 0, 1.7] });
    assert.deepEqual(Object.values(scene.check([0.6, 0.2]).contacts[0]).sort(), ['lamp', 'probe']);
  });

  const refusals = [
    ['obstacles: [{id: a, type: box, size: [500, 1, 1]}]', /looks like millimetres/],
    ['obstacles: [{id: a, type: plane, rpy: [0, 90, 0]}]', /looks like degrees/],
    ['obstacles: [{id: a, type: sphere, radius: 1, size: [1, 1, 1]}]', /sphere, which has no size/],
    ['obstacles: [{id: a, type: sphere, radius: -1}]', /radius/],
    ['obstacles: [{id: a, type: cylinder, radius: 1}]', /has no length/],
    ['obstacles: [{id: a, type: cube}]', /"cube".*Valid choices: box/],
    ['obstacles: [{id: a, type: plane, postion: [0, 0, 1]}]', /Did you mean "position"/],
    ['obstacles: [{id: a, type: plane, frame: bse}]', /Did you mean "base"/],
    ['obstacles: [{id: a, type: plane}, {id: a, type: plane}]', /already used/],
    ['{obstacles: [{id: a, type: sphere, radius: 1}], attached: [{id: a, link: pad}]}', /\bat\b/],
    ['attached: [{id: a, link: pad}]', /no shape/],
    ['allow: [[carriage, tabel]]', /"tabel"/],
    ['joints: {x: 0.1}', /on the chain/],
  ];
  for (const [text, reason] of refusals) {
    it(`refuses ${text}, with its line`, () => {
      assert.throws(
        () => sceneOf(`\n${text}`),
        (error) => error instanceof FileError && error.line === 2 && reason.test(error.message),
      );
    });
  }

  it('gives a scene or an InputError for any mutation of a scene file or of the shapes', () => {
    const shapes = slider(
      '<cylinder radius="0.1" length="0.2"/>',
      '<collision><origin xyz="0 0 1" rpy="0 1 0"/><geometry><box size="1 2 3"/></geometry></collision>',
    );
    const attempts = [
      ...mutationsOf(CELL, 200).map((text) => () => sceneOf(text)),
      ...mutationsOf(shapes, 200).map((text) => () => createScene(parseArm(text, { tip: 'pad' }))),
    ];
    for (const attempt of attempts) {
      try {
        const scene = attempt();
        assert.ok(scene.distance(scene.chain.joints.map(() => 0)).distance >= 0);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }
  });
});
