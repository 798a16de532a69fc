import type { Commander } from '../../control/commander.js';
import { bestEffort, latched } from '../core/qos.js';
import { toPose, toSeconds } from '../wire/basics.js';
import { jointState, tfMessage, type JointState, type TransformStamped } from '../wire/messages.js';
import type { ArmNode } from './parameters.js';

export const JOINT_STATES_TOPIC = 'joint_states';
/** Room for several publishers that all send in the same instant. */
const SPLIT_DEPTH = 16;
const SPLIT_CHECK_PERIOD = 0.1;
/** As in tf2. */
const TF_DEPTH = 100;

/**
 * Only the newest state matters, so the queue holds one. But where the joints come in separate messages, one
 * would keep displacing the other, and the queue is made deeper.
 */
export function connectJointStates(node: ArmNode, commander: Commander): void {
  let lastNames: readonly string[] | undefined;
  let isSplit = false;
  const receive = ({ header, name: names, position: positions }: JointState): void => {
    isSplit ||= lastNames !== undefined && !names.includes(lastNames[0]);
    if (names.length > 0) lastNames = names;
    commander.onJointState({ stamp: toSeconds(header.stamp), names, positions });
  };
  const shallow = node.subscribe(jointState, JOINT_STATES_TOPIC, bestEffort(1), receive);
  const stopChecking = node.every(SPLIT_CHECK_PERIOD, () => {
    if (!isSplit && shallow.publisherCount <= 1) return;
    stopChecking();
    // The old subscription stays until the new one has been discovered, so that there is no gap.
    let isReplaced = false;
    node.subscribe(jointState, JOINT_STATES_TOPIC, bestEffort(SPLIT_DEPTH), (message) => {
      if (!isReplaced) setImmediate(() => shallow.close());
      isReplaced = true;
      receive(message);
    });
  });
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
