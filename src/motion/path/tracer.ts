// The postures along a path, each found from the one before. A step is shortened until the joints neither move far
// nor change direction sharply, so the postures crowd where the joints race, as beside a singularity. A step that
// fails however short it is made marks the place where the path cannot be followed.
import type { Kinematics } from '../../model/kinematics.js';
import { Descent, UNDAMPED, type DescentSettings } from '../../ik/numeric/descent.js';
import { LIMIT_SLACK } from '../limits.js';
import { jointDistance } from './joint-path.js';
import { SpareJoints } from './spare-joints.js';
import { holdsOrientation, PATH_TOLERANCE, type ToolPath } from './tool-path.js';
import { lockedAt, type TraceSettings } from './trace-settings.js';

/** The share of the path's tolerance that a posture may use up; interpolation gets the rest. */
const POSTURE_SHARE = 0.8;

/** Follows the path exactly, however the joints must swing. */
const STRICT: DescentSettings = { nearEnough: 5e-11, calm: 1e-7, leastDamping: UNDAMPED };
/** Goes straight through a singularity that the path misses by less than its tolerance. */
const LENIENT: DescentSettings = { nearEnough: PATH_TOLERANCE.position, calm: 1e-7, leastDamping: 3e-5 };
/** The most evaluations for one posture. It usually takes a few, and many only when leaving a singularity. */
const BUDGET = 100;
/** The descent runs this many evaluations at a time, so that it can be abandoned once the joints have gone too far. */
const RUN_LENGTH = 6;
/** At fineness 1, in rad or m. A cubic spline through such steps strays by about a micrometre. */
const LONGEST_STEP = 0.06;
/** At fineness 1, in rad: the change of direction in joint space from one step to the next. */
const SHARPEST_TURN = 0.12;
/** At fineness 1, in rad or m: a step so short that a corner within it does no harm. */
const CORNER_STEP = 1e-4;
/** The fewest steps that give a spline its shape. */
export const FEWEST_STEPS = 4;
/** A step is at most this many times as long as the one before. */
const STEP_GROWTH = 1.5;
/** How closely to find where a path fails, as a fraction of it and in m or rad. */
const FAILURE_RESOLUTION = 1e-4;
/** In m or rad of the tool's travel. Joints that still leap over so little are making a jump. */
const JUMP_TRAVEL = 2e-10;
/** A trace gives up after this many evaluations for each posture found, plus an allowance for the path's hard places. */
const WORK_PER_POSTURE = 30;
const EXTRA_WORK = 6000;
/** Rounding a corner takes a few dozen steps of under this share of the longest. Far more than that means that the trace is stuck. */
const SHORT_STEP = 0.05;
const MOST_SHORT_STEPS = 300;

export interface PathPoint {
  /** How far along the path, from 0 to 1. */
  readonly fraction: number;
  readonly joints: Float64Array;
}

/**
 * Where and why a path cannot be followed: no nearby posture meets it (`miss`), the joints would have to `jump`, one meets its
 * `limit`, or there is a `collision`. With `hasSpareJoints`, another use of those might get through.
 */
export type Blockage = PathPoint & { readonly hasSpareJoints?: boolean } & (
    | { readonly cause: 'miss' | 'jump' }
    | { readonly cause: 'limit'; readonly joint: number }
    | { readonly cause: 'collision'; readonly a: string; readonly b: string }
  );

/** Makes something of traced postures, such as a trajectory, or finds them blocked after all. */
export type Accept<Result> = (points: PathPoint[]) => Result | Blockage;

export const isBlockage = (outcome: object): outcome is Blockage => 'cause' in outcome;

export class Tracer {
  private readonly descent: Descent;
  private readonly spareJoints: SpareJoints;
  /** Evaluations in this trace. */
  private work = 0;

  constructor(kinematics: Kinematics) {
    this.descent = new Descent(kinematics, PATH_TOLERANCE.position / PATH_TOLERANCE.orientation, STRICT);
    this.spareJoints = new SpareJoints(this.descent);
  }

  trace(path: ToolPath, start: ArrayLike<number>, settings: TraceSettings): PathPoint[] | Blockage {
    const { joints } = this.descent;
    this.descent.task = path.task;
    this.descent.priority = settings.priority;
    const points: PathPoint[] = [{ fraction: 0, joints: Float64Array.from(start) }];
    const travel = path.length + path.angle;
    this.work = 0;
    let last = points[0];
    let shortSteps = 0;
    const longestStride = 1 / Math.max(FEWEST_STEPS, settings.lean?.gain ?? 0);
    let stride = longestStride;
    while (last.fraction < 1) {
      if (shortSteps > MOST_SHORT_STEPS || this.work > EXTRA_WORK + WORK_PER_POSTURE * points.length) {
        return { ...last, cause: 'jump' };
      }
      // Equal steps over what is left never leave a sliver at the end.
      const stepsLeft = Math.ceil((1 - last.fraction) / stride - 1e-9);
      stride = (1 - last.fraction) / stepsLeft;
      const fraction = stepsLeft <= 1 ? 1 : last.fraction + stride;
      const isFound = this.findPosture(path, points, fraction, settings);
      const strain = Math.max(isFound ? 0 : 2, this.strain(points, settings.fineness));
      const blockage = this.blockage(fraction, settings);
      if (strain <= 1 && !blockage) {
        if (jointDistance(joints, last.joints) < SHORT_STEP * LONGEST_STEP * settings.fineness) shortSteps++;
        points.push((last = { fraction, joints: this.clamped(settings) }));
        stride = Math.min(stride * Math.min(STEP_GROWTH, 0.9 / strain), longestStride);
      } else if (blockage && strain <= 1 && stride * Math.max(1, travel) < FAILURE_RESOLUTION) {
        return blockage;
      } else if (stride * travel < JUMP_TRAVEL && stride < FAILURE_RESOLUTION) {
        return { fraction, joints: joints.slice(), cause: 'jump' };
      } else {
        stride *= Math.max(0.2, Math.min(0.6, 0.8 / strain));
      }
    }
    return points;
  }

