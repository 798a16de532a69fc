// What the tracker takes and gives.
import type { Scene } from '../../collision/scene.js';
import type { Goal, Priority, SolveOptions } from '../../ik/types.js';
import type { Start, State, Trajectory } from '../trajectory.js';
import type { Scales } from '../types.js';

export interface TrackOptions extends Scales, Pick<SolveOptions, 'weights' | 'locked'> {
  /** Joint values that spare joints lean towards while the tool moves. Default: where the tracker starts. */
  posture?: ArrayLike<number>;
  /** Use the target's own velocity: far less lag, but the arm may pass a target that stops dead. Default: false. */
  anticipate?: boolean;
  /** Default: `position` where the arm has too few joints for the goal, and otherwise `pose`. */
  priority?: Priority;
  /** Take only plans that are proved free in this scene. It may change at any time. */
  scene?: Scene;
}

/** A velocity of the tool point. A part that is left out is zero. */
export interface ToolTwist {
  /** x, y, z in m/s. */
  linear?: ArrayLike<number>;
  /** About x, y, z, in rad/s. */
  angular?: ArrayLike<number>;
  /** Whose axes those are. Default: `base`. */
  frame?: 'base' | 'tool';
}

/** In rad/s or m/s: one for each joint; or by name, where joints that are left out stay still. */
export type JointVelocities = ArrayLike<number> | Readonly<Record<string, number>>;

/**
 * - `following`: on the way to the target, or moving at the commanded velocity.
 * - `limited`: the same, but held back by limits that are scaled down. `limitedBy` names the scales.
 * - `settled`: at rest on the target, or at a commanded velocity of zero.
 * - `out-of-reach`, `orientation`, `joint-limits`: the target cannot be met on this branch, for that reason. The
 *   arm goes to the nearest pose that it can reach, or to the end of a velocity's line, and waits there.
 * - `singular-path`: a twist's line goes on only if the joints jump. The arm waits.
 * - `collision`: something in the scene is in the way. The arm slides along it, or waits.
 * - `stopped`: there is no target. The arm brakes, or is at rest.
 */
export type TrackerCondition =
  | 'following'
  | 'limited'
  | 'settled'
  | 'out-of-reach'
  | 'orientation'
  | 'joint-limits'
  | 'singular-path'
  | 'collision'
  | 'stopped';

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
  /** The scales that keep the arm from keeping up. Empty where none does. */
  readonly limitedBy: readonly (keyof Scales)[];

  /**
   * Heads for `goal` from now on. `age` is how many seconds ago the target was there (default 0), which `anticipate`
   * makes up for. Bad input, here and below, throws an InputError and changes nothing.
   */
  setTarget(goal: Goal, options?: { age?: number }): void;
  /** Moves the tool at this velocity until the next command. Where the arm cannot keep up, it slows along the line. */
  setTwist(twist: ToolTwist): void;
  /** The same for the joints. They slow together, and all stop when one meets its limit. */
  setJointVelocities(velocities: JointVelocities): void;
  /** Advances by `dt` seconds, 0 or more. */
  step(dt: number): State;
  /** Drops the target, and brakes: at the tracker's scales, but for those given. A later command resumes. */
  stop(scales?: Scales): void;
  /** Goes on from `from` instead of the present state, towards the same target. */
  reset(from: Start): void;
  /** Changes the scales that are given, and keeps the other. */
  setScales(scales: Scales): void;
}
