import type { Scene } from '../../collision/scene.js';
import { stopAlong } from '../../motion/timing/stop-along.js';
import type { Trajectory } from '../../motion/trajectory.js';
import type { Scales } from '../../motion/types.js';
import type { ArmContext } from '../arm-context.js';
import type { Motion, SplicePoint } from '../execution/timeline.js';

export const UNSCALED: Required<Scales> = { velocityScale: 1, accelerationScale: 1 };

/**
 * The way to rest from a splice: the quickest, or along the path where the motion asks for that. If that one would
 * touch something the other is taken, and if both would, the quickest. `scales` are at least the motion's own.
 */
export function planBrake(
  { arm, scene }: ArmContext,
  { state, along }: SplicePoint,
  scales: Required<Scales>,
): Motion {
  const quickest = (): Motion => ({
    trajectory: arm.planStop(state, scales).trajectory,
    keepsToPath: false,
    scales,
  });
  if (!along) return quickest();
  const onPath = (): Motion => ({
    trajectory: stopAlong(arm.chain, along.trajectory, along.time, scales),
    keepsToPath: true,
    scales,
  });
  for (const plan of along.keepsToPath ? [onPath, quickest] : [quickest, onPath]) {
    const motion = plan();
    if (!scene || isFree(scene, motion.trajectory)) return motion;
  }
  return quickest();
}

/** Whether a trajectory touches nothing, but for staying in a contact that it starts in. */
export function isFree(scene: Scene, trajectory: Trajectory): boolean {
  const margins = scene.marginsAt(trajectory.at(0).positions).reaching(trajectory.at(Infinity).positions);
  return !scene.prove(trajectory, { margins });
}
