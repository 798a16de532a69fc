import type { QuinticSpline } from '../math/quintic-spline.js';
import type { Chain, Joint } from '../model/chain.js';
import type { PositionBasedVelocity } from '../model/position-based-velocity.js';
import type { Scales } from './types.js';

/** In s. A briefer change of acceleration would fall between a trajectory's knots. */
const SHORTEST_RAMP = 1e-4;
/** A rate counts as beyond its limit once it exceeds this multiple of it; anything less is rounding. */
export const BEYOND = 1 + 1e-10;

/** The most that one coordinate may do, either way. */
export class Rates {
  velocity = Infinity;
  acceleration = Infinity;
  jerk = Infinity;
  /** A joint's further limit on its velocity, which is never scaled. */
  positionBased: PositionBasedVelocity | undefined = undefined;

  /** Takes a joint's limits, scaled. */
  set(joint: Omit<Joint, 'name' | 'type'>, velocityScale: number, accelerationScale: number): this {
    this.velocity = joint.velocity * velocityScale;
    this.acceleration = joint.acceleration * accelerationScale;
    this.jerk = Math.min(joint.jerk, joint.acceleration / SHORTEST_RAMP) * accelerationScale;
    this.positionBased = joint.positionBasedVelocity;
    return this;
  }

  /** Takes other limits, scaled. */
  scale(full: Rates, velocityScale: number, accelerationScale: number): void {
    this.velocity = full.velocity * velocityScale;
    this.acceleration = full.acceleration * accelerationScale;
    this.jerk = full.jerk * accelerationScale;
  }

  clear(): this {
    this.velocity = this.acceleration = this.jerk = Infinity;
    return this;
  }

  /** Tightens these limits so that something which moves `gearing` times as fast keeps to `other`. */
  respect(other: Rates, gearing: number): void {
    this.velocity = Math.min(this.velocity, other.velocity / gearing);
    this.acceleration = Math.min(this.acceleration, other.acceleration / gearing);
    this.jerk = Math.min(this.jerk, other.jerk / gearing);
  }
}

export function scaledRates(
  { joints }: Chain,
  { velocityScale, accelerationScale }: Required<Scales>,
): Rates[] {
  return joints.map((joint) => new Rates().set(joint, velocityScale, accelerationScale));
}

/** The positions that each joint must keep between. */
export interface JointRanges {
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

/** In rad or m. Passing a position limit by this much is a solver's rounding, and is clamped away. */
export const LIMIT_SLACK = 1e-9;

/** The joints' limits. A joint that starts past one may stay there or come back, but go no further. */
export function rangesFrom({ joints }: Chain, start: ArrayLike<number>): JointRanges {
  return {
    lower: joints.map((joint, i) => Math.min(joint.lower, start[i])),
    upper: joints.map((joint, i) => Math.max(joint.upper, start[i])),
  };
}

/** The first joint that may leave its range in one span of a spline, or -1. */
export function jointOutOfRange(spline: QuinticSpline, span: number, { lower, upper }: JointRanges): number {
  return lower.findIndex(
    (least, i) => !spline.staysBetween(span, i, least - LIMIT_SLACK, upper[i] + LIMIT_SLACK),
  );
}
