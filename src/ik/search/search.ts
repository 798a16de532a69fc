import { InputError } from '../../model/input-error.js';
import type { Kinematics } from '../../model/kinematics.js';
import type { Answers } from '../answers/answers.js';
import type { Problem } from '../problem/problem.js';
import { Reach } from '../problem/reach.js';
import { SPARE_SAMPLES } from '../problem/spare-sampler.js';
import type { Subchain } from '../problem/subchain.js';
import type { Request } from '../request/request.js';
import type { Method } from '../types.js';
import { BranchSearch } from './branch-search.js';
import { findClosestFit } from './closest-fit.js';
import { MOST_POSTURES, NumericSearch, STEP_BUDGET } from './numeric-search.js';
import type { OrientedPostures } from './position-first.js';
import { Refiner } from './refiner.js';

/** Random restarts find most postures of a redundant arm within this many steps; sampling finds the rest sooner. */
const QUICK_BUDGET = 150;
/** Over nine in ten of the postures that sampling finds are found within this many steps. */
const SAMPLING_BUDGET = 500;
/** With no spare joint, every branch has to turn up by chance, which takes longer than finding one. */
const ALL_BRANCHES_BUDGET = 6 * STEP_BUDGET;
/** A sampled posture this far out of range, in rad, may be in range between that sample and the next. */
const NEARLY_IN_RANGE = 0.3;
/** An error this small is rounding: the posture is on a continuum, and not just within tolerance of one. */
const ON_CONTINUUM = 1e-12;

/** What a search found. It holds until that search runs again. */
export interface Findings {
  readonly answers: Answers;
  readonly method: Method;
  /** Whether the method lists every branch by construction. */
  readonly complete: boolean;
  /** Whether having no answer proves that there is none. */
  readonly conclusive: boolean;
}

/** The policy: which methods are tried on a request, and in what order. */
export class Search {
  private readonly refiner: Refiner;
  private readonly numeric: NumericSearch;
  private readonly branches: BranchSearch;
  private readonly reach: Reach;
  private readonly q: Float64Array;
  /** Every way that a search can end, made once so that a batch allocates nothing. */
  private readonly endings: Record<'conclusive' | 'complete' | 'partial' | 'numeric' | 'tooFar', Findings>;

  constructor(
    kinematics: Kinematics,
    readonly request: Request,
  ) {
    this.refiner = new Refiner(kinematics, request);
    this.numeric = new NumericSearch(this.refiner);
    this.branches = new BranchSearch(this.refiner);
    this.reach = new Reach(kinematics);
    this.q = new Float64Array(request.size);
    const { answers } = this.refiner;
    this.endings = {
      conclusive: { answers, method: 'analytic', complete: true, conclusive: true },
      complete: { answers, method: 'analytic', complete: true, conclusive: false },
      partial: { answers, method: 'analytic', complete: false, conclusive: false },
      numeric: { answers, method: 'numeric', complete: false, conclusive: false },
      tooFar: { answers, method: 'numeric', complete: false, conclusive: true },
    };
  }

  /** Looks for all the answers, or for the nearest. `effort` scales the budgets for Newton's restarts. */
  run(problem: Problem, all: boolean, effort: number): Findings {
    const { request } = this;
    if (request.method === 'analytic' && !problem.subchain && !problem.sampler) {
      throw new InputError(
        'method',
        `method is "analytic", but ${request.chain.name} has no closed form for this goal. Valid choices: auto, numeric.`,
      );
    }
    this.refiner.begin(problem, all ? 'all' : 'nearest');
    let found: Findings;
    if (problem.subchain && request.method !== 'numeric')
      found = this.listBranches(problem.subchain, all, effort);
    else if (this.isTooFar()) found = this.endings.tooFar;
    else if (problem.spare > 0) found = this.useSpareJoints(all, effort);
    else found = this.restartForBranches(all, effort);
    found.answers.dropOutrankedFits();
    return found;
  }

  /** Whether the goal is provably further away than the arm can stretch. */
  isTooFar(): boolean {
    return this.reach.excludes(this.request);
  }

  /** One descent, from `start`. */
  descendFrom(problem: Problem, start: Float64Array): Findings {
    const { refiner, q } = this;
    refiner.begin(problem, 'nearest');
    refiner.newton.prepare('limits');
    q.set(start);
    if (refiner.reach(q)) refiner.offerNearest(q);
    return this.endings.numeric;
  }

  /** The least-squares posture, from the seed and `restarts` other starts of at most `steps` steps each. */
  closestFit(problem: Problem, restarts: number, steps: number): Findings {
    this.refiner.begin(problem, 'fits');
    findClosestFit(this.refiner, this.numeric.starts, restarts, steps);
    return this.endings.numeric;
  }

