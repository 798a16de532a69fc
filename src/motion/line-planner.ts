// A line or an arc in three stages: trace the postures along it, time them as quickly as the limits allow, and check
// the resulting spline. One that fails the first stage or the last is traced again in another way.
import { EXACT } from '../ik/request/request.js';
import type { Failure, Goal, PoseError } from '../ik/types.js';
import { poseFromFrame, type Frame } from '../math/frame.js';
import type { Vec3 } from '../math/vec3.js';
import { clampToLimits } from '../model/chain.js';
import type { Kinematics } from '../model/kinematics.js';
import { concatenate } from './concatenate.js';
import { isAtRest, restingAt, type GoalSolver } from './inputs.js';
import { rangesFrom, scaledRates } from './limits.js';
import { readLineOptions, type LineSettings } from './line-settings.js';
import type { Mover } from './move/mover.js';
import { brakingFailure, planned } from './outcome.js';
import { arcThrough } from './path/arc.js';
import { explainBlockage } from './path/explain-blockage.js';
import { Follower, type FollowRequest } from './path/follower.js';
import { Line } from './path/line.js';
import { isOnPath, type ToolPath } from './path/tool-path.js';
import { FEWEST_STEPS, isBlockage, type Blockage, type PathPoint } from './path/tracer.js';
import { largestCorrection, NEAR_ENOUGH } from './still.js';
import { SPEED_MARGIN } from './timing/spline-trajectory.js';
import { timeLegs, type Leg } from './timing/time-legs.js';
import type { State, Trajectory } from './trajectory.js';
import type { LineOptions, Planned } from './types.js';

/** In rad or m. Over joint travel this short, a straight move in joint space is straight for the tool too. */
export const TINY_TRAVEL = 1e-4;
/** A joint limit after this fraction of the path may be due only to the rounding of a goal that is on it. */
const NEAR_END = 0.9;
/** How strongly spare joints lean towards `posture` over a path: see `Lean`. Tuned. */
const LEAN_GAIN = 6;
/** In m or rad. A shorter path leans in proportion, so that the arm does not swing for a small step of the tool. */
const LEAN_TRAVEL = 0.1;

/** A line or an arc that can be followed. */
export interface Followed {
  readonly leg: Leg;
  /** From rest to rest. It is left out only where `isTimedLater` allows. */
  readonly trajectory?: Trajectory;
  readonly error?: PoseError;
}

/** One that cannot. Finding the words takes a solve, so it waits until they are wanted. */
export interface Refused {
  readonly blockage?: Blockage;
  explain(): Failure;
}

export interface FollowOptions {
  /** Makes the path an arc through this point. */
  readonly via?: Vec3;
  /** The caller times and checks the leg itself, so a short and plain one needs no timing here. */
  readonly isTimedLater?: boolean;
  /** The caller has other starts to try, so no time goes on searching for a use of the spare joints. */
  readonly isQuick?: boolean;
}

export class LinePlanner {
  private readonly follower: Follower;

  constructor(
    private readonly kinematics: Kinematics,
    private readonly solver: GoalSolver,
    private readonly mover: Mover,
  ) {
    this.follower = new Follower(kinematics, solver);
  }

  plan(from: State, goal: Goal, options: LineOptions): Planned | Failure {
    const { chain } = this.kinematics;
    const settings = readLineOptions(options, chain);
    const braking = isAtRest(from) ? [] : [this.mover.stop(from, settings.scales)];
    const outcome = this.follow((braking[0]?.at(Infinity) ?? from).positions, goal, settings);
    if ('explain' in outcome) return outcome.explain();
    const collision = braking[0] && settings.scene?.prove(braking[0], { locate: true });
    if (collision) return brakingFailure(collision, settings.scene);
    return planned(chain, concatenate([...braking, outcome.trajectory as Trajectory]), outcome.error);
  }

  /** From rest at `start`. Throws an InputError for a bad goal. */
  follow(
    start: readonly number[],
    goal: Goal,
    settings: LineSettings,
    options: FollowOptions = {},
  ): Followed | Refused {
    const { preferences, solveOptions } = settings;
    const path = this.pathTo(start, goal, options.via);
    if (typeof path === 'string') {
      return {
        explain: () => ({ ok: false, reason: 'singular-path', message: `The arc is ill-defined: ${path}.` }),
      };
    }
    if (preferences.lockFailure) return { explain: () => preferences.lockFailure as Failure };
    let outcome = this.followPath(start, path, settings, options);
    let isFit = solveOptions.tolerance !== undefined || solveOptions.priority === 'position';

    const isNearEnough =
      Math.max(path.length, path.angle) <= (solveOptions.tolerance ?? NEAR_ENOUGH) &&
      preferences.locked.every((value, i) => value === undefined || value === start[i]);
    if (
      isNearEnough &&
      ('explain' in outcome || travelOf(outcome.leg.points) > largestCorrection(solveOptions.tolerance))
    ) {
      const joints = Float64Array.from(start);
      const still = [0, 1].map((fraction) => ({ fraction, joints }));
      outcome = this.orRefusal(this.time(still, path, settings, options), path, settings);
      isFit = true;
    } else if ('explain' in outcome && outcome.blockage) {
      const fitted = this.bestFit(goal, outcome.blockage, settings);
      const other = fitted && this.pathTo(start, fitted, options.via);
      if (typeof other === 'object') outcome = this.followPath(start, other, settings, options);
      isFit = true;
    }
    return 'explain' in outcome || !isFit
      ? outcome
      : { ...outcome, error: this.errorAtEnd(outcome.leg, goal) };
  }

