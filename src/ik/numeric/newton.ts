import { TURN } from '../../math/angle.js';
import { DampedSystem } from '../../math/damped-system.js';
import { Twist } from '../../math/twist.js';
import { armLength } from '../../model/chain.js';
import type { Kinematics } from '../../model/kinematics.js';
import type { Request } from '../request.js';
import { MovingJoint } from './moving-joint.js';

/** Damping is this share of the squared error: strong far away, and gone in time for quadratic convergence. Tuned. */
const DAMPING_SHARE = 0.05;
/** The lever, as a share of the arm's length, at which an error in position weighs as much as one in angle. Tuned. */
const LEVER_SHARE = 0.3;
/** A descent is stuck after this many steps that each leave more than STALL_RATIO of its best squared error. */
const STALL_STEPS = 3;
const STALL_RATIO = 0.8;
/** This close, a slow descent is following a narrow valley beside a singularity, and is given more steps. */
const CLOSE_SQUARE = 1e-4;
const CLOSE_STALL_STEPS = 12;
/** At a double root each step only halves the distance, and 1e-5 is ten halvings from 1e-8. */
const SHARPEN_STEPS = 12;
const ROUNDING_SQUARE = 1e-29;
/** Keeps sharpening from chasing rounding noise along a continuum. */
const SHARPEN_DAMPING = 1e-18;
/** A least-squares fit has settled when a step gains less than this share of the squared error. */
const SETTLED_GAIN = 1e-12;
/** A joint with this range, in rad, is more often caught on the wrong limit than out of range. Tuned. */
const MOST_OF_A_TURN = 4.5;

/** Damped Newton-Raphson inside the joints' ranges, on whatever its request now asks. */
export class Newton {
  readonly joints: readonly MovingJoint[];
  /** What is left of the goal at the last `evaluate`, its position divided by the lever. */
  readonly residual = new Twist();
  readonly system: DampedSystem;
  /** The squared length of `residual`. */
  square = 0.5;
  /** The length, in m, by which errors in position are divided. */
  readonly lever: number;
  /** Counts steps, for budgets. */
  steps = 0;
  /** Where set, each iterate is appended. */
  iterates: number[][] | undefined = undefined;

  private readonly size: number;
  private positionScale: number;
  private readonly columns: readonly Twist[];
  private readonly trial: Float64Array;
  private readonly motion = new Twist();
  private predictedSquare = 0.5;

  constructor(
    readonly kinematics: Kinematics,
    readonly request: Request,
  ) {
    this.size = kinematics.size;
    this.joints = Array.from(request.joints, (joint) => new MovingJoint(joint));
    this.columns = Array.from(this.joints, (joint) => joint.column);
    this.trial = new Float64Array(this.size);
    this.system = new DampedSystem(this.joints);
    this.lever = LEVER_SHARE * armLength(kinematics.chain);
    this.positionScale = 1 / this.lever;
  }

  /**
   * Makes all joints equally mobile, and sets their ranges: to the request's `limits`; to those, but letting a joint
   * that can reach every angle run on through its `windings`; letting one that can reach most angles cross the `gaps`
   * between its limits too; or to `none`. Locked joints stay locked.
   */
  prepare(ranges: 'limits' | 'windings' | 'gaps' | 'none'): void {
    const widest = ranges === 'gaps' ? MOST_OF_A_TURN : ranges === 'windings' ? TURN : NaN;
    for (let i = 0; i < this.size; i++) {
      const joint = this.joints[i];
      const { asked } = joint;
      const free = ranges === 'none' ? !asked.locked : asked.periodic && asked.upper - asked.lower >= widest;
      joint.lower = free ? -Infinity : asked.lower;
      joint.upper = free ? Infinity : asked.upper;
      joint.scale = joint.mobility = asked.slides ? this.lever : 1;
    }
  }

  /** Whether the last `evaluate` was within the request's aim. */
  get converged(): boolean {
    const { task, aim } = this.request;
    return task.positionError <= aim && task.orientationError <= aim;
  }

