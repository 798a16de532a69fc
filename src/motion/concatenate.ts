import { restsAtKnot } from '../math/quintic-spline.js';
import { lastAtMost } from '../math/sorted.js';
import { restingAt } from './inputs.js';
import { knotsFrom, NANOSECONDS, readTime, type State, type Trajectory } from './trajectory.js';

/** One trajectory after another. Each must start in the state that the one before ends in. */
export function concatenate(parts: readonly Trajectory[]): Trajectory {
  if (parts.length === 1) return parts[0];
  let ticks = 0;
  const starts = parts.map((part) => {
    const start = ticks / NANOSECONDS;
    ticks += Math.round(part.duration * NANOSECONDS);
    return start;
  });
  const duration = ticks / NANOSECONDS;
  const times = parts.flatMap((part, k) => part.knots.map((knot) => starts[k] + knot));
  return {
    duration,
    knots: knotsFrom(times, duration),
    overruns: parts.flatMap((part) => part.overruns),
    at(time) {
      const k = lastAtMost(starts, readTime(time));
      return parts[k].at(time < duration ? time - starts[k] : Infinity);
    },
  };
}

/** What a trajectory does between two times. Unless it is at rest at `to`, another must be concatenated to it. */
export function partOf(trajectory: Trajectory, from: number, to: number): Trajectory {
  const duration = Math.round((to - from) * NANOSECONDS) / NANOSECONDS;
  const times = trajectory.knots.map((knot) => knot - from);
  const end = (): State => {
    const state = trajectory.at(to);
    return restsAtKnot(state) ? restingAt(state.positions) : state;
  };
  return {
    duration,
    knots: knotsFrom(times, duration),
    overruns: trajectory.overruns,
    at: (time) => (readTime(time) < duration ? trajectory.at(from + Math.max(0, time)) : end()),
  };
}
