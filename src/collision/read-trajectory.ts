// A trajectory from a caller, who may have made it by hand.
import { QuinticSpline, type SplineState } from '../math/quintic-spline.js';
import type { Chain } from '../model/chain.js';
import { readJointValues } from '../model/checks.js';
import { InputError, show } from '../model/input-error.js';

/** What the proof needs of a `Trajectory`: quintic interpolation between its states at the knots reproduces it. */
export interface TimedMotion {
  /** Rising times, from 0 to the end. */
  readonly knots: readonly number[];
  at(time: number): SplineState;
}

/** In rad or m. The planners' trajectories are far nearer their quintics than this. */
const FIT = 1e-7;
/** Where in each span the fit is tried. An error that is odd about the middle would not show there. */
const TRIAL_FRACTIONS = [0.3, 0.65];
/** In s. A span this short that still does not fit has a jump in it. */
const SHORTEST_SPAN = 1e-9;
const MOST_ADDED_KNOTS = 100_000;

/** The trajectory as quintics. Where its own knots are too few for them to fit it, more are added. */
export function readTrajectory(trajectory: TimedMotion, chain: Chain): QuinticSpline {
  const knots = trajectory?.knots;
  const rises = (time: number, i: number): boolean =>
    Number.isFinite(time) && (i === 0 || time > knots[i - 1]);
  if (
    typeof trajectory?.at !== 'function' ||
    !Array.isArray(knots) ||
    knots.length === 0 ||
    !knots.every(rises)
  ) {
    const kind = 'a trajectory, with rising knots and at(time), as in the result of planMove';
    throw new InputError('trajectory', `trajectory must be ${kind}, but is ${show(trajectory)}.`);
  }
  const stateAt = (time: number): SplineState => {
    const state = trajectory.at(time);
    const read = (key: keyof SplineState): number[] =>
      readJointValues(
        `trajectory.at(${time}).${key}`,
        state?.[key],
        chain,
        new Array<number>(chain.joints.length),
      );
    return {
      positions: read('positions'),
      velocities: read('velocities'),
      accelerations: read('accelerations'),
    };
  };

  const [first, ...later] = knots as number[];
  const times = [first];
  const states = [stateAt(first)];
  const extendTo = (end: number, state: SplineState): void => {
    const start = times[times.length - 1];
    const span = new QuinticSpline([start, end], [states[states.length - 1], state]);
    const fits = TRIAL_FRACTIONS.every((fraction) => {
      const time = start + fraction * (end - start);
      const { positions } = span.at(time);
      return stateAt(time).positions.every((position, i) => Math.abs(position - positions[i]) <= FIT);
    });
    if (fits) {
      times.push(end);
      states.push(state);
      return;
    }
    if (end - start < SHORTEST_SPAN || times.length > knots.length + MOST_ADDED_KNOTS) {
      const fault = 'its positions jump, or its velocities are not their rates';
      throw new InputError('trajectory', `trajectory is not smooth near ${start} s: ${fault}.`);
    }
    const middle = (start + end) / 2;
    extendTo(middle, stateAt(middle));
    extendTo(end, state);
  };
  for (const knot of later) extendTo(knot, stateAt(knot));
  return new QuinticSpline(times, states);
}