  /**
   * Moves `q` towards a root until a stopping rule holds or it is stuck, and leaves it evaluated at the best posture
   * seen. Steps that raise the error are taken too: refusing them makes it crawl along the curved valleys beside singularities.
   */
  descend(q: Float64Array): boolean {
    const { request, trial: bestPosture } = this;
    this.clamp(q);
    this.evaluate(q);
    let best = Infinity;
    let stalls = 0;
    let moved = true;
    for (let taken = 0; !this.converged; taken++) {
      stalls = this.square < STALL_RATIO * best ? 0 : stalls + 1;
      if (this.square < best || taken === 0) {
        best = this.square;
        for (let i = 0; i < this.size; i++) bestPosture[i] = q[i];
      }
      const stuck = request.damped && stalls >= (best < CLOSE_SQUARE ? CLOSE_STALL_STEPS : STALL_STEPS);
      if (stuck || !moved || taken >= request.maxIterations) {
        q.set(bestPosture);
        this.evaluate(q);
        return false;
      }
      this.linearise();
      this.system.damping = request.damped ? DAMPING_SHARE * this.square : 0;
      this.findStep(q);
      moved = this.advance(q, q);
      this.evaluate(q);
      this.iterates?.push(Array.from(q));
    }
    return true;
  }

  /** Takes an evaluated root on to the limit of rounding: beside a singularity, a small error is a large angle. */
  sharpen(q: Float64Array): void {
    const { trial } = this;
    for (let taken = 0; taken < SHARPEN_STEPS && this.square > ROUNDING_SQUARE; taken++) {
      const before = this.square;
      this.linearise();
      this.system.damping = Math.max(DAMPING_SHARE * before, SHARPEN_DAMPING);
      this.findStep(q);
      this.advance(q, trial);
      this.evaluate(trial);
      if (!(this.square < STALL_RATIO * before)) return this.evaluate(q);
      q.set(trial);
    }
  }

  /**
   * Moves `q` downhill to the nearest minimum of error² in m² + rad², by Levenberg-Marquardt, in at most
   * `mostSteps`, and leaves it evaluated.
   */
  fit(q: Float64Array, mostSteps: number): void {
    const { trial } = this;
    this.positionScale = 1;
    this.clamp(q);
    this.evaluate(q);
    let share = DAMPING_SHARE;
    for (let taken = 0; taken < mostSteps && !this.converged; taken++) {
      const before = this.square;
      this.linearise();
      this.system.damping = share * before;
      this.findStep(q);
      const moved = this.advance(q, trial);
      this.predictSquare(q, trial);
      const promised = before - this.predictedSquare;
      this.evaluate(trial);
      const gain = before - this.square;
      if (gain > 0) q.set(trial);
      else this.evaluate(q);
      if (!moved || (promised >= 0 && promised < SETTLED_GAIN * before)) break;
      // Trust the linear model as far as it has just proved right.
      share *= gain > 0 ? Math.max(1 / 3, 1 - ((2 * gain) / Math.abs(promised) - 1) ** 3) : 8;
    }
    this.positionScale = 1 / this.lever;
  }

  evaluate(q: Float64Array): void {
    const { task } = this.request;
    const { residual, positionScale } = this;
    task.measure(this.kinematics.update(q));
    residual.vx = task.residual[0] * positionScale;
    residual.vy = task.residual[1] * positionScale;
    residual.vz = task.residual[2] * positionScale;
    residual.wx = task.residual[3];
    residual.wy = task.residual[4];
    residual.wz = task.residual[5];
    this.square = (task.positionError * positionScale) ** 2 + task.orientationError ** 2;
  }

  /** Fills the joints' columns at the last `evaluate`, scaled as the residual is. */
  linearise(): void {
    const { columns, positionScale } = this;
    this.request.task.writeColumns(this.kinematics, columns);
    for (let i = 0; i < columns.length; i++) {
      const column = columns[i];
      column.vx *= positionScale;
      column.vy *= positionScale;
      column.vz *= positionScale;
    }
    this.steps++;
  }

