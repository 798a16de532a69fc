// Between PoseStamped and what the control layer takes and gives.
import type { Commander } from '../../control/commander.js';
import type { Target } from '../../control/targets/status.js';
import { fromPose, toPose, toSeconds, toStamp } from '../wire/basics.js';
import type { PoseStamped } from '../wire/messages.js';

/** A stamp in seconds has lost its last nanoseconds, and clients match a status to their target by them. */
interface ReceivedTarget extends Target {
  readonly received?: PoseStamped;
}

export function toTarget(received: PoseStamped): ReceivedTarget {
  const { header, pose } = received;
  return { stamp: toSeconds(header.stamp), frame: header.frame_id, pose: toPose(pose), received };
}

export function fromTarget({ stamp, frame, pose, received }: ReceivedTarget): PoseStamped {
  return received ?? { header: { stamp: toStamp(stamp), frame_id: frame }, pose: fromPose(pose) };
}

/** The tool's pose, stamped when it was measured. Undefined while the joint states are not fresh. */
export function measuredPose({ context, toolPose }: Commander): PoseStamped | undefined {
  if (!context || !toolPose) return undefined;
  return fromTarget({ stamp: context.measured.time, frame: context.frames.base, pose: toolPose });
}
