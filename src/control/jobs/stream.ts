import type { Scene } from '../../collision/scene.js';
import { restingAt } from '../../motion/inputs.js';
import type { Tracker } from '../../motion/track/types.js';
import type { State, Trajectory } from '../../motion/trajectory.js';
import type { Scales } from '../../motion/types.js';
import type { ArmContext } from '../arm-context.js';
import type { SplicePoint } from '../execution/timeline.js';
import type { PlanResult } from '../planning/tasks.js';
import { priorityOf } from '../targets/goal.js';
import { StampClock } from '../targets/stamp-clock.js';
import { stopped, type Outcome, type Refusal, type Target, type Ticket } from '../targets/status.js';
import type { StreamSource } from '../targets/stream-source.js';
import { seconds } from '../words.js';
import type { Job } from './job.js';
import { checkTravel } from './joint-travel.js';
import { StreamReports } from './stream-reports.js';

/** Gives a message to the tracker, whose present state is the one at the splice. `age` is how old it is by then, in s. */
export type Steering = (tracker: Tracker, age: number) => void;

/** One message of a stream. */
export interface StreamCommand {
  readonly target: Target;
  readonly arrivedAt: number;
  readonly apply: Steering;
  /** Reports that it alone is refused, while the stream goes on. */
  refuse(refusal: Refusal): void;
}

/** The tracker finds a far posture over several steps. With max_joint_travel it is given up to this many at once. */
const SETTLING_STEPS = 8;

/** The tracker, its last plan, and what that was made with. */
interface Tracking {
  readonly tracker: Tracker;
  readonly trajectory: Trajectory;
  readonly scales: Required<Scales>;
  readonly scene: Scene | undefined;
}

/** Follows a moving target, or a velocity. Each of its plans ends at rest, so none depends on the next. */
export class Stream implements Job {
  readonly keepsToPath = false;
  readonly usesWorker = false;
  readonly waitsAtObstacles = true;
  private tracking: Tracking | undefined;
  private newest: StreamCommand | undefined;
  private followed: StreamCommand | undefined;
  private readonly stamps = new StampClock();
  private readonly reports: StreamReports;

  constructor(
    readonly ticket: Ticket,
    readonly source: StreamSource,
    private readonly context: ArmContext,
    first: StreamCommand,
  ) {
    this.newest = first;
    this.reports = new StreamReports(ticket, context);
  }

  /** Why a stream could not begin with `command`, from where the arm is measured. */
  static preview(context: ArmContext, command: StreamCommand): Refusal | undefined {
    if (context.settings.maxJointTravel === Infinity) return undefined;
    const { positions } = context.measured;
    return follow(context, command, startTracker(context, restingAt(positions)), 0);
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
    const age = newest ? this.ageAt(from, newest) : 0;
    const tooFar = newest && follow(this.context, newest, tracker, age);
    if (tooFar && !followed) return tooFar;
    this.newest = undefined;
    if (tooFar) {
      newest.refuse(tooFar);
      tracker.stop();
      followed?.apply(tracker, 0);
    } else {
      this.followed = newest ?? followed;
    }
    const { trajectory } = tracker;
    this.tracking = { tracker, trajectory, scales: this.scales, scene: this.context.scene };
    return { ok: true, trajectory };
  }

  accept(): void {
    if (this.tracking) this.reports.update(this.tracking.tracker);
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

  private ageAt({ ahead = 0 }: SplicePoint, { target, arrivedAt }: StreamCommand): number {
    return Math.max(0, this.context.clock.now() + ahead - this.stamps.timeOf(target.stamp, arrivedAt));
  }

  private trackerAt({ state, along }: SplicePoint): Tracker {
    const { context, tracking, scales } = this;
    if (!tracking || tracking.scene !== context.scene) {
      const tracker = startTracker(context, state);
      this.followed?.apply(tracker, 0);
      return tracker;
    }
    const { tracker } = tracking;
    // A change to the scene may have made the tracker drop the plan that was sent.
    if (along?.trajectory === tracking.trajectory && tracker.trajectory === along.trajectory)
      tracker.step(along.time);
    else tracker.reset(state);
    const { velocityScale, accelerationScale } = tracking.scales;
    if (scales.velocityScale !== velocityScale || scales.accelerationScale !== accelerationScale) {
      tracker.setScales(scales);
    }
    return tracker;
  }
}

function startTracker(context: ArmContext, state: State): Tracker {
  return context.arm.track(state, {
    ...context.scales,
    ...context.lockedAt(state.positions),
    posture: context.restPosture.from(state.positions),
    scene: context.scene,
    priority: priorityOf(context.settings),
    anticipate: context.settings.anticipate,
  });
}

/** Gives `command` to the tracker, and says whether that would turn a joint too far. */
function follow(
  context: ArmContext,
  command: StreamCommand,
  tracker: Tracker,
  age: number,
): Refusal | undefined {
  command.apply(tracker, age);
  if (context.settings.maxJointTravel === Infinity) return undefined;
  for (let step = 0; step < SETTLING_STEPS; step++) tracker.step(0);
  return checkTravel(context, tracker.trajectory);
}
