import { norm } from '../../math/vec3.js';
import { armLength, type Chain } from '../../model/chain.js';
import type { Posture } from './free-space.js';

/** Even a joint that hardly moves the arm counts this much, since what it carries may be large. Tuned. */
const LEAST_SWEEP = 0.5;

/** A distance in joint space, with a weight for each joint. */
export class Metric {
  private constructor(readonly weights: readonly number[]) {}

  /** In s: each joint counts by the time that it needs at full speed. */
  static ofTime({ joints }: Chain): Metric {
    return new Metric(joints.map(({ velocity }) => 1 / velocity));
  }

  /** In arm's lengths: each joint counts by about how far it moves the arm, which is what meets obstacles. */
  static ofSweep(chain: Chain): Metric {
    const length = armLength(chain);
    const weights = chain.joints.map(() => LEAST_SWEEP);
    let beyond = norm(chain.tail.position);
    for (const { driver, slides, multiplier, origin } of chain.segments.toReversed()) {
      const sweep = slides ? 1 / length : LEAST_SWEEP + (1 - LEAST_SWEEP) * Math.min(1, beyond / length);
      weights[driver] = Math.max(weights[driver], Math.abs(multiplier) * sweep);
      beyond += norm(origin.position);
    }
    return new Metric(weights);
  }

  distance(a: Posture, b: Posture): number {
    const { weights } = this;
    let square = 0;
    for (let i = 0; i < weights.length; i++) {
      const part = (a[i] - b[i]) * weights[i];
      square += part * part;
    }
    return Math.sqrt(square);
  }

  /** What a straight line costs. Its slowest joint sets its duration. The others count too, or they would wander. */
  cost(a: Posture, b: Posture): number {
    const { weights } = this;
    let most = 0;
    let square = 0;
    for (let i = 0; i < weights.length; i++) {
      const part = Math.abs(a[i] - b[i]) * weights[i];
      if (part > most) most = part;
      square += part * part;
    }
    return most + Math.sqrt(square);
  }
}
