// What a twist or a jog asks of the tracker.
import { conjugate, multiply, rotate } from '../../math/quat.js';
import type { Vec3 } from '../../math/vec3.js';
import { InputError, show } from '../../model/input-error.js';
import { readJointVelocities, readTwist } from '../../motion/track/velocities/velocity-command.js';
import type { ArmContext } from '../arm-context.js';
import type { Steering } from '../jobs/stream.js';
import { checkAge } from './goal.js';
import { refusal, type Refusal, type Target } from './status.js';

/** A velocity of the tool point, in the axes of the target's frame. Nothing about it has been checked. */
export interface TwistRequest {
  /** Only its stamp and its frame count. */
  readonly target: Target;
  readonly linear: Vec3;
  readonly angular: Vec3;
}

/** Velocities of the named joints. Nothing about it has been checked. */
export interface JogRequest {
  /** Only its stamp counts. */
  readonly target: Target;
  readonly names: readonly string[];
  readonly velocities: readonly number[];
  readonly displacements: readonly number[];
}

/** Throws an InputError for a bad twist. */
export function steerByTwist(
  { target, linear, angular }: TwistRequest,
  context: ArmContext,
): Steering | Refusal {
  const { frames, settings, clock } = context;
  const now = clock.now();
  readTwist({ linear, angular });
  const stale = checkAge(target, settings, now);
  if (stale) return stale;
  const baseFromFrame = frames.locate(target.frame, target.stamp, now);
  if (typeof baseFromFrame === 'string') return refusal('UNKNOWN_FRAME', baseFromFrame);
  // Axes that turn with the tool are given as such. As measured they would lag, and bend the line.
  const baseFromTool = frames.isOnTool(target.frame)
    ? frames.locate(frames.tool, target.stamp, now)
    : undefined;
  const onTool = typeof baseFromTool === 'object';
  const turn = onTool
    ? multiply(conjugate(baseFromTool.orientation), baseFromFrame.orientation)
    : baseFromFrame.orientation;
  const twist = {
    linear: rotate(turn, linear),
    angular: rotate(turn, angular),
    frame: onTool ? 'tool' : 'base',
  } as const;
  return (tracker) => tracker.setTwist(twist);
}

/** Throws an InputError for a bad jog. */
export function steerByJog(request: JogRequest, { arm, settings, clock }: ArmContext): Steering | Refusal {
  const { target, names, velocities, displacements } = request;
  if (displacements.some((value) => value !== 0)) {
    throw new InputError(
      'displacements',
      'A jog takes velocities, not displacements. To go to joint values, use ~/target_joints.',
    );
  }
  if (velocities.length !== names.length) {
    const counts = `${names.length} joint_names and ${velocities.length} velocities`;
    throw new InputError('velocities', `A jog needs one velocity for each joint name, but has ${counts}.`);
  }
  const repeated = names.find((name, i) => names.indexOf(name) !== i);
  if (repeated !== undefined) throw new InputError('joint_names', `The jog names ${show(repeated)} twice.`);
  const byName = Object.fromEntries(names.map((name, i) => [name, velocities[i]]));
  const locked = arm.joints.map(({ name }) => (settings.lockedJoints.includes(name) ? 0 : undefined));
  readJointVelocities(byName, arm.description.chain, locked);
  return checkAge(target, settings, clock.now()) ?? ((tracker) => tracker.setJointVelocities(byName));
}
