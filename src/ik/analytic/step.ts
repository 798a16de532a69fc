import type { Frame } from '../../math/frame.js';
import { noTurn } from '../../math/trig.js';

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

/** One value of a joint: a turn, or for a slider a travel. The other stays at none. */
export class Root {
  readonly turn = noTurn();
  travel = 0;
  /** How fast the equation changes there. */
  slope = 0.5;
  /** Set by `Roots.add`: the gain with this step's own magnification, and the allowance at that gain. */
  gain = 0.5;
  allowance = 0.5;
}

/** A step's values for its joint, and how far to trust them. */
export class Roots {
  /** Given to the step: how far the arm is from its ideal geometry, and how far an answer may be from the goal. */
  defect = 0.5;
  tolerance = 0.5;
  /** Given to the step: by how much the joints before it have magnified errors. */
  gain = 0.5;
  /** Given to the step: an equation that varies less than this holds for every value. */
  flat = FLAT;

  count = 0;
  /** The first `count` are in use. */
  readonly list = [new Root()];
  /** For `judgeGap`. */
  gap = 0.5;
  /** Every value of the joint will do. */
  free = false;
  /** The arm's defect is enough to make or unmake a pair of roots here. */
  doubtful = false;

  clear(): void {
    this.count = 0;
    this.free = this.doubtful = false;
  }

  /** The root to fill in before `add`. */
  get next(): Root {
    return this.list[this.count];
  }

  add(): void {
    const root = this.list[this.count++];
    const { slope } = root;
    root.gain = this.gain / (slope > LEAST_SLOPE ? (slope < 1 ? slope : 1) : LEAST_SLOPE);
    // How far an equation may be from holding, with an answer still to be had.
    root.allowance = SAFETY * root.gain * (this.defect + this.tolerance);
    if (this.count === this.list.length) this.list.push(new Root());
  }

  /**
   * Judges a pair of roots by `gap`: how far the equation would have to move for them to merge, negative when they are
   * complex. Leaves the gap to use: above 0 for two roots, 0 for a double root, below 0 for none. A pair that may be
   * real on the true arm is kept, and kept apart, so that polishing can find both.
   */
  judgeGap(): void {
    const size = Math.abs(this.gap);
    if (size < SAFETY * this.gain * this.defect) {
      this.doubtful = true;
      this.gap = Math.max(size, this.defect / 10);
    } else if (!(this.gap > ROUNDING)) {
      this.gap = size <= SAFETY * this.gain * (this.defect + this.tolerance) ? 0 : -1;
    }
  }
}
