// Results, and their wording.
import type { Contact } from '../collision/pairs.js';
import type { Scene } from '../collision/scene.js';
import type { Task } from '../ik/request/task.js';
import type { Failure, PoseError } from '../ik/types.js';
import { rounded } from '../math/round.js';
import { unitOf, type Chain, type Joint } from '../model/chain.js';
import type { Trajectory } from './trajectory.js';
import type { Planned } from './types.js';

/** A joint's value with its unit. */
const showValue = (joint: Joint, value: number): string => `${rounded(value, 6)} ${unitOf(joint)}`;

export const showLength = (metres: number): string =>
  metres < 0.1 ? `${rounded(1000 * metres)} mm` : `${rounded(metres)} m`;

export const showAngle = (radians: number): string => `${rounded(radians)} rad`;

/** The size of a task's residual. */
export function showMiss(task: Task): string {
  const parts = task.hasPosition ? [showLength(task.positionError)] : [];
  if (task.hasOrientation) parts.push(showAngle(task.orientationError));
  return parts.join(' and ');
}

/** Names the limit nearest `value`. */
export function showLimit(joint: Joint, value: number): string {
  const side = value - joint.lower < joint.upper - value ? 'lower' : 'upper';
  return `${joint.name} is at its ${side} limit of ${showValue(joint, joint[side])}`;
}

export function planned(chain: Chain, trajectory: Trajectory, error?: PoseError): Planned {
  const result: Planned = { ok: true, trajectory };
  if (error) result.error = error;
  if (trajectory.overruns.length > 0) {
    const sentences = trajectory.overruns.map(({ joint: name, limit, reaches }) => {
      const joint = chain.joints.find((candidate) => candidate.name === name) as Joint;
      const passed = `its limit of ${showValue(joint, limit)}`;
      return `${name} is too fast to stop before ${passed}, and passes it by ${showValue(joint, Math.abs(reaches - limit))}.`;
    });
    result.warning = sentences.join(' ');
  }
  return result;
}

/** The refusal of joint values, where any is outside its limits. */
export function outsideLimits(chain: Chain, values: ArrayLike<number>): Failure | undefined {
  for (let i = 0; i < values.length; i++) {
    const joint = chain.joints[i];
    if (values[i] >= joint.lower && values[i] <= joint.upper) continue;
    const [side, limit] = values[i] < joint.lower ? ['lower', joint.lower] : ['upper', joint.upper];
    const excess = showValue(joint, Math.abs(values[i] - limit));
    const message = `${joint.name} would end ${excess} beyond its ${side} limit of ${showValue(joint, limit)}.`;
    return { ok: false, reason: 'joint-limits', message };
  }
  return undefined;
}

/** Why a motion is not free. Links keep the scene's clearance only from obstacles that stand still. */
export function showContact({ a, b }: Contact, scene?: Scene): string {
  const isKeptFrom =
    scene?.clearance && scene.obstacles.some(({ id, link }) => id === b && link === undefined);
  return `${a} would ${isKeptFrom ? `come within ${showLength(scene.clearance)} of` : 'touch'} ${b}`;
}

/** The refusal of a motion that begins with this stop, where that is not free. */
export function brakingFailure(stop: Trajectory, scene?: Scene): Failure | undefined {
  const contact = scene?.prove(stop);
  const message =
    contact && `The arm must first brake to rest, and on the way ${showContact(contact, scene)}.`;
  return message ? { ok: false, reason: 'collision', message } : undefined;
}
