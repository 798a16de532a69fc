import type { Chain } from '../model/chain.js';
import { Kinematics } from '../model/kinematics.js';
import { ClosedForm } from './analytic/closed-form.js';
import { familyOf, jointPattern } from './analytic/families.js';
import { listWindings } from './answers/windings.js';
import { collisionFailure, Explainer, lockFailure } from './explain/explain.js';
import { Problems, type Problem } from './problem/problem.js';
import { Batch } from './request/batch.js';
import { Request } from './request/request.js';
import { PositionFirst } from './search/position-first.js';
import { Search, type Findings } from './search/search.js';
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
/** How many postures `solveWindings` lists, unless told otherwise. */
const MOST_WINDINGS = 64;

/** Inverse kinematics for one chain. Calls share its buffers but leave nothing behind that changes the next answer. */
export class Solver {
  /** What a full pose gets. */
  readonly method: Method;
  /** The layout of the axes, in words. */
  readonly family: string;

  private readonly kinematics: Kinematics;
  private readonly request: Request;
  private readonly problems: Problems;
  private readonly search: Search;
  /** These two are made on first need. */
  private knownPositionFirst: PositionFirst | undefined = undefined;
  private explainer: Explainer | undefined = undefined;

  constructor(readonly chain: Chain) {
    this.kinematics = new Kinematics(chain);
    this.request = new Request(chain);
    this.problems = new Problems(this.kinematics);
    this.search = new Search(this.kinematics, this.request);
    this.request.setOptions(NO_OPTIONS);
    const problem = this.problems.of(this.request);
    this.method = problem.subchain ? 'analytic' : 'numeric';
    this.family = describeFamily(chain, problem);
  }

  solve(goal: Goal, options: SolveOptions = NO_OPTIONS): Solved | Failure {
    const found = this.answer(goal, options, false);
    if ('reason' in found) return this.withIterates(found);
    const { joints, singular, error } = found.answers.at(0).toSolution();
    const solved: Solved = { ok: true, joints, method: found.method, singular };
    if (error) solved.error = error;
    return this.withIterates(solved);
  }

  solveAll(goal: Goal, options: SolveOptions = NO_OPTIONS): SolvedAll | Failure {
    const found = this.answer(goal, options, true);
    if ('reason' in found) return found;
    const { answers, complete } = found;
    const solutions = new Array<Solution>(answers.count);
    for (let i = 0; i < solutions.length; i++) solutions[i] = answers.at(i).toSolution();
    return { ok: true, solutions, complete };
  }

  /** `solveAll`, with each branch in every winding that the limits allow: the `most` that are nearest the seed. */
  solveWindings(goal: Goal, options: SolveOptions = NO_OPTIONS, most = MOST_WINDINGS): SolvedAll | Failure {
    const all = this.solveAll(goal, options);
    return all.ok ? { ...all, solutions: listWindings(all.solutions, this.request.joints, most) } : all;
  }

  /** Writes a row of `joints` for each goal, of NaN where it has no answer. Returns how many have one. */
  solveBatch(goals: Float64Array, joints: Float64Array, options: BatchOptions = NO_OPTIONS): number {
    const { request } = this;
    const batch = new Batch(request, goals, joints, options);
    const { branchCounts } = batch;
    joints.fill(NaN);
    branchCounts?.fill(0);
    if (lockFailure(request)) return 0;
    let problem = this.problems.of(request);
    let solved = 0;
    for (let row = 0; row < batch.count; row++) {
      batch.select(row);
      if (request.task.spinsInBase) problem = this.problems.of(request);
      const found = this.find(problem, branchCounts !== undefined);
      if ('reason' in found || found.answers.count === 0) continue;
      const { answers } = found;
      joints.set(answers.at(0).joints, row * request.size);
      if (branchCounts) branchCounts[row] = Math.min(answers.count, MOST_COUNTED);
      if (batch.seedFromPrevious) request.setSeed(answers.at(0).joints);
      solved++;
    }
    return solved;
  }

  /** At least one answer, or why there is none. */
  private answer(goal: Goal, options: SolveOptions, all: boolean): Findings | Failure {
    const { request } = this;
    request.task.set(goal);
    request.setOptions(options);
    const failure = lockFailure(request);
    if (failure) return failure;
    const problem = this.problems.of(request);
    const found = this.find(problem, all);
    return 'reason' in found || found.answers.count > 0 ? found : this.afterFailure(problem, found);
  }

  private find(problem: Problem, all: boolean): Findings | Failure {
    const found = this.search.run(problem, all, 1);
    if (!this.request.positionFirst || found.answers.hasExact) return found;
    const oriented = this.positionFirst.run();
    return oriented.ok ? this.search.bestOriented(problem, oriented) : oriented;
  }

  private afterFailure(problem: Problem, found: Findings): Findings | Failure {
    const { request, search } = this;
    if (request.approximate && !found.answers.collision)
      found = search.closestFit(problem, APPROXIMATE_RESTARTS, APPROXIMATE_STEPS);
    if (found.answers.count > 0) return found;
    if (found.answers.collision) return collisionFailure(found.answers.collision);
    this.explainer ??= new Explainer(this.kinematics, request, this.positionFirst);
    const { failure, lead } = this.explainer.explain(problem, found);
    if (lead) found = search.descendFrom(problem, lead);
    if (found.answers.count > 0) return found;
    return found.answers.collision ? collisionFailure(found.answers.collision) : failure;
  }

  private get positionFirst(): PositionFirst {
    return (this.knownPositionFirst ??= new PositionFirst(
      this.kinematics,
      this.request,
      () => new Solver(this.chain),
    ));
  }

  private withIterates<Result extends Solved | Failure>(result: Result): Result {
    if (this.request.iterates) result.iterates = this.request.iterates;
    return result;
  }
}

function describeFamily(chain: Chain, { subchain, spare }: Problem): string {
  const pattern = jointPattern(chain.joints.map((joint) => ({ slides: joint.type === 'prismatic' })));
  const closedForm = subchain?.closedForm;
  if (closedForm instanceof ClosedForm) {
    const family = familyOf(closedForm.geometry.axes, closedForm.recipe.slack);
    return closedForm.isApproximate ? `${family}, slightly off its ideal shape` : family;
  }
  if (spare > 0) return `redundant (${pattern})`;
  return closedForm || chain.segments.length > chain.joints.length
    ? `coupled joints (${pattern})`
    : `general ${pattern}`;
}
