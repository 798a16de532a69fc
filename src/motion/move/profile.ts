import { topSpeed, type PositionBasedVelocity } from '../../model/position-based-velocity.js';
import { BEYOND, type Rates } from '../limits.js';

/** Braking for both position limits, recovering and blending come to about 50 knots at worst. */
const MOST_KNOTS = 80;
/** Multiplying is several times quicker than dividing. */
const SIXTH = 1 / 6;
/** In each phase. Between so many, a joint gains far less on a position-based velocity limit than its margin. */
const SAMPLES = 32;
/** In rad/s: less than this is rounding. */
const STILL = 1e-9;

/** The state at one time of a profile. A phase of constant jerk leads from it to the next. */
export class Knot {
  time = 0.5;
  position = 0.5;
  velocity = 0.5;
  acceleration = 0.5;
  /** Beyond a profile's end it is stale, and kept for reuse. Going beyond the last of those throws. */
  readonly next: Knot;

  constructor(readonly index: number) {
    this.next = (index < MOST_KNOTS ? new Knot(index + 1) : undefined) as Knot;
  }

  /** Writes and returns the knot `duration` on, at the constant jerk that ends with `acceleration`. Without a duration, this one. */
  ramp(duration: number, acceleration: number): Knot {
    if (!(duration > 0)) return this;
    const { next, velocity, acceleration: before } = this;
    const sum = before + acceleration;
    next.time = this.time + duration;
    next.position = this.position + duration * (velocity + duration * SIXTH * (before + sum));
    next.velocity = velocity + duration * 0.5 * sum;
    next.acceleration = acceleration;
    return next;
  }
}

/** One joint's motion, with acceleration linear between knots. A reusable buffer that grows at its end. */
export class Profile {
  readonly start = new Knot(0);
  end = this.start;
  // The extreme positions and their times, as of the last `measure`.
  lowest = 0;
  lowestAt = 0;
  highest = 0;
  highestAt = 0;

  /** The jerk of the last phase. As a motion comes to rest, that has the sign of its velocity. */
  get lastJerk(): number {
    let from = this.start;
    while (from.index < this.end.index - 1) from = from.next;
    return (this.end.acceleration - from.acceleration) / (this.end.time - from.time);
  }

  begin(position: number, velocity: number, acceleration: number): this {
    const { start } = this;
    start.time = 0;
    start.position = position;
    start.velocity = velocity;
    start.acceleration = acceleration;
    return this.rewind();
  }

  /** Becomes `other`, as far as its knot `last`. */
  copy(other: Profile, last = other.end): this {
    for (let from = other.start, to = this.start; ; from = from.next, to = to.next) {
      to.time = from.time;
      to.position = from.position;
      to.velocity = from.velocity;
      to.acceleration = from.acceleration;
      if (from === last) return this.truncate(to);
    }
  }

  /** Drops everything after one of its knots. */
  truncate(last: Knot): this {
    this.end = last;
    return this;
  }

  /** Drops everything after the start. */
  rewind(): this {
    return this.truncate(this.start);
  }

  /** Goes on for `duration`, at the constant jerk that ends with `acceleration`. */
  ramp(duration: number, acceleration: number): void {
    this.end = this.end.ramp(duration, acceleration);
  }

  /** Drops everything after `time`. */
  cut(time: number): void {
    if (time >= this.end.time) return;
    const from = this.phaseAt(time);
    this.truncate(from).ramp(time - from.time, accelerationAt(from, time));
  }

  /** Cuts it to `duration`, or lets it coast until then. It must end without acceleration. */
  fit(duration: number): void {
    this.ramp(duration - this.end.time, 0);
    this.cut(duration);
  }

  /** Goes on with a weighted sum of two profiles' accelerations, until both have ended. One that has ended keeps its last. */
  mix(first: Profile, firstWeight: number, second: Profile, secondWeight: number): void {
    let to = this.end;
    const { time } = to;
    let a = first.withEndlessPhase().phaseAt(time);
    let b = second.withEndlessPhase().phaseAt(time);
    for (;;) {
      const aNext = a.next;
      const bNext = b.next;
      let next = aNext.time;
      let ofFirst = aNext.acceleration;
      let ofSecond = bNext.acceleration;
      if (next < bNext.time) {
        ofSecond = accelerationAt(b, next);
        a = aNext;
      } else if (bNext.time < next) {
        next = bNext.time;
        ofFirst = accelerationAt(a, next);
        b = bNext;
      } else if (next < Infinity) {
        a = aNext;
        b = bNext;
      } else break;
      const mixed = firstWeight * ofFirst + secondWeight * ofSecond;
      to = to.ramp(next - to.time, mixed);
      to.time = next;
    }
    this.end = to;
  }

