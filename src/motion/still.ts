// Near enough is still. A goal that was typed, or printed and read back, differs from the arm's own pose by its rounding.
// At a straight wrist, or on a limit, meeting that difference exactly takes a swing of the joints or cannot be done.
import { EXACT } from '../ik/request/request.js';
import { Task } from '../ik/request/task.js';
import type { Goal, PoseError } from '../ik/types.js';
import type { Kinematics } from '../model/kinematics.js';

/** In m and rad: within this of a goal, the arm is as good as there. */
export const NEAR_ENOUGH = 1e-4;
/** Away from singularities, no joint goes this many rad or m for each m or rad that the tool does. */
const SWING_RATIO = 50;

/** How far a joint may go, in rad or m, to meet exactly a goal that is near enough already. More is a swing. */
export const largestCorrection = (tolerance = NEAR_ENOUGH): number => SWING_RATIO * tolerance;

/**
 * Defined where the tool at `joints` is near enough the goal to stay there. `error` is left out where it is none. An
 * explicit `tolerance` replaces the margin. Throws an InputError for a bad goal.
 */
export function stillAt(
  kinematics: Kinematics,
  joints: ArrayLike<number>,
  goal: Goal,
  tolerance = NEAR_ENOUGH,
): { error?: PoseError } | undefined {
  const task = new Task().set(goal);
  task.measure(kinematics.update(Float64Array.from(joints)));
  const { positionError: position, orientationError: orientation } = task;
  const largest = Math.max(position, orientation);
  if (largest > tolerance) return undefined;
  return largest > EXACT ? { error: { position, orientation } } : {};
}
