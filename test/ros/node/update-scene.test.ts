import assert from 'node:assert/strict';
import { updateScene } from '../../../src/ros/node/scene/update-scene.js';
import { ball, header, pose, sceneBench, URDF } from './scene-bench.js';

const EMPTY = { clear: false, detach: [], remove: [], add: [], attach: [], allow: [] };
const NO_SHAPE = {
  primitive: { type: 0, dimensions: [] },
  mesh: { vertices: [], triangles: [] },
  plane: { coef: [0, 0, 0, 0] },
};
const obstacle = (id, at, shape = { primitive: ball() }, frame = '') => ({
  id,
  pose: { header: header(frame), pose: at },
  ...NO_SHAPE,
  ...shape,
});
const update = ({ keeper }, request) => updateScene(keeper, { ...EMPTY, ...request });
const TURNED = [Math.PI / 2, 0, 0];

describe('updating the scene', () => {
  it('begins to avoid at the first obstacle, and goes on after the last', () => {
    const bench = sceneBench();
    assert.deepEqual([update(bench, {}).success, bench.keeper.avoids], [true, false]);
    assert.deepEqual(update(bench, { add: [obstacle('ball', pose(0.25))] }).ids, ['ball']);
    assert.deepEqual(bench.contacts(), ['ball upper']);
    assert.deepEqual([update(bench, { clear: true }).ids, bench.keeper.avoids], [[], true]);
  });

  const vertices = [pose(0, -1, -1), pose(0, 1, -1), pose(0, 0, 1)].map(({ position }) => position);
  const square = {
    points: [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ].map(([x, y]) => ({ x: x / 10, y: y / 10, z: 0 })),
  };
  // Each is given with a place where it just touches the straight arm, and a step that takes it clear.
  const SHAPES = {
    box: [{ primitive: { type: 1, dimensions: [0.1, 0.4, 0.1] } }, [0.25, 0.209, 0], [0, 0.002, 0]],
    'cylinder, height first': [
      { primitive: { type: 3, dimensions: [0.4, 0.05] } },
      [0.25, 0, 0.209],
      [0, 0, 0.002],
    ],
    cone: [{ primitive: { type: 4, dimensions: [0.4, 0.05] } }, [0.25, 0, -0.209], [0, 0, -0.002]],
    prism: [{ primitive: { type: 5, dimensions: [0.4], polygon: square } }, [0.25, 0, 0.209], [0, 0, 0.002]],
    mesh: [{ mesh: { vertices, triangles: [{ vertex_indices: [0, 1, 2] }] } }, [1.099, 0, 0], [0.002, 0, 0]],
    'plane that faces down': [{ plane: { coef: [0, 0, -2, 1] } }, [0, 0, -0.491], [0, 0, 0.002]],
    'plane that faces along x': [{ plane: { coef: [-1, 0, 0, 1] } }, [0.099, 0, 0], [0.002, 0, 0]],
  };
  for (const [name, [shape, touching, step]] of Object.entries(SHAPES)) {
    it(`places a ${name} to within a millimetre`, () => {
      const bench = sceneBench();
      const touches = (at) => {
        assert.ok(update(bench, { add: [obstacle('it', pose(...at), shape)] }).success);
        return bench.contacts().length > 0;
      };
      assert.deepEqual(
        [touches(touching), touches(touching.map((value, i) => value + step[i]))],
        [true, false],
      );
    });
  }

  const good = obstacle('new', pose(0, 0.25));
  const BAD = {
    'no shape': [{ add: [good, obstacle('x', pose(), {})] }, /"x".*exactly one/],
    'two shapes': [
      { add: [obstacle('x', pose(), { primitive: ball(), plane: { coef: [0, 0, 1, 0] } })] },
      /has 2/,
    ],
    'a negative size': [{ add: [good, obstacle('x', pose(), { primitive: ball(-1) })] }, /"x".*\[radius\]/],
    'a NaN': [{ add: [good, obstacle('x', pose(NaN))] }, /"x".*position/],
    'a zero quaternion': [
      { add: [obstacle('x', pose(0, 0, 0, { x: 0, y: 0, z: 0, w: 0 }))] },
      /zero quaternion/,
    ],
    'a missing vertex': [
      { add: [obstacle('x', pose(), { mesh: { vertices, triangles: [{ vertex_indices: [0, 1, 3] }] } })] },
      /index/,
    ],
    'an unknown frame': [{ add: [good, obstacle('x', pose(), undefined, 'shelf')] }, /no frame "shelf"/],
    'no id': [{ add: [obstacle('', pose())] }, /id/],
    'an unknown id': [{ remove: ['olde'] }, /no obstacle "olde".*"old"/],
    'an unknown link': [{ add: [good], attach: [{ id: 'new', link: 'paw', touch_links: [] }] }, /"paw"/],
    'a detach of what stands': [{ detach: ['old'] }, /not attached/],
    'an unknown name to allow': [{ clear: true, allow: [{ a: 'old', b: 'upper' }] }, /"old"/],
  };
  for (const [name, [request, reason]] of Object.entries(BAD)) {
    it(`refuses a request with ${name}, and changes nothing`, () => {
      const bench = sceneBench();
      update(bench, { add: [obstacle('old', pose(0.25))] });
      const { contents, revision } = bench.keeper.scene;
      const { success, message, ids } = update(bench, request);
      assert.deepEqual([success, ids], [false, ['old']]);
      assert.match(message, reason);
      assert.deepEqual([bench.keeper.scene.contents, bench.keeper.scene.revision], [contents, revision]);
    });
  }

  it('carries an attached obstacle from where it was taken, and leaves it where it is let go', () => {
    const bench = sceneBench();
    const post = obstacle('post', pose(0, 1.2));
    update(bench, {
      add: [post, obstacle('part', pose(0.2), undefined, 'hand')],
      attach: [{ id: 'part', link: '', touch_links: [] }],
    });
    assert.deepEqual([bench.contacts(), bench.contacts(TURNED)], [[], ['part post']]);
    bench.measure({ shoulder: -Math.PI / 2 });
    update(bench, { detach: ['part'] });
    const { position } = bench.keeper.scene.obstacles[1].pose;
    assert.ok(Math.hypot(position[0], position[1] + 1.2) < 1e-12, `${position}`);
    bench.wait(1);
    assert.match(
      update(bench, { attach: [{ id: 'part', link: '', touch_links: [] }] }).message,
      /no fresh joint states/,
    );
  });

  it('lets what is allowed touch', () => {
    const bench = sceneBench();
    update(bench, { add: [obstacle('ball', pose(0.5))], allow: [{ a: 'upper', b: 'ball' }] });
    assert.deepEqual(bench.contacts(), ['ball lower']);
  });
});

