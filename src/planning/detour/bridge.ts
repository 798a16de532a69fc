// Joins two motions without the stop between them. One quintic leaves the first before it ends, and meets the second after
// it has begun.
import { QuinticSpline } from '../../math/quintic-spline.js';
import type { Chain } from '../../model/chain.js';
import { concatenate, partOf } from '../../motion/concatenate.js';
import { BEYOND, jointOutOfRange, rangesFrom, scaledRates } from '../../motion/limits.js';
import { splineTrajectory } from '../../motion/timing/spline-trajectory.js';
import { knotsFrom, wholeDuration, type Trajectory } from '../../motion/trajectory.js';
import type { Scales } from '../../motion/types.js';

/** The shares of the first motion after which a bridge may leave it. */
const LEAVINGS = [0, 0.3, 0.6];
/** When it may meet the second, in units of the time that it skips of the first. */
const MEETINGS = [0.3, 0.6, 1, 1.5, 2.2, 3.2];
/** How long it may take, as shares of the time that it skips of both. */
const DURATIONS = [0.55, 0.65, 0.75, 0.85, 0.95, 1.05];
/** It is cut into this many spans, since the bounds on a short span's rates are tighter. */
const SPANS = 4;
/** Each bridge that keeps the limits costs the caller a proof. */
const MOST_BRIDGES = 12;

const PLANS = LEAVINGS.flatMap((leaving) =>
  MEETINGS.flatMap((meeting) => DURATIONS.map((share) => ({ leaving, meeting, share }))),
);

/** Ways to follow `first` by `second` within the limits, quickest first. The last comes to rest between them. */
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
  const bridges = PLANS.map(({ leaving, meeting, share }) => {
    const leaves = wholeDuration(leaving * first.duration);
    const meets = Math.min(wholeDuration(meeting * (first.duration - leaves)), second.duration);
    const skipped = first.duration - leaves + meets;
    return { leaves, meets, duration: wholeDuration(share * skipped), saved: (1 - share) * skipped };
  }).sort((a, b) => b.saved - a.saved);

  let given = 0;
  for (const { leaves, meets, duration } of bridges) {
    const whole = new QuinticSpline([0, duration], [first.at(leaves), second.at(meets)]);
    const times = knotsFrom(
      Array.from({ length: SPANS }, (_, k) => (k * duration) / SPANS),
      duration,
    );
    const bridge = new QuinticSpline(
      times,
      times.map((time) => whole.at(time)),
    );
    const keepsLimits = (_: number, span: number): boolean =>
      bridge.excess(span, rates) <= BEYOND && jointOutOfRange(bridge, span, ranges) < 0;
    if (duration === 0 || !times.slice(1).every(keepsLimits)) continue;
    const parts = [
      partOf(first, 0, leaves),
      splineTrajectory(bridge, ranges),
      partOf(second, meets, second.duration),
    ];
    yield concatenate(parts.filter((part) => part.duration > 0));
    if (++given === MOST_BRIDGES) break;
  }
  yield concatenate([first, second]);
}
