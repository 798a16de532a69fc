// The first and cheapest test of a pair: an enclosing box against the centre of an enclosing sphere.
import type { Frame } from '../../math/frame.js';
import type { Vec3 } from '../../math/vec3.js';
import type { Point } from './point.js';

/** For each of its three axes: the direction, the middle's place along that, and half the side. */
export type Box = Float64Array;

/** In m. To this test a plane is a box this deep, and so thick a skin covers the rounding in that. */
const PLANE_DEPTH = 1e8;
const PLANE_SKIN = 1e-6;

/** A box on `centre`, along the axes of `frame`. Infinite sides stand for all that is below the frame's x-y plane. */
export function boxAround(frame: Frame, centre: Point, half: Vec3): Box {
  const box = new Float64Array(15);
  for (let axis = 0; axis < 3; axis++) {
    const [x, y, z] = frame.subarray(3 * axis);
    box.set(
      [x, y, z, x * centre.x + y * centre.y + z * centre.z, Math.min(half[axis], PLANE_DEPTH)],
      5 * axis,
    );
  }
  if (half[0] === Infinity) box.set([box[13] - PLANE_DEPTH, PLANE_DEPTH + PLANE_SKIN], 13);
  return box;
}

/** Whether `point` is more than `reach` from the box. It has no branches, which a processor could not guess. */
export function isBeyond(box: Box, { x, y, z }: Point, reach: number): boolean {
  const u = Math.abs(box[0] * x + box[1] * y + box[2] * z - box[3]) - box[4];
  const v = Math.abs(box[5] * x + box[6] * y + box[7] * z - box[8]) - box[9];
  const w = Math.abs(box[10] * x + box[11] * y + box[12] * z - box[13]) - box[14];
  // u · (u + |u|) is 2u² outside the box, and 0 inside.
  return u * (u + Math.abs(u)) + v * (v + Math.abs(v)) + w * (w + Math.abs(w)) > 2 * reach * reach;
}
