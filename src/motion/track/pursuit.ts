import type { MoveTrajectory } from '../move/move-trajectory.js';
import type { State } from '../trajectory.js';
import type { Scales } from '../types.js';
import type { TrackerCondition } from './types.js';

/** Why a target cannot be met, or a velocity cannot go on. */
export interface Hindrance {
  readonly reason: Exclude<TrackerCondition, 'following' | 'settled' | 'limited' | 'stopped'>;
  readonly message: string;
}

/** One way of commanding a tracker: by poses, or by velocities. */
export interface Pursuit {
  /** Whether `plan` should be called now, although the command is the same. */
  readonly isDue: boolean;
  /** Whether nothing will fall due until the command changes. */
  readonly isFinished: boolean;
  readonly hindrance: Hindrance | undefined;
  /** The scales whose limits keep the arm from doing as it is told. */
  readonly heldBackBy: readonly (keyof Scales)[];

  /** The motion from `from` to rest that the newest command asks for. Among obstacles it may keep the `current` one. */
  plan(from: State, scales: Required<Scales>, current: MoveTrajectory): MoveTrajectory;
  /** Lets `dt` seconds pass. */
  pass(dt: number): void;
  /** Goes on with the same command, for an arm that has been put elsewhere, and would brake to `joints`. */
  moveTo(joints: readonly number[]): void;
  /** What the arm is doing, where nothing hinders it. */
  describe(resting: boolean): string;
}
