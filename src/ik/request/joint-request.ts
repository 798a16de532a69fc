import { TURN } from '../../math/angle.js';
import { isPeriodic, midRange, type Chain } from '../../model/chain.js';

/** What one call asks of one joint. */
export class JointRequest {
  seed = 0.5;
  /** The value in range that is nearest the seed. */
  wanted = 0.5;
  weight = 0.5;
  /** The range that it may use: its limits, everything, or the one value that it is locked at. */
  lower = 0.5;
  upper = 0.5;
  locked = false;

  readonly slides: boolean;
  /** Whether a full turn leaves the arm as it was. */
  readonly periodic: boolean;
  /** A full turn where it is periodic, and otherwise 0. */
  readonly period: number;
  readonly lowerLimit: number;
  readonly upperLimit: number;
  private readonly middle: number;

  constructor(chain: Chain, index: number) {
    const joint = chain.joints[index];
    this.slides = joint.type === 'prismatic';
    this.periodic = isPeriodic(chain, index);
    this.period = this.periodic ? TURN : 0;
    this.lowerLimit = joint.lower;
    this.upperLimit = joint.upper;
    this.middle = midRange(joint);
  }

  /** Back to the defaults. `useLimits` must follow. */
  reset(): void {
    this.seed = this.middle;
    this.weight = 1;
    this.locked = false;
  }

  lock(value: number): void {
    this.locked = true;
    this.seed = this.wanted = this.lower = this.upper = value;
  }

  /** A locked joint stays locked. */
  useLimits(on: boolean): void {
    if (this.locked) return;
    this.lower = on ? this.lowerLimit : -Infinity;
    this.upper = on ? this.upperLimit : Infinity;
    this.clampSeed();
  }

  /** Call it after changing the seed. */
  clampSeed(): void {
    const { seed, lower, upper } = this;
    this.wanted = seed < lower ? lower : seed > upper ? upper : seed;
  }
}
