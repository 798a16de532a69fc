// The quickest way to rest at a place beyond the stopping point is to push towards full speed for some time, and
// then to make the quickest stop. The furthest that a joint can get in a given time has the same shape. Distance
// and duration both rise with the length of the push, so one bracketed iteration finds either.
import type { Rates } from '../limits.js';
import type { Knot, Profile } from './profile.js';
import { QuickestStop } from './quickest-stop.js';
import { changeVelocity } from './velocity-change.js';

/** Bisection alone would have run out of digits by then. */
const MOST_ITERATIONS = 80;
/** Newton's step squares the error, so after a step of this relative size only rounding is left. */
const LAST_STEP = 1e-9;
const SIXTH = 1 / 6;

/**
 * The pushes from one start, whose rates are within the limits. A numeric kernel: it leaves its measurements in fields,
 * and works with the push towards positive numbers.
 */
export class PushAndStop {
  private readonly stop = new QuickestStop();
  private direction = 1;
  private velocity = 0;
  private acceleration = 0;
  /** The push's highest acceleration, and the times at which it reaches that and must leave it. */
  private peak = 0;
  private riseEnd = 0;
  private holdEnd = 0;
  // The way to rest with the longest push, which ends at full speed.
  private longestDistance = 0;
  private longestDuration = 0;
  // The way to rest with the push that was measured last. The stop holds the rest of it.
  private push = 0;
  private distance = 0;

  /** It reads `limits` anew at each `from`. */
  constructor(private readonly limits: Rates) {}

  /** Sets the start, and which way to push. The profiles that it then adds to must end in that state. */
  from(start: Knot, direction: number): this {
    const { limits } = this;
    const { jerk } = limits;
    this.direction = direction;
    this.velocity = direction * start.velocity;
    const first = (this.acceleration = direction * start.acceleration);
    const peakSquared = jerk * (limits.velocity - this.velocity) + (first * first) / 2;
    const holds = peakSquared >= limits.acceleration * limits.acceleration;
    const peak = Math.max(first, holds ? limits.acceleration : Math.sqrt(Math.max(0, peakSquared)));
    this.peak = peak;
    this.riseEnd = (peak - first) / jerk;
    this.push = this.holdEnd = this.riseEnd + (holds ? Math.max(0, (peakSquared / peak - peak) / jerk) : 0);
    this.measure();
    this.longestDistance = this.distance;
    this.longestDuration = this.push + this.stop.duration;
    return this;
  }

  /** Adds to `profile` the quickest way to rest at `position`, which lies in the push's direction from its stop. */
  toPosition(profile: Profile, position: number): void {
    const distance = this.direction * (position - profile.end.position);
    if (distance > this.longestDistance) {
      this.pushToFullSpeed(profile);
      profile.ramp((distance - this.longestDistance) / Math.abs(profile.end.velocity), 0);
    } else this.pushFor(profile, distance, false);
    changeVelocity(profile, 0, this.limits);
  }

  /** Adds to `profile` the motion that comes to rest at `time`, as far as can be. */
  untilTime(profile: Profile, time: number): void {
    const duration = time - profile.end.time;
    if (duration > this.longestDuration) {
      this.pushToFullSpeed(profile);
      profile.ramp(duration - this.longestDuration, 0);
    } else this.pushFor(profile, duration, true);
    changeVelocity(profile, 0, this.limits);
  }

  private pushToFullSpeed(profile: Profile): void {
    const { direction, peak, riseEnd } = this;
    const risen = profile.end.ramp(riseEnd, direction * peak);
    profile.end = risen.ramp(this.holdEnd - riseEnd, direction * peak).ramp(peak / this.limits.jerk, 0);
  }

  /** Adds the push after which the way to rest has the `wanted` distance, or that duration if `timed`. */
  private pushFor(profile: Profile, wanted: number, timed: boolean): void {
    const { stop, riseEnd } = this;
    const { jerk } = this.limits;
    let low = 0;
    let high = this.holdEnd;
    let push = high;
    for (let i = 0; i < MOST_ITERATIONS; i++) {
      if (push !== this.push) {
        this.push = push;
        this.measure();
      }
      const surplus = (timed ? push + stop.duration : this.distance) - wanted;
      if (surplus === 0) break;
      if (surplus > 0) high = push;
      else low = push;
      // Pushing for an instant longer adds this much acceleration, which lasts until the fall has ended. While the joint
      // would coast backwards, the stop itself begins with the push.
      const holds = push > riseEnd;
      const leverage = stop.sense < 0 ? 0 : (holds ? jerk : 2 * jerk) * stop.fall;
      const slope = timed ? leverage / stop.braking : (leverage * (stop.duration + stop.steady)) / 2;
      // Where the push and the stop both hold their limit, the distance is a parabola, and one step finds its root.
      const bend = !timed && holds && stop.steady > 0 ? 2 * leverage * surplus : 0;
      const step = (2 * surplus) / (slope + Math.sqrt(Math.max(0, slope * slope - bend)));
      const next = push - step;
      // The slope jumps where the hold begins, so a step is small only beside the distance from there.
      const isLast = Math.abs(step) <= LAST_STEP * (holds ? push - riseEnd : push);
      push = isLast || (next > low && next < high) ? next : (low + high) / 2;
      if (isLast || push === low || push === high) break;
    }
    const reached = this.direction * (push < riseEnd ? this.acceleration + jerk * push : this.peak);
    profile.end = profile.end.ramp(push < riseEnd ? push : riseEnd, reached).ramp(push - riseEnd, reached);
  }

  /** Measures the way to rest with a push of length `push`. */
  private measure(): void {
    const { stop, push } = this;
    const rise = push < this.riseEnd ? push : this.riseEnd;
    const hold = push - rise;
    const acceleration = this.acceleration + this.limits.jerk * rise;
    const velocity = this.velocity + (rise * (this.acceleration + acceleration)) / 2;
    stop.velocity = velocity + hold * acceleration;
    stop.acceleration = acceleration;
    stop.measure(this.limits);
    const rising = rise * (this.velocity + rise * (2 * this.acceleration + acceleration) * SIXTH);
    this.distance = rising + hold * (velocity + (hold * acceleration) / 2) + stop.distance;
  }
}
