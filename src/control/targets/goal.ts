import type { Goal, Priority } from '../../ik/types.js';
import { compose, identityPose } from '../../math/pose.js';
import { norm } from '../../math/vec3.js';
import { readNumbers, readQuaternion } from '../../model/checks.js';
import { InputError } from '../../model/input-error.js';
import type { Frames } from '../sensing/frames.js';
import type { Settings } from '../settings.js';
import { messageOf, rounded, seconds } from '../words.js';
import { refusal, type Refusal, type Target } from './status.js';

/** In m from the base. No arm is this long, and the solver's arithmetic is not meant for more. */
const FURTHEST_TARGET = 1e4;

const FREE_AXES: Partial<Record<Settings['goalType'], Goal>> = {
  free_spin: { freeAxis: 'z' },
  free_yaw: { freeAxis: 'z', freeAxisIn: 'base' },
};

/** The solver's option `priority`. Undefined leaves each call its default. */
export const priorityOf = ({ goalType }: Settings): Priority | undefined =>
  goalType === 'position_first' ? 'position' : undefined;

/** What `target` asks of the solver, in the base frame. Throws an InputError where it is not a pose. */
export function goalOf(
  target: Target,
  frames: Frames,
  settings: Settings,
  now: number,
): { ok: true; goal: Goal } | Refusal {
  const frameFromTool = identityPose();
  readNumbers('position', target.pose.position, 3, 'x, y, z in metres', frameFromTool.position);
  if (settings.goalType !== 'position') {
    readQuaternion('orientation', target.pose.orientation, frameFromTool.orientation);
  }
  const stale = checkAge(target, settings, now);
  if (stale) return stale;

  const baseFromFrame = frames.locate(target.frame, target.stamp, now);
  if (typeof baseFromFrame === 'string') return refusal('UNKNOWN_FRAME', baseFromFrame);
  const { position, orientation } = compose(baseFromFrame, frameFromTool);
  if (!(norm(position) <= FURTHEST_TARGET)) {
    return refusal('OUT_OF_REACH', `The target is over ${rounded(FURTHEST_TARGET)} m from the base.`);
  }
  if (settings.goalType === 'position') return { ok: true, goal: { position } };
  return { ok: true, goal: { position, orientation, ...FREE_AXES[settings.goalType] } };
}

/** Refuses a target that is stamped too far from now. */
export function checkAge({ stamp }: Target, { maxTargetAge }: Settings, now: number): Refusal | undefined {
  const age = stamp === 0 ? 0 : now - stamp;
  if (Math.abs(age) <= maxTargetAge) return undefined;
  const when = age > 0 ? `${seconds(age)} old` : `stamped ${seconds(-age)} in the future`;
  const limit = `max_target_age is ${seconds(maxTargetAge)}`;
  return refusal('INVALID_TARGET', `The target is ${when}, and ${limit}. A zero stamp means now.`);
}

/** Runs `attempt`, and turns whatever it throws into a refusal, so that the target still gets its answer. */
export function refusingErrors<Result>(attempt: () => Result): Result | Refusal {
  try {
    return attempt();
  } catch (error) {
    return error instanceof InputError ? refusal('INVALID_TARGET', error.message) : ownFault(error);
  }
}

export const ownFault = (error: unknown): Refusal =>
  refusal('NO_CONVERGENCE', `A fault in arm_ik itself, which should be reported: ${messageOf(error)}`);
