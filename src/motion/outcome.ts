// Results, and their wording.
import type { Collision } from '../collision/motion-prover.js';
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

/** What follows "would" in a message. Links keep the scene's clearance only from obstacles that stand still. */
export function showContact({ a, b }: Contact, scene?: Scene): string {
  const isKeptFrom =
    scene?.clearance && scene.obstacles.some(({ id, link }) => id === b && link === undefined);
  return `bring ${a} ${isKeptFrom ? `within ${showLength(scene.clearance)} of` : 'into contact with'} ${b}`;
}

export const showCollision = (collision: Collision, scene?: Scene): string =>
  `${showContact(collision, scene)} after ${rounded(collision.time)} s`;

export function brakingFailure(collision: Collision, scene?: Scene): Failure {
  const message = `The arm is too fast to stop in time: braking would ${showCollision(collision, scene)}.`;
  return { ok: false, reason: 'collision', message };
}

/** In m and rad. A best fit that misses by this much more than another is not the same goal. */
const SAME_FIT = 1e-6;

export const fitsAsWell = (error: PoseError | undefined, other: PoseError | undefined): boolean =>
  !error ||
  (error.position <= (other?.position ?? 0) + SAME_FIT &&
    error.orientation <= (other?.orientation ?? 0) + SAME_FIT);