  /** Whether the last trace had joints to spare. */
  hadSpareJoints(): boolean {
    return this.spareJoints.exist();
  }

  /** Leaves in the descent the posture at `fraction`, starting from where the last step was heading. False if none is near. */
  private findPosture(
    path: ToolPath,
    points: PathPoint[],
    fraction: number,
    settings: TraceSettings,
  ): boolean {
    const { descent } = this;
    const last = points[points.length - 1];
    const before = points[points.length - 2] ?? last;
    const ahead = before === last ? 0 : (fraction - last.fraction) / (last.fraction - before.fraction);
    for (let i = 0; i < descent.joints.length; i++) {
      const held = lockedAt(settings, i, points[0].joints, fraction);
      descent.lower[i] = held ?? (settings.avoidsLimits ? settings.lower[i] : -Infinity);
      descent.upper[i] = held ?? (settings.avoidsLimits ? settings.upper[i] : Infinity);
      descent.joints[i] = last.joints[i] + ahead * (last.joints[i] - before.joints[i]);
    }
    path.place(fraction);
    descent.settings = settings.isLenient && fraction < 1 ? LENIENT : STRICT;
    this.spareJoints.weigh(last.joints, settings);
    if (!this.descendNear(last.joints, settings)) return false;
    this.spareJoints.settle(last.joints, fraction - last.fraction, settings);
    return this.descendNear(last.joints, settings);
  }

  /** Runs the descent. False if it does not converge within two of the longest steps from `last`. */
  private descendNear(last: Float64Array, { fineness }: TraceSettings): boolean {
    const { descent } = this;
    const { joints } = descent;
    descent.restart();
    let isNear: boolean;
    let isBusy: boolean;
    do {
      isBusy = descent.run(RUN_LENGTH) === 'busy' && descent.settings === STRICT;
      isNear = jointDistance(joints, last) <= 2 * LONGEST_STEP * fineness;
    } while (isBusy && isNear && descent.evaluations < BUDGET);
    this.work += descent.evaluations;
    return isNear && !isBusy;
  }

  /** How long or how sharply turned the step to the descent's posture is. Above 1 it must be shortened. */
  private strain(points: PathPoint[], fineness: number): number {
    const { joints } = this.descent;
    const last = points[points.length - 1].joints;
    const before = points[points.length - 2]?.joints ?? last;
    const step = jointDistance(joints, last);
    const lastStep = jointDistance(last, before);
    if (step * lastStep === 0) return step / LONGEST_STEP / fineness;
    const cosine = (jointDistance(joints, before) ** 2 - step ** 2 - lastStep ** 2) / (2 * step * lastStep);
    const turn = Math.acos(Math.max(-1, Math.min(1, cosine)));
    // The turn is spread over both steps, and only this one's part of it can be lessened.
    const ownTurn = turn * Math.min(1, (2 * step) / (step + lastStep));
    return Math.max(step / LONGEST_STEP, Math.min(ownTurn / SHARPEST_TURN, step / CORNER_STEP)) / fineness;
  }

  private blockage(
    fraction: number,
    { lower, upper, locked, tolerance, priority }: TraceSettings,
  ): Blockage | undefined {
    const { joints, task } = this.descent;
    const { positionError } = task;
    const orientationError = holdsOrientation(task, priority) ? task.orientationError : 0;
    const missesEnd = fraction === 1 && Math.max(positionError, orientationError) > tolerance;
    const isNear =
      positionError <= POSTURE_SHARE * PATH_TOLERANCE.position &&
      orientationError <= POSTURE_SHARE * PATH_TOLERANCE.orientation;
    if (missesEnd || !isNear) {
      const joint = locked.findIndex((held, i) => held === undefined && this.descent.pressesOnBound(i));
      return {
        fraction,
        joints: joints.slice(),
        ...(joint < 0 ? { cause: 'miss' } : { cause: 'limit', joint }),
      };
    }
    const joint = joints.findIndex(
      (value, i) => value < lower[i] - LIMIT_SLACK || value > upper[i] + LIMIT_SLACK,
    );
    return joint < 0 ? undefined : { fraction, joints: joints.slice(), cause: 'limit', joint };
  }

  private clamped({ lower, upper }: TraceSettings): Float64Array {
    return this.descent.joints.map((value, i) => Math.min(Math.max(value, lower[i]), upper[i]));
  }
}
