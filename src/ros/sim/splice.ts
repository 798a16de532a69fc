// What joint_trajectory_controller does with `allow_trajectory_replacement` (ros2_controllers after 6.9.0): it
// keeps the running trajectory until the new one's stamp, and restarts its time at the place where it had got to.
import type { TimedSample, Sample } from './spline.js';

export interface RunningTrajectory {
  readonly points: readonly TimedSample[];
  /** The time that the last cycle sampled, so the spliced trajectory plays that period a second time. */
  readonly cursor: number;
  sample(time: number): Sample;
}

/** The real controller compares whole nanoseconds. */
const isBefore = (a: number, b: number): boolean => b - a > 0.5e-9;

/**
 * The points to play from now on. `arriving` starts after `delay`, which is 0 for a stamp that is past or zero.
 * A joint that is not `named` goes on along the running trajectory.
 */
export function splice(
  running: RunningTrajectory,
  arriving: readonly TimedSample[],
  named: readonly boolean[],
  delay: number,
): TimedSample[] {
  const start = running.cursor + delay;
  const last = arriving[arriving.length - 1];
  const hasOmitted = named.includes(false);
  const merge = (ofNamed: Sample, ofOthers: Sample, time: number): TimedSample => {
    const pick = (field: keyof Sample): number[] =>
      ofNamed[field].map((value, i) => (named[i] ? value : (ofOthers[field][i] ?? 0)));
    return {
      positions: pick('positions'),
      velocities: pick('velocities'),
      accelerations: pick('accelerations'),
      time,
    };
  };

  const before = running.points.filter(({ time }) => isBefore(running.cursor, time) && isBefore(time, start));
  const bridge = isBefore(0, arriving[0].time) ? [{ ...running.sample(start), time: start }] : [];
  const during = arriving.map((point) => {
    const time = start + point.time;
    return hasOmitted ? merge(point, running.sample(time), time) : { ...point, time };
  });
  const after = running.points
    .filter(({ time }) => hasOmitted && isBefore(start + last.time, time))
    .map((point) => {
      const held = {
        positions: last.positions,
        velocities: point.velocities.map(() => 0),
        accelerations: point.accelerations.map(() => 0),
      };
      return merge(held, point, point.time);
    });
  return [...before, ...bridge, ...during, ...after].map((point) => ({
    ...point,
    time: point.time - running.cursor,
  }));
}
