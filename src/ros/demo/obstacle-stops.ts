// Finds, for the tour, two targets on either side of an obstacle and one inside it.
import type { Arm } from '../../arm/arm.js';
import type { Scene } from '../../collision/scene.js';
import type { Goal } from '../../ik/types.js';
import type { Pose } from '../../math/pose.js';
import type { Quat } from '../../math/quat.js';
import { addScaled, cross, norm, normalize, type Vec3 } from '../../math/vec3.js';
import type { Scales } from '../../motion/types.js';
import type { Stop } from './stop.js';

const TOOL_DOWN: Quat = [0, 1, 0, 0];
/** How far to either side of the obstacle the targets are tried, as shares of its distance from the base's z axis. */
const SIDE_STEPS = [0.4, 0.6];

export interface Outing {
  readonly stops: readonly Stop[];
  /** Where the arm is after them. */
  readonly end: number[];
}

/** For the last obstacle that allows it: a move to one side, a detour to the other, and a target within. */
export function planObstacleStops(
  arm: Arm,
  scene: Scene,
  from: number[],
  goalOf: (pose: Pose) => Goal,
  scales: Scales,
): Outing | undefined {
  const move = (q: number[], pose: Pose): ReturnType<Arm['planMove']> =>
    arm.planMove(q, goalOf(pose), { ...scales, scene });
  const standing = scene.obstacles.filter(({ link, shape }) => link === undefined && shape.type !== 'plane');
  for (const { id, pose } of standing.reverse()) {
    const sideways = cross([0, 0, 1], pose.position);
    if (norm(sideways) === 0) continue;
    for (const orientation of [TOOL_DOWN, arm.forward(from).orientation]) {
      for (const share of SIDE_STEPS) {
        const at = (side: number): Pose => {
          const position: Vec3 = addScaled(pose.position, normalize(sideways), side * share * norm(sideways));
          return { position, orientation };
        };
        const beside = move(from, at(1));
        const round = beside.ok && move(beside.trajectory.at(Infinity).positions, at(-1));
        if (!round || !round.ok || !round.detour) continue;
        const end = round.trajectory.at(Infinity).positions;
        const inside = move(end, at(0));
        if (inside.ok || inside.reason !== 'collision') continue;
        const stops: Stop[] = [
          { title: `Joint move to one side of the ${id}`, kind: 'joint', pose: at(1), expected: 'REACHED' },
          {
            title: `A detour round the ${id}, to its other side`,
            kind: 'joint',
            pose: at(-1),
            expected: 'REACHED',
          },
          { title: `A target inside the ${id}`, kind: 'joint', pose: at(0), expected: 'COLLISION' },
        ];
        return { stops, end };
      }
    }
  }
  return undefined;
}
