// We cannot know in which of its cycles a trajectory controller will pick a message up. So each trajectory repeats the
// old motion from before now until the splice, and is stamped so that whichever cycle picks it up finds the same
// command as before. How that is done depends on what the controller does with the trajectory that it holds.
import { median } from '../../math/median.js';
import { isAtRest } from '../../motion/inputs.js';
import type { Execution } from '../execution/execution.js';
import type { Fix, PlanClock } from '../execution/plan-clock.js';

/** How far back a trajectory repeats the old motion, in s. */
const OVERLAP = 0.05;
/** How far ahead of the command a splice is, in s. */
export const LEAD = 0.03;
/** A stamp of zero means something else, and a negative one aborts the controller manager. */
const EARLIEST_STAMP = 1e-6;
/** About how long news of a cycle takes to reach us, and our answer the controller, beyond the least seen, in s. */
const DELIVERY = 0.0008;
/** The error in predicting a pick-up is the median of this many. */
const PICK_UPS_KEPT = 5;
/** Above this speed, a pick-up's time has too little effect to be measured. */
const TELLING_SPEED = 0.9;
/** A message that has this long, in s, to reach a splicing controller is not worth holding back for a better moment. */
const AMPLE_TIME = 0.018;
/** In s: more than a stamp in seconds is rounded by. */
const ROUNDING = 1e-6;
/** The controller's place is known to within this share of its period. */
const PLACE_ERROR = 0.1;

/** The controller's cycles, on its own clock. */
export interface Cycles {
  /** The time there now. */
  readonly now: number;
  readonly period: number;
  /** The last cycle that we have heard of. */
  readonly last: number;
  /** The first cycle after `time`. */
  next(time: number): number;
}

/** How one message is timed. */
export interface Timing {
  readonly stamp: number;
  /** The plan time of its first point. */
  readonly from: number;
  /** That point's time_from_start. */
  readonly firstTime: number;
  /** When the controller is expected to pick it up. */
  readonly pickUp: number;
}

export interface Stamping {
  /** Whether to send a replacement now, rather than at the next news of the controller. */
  isGoodMoment(execution: Execution, cycles: Cycles, isAfterCycle: boolean): boolean;
  time(execution: Execution, cycles: Cycles): Timing;
  /** Notes what went out. `times` are the plan times of its points. */
  onSent(execution: Execution, timing: Timing, times: readonly number[]): void;
  /** The controller was at `fix`, and has run at `speed` since it picked up the last message. */
  learn?(fix: Fix, speed: number): void;
}

/**
 * For a controller that drops its trajectory when another arrives. The message is stamped in the past. At full speed
 * any cycle may pick it up. A slowed controller still takes it up at the *clock's* place in it, so there the stamp
 * must suit the very cycle that will do so: it is sent just after a cycle, and we learn by how much we mispredict.
 */
export class Replacing implements Stamping {
  private errors: number[] = [];
  /** The period that those errors were made with. */
  private period = 0;
  private unjudged: { timing: Timing; cycle: number } | undefined;

  isGoodMoment({ planClock }: Execution, _: Cycles, isAfterCycle: boolean): boolean {
    return planClock.speed === 1 || isAfterCycle;
  }

  time({ planClock }: Execution, cycles: Cycles): Timing {
    if (Math.abs(cycles.period - this.period) > DELIVERY) this.errors = [];
    this.period = cycles.period;
    const pickUp = cycles.next(cycles.now + DELIVERY) + this.error;
    const stamp = Math.max(Math.min(cycles.now, pickUp) - OVERLAP, EARLIEST_STAMP);
    return { stamp, from: planClock.at(pickUp) - (pickUp - stamp), firstTime: 0, pickUp };
  }

  onSent(_: Execution, timing: Timing): void {
    this.unjudged = { timing, cycle: timing.pickUp - this.error };
  }

  learn({ clock, plan }: Fix, speed: number): void {
    const { unjudged } = this;
    // At the start of a motion, a slowed controller may seem at first to stand still, or to keep time.
    if (!unjudged || speed === 0 || speed > TELLING_SPEED) return;
    this.unjudged = undefined;
    // The controller kept to the clock until it picked the message up, and has run at `speed` since.
    const { stamp, from } = unjudged.timing;
    const pickUp = clock - (clock - stamp - (plan - from)) / (1 - speed);
    const error = pickUp - unjudged.cycle;
    if (Math.abs(error) < LEAD) this.errors = [...this.errors, error].slice(-PICK_UPS_KEPT);
  }

  private get error(): number {
    return this.errors.length > 0 ? median(this.errors) : 0;
  }
}

/**
 * For a controller with `allow_trajectory_replacement`. It takes a past stamp to mean now, so the message is stamped
 * in the future, and its overlap has negative times. The controller also keeps those of its old points that come
 * before the stamp, replays them a cycle late, and leads in to the first from the measured state. Each of those is a
 * jolt, so the stamp comes before the first old point that it would command.
 */
export class Splicing implements Stamping {
  /** The points that the controller has. */
  private held: { planClock: PlanClock; times: readonly number[] } | undefined;

  isGoodMoment(execution: Execution, cycles: Cycles): boolean {
    // A cycle that is overdue may yet come, and would keep older points than we allow for.
    if (cycles.now - cycles.last > cycles.period) return false;
    const lastChance = cycles.next(this.time(execution, cycles).stamp + 2 * ROUNDING) - cycles.period;
    return lastChance - cycles.now >= AMPLE_TIME || isAtRest(execution.at(cycles.now));
  }

  time(execution: Execution, cycles: Cycles): Timing {
    const { planClock } = execution;
    const pickUp = cycles.next(cycles.now);
    const nextPoint = this.oldPointAfter(execution, pickUp, cycles.period);
    const latest = Math.min(cycles.now + LEAD, nextPoint + (1 - PLACE_ERROR) * cycles.period);
    const stamp = Math.max(latest, pickUp + cycles.period - ROUNDING);
    // No point may fall before time zero on the controller's clock.
    const from = planClock.at(cycles.now) - Math.min(OVERLAP, cycles.now / 2);
    return { stamp, from, firstTime: from - planClock.at(stamp), pickUp };
  }

  onSent({ planClock }: Execution, _: Timing, times: readonly number[]): void {
    this.held = { planClock, times };
  }

  /** How soon the controller can come to the first old point that a cycle at `pickUp` does not look past. Unknown means at once. */
  private oldPointAfter({ planClock }: Execution, pickUp: number, period: number): number {
    const { held } = this;
    if (held?.planClock !== planClock) return pickUp;
    const passed = planClock.at(pickUp - period) + (1 - PLACE_ERROR) * period;
    // A slowed controller may be given its full speed back at any moment.
    const next = held.times.find((time) => time > passed) ?? Infinity;
    return pickUp + Math.max(0, next - planClock.at(pickUp));
  }
}
