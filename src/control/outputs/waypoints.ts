import { restingAt } from '../../motion/inputs.js';
import { NANOSECONDS } from '../../motion/trajectory.js';
import type { Waypoint } from '../ports.js';
import type { Timeline } from '../execution/timeline.js';
import { CLOSEST_POINTS } from '../safety/gate.js';

const SHORTEST_SPAN = Math.round(CLOSEST_POINTS * NANOSECONDS);

/**
 * The timeline from plan time `from` to rest, as points whose spline is the motion. They last at least until
 * `until`, because a controller refuses a trajectory that has already ended.
 */
export function waypoints(timeline: Timeline, from: number, until: number): Waypoint[] {
  const toTicks = (time: number): number => Math.round((time - from) * NANOSECONDS);
  const end = toTicks(timeline.end);
  const last = toTicks(until) < end + SHORTEST_SPAN ? end : toTicks(until);

  const ticks = [0];
  for (const tick of timeline.knotsAfter(from).map(toTicks)) {
    if (tick - ticks[ticks.length - 1] >= SHORTEST_SPAN && last - tick >= SHORTEST_SPAN) ticks.push(tick);
  }
  ticks.push(last);

  return ticks.map((tick) => {
    const time = tick / NANOSECONDS;
    const { positions, velocities, accelerations } =
      tick >= end ? restingAt(timeline.destination) : timeline.at(from + time);
    return { time, positions, velocities, accelerations };
  });
}
