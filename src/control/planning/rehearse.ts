// Motions that are planned and thrown away. Code that has never run is many times slower, and without these the first
// target would pay for that, perhaps while the arm is moving.
import type { Arm } from '../../arm/arm.js';
import type { Scene } from '../../collision/scene.js';
import { clampToLimits, midRange } from '../../model/chain.js';
import { restingAt } from '../../motion/inputs.js';
import { isFree } from './braking.js';
import { runTask } from './tasks.js';

const ROUNDS = 3;
const TRACKER_STEPS = 20;
/** In m. Some links of any arm are this near each other, as an obstacle is when the tracker slides along it. */
const NEAR = 0.05;

const postureOf = ({ joints }: Arm, offset: number): number[] =>
  joints.map((joint) =>
    clampToLimits(joint, midRange(joint) + (joint.type === 'prismatic' ? offset / 10 : offset)),
  );

export function rehearseMoves(arm: Arm, scene?: Scene): void {
  const start = postureOf(arm, 0.5);
  // With spare joints, this derives the closed forms that the first hard goal would otherwise wait 50 ms for.
  arm.solveAll(arm.forward(start));
  for (let round = 0; round < ROUNDS; round++) {
    const goal = arm.forward(postureOf(arm, 0.55 + round / 20));
    const move = runTask(
      arm,
      { kind: 'move', from: restingAt(start), to: goal, options: { detours: false } },
      { scene },
    );
    const stop = move.ok && arm.planStop(move.trajectory.at(move.trajectory.duration / 2));
    if (stop && scene) isFree(scene, stop.trajectory);
    arm.planLine(start, goal);
  }
}

export function rehearseStreams(arm: Arm, scene?: Scene): void {
  const start = postureOf(arm, 0.5);
  scene?.nearPairs(start, NEAR);
  const tracker = arm.track(start, { scene });
  tracker.setTarget(arm.forward(postureOf(arm, 0.6)));
  for (let step = 0; step < TRACKER_STEPS; step++) tracker.step(0.01);
  tracker.setTwist({ linear: [0, 0, 0.1], angular: [0, 0, 0] });
  for (let step = 0; step < TRACKER_STEPS; step++) tracker.step(0.01);
}
