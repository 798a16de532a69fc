import { armLength } from '../../model/chain.js';
import type { Kinematics } from '../../model/kinematics.js';
import { LOST_RATIO } from '../../model/rank.js';
import { Answers, type Wanted } from '../answers/answers.js';
import type { JointWrapper } from '../answers/joint-wrapper.js';
import { RankCheck } from '../answers/rank-check.js';
import { Newton } from '../numeric/newton.js';
import { SelfMotion } from '../numeric/self-motion.js';
import { Valley } from '../numeric/valley.js';
import { ISOLATED } from '../problem/candidates.js';
import type { Problem } from '../problem/problem.js';
import type { Request } from '../request/request.js';
import { joinContinuum } from './continuum.js';
import { Starts } from './starts.js';

/** A descent that ends within this many tolerances, or this error, may have stopped short of an answer. */
const NEAR_TOLERANCES = 30;
const NEAR_ERROR = 1e-4;
/** The most steps of the least-squares fit that then follows. */
const FIT_STEPS = 60;
/** A root is refined until its joints are known this well, in rad. */
const SHARP = 2e-8;
/** A candidate with a larger error is always refined, or a joint that is on a limit could come out past it. */
const NEARLY_SHARP = 2e-11;
/** Where the posture nearest the seed collides, these shares of the way to it are tried instead. */
const RETREATS = [0.85, 0.7, 0.5, 0.25, 0];
/** How many other values are tried for joints that cannot affect the goal, where a posture collides. */
const IDLE_TRIES = 16;
/** With spare joints there are many more postures to come, so all but the first get only this many. */
const LATER_IDLE_TRIES = 1;

/** Takes rough postures onto the goal with Newton's method, and offers them to the acceptance test. */
export class Refiner {
  readonly newton: Newton;
  readonly wrapper: JointWrapper;
  readonly answers: Answers;
  /** As of `begin`. */
  problem!: Problem;

