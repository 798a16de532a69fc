// Makes a path quicker to follow, with few corners. Corners that are not needed are skipped. Each of the others is drawn
// towards the straight line between its neighbours, one joint at a time, so that a joint which has no part in avoiding
// the obstacle loses its excursion. Corners that are still sharp are then cut in two.
import { between, type FreeSpace, type Posture } from './free-space.js';
import type { Metric } from './metric.js';

// All are tuned on MotionBenchMaker's scenes, for the time that they cost against the duration that they save.
const MOST_ROUNDS = 3;
/** A change is tried only if it would save this share of the path's cost. */
const LEAST_GAIN = 0.015;
/** The same for cutting a corner, which makes two, and for a whole round. */
const LEAST_CUT = 0.04;
/** Changes that are too slight by themselves are tried together, if they would save this share of the least gain. */
const SLIGHT_GAIN = 0.1;
/** The share of each side that a cut takes. */
const CUT = 0.35;

/** `metric` is of time. The ends of `found` must not be joined by a free line. */
export function shorten(found: readonly Posture[], space: FreeSpace, metric: Metric): Posture[] {
  const cost = (a: Posture, b: Posture): number => metric.cost(a, b);
  const costOf = (path: readonly Posture[]): number =>
    path.reduce((sum, posture, k) => (k > 0 ? sum + cost(path[k - 1], posture) : 0), 0);

  function pull(before: Posture, corner: Posture, after: Posture, leastGain: number): Posture {
    const via = (posture: Posture): number => cost(before, posture) + cost(posture, after);
    const straight = between(before, after, cost(before, corner) / via(corner));
    const excursions = corner.map((value, i) => Math.abs(value - straight[i]) * metric.weights[i]);
    const tryMove = (moved: Posture): void => {
      if (space.contains(moved) && space.connects(after, moved) && space.connects(before, moved))
        corner = moved;
    };
    const slight: number[] = [];
    for (const joint of corner.map((_, i) => i).sort((i, j) => excursions[j] - excursions[i])) {
      const moved = corner.with(joint, straight[joint]);
      if (via(corner) - via(moved) >= leastGain) tryMove(moved);
      else slight.push(joint);
    }
    // Slight excursions cost little time, but a wrist that wanders tilts what it carries.
    const tidied = corner.map((value, i) => (slight.includes(i) ? straight[i] : value));
    if (via(corner) - via(tidied) >= SLIGHT_GAIN * leastGain) tryMove(tidied);
    return corner;
  }

  function cut(before: Posture, corner: Posture, after: Posture, leastGain: number): Posture[] {
    const [from, to] = [between(corner, before, CUT), between(corner, after, CUT)];
    const gain = cost(from, corner) + cost(corner, to) - cost(from, to);
    return gain >= leastGain && space.connects(from, to) ? [from, to] : [corner];
  }

  let path = skipCorners(found, space);
  for (let round = 1; ; round++) {
    const total = costOf(path);
    for (let k = 1; k < path.length - 1; k++)
      path[k] = pull(path[k - 1], path[k], path[k + 1], LEAST_GAIN * total);
    // A path that is as it was last skipped has nothing more to skip.
    if (round > 1 || costOf(path) < total) path = skipCorners(path, space);
    if (round === MOST_ROUNDS) return path;
    path = path.flatMap((corner, k, all) =>
      k > 0 && k < all.length - 1 ? cut(all[k - 1], corner, all[k + 1], LEAST_CUT * total) : [corner],
    );
    if (costOf(path) > (1 - LEAST_CUT) * total) return path;
  }
}

/** Goes from each corner that is kept straight to the last one that it can. */
function skipCorners(path: readonly Posture[], space: FreeSpace): Posture[] {
  const kept = [path[0]];
  for (let from = 0; from < path.length - 1;) {
    let to = path.length - (from === 0 ? 2 : 1);
    while (to > from + 1 && !space.connects(path[to], path[from])) to--;
    from = Math.max(to, from + 1);
    kept.push(path[from]);
  }
  return kept;
}
