import { wrapAngle } from '../../math/angle.js';
import { armLength } from '../../model/chain.js';
import type { Kinematics } from '../../model/kinematics.js';
import { LOST_RATIO } from '../../model/rank.js';
import { Answers, type Answer } from '../answers/answers.js';
import { ISOLATED } from '../problem/candidates.js';
import { Newton } from '../numeric/newton.js';
import { SelfMotion } from '../numeric/self-motion.js';
import { Valley } from '../numeric/valley.js';
import type { Problem } from '../problem/problem.js';
import { RankCheck } from '../answers/rank-check.js';
import type { Request } from '../request/request.js';
import { Winder } from '../answers/winding.js';

/** A descent that ends within this many tolerances, or this error, may have stopped short of an answer. */
const NEAR_TOLERANCES = 30;
const NEAR_ERROR = 1e-4;
const FIT_STEPS = 60;
/** A root is sharpened until its joints are known this well, in rad. */
const SHARP = 2e-8;
/** Where on the way between two singular answers to look for a rise in the error. */
const PROBES = [0.5, 0.23];
const PROBE_ROUNDING = 1e-14;

/** Turns rough postures into answers, each checked by forward kinematics on the chain as written. */
export class Refiner {
  readonly newton: Newton;
  readonly winder: Winder;
  readonly answers: Answers;
  /** The problem that the request poses. Whoever changes the request sets it. */
  problem!: Problem;

  private readonly selfMotion: SelfMotion;
  private readonly valley: Valley;
  private readonly rankCheck: RankCheck;
  private readonly probe: Float64Array;
  /** A lower bound on the weakest direction at the last root reached, in Newton's scaling; 0 if unknown. */
  private weakest = 0.5;
  /** Where `weakest` is above this, the arm is not singular. */
  private readonly clearlyRegular: number;
  /** The most that the Jacobian changes, in Newton's scaling, over a joint motion of unit length. */
  private readonly bend: number;

  constructor(
    readonly kinematics: Kinematics,
    readonly request: Request,
  ) {
    this.newton = new Newton(kinematics, request);
    this.selfMotion = new SelfMotion(this.newton);
    this.valley = new Valley(this.newton);
    this.winder = new Winder(request);
    this.answers = new Answers(request);
    this.rankCheck = new RankCheck(kinematics, request);
    this.probe = new Float64Array(request.size);
    this.bend = (request.size * armLength(kinematics.chain)) / this.newton.lever / 2;
    const strongest = 2 * Math.sqrt(request.size) * Math.max(1, armLength(kinematics.chain));
    this.clearlyRegular =
      (LOST_RATIO * strongest * Math.max(1, this.newton.lever)) / Math.min(1, this.newton.lever);
  }

  /**
   * Descends from `q` inside Newton's ranges. True if that ends within tolerance; `q` is left evaluated. A seed that
   * meets the goal already is left exactly as it is.
   */
  reach(q: Float64Array, isSeed = false): boolean {
    const { newton, request } = this;
    const { task } = request;
    const stepsBefore = newton.steps;
    this.weakest = 0;
    if (newton.descend(q)) {
      const stepped = newton.steps > stepsBefore;
      if (this.problem.spare === 0 && !request.isNewtonCurbed && (stepped || !isSeed)) {
        if (stepped) this.boundWeakest();
        if (newton.square > (SHARP * Math.max(this.weakest, LOST_RATIO)) ** 2) newton.sharpen(q);
      }
    } else if (!request.isNewtonCurbed || this.problem.rank < task.conditions) {
      const near = Math.max(NEAR_ERROR, NEAR_TOLERANCES * request.tolerance);
      if (task.positionError < near && task.orientationError < near) this.closeIn(q);
    }
    return task.positionError <= request.tolerance && task.orientationError <= request.tolerance;
  }

  /** Makes an answer of a posture just reached, first using any spare joints to come as near the seed as they can. */
  acceptNearest(q: Float64Array): void {
    this.winder.wind(q);
    if (this.problem.spare > 0) {
      this.weakest = 0;
      this.selfMotion.approachSeed(q, 'spare');
      // A joint that has come to rest against a limit may be nearer the seed a whole turn back, and free there.
      this.probe.set(q);
      this.winder.wind(q);
      if (!areEqual(q, this.probe)) this.selfMotion.approachSeed(q, 'spare');
    }
    this.accept(q, 0);
  }

