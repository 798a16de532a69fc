// Finds a way for the joints to follow a tool path. The first try moves them least. If that is blocked and the arm has
// joints to spare, they are spent on keeping off the limits, and at last their whole freedom is searched.
import type { Scene } from '../../collision/scene.js';
import type { SolveOptions } from '../../ik/types.js';
import type { Kinematics } from '../../model/kinematics.js';
import type { GoalSolver } from '../inputs.js';
import { SpareSearch } from './spare-search.js';
import { goalAt, type ToolPath } from './tool-path.js';
import type { Lean, TraceRules, TraceSettings } from './trace-settings.js';
import { isBlockage, Tracer, type Accept, type Blockage } from './tracer.js';

/** The step sizes to trace with, in the order tried. No fineness divides another, so each lands on other places. */
const STEPPINGS = [
  { fineness: 1, isLenient: false },
  { fineness: 0.7, isLenient: true },
  { fineness: 0.23, isLenient: false },
];
/** A failure before this fraction of the path is due to its start. */
const AT_START = 0.01;
/** The search is worth its time only if some posture has the tool this fraction beyond the blockage, and at the end. */
const BEYOND = 0.02;

export interface FollowRequest {
  readonly start: readonly number[];
  readonly rules: TraceRules;
  readonly lean?: Lean;
  readonly scene?: Scene;
  /** For the solver, where it is asked for postures along the path. */
  readonly solveOptions: SolveOptions;
  /** Leaves out the search. */
  readonly isQuick?: boolean;
}

export class Follower {
  private readonly tracer: Tracer;

  constructor(
    private readonly kinematics: Kinematics,
    private readonly solver: GoalSolver,
  ) {
    this.tracer = new Tracer(kinematics);
  }

  /** What `accept` makes of the first trace that it takes, or the blockage that best explains why there is none. */
  follow<Result extends object>(
    path: ToolPath,
    request: FollowRequest,
    accept: Accept<Result>,
  ): Result | Blockage {
    const { start, rules, lean, scene, solveOptions } = request;
    const attempt = (avoidsLimits: boolean): Result | Blockage =>
      this.attempt(path, start, { ...rules, ...STEPPINGS[0], avoidsLimits, lean }, accept);
    const plain = attempt(false);
    if (!isBlockage(plain)) return plain;
    const hasSpare = this.tracer.hadSpareJoints();

    const avoiding =
      plain.cause === 'limit' && (hasSpare || rules.priority === 'position') ? attempt(true) : plain;
    if (!isBlockage(avoiding)) return avoiding;
    const blockage = avoiding.cause !== 'jump' && avoiding.fraction > plain.fraction ? avoiding : plain;
    const isReachable = (fraction: number): boolean =>
      this.solver.solve(goalAt(path, Math.min(1, fraction)), { ...solveOptions, seed: blockage.joints }).ok;
    if (!hasSpare) return blockage;
    const refusal = { ...blockage, hasSpareJoints: true };
    if (request.isQuick || !isReachable(1) || !isReachable(blockage.fraction + BEYOND)) return refusal;

    return (
      new SpareSearch(this.kinematics, path, Float64Array.from(start), rules, scene).follow(accept) ?? refusal
    );
  }

  /** The first stepping that works, or what blocked the first of all. */
  private attempt<Result extends object>(
    path: ToolPath,
    start: readonly number[],
    settings: TraceSettings,
    accept: Accept<Result>,
  ): Result | Blockage {
    let first: Blockage | undefined;
    for (const stepping of STEPPINGS) {
      const points = this.tracer.trace(path, start, { ...settings, ...stepping });
      const outcome = isBlockage(points) ? points : accept(points);
      if (!isBlockage(outcome)) return outcome;
      first ??= outcome;
      // A swing beside a singularity can end in a jump or at a limit, where other steps would pass straight through.
      const { cause, fraction } = outcome;
      const isFinal = stepping.isLenient ? cause === 'limit' : cause === 'miss' || fraction < AT_START;
      if (cause === 'collision' || (outcome === points && isFinal)) break;
    }
    return first as Blockage;
  }
}
