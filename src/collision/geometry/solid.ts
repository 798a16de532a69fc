// Two surfaces that do not meet still collide if one lies inside the other. Then any one point of the inner piece is
// inside, and every ray from it leaves through the outer surface.
import type { Frame } from '../../math/frame.js';
import { normalize, type Vec3 } from '../../math/vec3.js';
import type { Shape } from '../../model/shapes.js';
import { Hull, type Plane } from './hull.js';
import { Point } from './point.js';
import { Surface } from './surface.js';

/**
 * Towards a cube's faces and corners, a little askew so as to miss the edges of regular meshes. A point is inside only
 * if it is so along all of them: a mesh with cracks is still a solid, while a bin made of single sheets stays open.
 */
const RAYS = [
  ...[0, 1, 2].flatMap((axis) => [1, -1].map((sign) => [0, 1, 2].map((each) => (each === axis ? sign : 0)))),
  ...[0, 1, 2, 3, 4, 5, 6, 7].map((corner) => [1, 2, 4].map((bit) => (corner & bit ? 1 : -1))),
].map(([x, y, z]) => new Point().set(...normalize([x + 0.0137, y + 0.0291, z - 0.0219] as Vec3)));

const point = new Point();
const step = new Point();

/** The shapes of one link or obstacle, in the frame of the body that carries them. */
export class Solid {
  readonly hull: Hull;
  private readonly meshes: readonly Hull[];
  /** One point of each connected piece. */
  private readonly pieces: readonly Point[];

  /** A plane must be the only shape. */
  constructor(shapes: readonly { shape: Shape | Plane; bodyFromShape: Frame }[]) {
    const parts = shapes.map(({ shape, bodyFromShape }) =>
      shape.type === 'mesh'
        ? Hull.ofTriangles(new Surface(shape, bodyFromShape))
        : Hull.ofPrimitive(shape, bodyFromShape),
    );
    this.hull = Hull.ofParts(parts);
    this.meshes = parts.filter(({ surface }) => surface);
    this.pieces = parts.flatMap(({ surface, centre }) => surface?.pieces() ?? centre);
  }

  /** Whether a piece of either lies inside a mesh of the other, given that their surfaces do not meet. */
  static areNested(a: Solid, b: Solid, aFromB: Frame): boolean {
    for (let i = 0; a.meshes.length > 0 && i < b.pieces.length; i++) {
      if (a.encloses(point.place(aFromB, b.pieces[i]))) return true;
    }
    for (let i = 0; b.meshes.length > 0 && i < a.pieces.length; i++) {
      if (b.encloses(point.placeBack(aFromB, a.pieces[i]))) return true;
    }
    return false;
  }

  private encloses(point: Point): boolean {
    for (const mesh of this.meshes) {
      mesh.stepTo(point, step);
      if (step.x !== 0 || step.y !== 0 || step.z !== 0) continue;
      // Counting each crossing with its sign keeps shells that overlap solid. An odd count is never 0, so a mesh whose
      // triangles face both ways is solid too.
      if (RAYS.every((ray) => crossings(mesh, point, ray) !== 0)) return true;
    }
    return false;
  }
}

/** How often a ray leaves through the node's triangles, less how often it enters. */
function crossings(node: Hull, from: Point, ray: Point): number {
  const x = node.centre.x - from.x;
  const y = node.centre.y - from.y;
  const z = node.centre.z - from.z;
  const along = Math.max(0, x * ray.x + y * ray.y + z * ray.z);
  if (x * x + y * y + z * z - along * along > node.radius * node.radius) return 0;
  if (node.end - node.first > FEW_TRIANGLES) {
    const { children } = node;
    return crossings(children[0], from, ray) + crossings(children[1], from, ray);
  }
  let count = 0;
  for (let i = node.first; i < node.end; i++) count += crossing(node.surface as Surface, i, from, ray);
  return count;
}

/** Testing this many triangles costs less than splitting their node. */
const FEW_TRIANGLES = 16;

/** 1 where the ray passes through the triangle along its normal, -1 where against it, else 0. */
// prettier-ignore
function crossing({ vertices, triangles }: Surface, triangle: number, from: Point, { x, y, z }: Point): number {
  const a = 3 * triangles[3 * triangle], b = 3 * triangles[3 * triangle + 1], c = 3 * triangles[3 * triangle + 2];
  const ax = vertices[a] - from.x, ay = vertices[a + 1] - from.y, az = vertices[a + 2] - from.z,
        bx = vertices[b] - from.x, by = vertices[b + 1] - from.y, bz = vertices[b + 2] - from.z,
        cx = vertices[c] - from.x, cy = vertices[c + 1] - from.y, cz = vertices[c + 2] - from.z,
        nx = by * cz - bz * cy, ny = bz * cx - bx * cz, nz = bx * cy - by * cx;
  // The ray is a positive mix of the three corners if these four volumes have one sign.
  const side = ax * nx + ay * ny + az * nz > 0 ? 1 : -1;
  const passes =
    side * (x * nx + y * ny + z * nz) > 0 &&
    side * (x * (cy * az - cz * ay) + y * (cz * ax - cx * az) + z * (cx * ay - cy * ax)) > 0 &&
    side * (x * (ay * bz - az * by) + y * (az * bx - ax * bz) + z * (ax * by - ay * bx)) > 0;
  return passes ? side : 0;
}
