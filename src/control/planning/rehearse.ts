import type { Arm } from '../../arm/arm.js';
import type { Scene } from '../../collision/scene.js';
import { clampToLimits, midRange } from '../../model/chain.js';

const ROUNDS = 3;
const TRACKER_STEPS = 20;

/**
 * Plans a few motions and throws them away. Code that has never run is many times slower, and without this the first
 * target would pay for that, perhaps while the arm is moving.
 */
export function rehearse(arm: Arm, scene?: Scene): void {
  const posture = (offset: number): number[] =>
    arm.joints.map((joint) =>
      clampToLimits(joint, midRange(joint) + (joint.type === 'prismatic' ? offset / 10 : offset)),
    );
  // With spare joints, this derives the closed forms that the first hard goal would otherwise wait 50 ms for.
  arm.solveAll(arm.forward(posture(0.5)));
  for (let round = 0; round < ROUNDS; round++) {
    const start = posture(0.5);
    const goal = arm.forward(posture(0.55 + round / 20));
    const move = arm.planMove(start, goal, { scene, detours: false });
    if (move.ok) arm.planStop(move.trajectory.at(move.trajectory.duration / 2));
    arm.planLine(start, goal);
    const tracker = arm.track(start);
    tracker.setTarget(goal);
    for (let step = 0; step < TRACKER_STEPS; step++) tracker.step(0.01);
  }
}
