// The links that the viewer draws on, and where they lie at one posture.
import type { Description } from '../description/description.js';
import type { Pose } from '../math/pose.js';
import { linkPoses, postureValues } from '../model/tree.js';

/** baseFromLink, for each link connected to the base. Joints off the chain are as `held`, or else at rest. */
export const linkFrames = (
  description: Description,
  q: readonly number[],
  held?: Iterable<readonly [string, number]>,
): Map<string, Pose> =>
  linkPoses(description.robot, description.chain.base, postureValues(description, q, held));

/** One link for each of the chain's rigid bodies: the base, and then the link that each segment moves. */
export function bodyLinks({ chain, robot }: Description): string[] {
  const childOf = new Map(robot.joints.map((joint) => [joint.name, joint.child]));
  return [chain.base, ...chain.segments.map(({ name }) => childOf.get(name) ?? chain.base)];
}
