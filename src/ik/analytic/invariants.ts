// What a run of joints cannot change, read from their axes.
//
// Joints whose axes meet leave that point in place; parallel ones leave their direction. Of any other point, the first
// kind keep its distance from where they meet, and the second its height along them. Every closed form here is built
// from those four facts.
import { mat3, vec3 } from 'gl-matrix';
import {
  across,
  add,
  addScaled,
  cross,
  distance,
  dot,
  norm,
  normalize,
  perpendicular,
  subtract,
  type Vec3,
} from '../../math/vec3.js';
import type { Axis } from '../../model/axes.js';

/** A point or a direction that moves with a link. */
export interface Feature {
  readonly vector: Vec3;
  readonly isPoint: boolean;
}

/**
 * A measure of a feature y: its height `normal · y`, or with a `centre`, its distance from there. Either is
 * normal · y − curvature · |y|² / 2 up to a constant, scaled to change at a unit rate.
 */
export type Invariant = { feature: Feature } & ({ normal: Vec3 } | { centre: Vec3 });

const BASIS: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
/** Axes that meet further away than this, in arm lengths, are nearly parallel and the point is ill-defined. */
const FURTHEST_MEETING = 4;

/** `slack` is how far from parallel (rad) or from meeting (arm lengths) axes may be and still count. */
export const areParallel = (a: Vec3, b: Vec3, slack: number): boolean => norm(cross(a, b)) <= slack;

export const distanceFromAxis = (point: Vec3, axis: Axis): number =>
  norm(across(subtract(point, axis.point), axis.direction));

/** The directions that none of the joints turns. */
export function fixedDirections(axes: readonly Axis[], slack: number): Vec3[] {
  const turning = axes.filter((axis) => !axis.slides).map((axis) => axis.direction);
  if (turning.length === 0) return BASIS;
  const middle = turning[turning.length >> 1];
  return turning.every((direction) => areParallel(direction, middle, slack)) ? [middle] : [];
}

/** The points that none of the joints moves: one where the axes meet, or two that stand for a shared axis. */
export function fixedPoints(axes: readonly Axis[], slack: number): Vec3[] {
  if (axes.some((axis) => axis.slides)) return [];
  if (axes.length === 0) return [[0, 0, 0]];
  const [{ point, direction }] = axes;
  const parallel = fixedDirections(axes, slack).length > 0;
  const meeting = parallel ? point : nearestPoint(axes);
  if (!(norm(meeting) <= FURTHEST_MEETING) || axes.some((axis) => distanceFromAxis(meeting, axis) > slack))
    return [];
  return parallel ? [point, addScaled(point, direction, 1 / 2)] : [meeting];
}

export function fixedFeatures(axes: readonly Axis[], slack: number): Feature[] {
  return [
    ...fixedDirections(axes, slack).map((vector) => ({ vector, isPoint: false })),
    ...fixedPoints(axes, slack).map((vector) => ({ vector, isPoint: true })),
  ];
}

/** The measures of `features` that none of the joints changes. Heights come first: they round better. */
export function invariantsOf(
  axes: readonly Axis[],
  features: readonly Feature[],
  slack: number,
): Invariant[] {
  const directions = fixedDirections(axes, slack);
  const heights = acrossSliders(directions, axes, slack);
  const centres = fixedPoints(axes, slack);
  const points = features.filter((feature) => feature.isPoint);
  return [
    ...features.flatMap((feature) =>
      (feature.isPoint ? heights : directions).map((normal) => ({ feature, normal })),
    ),
    ...points.flatMap((feature) =>
      centres
        .filter((centre) => distance(centre, feature.vector) > 3 * slack + 1e-6)
        .map((centre) => ({ feature, centre })),
    ),
  ];
}

/** Whether the two joints give the same motion in either order. */
export function commute(a: Axis, b: Axis, slack: number): boolean {
  if (a.slides && b.slides) return true;
  return a.slides !== b.slides && areParallel(a.direction, b.direction, slack);
}

/** Of the space that `directions` span, a basis for the part at right angles to every slider. */
function acrossSliders(directions: Vec3[], axes: readonly Axis[], slack: number): Vec3[] {
  const slides = axes.filter((axis) => axis.slides).map((axis) => axis.direction);
  let candidates = directions;
  if (directions.length === 3 && slides.length > 0) {
    const second = slides.find((slide) => !areParallel(slide, slides[0], slack));
    const side = second ? normalize(cross(slides[0], second)) : perpendicular(slides[0]);
    candidates = second ? [side] : [side, cross(slides[0], side)];
  }
  return candidates.filter((normal) => slides.every((slide) => Math.abs(dot(slide, normal)) <= slack));
}

/** The least-squares meeting point of axes that are not all parallel. */
function nearestPoint(axes: readonly Axis[]): Vec3 {
  const rows = BASIS.map((unit) =>
    axes.reduce<Vec3>((sum, axis) => add(sum, across(unit, axis.direction)), [0, 0, 0]),
  );
  const inverse = mat3.invert([], [...rows[0], ...rows[1], ...rows[2]]);
  let point: Vec3 = [0, 0, 0];
  if (!inverse) return [Infinity, 0, 0];
  // The second pass takes back the digits that the normal equations lose.
  for (let pass = 0; pass < 2; pass++) {
    const pull = axes.reduce<Vec3>(
      (sum, axis) => add(sum, across(subtract(axis.point, point), axis.direction)),
      [0, 0, 0],
    );
    point = add(point, vec3.transformMat3(pull, pull, inverse) as Vec3);
  }
  return point;
}