describe("the node's scene", () => {
  it('takes joints off the chain as measured, but not their noise', () => {
    const bench = sceneBench();
    update(bench, { add: [obstacle('ball', pose(1.05, 0.2))] });
    const { revision } = bench.keeper.scene;
    bench.measure({ grip: 1e-4 });
    assert.equal(bench.keeper.scene.revision, revision);
    bench.measure({ grip: 0.2 });
    assert.deepEqual(bench.contacts(), ['ball finger']);
  });

  it('leaves an obstacle where it stands when a lift raises the base', () => {
    const bench = sceneBench();
    bench.measure({ lift: 1 });
    update(bench, { add: [obstacle('lamp', pose(0.25, 0, 0.5))] });
    assert.deepEqual(bench.contacts(), []);
    bench.measure({ lift: 1.5 });
    assert.deepEqual(bench.contacts(), ['lamp upper']);
  });

  it('stops the arm for an obstacle that it cannot record, and only then', () => {
    const bench = sceneBench({ loaded: 'The mesh "arm.stl" was not found.' });
    update(bench, { clear: true });
    assert.equal(bench.keeper.problem, undefined);
    assert.match(update(bench, { add: [obstacle('ball', pose())] }).message, /arm\.stl/);
    assert.match(bench.keeper.problem, /arm\.stl/);
  });

  it('keeps its obstacles through a new description, or stops the arm until they are sent again', () => {
    const first = sceneBench();
    update(first, {
      add: [obstacle('ball', pose(0.25)), obstacle('part', pose(1.2))],
      attach: [{ id: 'part', link: 'finger', touch_links: [] }],
    });
    const unread = sceneBench({ loaded: 'Not found.', previous: first.keeper });
    const second = sceneBench({ previous: unread.keeper });
    assert.deepEqual(
      [second.keeper.avoids, second.keeper.problem, second.contacts()],
      [true, undefined, ['ball upper']],
    );

    const third = sceneBench({ urdf: URDF.replaceAll('"finger"', '"thumb"'), previous: second.keeper });
    assert.match(third.keeper.problem, /do not fit.*"finger"/);
    assert.equal(update(third, { add: [obstacle('ball', pose())] }).success, false);
    assert.deepEqual([update(third, { clear: true }).success, third.keeper.problem], [true, undefined]);
  });
});
