import type { Goal } from '../../ik/types.js';
import type { Tracker } from '../../motion/track/types.js';
import type { Planned } from '../../motion/types.js';
import type { Course } from '../driving/course.js';
import type { Branch } from '../driving/driver.js';
import type { Layout } from '../driving/layout.js';
import type { Rig } from '../rig.js';
import { tickPeriod } from '../settings.js';
import { seconds } from '../words.js';
import type { Job } from './job.js';
import { stopped, type Outcome, type Refusal, type Target, type Ticket } from './status.js';
import type { StreamSource } from './stream-source.js';

/**
 * The shortest time between trajectories, in s: just under two cycles at 100 Hz. A controller must run some
 * cycles undisturbed, or its speed slider could neither act nor be seen.
 */
const SEND_INTERVAL = 0.018;
const UNDISTURBED_CYCLES = 1.8;
/** With set-points, it is this share of a tick, so that every tick can plan. */
const TICK_SHARE = 0.5;
const FOLLOWING = 'Following the stream.';

/** Follows a moving target. Each trajectory that it sends ends at rest, so none depends on the next. */
export class Stream implements Job {
  readonly canIdle = true;
  private tracking: { tracker: Tracker; course: Course; time: number; scales: string } | undefined;
  private newGoal: Goal | undefined;
  private sentAt = -Infinity;
  private reported = 'following';

  private constructor(
    readonly ticket: Ticket,
    readonly source: StreamSource,
    private readonly rig: Rig,
    private readonly layout: Layout,
  ) {}

  /** Takes over from whatever the arm is doing, unless it refuses. */
  static start(ticket: Ticket, source: StreamSource, rig: Rig, layout: Layout, goal: Goal): Stream | Refusal {
    const stream = new Stream(ticket, source, rig, layout);
    stream.newGoal = goal;
    return stream.advance() ?? stream;
  }

  describe(): string {
    return FOLLOWING;
  }

  /** Only the newest pose counts. It is acted on by the first `tick` that may send. */
  aim(target: Target, goal: Goal): void {
    this.ticket.target = target;
    this.newGoal = goal;
  }

  tick(): Outcome | undefined {
    const { clock, settings, senses } = this.rig.world;
    if (this.source.hasLapsed) {
      return stopped(`The stream was silent for ${seconds(settings.streamTimeout)} (stream_timeout).`);
    }
    const interval =
      settings.controllerType === 'trajectory'
        ? Math.max(SEND_INTERVAL, UNDISTURBED_CYCLES * senses.controllerClock.period)
        : TICK_SHARE * tickPeriod(settings);
    if (clock.now() - this.sentAt < interval || (!this.newGoal && this.tracking?.tracker.resting))
      return undefined;

    const refused = this.advance();
    if (refused) return stopped(refused.message);
    this.reportChange();
    return undefined;
  }

  private advance(): Refusal | undefined {
    this.sentAt = this.rig.world.clock.now();
    const planned = this.rig.driver.replace(this.layout, (branch) => this.replan(branch));
    return planned.ok ? undefined : planned;
  }

  private replan({ course, time, state }: Branch): Planned {
    const { rig, tracking } = this;
    const { velocityScale, accelerationScale } = rig.world.settings;
    const scales = `${velocityScale} ${accelerationScale}`;
    const tracker =
      tracking?.tracker ??
      rig.arm.track(state, { velocityScale, accelerationScale, ...rig.lockedAt(state.positions) });
    // The tracker's state is the timeline's only while every trajectory that it made has been taken up.
    if (
      tracking?.course === course &&
      tracking.time === course.timeline.lastBranch &&
      time >= tracking.time
    ) {
      tracker.step(time - tracking.time);
    } else if (tracking) {
      tracker.reset(state);
    }
    if (tracking && tracking.scales !== scales) tracker.setScales({ velocityScale, accelerationScale });
    if (this.newGoal) tracker.setTarget(this.newGoal);
    this.newGoal = undefined;
    this.tracking = { tracker, course, time, scales };
    return { ok: true, trajectory: tracker.trajectory };
  }

  private reportChange(): void {
    const tracker = this.tracking?.tracker;
    if (!tracker) return;
    const condition = tracker.condition === 'settled' ? 'following' : tracker.condition;
    if (condition === this.reported) return;
    this.reported = condition;
    this.ticket.moving(
      condition === 'following' ? FOLLOWING : `Waiting at the nearest pose. ${tracker.message}`,
    );
  }
}
