// Stopping on a trajectory's own path. The speed along the path, in joint space, falls to rest in three phases of
// constant jerk. The path's curvature uses up some of each joint's limits, so ever gentler stops are tried until one
// is proved to keep them. Stops that begin a little later are tried too, since a bend may soon be over.
import { QuinticSpline, restsAtKnot, type RateLimits } from '../../math/quintic-spline.js';
import type { Chain } from '../../model/chain.js';
import { concatenate, partOf } from '../concatenate.js';
import { restingAt } from '../inputs.js';
import { jointOutOfRange, rangesFrom, Rates, scaledRates } from '../limits.js';
import { jointDistance } from '../path/joint-path.js';
import { knotsFrom, NANOSECONDS, SHORTEST_SPAN, type State, type Trajectory } from '../trajectory.js';
import type { Scales } from '../types.js';
import { splineTrajectory } from './spline-trajectory.js';
import { TravelledPath, type Progress } from './travelled-path.js';

/** The shares of the acceleration and jerk limits that braking uses at first, and at the least. */
const FIRST_SHARE = 0.97;
const LEAST_SHARE = 0.25;
/** What a share is multiplied by when a stop breaks that limit. */
const EASING = 0.82;
/** In s: the first wait before trying again. Each further wait is longer by the factor. */
const FIRST_WAIT = 0.015;
const WAIT_GROWTH = 1.5;
/** In rad or m: how far from the path the stop may be. */
const ON_PATH = 1e-5;
/** Where in each span half of that is asked. */
const CHECKED_AT = [0.3, 0.5, 0.7];
/** A phase is cut into spans, and each is halved at most this often to keep it on the path. */
const MOST_HALVINGS = 6;
/** The stop is no faster than the trajectory at the same place, so it keeps any speed limit of the tool. This is rounding. */
const NO_FASTER = 1 + 1e-4;
/** A joint that cruises is exactly at its limit, and so may be just past it by rounding. */
const AT_LIMIT = 1 + 1e-8;

/**
 * The quickest stop from `trajectory.at(time)` that stays on the trajectory's path. At worst it is the trajectory
 * itself, up to its next rest. `scales` should be no lower than those that it was planned with.
 */
export function stopAlong(
  chain: Chain,
  trajectory: Trajectory,
  time: number,
  scales: Required<Scales>,
): Trajectory {
  const from = Math.min(Math.max(time, 0), trajectory.duration);
  const rest = restsAtKnot(trajectory.at(from))
    ? from
    : (trajectory.knots.find((knot) => knot > from && restsAtKnot(trajectory.at(knot))) as number);
  const rates = scaledRates(chain, scales);
  let best = partOf(trajectory, from, rest);
  for (let waited = 0, wait = FIRST_WAIT; waited < best.duration; waited += wait, wait *= WAIT_GROWTH) {
    const start = from + Math.round(waited * NANOSECONDS) / NANOSECONDS;
    const path = new TravelledPath(trajectory, start, rest);
    const shares = { acceleration: FIRST_SHARE, jerk: FIRST_SHARE };
    while (Math.min(shares.acceleration, shares.jerk) >= LEAST_SHARE) {
      const stop = brake(chain, path, rates, shares, best.duration - waited);
      if (typeof stop !== 'string')
        best = waited === 0 ? stop : concatenate([partOf(trajectory, from, start), stop]);
      if (stop !== 'acceleration' && stop !== 'jerk') break;
      shares[stop] *= EASING;
    }
  }
  return best;
}

/** Why a stop will not do: it breaks one of two limits, or it fails in a way that gentler braking cannot mend. */
type Fault = 'acceleration' | 'jerk' | 'path';

