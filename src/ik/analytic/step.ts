import type { Frame } from '../../math/frame.js';

/**
 * Finds one joint from what is left of the goal. The joint acts along z, so `rest` is Z(q) times the joints after it.
 * Lengths are in arm lengths.
 */
export interface Step {
  readonly slides: boolean;
  solve(rest: Frame, roots: Roots): void;
}

/** How many times its estimate an error is allowed to be. Tuned on calibrated arms against the general solver. */
export const SAFETY = 3;
/** An equation that varies less than this over the joint's whole travel holds for every value, well within 1e-9. */
export const FLAT = 2e-11;
/** Rounding alone moves an equation by this much. */
const ROUNDING = 1e-15;
/** The slope at which rounding is as large as the distance between two roots. */
const LEAST_SLOPE = 1e-8;
const MOST_ROOTS = 6;

/** A step's values for its joint, and how far to trust them. */
export class Roots {
  /** Given to the step: how far the arm is from its ideal shape, and how far an answer may be from the goal. */
  defect = 0.5;
  tolerance = 0.5;
  /** Given to the step: by how much the joints before it have magnified errors. */
  gain = 0.5;
  /** Given to the step: an equation that varies less than this holds for every value. */
  flat = FLAT;

  count = 0;
  /** For each root, its cosine and sine; or a slider's travel and a spare. */
  readonly values = new Float64Array(2 * MOST_ROOTS);
  /** For each root, `gain` with this step's own magnification. */
  readonly gains = new Float64Array(MOST_ROOTS);
  /** Every value of the joint will do. */
  free = false;
  /** The arm's defect is enough to make or unmake a pair of roots here. */
  doubtful = false;

  clear(): void {
    this.count = 0;
    this.free = this.doubtful = false;
  }

  /** `slope` is how fast the equation changes at the root. */
  add(first: number, second: number, slope: number): void {
    this.values[2 * this.count] = first;
    this.values[2 * this.count + 1] = second;
    this.gains[this.count++] = this.gain / (slope > LEAST_SLOPE ? (slope < 1 ? slope : 1) : LEAST_SLOPE);
  }

  /** How far an equation may be from holding, at a given gain, with an answer still to be had. */
  allowance(gain: number): number {
    return SAFETY * gain * (this.defect + this.tolerance);
  }

  /**
   * Judges a pair of roots by its `gap`: how far the equation would have to move for them to merge, negative when they
   * are complex. Gives the gap to use: above 0 for two roots, 0 for a double root, below 0 for none. A pair that may be
   * real on the true arm is kept, and kept apart, so that polishing can find both.
   */
  judgeGap(gap: number): number {
    const size = Math.abs(gap);
    if (size < SAFETY * this.gain * this.defect) {
      this.doubtful = true;
      return Math.max(size, this.defect / 10);
    }
    if (gap > ROUNDING) return gap;
    return size <= this.allowance(this.gain) ? 0 : -1;
  }
}
