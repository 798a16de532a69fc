// Franka's robots fault where a joint nears a position limit too fast. libfranka (joint_velocity_limits.cpp) allows
//   √(2 · deceleration · distance to the limit) − offset − 0.001 rad/s
// towards each limit. The offset is subtracted, so the speed falls to zero a little before the limit.

/** From a URDF joint's `<position_based_velocity_limits>` and `<limit>`. */
export interface PositionBasedVelocity {
  /** The position limits that the distances are to, whatever narrows the joint's range. */
  readonly lower: number;
  readonly upper: number;
  /** In rad/s². */
  readonly deceleration: number;
  /** In rad/s. */
  readonly offset: number;
}

/** In rad/s: libfranka's own tolerance, and enough besides for a motion that is checked only at samples. */
const MARGIN = 0.012;
/** The range ends where a joint may still brake at this share of the deceleration. Any nearer, it could only crawl. */
const LEAST_BRAKING = 0.2;

/** The fastest that the joint may move at `position`, in the sense of `velocity`'s sign. */
export function topSpeed(limit: PositionBasedVelocity, position: number, velocity: number): number {
  const distance = velocity > 0 ? limit.upper - position : position - limit.lower;
  return Math.max(0, Math.sqrt(2 * limit.deceleration * Math.max(0, distance)) - limit.offset - MARGIN);
}

/** A joint that comes to rest at `position` without passing it keeps to the limit, if it brakes no harder than this. */
export function safeBraking(
  { lower, upper, deceleration, offset }: PositionBasedVelocity,
  position: number,
): number {
  const distance = Math.min(upper - position, position - lower);
  return deceleration * Math.max(LEAST_BRAKING, 1 - (offset + MARGIN) ** 2 / (2 * deceleration * distance));
}

/** The positions that the joint can get to. */
export function reachableRange({ lower, upper, deceleration, offset }: PositionBasedVelocity): {
  lower: number;
  upper: number;
} {
  const distance = (offset + MARGIN) ** 2 / (2 * deceleration * (1 - LEAST_BRAKING));
  return { lower: lower + distance, upper: upper - distance };
}
