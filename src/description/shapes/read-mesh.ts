// A mesh file's bytes as triangles. The readers are our own because general loaders pass over what they cannot read,
// and a lost face is a gap that the arm would be planned through.
import type { Vec3 } from '../../math/vec3.js';
import type { Mesh } from '../../model/shapes.js';
import { MOST_MESH_BYTES } from '../caps.js';
import { MeshFault } from './mesh-fault.js';
import { extensionOf } from './mesh-formats.js';
import { readCollada } from './read-collada.js';
import { readObj } from './read-obj.js';
import { readStl } from './read-stl.js';

const READERS = new Map([
  ['stl', readStl],
  ['obj', readObj],
  ['dae', readCollada],
]);

/** The start of the few lines that Git LFS leaves in place of a file. */
const LFS_POINTER = /^version .*git-lfs/;

/** The reader for a file of this name. Throws a MeshFault if there is none. */
export function readerFor(name: string): (bytes: Uint8Array) => Mesh {
  const reader = READERS.get(extensionOf(name));
  if (!reader) throw new MeshFault('the format is not STL, OBJ or DAE');
  return reader;
}

export function checkMeshSize(bytes: number): void {
  if (bytes > MOST_MESH_BYTES)
    throw new MeshFault(`the file is larger than ${MOST_MESH_BYTES / 2 ** 20} MiB`);
}

export function checkFetched(bytes: Uint8Array): void {
  if (LFS_POINTER.test(String.fromCharCode(...bytes.subarray(0, 100))))
    throw new MeshFault('Git LFS has not fetched the file');
}

/** At least one triangle, all finite. Throws a MeshFault. */
export function readMesh(name: string, bytes: Uint8Array): Mesh {
  const read = readerFor(name);
  if (bytes.length === 0) throw new MeshFault('the file is empty');
  checkMeshSize(bytes.length);
  checkFetched(bytes);
  const mesh = read(bytes);
  if (mesh.triangles.length === 0) throw new MeshFault('the file has no triangles');
  if (!mesh.vertices.every(Number.isFinite))
    throw new MeshFault('the file is damaged: a coordinate is not a number');
  return mesh;
}

/** Its faces still look outwards where the scale mirrors it. */
export function scaleMesh(mesh: Mesh, scale: Vec3): Mesh {
  if (scale.every((factor) => factor === 1)) return mesh;
  const mirrors = scale[0] * scale[1] * scale[2] < 0;
  return {
    vertices: mesh.vertices.map((value, i) => value * scale[i % 3]),
    triangles: mirrors ? mesh.triangles.toReversed() : mesh.triangles,
  };
}

/** The longest side of the box around its triangles. */
export function extentOf({ vertices, triangles }: Mesh): number {
  let longest = 0;
  for (let axis = 0; axis < 3; axis++) {
    let [least, most] = [Infinity, -Infinity];
    for (const index of triangles) {
      least = Math.min(least, vertices[3 * index + axis]);
      most = Math.max(most, vertices[3 * index + axis]);
    }
    longest = Math.max(longest, most - least);
  }
  return longest;
}
