import { median } from '../../math/median.js';
import type { JointSpace } from '../joint-space.js';
import { SEARCH_MARGIN, type Execution } from './execution.js';
import { FULL_SPEED, nearestTime, type Fix } from './plan-clock.js';

/** At full speed, a reference within this long of its predicted place, in s, is on time: the rest is jitter. */
const ON_TIME = 0.003;
/** In rad: a reference this near its prediction is there, however slowly it moves. */
const SAME_PLACE = 1e-7;
/** Some controllers report the reference of their next cycle, which is up to this far ahead, in s. */
const REPORTED_AHEAD = 0.025;
/** In rad: as near as a search of the timeline can come to a reference that is on it. */
const ON_PLAN = 1e-5;
/** A reference this far from the timeline, in rad, is following something else. */
const OFF_PLAN = 0.005;
/** Another time explains a reference only if it leaves no more than this share of the gap. */
const CLEAR_MATCH = 0.05;
/** Slower than this, in rad/s, the timeline stands too still for a position to tell the time. */
const TELLING_SPEED = 1e-3;
/** The speed is the median of this many rates, so that one late trajectory or uneven cycle does not count. */
const RATES_KEPT = 3;
/** A rate within this of the speed bears it out. */
const SAME_SPEED = 1 - FULL_SPEED;
/** Full speed is relied on for this long after it was measured, in s. Any other is measured after each trajectory. */
const FULL_SPEED_TRUST = 0.06;
/** A speed below this is a standstill. */
const STANDSTILL = 1e-3;

/** Keeps an execution's plan clock on the controller's reference, and notices when that leaves the timeline. */
export class ReferenceFollower {
  /** The reference is not on the timeline: a message was lost, the controller holds, or someone else commands it. */
  isOffPlan = false;
  /** The speed has been borne out lately enough to time the next trajectory by. */
  isSpeedKnown = false;
  /** The last place at which the controller was seen. */
  lastFix: Fix;
  /** The last fix, if a rate can be measured from it. */
  private rateFrom: Fix | undefined;
  private measuredAt = -Infinity;
  private rates: number[] = [];
  /** Fixes before this time of the clock give no rates. */
  private undisturbedFrom = -Infinity;

  constructor(
    private readonly space: JointSpace,
    private readonly execution: Execution,
  ) {
    this.lastFix = execution.sent;
  }

  /** A trajectory will be taken up at `clock`, which may move a slowed controller along its timeline. */
  expectPickUp(clock: number): void {
    this.undisturbedFrom = clock;
    this.rateFrom = undefined;
    this.isSpeedKnown &&= this.execution.planClock.speed === 1 && clock - this.measuredAt < FULL_SPEED_TRUST;
  }

  /** The controller says that it has run at `speed` since `clock`. */
  expectSpeed(clock: number, speed: number): void {
    const { planClock } = this.execution;
    planClock.set({ clock, plan: planClock.at(clock) }, speed);
    this.rates = [];
  }

  /**
   * The controller gave `positions` at `clock`, from `lookAhead` seconds further along than its place. `isHolding` says
   * that it gave velocities too, all of them zero.
   */
  update(clock: number, positions: readonly number[], isHolding: boolean, lookAhead = 0): void {
    const { space, execution } = this;
    const { planClock, timeline } = execution;
    if (clock <= this.lastFix.clock) return;
    const expected = planClock.at(clock) + lookAhead;
    const gap = space.distance(timeline.at(expected).positions, positions);
    const { plan, miss } =
      gap <= SAME_PLACE ? { plan: expected, miss: 0 } : this.locate(clock, positions, expected);
    const speed = space.size(timeline.at(plan).velocities);
    // A controller that has dropped its trajectory holds a place on it. One that is paused still gives its velocities.
    this.isOffPlan = miss > OFF_PLAN || (isHolding && speed * SEARCH_MARGIN > OFF_PLAN / 10);
    // A controller that is late in taking up a replacement is near the timeline, but that says nothing of its speed.
    if (this.isOffPlan || miss > CLEAR_MATCH * gap) return;

    const fix = { clock, plan: plan - lookAhead };
    this.lastFix = fix;
    if (gap <= ON_PLAN && speed <= TELLING_SPEED) return;
    const believed = this.measureSpeed(fix);
    this.rateFrom = clock >= this.undisturbedFrom ? fix : undefined;
    const ahead = fix.plan - execution.onTime(clock);
    const isOnTime = Math.abs(plan - expected) <= ON_TIME || (ahead > ON_TIME && ahead < REPORTED_AHEAD);
    if (!(believed === 1 && planClock.speed === 1 && isOnTime)) planClock.set(fix, believed);
  }

  private measureSpeed(fix: Fix): number {
    const { rateFrom } = this;
    const { speed } = this.execution.planClock;
    if (!rateFrom) return speed;
    const rate = Math.min((fix.plan - rateFrom.plan) / (fix.clock - rateFrom.clock), 1);
    const rates = (this.rates = [...this.rates, rate].slice(-RATES_KEPT));
    const isSlowed = speed < 1 || (rates.length > 1 && rates.every((each) => each < FULL_SPEED));
    const believed = isSlowed ? median(rates) : 1;
    this.measuredAt = fix.clock;
    this.isSpeedKnown = Math.abs(rate - believed) <= SAME_SPEED;
    return believed < STANDSTILL ? 0 : believed;
  }

  /** Looks where the controller can have got to since it was last seen, and where a late pick-up would put it. */
  private locate(
    clock: number,
    positions: readonly number[],
    expected: number,
  ): { plan: number; miss: number } {
    const { space, execution, lastFix } = this;
    const { timeline } = execution;
    const judge = (plan: number): { plan: number; miss: number } => ({
      plan,
      miss: space.distance(timeline.at(plan).positions, positions),
    });
    const search = (from: number, to: number): { plan: number; miss: number } =>
      judge(
        nearestTime(timeline, space, positions, {
          from: from - SEARCH_MARGIN,
          to: to + SEARCH_MARGIN,
          expected,
        }),
      );

    const projected = judge(this.project(positions, expected));
    if (projected.miss <= SAME_PLACE && Math.abs(projected.plan - expected) <= ON_TIME) return projected;
    const steady = search(lastFix.plan, lastFix.plan + (clock - lastFix.clock));
    if (steady.miss <= ON_PLAN) return steady;
    const leapt = search(execution.onTime(clock), execution.onTime(clock));
    return leapt.miss < steady.miss ? leapt : steady;
  }

  /** One Newton step towards the nearest plan time: all that it takes for a controller that only jitters. */
  private project(positions: readonly number[], time: number): number {
    const due = this.execution.timeline.at(time);
    let along = 0;
    let norm = 0;
    due.velocities.forEach((velocity, i) => {
      along += velocity * this.space.difference(i, positions[i], due.positions[i]);
      norm += velocity * velocity;
    });
    return norm > 0 ? time + along / norm : time;
  }
}
