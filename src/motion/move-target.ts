import type { Failure, Goal, Solution, SolveOptions } from '../ik/types.js';
import { clampToLimits } from '../model/chain.js';
import type { Kinematics } from '../model/kinematics.js';
import type { GoalSolver } from './inputs.js';
import { largestCorrection, NEAR_ENOUGH, stillAt } from './still.js';

export type MoveTarget = { ok: true } & Pick<Solution, 'joints' | 'error'>;

/**
 * The joint values at which a move to a goal ends, for an arm that would otherwise rest at `rest`. They are the solver's,
 * unless a goal's rounding alone would make the arm swing or the solver refuse.
 */
export function findMoveTarget(
  kinematics: Kinematics,
  solver: GoalSolver,
  rest: readonly number[],
  goal: Goal,
  options: SolveOptions,
): MoveTarget | Failure {
  // V8 gives a spread with a key after it a new shape each time, which would double the time of a move.
  const asked = Object.assign({}, options, { seed: options.seed ?? rest });
  const solved = solver.solve(goal, asked);
  const allowed = largestCorrection(options.tolerance);
  if (solved.ok && solved.joints.every((value, i) => Math.abs(value - rest[i]) <= allowed)) return solved;
  const still = options.seed || options.avoidLimits ? undefined : stayAt(kinematics, rest, goal, options);
  if (still) return still;
  if (solved.ok || options.tolerance !== undefined || solved.reason === 'collision') return solved;
  const rounded = solver.solve(goal, { ...asked, tolerance: NEAR_ENOUGH });
  return rounded.ok ? rounded : solved;
}

/** The allowed posture nearest `rest`, if that is near enough the goal. */
function stayAt(
  kinematics: Kinematics,
  rest: readonly number[],
  goal: Goal,
  { locked = {}, tolerance, scene }: SolveOptions,
): MoveTarget | undefined {
  const held = new Map(Object.entries(locked));
  const { chain } = kinematics;
  const joints = chain.joints.map((joint, i) => held.get(joint.name) ?? clampToLimits(joint, rest[i]));
  if (chain.joints.some((joint, i) => clampToLimits(joint, joints[i]) !== joints[i])) return undefined;
  const still = stillAt(kinematics, joints, goal, tolerance);
  return still && !scene?.contactAt(joints) ? { ok: true, joints, ...still } : undefined;
}
