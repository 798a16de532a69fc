// What the tracker takes and gives.
import type { Goal, SolveOptions } from '../../ik/types.js';
import type { Start, State, Trajectory } from '../trajectory.js';
import type { Scales } from '../types.js';

export interface TrackOptions extends Scales, Pick<SolveOptions, 'weights' | 'locked'> {}

/**
 * - `following`: on the way to the target.
 * - `settled`: at rest on the target.
 * - `out-of-reach`, `orientation`, `joint-limits`: the target cannot be met on this branch, for that reason. The
 *   arm goes to the nearest pose that it can reach, and waits there.
 * - `stopped`: there is no target. The arm brakes, or is at rest.
 */
export type TrackerCondition =
  'following' | 'settled' | 'out-of-reach' | 'orientation' | 'joint-limits' | 'stopped';

/**
 * Follows a moving target. It has no clock: time passes only in `step`. It always holds a `trajectory` from its
 * present state to rest, and every other call only replaces that trajectory by one from the same state.
 */
export interface Tracker {
  /** The present state. */
  readonly state: State;
  /** From the present state to rest. The next `step(dt)` gives exactly its state at `dt`. */
  readonly trajectory: Trajectory;
  readonly condition: TrackerCondition;
  /** The condition in words: by how much the target is missed, or which joint is at its limit. */
  readonly message: string;
  /** True when the arm is at rest, and will stay so until it is given another target. */
  readonly resting: boolean;

  /** Heads for `goal` from now on. A bad goal throws an InputError and changes nothing. */
  setTarget(goal: Goal): void;
  /** Advances by `dt` seconds, 0 or more. */
  step(dt: number): State;
  /** Drops the target, and brakes: at the tracker's scales, but for those given. A later `setTarget` resumes. */
  stop(scales?: Scales): void;
  /** Goes on from `from` instead of the present state, towards the same target. */
  reset(from: Start): void;
  /** Changes the scales that are given, and keeps the other. */
  setScales(scales: Scales): void;
}
