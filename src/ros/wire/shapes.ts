// Between shape_msgs and the scene's shapes. The scene checks sizes and indices.
import type { Obstacle } from '../../collision/obstacle.js';
import type { Pose } from '../../math/pose.js';
import { fromAxisAngle } from '../../math/quat.js';
import { cross, norm, normalize, scale, type Vec3 } from '../../math/vec3.js';
import { InputError, show } from '../../model/input-error.js';
import type { Mesh, Primitive, Shape } from '../../model/shapes.js';
import type { Vector3 } from './basics.js';

export interface SolidPrimitive {
  type: number;
  dimensions: ArrayLike<number>;
  polygon?: { points: readonly Vector3[] };
}

export interface MeshMessage {
  triangles: readonly { vertex_indices: ArrayLike<number> }[];
  vertices: readonly Vector3[];
}

/** a x + b y + c z + d = 0 */
export interface PlaneMessage {
  coef: ArrayLike<number>;
}

const BOX = 1;
const SPHERE = 2;
const CYLINDER = 3;
const CONE = 4;
const PRISM = 5;
const DIMENSIONS: Record<number, readonly string[] | undefined> = {
  [BOX]: ['x', 'y', 'z'],
  [SPHERE]: ['radius'],
  [CYLINDER]: ['height', 'radius'],
  [CONE]: ['height', 'radius'],
  [PRISM]: ['height'],
};
/** A cone becomes the pyramid of this many sides that encloses it, which is 0.5% wider at its edges. */
const CONE_SIDES = 32;

export function fromPrimitive({ type, dimensions: given, polygon }: SolidPrimitive): Shape {
  const names = DIMENSIONS[type];
  if (!names)
    throw new InputError(
      'type',
      `There is no SolidPrimitive of type ${type}. A box is 1, a sphere 2 and a cylinder 3.`,
    );
  // As in MoveIt, further numbers are ignored.
  const dimensions = Array.from(given).slice(0, names.length);
  if (dimensions.length < names.length || !dimensions.every((length) => length > 0 && length < Infinity)) {
    throw new InputError(
      'dimensions',
      `dimensions must be [${names.join(', ')}], each above 0, but is ${show(Array.from(given))}.`,
    );
  }
  if (type === BOX) return { type: 'box', size: dimensions as Vec3 };
  if (type === SPHERE) return { type: 'sphere', radius: dimensions[0] };
  const [height, radius] = dimensions;
  if (type === CYLINDER) return { type: 'cylinder', radius, length: height };
  if (type === PRISM) return extrude(polygon?.points ?? [], height, 1);
  const corner = radius / Math.cos(Math.PI / CONE_SIDES);
  const outline = Array.from({ length: CONE_SIDES }, (_, i) => {
    const angle = (2 * Math.PI * i) / CONE_SIDES;
    return { x: corner * Math.cos(angle), y: corner * Math.sin(angle) };
  });
  return extrude(outline, height, 0);
}

/** A convex outline drawn along z, centred. `taper` is the top's size against the bottom's. */
function extrude(outline: readonly { x: number; y: number }[], height: number, taper: 0 | 1): Shape {
  const count = outline.length;
  if (count < 3)
    throw new InputError('polygon', `A prism's polygon needs 3 points or more, but has ${count}.`);
  const bottom = outline.flatMap(({ x, y }) => [x, y, -height / 2]);
  const top = taper === 0 ? [0, 0, height / 2] : outline.flatMap(({ x, y }) => [x, y, height / 2]);
  const triangles = outline.flatMap((_, i) => {
    const next = (i + 1) % count;
    const isInFan = i > 0 && next > 0;
    const lower = [i, next, count + taper * next, ...(isInFan ? [0, next, i] : [])];
    const upper = [i, count + next, count + i, ...(isInFan ? [count, count + i, count + next] : [])];
    return taper === 0 ? lower : [...lower, ...upper];
  });
  return {
    type: 'mesh',
    vertices: Float64Array.from([...bottom, ...top]),
    triangles: Uint32Array.from(triangles),
  };
}

export function fromMesh({ vertices, triangles }: MeshMessage): Shape {
  return {
    type: 'mesh',
    vertices: Float64Array.from(vertices.flatMap(({ x, y, z }) => [x, y, z])),
    triangles: Uint32Array.from(triangles.flatMap(({ vertex_indices }) => Array.from(vertex_indices))),
  };
}

/** The half-space where a x + b y + c z + d is negative, as a plane that is solid below its z. */
export function fromPlane({ coef }: PlaneMessage): { shape: Obstacle['shape']; pose: Pose } {
  const [a, b, c, d] = Array.from(coef);
  const length = norm([a, b, c]);
  if (!(length > 0 && Number.isFinite(length + d))) {
    throw new InputError(
      'coef',
      `A plane's coef must be finite, with a, b and c not all 0, but is ${show([a, b, c, d])}.`,
    );
  }
  const normal = normalize([a, b, c]);
  const axis = cross([0, 0, 1], normal);
  const orientation = fromAxisAngle(
    norm(axis) > 0 ? normalize(axis) : [1, 0, 0],
    Math.atan2(norm(axis), normal[2]),
  );
  return { shape: { type: 'plane' }, pose: { position: scale(normal, -d / length), orientation } };
}

export function toPrimitive(shape: Primitive): SolidPrimitive {
  if (shape.type === 'box') return { type: BOX, dimensions: [...shape.size] };
  if (shape.type === 'sphere') return { type: SPHERE, dimensions: [shape.radius] };
  return { type: CYLINDER, dimensions: [shape.length, shape.radius] };
}

export function toMesh({ vertices, triangles }: Mesh): MeshMessage {
  return {
    vertices: Array.from({ length: vertices.length / 3 }, (_, i) => ({
      x: vertices[3 * i],
      y: vertices[3 * i + 1],
      z: vertices[3 * i + 2],
    })),
    triangles: Array.from({ length: triangles.length / 3 }, (_, i) => ({
      vertex_indices: Array.from(triangles.subarray(3 * i, 3 * i + 3)),
    })),
  };
}
