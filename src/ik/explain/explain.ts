// Why a goal has no answer: found by easing the request, first to its position alone and then without limits.
import { rounded } from '../../math/round.js';
import { unitOf, type Chain } from '../../model/chain.js';
import { findClosestFit } from '../search/closest-fit.js';
import type { Refiner } from '../search/refiner.js';
import type { Request } from '../request/request.js';
import type { Search } from '../search/search.js';
import type { Failure, FailureReason } from '../types.js';

/** Without limits most starts lead to an answer, so a fraction of the usual effort settles whether there is one. */
const EASED_EFFORT = 0.2;
/** Enough for the three digits that a message gives. */
const FIT_RESTARTS = 5;
const FIT_STEPS = 40;
/** A numeric search that gets this close, in m and rad, may have been in the wrong one of several flat valleys. */
const VALLEY_ERROR = 2e-5;
/** A fit of the position alone that gets this close, in m, may only have stalled. */
const STALLED_ERROR = 1e-6;

const failure = (reason: FailureReason, message: string): Failure => ({ ok: false, reason, message });

/**
 * Call it after a search that found nothing. Gives undefined in the rare case that it comes upon an answer after all,
 * and leaves that with the refiner.
 */
export function explain(refiner: Refiner, search: Search): Failure | undefined {
  const { request, answers } = refiner;
  const { task } = request;
  if (request.isNewtonCurbed) return curbedFailure(refiner);
  request.useLimits(false);
  const shortfall = request.task.hasPosition ? positionShortfall(refiner, search) : 0;
  if (shortfall > Math.max(request.tolerance, STALLED_ERROR)) return outOfReach(shortfall);

  if (!request.ignoreLimits) {
    search.run(refiner.problem.spare === 0, EASED_EFFORT);
    if (answers.count > 0) return limitsFailure(refiner);
  }
  findClosestFit(refiner, search.numeric.starts, FIT_RESTARTS, FIT_STEPS);
  const closest = answers.at(0);
  if (closest.error <= request.tolerance) return limitsFailure(refiner);
  const miss = describeMiss(request, closest.positionError, closest.orientationError);
  if (!search.conclusive && closest.error <= VALLEY_ERROR) {
    return failure(
      'no-convergence',
      `The search did not converge, though it came within ${miss} of the goal.`,
    );
  }
  if (!task.hasOrientation) return outOfReach(closest.positionError);
  const subject = task.hasPosition
    ? 'can reach that position, but not with that orientation'
    : 'cannot take that orientation';
  return failure('orientation', `The arm ${subject}: the closest it comes is ${miss} away.`);
}

const outOfReach = (shortfall: number): Failure =>
  failure('out-of-reach', `The position is ${rounded(shortfall)} m out of the arm's reach.`);

/** How near the tool can come to the goal's position, in any orientation. */
function positionShortfall(refiner: Refiner, search: Search): number {
  const { task } = refiner.request;
  const { hasOrientation, spins } = task;
  task.hasOrientation = task.spins = false;
  findClosestFit(refiner, search.numeric.starts, FIT_RESTARTS, FIT_STEPS);
  Object.assign(task, { hasOrientation, spins });
  return refiner.answers.at(0).positionError;
}

/** The failure for a joint that is locked outside its limits, if there is one. */
export function lockFailure(request: Request): Failure | undefined {
  if (request.lockedCount === 0 || request.ignoreLimits) return undefined;
  const locked = Float64Array.from(request.joints, (joint) => (joint.locked ? joint.seed : NaN));
  const [worst] = breaches(request.chain, locked);
  return worst && failure('joint-limits', `${worst.name} is locked at ${worst.text}.`);
}

/** From answers found without the limits: names the joints that stand in the way of the one that comes closest. */
function limitsFailure(refiner: Refiner): Failure | undefined {
  const { request, answers, newton } = refiner;
  request.useLimits(!request.ignoreLimits);
  const options = Array.from({ length: answers.count }, (_, i) => {
    const joints = answers.at(i).joints.slice();
    refiner.winder.wind(joints);
    const found = breaches(request.chain, joints);
    return { joints, found, total: found.reduce((sum, { excess }) => sum + excess, 0) };
  });
  const [least] = options.sort((a, b) => a.total - b.total);
  answers.count = 0;
  newton.prepare('limits');
  if (refiner.reach(least.joints)) refiner.acceptNearest(least.joints);
  if (answers.count > 0) return undefined;
  const needs = least.found.map(({ name, text }) => `${name} at ${text}`).join('; and ');
  return failure(
    'joint-limits',
    `The goal can be reached only outside the joint limits. It would need ${needs}.`,
  );
}

function curbedFailure({ request, newton }: Refiner): Failure {
  newton.prepare('limits');
  newton.descend(request.writeSeed());
  const miss = describeMiss(request, request.task.positionError, request.task.orientationError);
  return failure('no-convergence', `With the given settings, Newton's method stopped ${miss} from the goal.`);
}

interface Breach {
  name: string;
  excess: number;
  text: string;
}

/** The joints of `q` that are outside their limits, the furthest first. */
function breaches(chain: Chain, q: Float64Array): Breach[] {
  return chain.joints
    .flatMap((joint, i) => {
      const side = q[i] > joint.upper ? 'upper' : 'lower';
      const excess = Math.max(q[i] - joint.upper, joint.lower - q[i]);
      const unit = unitOf(joint);
      const text = `${rounded(q[i])} ${unit}, ${rounded(excess)} ${unit} past its ${side} limit of ${rounded(joint[side])}`;
      return excess > 0 ? [{ name: joint.name, excess, text }] : [];
    })
    .sort((a, b) => b.excess - a.excess);
}

function describeMiss({ task }: Request, position: number, orientation: number): string {
  const parts = [
    task.hasPosition && `${rounded(position)} m`,
    task.hasOrientation && `${rounded(orientation)} rad`,
  ];
  return parts.filter(Boolean).join(' and ');
}