  /** Makes an answer of a posture just reached, if its joints can be wound into range. `continuum` is as a candidate's. */
  accept(q: Float64Array, continuum: number): boolean {
    const { answers } = this;
    if (!this.winder.wind(q)) return false;
    if (this.winder.grazes) this.tryOnLimit(q);
    const singular = this.weakest < this.clearlyRegular && this.rankCheck.isSingular(this.problem.rank);
    const mayBeContinuum = singular && continuum !== ISOLATED;
    if (mayBeContinuum && this.mayMoveAlong(continuum)) {
      this.selfMotion.approachSeed(q, continuum > 0 ? 'continuum' : 'singular');
      this.winder.wind(q);
    }
    const answer = this.fillNext(q, singular);
    answer.continuum = mayBeContinuum ? continuum : 0;
    if (mayBeContinuum && answers.isExact(answer)) this.joinContinuum(answer);
    answers.add(true);
    return true;
  }

  /** Makes the evaluated posture `q` the one answer, however far it is from the goal. */
  acceptAnyway(q: Float64Array): void {
    this.answers.count = 0;
    this.fillNext(q, this.rankCheck.isSingular(this.problem.rank)).continuum = 0;
    this.answers.add(false);
  }

  /** Whether the root just wound is pinned so firmly that no error within tolerance moves it into range. */
  isFirmlyOutOfRange(): boolean {
    return (
      this.winder.excess * this.weakest >
      (NEAR_TOLERANCES * this.request.tolerance) / Math.min(1, this.newton.lever)
    );
  }

  /** How far from the root just reached there is surely no other, in rad. */
  get isolation(): number {
    // The Jacobian must lose a direction half way between two roots.
    return (2 * this.weakest) / this.bend;
  }

  /** Goes on from a near miss. Where a shape lists the branches, each root has a candidate of its own nearby. */
  private closeIn(q: Float64Array): void {
    const { problem, request } = this;
    const seeksRoot = !problem.shape && problem.rank === request.task.conditions;
    if (seeksRoot) this.valley.follow(q);
    if (!seeksRoot || request.tolerance > request.exact) this.newton.fit(q, FIT_STEPS);
  }

  /** The last step's factors are damped, and were taken one step ago. */
  private boundWeakest(): void {
    const { system, joints } = this.newton;
    let square = 0;
    for (let i = 0; i < joints.length; i++) square += (joints[i].change / joints[i].mobility) ** 2;
    system.estimateWeakest();
    this.weakest = Math.max(0, system.weakest - Math.sqrt(system.damping) - this.bend * Math.sqrt(square));
  }

  /** A joint that has only just passed a limit is better put on it than a whole turn back, if that is exact too. */
  private tryOnLimit(q: Float64Array): void {
    const { probe, newton } = this;
    probe.set(q);
    this.winder.windOntoLimits(probe);
    newton.prepare('limits');
    if (newton.descend(probe)) q.set(probe);
    else newton.evaluate(q);
  }

  /** Whether the singular posture just judged may lie on a continuum that has not been followed yet. */
  private mayMoveAlong(continuum: number): boolean {
    const { problem, request } = this;
    if (problem.spare > 0 || !this.newton.converged || request.isNewtonCurbed) return false;
    return continuum > 0 || this.rankCheck.isFlat(problem.rank);
  }

  private fillNext(q: Float64Array, singular: boolean): Answer {
    const answer = this.answers.next;
    for (let i = 0; i < q.length; i++) answer.joints[i] = q[i];
    answer.positionError = this.request.task.positionError;
    answer.orientationError = this.request.task.orientationError;
    answer.singular = singular;
    return answer;
  }

  /** Two singular answers are one branch if the straight way between them never leaves the goal. */
  private joinContinuum(answer: Answer): void {
    const { answers } = this;
    for (let i = 0; i < answers.count; i++) {
      const other = answers.at(i);
      if (!other.singular || (other.continuum > 0 && other.continuum === answer.continuum)) continue;
      if (!this.staysOnGoal(answer, other, false) && !this.staysOnGoal(answer, other, true)) continue;
      answer.continuum = other.continuum ||= answer.continuum || answers.newContinuum();
    }
  }

  private staysOnGoal(from: Answer, to: Answer, theShortWay: boolean): boolean {
    const { probe, request } = this;
    const allowed = 2 * Math.max(from.error, to.error) + PROBE_ROUNDING * armLength(request.chain);
    return PROBES.every((share) => {
      for (let i = 0; i < request.size; i++) {
        const change = to.joints[i] - from.joints[i];
        probe[i] =
          from.joints[i] + share * (theShortWay && request.joints[i].periodic ? wrapAngle(change) : change);
      }
      this.newton.evaluate(probe);
      return Math.max(request.task.positionError, request.task.orientationError) <= allowed;
    });
  }
}

function areEqual(a: Float64Array, b: Float64Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
