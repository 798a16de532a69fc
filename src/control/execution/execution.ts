import type { State } from '../../motion/trajectory.js';
import type { JointSpace } from '../joint-space.js';
import type { Layout } from '../outputs/layout.js';
import type { Waypoint } from '../ports.js';
import type { Gate } from '../safety/gate.js';
import { LONGEST_LAG } from '../sensing/measured-arm.js';
import type { Fix, PlanClock } from './plan-clock.js';
import type { Timeline } from './timeline.js';

/** How far outside the possible range the arm or the reference is looked for, in s: a trajectory is picked up a little late. */
export const SEARCH_MARGIN = 0.03;
/** The path is searched in steps of at least this share of the tolerance. */
const PATH_STEP = 0.25;

/** One unbroken motion as it unfolds: its timeline, and where the controller and the arm are along it. */
export class Execution {
  /** Where the controller took up the last trajectory that was sent. */
  sent: Fix;
  /** The last set-point that was sent, at its plan time. */
  lastSetPoint: Waypoint | undefined;
  /** The arm is not within the path tolerance of any part of the timeline that it could have reached. */
  isOffPath = false;
  /** The earliest plan time that the arm can still be at. It never goes back. */
  armTime = -LONGEST_LAG;

  constructor(
    public timeline: Timeline,
    readonly planClock: PlanClock,
    public gate: Gate,
    readonly layout: Layout,
    /** The positions of `layout.held`. */
    readonly held: readonly number[],
    now: number,
  ) {
    this.sent = { clock: now, plan: planClock.at(now) };
  }

  /** Where the command is at `clock`. */
  at(clock: number): State {
    return this.timeline.at(this.planClock.at(clock));
  }

  /** A point of the chain as one of the commanded joints. */
  expand<Point extends State>(point: Point): Point {
    return this.layout.expand(point, this.held);
  }

  /** Where a controller at full speed is at `clock`. */
  onTime(clock: number): number {
    return this.sent.plan + (clock - this.sent.clock);
  }

  /** Looks for the measured `positions` along the timeline, no further on than the controller can be at `clock`. */
  followArm(space: JointSpace, clock: number, positions: readonly number[], tolerance: number): void {
    const { timeline } = this;
    const latest = Math.min(timeline.end, this.onTime(clock) + SEARCH_MARGIN);
    let time = Math.max(this.armTime, timeline.start);
    for (;;) {
      const excess = space.distance(timeline.at(time).positions, positions) - tolerance;
      this.isOffPath = excess > 0;
      if (!this.isOffPath) this.armTime = time;
      if (!this.isOffPath || time >= latest) return;
      // No joint can close the gap sooner than this.
      time = Math.min(latest, time + Math.max(excess, PATH_STEP * tolerance) / space.topSpeed);
    }
  }
}
