import type { Tracker } from '../../motion/track/types.js';
import type { Trajectory } from '../../motion/trajectory.js';
import type { Scales } from '../../motion/types.js';
import type { ArmContext } from '../arm-context.js';
import type { SplicePoint } from '../execution/timeline.js';
import type { PlanResult } from '../planning/tasks.js';
import { stopped, type Outcome, type Refusal, type Target, type Ticket } from '../targets/status.js';
import type { StreamSource } from '../targets/stream-source.js';
import { seconds } from '../words.js';
import type { Job } from './job.js';
import { checkTravel } from './joint-travel.js';

/** One message of a stream. */
export interface StreamCommand {
  readonly target: Target;
  /** Gives it to the tracker, whose present state is the one at the splice. */
  apply(tracker: Tracker): void;
  /** Reports that it alone is refused, while the stream goes on. */
  refuse(refusal: Refusal): void;
}

const FOLLOWING = 'Following the stream.';
/** The tracker finds a far posture over several steps. With max_joint_travel it is given up to this many at once. */
const SETTLING_STEPS = 8;

/** Follows a moving target. Each of its plans ends at rest, so none depends on the next. */
export class Stream implements Job {
  readonly keepsToPath = false;
  readonly usesWorker = false;
  private tracking: { tracker: Tracker; trajectory: Trajectory; scales: Required<Scales> } | undefined;
  private newest: StreamCommand | undefined;
  private followed: StreamCommand | undefined;
  private reported: string | undefined;

  constructor(
    readonly ticket: Ticket,
    readonly source: StreamSource,
    private readonly context: ArmContext,
    first: StreamCommand,
  ) {
    this.newest = first;
  }

  /** Why a stream could not begin with `command`, from where the arm is measured. */
  static preview(context: ArmContext, command: StreamCommand): Refusal | undefined {
    if (context.settings.maxJointTravel === Infinity) return undefined;
    const { positions } = context.measured;
    return follow(context, command, context.arm.track(positions, context.lockedAt(positions)));
  }

  get scales(): Required<Scales> {
    return this.context.scales;
  }

  get wantsNewPlan(): boolean {
    return this.newest !== undefined || !this.tracking?.tracker.resting;
  }

  /** Only the newest command counts. */
  steer(command: StreamCommand): void {
    this.ticket.target = command.target;
    this.newest = command;
  }

  plan(from: SplicePoint): PlanResult {
    const { newest, followed } = this;
    const tracker = this.trackerAt(from);
    const tooFar = newest && follow(this.context, newest, tracker);
    if (tooFar && !followed) return tooFar;
    this.newest = undefined;
    if (tooFar) {
      newest.refuse(tooFar);
      tracker.stop();
      followed?.apply(tracker);
    } else {
      this.followed = newest ?? followed;
    }
    const { trajectory } = tracker;
    this.tracking = { tracker, trajectory, scales: this.scales };
    return { ok: true, trajectory };
  }

  accept(): void {
    const tracker = this.tracking?.tracker;
    if (!tracker) return;
    const isFollowing = this.reported === undefined || tracker.condition === 'settled';
    const condition = isFollowing ? 'following' : tracker.condition;
    if (condition === this.reported) return;
    this.reported = condition;
    this.ticket.moving(
      condition === 'following' ? FOLLOWING : `Waiting at the nearest pose. ${tracker.message}`,
    );
  }

  tick(): Outcome | undefined {
    if (!this.source.hasLapsed) return undefined;
    return stopped(
      `The stream was silent for ${seconds(this.context.settings.streamTimeout)} (stream_timeout).`,
    );
  }

  /** A stream is one target: once it has lost the arm, the rest of it must not win the arm back. */
  onInterrupted(): void {
    this.source.block();
  }

  private trackerAt({ state, along }: SplicePoint): Tracker {
    const { context, tracking, scales } = this;
    if (!tracking) return context.arm.track(state, { ...scales, ...context.lockedAt(state.positions) });
    const { tracker } = tracking;
    if (along?.trajectory === tracking.trajectory) tracker.step(along.time);
    else tracker.reset(state);
    const { velocityScale, accelerationScale } = tracking.scales;
    if (scales.velocityScale !== velocityScale || scales.accelerationScale !== accelerationScale) {
      tracker.setScales(scales);
    }
    return tracker;
  }
}

/** Gives `command` to the tracker, and says whether that would turn a joint too far. */
function follow(context: ArmContext, command: StreamCommand, tracker: Tracker): Refusal | undefined {
  command.apply(tracker);
  if (context.settings.maxJointTravel === Infinity) return undefined;
  for (let step = 0; step < SETTLING_STEPS; step++) tracker.step(0);
  return checkTravel(context, tracker.trajectory);
}
