// Going on along a trajectory after a stop on its path. Its own clock is made to run from standstill up to full rate, so
// the arm is on the same path, and never faster than it would have been. Ever gentler starts are tried until one is proved
// to keep the limits.
import { minimise } from '../../math/minimise.js';
import { QuinticSpline } from '../../math/quintic-spline.js';
import { lastAtMost } from '../../math/sorted.js';
import type { Chain } from '../../model/chain.js';
import { concatenate, partOf } from '../concatenate.js';
import { restingAt } from '../inputs.js';
import { jointOutOfRange, rangesFrom, scaledRates } from '../limits.js';
import { jointDistance } from '../path/joint-path.js';
import { knotsFrom, wholeDuration, type Trajectory } from '../trajectory.js';
import type { Scales } from '../types.js';
import { splineTrajectory } from './spline-trajectory.js';

/** In s: how long the clock takes to reach full rate, at first and at most. Each try is longer by the factor. */
const QUICKEST_START = 0.2;
const SLOWEST_START = 1000;
const GROWTH = 1.3;
/** The start has this many spans, besides those of the trajectory's own knots. */
const SPANS = 24;
/** A trajectory that is exactly at a limit is bounded only to within its rounding. */
const ROUNDING = 1 + 1e-5;
/** In s: how exactly a time is found. */
const PRECISION = 1e-10;
/** In rad or m: a posture this near a path is on it. */
export const ON_PATH = 1e-7;

export interface Resumed {
  readonly trajectory: Trajectory;
  /** The time on the original that a time on this one stands for. */
  originalTime(time: number): number;
}

/** The rest of `original`, from rest at its posture at `time`. `scales` are those that it was planned with. */
export function resumeAlong(
  chain: Chain,
  original: Trajectory,
  time: number,
  scales: Required<Scales>,
): Resumed | undefined {
  const rates = scaledRates(chain, scales);
  const start = restingAt(original.at(time).positions);
  const ranges = rangesFrom(chain, start.positions);
  for (let duration = QUICKEST_START; duration < SLOWEST_START; duration = wholeDuration(duration * GROWTH)) {
    // The clock's rate is the smoothstep of the share x of the duration.
    const clockAt = (x: number): number => time + duration * x * x * x * (1 - x / 2);
    const joined = clockAt(1);
    const knots = original.knots.filter((knot) => knot > time && knot < joined);
    const shares = [
      ...knots.map((knot) => minimise((x) => Math.abs(clockAt(x) - knot), 0, 1, PRECISION)),
      ...Array.from({ length: SPANS }, (_, k) => k / SPANS),
    ];
    const times = knotsFrom(
      shares.map((x) => x * duration),
      duration,
    );
    const states = times.map((knot) => {
      const x = knot / duration;
      const [rate, change] = [x * x * (3 - 2 * x), (6 * x * (1 - x)) / duration];
      const { positions, velocities, accelerations } = original.at(clockAt(x));
      return {
        positions,
        velocities: velocities.map((velocity) => velocity * rate),
        accelerations: accelerations.map((value, i) => value * rate * rate + velocities[i] * change),
      };
    });
    const spline = new QuinticSpline(times, [start, ...states.slice(1)]);
    const holds = (span: number): boolean =>
      spline.excess(span, rates) <= ROUNDING && jointOutOfRange(spline, span, ranges) < 0;
    if (!times.slice(1).every((_, span) => holds(span))) continue;
    const rest = partOf(original, joined, Math.max(joined, original.duration));
    return {
      trajectory: concatenate([splineTrajectory(spline, ranges), rest]),
      originalTime: (now) => (now < duration ? clockAt(now / duration) : joined + now - duration),
    };
  }
  return undefined;
}

/** The first time from `from` to `to` at which a trajectory passes through `posture`; or else that at which it is nearest. */
export function timeOfPassing(
  trajectory: Trajectory,
  posture: readonly number[],
  from: number,
  to: number,
): number {
  const { knots } = trajectory;
  const gapAt = (time: number): number => jointDistance(trajectory.at(time).positions, posture);
  let best = { time: from, gap: gapAt(from) };
  for (let k = lastAtMost(knots, from); k < knots.length - 1 && knots[k] < to && best.gap > ON_PATH; k++) {
    const [begin, end] = [Math.max(knots[k], from), knots[k + 1]];
    const chord = jointDistance(trajectory.at(begin).positions, trajectory.at(end).positions);
    if (gapAt(begin) - 2 * chord > best.gap) continue;
    const time = minimise(gapAt, begin, end, PRECISION);
    if (gapAt(time) < best.gap) best = { time, gap: gapAt(time) };
  }
  return best.time;
}
