// What an arm with more joints than its path needs does with them. Of all the steps that move the tool alike, it
// takes the one nearest a preferred step: none at all, one towards a posture, or one away from the limits. The Jacobian is taken half-way
// along the step, so the path does not depend on how long the steps are, and stays smooth where they change.
import type { Descent } from '../../ik/numeric/descent.js';
import type { TraceSettings } from './trace-settings.js';

/** A joint starts to shy away from a limit at this share of its range, or at this distance in rad or m. */
const CAUTION_SHARE = 0.25;
const CAUTION_DISTANCE = 0.6;
/** How many times more a joint minds moving on its limit than clear of it. */
const RELUCTANCE = 1e4;
/** How fast a joint on its limit would like to leave it, as a share of the whole arm's speed. */
const RETREAT = 0.1;
/** Of a motion of about 1 in every joint, less than this in the null space is the solver's damping. */
const LEAST_SPARE = 1e-3;

export class SpareJoints {
  private readonly middle: Float64Array;
  private readonly step: Float64Array;
  private readonly wanted: Float64Array;
  /** For each joint, 0 when clear of its limits, rising to 1 on the lower and falling to -1 on the upper. */
  private readonly nearLimit: Float64Array;

  constructor(private readonly descent: Descent) {
    const size = descent.joints.length;
    this.middle = new Float64Array(size);
    this.step = new Float64Array(size);
    this.wanted = new Float64Array(size);
    this.nearLimit = new Float64Array(size);
  }

  /** Whether some joint motion leaves the tool still, away from singularities. */
  exist(): boolean {
    // Any numbers will do that are in no special relation to the arm.
    const motion = this.step.map((_, i) => Math.cos(1 + 2 * i));
    this.descent.keepSpare(
      motion.map((value) => 1 + value / 2),
      motion,
    );
    return motion.some((value) => Math.abs(value) > LEAST_SPARE);
  }

  /** Sets the descent's weights for the step from `from` to its posture. */
  weigh(from: Float64Array, { lower, upper, weights, avoidsLimits }: TraceSettings): void {
    const { descent } = this;
    const { joints } = descent;
    for (let i = 0; i < joints.length; i++) {
      const middle = (this.middle[i] = (from[i] + joints[i]) / 2);
      const caution = Math.min(CAUTION_DISTANCE, CAUTION_SHARE * (upper[i] - lower[i]));
      const nearLimit = nearness((middle - lower[i]) / caution) - nearness((upper[i] - middle) / caution);
      this.nearLimit[i] = avoidsLimits ? nearLimit : 0;
      descent.weights[i] = weights[i] * RELUCTANCE ** Math.abs(this.nearLimit[i]);
    }
  }

  /** Changes the step from `from` to the descent's posture, in the ways that leave the tool where it is. It covers the fraction `stride`. */
  settle(from: Float64Array, stride: number, settings: TraceSettings): void {
    const { step, wanted } = this;
    const { joints } = this.descent;
    this.weigh(from, settings);
    let squared = 0;
    for (let i = 0; i < joints.length; i++) {
      step[i] = joints[i] - from[i];
      squared += step[i] * step[i];
    }
    const retreat = RETREAT * Math.sqrt(squared);
    const { lean } = settings;
    const pull = lean ? 1 / (1 / (lean.gain * stride) + 0.5) : 0;
    for (let i = 0; i < joints.length; i++) {
      wanted[i] = retreat * this.nearLimit[i] + (lean ? pull * (lean.posture[i] - from[i]) : 0) - step[i];
    }
    this.descent.keepSpare(this.middle, wanted);
    for (let i = 0; i < joints.length; i++) joints[i] += wanted[i];
  }
}

/** 1 at a limit, easing to 0 at a `clearance` of 1. */
function nearness(clearance: number): number {
  return clearance < 1 ? Math.min(1, 1 - clearance) ** 3 : 0;
}
