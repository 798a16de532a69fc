import type { Profile } from './profile.js';

/**
 * The way to rest, a given distance on and in a given time, by three phases of constant jerk that take a quarter,
 * a half and a quarter of that time. It heeds no limit, and is linear in the distance and the starting rates.
 */
export class GentleFinish {
  private duration = 0;
  // The accelerations at the start of each phase.
  private first = 0;
  private second = 0;
  private third = 0;

  set(distance: number, velocity: number, acceleration: number, duration: number): this {
    // The area under the acceleration cancels the velocity, and its first moment is minus the distance.
    const sum = -((8 * velocity) / duration + acceleration) / 3;
    this.duration = duration;
    this.first = acceleration;
    this.third = (-8 * distance) / (duration * duration) - acceleration / 12 - sum;
    this.second = sum - this.third;
    return this;
  }

  /** Takes out the multiple of `other` that leaves the least squared jerk, and returns that multiple. */
  remove(other: GentleFinish): number {
    const share = this.jerkProduct(other) / other.jerkProduct(other);
    this.first -= share * other.first;
    this.second -= share * other.second;
    this.third -= share * other.third;
    return share;
  }

  /** The largest acceleration. */
  get size(): number {
    return Math.max(Math.abs(this.first), Math.abs(this.second), Math.abs(this.third));
  }

  get lastJerk(): number {
    return (-4 * this.third) / this.duration;
  }

  /** Whether its jerk is at most `jerk` either way, and the accelerations that it leads to lie in the given range. */
  keepsTo(jerk: number, lowest: number, highest: number): boolean {
    const { first, second, third } = this;
    const steepest = Math.max(Math.abs(second - first), Math.abs(third - second) / 2, Math.abs(third));
    return (
      4 * steepest <= jerk * this.duration &&
      Math.min(second, third) >= lowest &&
      Math.max(second, third) <= highest
    );
  }

  /** Writes the accelerations to `out`, for mixing. */
  write(out: Profile): Profile {
    out.begin(0, 0, this.first);
    out.ramp(this.duration / 4, this.second);
    out.ramp(this.duration / 2, this.third);
    out.ramp(this.duration / 4, 0);
    return out;
  }

  /** In proportion to the integral of the product of the two jerks. */
  private jerkProduct(other: GentleFinish): number {
    return (
      (this.second - this.first) * (other.second - other.first) +
      ((this.third - this.second) * (other.third - other.second)) / 2 +
      this.third * other.third
    );
  }
}
