// Follows a path without stopping at its corners. The arm heads for one corner, and on the way a joint move to the next
// takes over, as early as is free. Each move keeps the limits by itself, so nothing has to be timed. At the latest the
// next takes over at rest on the corner, from where it is the straight line that the search has proved.
import { concatenate, partOf } from '../../motion/concatenate.js';
import { wholeDuration, type Trajectory } from '../../motion/trajectory.js';
import type { Origin } from './departure.js';
import type { FoundPath } from './find-path.js';
import { between, type FreeSpace, type Posture } from './free-space.js';

/** Each take-over that is tried leaves this share of the time that the one before left, down to the least. Tuned. */
const SHRINK = 0.9;
const LEAST_LEFT = 0.02;
/** One that arrives sooner than the next by less than this share of the time between them is not worth its proof. Tuned. */
const LEAST_GAIN = 0.1;
/** A corner is slow if no joint keeps this share of its top speed. Tuned. */
const SLOW = 0.4;
/** After a slow corner, the arm may join the next line at these shares of its length. Tuned. */
const JOINING_SHARES = [0.4, 0.1];

interface TakeOver {
  /** In the move that is taken over. */
  readonly time: number;
  readonly move: Trajectory;
}

/** Goes on from `departure`, which ends on the path's first posture, to rest on its last. */
export function flyBy(
  origin: Origin,
  departure: Trajectory,
  { path, space }: FoundPath<unknown>,
): Trajectory {
  const takeOvers = [{ time: 0, move: departure }];
  for (let k = 1; k < path.length; k++) {
    const current = takeOvers[takeOvers.length - 1].move;
    takeOvers.push(...turn(origin, space, current, path[k - 1], path[k]));
  }
  const parts = takeOvers.map(({ move }, k) =>
    k + 1 < takeOvers.length ? partOf(move, 0, takeOvers[k + 1].time) : move,
  );
  return concatenate(parts.filter((part, k) => part.duration > 0 || k === parts.length - 1));
}

/** The take-overs that lead from `current`, which ends on `corner`, to rest on `next`. */
function turn(
  origin: Origin,
  space: FreeSpace,
  current: Trajectory,
  corner: Posture,
  next: Posture,
): TakeOver[] {
  const { chain, mover, scales } = origin;
  const direct = firstFree(candidates(origin, current, next), space) ?? {
    time: current.duration,
    move: mover.move(current.at(Infinity), next, scales),
  };
  const { velocities } = current.at(direct.time);
  const isSlow = chain.joints.every(
    ({ velocity }, i) => Math.abs(velocities[i]) < SLOW * velocity * scales.velocityScale,
  );
  if (!isSlow || current.duration === 0) return [direct];
  // A move nears the line only as it ends. Where the line is tight, one to a point early on it can take over sooner.
  let best = [direct];
  for (const share of JOINING_SHARES) {
    const joining = firstFree(candidates(origin, current, between(corner, next, share)), space);
    const onward = joining && firstFree(candidates(origin, joining.move, next), space);
    if (onward && arrivalOf([joining, onward]) < arrivalOf(best)) best = [joining, onward];
  }
  return best;
}

const arrivalOf = (takeOvers: readonly TakeOver[]): number =>
  takeOvers.reduce((sum, { time }) => sum + time, takeOvers[takeOvers.length - 1].move.duration);

/** Moves to `corner` that take over from `current`, the earliest first. */
function* candidates({ mover, scales }: Origin, current: Trajectory, corner: Posture): Generator<TakeOver> {
  let earlier: TakeOver | undefined;
  for (let left = 1; left > LEAST_LEFT; left *= SHRINK) {
    const time = wholeDuration((1 - left) * current.duration);
    if (time >= current.duration) break;
    const move = mover.moveWithin(current.at(time), corner, scales);
    if (!move) continue;
    if (earlier && earlier.move.duration - move.duration < (1 - LEAST_GAIN) * (time - earlier.time))
      yield earlier;
    earlier = { time, move };
  }
  if (earlier) yield earlier;
}

function firstFree(takeOvers: Iterable<TakeOver>, space: FreeSpace): TakeOver | undefined {
  /** How long before its end the last move was blocked. The next is much like it, so one posture there often rules it out. */
  let blocked: number | undefined;
  for (const takeOver of takeOvers) {
    const { move } = takeOver;
    if (blocked !== undefined && !space.contains(move.at(move.duration - blocked).positions)) continue;
    const collision = space.findCollision(move);
    if (!collision) return takeOver;
    blocked = move.duration - collision.time;
  }
  return undefined;
}
