import type { Tracker } from '../../motion/track/types.js';
import type { Scales } from '../../motion/types.js';
import type { ArmContext } from '../arm-context.js';
import type { Ticket } from '../targets/status.js';

const FOLLOWING = 'Following the stream.';
const PARAMETERS = { velocityScale: 'velocity_scale', accelerationScale: 'acceleration_scale' };
/** In s. A limit that comes and goes more quickly is reported as one. */
const LIMIT_MEMORY = 1;
/** In s: how often a stream that does not avoid collisions is checked for them. */
const WARNING_INTERVAL = 0.25;

/** Reports MOVING when a stream begins, and again whenever what its sender should know changes. */
export class StreamReports {
  private reported: string | undefined;
  private readonly limitedBy = new Set<keyof Scales>();
  private limitedAt = -Infinity;
  private warning: string | undefined;
  private checkedAt = -Infinity;

  constructor(
    private readonly ticket: Ticket,
    private readonly context: ArmContext,
  ) {}

  update(tracker: Tracker): void {
    if (this.reported === undefined) return this.report(FOLLOWING);
    const now = this.context.clock.now();
    if (tracker.limitedBy.length > 0) this.limitedAt = now;
    if (now - this.limitedAt > LIMIT_MEMORY) this.limitedBy.clear();
    for (const scale of tracker.limitedBy) this.limitedBy.add(scale);
    if (now - this.checkedAt > WARNING_INTERVAL) {
      this.checkedAt = now;
      this.warning = this.context.collisionWarning(tracker.trajectory);
    }

    const { condition } = tracker;
    if (condition === 'following' || condition === 'limited' || condition === 'settled') {
      return this.report([this.describeFollowing(), this.warning].filter(Boolean).join(' '));
    }
    // The message has the size of the miss, which changes with every pose.
    const waiting = this.ticket.kind === 'stream' ? 'Waiting at the nearest pose.' : 'Waiting.';
    if (condition !== this.reported) this.report(`${waiting} ${tracker.message}`, condition);
  }

  private describeFollowing(): string {
    if (this.limitedBy.size === 0) return FOLLOWING;
    const { scales } = this.context;
    const limits = [...this.limitedBy].map((scale) => `${PARAMETERS[scale]} (now ${scales[scale]})`);
    return `Following the stream, but the scaled limits hold the arm back. To keep up, raise ${limits.join(' and ')}.`;
  }

  private report(message: string, key = message): void {
    if (key !== this.reported) this.ticket.moving(message);
    this.reported = key;
  }
}
