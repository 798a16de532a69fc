import type { Pose } from '../../math/pose.js';

/** One target of the tour. */
export interface Stop {
  readonly title: string;
  readonly kind: 'joint' | 'linear';
  readonly pose: Pose;
  readonly expected: 'REACHED' | 'OUT_OF_REACH' | 'JOINT_LIMITS' | 'COLLISION';
}
