import type { Profile } from './profile.js';

const THIRD = 1 / 3;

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
    const rate = 1 / duration;
    const sum = -(8 * velocity * rate + acceleration) * THIRD;
    this.duration = duration;
    this.first = acceleration;
    this.third = -8 * distance * rate * rate - (acceleration * THIRD) / 4 - sum;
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

  /** The mean size of its accelerations. */
  get size(): number {
    return (Math.abs(this.first) + Math.abs(this.second) + Math.abs(this.third)) * THIRD;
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
    const { duration } = this;
    const { start } = out.begin(0, 0, this.first);
    out.end = start
      .ramp(duration / 4, this.second)
      .ramp(duration / 2, this.third)
      .ramp(duration / 4, 0);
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
