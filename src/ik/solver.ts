import type { Chain } from '../model/chain.js';
import { Kinematics } from '../model/kinematics.js';
import { familyOf, jointPattern } from './analytic/families.js';
import { Batch } from './request/batch.js';
import { findClosestFit } from './search/closest-fit.js';
import { explain, lockFailure } from './explain/explain.js';
import { Problems, type Problem } from './problem/problem.js';
import { Refiner } from './search/refiner.js';
import { Request } from './request/request.js';
import { Search } from './search/search.js';
import type {
  BatchOptions,
  Failure,
  Goal,
  Method,
  Solution,
  Solved,
  SolvedAll,
  SolveOptions,
} from './types.js';

const NO_OPTIONS: SolveOptions = {};
/** `approximate` returns its fit, so it looks harder than a message needs to. */
const APPROXIMATE_RESTARTS = 12;
const APPROXIMATE_STEPS = 300;
/** The most that a byte of `branchCounts` holds. */
const MOST_COUNTED = 255;

/** Inverse kinematics for one chain. Calls share its buffers but leave nothing behind that changes the next answer. */
export class Solver {
  /** What a full pose gets. */
  readonly method: Method;
  /** The shape found, in words. */
  readonly family: string;

  private readonly request: Request;
  private readonly refiner: Refiner;
  private readonly problems: Problems;
  private readonly search: Search;

  constructor(readonly chain: Chain) {
    const kinematics = new Kinematics(chain);
    this.request = new Request(chain);
    this.refiner = new Refiner(kinematics, this.request);
    this.problems = new Problems(kinematics, this.request);
    this.search = new Search(this.refiner);
    const problem = this.problems.current();
    this.method = problem.shape ? 'analytic' : 'numeric';
    this.family = describeFamily(chain, problem);
  }

  solve(goal: Goal, options: SolveOptions = NO_OPTIONS): Solved | Failure {
    const failure = this.answer(goal, options, false);
    if (failure) return this.withIterates(failure);
    const { joints, singular, error } = this.refiner.answers.solution(0);
    const solved: Solved = { ok: true, joints, method: this.search.method, singular };
    if (error) solved.error = error;
    return this.withIterates(solved);
  }

  solveAll(goal: Goal, options: SolveOptions = NO_OPTIONS): SolvedAll | Failure {
    const failure = this.answer(goal, options, true);
    if (failure) return failure;
    const { answers } = this.refiner;
    const solutions = new Array<Solution>(answers.count);
    for (let i = 0; i < answers.count; i++) solutions[i] = answers.solution(i);
    return { ok: true, solutions, complete: this.search.complete };
  }

  /** Writes a row of `joints` for each goal, of NaN where it has no answer. Returns how many have one. */
  solveBatch(goals: Float64Array, joints: Float64Array, options: BatchOptions = NO_OPTIONS): number {
    const { request, refiner, search } = this;
    const { answers } = refiner;
    const { size } = request;
    const batch = new Batch(request, goals, joints, options);
    const { branchCounts } = batch;
    const hopeless = lockFailure(request) !== undefined;
    refiner.problem = this.problems.current();
    let solved = 0;
    for (let row = 0; row < batch.count; row++) {
      batch.select(row);
      if (hopeless) answers.count = 0;
      else search.run(branchCounts !== undefined, 1);
      const found = answers.count > 0;
      const nearest = answers.at(0).joints;
      if (found) joints.set(nearest, row * size);
      else joints.fill(NaN, row * size, (row + 1) * size);
      if (branchCounts) branchCounts[row] = Math.min(answers.count, MOST_COUNTED);
      if (found && batch.seedFromPrevious) request.setSeed(nearest);
      if (found) solved++;
    }
    return solved;
  }

  /** Leaves the answers with the refiner, or says why there are none. */
  private answer(goal: Goal, options: SolveOptions, all: boolean): Failure | undefined {
    const { request, refiner, search } = this;
    request.task.set(goal);
    request.setOptions(options);
    const failure = lockFailure(request);
    if (failure) return failure;
    refiner.problem = this.problems.current();
    search.run(all, 1);
    if (refiner.answers.count > 0) return undefined;
    if (request.approximate)
      findClosestFit(refiner, search.numeric.starts, APPROXIMATE_RESTARTS, APPROXIMATE_STEPS);
    const explained = request.approximate ? undefined : explain(refiner, search);
    search.method = 'numeric';
    search.complete = false;
    return explained;
  }

  private withIterates<Result extends Solved | Failure>(result: Result): Result {
    if (this.request.iterates) result.iterates = this.request.iterates;
    return result;
  }
}

function describeFamily(chain: Chain, { shape, spare }: Problem): string {
  const pattern = jointPattern(chain.joints.map((joint) => ({ slides: joint.type === 'prismatic' })));
  const closedForm = shape?.closedForm;
  if (closedForm) {
    const family = familyOf(closedForm.geometry.axes, closedForm.recipe.slack);
    return closedForm.isApproximate ? `${family}, slightly off its ideal shape` : family;
  }
  if (spare > 0) return `redundant (${pattern})`;
  return chain.segments.length > chain.joints.length ? `coupled joints (${pattern})` : `general ${pattern}`;
}
