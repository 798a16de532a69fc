import type { Scene } from '../../collision/scene.js';
import { EXACT } from '../../ik/request/request.js';
import type { Failure, FailureReason, SolveOptions } from '../../ik/types.js';
import type { Chain } from '../../model/chain.js';
import type { GoalSolver } from '../inputs.js';
import { showAngle, showContact, showLength, showLimit } from '../outcome.js';
import { goalAt, type ToolPath } from './tool-path.js';
import type { Blockage } from './tracer.js';

/** In m or rad. The edge of the workspace is singular too, so a jump is blamed only if the path goes on this far. */
const LOOK_AHEAD = 1e-3;

/** The refusal of a path: how far along, and why. */
export function explainBlockage(
  blockage: Blockage,
  path: ToolPath,
  chain: Chain,
  solver: GoalSolver,
  options: SolveOptions & { scene?: Scene },
): Failure {
  const refuse = (reason: FailureReason, why: string): Failure => ({
    ok: false,
    reason,
    message: `The ${path.name} fails ${showPlace(blockage.fraction, path)}: ${why}.`,
  });
  if (blockage.cause === 'limit') {
    return refuse('joint-limits', showLimit(chain.joints[blockage.joint], blockage.joints[blockage.joint]));
  }
  if (blockage.cause === 'collision')
    return refuse('collision', `it would ${showContact(blockage, options.scene)}`);
  // Whether any posture at all goes on from there is a question for the solver.
  const isJump = blockage.cause === 'jump';
  const fraction = Math.min(1, blockage.fraction + (isJump ? LOOK_AHEAD / (path.length + path.angle) : 0));
  const beyond = solver.solve(goalAt(path, fraction), {
    ...options,
    scene: undefined,
    seed: blockage.joints,
    tolerance: EXACT,
  });
  const reason = beyond.ok ? undefined : beyond.reason;
  if (reason === 'orientation')
    return refuse(reason, 'the arm cannot go further with the orientation that it asks for');
  if (reason === 'out-of-reach') return refuse(reason, "it leaves the arm's workspace");
  if (isJump)
    return refuse('singular-path', 'the arm is singular there, and its joints would have to jump to go on');
  if (beyond.ok)
    return refuse('singular-path', 'this branch ends there, and the arm would have to jump to another');
  return refuse('out-of-reach', "it leaves this branch's workspace");
}

/** In m: a path with less length than this for each radian of turn is described by its turn. */
const MOSTLY_TURN = 1e-3;

function showPlace(fraction: number, { length, angle }: ToolPath): string {
  const [show, total] = length >= MOSTLY_TURN * angle ? [showLength, length] : [showAngle, angle];
  const percent = Math.floor(1000 * fraction) / 10;
  return `${percent}% of the way along, after ${show((percent / 100) * total)} of ${show(total)}`;
}
