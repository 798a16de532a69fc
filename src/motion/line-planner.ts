// A straight line in three stages: trace the postures along it, time that path as quickly as the limits allow, and
// check the resulting spline. A line that fails the first or the last is traced again in other steps.
import { EXACT } from '../ik/request/request.js';
import type { Failure, Goal, PoseError } from '../ik/types.js';
import { poseFromFrame } from '../math/frame.js';
import { readPositive } from '../model/checks.js';
import type { Kinematics } from '../model/kinematics.js';
import { isAtRest, readPreferences, readRate, readScales, restingAt, type GoalSolver } from './inputs.js';
import { rangesFrom, scaledRates } from './limits.js';
import type { Mover } from './move/mover.js';
import { planned } from './outcome.js';
import type { State, Trajectory } from './trajectory.js';
import type { LineOptions, Planned, Scales } from './types.js';
import { concatenate } from './concatenate.js';
import { explainBlockage } from './path/explain-blockage.js';
import { Line } from './path/line.js';
import { isOnPath } from './path/tool-path.js';
import type { TraceSettings } from './path/trace-settings.js';
import { Tracer, type Blockage, type PathPoint } from './path/tracer.js';
import { SPEED_MARGIN } from './timing/spline-trajectory.js';
import { timeLegs, type Leg } from './timing/time-legs.js';

/** The ways to trace a line, in the order tried. No fineness divides another, so each lands on other places. */
const ATTEMPTS = [
  { fineness: 1, isLenient: false },
  { fineness: 0.7, isLenient: true },
  { fineness: 0.23, isLenient: false },
];
/** A failure before this fraction of the line is due to its start. */
const AT_START = 0.01;
/** In rad or m. Over joint travel this short, a straight move in joint space is straight for the tool too. */
const TINY_TRAVEL = 1e-4;

/** A checked request, but for its goal. */
interface Request {
  readonly start: readonly number[];
  readonly scales: Required<Scales>;
  readonly linearSpeed: number;
  readonly angularSpeed: number;
  readonly settings: TraceSettings;
}

export class LinePlanner {
  private readonly tracer: Tracer;

  constructor(
    private readonly kinematics: Kinematics,
    private readonly solver: GoalSolver,
    private readonly mover: Mover,
  ) {
    this.tracer = new Tracer(kinematics);
  }

  plan(from: State, goal: Goal, options: LineOptions): Planned | Failure {
    const scales = readScales(options);
    const braking = isAtRest(from) ? undefined : this.mover.stop(from, scales);
    const request = this.readRequest((braking?.at(Infinity) ?? from).positions, scales, options);
    let line = new Line(this.toolAt(request.start), goal);
    if (request.settings.lockFailure) return request.settings.lockFailure;
    let outcome = this.follow(line, request);
    let isFit = options.tolerance !== undefined;

    if ('cause' in outcome && outcome.cause === 'miss') {
      // An arm with too few joints goes to the pose that best fits the goal.
      const { locked, weights, tolerance } = options;
      const fit = this.solver.solve(goal, { seed: outcome.joints, locked, weights, tolerance });
      if (fit.ok && fit.error) {
        const { position, orientation } = poseFromFrame(this.toolAt(fit.joints));
        const fitted = {
          ...goal,
          position: goal.position && position,
          orientation: goal.orientation && orientation,
        };
        line = new Line(this.toolAt(request.start), fitted);
        outcome = this.follow(line, request);
        isFit = true;
      }
    }
    const { chain } = this.kinematics;
    if ('cause' in outcome) return explainBlockage(outcome, line, chain, this.solver, options.locked);
    const error = isFit ? this.errorAtEnd(outcome, goal) : undefined;
    return planned(chain, braking ? concatenate([braking, outcome]) : outcome, error);
  }

  private readRequest(start: number[], scales: Required<Scales>, options: LineOptions): Request {
    const { chain } = this.kinematics;
    const { linearSpeed, angularSpeed, tolerance = EXACT } = options;

    return {
      start,
      scales,
      linearSpeed: linearSpeed === undefined ? Infinity : readRate('linearSpeed', linearSpeed),
      angularSpeed: angularSpeed === undefined ? Infinity : readRate('angularSpeed', angularSpeed),
      settings: {
        ...readPreferences(options, chain),
        ...rangesFrom(chain, start),
        tolerance: readPositive('tolerance', tolerance),
        ...ATTEMPTS[0],
        avoidsLimits: false,
      },
    };
  }

  /** Moves the joints least; or, if that meets a limit, spends any spare joints on avoiding it. */
  private follow(line: Line, request: Request): Trajectory | Blockage {
    const plain = this.attempt(line, request, false);
    if (!('cause' in plain) || plain.cause !== 'limit') return plain;
    const avoiding = this.attempt(line, request, true);
    if (!('cause' in avoiding)) return avoiding;
    return avoiding.cause !== 'jump' && avoiding.fraction > plain.fraction ? avoiding : plain;
  }

  /** The first attempt that works, or what blocked the first of all. */
  private attempt(line: Line, request: Request, avoidsLimits: boolean): Trajectory | Blockage {
    const blockages: Blockage[] = [];
    for (const attempt of ATTEMPTS) {
      const path = this.tracer.trace(line, request.start, { ...request.settings, ...attempt, avoidsLimits });
      const outcome = 'cause' in path ? path : this.time(path, line, request);
      if (!('cause' in outcome)) return outcome;
      blockages.push(outcome);
      // A swing beside a singularity can end in a jump or at a limit, where other steps would pass straight through.
      const { cause, fraction } = outcome;
      const isFinal = attempt.isLenient ? cause === 'limit' : cause === 'miss' || fraction < AT_START;
      if (outcome === path && isFinal) break;
    }
    return blockages[0];
  }

  private time(path: PathPoint[], line: Line, request: Request): Trajectory | Blockage {
    const { start, scales, linearSpeed, angularSpeed, settings } = request;
    const fastest = Math.min(linearSpeed / line.length, angularSpeed / line.angle);

    const travelTo = ({ joints }: PathPoint): number =>
      Math.max(...start.map((from, i) => Math.abs(joints[i] - from)));
    if (path.every((waypoint) => travelTo(waypoint) < TINY_TRAVEL)) {
      const end = path[path.length - 1];
      return this.mover.move(restingAt(start), end.joints, scales, (travelTo(end) * fastest) / SPEED_MARGIN);
    }

    const leg: Leg = {
      points: path,
      speedLimit:
        fastest < Infinity ? { task: line.task, linear: linearSpeed, angular: angularSpeed } : undefined,
      allows: (baseFromTool, fraction) => isOnPath(line, baseFromTool, fraction),
    };
    const timed = timeLegs(this.kinematics, [leg], scaledRates(this.kinematics.chain, scales), settings);
    return timed instanceof Map ? (timed.get(leg) as Blockage) : timed.trajectory;
  }

  private errorAtEnd(trajectory: Trajectory, goal: Goal): PoseError | undefined {
    const { length, angle } = new Line(this.toolAt(trajectory.at(Infinity).positions), goal);
    return Math.max(length, angle) > EXACT ? { position: length, orientation: angle } : undefined;
  }

  private toolAt(joints: readonly number[]): Float64Array {
    return this.kinematics.update(Float64Array.from(joints));
  }
}
