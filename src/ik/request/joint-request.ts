import { TURN, TURNS_PER_RADIAN } from '../../math/angle.js';
import { isPeriodic, midRange, type Chain } from '../../model/chain.js';

/** What one call asks of one joint. The numeric kernels read it in their inner loops. */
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

  /** Back to the defaults. */
  reset(usesLimits: boolean): void {
    this.seed = this.wanted = this.middle;
    this.weight = 1;
    this.locked = false;
    this.lower = usesLimits ? this.lowerLimit : -Infinity;
    this.upper = usesLimits ? this.upperLimit : Infinity;
  }

  lock(value: number): void {
    this.locked = true;
    this.seed = this.wanted = this.lower = this.upper = value;
  }

  /** The size of a difference between two of its values, whole turns aside. */
  gapOf(difference: number): number {
    return Math.abs(difference - this.period * Math.floor(difference * TURNS_PER_RADIAN + 0.5));
  }

  clamp(value: number): number {
    return Math.min(this.upper, Math.max(this.lower, value));
  }

  /** Call it after changing the seed. */
  clampSeed(): void {
    const { seed, lower, upper } = this;
    this.wanted = seed < lower ? lower : seed > upper ? upper : seed;
  }
}
