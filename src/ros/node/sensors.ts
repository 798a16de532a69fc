import type { Commander } from '../../control/commander.js';
import { bestEffort, latched } from '../core/qos.js';
import { toPose, toSeconds } from '../wire/basics.js';
import { jointState, tfMessage, type TransformStamped } from '../wire/messages.js';
import type { ArmNode } from './parameters.js';

export const JOINT_STATES_TOPIC = 'joint_states';
/** As in tf2. */
const TF_DEPTH = 100;

export function connectJointStates(node: ArmNode, commander: Commander): void {
  node.subscribeToState(
    jointState,
    JOINT_STATES_TOPIC,
    ({ header, name: names, position: positions }, isLive) =>
      commander.onJointState({ stamp: toSeconds(header.stamp), names, positions }, isLive),
  );
}

export function connectTransforms(node: ArmNode, commander: Commander): void {
  if (!node.fieldsOf(tfMessage.type)) {
    node.log.warn("tf2_msgs is not installed, so targets can be given only in the robot's own links.");
    return;
  }
  const add = (transforms: readonly TransformStamped[], isStatic: boolean): void => {
    for (const { header, child_frame_id: child, transform } of transforms) {
      const parentFromChild = toPose({ position: transform.translation, orientation: transform.rotation });
      const stamp = toSeconds(header.stamp);
      commander.senses.transforms.add(
        { stamp, parent: header.frame_id, child, parentFromChild, batchSize: transforms.length },
        isStatic,
      );
    }
  };
  node.subscribe(tfMessage, '/tf', bestEffort(TF_DEPTH), ({ transforms }) => add(transforms, false));
  node.subscribe(tfMessage, '/tf_static', latched(TF_DEPTH), ({ transforms }) => add(transforms, true));
}
