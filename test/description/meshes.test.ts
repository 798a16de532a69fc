import assert from 'node:assert/strict';
import { MeshFault } from '../../src/description/shapes/mesh-fault.js';
import { extentOf, readMesh, scaleMesh } from '../../src/description/shapes/read-mesh.js';
import { cross, dot, norm, subtract } from '../../src/math/vec3.js';
import { asciiStl, binaryStl, collada, obj, prism, trianglesOf } from '../support/mesh-files.js';
import { mutationsOf } from '../support/mutations.js';

const read = (name, content) => readMesh(name, Buffer.from(content));
const sum = (values) => values.reduce((a, b) => a + b, 0);

function cornersOf({ vertices, triangles }) {
  const points = Array.from(triangles, (i) => [...vertices.subarray(3 * i, 3 * i + 3)]);
  return points.flatMap((_, i) => (i % 3 === 0 ? [points.slice(i, i + 3)] : []));
}
/** Negative where the faces look inwards. */
const volumeOf = (mesh) => sum(cornersOf(mesh).map(([a, b, c]) => dot(a, cross(b, c)) / 6));
const areaOf = (mesh) =>
  sum(cornersOf(mesh).map(([a, b, c]) => norm(cross(subtract(b, a), subtract(c, a))) / 2));
const assertNear = (actual, expected) =>
  assert.ok(Math.abs(actual - expected) < 1e-6, `${actual} for ${expected}`);

// prettier-ignore
const BOX = prism([[0, 0], [1, 0], [1, 2], [0, 2]], 3);
// prettier-ignore
const U_SHAPE = prism([[0, 0], [3, 0], [3, 2], [2, 2], [2, 1], [1, 1], [1, 2], [0, 2]], 1);
const DRUM = prism(
  Array.from({ length: 24 }, (_, i) => [Math.cos((i * Math.PI) / 12), Math.sin((i * Math.PI) / 12)]),
  1,
);

