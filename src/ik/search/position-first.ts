// `priority: 'position'`, for a pose that the arm cannot meet. The postures that have the position form curves or
// surfaces in joint space. Solving for the position alone samples them, and from the most promising samples a descent
// turns the tool as far towards the orientation as it can without leaving the position.
import { TURN } from '../../math/angle.js';
import type { Kinematics } from '../../model/kinematics.js';
import { JointWrapper } from '../answers/joint-wrapper.js';
import { Descent, UNDAMPED, type DescentSettings } from '../numeric/descent.js';
import type { Request } from '../request/request.js';
import type { Failure, Goal, SolvedAll, SolveOptions } from '../types.js';

const SETTINGS: DescentSettings = { nearEnough: 1e-12, calm: 1e-3, leastDamping: UNDAMPED };
/** A radian counts as a metre, as in the solver's other best fits. */
const TURN_LENGTH = 1;
/** Evaluations for one descent. Most take one or two hundred. */
const BUDGET = 1500;
const ESTIMATE_BUDGET = 400;
/** How many samples are descended from, besides the one nearest the seed. Tuned against a dense search. */
const MOST_DESCENTS = 10;
/** A sample this near, in rad, to where a descent began or ended would only repeat it. Tuned. */
const SAME_VALLEY = 0.4;
/** A descent that gains less than this, in rad, began at its minimum. */
const NO_GAIN = 1e-12;
/** With `approximate`, two postures miss the position equally if they agree to this share. */
const SAME_MISS = 1e-6;
/** In rad. So small a gain in orientation is not worth another branch; rounded constants alone can make it. */
const TIE = 1e-4;

/** A posture that has the position, or is as near it as `approximate` allows. */
export interface Oriented {
  readonly joints: Float64Array;
  readonly positionError: number;
  readonly orientationError: number;
  /** No posture near it is better. The others serve only where these collide. */
  readonly isMinimum: boolean;
}

export interface OrientedPostures {
  readonly ok: true;
  /** The least orientation error first. */
  readonly postures: readonly Oriented[];
  /** The largest orientation error that is as good as `least`. */
  tiesWith(least: number): number;
}

interface PositionSolver {
  solveAll(goal: Goal, options: SolveOptions): SolvedAll | Failure;
}

export class PositionFirst {
  private solver: PositionSolver | undefined = undefined;
  private readonly descent: Descent;
  private readonly wrapper: JointWrapper;

  /** `newSolver` gives another solver than the one that owns `request`, for the position alone. */
  constructor(
    private readonly kinematics: Kinematics,
    private readonly request: Request,
    private readonly newSolver: () => PositionSolver,
  ) {
    this.descent = new Descent(kinematics, TURN_LENGTH, SETTINGS);
    this.descent.priority = 'position';
    this.wrapper = new JointWrapper(request);
  }

  /** The failure is that of the position alone. */
  run(descents = MOST_DESCENTS): OrientedPostures | Failure {
    const { request } = this;
    const options = { ...request.options, seed: request.writeSeed(), method: undefined };
    this.solver ??= this.newSolver();
    const found = this.solver.solveAll({ position: request.task.target.subarray(9) }, options);
    if (!found.ok) return found;
    this.prepare();
    const [nearest, ...others] = found.solutions.map(({ joints }) =>
      this.measure(Float64Array.from(joints), false),
    );
    const seed = this.measure(
      Float64Array.from(request.joints, (joint) => joint.wanted),
      false,
    );
    const hasPosition = seed.positionError <= request.exact;
    const samples = [hasPosition ? seed : nearest, ...others.sort(byOrientation)];
    const minima = this.descendFromEach(samples, descents);
    // The answer is never turned further from the goal than a seed that has the position.
    const ceiling = hasPosition ? seed.orientationError : Infinity;
    return {
      ok: true,
      postures: [...minima, ...samples, nearest].sort(byOrientation),
      tiesWith: (least) => Math.min(least + TIE, ceiling),
    };
  }

  /** A tenth of the work: the end of the first descent, from these starts in turn, that has the position. */
  estimate(starts: readonly Float64Array[]): Oriented | undefined {
    this.prepare();
    for (const start of starts) {
      const end = this.descentFrom(start, ESTIMATE_BUDGET);
      if (end.positionError <= this.request.aim) return end;
    }
    return undefined;
  }

  private prepare(): void {
    const { descent, request } = this;
    const heaviest = Math.max(...request.joints.map(({ weight }) => weight));
    descent.task.copy(request.task);
    request.joints.forEach(({ periodic, lower, upper, weight }, i) => {
      const reachesEveryAngle = periodic && upper - lower >= TURN;
      descent.lower[i] = reachesEveryAngle ? -Infinity : lower;
      descent.upper[i] = reachesEveryAngle ? Infinity : upper;
      descent.weights[i] = weight / heaviest;
    });
  }

  private descendFromEach(samples: readonly Oriented[], descents: number): Oriented[] {
    const minima: Oriented[] = [];
    const visited: Oriented[] = [];
    let made = 0;
    for (const sample of samples) {
      if (visited.some(({ joints }) => !this.request.differ(joints, sample.joints, SAME_VALLEY))) continue;
      const minimum = this.descend(sample.joints, sample) ?? { ...sample, isMinimum: true };
      const acrossGap = this.descendAcrossGap(minimum);
      minima.push(minimum, ...(acrossGap ? [acrossGap] : []));
      visited.push(sample, minimum);
      if (made++ === descents) break;
    }
    return minima;
  }

  /** A joint whose limits leave only a narrow gap may have come to rest on the wrong side of it. */
  private descendAcrossGap(minimum: Oriented): Oriented | undefined {
    const { joints } = this.request;
    const start = minimum.joints.map((value, i) => {
      const { periodic, lower, upper } = joints[i];
      if (!periodic || TURN - (upper - lower) > 2 * minimum.orientationError) return value;
      return value === lower ? upper : value === upper ? lower : value;
    });
    return this.request.gap(start, minimum.joints) > 0 ? this.descend(start, minimum) : undefined;
  }

  /** Where a descent from `start` ends, if that has the position as well as `rival` has, and is better oriented. */
  private descend(start: Float64Array, rival: Oriented): Oriented | undefined {
    const end = this.descentFrom(start, BUDGET);
    const hasPosition =
      end.positionError <= Math.max(rival.positionError * (1 + SAME_MISS), this.request.aim);
    return hasPosition && end.orientationError < rival.orientationError - NO_GAIN ? end : undefined;
  }

  private descentFrom(start: Float64Array, budget: number): Oriented {
    const { descent } = this;
    descent.joints.set(start);
    descent.restart();
    descent.run(budget);
    const joints = descent.joints.slice();
    this.wrapper.wrap(joints);
    return this.measure(joints, true);
  }

  private measure(joints: Float64Array, isMinimum: boolean): Oriented {
    const { task } = this.descent;
    task.measure(this.kinematics.update(joints));
    return { joints, positionError: task.positionError, orientationError: task.orientationError, isMinimum };
  }
}

const byOrientation = (a: Oriented, b: Oriented): number => a.orientationError - b.orientationError;
