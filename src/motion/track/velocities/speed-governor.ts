// How fast to go along a commanded line: at the commanded speed, but slowly enough for every bend ahead, and able to
// stop where the known stretch ends. Speeds are in joint space, along the look-ahead.
import type { Joint } from '../../../model/chain.js';
import { topSpeed } from '../../../model/position-based-velocity.js';
import { Rates } from '../../limits.js';
import { Profile } from '../../move/profile.js';
import { PushAndStop } from '../../move/push-and-stop.js';
import { changeVelocity, recoverRates } from '../../move/velocity-change.js';
import type { Scales } from '../../types.js';
import type { LookAhead } from './look-ahead.js';

// Shares of the scaled limits. What these leave over is for the lead-in, to bring the arm on to the line.
const SPEED_SHARE = 0.985;
/** Of the acceleration and the jerk: for changing speed, and for bends. */
const SPEED_CHANGE_SHARE = 0.6;
const BEND_SHARE = 0.25;
/** For slowing before a bend. It is less than a change of speed may use, so that the arm can keep to the plan. */
const SLOWING_SHARE = 0.3;
/** For braking where the stretch ends sooner than was known. */
const LATE_BRAKING_SHARE = 0.75;
/** In rad or m: a stop this near the end of the stretch differs from it only by rounding. */
const AT_END = 1e-10;
/** Of a position-based velocity limit. It falls too steeply for the speed to follow it closely. */
const NEAR_LIMIT_SHARE = 0.7;
/** A speed below this share of the commanded one is held back. */
const HELD_BACK = 0.95;

/** In rad/s or m/s: slow enough for any corner. */
const CRAWL = 0.01;
/** In s: the time in which a speed that was cut may double again. */
const RECOVERY_TIME = 0.1;

export class SpeedGovernor {
  /** The distance along the line as time goes on, as of the last `plan`. */
  readonly profile = new Profile();
  /** What keeps the speed below the commanded one, as of the last `plan`. */
  heldBackBy: keyof Scales | undefined = undefined;

  private readonly scaled: readonly Rates[];
  /** The limits of the motion along the whole stretch, at a share of 1. */
  private readonly whole = new Rates();
  private readonly limits = new Rates();
  /** For each point: the speed to have there. */
  private readonly speeds: number[] = [];
  /** The top speed, while a corner that the points do not show keeps the arm from following. */
  private caution = Infinity;
  private readonly scratch = new Profile();
  private readonly pushAndStop = new PushAndStop(this.limits);

  constructor(private readonly joints: readonly Joint[]) {
    this.scaled = joints.map(() => new Rates());
  }

  setScales({ velocityScale, accelerationScale }: Required<Scales>): void {
    this.scaled.forEach((rates, i) => rates.set(this.joints[i], velocityScale, accelerationScale));
  }

  /** The last plan could not be followed, so the next is to be slower. */
  slowDown(): void {
    this.caution = Math.max(CRAWL, Math.min(this.caution, Math.abs(this.profile.end.velocity)) / 2);
  }

  recover(dt: number): void {
    this.caution *= 2 ** (dt / RECOVERY_TIME);
  }

  /** The distance to know ahead, to go on for `duration` and then stop; along `tangent`, at `speed` or the limit. */
  reach(tangent: readonly number[], speed: number, duration: number): number {
    const limits = this.limits.clear();
    for (let i = 0; i < this.scaled.length; i++) limits.respect(this.scaled[i], Math.abs(tangent[i]));
    const { acceleration, jerk } = limits;
    const top = Math.min(speed, limits.velocity);
    return top * (duration + acceleration / jerk + top / (2 * SLOWING_SHARE * acceleration));
  }

  /**
   * Extends `profile`, which holds the present state, for `duration`. `rate` is the commanded rate of progress.
   * Returns whether the motion has come to rest by then, on command or at the distance `limit`.
   */
  plan(ahead: LookAhead, limit: number, rate: number, duration: number): boolean {
    const { profile, scratch } = this;
    this.findSpeeds(ahead, rate);
    const limits = this.share(SPEED_CHANGE_SHARE);
    if (rate > 0) this.cruise(ahead, duration);
    changeVelocity(scratch.copy(profile), 0, limits);
    if (rate > 0 && scratch.end.position <= limit) return false;

    limits.velocity = Math.max(profile.end.velocity, profile.start.velocity);
    changeVelocity(profile.rewind(), 0, limits);
    const beyond = profile.end.position - limit;
    if (beyond > AT_END) {
      changeVelocity(profile.rewind(), 0, this.share(LATE_BRAKING_SHARE));
    } else if (beyond < -AT_END && rate > 0 && limits.velocity > 0) {
      recoverRates(profile.rewind(), limits, this.whole);
      this.pushAndStop.from(profile.end, 1).toPosition(profile, limit);
    }
    const rests = profile.end.time <= duration;
    profile.fit(duration);
    return rests;
  }