describe('mesh files', () => {
  const spellingsOfBox = {
    'binary.stl': binaryStl(BOX),
    'binary with a header that starts with solid.STL': binaryStl(BOX, 'solid facet normal vertex'),
    'padded.stl': Buffer.concat([binaryStl(BOX), Buffer.alloc(2)]),
    'ascii.stl': asciiStl(BOX),
    'capitals and carriage returns.stl': asciiStl(BOX).toUpperCase().replaceAll('\n', '\r\n'),
    'a solid named vertex.stl': asciiStl(BOX, 'vertex 1 2 3'),
    'one line.stl': asciiStl(BOX).replaceAll('\n', ' '),
    'utf-16.stl': Buffer.from(`\ufeff${asciiStl(BOX)}`, 'utf16le'),
    'quads.obj': obj(BOX),
    'negative indices.obj': obj(BOX, (i) => i - BOX.points.length),
    'normals, lines and materials.obj': `mtllib a.mtl\no a\nvn 0 0 1\n${obj(BOX, (i) => `${i + 1}//1`)}usemtl b\nl 1 2\n`,
    'no last line break.obj': obj(BOX).trimEnd(),
    'polylist.dae': collada(BOX),
    'y up.dae': collada(BOX, { asset: '<up_axis>Y_UP</up_axis>' }),
  };
  for (const [name, content] of Object.entries(spellingsOfBox)) {
    it(`reads ${name}`, () => {
      const mesh = read(name, content);
      assertNear(volumeOf(mesh), 6);
      assertNear(areaOf(mesh), 22);
      assert.equal(Math.max(...cornersOf(mesh).flatMap((corners) => corners.map(([, , z]) => z))), 3);
    });
  }

  it('leaves the notch of a concave face open', () => {
    for (const mesh of [read('u.obj', obj(U_SHAPE)), read('u.dae', collada(U_SHAPE))]) {
      assertNear(volumeOf(mesh), 5);
      assertNear(areaOf(mesh), 22);
    }
  });

  it("applies a Collada file's unit, and its nodes' transforms in order", () => {
    const nodes = `<node><translate>10 0 0</translate><rotate>0 0 1 90</rotate>
      <node><matrix>2 0 0 5 0 2 0 0 0 0 2 0 0 0 0 1</matrix><instance_geometry url="#g"/></node></node>`;
    const mesh = read('a.dae', collada(BOX, { asset: '<unit meter="0,1"/>', nodes }));
    // The corner (1, 2, 3) is doubled and moved to (7, 4, 6), turned to (-4, 7, 6), and moved to (6, 7, 6).
    assert.ok(
      cornersOf(mesh)
        .flat()
        .some((point) => norm(subtract(point, [0.6, 0.7, 0.6])) < 1e-12),
    );
    assertNear(volumeOf(mesh), 0.048);
  });

  it('places a Collada geometry once for each instance, facing outwards in a mirror', () => {
    const nodes = `<node id="part"><instance_geometry url="#g"/></node>
      <node><scale>-1 1 1</scale><instance_node url="#part"/></node>`;
    assertNear(volumeOf(read('a.dae', collada(BOX, { nodes }))), 12);
    assertNear(volumeOf(scaleMesh(read('a.obj', obj(BOX)), [1, -2, 1])), 12);
  });

  it('reads Collada strips, fans and polygons', () => {
    const input = '<input semantic="VERTEX" source="#v" offset="0"/>';
    for (const [kind, corners] of [
      ['tristrips', '0 1 3 2'],
      ['trifans', '0 1 2 3'],
      ['polygons', '0 1 2 3'],
    ]) {
      const faces = `<${kind} count="1">${input}<p>${corners}</p></${kind}>`;
      const normals = cornersOf(read('a.dae', collada(BOX, { faces }))).map(
        ([a, b, c]) => cross(subtract(b, a), subtract(c, a))[2],
      );
      assert.deepEqual(normals, [2, 2], kind);
    }
  });

  const refusals = [
    ['a.stl', '', /empty/],
    ['a.stl', binaryStl(BOX).subarray(0, 400), /counts 12 triangles, and holds 6/],
    ['a.stl', binaryStl(BOX, 'solid part').subarray(0, 400), /counts 12 triangles, and holds 6/],
    ['a.stl', Buffer.concat([binaryStl(BOX), binaryStl(BOX)]), /counts 12 triangles, and holds 25/],
    ['a.stl', binaryStl({ points: [], faces: [] }), /no triangles/],
    ['a.stl', binaryStl({ ...BOX, points: BOX.points.with(0, [NaN, 0, 0]) }), /not a number/],
    ['a.stl', asciiStl(BOX).replace(/vertex.*/, ''), /three vertices/],
    ['a.stl', 'version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n', /Git LFS/],
    ['a.stl', '<html>Not found</html>'.repeat(9), /not an STL/],
    ['a.obj', `${obj(BOX)}f 1 2 9\n`, /names a vertex/],
    ['a.obj', 'v 0 0 0\nv 1 0 0\nl 1 2\n', /no triangles/],
    ['a.dae', collada(BOX, { nodes: '<node id="n"><instance_node url="#n"/></node>' }), /without end/],
    ['a.dae', collada(BOX, { nodes: '<node><instance_controller url="#c"/></node>' }), /instance_controller/],
    [
      'a.dae',
      collada(BOX, { nodes: '<node><instance_geometry url="other.dae#g"/></node>' }),
      /does not have/,
    ],
    ['a.ply', 'ply', /not STL, OBJ or DAE/],
  ];
  for (const [name, content, reason] of refusals) {
    it(`refuses a ${name.slice(2)} file with ${reason}`, () => {
      assert.throws(
        () => read(name, content),
        (error) => error instanceof MeshFault && reason.test(error.message),
      );
    });
  }

  it('never takes a part of a file that was cut short for the whole', () => {
    const triangulated = { ...DRUM, faces: trianglesOf(DRUM) };
    const files = {
      'a.stl': binaryStl(DRUM),
      'b.stl': asciiStl(DRUM),
      'a.dae': collada(DRUM),
      'a.obj': obj(triangulated),
    };
    for (const [name, content] of Object.entries(files)) {
      for (let end = Math.round(0.9 * content.length); end < content.length - 20; end += 7) {
        // An OBJ file that ends with a whole line is a valid file.
        if (name === 'a.obj' && /\n$/.test(content.slice(0, end))) continue;
        assert.throws(() => read(name, content.slice(0, end)), MeshFault, `${name} at ${end}`);
      }
    }
  });

  it('gives a sound mesh or a fault for any mutation', () => {
    const files = { 'a.stl': asciiStl(BOX), 'a.obj': obj(U_SHAPE), 'a.dae': collada(U_SHAPE) };
    for (const [name, content] of Object.entries(files)) {
      for (const text of mutationsOf(content)) {
        try {
          const mesh = read(name, text);
          assert.ok(
            mesh.triangles.every((index) => index < mesh.vertices.length / 3) && extentOf(mesh) >= 0,
            text,
          );
        } catch (error) {
          if (!(error instanceof MeshFault)) throw error;
        }
      }
    }
  });
});
