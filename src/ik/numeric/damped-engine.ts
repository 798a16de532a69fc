// The damped least-squares step that every iterative method is made of: measure the task's error e and Jacobian J at a
// posture, solve for the joint change x that minimises |J·x − e|² + damping · Σ (xᵢ / mobilityᵢ)², and hold any joint
// that x would push through a limit. `Newton` and `Descent` differ only in how they choose the damping and when they stop.
//
// This is a numeric kernel: it allocates nothing, and leaves its results in fields.
import { DampedSystem } from '../../math/damped-system.js';
import { Twist } from '../../math/twist.js';
import type { Kinematics } from '../../model/kinematics.js';
import type { Task } from '../request/task.js';
import { MovingJoint } from './moving-joint.js';

/** Equations whose solution is a step. They read the joints' columns and scales, and set their changes. */
export interface StepSystem {
  damping: number;
  /** False where the equations have no minimum. */
  factor(): boolean;
  solve(error: Twist): void;
}

export class DampedEngine {
  readonly size: number;
  readonly joints: readonly MovingJoint[];
  readonly system: DampedSystem;
  /** What errors in position and in orientation are multiplied by, to make them comparable. */
  positionScale = 0.5;
  turnScale = 1;
  /** A joint that changes by no more than this has not moved. */
  smallestStep = 0;
  /**
   * How many joints may be held on their limits in one go. Where many are spare, holding one hardly changes what the
   * rest do, and solving again after each would make the time grow with their number squared.
   */
  holdAtOnce = 0;

  /** The task's error at the last `evaluate`, scaled, and its squared length. */
  readonly residual = new Twist();
  square = 0.5;
  /** Counts the calls of `linearise`, for budgets. */
  steps = 0;

  private readonly columns: readonly Twist[];
  private readonly toolMotion = new Twist();

  constructor(
    readonly kinematics: Kinematics,
    public task: Task,
  ) {
    this.size = kinematics.size;
    this.joints = Array.from({ length: this.size }, () => new MovingJoint());
    this.columns = Array.from(this.joints, (joint) => joint.column);
    this.system = new DampedSystem(this.joints);
    this.setMovableCount(this.size);
  }

  /** Says how many joints are not locked. A quarter of the spare ones may be held at once. Tuned. */
  setMovableCount(count: number): void {
    this.holdAtOnce = (count - 6) >> 2;
  }

  evaluate(q: Float64Array): void {
    const { task, residual, positionScale, turnScale } = this;
    task.measure(this.kinematics.update(q));
    residual.vx = task.residual[0] * positionScale;
    residual.vy = task.residual[1] * positionScale;
    residual.vz = task.residual[2] * positionScale;
    residual.wx = task.residual[3] * turnScale;
    residual.wy = task.residual[4] * turnScale;
    residual.wz = task.residual[5] * turnScale;
    this.square = (task.positionError * positionScale) ** 2 + (task.orientationError * turnScale) ** 2;
  }

  /** Fills the joints' columns at the last `evaluate`, scaled as the residual is. */
  linearise(): void {
    const { columns, positionScale, turnScale } = this;
    this.task.writeColumns(this.kinematics, columns);
    for (let i = 0; i < columns.length; i++) {
      const column = columns[i];
      column.vx *= positionScale;
      column.vy *= positionScale;
      column.vz *= positionScale;
      if (turnScale === 1) continue;
      column.wx *= turnScale;
      column.wy *= turnScale;
      column.wz *= turnScale;
    }
    this.steps++;
  }

  /**
   * Sets the joints' changes to the step from `q` that removes `error`. A joint that it would push through a limit is
   * held, and the rest make up for it. False where the system has no minimum.
   */
  solveWithinLimits(q: Float64Array, system: StepSystem, error: Twist): boolean {
    do {
      if (!system.factor()) return false;
      system.solve(error);
    } while (this.holdBlocked(q, this.holdAtOnce) > 0);
    return true;
  }

  releaseAll(): void {
    const { joints } = this;
    for (let i = 0; i < joints.length; i++) joints[i].release();
  }

  /**
   * Holds the joints that are on a limit and whose changes push against it: all of them if they are at most `atOnce`,
   * and otherwise the one that pushes hardest. Returns how many it held.
   */
  holdBlocked(q: Float64Array, atOnce: number): number {
    const { joints } = this;
    let blocked = 0;
    let hardest = -1;
    for (let i = 0; i < joints.length; i++) {
      if (!joints[i].isBlockedAt(q, i)) continue;
      if (blocked++ === 0 || Math.abs(joints[i].change) > Math.abs(joints[hardest].change)) hardest = i;
    }
    if (blocked === 0) return 0;
    joints[hardest].scale = 0;
    if (blocked > atOnce) return 1;
    for (let i = 0; i < joints.length; i++) if (joints[i].isBlockedAt(q, i)) joints[i].scale = 0;
    return blocked;
  }

  /** Writes `from` plus the joints' changes to `to`, clamped to their ranges. False if no joint moves. */
  advance(from: Float64Array, to: Float64Array): boolean {
    const { joints, smallestStep } = this;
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

  /** The largest of the joints' changes. */
  largestChange(): number {
    const { joints } = this;
    let largest = 0;
    for (let i = 0; i < joints.length; i++) largest = Math.max(largest, Math.abs(joints[i].change));
    return largest;
  }

  /** How the joints' changes would move the tool, by the last `linearise`. The next call reuses the twist. */
  predictMotion(): Twist {
    const { joints, toolMotion: out } = this;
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
    return out;
  }

  /** Projects the joints' slopes, which their changes must equal, onto the null space of the factored system. */
  projectSlopes(): void {
    const { joints } = this;
    this.system.solve(this.predictMotion());
    for (let i = 0; i < joints.length; i++) joints[i].change = joints[i].slope -= joints[i].change;
  }
}
