// Why a goal has no answer. A copy of the request is eased, first to its position alone and then without limits, and
// the first easing that does not help is the reason.
import { rounded } from '../../math/round.js';
import type { Kinematics } from '../../model/kinematics.js';
import type { Answer, Answers, CollidingPosture } from '../answers/answers.js';
import { JointWrapper } from '../answers/joint-wrapper.js';
import type { Problem } from '../problem/problem.js';
import { Request } from '../request/request.js';
import { Search, type Findings } from '../search/search.js';
import type { Failure, FailureReason } from '../types.js';
import { breaches } from './breaches.js';

/** Without limits most starts lead to an answer, so a fraction of the usual effort settles whether there is one. */
const EASED_EFFORT = 0.2;
/** Enough for the three digits that a message gives. */
const FIT_RESTARTS = 5;
const FIT_STEPS = 40;
/** A numeric search that gets this close, in m and rad, may have been in the wrong one of several flat valleys. */
const VALLEY_ERROR = 2e-5;
/** A fit of the position alone that gets this close, in m, may only have stalled. */
const STALLED_ERROR = 1e-6;
const EASED = { ignoreLimits: true, scene: undefined };

export interface Explanation {
  readonly failure: Failure;
  /** A posture that meets the goal near the limits. In rare cases a descent from it finds an answer after all. */
  readonly lead?: Float64Array;
}

const because = (reason: FailureReason, message: string): Explanation => ({
  failure: { ok: false, reason, message },
});

/** Explains the failures of one request, which it never changes. */
export class Explainer {
  private readonly eased: Request;
  private readonly search: Search;
  private readonly wrapper: JointWrapper;

  constructor(
    kinematics: Kinematics,
    private readonly request: Request,
  ) {
    this.eased = new Request(request.chain);
    this.search = new Search(kinematics, this.eased);
    this.wrapper = new JointWrapper(request);
  }

  /** `found` is the search for `problem` that ended with no answer. */
  explain(problem: Problem, found: Findings): Explanation {
    const { request, eased, search } = this;
    const { task } = request;
    if (request.isNewtonCurbed) return this.curbed(problem);
    if (task.hasPosition) {
      eased.copy(request, EASED).task.dropOrientation();
      const shortfall = this.closestFit(problem).positionError;
      if (shortfall > Math.max(request.tolerance, STALLED_ERROR)) return outOfReach(shortfall);
    }
    eased.copy(request, EASED);
    if (!request.ignoreLimits) {
      const { answers } = search.run(problem, problem.spare === 0, EASED_EFFORT);
      if (answers.count > 0) return this.blameLimits(answers);
    }
    const { answers } = search.closestFit(problem, FIT_RESTARTS, FIT_STEPS);
    const closest = answers.at(0);
    if (closest.error <= request.tolerance) return this.blameLimits(answers);
    const miss = this.showMiss(closest);
    if (!found.conclusive && closest.error <= VALLEY_ERROR)
      return because(
        'no-convergence',
        `The search did not converge, though it came within ${miss} of the goal.`,
      );
    if (!task.hasOrientation) return outOfReach(closest.positionError);
    const subject = task.hasPosition
      ? 'can reach that position, but not with that orientation'
      : 'cannot take that orientation';
    return because('orientation', `The arm ${subject}: the closest it comes is ${miss} away.`);
  }

  private closestFit(problem: Problem): Answer {
    return this.search.closestFit(problem, FIT_RESTARTS, FIT_STEPS).answers.at(0);
  }

  /** From answers found without the limits: names the joints that stand in the way of the one that comes closest. */
  private blameLimits(answers: Answers): Explanation {
    const postures = Array.from({ length: answers.count }, (_, i) => {
      const joints = answers.at(i).joints.slice();
      this.wrapper.wrap(joints);
      const found = breaches(this.request.chain, joints);
      return { joints, found, total: found.reduce((sum, { excess }) => sum + excess, 0) };
    });
    const [least] = postures.sort((a, b) => a.total - b.total);
    const needs = least.found.map(({ name, text }) => `${name} at ${text}`).join('; and ');
    const message = `The goal can be reached only outside the joint limits. It would need ${needs}.`;
    return { ...because('joint-limits', message), lead: least.joints };
  }

  private curbed(problem: Problem): Explanation {
    this.eased.copy(this.request, { scene: undefined });
    const miss = this.showMiss(this.search.stoppingPoint(problem).answers.at(0));
    return because(
      'no-convergence',
      `With the given settings, Newton's method stopped ${miss} from the goal.`,
    );
  }

  private showMiss({ positionError, orientationError }: Answer): string {
    const { hasPosition, hasOrientation } = this.request.task;
    const parts = [
      hasPosition && `${rounded(positionError)} m`,
      hasOrientation && `${rounded(orientationError)} rad`,
    ];
    return parts.filter(Boolean).join(' and ');
  }
}

const outOfReach = (shortfall: number): Explanation =>
  because('out-of-reach', `The position is ${rounded(shortfall)} m out of the arm's reach.`);

/** The failure for a joint that is locked outside its limits, if there is one. */
export function lockFailure(request: Request): Failure | undefined {
  if (request.lockedCount === 0 || request.ignoreLimits) return undefined;
  const locked = Float64Array.from(request.joints, (joint) => (joint.locked ? joint.seed : NaN));
  const [worst] = breaches(request.chain, locked);
  return worst && because('joint-limits', `${worst.name} is locked at ${worst.text}.`).failure;
}

/** The failure for a goal whose every answer collides. */
export function collisionFailure({ a, b }: CollidingPosture): Failure {
  const message = `Every posture found for the goal is in collision. In the one nearest the seed, ${a} touches ${b}.`;
  return because('collision', message).failure;
}
