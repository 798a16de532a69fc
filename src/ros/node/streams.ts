// The topics that steer the arm live.
import type { Commander } from '../../control/commander.js';
import { identityPose } from '../../math/pose.js';
import type { Vec3 } from '../../math/vec3.js';
import { bestEffort } from '../core/qos.js';
import { fromPose, type Header, type Vector3 } from '../wire/basics.js';
import { poseStamped } from '../wire/messages.js';
import { jointJog, twistStamped } from '../wire/velocities.js';
import type { ArmNode } from './parameters.js';
import { toTarget } from './poses.js';

const toVec3 = ({ x, y, z }: Vector3): Vec3 => [x, y, z];

export function connectStreams(node: ArmNode, commander: Commander): void {
  const targetOf = (header: Header) => toTarget({ header, pose: fromPose(identityPose()) });
  // Each queue holds one message: the newest wins, and there is never a backlog to work through.
  node.subscribe(poseStamped, '~/target_pose_stream', bestEffort(1), (pose) =>
    commander.stream(toTarget(pose)),
  );
  node.subscribe(twistStamped, '~/target_twist', bestEffort(1), ({ header, twist }) =>
    commander.twist({
      target: targetOf(header),
      linear: toVec3(twist.linear),
      angular: toVec3(twist.angular),
    }),
  );
  node.subscribe(
    jointJog,
    '~/target_jog',
    bestEffort(1),
    ({ header, joint_names, velocities, displacements }) =>
      commander.jog({ target: targetOf(header), names: joint_names, velocities, displacements }),
  );
}
