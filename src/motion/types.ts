// What the planner takes and gives.
import type { Scene } from '../collision/scene.js';
import type { PoseError, SolveOptions } from '../ik/types.js';
import type { Trajectory } from './trajectory.js';

/** Fractions of each joint's limits: above 0 and at most 1. Default: 1. */
export interface Scales {
  velocityScale?: number;
  /** Scales jerk too. */
  accelerationScale?: number;
}

/** The solver's options apply where the move is to a goal. The default seed is where the arm would brake to. */
export interface MoveOptions extends Scales, Omit<SolveOptions, 'ignoreLimits'> {}

/** A line goes on from its start, so it takes no seed; a locked joint that is elsewhere moves to its value on the way. */
export interface LineOptions
  extends Scales, Pick<SolveOptions, 'weights' | 'locked' | 'tolerance' | 'priority'> {
  /** Joint values that spare joints lean towards, so that a closed path ends as it began. Default: they move least. */
  posture?: ArrayLike<number>;
  /** Give only a motion that is free of collisions in this scene. */
  scene?: Scene;
  /** The tool's top speed, in m/s. Default: as fast as the joints allow. */
  linearSpeed?: number;
  /** The tool's top rate of turn, in rad/s. Default: as fast as the joints allow. */
  angularSpeed?: number;
}

export interface Planned {
  ok: true;
  trajectory: Trajectory;
  /** How far from the goal the motion ends. Only on a best fit. */
  error?: PoseError;
  /** The trajectory's `overruns` in words. Only where there are any. */
  warning?: string;
}
