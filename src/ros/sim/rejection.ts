// What joint_trajectory_controller refuses, in the order that it tests. It never looks at NaN, limits or speed.
import { show } from '../../model/input-error.js';
import { secondsBetween, toSeconds, type Stamp } from '../wire/basics.js';
import type { JointTrajectory, TrajectoryPoint } from '../wire/trajectory.js';

/** The real controller's parameters of the same names. */
export interface ControllerOptions {
  readonly allow_partial_joints_goal: boolean;
  readonly allow_nonzero_velocity_at_trajectory_end: boolean;
  readonly interpolate_from_desired_state: boolean;
  readonly allow_trajectory_replacement?: boolean;
  readonly interpolation_method?: 'splines' | 'none';
}

/** A final velocity counts as zero up to float32's epsilon. */
const AT_REST = 2 ** -23;

export const isZero = (stamp: Stamp): boolean => stamp.sec === 0 && stamp.nanosec === 0;

/** Why the controller of these `joints` rejects `message` at the time `now`; undefined if it accepts it. */
export function rejection(
  { header, joint_names: names, points }: JointTrajectory,
  joints: readonly string[],
  now: Stamp,
  options: ControllerOptions,
): string | undefined {
  if (names.length !== joints.length && !options.allow_partial_joints_goal) {
    return `it names ${names.length} joints, and the controller has ${joints.length} (${joints.join(', ')})`;
  }
  if (names.length === 0) return 'it names no joints';
  if (points.length === 0) return 'it has no points (an empty trajectory does not stop the arm)';
  const stranger = names.find((name) => !joints.includes(name));
  if (stranger !== undefined) {
    return `${show(stranger)} is not one of the controller's joints (${joints.join(', ')})`;
  }

  const last = points[points.length - 1];
  const finalVelocity = last.velocities.find((velocity) => Math.abs(velocity) > AT_REST);
  if (finalVelocity !== undefined && !options.allow_nonzero_velocity_at_trajectory_end) {
    return `its last point has a velocity of ${finalVelocity}, not zero`;
  }
  if (header.stamp.sec < 0) return 'its stamp is negative (which would abort a real controller manager)';
  const overdue = secondsBetween(header.stamp, now) - toSeconds(last.time_from_start);
  if (!isZero(header.stamp) && overdue > 0) return `it ended ${overdue.toPrecision(3)} s ago`;

  for (let i = 0; i < points.length; i++) {
    const fault = pointFault(points[i], points[i - 1], names.length);
    if (fault) return `point ${i} ${fault}`;
  }
  return undefined;
}

function pointFault(
  point: TrajectoryPoint,
  before: TrajectoryPoint | undefined,
  count: number,
): string | undefined {
  if (before && secondsBetween(before.time_from_start, point.time_from_start) <= 0) {
    return 'is not later than the point before it';
  }
  for (const field of ['positions', 'velocities', 'accelerations'] as const) {
    const { length } = point[field];
    if (length !== count && (length > 0 || field === 'positions'))
      return `has ${length} ${field} for ${count} joints`;
  }
  return point.effort.length > 0 ? 'has efforts, and the controller commands positions' : undefined;
}
