// Which targets an arm can follow. Six joints usually follow any; a shorter arm must be asked for less.
import type { Arm } from '../arm/arm.js';
import type { Goal, Priority } from '../ik/types.js';
import type { Pose } from '../math/pose.js';
import { rotate } from '../math/quat.js';
import { across, type Vec3 } from '../math/vec3.js';
import { decompose, jointEffects, ordinaryPostures, spannedDirections } from './joint-effects.js';

export type GoalKind = 'pose' | 'position-first' | 'free-spin' | 'free-yaw' | 'position' | 'orientation';

/** `position-first` has the goal of `pose`, and differs in `priorityOf`. */
export function goalOf(kind: GoalKind, { position, orientation }: Pose): Goal {
  if (kind === 'position') return { position };
  if (kind === 'orientation') return { orientation };
  if (kind === 'free-spin') return { position, orientation, freeAxis: 'z' };
  if (kind === 'free-yaw') return { position, orientation, freeAxis: 'z', freeAxisIn: 'base' };
  return { position, orientation };
}

export const priorityOf = (kind: GoalKind): Priority => (kind === 'position-first' ? 'position' : 'pose');

export interface Freedom {
  /** The fullest kind of goal that the arm can still meet as its position is dragged about. */
  readonly kind: GoalKind;
  /** In how many directions the tool's position can move: 0 to 3. */
  readonly directions: number;
  /** The normal of the plane that a planar arm's tool stays in. */
  readonly normal?: Vec3;
}

/** In arm sizes. A tool that is less far off its last axis could move sideways only by whirling about it. */
const USEFUL_LEVER = 0.05;

export function freedomOf(arm: Arm): Freedom {
  const samples = ordinaryPostures(arm).map((q) => {
    const toolZ = rotate(arm.forward(q).orientation, [0, 0, 1]);
    return jointEffects(arm, q).map((effect) => ({ ...effect, tilt: across(effect.turn, toolZ) }));
  });
  const usualRank = (parts: ('move' | 'turn' | 'tilt')[], weakest?: number) => {
    const vectors = samples.map((effects) => effects.map((effect) => parts.flatMap((part) => effect[part])));
    return Math.max(...vectors.map((sample) => spannedDirections(sample, weakest)));
  };

  const directions = usualRank(['move']);
  const tilts = usualRank(['tilt']);
  let kind: GoalKind = 'position';
  if (directions === 0) kind = 'orientation';
  else if (usualRank(['move', 'turn']) === directions + usualRank(['turn'])) kind = 'pose';
  else if (tilts > 0 && usualRank(['move', 'tilt'], USEFUL_LEVER) === directions + tilts) kind = 'free-spin';

  const everyMove = samples.flatMap((effects) => effects.map(({ move }) => move));
  const isPlanar = directions === 2 && spannedDirections(everyMove) === 2;
  const normal = isPlanar ? (decompose(everyMove).rightSingularVectors.getColumn(2) as Vec3) : undefined;
  return { kind, directions, normal };
}
