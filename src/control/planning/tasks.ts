// Planning as plain data in and plain data out, so that it can run on either thread.
import type { Arm } from '../../arm/arm.js';
import type { Scene } from '../../collision/scene.js';
import type { Failure, Goal } from '../../ik/types.js';
import { QuinticSpline } from '../../math/quintic-spline.js';
import type { State, Trajectory } from '../../motion/trajectory.js';
import type { LineOptions, MoveOptions, Planned } from '../../motion/types.js';
import type { SequenceOptions, Step } from '../../planning/sequence/types.js';
import { refusingErrors } from '../targets/goal.js';
import { refusalOf, type Refusal } from '../targets/status.js';

export type PlanTask =
  | {
      readonly kind: 'move';
      readonly from: State;
      readonly to: Goal | number[];
      readonly options: Omit<MoveOptions, 'scene'> & { detours?: boolean };
    }
  | {
      readonly kind: 'line';
      readonly from: State;
      readonly to: Goal;
      readonly options: Omit<LineOptions, 'scene'>;
    }
  | {
      readonly kind: 'sequence';
      readonly from: State;
      readonly steps: readonly Step[];
      readonly options: Omit<SequenceOptions, 'scene' | 'shouldStop'>;
    };

/** What a task is run with, on the thread that runs it. */
export interface TaskSetting {
  /** The scene to avoid. */
  readonly scene: Scene | undefined;
  /** Ends a search, when the task is canceled or out of time. */
  readonly shouldStop?: () => boolean;
}

/** As many as the planner takes, so that only `shouldStop` ends a search. */
const SEARCH_STEPS = 1e7;

export type PlanResult = Planned | Refusal;

/** A result that can be posted between threads: its trajectory is its states at its knots. */
export type PackedResult =
  | Refusal
  | (Omit<Planned, 'trajectory'> & { trajectory: Omit<Trajectory, 'at'> & { states: readonly State[] } });

function plan(arm: Arm, task: PlanTask, { scene, shouldStop }: TaskSetting): Planned | Failure {
  const search = { scene, shouldStop, searchSteps: SEARCH_STEPS };
  switch (task.kind) {
    case 'move': {
      const { detours, ...options } = task.options;
      return arm.planMove(task.from, task.to, scene ? { detours, ...search, ...options } : options);
    }
    case 'line':
      return arm.planLine(task.from, task.to, { scene, ...task.options });
    case 'sequence':
      return arm.planSequence(task.from, task.steps, { ...search, ...task.options });
  }
}

/** Never throws. */
export function runTask(arm: Arm, task: PlanTask, setting: TaskSetting): PlanResult {
  return refusingErrors(() => {
    const result = plan(arm, task, setting);
    if (result.ok) return result;
    const advice =
      result.reason === 'no-path' && setting.shouldStop?.() ? ' planning_timeout allows no longer.' : '';
    return refusalOf({ ...result, message: result.message + advice });
  });
}

export function packResult(result: PlanResult): PackedResult {
  if (!result.ok) return result;
  const { duration, knots, overruns } = result.trajectory;
  const { states } = QuinticSpline.through(result.trajectory);
  return { ...result, trajectory: { duration, knots, overruns, states } };
}

export function unpackResult(packed: PackedResult): PlanResult {
  if (!packed.ok) return packed;
  const { states, ...trajectory } = packed.trajectory;
  const spline = new QuinticSpline(trajectory.knots, states);
  return { ...packed, trajectory: { ...trajectory, at: (time) => spline.at(time) } };
}