  private pathTo(start: readonly number[], goal: Goal, via?: Vec3): ToolPath | string {
    return via ? arcThrough(this.toolAt(start), via, goal) : new Line(this.toolAt(start), goal);
  }

  private followPath(
    start: readonly number[],
    path: ToolPath,
    settings: LineSettings,
    options: FollowOptions,
  ): Followed | Refused {
    const { preferences, solveOptions, posture } = settings;
    const { tolerance = EXACT, priority = 'pose' } = solveOptions;
    const gain = LEAN_GAIN * Math.min(1, (path.length + path.angle) / LEAN_TRAVEL);
    const request: FollowRequest = {
      start,
      rules: { ...preferences, ...rangesFrom(this.kinematics.chain, start), tolerance, priority },
      lean: posture && { posture, gain },
      scene: settings.scene,
      solveOptions,
      isQuick: options.isQuick,
    };
    return this.orRefusal(
      this.follower.follow(path, request, (points) => this.time(points, path, settings, options)),
      path,
      settings,
    );
  }

  private orRefusal(
    outcome: Followed | Blockage,
    path: ToolPath,
    { solveOptions }: LineSettings,
  ): Followed | Refused {
    if (!isBlockage(outcome)) return outcome;
    const { chain } = this.kinematics;
    return {
      blockage: outcome,
      explain: () => explainBlockage(outcome, path, chain, this.solver, solveOptions),
    };
  }

  private time(
    points: PathPoint[],
    path: ToolPath,
    settings: LineSettings,
    { isTimedLater }: FollowOptions,
  ): Followed | Blockage {
    const { chain } = this.kinematics;
    const { scales, linearSpeed, angularSpeed, scene, solveOptions } = settings;
    const start = points[0].joints;
    /** In paths a second. */
    const fastest = Math.min(linearSpeed / path.length, angularSpeed / path.angle);
    const leg: Leg = {
      points,
      task: path.task,
      linearSpeed,
      angularSpeed,
      allows: (baseFromTool, fraction) => isOnPath(path, baseFromTool, fraction, solveOptions.priority),
    };
    const travel = travelOf(points);
    if (travel < TINY_TRAVEL) {
      const end = points[points.length - 1];
      const trajectory = this.mover.move(
        restingAt(start),
        end.joints,
        scales,
        (travel * fastest) / SPEED_MARGIN || Infinity,
      );
      const contact = scene?.prove(trajectory);
      return contact ? { ...points[0], cause: 'collision', a: contact.a, b: contact.b } : { leg, trajectory };
    }
    if (isTimedLater && !scene && points.length === FEWEST_STEPS + 1) return { leg };
    const limits = { rates: scaledRates(chain, scales), ranges: rangesFrom(chain, start), scene };
    const timed = timeLegs(this.kinematics, [leg], limits);
    return timed instanceof Map ? (timed.get(leg) as Blockage) : { leg, trajectory: timed.trajectory };
  }

  /** The pose that best fits a goal which an arm with too few joints misses, or which is a rounding beyond a limit. */
  private bestFit(goal: Goal, blockage: Blockage, { solveOptions }: LineSettings): Goal | undefined {
    const options = { ...solveOptions, seed: blockage.joints, scene: undefined };
    if (blockage.cause === 'limit' && blockage.fraction > NEAR_END) {
      const joint = this.kinematics.chain.joints[blockage.joint];
      options.locked = {
        ...options.locked,
        [joint.name]: clampToLimits(joint, blockage.joints[blockage.joint]),
      };
      options.tolerance ??= NEAR_ENOUGH;
    } else if (blockage.cause !== 'miss') return undefined;
    const fit = this.solver.solve(goal, options);
    if (!fit.ok || !fit.error) return undefined;
    const { position, orientation } = poseFromFrame(this.toolAt(fit.joints));
    return { ...goal, position: goal.position && position, orientation: goal.orientation && orientation };
  }

  private errorAtEnd({ points }: Leg, goal: Goal): PoseError | undefined {
    const { length, angle } = new Line(this.toolAt(points[points.length - 1].joints), goal);
    return Math.max(length, angle) > EXACT ? { position: length, orientation: angle } : undefined;
  }

  private toolAt(joints: ArrayLike<number>): Frame {
    return this.kinematics.update(Float64Array.from(joints));
  }
}

/** The furthest that any joint gets from its start. */
export function travelOf(points: readonly PathPoint[]): number {
  const start = points[0].joints;
  let most = 0;
  for (const { joints } of points) {
    for (let i = 0; i < joints.length; i++) most = Math.max(most, Math.abs(joints[i] - start[i]));
  }
  return most;
}
