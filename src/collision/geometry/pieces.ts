// The connected pieces of a mesh. Makers often build a link from several simple shells that overlap.
import type { Mesh } from '../../model/shapes.js';
import { Point } from './point.js';

export interface Piece {
  /** One of its vertices. */
  readonly point: Point;
  /** The mean of its triangles' corners. */
  readonly centre: number[];
  triangles: number;
  /** Six times its volume; negative where its triangles face inwards, as those of a hollow do. */
  volume: number;
}

/** The pieces of a mesh whose doubled vertices are merged, and the index of each vertex's piece. */
export function findPieces({ vertices, triangles }: Mesh): { pieces: Piece[]; pieceOf: Uint32Array } {
  const leaders = new Uint32Array(vertices.length / 3).map((_, vertex) => vertex);
  const leaderOf = (vertex: number): number => {
    while (leaders[vertex] !== vertex) vertex = leaders[vertex] = leaders[leaders[vertex]];
    return vertex;
  };
  for (let at = 0; at < triangles.length; at += 3) {
    const leader = leaderOf(triangles[at]);
    leaders[leaderOf(triangles[at + 1])] = leader;
    leaders[leaderOf(triangles[at + 2])] = leader;
  }
  const pieces: Piece[] = [];
  const pieceOf = new Uint32Array(leaders.length);
  for (let vertex = 0, at = 0; vertex < leaders.length; vertex++, at += 3) {
    if (leaders[vertex] !== vertex) continue;
    pieceOf[vertex] = pieces.length;
    const point = new Point().set(vertices[at], vertices[at + 1], vertices[at + 2]);
    pieces.push({ point, centre: [0, 0, 0], triangles: 0, volume: 0 });
  }
  for (let vertex = 0; vertex < leaders.length; vertex++) pieceOf[vertex] = pieceOf[leaderOf(vertex)];
  for (let at = 0; at < triangles.length; at += 3) {
    addTriangle(
      pieces[pieceOf[triangles[at]]],
      vertices,
      3 * triangles[at],
      3 * triangles[at + 1],
      3 * triangles[at + 2],
    );
  }
  for (const piece of pieces) for (let axis = 0; axis < 3; axis++) piece.centre[axis] /= 3 * piece.triangles;
  return { pieces, pieceOf };
}

// prettier-ignore
function addTriangle(piece: Piece, vertices: Float64Array, a: number, b: number, c: number): void {
  const { x, y, z } = piece.point;
  const ax = vertices[a] - x, ay = vertices[a + 1] - y, az = vertices[a + 2] - z,
        bx = vertices[b] - x, by = vertices[b + 1] - y, bz = vertices[b + 2] - z,
        cx = vertices[c] - x, cy = vertices[c + 1] - y, cz = vertices[c + 2] - z;
  piece.volume += ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
  for (let axis = 0; axis < 3; axis++) piece.centre[axis] += vertices[a + axis] + vertices[b + axis] + vertices[c + axis];
  piece.triangles++;
}
