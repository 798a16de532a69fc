import type { Joint } from '../../model/chain.js';
import { safeBraking } from '../../model/position-based-velocity.js';
import { Rates } from '../limits.js';
import type { Overrun } from '../trajectory.js';
import { Profile, type Knot } from './profile.js';
import { PushAndStop } from './push-and-stop.js';
import { QuickestStop } from './quickest-stop.js';
import { changeVelocity, coastingVelocity, recoverRates } from './velocity-change.js';

/** Positions this close, relative to 1 + their size, differ only by rounding. */
const SAME_POSITION = 4e-15;
/** Passing a position limit by this little is rounding, which the trajectory clamps away. */
const LIMIT_ROUNDING = 1e-12;
/** Finds the gentlest braking that avoids a position limit to a thousandth of the full acceleration. */
const BRAKING_BISECTIONS = 10;

/**
 * What a joint does, in turn, until it keeps to a position-based velocity limit: it goes on as usual; it brakes so gently
 * that it cannot break the limit; it stops first, and then goes on like that; it stops first at its full limits.
 */
const CAUTIONS = ['none', 'brakes gently', 'stops first', 'stops hard'] as const;
/** Keeps gentle braking clear of the limit that it only just meets. */
const GENTLE_SHARE = 0.99;

// Scratch that every joint shares.
const stop = new QuickestStop();
const nearer = new Profile();
const further = new Profile();
const emergency = new Rates();

/** One joint's part in a move: its quickest way to rest, and slower ones that keep time with other joints. */
export class JointMotion {
  readonly full: Rates;
  readonly scaled = new Rates();
  /** The quickest motion, measured. */
  readonly quickest = new Profile();
  /** The buffer for a slower one. */
  readonly paced = new Profile();
  /** The one of the two to use. */
  chosen = this.quickest;
  /** Where the joint ends. */
  target = 0;
  /** The position limits, widened to hold the start and the target. */
  lower = 0;
  upper = 0;
  /** The end of the first part of `quickest`, which brings the joint back inside its limits, and is never slowed. */
  recovery = this.quickest.start;

  /** Which way the target lies from the end of the quickest stop; 0 when it is there. */
  direction = 0;
  /** An index into CAUTIONS. */
  caution = 0;

  /** The pushes from the end of the recovery, where `direction` is not 0. */
  private readonly pushAndStop = new PushAndStop(this.scaled);
  private stopping = false;
  /** Where the quickest stop after the recovery ends. */
  private stopsAt = 0;

  constructor(readonly joint: Joint) {
    this.full = new Rates().set(joint, 1, 1);
  }

  /** Whether even the quickest motion swings beyond the start or the target. A gentler one would swing further. */
  get turnsRound(): boolean {
    const { highest, lowest, start, end } = this.quickest;
    return highest - lowest > Math.abs(end.position - start.position) + LIMIT_ROUNDING;
  }

  /** Sets the start and the end. A `target` of NaN is wherever the joint stops. */
  begin(position: number, velocity: number, acceleration: number, target: number): void {
    this.chosen = this.quickest.begin(position, velocity, acceleration);
    this.stopping = Number.isNaN(target);
    this.target = this.stopping ? position : target;
    this.lower = Math.min(this.joint.lower, position, this.target);
    this.upper = Math.max(this.joint.upper, position, this.target);
  }

  /** Whether `quickest` begins with something that a motion which only follows another joint's would leave out. */
  get stopsFirst(): boolean {
    return this.caution >= CAUTIONS.indexOf('stops first');
  }

  /** Where the chosen motion breaks a position-based velocity limit, asks for more caution next time, and returns true. */
  addCaution(): boolean {
    const limit = this.full.positionBased;
    if (!limit || this.caution === CAUTIONS.length - 1 || this.chosen.keepsUnder(limit)) return false;
    this.caution++;
    return true;
  }

  /** Call it after `begin`. It lowers the scaled limits, and may begin `quickest` with braking. */
  takeCaution(): void {
    const { quickest, scaled, full } = this;
    if (!full.positionBased) return;
    if (this.stopsFirst) {
      const rates = CAUTIONS[this.caution] === 'stops hard' ? full : scaled;
      recoverRates(quickest, rates, full);
      changeVelocity(quickest, 0, rates);
    }
    if (this.stopping) return;
    const gentle = GENTLE_SHARE * safeBraking(full.positionBased, this.target);
    scaled.acceleration = Math.min(scaled.acceleration, gentle);
    const excess = Math.abs(quickest.end.acceleration) - scaled.acceleration;
    quickest.ramp(excess / scaled.jerk, Math.sign(quickest.end.acceleration) * scaled.acceleration);
  }

  /** Completes `quickest`, and lists the position limits that it cannot help passing. */
  planQuickest(overruns: Overrun[]): void {
    const { quickest } = this;
    const settled = quickest.end;
    this.finish();
    if (!this.isInside(quickest)) this.avoidLimits(settled, overruns);
    if (this.stopping) this.target = quickest.end.position;
  }

