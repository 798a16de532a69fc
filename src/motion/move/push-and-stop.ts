// The quickest way to rest at a place beyond the stopping point is to push towards full speed for some time, and
// then to make the quickest stop. The furthest that a joint can get in a given time has the same shape. Distance
// and duration both rise with the length of the push, so one bracketed Newton iteration finds either.
import { Rates } from '../limits.js';
import type { Profile } from './profile.js';
import { QuickestStop } from './quickest-stop.js';
import { changeVelocity } from './velocity-change.js';

/** Bisection alone would have run out of digits by then. */
const MOST_ITERATIONS = 80;
/** Newton's step squares the error, so after a step of this relative size only rounding is left. */
const LAST_STEP = 1e-9;

/** Works with the push towards positive numbers, from a start whose rates are within the limits. */
export class PushAndStop {
  private limits = new Rates();
  private readonly stop = new QuickestStop();
  private direction = 1;
  private velocity = 0;
  private acceleration = 0;
  /** The push's highest acceleration, and the times at which it reaches that and must leave it. */
  private peak = 0;
  private riseEnd = 0;
  private holdEnd = 0;
  /** What is sought is a duration, rather than a distance. */
  private timed = false;
  /** That measure's derivative by the length of the push, as of the last `measure`. */
  private slope = 0;

  /** Adds to `profile` the quickest way to rest at `position`, which lies in `direction` from its stop. */
  toPosition(profile: Profile, direction: number, position: number, limits: Rates): void {
    this.prepare(profile, direction, limits, false);
    this.extend(profile, direction * (position - profile.position));
  }

  /** Adds to `profile` the motion that comes to rest at `time`, as far in `direction` as can be. */
  untilTime(profile: Profile, direction: number, time: number, limits: Rates): void {
    this.prepare(profile, direction, limits, true);
    this.extend(profile, time - profile.time);
  }

  private prepare(profile: Profile, direction: number, limits: Rates, timed: boolean): void {
    const { jerk } = limits;
    this.limits = limits;
    this.stop.setLimits(limits);
    this.direction = direction;
    this.timed = timed;
    this.velocity = direction * profile.velocity;
    const start = (this.acceleration = direction * profile.acceleration);
    const peakSquared = jerk * (limits.velocity - this.velocity) + (start * start) / 2;
    const peak = Math.max(start, Math.min(Math.sqrt(Math.max(0, peakSquared)), limits.acceleration));
    this.peak = peak;
    this.riseEnd = (peak - start) / jerk;
    const holds = peak >= limits.acceleration;
    this.holdEnd = this.riseEnd + (holds ? Math.max(0, (peakSquared / peak - peak) / jerk) : 0);
  }

  private extend(profile: Profile, wanted: number): void {
    const { direction, limits, peak, riseEnd, holdEnd } = this;
    const beyondFullSpeed = wanted - this.measure(holdEnd);
    if (beyondFullSpeed > 0) {
      profile.ramp(riseEnd, direction * peak);
      profile.ramp(holdEnd - riseEnd, direction * peak);
      profile.ramp(peak / limits.jerk, 0);
      profile.ramp(this.timed ? beyondFullSpeed : beyondFullSpeed / Math.abs(profile.velocity), 0);
    } else {
      const push = this.findPush(wanted, -beyondFullSpeed);
      const rise = Math.min(push, riseEnd);
      const reached = direction * (push < riseEnd ? this.acceleration + limits.jerk * rise : peak);
      profile.ramp(rise, reached);
      profile.ramp(push - rise, reached);
    }
    changeVelocity(profile, 0, limits);
  }

  /** `surplus` is by how much the longest push, which was measured last, gives more than `wanted`. */
  private findPush(wanted: number, surplus: number): number {
    let low = 0;
    let high = this.holdEnd;
    let push = high;
    for (let i = 0; i < MOST_ITERATIONS && surplus !== 0; i++) {
      if (surplus > 0) high = push;
      else low = push;
      const step = surplus / this.slope;
      const next = push - step;
      if (Math.abs(step) <= LAST_STEP * (push - this.pieceStart(push))) return next;
      if (next > low && next < high) push = next;
      else push = (low + high) / 2;
      if (push === low || push === high) break;
      surplus = this.measure(push) - wanted;
    }
    return push;
  }

  /** The slope jumps where the hold begins, so a step is small only beside the distance from there. */
  private pieceStart(push: number): number {
    return push > this.riseEnd ? this.riseEnd : 0;
  }

  /** The distance or the duration to rest with a push of this length. Sets `slope`. */
  private measure(push: number): number {
    const { stop } = this;
    const { jerk } = this.limits;
    const rise = push < this.riseEnd ? push : this.riseEnd;
    const hold = push - rise;
    const acceleration = this.acceleration + jerk * rise;
    const velocity = this.velocity + (rise * (this.acceleration + acceleration)) / 2;
    stop.velocity = velocity + hold * acceleration;
    stop.acceleration = acceleration;
    stop.measure();

    // Pushing for an instant longer adds this much acceleration, which lasts until the fall has ended. While the joint
    // would coast backwards, the stop itself begins with the push.
    const leverage = stop.sense < 0 ? 0 : (hold > 0 ? jerk : 2 * jerk) * stop.fall;
    if (this.timed) {
      this.slope = leverage / stop.braking;
      return push + stop.duration;
    }
    this.slope = (leverage * (stop.duration + stop.steady)) / 2;
    const rising = rise * (this.velocity + (rise * (2 * this.acceleration + acceleration)) / 6);
    return rising + hold * (velocity + (hold * acceleration) / 2) + stop.distance;
  }
}
