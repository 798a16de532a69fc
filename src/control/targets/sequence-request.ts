import { identityPose } from '../../math/pose.js';
import type { Vec3 } from '../../math/vec3.js';
import { InputError } from '../../model/input-error.js';
import type { Scales } from '../../motion/types.js';
import { checkStepCount, inStep } from '../../planning/sequence/read-steps.js';
import type { Step, StepMotion } from '../../planning/sequence/types.js';
import type { ArmContext } from '../arm-context.js';
import { goalOf, refusingErrors } from './goal.js';
import { jointTargetOf, valuesByName, type NamedJoints } from './joint-target.js';
import { refusal, type Refusal, type Target } from './status.js';

/** One step as someone sent it. Nothing about it has been checked. */
export interface StepRequest {
  /** Empty means a joint move. */
  readonly motion: string;
  readonly target: Target;
  /** Used instead of the target, if it has positions. */
  readonly joints: NamedJoints;
  /** In the target's frame. */
  readonly via: Vec3;
  readonly blend: number;
  /** 0 means the setting. */
  readonly linearSpeed: number;
}

/** A scale of 0 means the setting. */
export interface SequenceRequest extends Scales {
  readonly steps: readonly StepRequest[];
}

/** The library's steps, in the base frame. Throws an InputError where there are none, or too many. */
export function stepsOf({ steps }: SequenceRequest, context: ArmContext): Step[] | Refusal {
  if (steps.length === 0) throw new InputError('steps', 'The sequence has no steps.');
  checkStepCount(steps.length);
  const now = context.clock.now();
  const resolved: Step[] = [];
  for (const [index, request] of steps.entries()) {
    const before = index === 0 ? [...context.measured.positions] : resolved[index - 1].to;
    const step = refusingErrors(() =>
      stepOf(request, Array.isArray(before) ? before : undefined, context, now),
    );
    if ('ok' in step) return refusal(step.code, inStep(index, step.message));
    resolved.push(step);
  }
  return resolved;
}

/** `before` has the joint values before the step, where those are known without planning. */
function stepOf(
  request: StepRequest,
  before: readonly number[] | undefined,
  context: ArmContext,
  now: number,
): Step | Refusal {
  const { frames, settings } = context;
  const { target, joints, blend } = request;
  const motion = (request.motion || 'joint') as StepMotion;
  const end = joints.positions.length > 0 ? undefined : goalOf(target, frames, settings, now);
  if (end && !end.ok) return end;
  const pose = { ...identityPose(), position: request.via };
  const via = motion === 'arc' ? goalOf({ ...target, pose }, frames, settings, now) : undefined;
  if (via && !via.ok) return via;
  const linearSpeed = motion === 'joint' || request.linearSpeed === 0 ? undefined : request.linearSpeed;
  return {
    to: end?.goal ?? jointValues(joints, before, context),
    motion,
    via: via?.goal.position,
    blend,
    linearSpeed,
  };
}

function jointValues(
  joints: NamedJoints,
  before: readonly number[] | undefined,
  context: ArmContext,
): number[] {
  const { space, settings, measured } = context;
  const given = valuesByName('step', joints, context);
  const missing = space.names.find((name) => !given.has(name) && !settings.lockedJoints.includes(name));
  if (!before && missing !== undefined) {
    throw new InputError(
      'joints',
      `${missing} is left out, but the step before goes to a pose. Give every joint.`,
    );
  }
  return jointTargetOf(joints, context)(before ?? measured.positions);
}
