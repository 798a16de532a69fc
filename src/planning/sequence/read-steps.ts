import { Task } from '../../ik/request/task.js';
import type { Goal } from '../../ik/types.js';
import { poseFromFrame } from '../../math/frame.js';
import type { Vec3 } from '../../math/vec3.js';
import { checkKeys, readChoice, readNumbers } from '../../model/checks.js';
import { InputError, show } from '../../model/input-error.js';
import type { Kinematics } from '../../model/kinematics.js';
import { isList, readMotionValues, readRate } from '../../motion/inputs.js';
import type { LineSettings } from '../../motion/line-settings.js';
import type { Step, StepMotion } from './types.js';

/** Planning this many takes some seconds and a few hundred megabytes. */
export const MOST_STEPS = 20_000;
export const STEP_MOTIONS: readonly StepMotion[] = ['joint', 'line', 'arc'];
const STEP_KEYS = ['to', 'motion', 'via', 'blend', 'linearSpeed', 'angularSpeed'];

export interface CheckedStep {
  readonly index: number;
  readonly motion: StepMotion;
  readonly goal: Goal;
  /** Where the step was given as joint values. */
  readonly joints?: number[];
  readonly via?: Vec3;
  readonly blend: number;
  /** The sequence's options, with the step's own speeds. */
  readonly settings: LineSettings;
}

/** Throws an InputError that names the step. */
export function readSteps(
  steps: readonly Step[],
  kinematics: Kinematics,
  settings: LineSettings,
): CheckedStep[] {
  if (!Array.isArray(steps)) throw new InputError('steps', `steps must be a list, but is ${show(steps)}.`);
  checkStepCount(steps.length);
  const task = new Task();
  return Array.from(steps, (step: Step, index) => {
    try {
      return readStep(step, index, kinematics, settings, task);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(
        `steps[${index}].${error.field.replace(/^step\./, '')}`,
        inStep(index, error.message),
      );
    }
  });
}

/** A message about one step. */
export const inStep = (index: number, message: string): string => `steps[${index}]: ${message}`;

/** The index of the step that a message is about, if any. */
export function stepNamedBy(message: string): number | undefined {
  const match = /^steps\[(\d+)\]/.exec(message);
  return match ? Number(match[1]) : undefined;
}

export function checkStepCount(count: number): void {
  if (count > MOST_STEPS) {
    throw new InputError('steps', `There are ${count} steps, but a sequence may have ${MOST_STEPS} at most.`);
  }
}

function readStep(
  step: Step,
  index: number,
  kinematics: Kinematics,
  settings: LineSettings,
  task: Task,
): CheckedStep {
  checkKeys('step', step, STEP_KEYS);
  const { to, blend = 0 } = step;
  const motion = readChoice('motion', step.motion, STEP_MOTIONS) ?? 'joint';
  if (to === undefined) throw new InputError('to', 'A step needs `to`: a goal, or joint values.');
  const joints = isList(to)
    ? readMotionValues('to', to, kinematics.chain, new Float64Array(kinematics.size))
    : undefined;
  const goal = joints ? poseFromFrame(kinematics.update(joints)) : (to as Goal);
  task.set(goal);
  if (!(typeof blend === 'number' && blend >= 0 && blend < Infinity)) {
    throw new InputError('blend', `blend must be a distance of 0 m or more, but is ${show(blend)}.`);
  }
  const speed = (field: 'linearSpeed' | 'angularSpeed'): number => {
    if (step[field] !== undefined) return readRate(field, step[field]);
    return motion === 'joint' ? Infinity : settings[field];
  };
  return {
    index,
    motion,
    goal,
    joints: joints && Array.from(joints),
    via: readVia(step, task),
    blend,
    settings: { ...settings, linearSpeed: speed('linearSpeed'), angularSpeed: speed('angularSpeed') },
  };
}

function readVia({ motion, via }: Step, { hasPosition }: Task): Vec3 | undefined {
  if (motion !== 'arc') {
    if (via === undefined) return undefined;
    throw new InputError('via', "via is only for a step whose motion is 'arc'.");
  }
  if (!hasPosition) throw new InputError('to', 'An arc needs a goal with a position.');
  const point: Vec3 = [0, 0, 0];
  readNumbers('via', via, 3, 'x, y, z in metres of a point on the arc', point);
  return point;
}
