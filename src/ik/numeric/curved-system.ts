// Newton's equations for the squared error, with its full second derivative. The engine's own system has only JᵀJ, which
// leaves out how the Jacobian turns against the error. At full stretch that part is all that resists the elbow, and at
// a singularity it shows the way out.
import { choleskyFactor, choleskySolve } from '../../math/cholesky.js';
import type { Twist } from '../../math/twist.js';
import type { DampedEngine, StepSystem } from './damped-engine.js';

/** In rad or m: the step for differencing the Jacobian, about the square root of a double's precision. */
const DIFFERENCE_STEP = 1e-7;

export class CurvedSystem implements StepSystem {
  damping = 0.5;

  private readonly hessian: Float64Array;
  private readonly factors: Float64Array;
  private readonly vector: Float64Array;

  constructor(private readonly engine: DampedEngine) {
    this.hessian = new Float64Array(engine.size ** 2);
    this.factors = new Float64Array(engine.size ** 2);
    this.vector = new Float64Array(engine.size);
  }

  /** Finds the second derivative at `q`, where the error is `error`. Leaves the engine evaluated and linearised there. */
  measure(q: Float64Array, error: Twist): void {
    const { engine, hessian, factors: pulls, vector: probe } = this;
    const { size, joints } = engine;
    for (let j = 0; j < size; j++) {
      probe.set(q);
      probe[j] += DIFFERENCE_STEP;
      engine.evaluate(probe);
      engine.linearise();
      for (let i = 0; i < size; i++) pulls[i * size + j] = joints[i].column.dot(error);
    }
    engine.evaluate(q);
    engine.linearise();
    for (let i = 0; i < size; i++) {
      const { column } = joints[i];
      probe[i] = column.dot(error);
      for (let j = 0; j <= i; j++) {
        const turning = probe[i] - pulls[i * size + j] + (probe[j] - pulls[j * size + i]);
        hessian[i * size + j] = column.dot(joints[j].column) + turning / (2 * DIFFERENCE_STEP);
      }
    }
  }

  factor(): boolean {
    const { factors, hessian, damping } = this;
    const { size, joints } = this.engine;
    for (let i = 0; i < size; i++) {
      const { scale } = joints[i];
      for (let j = 0; j < i; j++)
        factors[i * size + j] = scale * joints[j].scale > 0 ? hessian[i * size + j] : 0;
      factors[i * size + i] = scale > 0 ? hessian[i * size + i] + damping / scale ** 2 : 1;
    }
    return choleskyFactor(factors, size);
  }

  solve(error: Twist): void {
    for (const joint of this.engine.joints) joint.follow(error);
    this.solveChanges();
  }

  /** Multiplies the joints' changes by the inverse of the factored matrix. */
  solveChanges(): void {
    const { vector } = this;
    const { size, joints } = this.engine;
    for (let i = 0; i < size; i++) vector[i] = joints[i].scale > 0 ? joints[i].change : 0;
    choleskySolve(this.factors, size, vector);
    for (let i = 0; i < size; i++) joints[i].change = vector[i];
  }
}
