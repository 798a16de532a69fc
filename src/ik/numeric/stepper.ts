import { TURN } from '../../math/angle.js';
import { DampedSystem } from '../../math/damped-system.js';
import { Twist } from '../../math/twist.js';
import { armLength } from '../../model/chain.js';
import type { Kinematics } from '../../model/kinematics.js';
import type { Request } from '../request/request.js';
import { MovingJoint } from './moving-joint.js';

/** The lever, as a share of the arm's length, at which an error in position weighs as much as one in angle. Tuned. */
const LEVER_SHARE = 0.3;
/** With a larger squared error than this, a descent is still far from any root. */
const FAR_SQUARE = 1e-4;
/** A joint with this range, in rad, is more often caught on the wrong limit than out of range. Tuned. */
const MOST_OF_A_TURN = 4.5;

/**
 * The parts of one step towards the request's goal: the error, the Jacobian, and a change that keeps to the joints'
 * ranges.
 */
export class Stepper {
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

  protected readonly size: number;
  protected positionScale: number;
  private readonly columns: readonly Twist[];

  constructor(
    readonly kinematics: Kinematics,
    readonly request: Request,
  ) {
    this.size = kinematics.size;
    this.joints = Array.from(request.joints, (joint) => new MovingJoint(joint));
    this.columns = Array.from(this.joints, (joint) => joint.column);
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
    } while (this.holdBlocked(q, this.crowd) > 0);
  }

  /** Far from a root, a joint that the last step held stays held while the error presses it on: that saves a solve. */
  private releaseUnpressed(q: Float64Array): void {
    const { joints } = this;
    const isFar = this.square > FAR_SQUARE;
    for (let i = 0; i < joints.length; i++) {
      const joint = joints[i];
      if (isFar && joint.scale === 0) {
        joint.follow(this.residual);
        if (joint.isBlockedAt(q, i)) continue;
      }
      joint.release();
    }
  }

  releaseAll(): void {
    const { joints } = this;
    for (let i = 0; i < joints.length; i++) joints[i].release();
  }

  /**
   * How many joints may meet their limits at once without a fresh look at the others. Where many are spare, holding
   * one hardly changes what the rest do, and a look for each would make the time grow with their number squared.
   */
  get crowd(): number {
    return (this.size - this.request.lockedCount - 6) >> 2;
  }

  /**
   * Holds the joints whose changes press against limits that they are on: all of them if they are at most `crowd`,
   * and otherwise the hardest. Returns how many it held.
   */
  holdBlocked(q: Float64Array, crowd: number): number {
    const { joints } = this;
    let blocked = 0;
    let hardest = -1;
    for (let i = 0; i < joints.length; i++) {
      if (!joints[i].isBlockedAt(q, i)) continue;
      if (blocked++ === 0 || Math.abs(joints[i].change) > Math.abs(joints[hardest].change)) hardest = i;
    }
    if (blocked === 0) return 0;
    joints[hardest].scale = 0;
    if (blocked > crowd) return 1;
    for (let i = 0; i < joints.length; i++) if (joints[i].isBlockedAt(q, i)) joints[i].scale = 0;
    return blocked;
  }

  /**
   * Writes `from` plus the joints' changes to `to`, within the ranges. False when none moves by more than the step
   * rule.
   */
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
}