  private readonly selfMotion: SelfMotion;
  private readonly valley: Valley;
  private readonly rankCheck: RankCheck;
  private readonly idleValues: Starts;
  private readonly probe: Float64Array;
  /** Postures as they were before a self-motion, with spare joints and at a singularity. */
  private readonly beforeSpare: Float64Array;
  private readonly beforeSingular: Float64Array;
  /** A lower bound on the Jacobian's smallest singular value at the last root reached, in Newton's scaling; 0 if unknown. */
  private weakest = 0;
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
    this.answers = new Answers(request);
    this.wrapper = this.answers.wrapper;
    this.rankCheck = new RankCheck(kinematics, request);
    this.idleValues = new Starts(request);
    this.probe = new Float64Array(request.size);
    this.beforeSpare = new Float64Array(request.size);
    this.beforeSingular = new Float64Array(request.size);
    this.bend = (request.size * armLength(kinematics.chain)) / this.newton.lever / 2;
    const strongest = 2 * Math.sqrt(request.size) * Math.max(1, armLength(kinematics.chain));
    this.clearlyRegular =
      (LOST_RATIO * strongest * Math.max(1, this.newton.lever)) / Math.min(1, this.newton.lever);
  }

  /** Starts a search, with no answers. */
  begin(problem: Problem, wanted: Wanted): void {
    this.problem = problem;
    this.answers.clear(wanted);
    this.idleValues.rewind();
  }

  /**
   * Descends from `q` inside Newton's ranges. True if that ends within tolerance; `q` is left evaluated. A seed that
   * meets the goal already is left exactly as it is. With `roughly`, coming close counts as reaching.
   */
  reach(q: Float64Array, isSeed = false, roughly = false): boolean {
    const { newton, request } = this;
    const { task } = request;
    const stepsBefore = newton.steps;
    this.weakest = 0;
    if (newton.descend(q, roughly)) {
      const stepped = newton.steps > stepsBefore;
      if (this.problem.spare === 0 && !request.isNewtonCurbed && (stepped || !isSeed)) {
        if (stepped) this.boundWeakest();
        else if (newton.square > (SHARP * LOST_RATIO) ** 2 && newton.square < NEARLY_SHARP ** 2)
          this.measureWeakest();
        if (newton.square > (SHARP * Math.max(this.weakest, LOST_RATIO)) ** 2) newton.sharpen(q);
      }
    } else if (roughly && newton.isClose) {
      return true;
    } else if (!request.isNewtonCurbed || this.problem.rank < task.conditions) {
      const near = Math.max(NEAR_ERROR, NEAR_TOLERANCES * request.tolerance);
      if (task.positionError < near && task.orientationError < near) this.closeIn(q);
    }
    return task.positionError <= request.tolerance && task.orientationError <= request.tolerance;
  }

  /** Offers a posture just reached, perhaps roughly, first using any spare joints to come as near the seed as they can. */
  offerNearest(q: Float64Array, isRough = false): void {
    const { beforeSpare, probe, wrapper, newton } = this;
    wrapper.wrap(q);
    if (this.problem.spare === 0) return void this.offer(q, 0);
    this.weakest = 0;
    beforeSpare.set(q);
    this.selfMotion.approachSeed(q, 'spare');
    if (isRough && !newton.converged) return this.reach(q) ? this.offerNearest(q) : undefined;
    // A joint that has come to rest against a limit may be nearer the seed a whole turn back, and free there.
    probe.set(q);
    wrapper.wrap(q);
    if (!areEqual(q, probe)) this.selfMotion.approachSeed(q, 'spare');
    if (this.offer(q, 0) === 'refused' && this.request.scene) this.retreat(q);
  }

  /** Offers a posture just reached, with its joints wrapped into range. `continuum` is as a candidate's. */
  offer(q: Float64Array, continuum: number): 'accepted' | 'out-of-range' | 'refused' {
    const { beforeSingular, wrapper } = this;
    if (!wrapper.wrap(q)) return 'out-of-range';
    if (wrapper.grazes) this.tryOnLimit(q);
    const singular = this.weakest < this.clearlyRegular && this.rankCheck.isSingular(this.problem.rank);
    if (!singular) continuum = ISOLATED;
    if (continuum !== ISOLATED && this.mayMoveAlong(continuum)) {
      beforeSingular.set(q);
      this.selfMotion.approachSeed(q, continuum > 0 ? 'continuum' : 'singular');
      wrapper.wrap(q);
      if (this.submit(q, singular, continuum)) return 'accepted';
      q.set(beforeSingular);
      this.newton.evaluate(q);
    }
    return this.submit(q, singular, continuum) || this.turnIdleJoints(q, singular, continuum)
      ? 'accepted'
      : 'refused';
  }

  /** Offers an in-range posture without moving it. False if it is refused. */
  offerAsItIs(q: Float64Array): boolean {
    this.newton.evaluate(q);
    return this.submit(q, this.rankCheck.isSingular(this.problem.rank), ISOLATED);
  }

  /** Whether the root just wrapped is so far out of range that no posture within tolerance of it is in range. */
  isFirmlyOutOfRange(): boolean {
    return (
      this.wrapper.excess * this.weakest >
      (NEAR_TOLERANCES * this.request.tolerance) / Math.min(1, this.newton.lever)
    );
  }

  /** How far from the root just reached there is surely no other, in rad. */
  get isolation(): number {
    // The Jacobian must lose a direction half way between two roots.
    return (2 * this.weakest) / this.bend;
  }

  /** Goes on from a near miss. Where branches are listed, a fit is enough: each root has its own candidate. */
  private closeIn(q: Float64Array): void {
    const { problem, request } = this;
    const seeksRoot = !problem.subchain && problem.rank === request.task.conditions;
    if (seeksRoot) this.valley.follow(q);
    if (!seeksRoot || request.tolerance > request.exact) this.newton.fit(q, FIT_STEPS);
  }

  private measureWeakest(): void {
    const { newton } = this;
    newton.linearise();
    newton.releaseAll();
    newton.system.damping = 0;
    newton.system.factor();
    newton.system.estimateWeakest();
    this.weakest = newton.system.weakest;
  }

  /** The same from the last step's factors, allowing for their damping and for the step that has been taken since. */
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
    this.wrapper.wrapOntoLimits(probe);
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

  /** Puts the evaluated posture `q` to the acceptance test. */
  private submit(q: Float64Array, singular: boolean, continuum: number): boolean {
    const { answers } = this;
    const answer = answers.next;
    answer.positionError = this.request.task.positionError;
    answer.orientationError = this.request.task.orientationError;
    answer.singular = singular;
    answer.continuum = Math.max(continuum, 0);
    if (continuum !== ISOLATED && answers.isExact(answer)) {
      answer.joints.set(q);
      joinContinuum(answer, answers, this.newton);
    }
    return answers.accept(q, true) === 'accepted';
  }

  /** A self-motion has ended in a collision at `q`: offers postures further and further back towards its start. */
  private retreat(q: Float64Array): void {
    const { beforeSpare: start, newton } = this;
    const end = q.slice();
    if (this.request.gap(start, end) === 0) return;
    for (const share of RETREATS) {
      for (let i = 0; i < q.length; i++) q[i] = start[i] + share * (end[i] - start[i]);
      newton.prepare('limits');
      if (this.reach(q) && this.offer(q, 0) === 'accepted') return;
    }
  }

  /** A joint that cannot affect the goal, such as the roll of a gripper, may still turn a link out of a collision. */
  private turnIdleJoints(q: Float64Array, singular: boolean, continuum: number): boolean {
    const { idle, spare } = this.problem;
    if (idle.length === 0 || !this.request.scene) return false;
    const turned = q.slice();
    const tries = spare > 0 && this.idleValues.given > 0 ? LATER_IDLE_TRIES : IDLE_TRIES;
    for (let tried = 1; tried <= tries; tried++) {
      turned.set(q);
      this.idleValues.scatter(idle, Math.min(1, (2 * tried) / tries), turned);
      this.newton.evaluate(turned);
      if (this.submit(turned, singular, continuum)) return true;
    }
    return false;
  }
}

function areEqual(a: Float64Array, b: Float64Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
