// Joins two motions without the stop between them: the second starts early, and while both run their changes add up.
import { QuinticSpline } from '../../math/quintic-spline.js';
import type { Chain } from '../../model/chain.js';
import { concatenate, partOf } from '../../motion/concatenate.js';
import { BEYOND, jointOutOfRange, rangesFrom, scaledRates } from '../../motion/limits.js';
import { splineTrajectory } from '../../motion/timing/spline-trajectory.js';
import {
  knotsFrom,
  NANOSECONDS,
  SHORTEST_SPAN,
  type State,
  type Trajectory,
} from '../../motion/trajectory.js';
import type { Scales } from '../../motion/types.js';

/** The shares of the shorter motion for which both may run. */
const OVERLAPS = [1, 0.85, 0.7, 0.55, 0.4, 0.3, 0.2, 0.1, 0.05];

/** The ways to follow `first` by `second` within the limits, quickest first. The last comes to rest between them. */
export function* joinings(
  chain: Chain,
  first: Trajectory,
  second: Trajectory,
  scales: Required<Scales>,
): Generator<Trajectory> {
  if (first.duration === 0) {
    yield second;
    return;
  }
  const rates = scaledRates(chain, scales);
  const ranges = rangesFrom(chain, first.at(0).positions);
  const meeting = second.at(0).positions;
  for (const share of OVERLAPS) {
    const ticks = Math.round(share * Math.min(first.duration, second.duration) * NANOSECONDS);
    if (ticks < SHORTEST_SPAN) break;
    const overlap = ticks / NANOSECONDS;
    const begin = (Math.round(first.duration * NANOSECONDS) - ticks) / NANOSECONDS;
    const sumAt = (time: number): State => {
      const [a, b] = [first.at(time < overlap ? begin + time : Infinity), second.at(time)];
      return {
        positions: a.positions.map((value, i) => value + (b.positions[i] - meeting[i])),
        velocities: a.velocities.map((value, i) => value + b.velocities[i]),
        accelerations: a.accelerations.map((value, i) => value + b.accelerations[i]),
      };
    };
    const times = knotsFrom([...first.knots.map((knot) => knot - begin), ...second.knots], overlap);
    const both = new QuinticSpline(times, times.map(sumAt));
    const breaksLimits = (_: number, span: number): boolean =>
      both.excess(span, rates) > BEYOND || jointOutOfRange(both, span, ranges) >= 0;
    if (times.slice(1).some(breaksLimits)) continue;
    const parts = [
      partOf(first, 0, begin),
      splineTrajectory(both, ranges),
      partOf(second, overlap, second.duration),
    ];
    yield concatenate(parts.filter(({ duration }) => duration > 0));
  }
  yield concatenate([first, second]);
}
