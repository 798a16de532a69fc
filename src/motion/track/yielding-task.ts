// Passing a straight wrist. Beside a singularity there is one axis about which the tool can hardly turn, and meeting a
// hundredth of a radian about it rolls the forearm half a turn. So the task is first met without regard to that
// axis. If the error about it is then more than a slack, which grows towards the singularity, it is brought back to
// the slack. The position, and the other two axes, stay exact.
import { Task } from '../../ik/request/task.js';
import { choleskyFactor, choleskySolve } from '../../math/cholesky.js';
import type { Twist } from '../../math/twist.js';
import type { Kinematics } from '../../model/kinematics.js';

/** In rad: the most that the orientation gives way. The promise is 0.02, of which the arm's lag needs a little. */
const MOST_SLACK = 0.014;
/** The tool's turn about its weakest axis, for a radian of joint motion. It is about 0.7 of a wrist's bend. */
const WEAK_TURN = { full: 0.06, none: 0.16 };
/**
 * How much of the lost motion is a shift, as a share of the arm's length, beside the turn. It is 0 to 3 at a straight
 * wrist. At full stretch it is 10 or so: there the position is what is lost, and giving way would gain little.
 */
const WRIST_LEVERAGE = { full: 4, none: 7 };
/** Keeps J·Jᵀ positive definite on a singularity. */
const REGULARISATION = 1e-9;
/** Inverse iterations. Where there is slack, each favours the weakest axis at least tenfold. */
const ITERATIONS = 3;

export class YieldingTask extends Task {
  /** The error about the weak axis, in rad, that the last `measure` left out of the residual. */
  yielded = 0;

  private slack = 0;
  /** Whether any error about the weak axis will do. If not, it must be `yielded`. */
  private isFree = false;
  /** A unit vector in the base frame. */
  private readonly weakAxis = new Float64Array(3);
  private readonly matrix = new Float64Array(36);
  private readonly vector = new Float64Array(6);

  /** `length` is the arm's. */
  constructor(private readonly length: number) {
    super();
  }

  /** Makes the task exact. */
  insist(): void {
    this.slack = this.yielded = 0;
    this.isFree = false;
  }

  /** Where the last `measure` found more error than the slack, asks for just the slack from now on, and returns true. */
  tighten(): boolean {
    if (Math.abs(this.yielded) <= this.slack) return false;
    this.yielded = Math.sign(this.yielded) * this.slack;
    this.isFree = false;
    return true;
  }

  /** Allows the slack that suits the posture `joints`, where the joints with equal bounds cannot move. */
  yieldAt(kinematics: Kinematics, joints: Float64Array, lower: Float64Array, upper: Float64Array): void {
    this.insist();
    if (!this.hasOrientation) return;
    const tool = kinematics.update(joints);
    const { matrix, vector } = this;
    this.measure(tool);
    this.writeColumns(kinematics, kinematics.columns);
    matrix.fill(0);
    for (let i = 0; i < joints.length; i++) {
      kinematics.columns[i].write(vector, 0);
      if (lower[i] < upper[i]) this.addOuterProduct();
    }
    // A motion that the goal leaves free is no weakness.
    for (let k = 0; k < 6; k++) matrix[7 * k] += k < 3 && !this.hasPosition ? 1 : REGULARISATION;
    if (this.spins) {
      const own = this.freeAxis;
      vector.fill(0);
      for (let k = 0; k < 3; k++)
        vector[3 + k] = tool[k] * own[0] + tool[3 + k] * own[1] + tool[6 + k] * own[2];
      this.addOuterProduct();
    }
    if (!choleskyFactor(matrix, 6)) return;
    const turn = this.findWeakAxis();
    const leverage = this.length * Math.sqrt(vector[0] ** 2 + vector[1] ** 2 + vector[2] ** 2) * turn ** 2;
    this.slack = MOST_SLACK * fade(turn, WEAK_TURN) * fade(leverage, WRIST_LEVERAGE);
    this.isFree = this.slack > 0;
  }

  override measure(tool: Float64Array): void {
    super.measure(tool);
    if (this.slack === 0) return;
    const { residual: r, weakAxis: axis } = this;
    if (this.isFree) this.yielded = r[3] * axis[0] + r[4] * axis[1] + r[5] * axis[2];
    for (let k = 0; k < 3; k++) r[3 + k] -= this.yielded * axis[k];
    this.orientationError = Math.sqrt(r[3] * r[3] + r[4] * r[4] + r[5] * r[5]);
  }

  override writeColumns(kinematics: Kinematics, columns: readonly Twist[]): void {
    super.writeColumns(kinematics, columns);
    if (!this.isFree) return;
    const axis = this.weakAxis;
    for (const column of columns) {
      const about = axis[0] * column.wx + axis[1] * column.wy + axis[2] * column.wz;
      column.wx -= about * axis[0];
      column.wy -= about * axis[1];
      column.wz -= about * axis[2];
    }
  }

  private addOuterProduct(): void {
    const { matrix, vector } = this;
    for (let row = 0; row < 6; row++) {
      for (let col = 0; col <= row; col++) matrix[6 * row + col] += vector[row] * vector[col];
    }
  }

  /** Sets `weakAxis`, and returns how far a radian of joint motion turns the tool about it, with its position held. Leaves in `vector` the wrench that the arm resists best, divided by the square of that. */
  private findWeakAxis(): number {
    const { matrix, vector, weakAxis } = this;
    // Any start will do that is not square to the answer, and arms are built square to the base's axes.
    weakAxis[0] = 0.48;
    weakAxis[1] = 0.6;
    weakAxis[2] = 0.64;
    let growth = 1;
    for (let round = 0; round < ITERATIONS; round++) {
      for (let k = 0; k < 6; k++) vector[k] = k < 3 ? 0 : weakAxis[k - 3];
      choleskySolve(matrix, 6, vector);
      growth = Math.sqrt(vector[3] ** 2 + vector[4] ** 2 + vector[5] ** 2);
      for (let k = 0; k < 3; k++) weakAxis[k] = vector[3 + k] / growth;
    }
    return 1 / Math.sqrt(growth);
  }
}

/** 1 up to `full`, falling to 0 at `none`. */
function fade(value: number, { full, none }: { full: number; none: number }): number {
  return Math.min(Math.max((none - value) / (none - full), 0), 1);
}
