import type { Chain } from '../../model/chain.js';
import { concatenate } from '../concatenate.js';
import { rangesFrom, scaledRates } from '../limits.js';
import { jointDistance } from '../path/joint-path.js';
import { roundCorners } from '../path/round-corners.js';
import { QuinticSpline } from '../../math/quintic-spline.js';
import { restingAt } from '../inputs.js';
import type { Trajectory } from '../trajectory.js';
import type { Scales } from '../types.js';
import { slowed, splineTrajectory } from './spline-trajectory.js';
import { timePath } from './time-path.js';

/** In rad or m. Postures nearer than this count as one, and a smaller radius as none. */
const NEGLIGIBLE = 1e-9;

/**
 * The quickest motion along straight segments in joint space, from rest to rest. Each corner is rounded within its
 * radius, a distance in joint space; at a radius of 0 the arm stops.
 */
export function timeCorners(
  chain: Chain,
  postures: readonly ArrayLike<number>[],
  radii: readonly number[],
  scales: Required<Scales>,
): Trajectory {
  const limits = { rates: scaledRates(chain, scales), speedShare: () => 0 };
  const ranges = rangesFrom(chain, postures[0]);
  const corners = postures
    .map((posture, k) => ({ posture, radius: radii[k] }))
    .filter(({ posture }, k) => k === 0 || jointDistance(posture, postures[k - 1]) > NEGLIGIBLE);
  const parts: Trajectory[] = [];
  for (let first = 0, last = 1; last < corners.length; last++) {
    if (last < corners.length - 1 && corners[last].radius > NEGLIGIBLE) continue;
    const run = corners.slice(first, last + 1);
    const path = roundCorners(
      run.map(({ posture }) => posture),
      run.map(({ radius }) => radius),
    );
    const { spline, slowing } = timePath(path, limits);
    parts.push(splineTrajectory(slowed(spline, slowing), ranges));
    first = last;
  }
  return parts.length > 0
    ? concatenate(parts)
    : splineTrajectory(new QuinticSpline([0], [restingAt(postures[0])]), ranges);
}
