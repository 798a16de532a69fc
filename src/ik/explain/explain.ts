// Why a goal has no answer. A copy of the request is eased, first to its position alone and then without limits, and
// the first easing that does not help is the reason.
import { rounded } from '../../math/round.js';
import type { Kinematics } from '../../model/kinematics.js';
import type { Answer, Answers, CollidingPosture } from '../answers/answers.js';
import { JointWrapper } from '../answers/joint-wrapper.js';
import type { Problem } from '../problem/problem.js';
import { Request } from '../request/request.js';
import type { PositionFirst } from '../search/position-first.js';
import { Search, type Findings } from '../search/search.js';
import type { Failure, FailureReason } from '../types.js';
import { breaches } from './breaches.js';
import { nameOption } from './remedy.js';

/** Without limits most starts lead to an answer, so a fraction of the usual effort settles whether there is one. */
const EASED_EFFORT = 0.2;
/** Enough for the three digits that a message gives. */
const FIT_RESTARTS = 5;
const FIT_STEPS = 40;
/** Nearly always enough for the orientation error that `priority: 'position'` would leave. */
const ORIENTING_DESCENTS = 2;
/** A numeric search that gets this close, in m and rad, may have been in the wrong one of several flat valleys. */
const VALLEY_ERROR = 2e-5;
/** A fit of the position alone that gets this close, in m, may only have stalled. */
const STALLED_ERROR = 1e-6;
/** A goal that the arm misses by less than this, in m and rad, was probably only typed with too few digits. */
const TYPING_ERROR = 5e-3;
/** No posture that is further than this past the limits, in rad or m, comes that close from within them. */
const NEAR_LIMITS = 0.1;
const EASED = { ignoreLimits: true, scene: undefined };

export interface Explanation {
  readonly failure: Failure;
  /** The most promising posture that turned up. In rare cases a descent from it finds an answer after all. */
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
    private readonly positionFirst: PositionFirst,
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
      if (shortfall > Math.max(request.tolerance, STALLED_ERROR))
        return this.outOfReach(problem, shortfall, found);
    }
    eased.copy(request, EASED);
    if (!request.ignoreLimits) {
      const { answers } = search.run(problem, problem.spare === 0, EASED_EFFORT);
      if (answers.count > 0) return this.blameLimits(problem, answers);
    }
    const { answers } = search.closestFit(problem, FIT_RESTARTS, FIT_STEPS);
    const closest = answers.at(0);
    if (closest.error <= request.tolerance) return this.blameLimits(problem, answers);
    const miss = this.showMiss(closest);
    if (!found.conclusive && closest.error <= VALLEY_ERROR)
      return because(
        'no-convergence',
        `The search did not converge, though it came within ${miss} of the goal.`,
      );
    if (!task.hasOrientation) return this.outOfReach(problem, closest.positionError, found);
    const fit = closest.joints.slice();
    const remedy = this.suggestTolerance(problem, closest.error);
    if (task.hasPosition) return this.blameOrientation(problem, fit, remedy);
    return because(
      'orientation',
      `The arm cannot take that orientation: the closest found is ${miss} away.${remedy}`,
    );
  }

  /** A local fit can stall far from a position that the arm can reach, so only a proof lets it claim a distance. */
  private outOfReach(problem: Problem, shortfall: number, found: Findings): Explanation {
    const isProven = this.search.isTooFar() || (found.conclusive && found.complete);
    const verdict = isProven
      ? `The position is ${rounded(shortfall)} m out of the arm's reach.`
      : 'The search found no posture for that position, which is probably too far, too near or off to one side.';
    return because('out-of-reach', verdict + this.suggestTolerance(problem, shortfall));
  }

  /** `fit` is the least-squares posture, whatever the limits. */
  private blameOrientation(problem: Problem, fit: Float64Array, remedy: string): Explanation {
    this.wrapper.wrap(fit);
    // The estimate knows no scene, and on a short arm the best orientation is often far from the best compromise.
    const isShort = problem.rank < this.request.task.conditions;
    let nearest =
      isShort || this.request.scene
        ? undefined
        : this.positionFirst.estimate([fit, this.request.writeSeed()]);
    if (!nearest) {
      const oriented = this.positionFirst.run(ORIENTING_DESCENTS);
      const refusal = 'The arm cannot take that orientation there, nor the position alone.';
      if (!oriented.ok) return because('orientation', `${refusal} ${oriented.message}`);
      [nearest] = oriented.postures;
    }
    const { joints, orientationError } = nearest;
    const message =
      `The arm can reach that position, but not with that orientation: there it comes within ${rounded(orientationError)} rad of it. ` +
      `${nameOption('priority', 'position')} accepts that.${remedy}`;
    return { ...because('orientation', message), lead: joints };
  }

  /** A sentence that names a tolerance at which the goal is solved, where a small one is; the miss is at least `least`. */
  private suggestTolerance(problem: Problem, least: number): string {
    const { eased, request, search } = this;
    if (least > TYPING_ERROR) return '';
    eased.copy(request, { tolerance: TYPING_ERROR });
    const { answers } = search.run(problem, problem.spare === 0, EASED_EFFORT);
    let miss = TYPING_ERROR;
    for (let i = 0; i < answers.count; i++) miss = Math.min(miss, answers.at(i).error);
    for (
      let tolerance = roundedUp(Math.max(miss, request.tolerance));
      tolerance < TYPING_ERROR;
      tolerance = roundedUp(2 * tolerance)
    ) {
      eased.copy(request, { tolerance });
      if (search.run(problem, false, 1).answers.count > 0)
        return ` ${nameOption('tolerance', tolerance)} accepts the nearest posture.`;
    }
    return '';
  }

  private closestFit(problem: Problem): Answer {
    return this.search.closestFit(problem, FIT_RESTARTS, FIT_STEPS).answers.at(0);
  }

  /** From answers found without the limits: names the joints that stand in the way of the one that comes closest. */
  private blameLimits(problem: Problem, answers: Answers): Explanation {
    const postures = Array.from({ length: answers.count }, (_, i) => {
      const joints = answers.at(i).joints.slice();
      this.wrapper.wrap(joints);
      const found = breaches(this.request.chain, joints);
      return { joints, found, total: found.reduce((sum, { excess }) => sum + excess, 0) };
    });
    const [least] = postures.sort((a, b) => a.total - b.total);
    const needs = least.found.map(({ name, text }) => `${name} at ${text}`).join('; and ');
    const remedy = least.total < NEAR_LIMITS ? this.suggestTolerance(problem, 0) : '';
    const message = `The goal can be reached only outside the joint limits. It would need ${needs}.${remedy}`;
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

/** The next number above `value` that has one significant digit. */
function roundedUp(value: number): number {
  const unit = 10 ** Math.floor(Math.log10(value));
  return rounded((Math.floor(value / unit) + 1) * unit, 1);
}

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
