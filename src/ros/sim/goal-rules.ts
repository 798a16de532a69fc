// What the drivers that only serve FollowJointTrajectory ask of a goal: all the rules of Universal Robots'
// passthrough controller, and all those of Yaskawa's MotoROS2.
import { toSeconds, type Stamp } from '../wire/basics.js';
import type { FollowGoal } from '../wire/controllers.js';

const FEWEST_POINTS = 2;
const MOST_POINTS = 200;
/** MotoROS2 allows 30 encoder pulses, which is about this many rad. */
const START_TOLERANCE = 3e-4;
/** MotoROS2's limit on a final velocity, in rad/s. */
const AT_REST = 1e-6;
/** MotoROS2's tolerances where the goal gives none, in rad and s. */
const GOAL_TOLERANCE = 0.01;
const TIME_TOLERANCE = 0.5;

/** MotoROS2 drops what is left of a millisecond. */
export const wholeMilliseconds = ({ sec, nanosec }: Stamp): number => 1000 * sec + Math.floor(nanosec / 1e6);

/** Why the passthrough controller rejects this goal, which tells the client no reason. */
export function passthroughFault(goal: FollowGoal, joints: readonly string[]): string | undefined {
  const { points } = goal.trajectory;
  for (const [i, point] of points.entries()) {
    for (const field of ['positions', 'velocities', 'accelerations'] as const) {
      const expected = field === 'positions' || points[0][field].length > 0 ? joints.length : 0;
      if (point[field].length !== expected)
        return `point ${i} has ${point[field].length} ${field}, not ${expected}`;
    }
  }
  const named = goal.goal_tolerance.map(({ name }) => name);
  return named.length === 0 || areSame(named, joints)
    ? undefined
    : 'its goal_tolerance does not name every joint';
}

/** Why MotoROS2 aborts this goal as soon as it has accepted it. `command` is in the order of `joints`. */
export function motoRosFault(
  { trajectory: { joint_names: names, points } }: FollowGoal,
  joints: readonly string[],
  command: readonly number[],
): string | undefined {
  if (points.length < FEWEST_POINTS || points.length > MOST_POINTS) {
    return `it has ${points.length} points, not ${FEWEST_POINTS} to ${MOST_POINTS}`;
  }
  if (!areSame(names, joints)) return `it does not name exactly the joints ${joints.join(', ')}`;
  if (points[0].velocities.length === 0) return 'it has no velocities';
  const times = points.map((point) => wholeMilliseconds(point.time_from_start));
  const early = times.findIndex((time, i) => time <= (times[i - 1] ?? -1));
  if (early >= 0) return `point ${early} is not a whole millisecond later than what comes before it`;
  const astray = names.find(
    (name, i) => !(Math.abs(points[0].positions[i] - command[joints.indexOf(name)]) <= START_TOLERANCE),
  );
  if (astray !== undefined) return `it does not start where ${astray} is`;
  const endsAtRest = points[points.length - 1].velocities.every((velocity) => Math.abs(velocity) <= AT_REST);
  return endsAtRest ? undefined : 'it does not end at rest';
}

/** How an arm that came to rest after `elapsed` seconds has missed its goal, if it has. */
export function goalMiss(
  goal: FollowGoal,
  measured: (joint: string) => number,
  elapsed: number,
): string | undefined {
  const { joint_names: names, points } = goal.trajectory;
  const last = points[points.length - 1];
  for (const [i, name] of names.entries()) {
    // To the passthrough controller, a tolerance of 0 is exactly that.
    const tolerance = goal.goal_tolerance.find((each) => each.name === name)?.position ?? GOAL_TOLERANCE;
    const error = Math.abs(measured(name) - last.positions[i]);
    if (error > tolerance) return `${name} ended ${error.toPrecision(3)} from its goal`;
  }
  const lateness = Math.abs(elapsed - toSeconds(last.time_from_start));
  const isOnTime = lateness <= (toSeconds(goal.goal_time_tolerance) || TIME_TOLERANCE);
  return isOnTime ? undefined : `it ended ${lateness.toPrecision(3)} s from its time`;
}

const areSame = (names: readonly string[], joints: readonly string[]): boolean =>
  names.length === joints.length && joints.every((joint) => names.includes(joint));
