// What the solver takes and gives. Metres and radians; poses are in the base frame.
import type { Chain } from '../model/chain.js';

/** Where the tool should be. Leave out the position or the orientation to let it fall where it may. */
export interface Goal {
  position?: ArrayLike<number>;
  /** A quaternion x, y, z, w. */
  orientation?: ArrayLike<number>;
  /** The tool may spin about this axis. */
  freeAxis?: ArrayLike<number> | 'x' | 'y' | 'z';
  /** The frame in which `freeAxis` is given. Default: the tool's. */
  freeAxisIn?: 'tool' | 'base';
}

/** Which gives way where the arm cannot meet a whole pose: nothing (`pose`), or the orientation (`position`). */
export type Priority = 'pose' | 'position';

export type Method = 'analytic' | 'numeric';

/** What the solver needs of a scene. `loadScene` and `createScene` give one. */
export interface CollisionScene {
  readonly chain: Chain;
  /** Any two bodies that touch at these joint values, or undefined where none do. */
  contactAt(q: ArrayLike<number>): { a: string; b: string } | undefined;
}

export interface SolveOptions {
  /** Answers nearest these joint values win. Default: mid-range. It may lie outside the limits. */
  seed?: ArrayLike<number>;
  /** How much each joint minds moving: distance² = Σ weight · (q − seed)². Default: all 1. */
  weights?: ArrayLike<number>;
  /** Joints to hold, by name, and their values. */
  locked?: Record<string, number>;
  method?: 'auto' | Method;
  /** The largest error accepted, in m and in rad. Default: 1e-9, or 1e-3 where there are too few joints. */
  tolerance?: number;
  ignoreLimits?: boolean;
  /** Where there is no exact answer, give the least-squares posture and its `error`. */
  approximate?: boolean;
  /** With `position`, the position is met exactly and the orientation as nearly as may be. Default: `pose`. */
  priority?: Priority;
  /** Use spare joints to keep away from the joint limits, at the cost of moving further from the seed. */
  avoidLimits?: boolean;
  /** Give only postures that are free of collisions in this scene. */
  scene?: CollisionScene;
  /** Newton's own settings. Giving any makes `method: 'auto'` numeric. */
  newton?: NewtonOptions;
}

export interface BatchOptions extends Omit<SolveOptions, 'approximate'> {
  /** Each goal is x, y, z, qx, qy, qz, qw (`pose`, the default), or x, y, z (`position`). */
  goalType?: 'pose' | 'position';
  freeAxis?: Goal['freeAxis'];
  freeAxisIn?: Goal['freeAxisIn'];
  /** Seed each goal with the last answer found, as along a path. */
  seedFromPrevious?: boolean;
  /** Receives how many solutions `solveAll` would list for each goal. */
  branchCounts?: Uint8Array;
}

/** A descent stops at the first of its three rules that holds. */
export interface NewtonOptions {
  /** Stop when both errors ≤ residual, in m and rad. Default: a quarter of the tolerance, at most 2.5e-10. */
  residual?: number;
  /** Stop when every joint's step ≤ step. Default: 1e-14. */
  step?: number;
  /** Stop when the steps taken ≥ maxIterations. Default: 100. */
  maxIterations?: number;
  /** The most descents from other starts than the seed. Default: as many as fit a fixed budget of steps. */
  restarts?: number;
  /** False takes full Newton-Raphson steps. Default: true. */
  damping?: boolean;
  /** Record the descent from the seed in the result's `iterates`. */
  iterates?: boolean;
}

/** How far the tool is from the goal, in m and rad. */
export interface PoseError {
  position: number;
  orientation: number;
}

export interface Solution {
  joints: number[];
  /** The arm cannot move the tool in every direction that the goal fixes. */
  singular: boolean;
  /** Only on a best fit. */
  error?: PoseError;
}

export interface Solved extends Solution {
  ok: true;
  method: Method;
  /** On request: the joint values after each step from the seed. */
  iterates?: number[][];
}

export interface SolvedAll {
  ok: true;
  /** Nearest the seed first. */
  solutions: Solution[];
  /** True only where the method finds every branch by construction. */
  complete: boolean;
}

export type FailureReason =
  | 'out-of-reach'
  | 'orientation'
  | 'joint-limits'
  | 'no-convergence'
  | 'singular-path'
  | 'collision'
  | 'no-path';

export interface Failure {
  ok: false;
  reason: FailureReason;
  /** Says by how much, or which joint. */
  message: string;
  /** On request: the joint values after each step from the seed. */
  iterates?: number[][];
}
