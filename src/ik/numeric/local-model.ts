import { Task } from '../request/task.js';
import { choleskyFactor, choleskySolve } from '../../math/cholesky.js';
import type { Kinematics } from '../../model/kinematics.js';

/** In rad or m: the step for differencing the Jacobian, about the square root of a double's precision. */
const DIFFERENCE_STEP = 1e-7;

/** The squared error of a task near one posture, as a quadratic in the joints that are free to move. */
export class LocalModel {
  task = new Task();
  /** How much each joint minds moving. */
  readonly weights: Float64Array;
  /** 1 for each joint that `solve` must leave where it is. */
  readonly blocked: Uint8Array;
  /** Jᵀ·residual: the direction in which the error falls fastest. */
  readonly downhill: Float64Array;
  /** JᵀJ, with the residual's curvature once that has been added. */
  readonly hessian: Float64Array;
  /** How many postures have been evaluated: the measure of work done. */
  evaluations = 0;

  private readonly size: number;
  private readonly jacobian: Float64Array;
  private readonly factors: Float64Array;
  private readonly probe: Float64Array;
  /** The residual, weighted twice, so that its product with a plain Jacobian is the gradient. */
  private readonly pull = new Float64Array(6);

  /** `turnLength` is the distance, in m, that counts as much as a radian of the tool's orientation. */
  constructor(
    readonly kinematics: Kinematics,
    private readonly turnLength: number,
  ) {
    const size = (this.size = kinematics.size);
    this.weights = new Float64Array(size).fill(1);
    this.blocked = new Uint8Array(size);
    this.downhill = new Float64Array(size);
    this.probe = new Float64Array(size);
    this.jacobian = new Float64Array(6 * size);
    this.hessian = new Float64Array(size * size);
    this.factors = new Float64Array(size * size);
  }

  /** The weighted error at `joints`, in m. Leaves the task's residual set. */
  errorAt(joints: Float64Array): number {
    this.evaluations++;
    this.task.measure(this.kinematics.update(joints));
    const position = this.task.positionError;
    const turn = this.turnLength * this.task.orientationError;
    return Math.sqrt(position * position + turn * turn);
  }

  /** Sets `downhill` and `hessian` at the posture last given to `errorAt`. */
  linearise(): void {
    const { size, jacobian, hessian } = this;
    const turnWeight = this.turnLength * this.turnLength;
    this.task.jacobian(this.kinematics, jacobian);
    this.findDownhill(this.downhill);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) {
        const product = dot(jacobian, 6 * i, 6 * j) + turnWeight * dot(jacobian, 6 * i + 3, 6 * j + 3);
        hessian[i * size + j] = hessian[j * size + i] = product;
      }
    }
  }

  /** Writes Jᵀ·residual to `out`: for the last residual, and the Jacobian as it was last linearised. */
  findDownhill(out: Float64Array): void {
    const turnWeight = this.turnLength * this.turnLength;
    for (let k = 0; k < 6; k++) this.pull[k] = this.task.residual[k] * (k < 3 ? 1 : turnWeight);
    for (let i = 0; i < this.size; i++) out[i] = this.pullOn(i);
  }

  /**
   * Adds what JᵀJ leaves out: how the Jacobian turns against the residual. At full stretch that is all that
   * resists the elbow, and at a singularity it shows the way out. `joints` is the posture last linearised.
   */
  addCurvature(joints: Float64Array): void {
    const { size, probe, hessian } = this;
    probe.set(joints);
    for (let j = 0; j < size; j++) {
      probe[j] += DIFFERENCE_STEP;
      this.errorAt(probe);
      this.task.jacobian(this.kinematics, this.jacobian);
      probe[j] = joints[j];
      for (let i = 0; i < size; i++) {
        const half = (this.downhill[i] - this.pullOn(i)) / (2 * DIFFERENCE_STEP);
        hessian[i * size + j] += half;
        hessian[j * size + i] += half;
      }
    }
  }

  /** Prepares to solve with hessian + damping · weights. False where that is not positive definite. */
  factor(damping: number): boolean {
    const { size, blocked, factors, hessian } = this;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < i; j++) factors[i * size + j] = blocked[i] | blocked[j] ? 0 : hessian[i * size + j];
      factors[i * size + i] = blocked[i] ? 1 : hessian[i * size + i] + damping * this.weights[i];
    }
    return choleskyFactor(factors, size);
  }

  /** Writes the solution for the right-hand side `vector` to `out`, which may be `vector`. */
  solve(vector: Float64Array, out: Float64Array): void {
    for (let i = 0; i < this.size; i++) out[i] = this.blocked[i] ? 0 : vector[i];
    choleskySolve(this.factors, this.size, out);
  }

  private pullOn(joint: number): number {
    let sum = 0;
    for (let k = 0; k < 6; k++) sum += this.jacobian[6 * joint + k] * this.pull[k];
    return sum;
  }
}

function dot(numbers: Float64Array, a: number, b: number): number {
  return numbers[a] * numbers[b] + numbers[a + 1] * numbers[b + 1] + numbers[a + 2] * numbers[b + 2];
}
