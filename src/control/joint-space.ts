import { TURN, wrapAngle } from '../math/angle.js';
import type { Joint } from '../model/chain.js';

/** Tolerances are given in rad. A slider is held to a tenth of that, in m. */
const RADIANS_PER_METRE = 10;

/** Distances between postures, in the units of the tolerances. Whole turns of a continuous joint count for nothing. */
export class JointSpace {
  readonly names: readonly string[];
  /** The fastest that `distance` can change, per second, within the velocity limits. */
  readonly topSpeed: number;
  private readonly weights: readonly number[];

  constructor(readonly joints: readonly Joint[]) {
    this.names = joints.map((joint) => joint.name);
    this.weights = joints.map((joint) => (joint.type === 'prismatic' ? RADIANS_PER_METRE : 1));
    this.topSpeed = this.size(joints.map((joint) => joint.velocity));
  }

  /** a − b for joint `index`, in its own unit. */
  difference(index: number, a: number, b: number): number {
    return this.joints[index].type === 'continuous' ? wrapAngle(a - b) : a - b;
  }

  /** A tolerance, in the unit of joint `index`. */
  inOwnUnit(index: number, tolerance: number): number {
    return tolerance / this.weights[index];
  }

  /** The largest of a list of offsets, or of rates. */
  size(values: readonly number[]): number {
    return values.reduce((largest, value, i) => Math.max(largest, Math.abs(value) * this.weights[i]), 0);
  }

  /** How far apart the joint that differs most is. */
  distance(a: readonly number[], b: readonly number[]): number {
    let largest = 0;
    for (let i = 0; i < a.length; i++) {
      largest = Math.max(largest, Math.abs(this.difference(i, a[i], b[i])) * this.weights[i]);
    }
    return largest;
  }

  /** a − b, weighted. */
  offsets(a: readonly number[], b: readonly number[]): number[] {
    return a.map((value, i) => this.difference(i, value, b[i]) * this.weights[i]);
  }

  /** The joint that differs most, and by how much in its own unit. */
  furthest(a: readonly number[], b: readonly number[]): { joint: Joint; amount: number } {
    const sizes = this.offsets(a, b).map(Math.abs);
    const index = sizes.indexOf(Math.max(...sizes));
    return { joint: this.joints[index], amount: sizes[index] / this.weights[index] };
  }

  /** The same posture, with each continuous joint wound to lie next to its value in `near`. */
  beside(posture: readonly number[], near: readonly number[]): number[] {
    return posture.map((value, i) =>
      this.joints[i].type === 'continuous' ? value + TURN * Math.round((near[i] - value) / TURN) : value,
    );
  }
}
