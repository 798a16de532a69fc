import earcut from 'earcut';
import { add, cross, dot, subtract, type Vec3 } from '../../math/vec3.js';
import type { Mesh } from '../../model/shapes.js';
import { MOST_FACE_CORNERS, MOST_TRIANGLES } from '../caps.js';
import { MeshFault } from './mesh-fault.js';

export function checkTriangleCount(count: number, subject = 'the mesh has'): void {
  if (count > MOST_TRIANGLES) throw new MeshFault(`${subject} more than ${MOST_TRIANGLES} triangles`);
}

/** Gathers the vertices and faces of a mesh file, and splits each face into triangles. */
export class MeshBuilder {
  private readonly coordinates: number[] = [];
  private readonly corners: number[] = [];

  get vertexCount(): number {
    return this.coordinates.length / 3;
  }

  /** Returns its index. */
  addVertex([x, y, z]: readonly number[]): number {
    checkTriangleCount(this.vertexCount / 3);
    return this.coordinates.push(x, y, z) / 3 - 1;
  }

  /** A flat polygon, by the indices of vertices that have been added. */
  addFace(face: readonly number[]): void {
    if (face.length < 3) throw new MeshFault('the file is damaged: a face has fewer than three corners');
    if (face.length > MOST_FACE_CORNERS)
      throw new MeshFault(`a face has more than ${MOST_FACE_CORNERS} corners`);
    if (!face.every((index) => Number.isInteger(index) && index >= 0 && index < this.vertexCount))
      throw new MeshFault('the file is damaged: a face names a vertex that it does not have');
    if (face.length === 3) this.corners.push(...face);
    else
      for (const corner of triangulate(face.map((index) => this.vertex(index))))
        this.corners.push(face[corner]);
    checkTriangleCount(this.corners.length / 3);
  }

  build(): Mesh {
    return { vertices: Float64Array.from(this.coordinates), triangles: Uint32Array.from(this.corners) };
  }

  private vertex(index: number): Vec3 {
    return this.coordinates.slice(3 * index, 3 * index + 3) as Vec3;
  }
}

/** Three indices into `polygon` for each triangle, wound as the polygon is. */
function triangulate(polygon: readonly Vec3[]): number[] {
  const normalOf = ([a, b, c]: number[]): Vec3 =>
    cross(subtract(polygon[b], polygon[a]), subtract(polygon[c], polygon[a]));
  const fan = polygon.slice(2).map((_, i) => [0, i + 1, i + 2]);
  const normal = fan.map(normalOf).reduce(add);
  if (fan.every((triangle) => dot(normalOf(triangle), normal) >= 0)) return fan.flat();

  // A fan would cover the polygon's notches too. Seen along the axis nearest its normal, it is a plane figure.
  const sizes = normal.map(Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  const corners = earcut(polygon.flatMap((point) => [point[(axis + 1) % 3], point[(axis + 2) % 3]]));
  if (corners.length === 0) return fan.flat();
  return dot(normalOf(corners), normal) < 0 ? corners.reverse() : corners;
}
