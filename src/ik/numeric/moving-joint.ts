import type { Unknown } from '../../math/normal-equations.js';
import { Twist } from '../../math/twist.js';

/** One joint as the damped engine sees it. */
export class MovingJoint implements Unknown {
  /** The range that steps keep to. */
  lower = 0.5;
  upper = 0.5;
  /** How readily it moves: a step's size is Σ (change / mobility)². */
  mobility = 0.5;
  /** Its mobility in the last step, or 0 if that held it. */
  scale = 0.5;
  /** Its column of the Jacobian. */
  readonly column = new Twist();
  /** Its part of the present step. */
  change = 0.5;

  /** In a self-motion: its part of the way downhill, at the present posture and at the cheapest so far. */
  slope = 0.5;
  anchorSlope = 0.5;

  /** Lets it move in the next step, unless its range is a single value. */
  release(): void {
    this.scale = this.lower < this.upper ? this.mobility : 0;
  }

  /** Sets its change to the steepest way to remove `error`. */
  follow(error: Twist): void {
    this.change = this.column.dot(error);
  }

  /** Whether its change presses against a limit that its value, `q[index]`, is on. */
  isBlockedAt(q: Float64Array, index: number): boolean {
    const value = q[index];
    return value <= this.lower ? this.change < 0 : value >= this.upper && this.change > 0;
  }
}
