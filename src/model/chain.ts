import type { Pose } from '../math/pose.js';
import { norm, type Vec3 } from '../math/vec3.js';
import type { PositionBasedVelocity } from './position-based-velocity.js';

/** In rad for a turning joint and m for a slider; rates per second. A continuous joint's range is ±Infinity. */
export interface JointLimits {
  readonly lower: number;
  readonly upper: number;
  readonly velocity: number;
  readonly acceleration: number;
  readonly jerk: number;
}

/** A joint that can be commanded: one entry of a joint vector. */
export interface Joint extends JointLimits {
  readonly name: string;
  readonly type: 'revolute' | 'continuous' | 'prismatic';
  /** A speed limit that falls towards each position limit, where the description has one. */
  readonly positionBasedVelocity?: PositionBasedVelocity;
}

/** One moving joint between base and tip, driven or mimic. Its value is multiplier · q[driver] + offset. */
export interface Segment {
  readonly name: string;
  /** This joint's frame in the moved frame of the segment before it (the base, for the first). */
  readonly origin: Pose;
  /** A unit vector in this joint's frame. */
  readonly axis: Vec3;
  readonly slides: boolean;
  /** Index into `Chain.joints`. */
  readonly driver: number;
  readonly multiplier: number;
  readonly offset: number;
}

/** A serial arm, with its fixed joints folded away. Plain data. */
export interface Chain {
  readonly name: string;
  readonly base: string;
  readonly tip: string;
  /** Base to tip; at least one. */
  readonly joints: readonly Joint[];
  readonly segments: readonly Segment[];
  /** The tool's frame in the moved frame of the last segment, any tool offset included. */
  readonly tail: Pose;
}

/** The middle of a joint's range; 0 for a continuous joint, or as near 0 as a one-sided range allows. */
export function midRange(joint: JointLimits): number {
  const middle = (joint.lower + joint.upper) / 2;
  return Number.isFinite(middle) ? middle : clampToLimits(joint, 0);
}

export function clampToLimits(joint: JointLimits, value: number): number {
  return value < joint.lower ? joint.lower : value > joint.upper ? joint.upper : value;
}

export const unitOf = (joint: Joint): string => (joint.type === 'prismatic' ? 'm' : 'rad');

/** Whether a full turn of joint `index` leaves the whole chain as it was. */
export function isPeriodic(chain: Chain, index: number): boolean {
  return chain.segments.every(
    ({ driver, slides, multiplier }) => driver !== index || (!slides && Number.isInteger(multiplier)),
  );
}

/** Whether each segment is simply the joint of the same index. */
export function isPlain(chain: Chain): boolean {
  return (
    chain.segments.length === chain.joints.length &&
    chain.segments.every(
      ({ driver, multiplier, offset }, i) => driver === i && multiplier === 1 && offset === 0,
    )
  );
}

/** The arm's size in m, for scaling: its links after the first joint, laid end to end, and its sliders' travel. */
export function armLength(chain: Chain): number {
  let length = norm(chain.tail.position);
  chain.segments.forEach((segment, i) => {
    const { lower, upper } = chain.joints[segment.driver];
    if (i > 0) length += norm(segment.origin.position);
    if (segment.slides && i > 0) length += Math.min(1, (upper - lower) / 2);
  });
  // A wrist alone has no size; any scale will do for it.
  return length > 1e-6 ? length : 1;
}
