// Obstacles: as callers give them, and as a scene keeps them.
import type { Pose } from '../math/pose.js';
import type { Quat } from '../math/quat.js';
import type { Vec3 } from '../math/vec3.js';
import { checkKeys, readNumbers, readPositive, readQuaternion } from '../model/checks.js';
import { InputError, isList, offerChoices, show } from '../model/input-error.js';
import type { Shape } from '../model/shapes.js';
import type { Plane } from './geometry/hull.js';

/** In one scene. A check's time grows in step with their number. */
export const MOST_OBSTACLES = 10_000;
/** In all of a scene's obstacles together. */
export const MOST_OBSTACLE_TRIANGLES = 2_000_000;
/** In m: any size or coordinate. Beyond this, rounding would blur contacts. */
const LARGEST_LENGTH = 1e6;

/** Three numbers for each entry: one after another, or in lists of three. */
type Triples = ArrayLike<number> | readonly ArrayLike<number>[];

/** An obstacle as `Scene.add` takes it. Metres; a box, sphere or cylinder is centred on `position`. */
export type ObstacleSpec = {
  /** The same id replaces. It must not be a link's name. */
  id: string;
  /** Default: the frame's origin. */
  position?: ArrayLike<number>;
  /** A quaternion x, y, z, w. Default: upright. */
  orientation?: ArrayLike<number>;
  /** The link that the pose is given in. Default: the base link. */
  frame?: string;
} & (
  | { type: 'box'; size: ArrayLike<number> }
  | { type: 'sphere'; radius: number }
  /** Flat-ended, with its `length` along z. */
  | { type: 'cylinder'; radius: number; length: number }
  /** Solid below its z. */
  | { type: 'plane' }
  /** `triangles` holds indices into `vertices`. */
  | { type: 'mesh'; vertices: Triples; triangles: Triples }
);

/** An obstacle in a scene. Plain data, which never changes. */
export interface Obstacle {
  readonly id: string;
  readonly shape: Shape | Plane;
  /** In the base link, or in `link` if it is attached. */
  readonly pose: Pose;
  /** The link that carries it. */
  readonly link?: string;
  /** The links that it may touch while it is attached. */
  readonly touch: readonly string[];
  /** @internal The link that it was placed in, where that is not the base. It follows if held joints move that link. */
  readonly anchor?: { readonly link: string; readonly pose: Pose };
}

const SHAPE_KEYS = {
  box: ['size'],
  sphere: ['radius'],
  cylinder: ['radius', 'length'],
  plane: [],
  mesh: ['vertices', 'triangles'],
};
const COMMON_KEYS = ['id', 'type', 'position', 'orientation', 'frame'];

/** Checks and copies an obstacle. Its pose is in its `frame`, which is not looked at. */
export function readObstacle(spec: ObstacleSpec): Pick<Obstacle, 'id' | 'shape' | 'pose'> {
  if (typeof spec !== 'object' || spec === null || Array.isArray(spec)) {
    throw new InputError(
      'obstacle',
      `An obstacle must be an object with an id and a type, but is ${show(spec)}.`,
    );
  }
  const { id, type } = spec;
  if (typeof id !== 'string' || id === '') {
    throw new InputError('id', `An obstacle's id must be some text, but is ${show(id)}.`);
  }
  try {
    const types = Object.keys(SHAPE_KEYS);
    if (!types.includes(type)) {
      throw new InputError('type', `type is ${show(type)}. ${offerChoices(String(type), types)}`);
    }
    checkKeys(type, spec, [...COMMON_KEYS, ...SHAPE_KEYS[type]]);
    const position =
      spec.position === undefined ? ([0, 0, 0] as Vec3) : readLengths('position', spec.position);
    const orientation: Quat = [0, 0, 0, 1];
    if (spec.orientation !== undefined) readQuaternion('orientation', spec.orientation, orientation);
    return { id, shape: readShape(spec), pose: { position, orientation } };
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(error.field, `Obstacle ${show(id)}: ${error.message}`)
      : error;
  }
}

export const triangleCount = (shape: Shape | Plane): number =>
  shape.type === 'mesh' ? shape.triangles.length / 3 : 0;

function readShape(spec: ObstacleSpec): Shape | Plane {
  const readSize = (field: string, value: unknown): number => readPositive(field, value, LARGEST_LENGTH);
  switch (spec.type) {
    case 'box':
      return {
        type: 'box',
        size: readLengths('size', spec.size).map((side) => readSize('size', side)) as Vec3,
      };
    case 'sphere':
      return { type: 'sphere', radius: readSize('radius', spec.radius) };
    case 'cylinder':
      return {
        type: 'cylinder',
        radius: readSize('radius', spec.radius),
        length: readSize('length', spec.length),
      };
    case 'plane':
      return { type: 'plane' };
    case 'mesh': {
      const isLength = (value: number): boolean => Math.abs(value) <= LARGEST_LENGTH;
      const vertices = readTriples(
        'vertices',
        spec.vertices,
        3 * MOST_OBSTACLE_TRIANGLES,
        isLength,
        `a number within ±${LARGEST_LENGTH}`,
      );
      const count = vertices.length / 3;
      const isIndex = (value: number): boolean => Number.isInteger(value) && value >= 0 && value < count;
      const triangles = readTriples(
        'triangles',
        spec.triangles,
        MOST_OBSTACLE_TRIANGLES,
        isIndex,
        `the index of a vertex, 0 to ${count - 1}`,
      );
      return { type: 'mesh', vertices, triangles: Uint32Array.from(triangles) };
    }
  }
}

function readLengths(field: string, values: unknown): Vec3 {
  const lengths: Vec3 = [0, 0, 0];
  readNumbers(field, values, 3, 'x, y, z', lengths);
  if (lengths.every((length) => Math.abs(length) <= LARGEST_LENGTH)) return lengths;
  throw new InputError(field, `${field} must be within ±${LARGEST_LENGTH} m, but is ${show(values)}.`);
}

function readTriples(
  field: string,
  list: unknown,
  most: number,
  isValid: (value: number) => boolean,
  meaning: string,
): Float64Array {
  const isNested = isList(list) && isList(list[0]);
  const count = isList(list) ? list.length / (isNested ? 1 : 3) : 0;
  if (!isList(list) || count === 0 || !Number.isInteger(count)) {
    const found = isList(list) ? `has ${list.length}` : `is ${show(list)}`;
    throw new InputError(
      field,
      `${field} must have three numbers for each of one or more entries, but ${found}.`,
    );
  }
  if (count > most) throw new InputError(field, `${field} has ${count} entries; the most is ${most}.`);
  const values = new Float64Array(3 * count);
  for (let at = 0; at < values.length; at++) {
    const entry = Math.floor(at / 3);
    const triple = list[entry];
    if (isNested && !(isList(triple) && triple.length === 3)) {
      throw new InputError(field, `${field}[${entry}] must be three numbers, but is ${show(triple)}.`);
    }
    const value = isNested ? (triple as ArrayLike<unknown>)[at % 3] : list[at];
    if (typeof value !== 'number' || !isValid(value)) {
      throw new InputError(field, `Entry ${entry} of ${field} has ${show(value)}, which is not ${meaning}.`);
    }
    values[at] = value;
  }
  return values;
}
