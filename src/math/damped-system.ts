import { NormalEquations, type Unknown } from './normal-equations.js';
import { OrthogonalSystem } from './orthogonal-system.js';
import type { Twist } from './twist.js';

/**
 * Solves J·x = e for a matrix of six rows, minimising |J·x − e|² + damping · Σ (xᵢ / scaleᵢ)².
 *
 * It uses the normal equations. Where those are too ill-conditioned, it hands over to the slower orthogonal method.
 */
export class DampedSystem {
  /** Set before `factor`. Zero gives the plain least-squares or least-norm solution. */
  damping = 0.5;
  /** After `estimateWeakest`: a lower bound, good to a factor of √6, on J's smallest singular value, damping included. */
  weakest = 0.5;

  private readonly normal: NormalEquations;
  private readonly orthogonal: OrthogonalSystem;
  private isDelicate = false;

  /** It reads the unknowns' columns and scales at each call. */
  constructor(unknowns: readonly Unknown[]) {
    this.normal = new NormalEquations(unknowns);
    this.orthogonal = new OrthogonalSystem(unknowns);
  }

  /** Always true: these equations have a minimum whatever J is. */
  factor(): boolean {
    this.normal.damping = this.orthogonal.damping = this.damping;
    this.isDelicate = !this.normal.factor();
    if (this.isDelicate) this.orthogonal.factor();
    return true;
  }

  /** Sets each unknown's `change` to its part of x. */
  solve(e: Twist): void {
    if (this.isDelicate) this.orthogonal.solve(e);
    else this.normal.solve(e);
  }

  estimateWeakest(): void {
    if (this.isDelicate) {
      this.orthogonal.estimateWeakest();
      this.weakest = this.orthogonal.weakest;
    } else {
      this.normal.estimateWeakest();
      this.weakest = this.normal.weakest;
    }
  }
}
