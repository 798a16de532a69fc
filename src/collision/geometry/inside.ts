// The inside of a mesh. Every ray from a point that is inside leaves through the surface.
import { normalize, type Vec3 } from '../../math/vec3.js';
import { Gjk } from './gjk.js';
import { Hull } from './hull.js';
import { Point } from './point.js';
import type { Surface } from './surface.js';

/**
 * Towards a cube's faces and corners, a little askew so as to miss the edges of regular meshes. A point is inside only
 * if it is so along all of them: a mesh with cracks is still a solid, while a bin made of single sheets stays open.
 */
const RAYS = [
  ...[0, 1, 2].flatMap((axis) => [1, -1].map((sign) => [0, 1, 2].map((each) => (each === axis ? sign : 0)))),
  ...[0, 1, 2, 3, 4, 5, 6, 7].map((corner) => [1, 2, 4].map((bit) => (corner & bit ? 1 : -1))),
].map(([x, y, z]) => new Point().set(...normalize([x + 0.0137, y + 0.0291, z - 0.0219] as Vec3)));

/** Testing this many triangles costs less than splitting their node. */
const FEW_TRIANGLES = 16;
/** A core is the mesh's hull at the first of these sizes that fits inside it. A smaller one would seldom be hit. */
const CORE_SIZES = [0.96, 0.85, 0.7, 0.55, 0.4];
/** How many of the hull's vertices a core takes. */
const CORE_VERTICES = 60;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

const step = new Point();
const gjk = new Gjk();
gjk.near = gjk.far = 0;

/** Whether `point` is inside the whole mesh `mesh`. */
export function encloses(mesh: Hull, point: Point): boolean {
  mesh.stepTo(point, step);
  if (step.x !== 0 || step.y !== 0 || step.z !== 0) return false;
  // Counting each crossing with its sign keeps shells that overlap solid. An odd count is never 0, so a mesh whose
  // triangles face both ways is solid too.
  return RAYS.every((ray) => crossings(mesh, point, ray) !== 0);
}

/** A convex set inside a shell of a mesh, or null where no large one is found. Whatever meets it meets the mesh. */
export function findCore(mesh: Hull): Hull | null {
  const direction = new Point();
  const corners = Array.from({ length: CORE_VERTICES }, (_, i) => {
    const z = (2 * i + 1) / CORE_VERTICES - 1;
    const across = Math.sqrt(1 - z * z);
    const corner = new Point();
    mesh.support(
      direction.set(across * Math.cos(i * GOLDEN_ANGLE), across * Math.sin(i * GOLDEN_ANGLE), z),
      corner,
    );
    return corner;
  });
  const mean = (key: 'x' | 'y' | 'z'): number =>
    corners.reduce((sum, corner) => sum + corner[key], 0) / CORE_VERTICES;
  const middle = new Point().set(mean('x'), mean('y'), mean('z'));
  if (!encloses(mesh, middle)) return null;
  const isClear = (core: Hull, node: Hull): boolean =>
    gjk.measure(core, node) || (!node.isLeaf && node.children.every((child) => isClear(core, child)));
  for (const size of CORE_SIZES) {
    const { x, y, z } = middle;
    const coordinates: number[] = [];
    for (const corner of corners) {
      coordinates.push(x + size * (corner.x - x), y + size * (corner.y - y), z + size * (corner.z - z));
    }
    const core = Hull.ofPoints(coordinates);
    if (isClear(core, mesh)) return core;
  }
  return null;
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
