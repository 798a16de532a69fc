// Follows a path without stopping at its corners. The arm heads for one corner, and on the way a joint move to the next
// takes over, as early as is free. Each move keeps the limits by itself, so nothing has to be timed. At the latest the
// next takes over at rest on the corner, from where it is the straight line that the search has proved.
import { concatenate, partOf } from '../../motion/concatenate.js';
import { wholeDuration, type Trajectory } from '../../motion/trajectory.js';
import type { Origin } from './departure.js';
import type { FoundPath } from './find-path.js';
import type { FreeSpace, Posture } from './free-space.js';

/** Each take-over that is tried leaves this share of the time that the one before left, down to the least. Tuned. */
const SHRINK = 0.9;
const LEAST_LEFT = 0.02;
/** One that arrives sooner than the next by less than this share of the time between them is not worth its proof. Tuned. */
const LEAST_GAIN = 0.1;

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
  const parts: Trajectory[] = [];
  let current = departure;
  for (const corner of path.slice(1)) {
    const { time, move } = firstFree(takeOvers(origin, current, corner), space) ?? {
      time: current.duration,
      move: origin.mover.move(current.at(Infinity), corner, origin.scales),
    };
    if (time > 0) parts.push(partOf(current, 0, time));
    current = move;
  }
  return concatenate([...parts, current]);
}

/** Moves to `corner` that take over from `current`, the earliest first. */
function* takeOvers({ mover, scales }: Origin, current: Trajectory, corner: Posture): Generator<TakeOver> {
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
