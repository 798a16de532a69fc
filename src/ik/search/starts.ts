import { Random } from '../../math/random.js';
import { armLength } from '../../model/chain.js';
import type { Request } from '../request/request.js';

/**
 * Goals that this many even starts miss mostly need joints at their limits. Later starts come from a wider range, which
 * Newton clamps, so that about a third of their joints begin on one.
 */
const EVEN_STARTS = 24;
const LATE_STRETCH = 1.5;

/** Postures to restart from: spread over the joints' ranges, and the same ones for every call. */
export class Starts {
  /** How many starts there have been since `rewind`. */
  given = 0;

  private readonly random = new Random();
  private readonly start: Float64Array;
  /** For each joint, how far to either side of the seed to look where its range is wider than that. */
  private readonly halfSpans: Float64Array;

  constructor(private readonly request: Request) {
    const length = armLength(request.chain);
    this.start = new Float64Array(request.size);
    this.halfSpans = Float64Array.from(request.chain.joints, (joint, i) => {
      const halfRange = (joint.upper - joint.lower) / 2;
      if (request.joints[i].periodic) return Math.PI;
      return halfRange < Infinity ? halfRange : joint.type === 'prismatic' ? length : 2 * Math.PI;
    });
  }

  rewind(): void {
    this.random.reset();
    this.given = 0;
  }

  /** Moves some joints of `q` a `share` of the way to their values in the next start. */
  scatter(joints: readonly number[], share: number, q: Float64Array): void {
    this.next(joints, this.start);
    for (const i of joints) q[i] = this.request.joints[i].clamp(q[i] + share * (this.start[i] - q[i]));
  }

  /** Writes the next start. Joints other than `active` stay at the seed. */
  next(active: readonly number[], out: Float64Array): void {
    this.request.writeSeed(out);
    const stretch = this.given++ < EVEN_STARTS ? 1 : LATE_STRETCH;
    for (let k = 0; k < active.length; k++) {
      const i = active[k];
      const { seed, lower, upper } = this.request.joints[i];
      const span = Math.min(2 * this.halfSpans[i], upper - lower);
      const low = Math.max(lower, Math.min(upper - span, seed - span / 2));
      out[i] = low + span * (0.5 + stretch * (this.random.next() - 0.5));
    }
  }
}
