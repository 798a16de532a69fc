// What `planSequence` takes and gives.
import type { Failure, Goal } from '../../ik/types.js';
import type { LineOptions } from '../../motion/types.js';
import type { PlannedMove, SceneMoveOptions } from '../types.js';

export type StepMotion = 'joint' | 'line' | 'arc';

export interface Step {
  /** A goal, or joint values. A line or an arc goes to the pose that joint values give. */
  to: Goal | ArrayLike<number>;
  /** Default: `joint`, which is straight in joint space. */
  motion?: StepMotion;
  /** For an arc: a position that it passes through on the way. */
  via?: ArrayLike<number>;
  /** In m. The tool may leave the path within this distance of `to`, so as not to stop there. Default: 0, which stops. */
  blend?: number;
  /** The tool's top speed in this step, in m/s. */
  linearSpeed?: number;
  /** The tool's top rate of turn in this step, in rad/s. */
  angularSpeed?: number;
}

/** `linearSpeed` and `angularSpeed` hold for each line and arc that gives none of its own. */
export interface SequenceOptions
  extends LineOptions, Pick<SceneMoveOptions, 'detours' | 'searchSteps' | 'shouldStop'> {}

/** `error` is that of the step that misses its goal by most. `warning` also names the blends that were shrunk. */
export interface PlannedSequence extends PlannedMove {
  /** When each step ends, in s. A blended step ends half-way round its blend. */
  stepTimes: number[];
}

export interface SequenceFailure extends Failure {
  /** The index of the step that cannot be made. */
  step: number;
}
