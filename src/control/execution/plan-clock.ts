import { minimise } from '../../math/minimise.js';
import type { JointSpace } from '../joint-space.js';
import type { Timeline } from './timeline.js';

/** The plan time that the controller had reached at one time of its clock. */
export interface Fix {
  readonly clock: number;
  readonly plan: number;
}

/** A speed above this is full speed, with jitter. */
export const FULL_SPEED = 0.97;
/** In s: at any real speed, an error in the position that no controller would show. */
const TIME_PRECISION = 1e-6;
/** Per second from the expected time: too little to matter, except where the timeline stands still. */
const TIE_BREAK = 1e-9;

/**
 * How far along a timeline the controller is at any time of the clock. It keeps time with the clock until a speed
 * slider holds it back. A servo's lag does not count: that delays the arm, but not the controller.
 */
export class PlanClock {
  constructor(
    private anchor: Fix,
    /** Plan time per second of the clock, 0 to 1. */
    public speed: number,
  ) {}

  at(clock: number): number {
    return this.anchor.plan + this.speed * (clock - this.anchor.clock);
  }

  /** Goes on from `fix`, at `speed`. */
  set(fix: Fix, speed = this.speed): void {
    this.anchor = fix;
    this.speed = speed > FULL_SPEED ? 1 : Math.max(0, speed);
  }
}

/** The plan time in `range` at which the timeline is nearest `positions`; of equally near ones, nearest `expected`. */
export function nearestTime(
  timeline: Timeline,
  space: JointSpace,
  positions: readonly number[],
  range: { from: number; to: number; expected: number },
): number {
  const cost = (time: number): number =>
    Math.hypot(...space.offsets(timeline.at(time).positions, positions)) +
    TIE_BREAK * Math.abs(time - range.expected);
  return minimise(cost, range.from, range.to, TIME_PRECISION);
}