  /** Of postures that have the position: the best oriented that is accepted, and those that tie with it. */
  bestOriented(problem: Problem, oriented: OrientedPostures): Findings {
    const { refiner } = this;
    refiner.begin(problem, 'fits');
    let worstAllowed = Infinity;
    for (const { joints, orientationError, isMinimum } of oriented.postures) {
      const isFirst = refiner.answers.count === 0;
      if (!isFirst && (!isMinimum || orientationError > worstAllowed)) continue;
      if (refiner.offerAsItIs(joints) && isFirst) worstAllowed = oriented.tiesWith(orientationError);
    }
    refiner.answers.dropOutrankedFits();
    return this.endings.numeric;
  }

  /** Where Newton's method stops, from the seed and with the request's settings, whatever its error there. */
  stoppingPoint(problem: Problem): Findings {
    const { refiner, q } = this;
    refiner.begin(problem, 'fits');
    refiner.newton.prepare('limits');
    refiner.newton.descend(this.request.writeSeed(q));
    refiner.offerAsItIs(q);
    return this.endings.numeric;
  }

  private listBranches(subchain: Subchain, all: boolean, effort: number): Findings {
    const { numeric, endings } = this;
    const { answers } = this.refiner;
    const isCostly = subchain.closedForm?.isApproximate ?? true;
    const seedIsClose = isCostly && numeric.isSeedClose();
    if (seedIsClose && !all) {
      if (numeric.fromSeed()) return endings.partial;
      answers.clear();
    }
    const coverage = this.branches.run(subchain);
    if (coverage === 'conclusive' && !seedIsClose) return endings.conclusive;
    const found = answers.count > 0;
    if (found && coverage !== 'partial') {
      this.improveFromSeed();
      return endings[coverage];
    }
    numeric.fromSeed();
    numeric.restart((effort * STEP_BUDGET) / 2, coverage === 'partial' ? Infinity : 1);
    return found || answers.count === 0 ? endings[coverage] : endings.numeric;
  }

  /**
   * At and just off a singularity, a whole curve of postures is within tolerance, and the one nearest the seed may be
   * none that a candidate led to. Then it replaces the listed answer on its branch.
   */
  private improveFromSeed(): void {
    const { answers } = this.refiner;
    const { count, next: added } = answers;
    this.numeric.fromSeed();
    if (answers.count <= count || !added.singular) return;
    const place = answers.indexOf(added);
    const replaces = place === 0 && (added.distance === 0 || added.error < ON_CONTINUUM);
    const surplus = replaces ? answers.singularNeighbour() : place;
    if (surplus >= 0) answers.remove(surplus);
  }

  private useSpareJoints(all: boolean, effort: number): Findings {
    const { numeric, request } = this;
    const { answers } = this.refiner;
    const enough = all ? MOST_POSTURES : 1;
    if (request.method === 'analytic') {
      this.sampleSpareJoints(Infinity, Infinity);
      if (answers.count > 0) {
        this.refineNearest();
        return this.endings.partial;
      }
    }
    if (!numeric.fromSeed()) numeric.escapeCollision();
    if (!all) numeric.restart(QUICK_BUDGET, enough);
    if (request.method === 'auto') {
      if (all) this.sampleSpareJoints(Infinity, Infinity);
      else if (!answers.hasExact) this.sampleSpareJoints(effort * SAMPLING_BUDGET, 1);
    }
    numeric.restart(effort * STEP_BUDGET, all && answers.count > 1 ? 1 : enough);
    if ((all || answers.collision) && answers.count > 0) this.refineNearest();
    return this.endings.numeric;
  }

  private restartForBranches(all: boolean, effort: number): Findings {
    const { numeric } = this;
    const { answers } = this.refiner;
    if (!numeric.fromSeed() || all) {
      numeric.restart(effort * STEP_BUDGET, Infinity);
      if (answers.count > 0) numeric.restart(effort * ALL_BRANCHES_BUDGET, Infinity);
    }
    return this.endings.numeric;
  }

  /**
   * Lists the branches with the spare joints held at one sample after another, until `enough` are in range or
   * `budget` steps are spent.
   */
  private sampleSpareJoints(budget: number, enough: number): void {
    const { q, branches, refiner } = this;
    const { answers, newton, problem, wrapper } = refiner;
    const firstStep = newton.steps;
    for (let sample = 0; sample < SPARE_SAMPLES && newton.steps - firstStep < budget; sample++) {
      const subchain = problem.sampler?.subchain(sample);
      if (!subchain) continue;
      const candidates = branches.list(subchain);
      for (let i = 0; i < candidates.count; i++) {
        const inRange = wrapper.wrap(q, branches.postureOf(subchain, candidates.at(i)));
        if (!inRange && wrapper.excess > NEARLY_IN_RANGE) continue;
        newton.prepare('limits');
        if (refiner.reach(q)) this.numeric.offerIfNew(q);
        if (answers.hasExact && answers.count >= enough) return;
      }
    }
  }

  /** Replaces the nearest answer by the locally nearest posture that its spare joints lead to. */
  private refineNearest(): void {
    const { q, refiner } = this;
    const { answers } = refiner;
    q.set(answers.at(0).joints);
    answers.remove(0);
    refiner.newton.evaluate(q);
    refiner.offerNearest(q);
  }
}
