// Names for the layouts of axes that have closed forms. The recipes do not depend on them.
import { dot } from '../../math/vec3.js';
import type { Axis } from '../../model/axes.js';
import { areParallel, fixedDirections, fixedPoints } from './invariants.js';

type Test = (axes: readonly Axis[], slack: number) => boolean;

const meet: Test = (axes, slack) => fixedPoints(axes, slack).length === 1;
const turnInParallel: Test = (axes, slack) =>
  axes.every((axis) => !axis.slides) && fixedDirections(axes, slack).length > 0;
const allParallel: Test = (axes, slack) =>
  axes.every((axis) => areParallel(axis.direction, axes[0].direction, slack));
const isPlanar: Test = (axes, slack) => {
  const [normal] = fixedDirections(axes, slack);
  const slidesAcross = (axis: Axis): boolean =>
    !axis.slides || Math.abs(dot(axis.direction, normal)) <= slack;
  return normal !== undefined && axes.some((axis) => !axis.slides) && axes.every(slidesAcross);
};
const threeParallel: Test = (axes, slack) =>
  axes.some((_, i) => i >= 2 && turnInParallel(axes.slice(i - 2, i + 1), slack));

/** The first that fits names the arm. */
const FAMILIES: [name: string, fits: Test][] = [
  ['spherical wrist', (axes, slack) => axes.length === 6 && meet(axes.slice(3), slack)],
  ['spherical shoulder', (axes, slack) => axes.length === 6 && meet(axes.slice(0, 3), slack)],
  ['three parallel axes', (axes, slack) => axes.length === 6 && threeParallel(axes, slack)],
  ['wrist', (axes, slack) => axes.length > 1 && meet(axes, slack)],
  ['planar', (axes, slack) => axes.length > 1 && isPlanar(axes, slack)],
  ['SCARA', (axes, slack) => axes.length > 2 && allParallel(axes, slack)],
  ['Cartesian', (axes) => axes.every((axis) => axis.slides)],
];

/** R for each turning joint and P for each slider, as in "RRP"; "6R" where all turn. */
export function jointPattern(joints: readonly { slides: boolean }[]): string {
  const pattern = joints.map(({ slides }) => (slides ? 'P' : 'R')).join('');
  return pattern.includes('P') ? pattern : `${joints.length}R`;
}

/** The family of an arm that has a closed form. Its axes are given in arm lengths. */
export function familyOf(axes: readonly Axis[], slack: number): string {
  const name = FAMILIES.find(([, fits]) => fits(axes, slack))?.[0];
  if (axes.length === 6) return name ?? `decoupled ${jointPattern(axes)}`;
  return `${name ?? 'short arm'} (${jointPattern(axes)})`;
}