  private share(share: number): Rates {
    const { limits, whole } = this;
    limits.acceleration = share * whole.acceleration;
    limits.jerk = share * whole.jerk;
    return limits;
  }

  /** Sets `whole`, `speeds` and `heldBackBy`. */
  private findSpeeds({ points }: LookAhead, rate: number): void {
    const { scaled, speeds, whole } = this;
    const progress = scaled.length;
    whole.clear();
    for (let k = points.length - 1; k >= 0; k--) {
      const { tangent, curvature, distance, values } = points[k];
      const next = points[k + 1] ?? points[k - 1];
      const span = Math.abs(next.distance - distance);
      let fastest = Infinity;
      let nearLimit = Infinity;
      let sharpest = 0;
      let sharpestChange = 0;
      for (let i = 0; i < scaled.length; i++) {
        const { velocity, acceleration, jerk, positionBased } = scaled[i];
        if (positionBased) {
          const top = Math.max(CRAWL, NEAR_LIMIT_SHARE * topSpeed(positionBased, values[i], tangent[i]));
          nearLimit = Math.min(nearLimit, top / Math.abs(tangent[i]));
        }
        whole.respect(scaled[i], Math.abs(tangent[i]));
        fastest = Math.min(fastest, (SPEED_SHARE * velocity) / Math.abs(tangent[i]));
        const change = next.curvature[i] - curvature[i];
        sharpest = Math.max(sharpest, Math.abs(curvature[i]) / acceleration);
        sharpestChange = Math.max(sharpestChange, Math.abs(change) / (span * jerk));
      }
      // At the end of the reach the progress turns round, and its parabola may say that it stands still.
      const meanPace = Math.abs(next.values[progress] - values[progress]) / span;
      const commanded = rate / Math.max(tangent[progress], meanPace / 2);
      const cruising = Math.min(commanded, fastest);
      const bending = Math.min(Math.sqrt(BEND_SHARE / sharpest), Math.cbrt(BEND_SHARE / sharpestChange));
      let speed = Math.min(cruising, bending, nearLimit, this.caution);
      if (k < points.length - 1) {
        speed = Math.min(
          speed,
          Math.sqrt(speeds[k + 1] ** 2 + 2 * SLOWING_SHARE * whole.acceleration * span),
        );
      }
      speeds[k] = speed;
      if (k > 0) continue;
      const cause = speed < cruising ? 'accelerationScale' : 'velocityScale';
      this.heldBackBy = speed < HELD_BACK * commanded ? cause : undefined;
    }
  }

  /** Takes up the wanted speed as quickly as may be, allowing for how that changes over `duration`. */
  private cruise(ahead: LookAhead, duration: number): void {
    const { profile, scratch, limits } = this;
    const { position, velocity, acceleration } = profile.end;
    const reached = position + velocity * duration;
    let wanted = this.speedAt(ahead, position);
    let later = this.speedAt(ahead, reached);
    // A dip on the way is not to be skipped.
    ahead.points.forEach(({ distance }, k) => {
      const isDip = distance > position && distance < reached && this.speeds[k] < Math.min(wanted, later);
      if (isDip) wanted = later = this.speeds[k];
    });
    const most = (SLOWING_SHARE / SPEED_CHANGE_SHARE) * limits.acceleration;
    const trend = Math.min(Math.max((later - wanted) / duration, -most), most);
    limits.acceleration -= Math.max(0, Math.sign(wanted - velocity) * trend);
    changeVelocity(scratch.begin(0, velocity - wanted, acceleration - trend), 0, limits);
    scratch.fit(duration);
    for (let from = scratch.start; from !== scratch.end; from = from.next) {
      profile.ramp(from.next.time - from.time, from.next.acceleration + trend);
    }
    this.share(SPEED_CHANGE_SHARE);
  }

  private speedAt(ahead: LookAhead, distance: number): number {
    const index = ahead.spanAt(distance);
    const from = ahead.points[index].distance;
    const share = Math.min((distance - from) / (ahead.points[index + 1].distance - from), 1);
    return this.speeds[index] + share * (this.speeds[index + 1] - this.speeds[index]);
  }
}
