// Recognises the two layouts that nearly all six-joint arms have. In both, axes 2 and 3 are parallel and axes 5 and 6
// meet in the wrist centre. Axis 4 either passes through that centre too, or is a third parallel axis.
import { across, addScaled, cross, dot, norm, subtract, type Vec3 } from '../../../math/vec3.js';
import type { Axis } from '../../../model/axes.js';
import { distanceFromAxis } from '../invariants.js';

export interface ClassicLayout {
  readonly hasSphericalWrist: boolean;
  readonly centre: Vec3;
  /** The most by which taking the arm for this layout misplaces its tool, in rad and arm lengths. */
  readonly defect: number;
}

/** Shorter links, in arm lengths, and smaller twists, in rad, would magnify rounding. */
const LEAST_SIZE = 0.02;
/** What rounding adds to an answer's error at those sizes, with room to spare. */
const ROUNDING = 1e-12;

const sineBetween = (a: Axis, b: Axis): number => norm(cross(a.direction, b.direction));

/** Of axes given in arm lengths: the nearer layout, however far that is. */
export function nearestLayout(axes: readonly Axis[]): ClassicLayout | undefined {
  if (axes.length !== 6 || axes.some((axis) => axis.slides)) return undefined;
  const [first, second, third, fourth, fifth, sixth] = axes;
  const centre = pointNearest(sixth, fifth);
  const offCentre = distanceFromAxis(centre, fourth);
  const offParallel = sineBetween(second, fourth);
  const hasSphericalWrist = offCentre <= offParallel;
  const sizes = [
    sineBetween(first, second),
    sineBetween(fourth, fifth),
    sineBetween(fifth, sixth),
    distanceFromAxis(third.point, second),
    distanceFromAxis(hasSphericalWrist ? centre : fourth.point, third),
  ];
  if (!sizes.every((size) => size >= LEAST_SIZE)) return undefined;
  // A half turn about an axis that is off by ε puts the tool off by 2ε.
  const off = sineBetween(second, third) + distanceFromAxis(centre, fifth) + Math.min(offCentre, offParallel);
  return { hasSphericalWrist, centre, defect: 2 * off + ROUNDING };
}

/** The point of `axis` that is nearest to `other`. */
function pointNearest(axis: Axis, other: Axis): Vec3 {
  const approach = across(axis.direction, other.direction);
  const travel = dot(subtract(other.point, axis.point), approach) / dot(approach, approach);
  return addScaled(axis.point, axis.direction, travel);
}