/** The stop that uses these shares of the limits along the path, unless it takes over `longest` seconds. */
function brake(
  chain: Chain,
  path: TravelledPath,
  rates: readonly Rates[],
  shares: Omit<RateLimits, 'velocity'>,
  longest: number,
): Trajectory | Fault {
  const { start, startProgress } = path;
  const along = new Rates();
  rates.forEach((joint, i) => along.respect(joint, Math.abs(start.velocities[i]) / startProgress.speed));
  along.acceleration *= shares.acceleration;
  along.jerk *= shares.jerk;
  const ranges = rangesFrom(chain, start.positions);
  const times = [0];
  const states = [start];

  /** Adds the span to `end`, or its two halves if it is not good enough whole. */
  const addSpan = (end: number, halvings: number): Fault | undefined => {
    const begin = times[times.length - 1];
    const middle = Math.round(((begin + end) / 2) * NANOSECONDS) / NANOSECONDS;
    const state = stateAt(end);
    if (!state) return 'path';
    if (state.accelerations.some((value, i) => Math.abs(value) > rates[i].acceleration))
      return 'acceleration';
    const span = new QuinticSpline([begin, end], [states[states.length - 1], state]);
    const isOnPath = (fraction: number): boolean => {
      const time = begin + fraction * (end - begin);
      const exact = stateAt(time);
      return exact !== undefined && jointDistance(span.at(time).positions, exact.positions) <= ON_PATH / 2;
    };
    if (
      span.excess(0, rates) <= AT_LIMIT &&
      jointOutOfRange(span, 0, ranges) < 0 &&
      CHECKED_AT.every(isOnPath)
    ) {
      times.push(end);
      states.push(state);
      return undefined;
    }
    if (halvings < MOST_HALVINGS && (end - begin) * NANOSECONDS > 4 * SHORTEST_SPAN) {
      return addSpan(middle, halvings + 1) ?? addSpan(end, halvings + 1);
    }
    const jerkOnly = rates.map(({ jerk }) => ({ velocity: Infinity, acceleration: Infinity, jerk }));
    return span.excess(0, jerkOnly) > 1 ? 'jerk' : 'acceleration';
  };

  const phases = brakingPhases(startProgress, along);
  const progressAt = (time: number): Progress =>
    phases.reduce(
      (progress, { begin, duration, jerk }) =>
        advance(progress, jerk, Math.min(Math.max(time - begin, 0), duration)),
      startProgress,
    );
  const ends = phases.map(({ begin, duration }) => Math.ceil((begin + duration) * NANOSECONDS) / NANOSECONDS);
  const stateAt = (time: number): State | undefined => {
    const state = path.stateAt(progressAt(time), NO_FASTER);
    return state && time === ends[2] ? restingAt(state.positions) : state;
  };
  const knots = knotsFrom(ends, ends[2]).slice(1);
  let fault: Fault | undefined = knots.length > 0 && ends[2] < longest ? undefined : 'path';
  for (const end of knots) fault ??= addSpan(end, 0);
  return fault ?? splineTrajectory(new QuinticSpline(times, states), ranges);
}

/** The deceleration rises, holds and falls. A start that is already braking harder than `limits` goes on as hard. */
function brakingPhases({ speed, acceleration }: Progress, limits: Rates) {
  const needed = Math.sqrt(limits.jerk * speed + (acceleration * acceleration) / 2);
  const peak = Math.max(Math.min(limits.acceleration, needed), -acceleration);
  const rise = (acceleration + peak) / limits.jerk;
  const speedLeft = speed + ((acceleration - peak) * rise) / 2;
  const fall = Math.min(peak / limits.jerk, (2 * speedLeft) / peak);
  const hold = Math.max(0, speedLeft / peak - fall / 2);
  return [
    { begin: 0, duration: rise, jerk: -limits.jerk },
    { begin: rise, duration: hold, jerk: 0 },
    { begin: rise + hold, duration: fall, jerk: peak / fall },
  ];
}

function advance({ distance, speed, acceleration }: Progress, jerk: number, time: number): Progress {
  return {
    distance: distance + time * (speed + time * (acceleration / 2 + (time * jerk) / 6)),
    speed: speed + time * (acceleration + (time * jerk) / 2),
    acceleration: acceleration + time * jerk,
  };
}
