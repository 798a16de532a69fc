import { stopAlong } from '../../motion/timing/stop-along.js';
import type { Scales } from '../../motion/types.js';
import type { ArmContext } from '../arm-context.js';
import type { Motion, SplicePoint } from '../execution/timeline.js';

export const UNSCALED: Required<Scales> = { velocityScale: 1, accelerationScale: 1 };

/** The way to rest from a splice: along the path where the motion asks for that, and otherwise the quickest. */
export function planBrake(
  { arm }: ArmContext,
  { state, along }: SplicePoint,
  scales: Required<Scales>,
): Motion {
  if (!along?.keepsToPath) return { trajectory: arm.planStop(state, scales).trajectory, keepsToPath: false };
  return { trajectory: stopAlong(arm.chain, along.trajectory, along.time, scales), keepsToPath: true };
}
