// What a URDF's <visual> and <collision> have in common: an <origin> and a <geometry>.
import { poseFromXyzRpy, type Pose } from '../../math/pose.js';
import type { Vec3 } from '../../math/vec3.js';
import { show } from '../../model/input-error.js';
import type { Primitive } from '../../model/shapes.js';
import { LARGEST_NUMBER } from '../caps.js';
import { FileError } from '../file-error.js';
import { parseDecimal } from '../text/quantity.js';
import { childNamed, childrenNamed, type Element } from '../text/xml.js';

/** A shape as a file gives it: a mesh is only named. */
export type Geometry =
  | Primitive
  /** A cylinder of this `length` along z, with half a sphere on each end. */
  | { readonly type: 'capsule'; readonly radius: number; readonly length: number }
  | MeshReference;

export interface MeshReference {
  readonly type: 'mesh';
  /** The `filename`, as written. */
  readonly reference: string;
  readonly scale: Vec3;
}

export interface PlacedGeometry {
  /** linkFromShape */
  readonly origin: Pose;
  readonly geometry: Geometry;
}

const GEOMETRIES = 'one <box>, <cylinder>, <sphere>, <capsule> or <mesh>';

/** Reads a <visual> or <collision> of `link`. Throws a FileError that names the link. */
export function readPlacedGeometry(element: Element, link: string): PlacedGeometry {
  const fault = (at: Element, reason: string): FileError =>
    new FileError(at, link, `The <${element.name}> of link ${show(link)} ${reason}.`);

  const numbers = (at: Element, key: string, counts: number[], least = -LARGEST_NUMBER): number[] => {
    const text = at.attributes[key];
    if (text === undefined) throw fault(at, `has a <${at.name}> with no ${key}`);
    const values = (text.match(/\S+/g) ?? []).map((word) => parseDecimal(word) ?? NaN);
    if (counts.includes(values.length) && values.every((value) => value >= least && value <= LARGEST_NUMBER))
      return values;
    const wanted = `${counts[0] === 1 ? 'a number' : 'three numbers'}${least === 0 ? ' of 0 or more' : ''}`;
    throw fault(at, `has ${key}=${show(text)}, where it needs ${wanted}`);
  };
  const lengthOf = (at: Element, key: string): number => numbers(at, key, [1], 0)[0];
  const vector = (at: Element | undefined, key: string): Vec3 =>
    at?.attributes[key]?.trim() ? (numbers(at, key, [3]) as Vec3) : [0, 0, 0];

  const geometryOf = (at: Element): Geometry => {
    const type = at.name;
    if (type === 'box') return { type, size: numbers(at, 'size', [3], 0) as Vec3 };
    if (type === 'sphere') return { type, radius: lengthOf(at, 'radius') };
    if (type === 'cylinder' || type === 'capsule')
      return { type, radius: lengthOf(at, 'radius'), length: lengthOf(at, 'length') };
    if (type !== 'mesh') throw fault(at, `has a <${type}>, where it needs ${GEOMETRIES}`);
    const reference = at.attributes.filename?.trim();
    if (!reference) throw fault(at, 'has a <mesh> with no filename');
    const [x, y = x, z = x] = at.attributes.scale === undefined ? [1] : numbers(at, 'scale', [3, 1]);
    return { type, reference, scale: [x, y, z] };
  };

  const shapes = childrenNamed(element, 'geometry').flatMap(({ children }) => children);
  if (shapes.length !== 1) throw fault(element, `needs a <geometry> with ${GEOMETRIES}`);
  const origin = childNamed(element, 'origin');
  if (origin?.attributes.quat_xyzw !== undefined) throw fault(origin, 'has quat_xyzw, where it needs rpy');
  return {
    origin: poseFromXyzRpy(vector(origin, 'xyz'), vector(origin, 'rpy')),
    geometry: geometryOf(shapes[0]),
  };
}
