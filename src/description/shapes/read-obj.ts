// Wavefront OBJ: `v` lines and the `f` lines that join them. Normals, materials, groups and `l` lines have no volume.
import { add, cross, norm, subtract, type Vec3 } from '../../math/vec3.js';
import type { Mesh } from '../../model/shapes.js';
import { decodeText } from '../decode-text.js';
import { MeshBuilder } from './mesh-builder.js';
import { MeshFault, numbersIn } from './mesh-fault.js';

/** A file with no more triangles than this may have been typed, and end without a line break. */
const MOST_TYPED_TRIANGLES = 50;
/** The share of its area by which rounding can make a closed surface seem open. */
const CLOSED_SLACK = 1e-9;

export function readObj(bytes: Uint8Array): Mesh {
  const text = decodeText(bytes);
  const builder = new MeshBuilder();
  const faces: number[][] = [];
  for (const [, keyword, rest] of text
    .replace(/\\\r?\n/g, ' ')
    .matchAll(/^[ \t]*(v|f|surf)(?!\S)([^#\r\n]*)/gm)) {
    if (keyword === 'surf') throw new MeshFault('the file has curved surfaces: export it as polygons');
    if (keyword === 'v') {
      const coordinates = numbersIn(rest);
      if (coordinates.length < 3) throw new MeshFault('the file is damaged: a vertex lacks a coordinate');
      builder.addVertex(coordinates);
    } else {
      // A corner is vertex/texture/normal. Vertices count from 1, or back from the latest.
      const corners = numbersIn(rest.replace(/\/\S*/g, ''));
      faces.push(corners.map((index) => (index < 0 ? builder.vertexCount + index : index - 1)));
    }
  }
  for (const face of faces) builder.addFace(face);
  const mesh = builder.build();

  // The format has no count and no closing word, so this is the only sign of a file that was cut off.
  const endsMidLine = !/[\r\n]\s*$/.test(text.slice(-100));
  if (endsMidLine && mesh.triangles.length > 3 * MOST_TYPED_TRIANGLES && !isClosed(mesh)) {
    throw new MeshFault(
      'the file seems cut short: its surface is open, and its last line is unfinished (if it is whole, end it with a line break)',
    );
  }
  return mesh;
}

/** The area vectors of a closed surface add up to nothing. */
function isClosed({ vertices, triangles }: Mesh): boolean {
  const corner = (i: number) => Array.from(vertices.subarray(3 * triangles[i], 3 * triangles[i] + 3)) as Vec3;
  let sum: Vec3 = [0, 0, 0];
  let total = 0;
  for (let i = 0; i < triangles.length; i += 3) {
    const area = cross(subtract(corner(i + 1), corner(i)), subtract(corner(i + 2), corner(i)));
    sum = add(sum, area);
    total += norm(area);
  }
  return norm(sum) <= CLOSED_SLACK * total;
}
