import type { Trajectory } from '../../motion/trajectory.js';
import type { ArmContext } from '../arm-context.js';
import { refusal, type Refusal } from '../targets/status.js';
import { travel } from '../words.js';

/** Refuses a trajectory that turns a joint further from its start than max_joint_travel. */
export function checkTravel({ space, settings }: ArmContext, trajectory: Trajectory): Refusal | undefined {
  const most = settings.maxJointTravel;
  if (most === Infinity) return undefined;
  const postures = trajectory.knots.map((time) => trajectory.at(time).positions);
  for (const [i, joint] of space.joints.entries()) {
    const turn = postures.reduce((far, posture) => Math.max(far, Math.abs(posture[i] - postures[0][i])), 0);
    if (joint.type !== 'prismatic' && turn > most) {
      const limit = `max_joint_travel is ${travel(joint, most)}`;
      return refusal('TOO_FAR', `${joint.name} would turn by ${travel(joint, turn)}, and ${limit}.`);
    }
  }
  return undefined;
}