  /** The damped step from `q`. A joint that it would press against a limit is held, and the rest make up for it. */
  findStep(q: Float64Array): void {
    this.releaseUnpressed(q);
    do {
      this.system.factor();
      this.system.solve(this.residual);
    } while (this.holdBlocked(q));
  }

  /** Far from a root, a joint that the last step held stays held while the error presses it on: that saves a solve. */
  private releaseUnpressed(q: Float64Array): void {
    const { joints } = this;
    const isFar = this.square > CLOSE_SQUARE;
    for (let i = 0; i < joints.length; i++) {
      const joint = joints[i];
      if (isFar && joint.scale === 0) {
        joint.follow(this.residual);
        if (joint.isBlockedAt(q, i)) continue;
      }
      joint.scale = joint.lower < joint.upper ? joint.mobility : 0;
    }
  }

  releaseAll(): void {
    const { joints } = this;
    for (let i = 0; i < joints.length; i++) {
      const joint = joints[i];
      joint.scale = joint.lower < joint.upper ? joint.mobility : 0;
    }
  }

  /**
   * How many joints may meet their limits at once without a fresh look at the others. Where many are spare, holding
   * one hardly changes what the rest do, and a look for each would make the time grow with their number squared.
   */
  get crowd(): number {
    return (this.size - this.request.lockedCount - 6) >> 2;
  }

  /** Holds the joints whose changes press against limits that they are on: all, or the hardest. False if there is none. */
  holdBlocked(q: Float64Array): boolean {
    const { joints } = this;
    let blocked = 0;
    let hardest = -1;
    for (let i = 0; i < joints.length; i++) {
      if (!joints[i].isBlockedAt(q, i)) continue;
      if (blocked++ === 0 || Math.abs(joints[i].change) > Math.abs(joints[hardest].change)) hardest = i;
    }
    if (blocked === 0) return false;
    joints[hardest].scale = 0;
    if (blocked <= this.crowd)
      for (let i = 0; i < joints.length; i++) if (joints[i].isBlockedAt(q, i)) joints[i].scale = 0;
    return true;
  }

  /** Writes `from` plus the joints' changes to `to`, within the ranges. False when none moves by more than the step rule. */
  advance(from: Float64Array, to: Float64Array): boolean {
    const { joints } = this;
    const { smallestStep } = this.request;
    let moved = false;
    for (let i = 0; i < joints.length; i++) {
      const { change, lower, upper } = joints[i];
      const before = from[i];
      const free = before + change;
      const value = free < lower ? lower : free > upper ? upper : free;
      if (Math.abs(value - before) > smallestStep) moved = true;
      to[i] = value;
    }
    return moved;
  }

  clamp(q: Float64Array): void {
    const { joints } = this;
    for (let i = 0; i < joints.length; i++) {
      const { lower, upper } = joints[i];
      if (q[i] < lower) q[i] = lower;
      else if (q[i] > upper) q[i] = upper;
    }
  }

  /** Writes how the joints' changes would move the tool, by the last `linearise`. */
  predictMotion(out: Twist): void {
    const { joints } = this;
    out.clear();
    for (let i = 0; i < joints.length; i++) {
      const { column, change } = joints[i];
      out.vx += change * column.vx;
      out.vy += change * column.vy;
      out.vz += change * column.vz;
      out.wx += change * column.wx;
      out.wy += change * column.wy;
      out.wz += change * column.wz;
    }
  }

  /** Sets `predictedSquare` to the squared error that the move would leave, if the arm were linear. */
  private predictSquare(from: Float64Array, to: Float64Array): void {
    const { joints, motion, residual } = this;
    for (let i = 0; i < joints.length; i++) joints[i].change = to[i] - from[i];
    this.predictMotion(motion);
    const linear =
      (residual.vx - motion.vx) ** 2 + (residual.vy - motion.vy) ** 2 + (residual.vz - motion.vz) ** 2;
    const angular =
      (residual.wx - motion.wx) ** 2 + (residual.wy - motion.wy) ** 2 + (residual.wz - motion.wz) ** 2;
    this.predictedSquare = linear + angular;
  }
}