  /** Finds the extreme positions, between the knots too. */
  measure(): void {
    const { start, end } = this;
    this.lowest = this.highest = start.position;
    this.lowestAt = this.highestAt = 0;
    for (let from = start; from !== end; from = from.next) {
      const { velocity, acceleration, next: to } = from;
      const slowsAndGains = velocity * acceleration < 0 && acceleration * to.acceleration < 0;
      if (velocity * to.velocity > 0 && !slowsAndGains) continue;
      this.visit(to.time, to.position);
      if (to.acceleration !== 0 || Math.abs(to.velocity) > STILL) this.visitTurns(from);
    }
    this.visit(end.time, end.position);
  }

  /** Whether the rates are within `limits` at every instant after the start. */
  keepsTo(limits: Rates): boolean {
    const rounding = limits.acceleration * (BEYOND - 1);
    const hardest = limits.acceleration * BEYOND;
    const fastest = limits.velocity * BEYOND;
    for (let from = this.start; from !== this.end; from = from.next) {
      const duration = from.next.time - from.time;
      const before = from.acceleration;
      const { velocity, acceleration } = from.next;
      const change = before - acceleration;
      const peak =
        before * acceleration < 0 ? from.velocity + (duration * before * before) / (2 * change) : 0;
      const within =
        Math.abs(change) <= limits.jerk * duration + rounding &&
        Math.abs(acceleration) <= hardest &&
        Math.abs(velocity) <= fastest &&
        Math.abs(peak) <= fastest;
      if (!within) return false;
    }
    return true;
  }

  /** Whether the velocity is within a limit that depends on the position, after the start. */
  keepsUnder(limit: PositionBasedVelocity): boolean {
    for (let from = this.start; from !== this.end; from = from.next) {
      const duration = from.next.time - from.time;
      for (let sample = 1; sample <= SAMPLES; sample++) {
        const t = (duration * sample) / SAMPLES;
        const gained = ((from.next.acceleration - from.acceleration) * sample) / SAMPLES;
        const velocity = from.velocity + t * (from.acceleration + gained / 2);
        const position = from.position + t * (from.velocity + t * (from.acceleration / 2 + gained / 6));
        if (Math.abs(velocity) > topSpeed(limit, position, velocity) + STILL) return false;
      }
    }
    return true;
  }

  /** Puts a knot at the end of time, so that a walk along the phases needs no test for their end. */
  private withEndlessPhase(): this {
    const endless = this.end.next;
    endless.time = Infinity;
    endless.acceleration = 0;
    return this;
  }

  /** The knot that begins the phase which holds `time`. There must be one. */
  private phaseAt(time: number): Knot {
    let from = this.start;
    while (from.next.time <= time) from = from.next;
    return from;
  }

  private visit(time: number, position: number): void {
    if (position < this.lowest) {
      this.lowest = position;
      this.lowestAt = time;
    } else if (position > this.highest) {
      this.highest = position;
      this.highestAt = time;
    }
  }

  /** Visits the zeros of the velocity in the phase that begins at a knot. */
  private visitTurns({ time, position, velocity, acceleration, next }: Knot): void {
    const duration = next.time - time;
    const jerk = (next.acceleration - acceleration) / duration;
    const root = Math.sqrt(acceleration * acceleration - 2 * jerk * velocity);
    // This form of the two roots loses nothing to cancellation, and is right at zero jerk too.
    const sum = -(acceleration + (acceleration < 0 ? -root : root));
    for (let which = 0; which < 2; which++) {
      const t = which === 0 ? (2 * velocity) / sum : sum / jerk;
      if (!(t > 0 && t < duration)) continue;
      this.visit(time + t, position + t * (velocity + t * (acceleration / 2 + (t * jerk) / 6)));
    }
  }
}

/** The acceleration at `time`, in the phase that begins at `from`. */
function accelerationAt(from: Knot, time: number): number {
  const { acceleration, next } = from;
  return acceleration + ((time - from.time) / (next.time - from.time)) * (next.acceleration - acceleration);
}
