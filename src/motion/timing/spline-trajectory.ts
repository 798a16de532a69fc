import { QuinticSpline } from '../../math/quintic-spline.js';
import type { JointRanges } from '../limits.js';
import { NANOSECONDS, readTime, SHORTEST_SPAN, type State, type Trajectory } from '../trajectory.js';

/** Covers the rounding of the times, and the tool's speed between the places where it is measured. */
export const SPEED_MARGIN = 1.0005;

/** A spline whose times are valid knots, as a trajectory. It is clamped to `ranges`, which it passes only by rounding. */
export function splineTrajectory(spline: QuinticSpline, { lower, upper }: JointRanges): Trajectory {
  return {
    duration: spline.times[spline.times.length - 1],
    knots: [...spline.times],
    overruns: [],
    at(time) {
      const state = spline.at(readTime(time));
      state.positions = state.positions.map((value, i) => Math.min(Math.max(value, lower[i]), upper[i]));
      return state;
    },
  };
}

/** The same path, `factor` times as slow, with times that are valid knots. */
export function slowed(spline: QuinticSpline, factor: number): QuinticSpline {
  const times: number[] = [];
  const states: State[] = [];
  let lastTick = -Infinity;
  spline.states.forEach(({ positions, velocities, accelerations }, k) => {
    const exact = spline.times[k] * factor;
    const tick = Math.round(exact * NANOSECONDS);
    if (tick - lastTick < SHORTEST_SPAN) {
      if (k < spline.states.length - 1) return;
      times.pop();
      states.pop();
    }
    lastTick = tick;
    // Over a short span, half a nanosecond is a large jerk, unless the state moves along with its time.
    const shift = (tick / NANOSECONDS - exact) / factor;
    times.push(tick / NANOSECONDS);
    states.push({
      positions: positions.map((position, i) => position + shift * velocities[i]),
      velocities: velocities.map((velocity, i) => (velocity + shift * accelerations[i]) / factor),
      accelerations: accelerations.map((acceleration) => acceleration / (factor * factor)),
    });
  });
  return new QuinticSpline(times, states);
}