  /**
   * Chooses a motion that reaches the target at `time`. Any mix of two motions that keep to the limits does so too,
   * and ends in between; so it mixes the two nearest of stopping at once, coasting, and going as far as can be.
   */
  stretch(time: number): void {
    const { quickest, paced, recovery, scaled, target, direction } = this;
    if (direction === 0) return;
    const coastsTo = this.coast(further, time) ? further.end.position : this.stopsAt;
    const coasts = direction * (coastsTo - this.stopsAt) > 0;
    let near = nearer;
    let far = further;
    if (coasts && direction * (target - coastsTo) > 0) {
      near = further;
      far = nearer;
    } else {
      changeVelocity(near.copy(quickest, recovery), 0, scaled);
    }
    if (!coasts || near === further) this.pushAndStop.untilTime(far.copy(quickest, recovery), time);
    const share = (target - near.end.position) / (far.end.position - near.end.position);
    if (!(share >= 0 && share <= 1)) return;
    paced.copy(quickest, recovery).mix(near, 1 - share, far, share);
    if (this.couldReachLimit(time)) {
      paced.measure();
      if (!this.isInside(paced)) return;
    }
    this.chosen = paced;
  }

  /** False where even full speed from the recovery on could not take the joint to a limit, and to the target by `time`. */
  private couldReachLimit(time: number): boolean {
    const { position, velocity } = this.recovery;
    const reach = Math.max(Math.abs(velocity), this.scaled.velocity) * time;
    return reach > position + this.target - 2 * this.lower || reach > 2 * this.upper - position - this.target;
  }

  /** Whether a measured profile keeps to the upper (1), the lower (-1) or both (0) position limits. */
  isInside(profile: Profile, side = 0): boolean {
    return (
      (side > 0 || profile.lowest >= this.lower - LIMIT_ROUNDING) &&
      (side < 0 || profile.highest <= this.upper + LIMIT_ROUNDING)
    );
  }

  /** Plans `quickest` again after its knot `settled`, with braking. Widens the range where even that passes a limit. */
  private avoidLimits(settled: Knot, overruns: Overrun[]): void {
    const { quickest, joint } = this;
    // Turning away from one position limit can send the joint towards the other.
    for (let side = 0; side < 2 && !this.isInside(quickest); side++) {
      const upperFirst = quickest.highestAt < quickest.lowestAt || this.isInside(quickest, -1);
      this.brakeBefore(upperFirst && !this.isInside(quickest, 1) ? 1 : -1, settled);
      settled = quickest.end;
      this.finish();
    }
    if (!this.isInside(quickest, -1)) {
      this.lower = quickest.lowest;
      overruns.push({ joint: joint.name, limit: joint.lower, reaches: this.lower });
    }
    if (!this.isInside(quickest, 1)) {
      this.upper = quickest.highest;
      overruns.push({ joint: joint.name, limit: joint.upper, reaches: this.upper });
    }
  }

  /** Adds to `quickest` the recovery and then the way to rest, heedless of the position limits. */
  private finish(): void {
    const { quickest, scaled, target } = this;
    recoverRates(quickest, scaled, this.full);
    this.recovery = quickest.end;
    this.stopsAt = quickest.end.position + this.stopOf(quickest).distance;
    const gap = target - this.stopsAt;
    const arrives = this.stopping || Math.abs(gap) <= SAME_POSITION * (1 + Math.abs(target));
    this.direction = arrives ? 0 : gap > 0 ? 1 : -1;
    if (arrives) changeVelocity(quickest, 0, scaled);
    else this.pushAndStop.from(quickest.end, this.direction).toPosition(quickest, target);
    quickest.measure();
  }

  /** The quickest stop from the end of `profile`, at the scaled limits. */
  private stopOf(profile: Profile): QuickestStop {
    stop.velocity = profile.end.velocity;
    stop.acceleration = profile.end.acceleration;
    stop.measure(this.scaled);
    return stop;
  }

  /** Replaces `quickest`, after its knot `settled`, by braking that avoids the limit on `side`. */
  private brakeBefore(side: number, settled: Knot): void {
    const { quickest, full } = this;
    const avoids = (velocity: number, acceleration: number): boolean => {
      emergency.jerk = full.jerk;
      emergency.acceleration = acceleration;
      changeVelocity(quickest.truncate(settled), velocity, emergency);
      quickest.measure();
      return this.isInside(quickest, side);
    };
    if (avoids(0, full.acceleration)) {
      let tooGentle = 0;
      let enough = full.acceleration;
      for (let i = 0; i < BRAKING_BISECTIONS; i++) {
        const middle = Math.max((tooGentle + enough) / 2, this.scaled.acceleration);
        if (avoids(0, middle)) enough = middle;
        else tooGentle = middle;
      }
      avoids(0, enough);
    } else if (avoids(-side * full.velocity, full.acceleration) || !this.stopping) {
      // A joint that brakes in full until it turns round goes a little less far than one that eases to rest.
      quickest.cut(Math.max(side > 0 ? quickest.highestAt : quickest.lowestAt, settled.time));
    } else {
      avoids(0, full.acceleration);
    }
  }

  /** Writes to `out` the motion that lets go, coasts, and stops at `time`. False if that takes longer, or leads away. */
  private coast(out: Profile, time: number): boolean {
    const { scaled } = this;
    if (this.direction * coastingVelocity(this.recovery, scaled.jerk) <= 0) return false;
    out.copy(this.quickest, this.recovery);
    out.ramp(Math.abs(out.end.acceleration) / scaled.jerk, 0);
    const spare = time - out.end.time - this.stopOf(out).duration;
    if (spare < 0) return false;
    out.ramp(spare, 0);
    changeVelocity(out, 0, scaled);
    return true;
  }
}
