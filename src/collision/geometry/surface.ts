import type { Frame } from '../../math/frame.js';
import type { Mesh } from '../../model/shapes.js';
import { findPieces, type Piece } from './pieces.js';
import { Point } from './point.js';

/** A mesh of up to this many pieces is split between them first, since each is often nearly convex. More are loose patches. */
const MOST_PIECES = 64;

/** A mesh placed on a body, with its doubled vertices merged. A range of its triangles is a node of its tree. */
export class Surface {
  /** x, y, z for each vertex, in the body's frame. */
  readonly vertices: Float64Array;
  /** Three vertex indices for each triangle. `split` reorders the triangles. */
  readonly triangles: Uint32Array;
  readonly pieces: readonly Piece[];
  private readonly pieceOf: Uint32Array;
  private readonly mayBeHollow: boolean;
  /** For each vertex, the last call of `coordinatesOf` that met it. */
  private readonly visits: Uint32Array;
  private visit = 0;

  constructor(mesh: Mesh, bodyFromMesh: Frame) {
    const { vertices, triangles } = weld(mesh);
    const point = new Point();
    for (let at = 0; at < vertices.length; at += 3) {
      point.place(bodyFromMesh, point.set(vertices[at], vertices[at + 1], vertices[at + 2]));
      vertices[at] = point.x;
      vertices[at + 1] = point.y;
      vertices[at + 2] = point.z;
    }
    this.vertices = vertices;
    this.triangles = triangles;
    const { pieces, pieceOf } = findPieces(this);
    this.pieces = pieces;
    this.pieceOf = pieceOf;
    this.mayBeHollow = pieces.some(({ volume }) => volume < 0) && pieces.some(({ volume }) => volume > 0);
    this.visits = new Uint32Array(vertices.length / 3);
  }

  /** x, y, z for each vertex of the triangles from `first` up to `end`, once. */
  coordinatesOf(first: number, end: number): number[] {
    const { vertices, triangles, visits } = this;
    const visit = ++this.visit;
    const coordinates: number[] = [];
    for (let corner = 3 * first; corner < 3 * end; corner++) {
      const vertex = triangles[corner];
      if (visits[vertex] === visit) continue;
      visits[vertex] = visit;
      coordinates.push(vertices[3 * vertex], vertices[3 * vertex + 1], vertices[3 * vertex + 2]);
    }
    return coordinates;
  }

  /** Sorts two or more triangles to either side of their mean, along the axis where they spread most. Gives the border. */
  split(first: number, end: number): number {
    const { triangles } = this;
    const count = end - first;
    const byPiece = this.pieces.length <= MOST_PIECES && !this.areOnePiece(first, end);
    let [axis, mean, widest] = [0, 0, -1];
    for (let each = 0; each < 3; each++) {
      let sum = 0;
      let squares = 0;
      for (let triangle = first; triangle < end; triangle++) {
        const place = this.placeOf(triangle, each, byPiece);
        sum += place;
        squares += place * place;
      }
      const spread = squares - (sum * sum) / count;
      if (spread > widest) [axis, mean, widest] = [each, sum / count, spread];
    }
    let border = first;
    for (let triangle = first; triangle < end; triangle++) {
      if (this.placeOf(triangle, axis, byPiece) >= mean) continue;
      for (let corner = 0; corner < 3; corner++) {
        const vertex = triangles[3 * triangle + corner];
        triangles[3 * triangle + corner] = triangles[3 * border + corner];
        triangles[3 * border + corner] = vertex;
      }
      border++;
    }
    return border > first && border < end ? border : first + (count >> 1);
  }

  /** Whether all that these triangles enclose is inside the mesh: they are all of it, or a whole piece of a mesh with no hollow. */
  isShell(first: number, end: number): boolean {
    if (3 * (end - first) === this.triangles.length) return true;
    return !this.mayBeHollow && this.pieceAt(first).triangles === end - first && this.areOnePiece(first, end);
  }

  private pieceAt(triangle: number): Piece {
    return this.pieces[this.pieceOf[this.triangles[3 * triangle]]];
  }

  private areOnePiece(first: number, end: number): boolean {
    const piece = this.pieceAt(first);
    for (let triangle = first + 1; triangle < end; triangle++)
      if (this.pieceAt(triangle) !== piece) return false;
    return true;
  }

  /** Three times the coordinate of a triangle's centre, or of its piece's. */
  private placeOf(triangle: number, axis: number, byPiece: boolean): number {
    if (byPiece) return 3 * this.pieceAt(triangle).centre[axis];
    const { vertices, triangles } = this;
    const at = 3 * triangle;
    return (
      vertices[3 * triangles[at] + axis] +
      vertices[3 * triangles[at + 1] + axis] +
      vertices[3 * triangles[at + 2] + axis]
    );
  }
}

/** A copy with each place once, and no unused vertex. An STL file repeats a vertex for every triangle that meets it. */
function weld(mesh: Mesh): Mesh {
  const given = mesh.vertices;
  const bits = new Uint32Array(Float32Array.from(given).buffer);
  const mask = 2 ** Math.ceil(Math.log2(given.length)) - 1;
  /** A hash table of merged vertices' indices, with open addressing. */
  const slots = new Int32Array(mask + 1).fill(-1);
  const vertices = new Float64Array(given.length);
  let count = 0;
  const triangles = mesh.triangles.map((vertex) => {
    const at = 3 * vertex;
    // The shift drops the sign, so that 0 and -0 meet.
    let hash = 0;
    for (let i = at; i < at + 3; i++) {
      hash = Math.imul(hash ^ (bits[i] << 1), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      if (slots[slot] < 0) {
        for (let i = 0; i < 3; i++) vertices[3 * count + i] = given[at + i];
        return (slots[slot] = count++);
      }
      const held = 3 * slots[slot];
      const isSame =
        vertices[held] === given[at] &&
        vertices[held + 1] === given[at + 1] &&
        vertices[held + 2] === given[at + 2];
      if (isSame) return slots[slot];
    }
  });
  return { vertices: vertices.slice(0, 3 * count), triangles };
}
