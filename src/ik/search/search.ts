import { InputError } from '../../model/input-error.js';
import { BranchSearch } from './branch-search.js';
import { MOST_POSTURES, NumericSearch, STEP_BUDGET } from './numeric-search.js';
import { Reach } from '../problem/reach.js';
import type { Refiner } from './refiner.js';
import type { Shape } from '../problem/subchain.js';
import { SPARE_SAMPLES } from '../problem/spare-sampler.js';
import type { Method } from '../types.js';

/** Random restarts find most postures of a redundant arm within this many steps; sampling finds the rest sooner. */
const QUICK_BUDGET = 150;
/** Over nine in ten of the postures that sampling finds are found within this many steps. */
const SAMPLING_BUDGET = 500;
/** With no spare joint, every branch has to turn up by chance, which takes longer than finding one. */
const ALL_BRANCHES_BUDGET = 6 * STEP_BUDGET;

/** An error this small is rounding: the posture is on a continuum, and not just within tolerance of one. */
const ON_CONTINUUM = 1e-12;

/** The policy: which methods are tried on the request, and in what order. The refiner collects the answers. */
export class Search {
  /** After `run`: the method that answered, and whether the answers are all that there are. */
  method: Method = 'analytic';
  complete = false;
  /** After a `run` with no answer: whether that shows that there is none. */
  conclusive = false;

  readonly numeric: NumericSearch;
  private readonly branches: BranchSearch;
  private readonly reach: Reach;
  private readonly q: Float64Array;

  constructor(private readonly refiner: Refiner) {
    this.numeric = new NumericSearch(refiner);
    this.branches = new BranchSearch(refiner);
    this.reach = new Reach(refiner.kinematics);
    this.q = new Float64Array(refiner.request.size);
  }

  /** Looks for all the answers, or for the nearest. `effort` scales the budgets for Newton's restarts. */
  run(all: boolean, effort: number): void {
    const { answers, request, problem } = this.refiner;
    answers.count = 0;
    this.complete = this.conclusive = false;
    if (request.method === 'analytic' && !problem.shape && !problem.sampler) {
      throw new InputError(
        'method',
        `method is "analytic", but ${request.chain.name} has no closed form for this goal. Valid choices: auto, numeric.`,
      );
    }
    if (problem.shape && request.method !== 'numeric') this.listBranches(problem.shape, all, effort);
    else if (this.reach.excludes(request)) this.conclusive = true;
    else if (problem.spare > 0) this.useSpareJoints(all, effort);
    else this.restartForBranches(all, effort);
    answers.dropOutrankedFits();
  }

  private listBranches(shape: Shape, all: boolean, effort: number): void {
    const { branches, numeric } = this;
    const { answers } = this.refiner;
    this.method = 'analytic';
    const isCostly = shape.closedForm?.isApproximate ?? true;
    const seedIsClose = isCostly && numeric.isSeedClose();
    if (seedIsClose && !all && numeric.fromSeed()) return;
    answers.count = 0;
    branches.run(shape);
    this.complete = branches.complete;
    this.conclusive = branches.conclusive;
    if (branches.conclusive && !seedIsClose) return;
    const found = answers.count > 0;
    if (found && branches.complete) return this.improveFromSeed();
    numeric.fromSeed();
    numeric.restart((effort * STEP_BUDGET) / 2, branches.complete ? 1 : Infinity);
    if (found || answers.count === 0) return;
    this.method = 'numeric';
    this.complete = false;
  }

  /**
   * At and just off a singularity, a whole curve of postures is within tolerance, and the one nearest the seed may be
   * none that a candidate led to. Then it stands in for the listed answer on its branch.
   */
  private improveFromSeed(): void {
    const { answers } = this.refiner;
    const { count, next: added } = answers;
    this.numeric.fromSeed();
    if (answers.count <= count || !added.singular) return;
    const place = answers.indexOf(added);
    const standsIn = place === 0 && (added.distance === 0 || added.error < ON_CONTINUUM);
    const surplus = standsIn ? answers.singularNeighbour() : place;
    if (surplus >= 0) answers.remove(surplus);
  }

  private useSpareJoints(all: boolean, effort: number): void {
    const { numeric } = this;
    const { answers, request } = this.refiner;
    const enough = all ? MOST_POSTURES : 1;
    if (request.method === 'analytic') {
      this.method = 'analytic';
      this.sampleSpareJoints(Infinity, Infinity);
      if (answers.count > 0) return this.refineNearest();
    }
    this.method = 'numeric';
    numeric.fromSeed();
    if (!all) numeric.restart(QUICK_BUDGET, enough);
    if (request.method === 'auto') {
      if (all) this.sampleSpareJoints(Infinity, Infinity);
      else if (!answers.hasExact) this.sampleSpareJoints(effort * SAMPLING_BUDGET, 1);
    }
    numeric.restart(effort * STEP_BUDGET, all && answers.count > 1 ? 1 : enough);
    if (all && answers.count > 0) this.refineNearest();
  }

  private restartForBranches(all: boolean, effort: number): void {
    const { numeric } = this;
    this.method = 'numeric';
    if (numeric.fromSeed() && !all) return;
    numeric.restart(effort * STEP_BUDGET, Infinity);
    if (this.refiner.answers.count > 0) numeric.restart(effort * ALL_BRANCHES_BUDGET, Infinity);
  }

  /**
   * Lists the branches with the spare joints held at one sample after another, until `enough` are in range or
   * `budget` steps are spent.
   */
  private sampleSpareJoints(budget: number, enough: number): void {
    const { q, branches, refiner } = this;
    const { answers, newton, problem } = refiner;
    const firstStep = newton.steps;
    for (let sample = 0; sample < SPARE_SAMPLES && newton.steps - firstStep < budget; sample++) {
      const shape = problem.sampler?.shape(sample);
      if (!shape) continue;
      const candidates = branches.list(shape);
      for (let i = 0; i < candidates.count; i++) {
        const inRange = refiner.winder.wind(q, branches.postureOf(shape, candidates.at(i)));
        if (!inRange && refiner.winder.excess > NEARLY_IN_RANGE) continue;
        newton.prepare('limits');
        if (refiner.reach(q)) this.numeric.take(q);
        if (answers.hasExact && answers.count >= enough) return;
      }
    }
  }

  /** Replaces the nearest of the sampled postures by the locally nearest one that it leads to. */
  private refineNearest(): void {
    const { q, refiner } = this;
    q.set(refiner.answers.at(0).joints);
    refiner.answers.remove(0);
    refiner.newton.evaluate(q);
    refiner.acceptNearest(q);
  }
}

/** A sampled posture this far out of range, in rad, may be in range between that sample and the next. */
const NEARLY_IN_RANGE = 0.3;
