import { restingAt } from '../../motion/inputs.js';
import type { Execution } from '../execution/execution.js';
import { nearestTime } from '../execution/plan-clock.js';
import type { Timeline } from '../execution/timeline.js';
import type { DriverGoal, Waypoint } from '../ports.js';
import type { Gate } from '../safety/gate.js';
import { unready, type Unready } from '../safety/readiness.js';
import { stopped, type Outcome } from '../targets/status.js';
import { checkCubics, goalPoints } from './goal-points.js';
import { Output, type Splice } from './output.js';

/** A plan at its very limits passes them between points on whole milliseconds. It is then played so many times as slowly. */
const STRETCHES = [1, 1.02, 1.05, 1.1, 1.2, 1.5];
/** How long a driver is given to brake after it has ended a goal early, in s, however still the arm looks. */
const BRAKING_TIME = 0.3;
/** A goal that has not ended this long after its cancel, in s, is taken to have ended unheard. */
const CANCEL_PATIENCE = 2;
/** A goal must start within about 3e-4 rad of the command, so the arm must move less than this in STILL_WINDOW s. */
const STILL_BAND = 1e-4;
const STILL_WINDOW = 0.1;
/** Encoders that are too noisy for that are believed after this many seconds of asking. */
const LONGEST_SETTLING = 1;
/** The arm is looked for no further along the plan than this from where it last was, in s. */
const LONGEST_ADVANCE = 0.5;

/**
 * One FollowJointTrajectory goal at a time, each from rest. The driver has the command: it does the braking after a
 * cancel, and its place along the plan is known only from the joint states.
 */
export class ActionOutput extends Output {
  readonly needsStamps = false;
  readonly takesUpdate = false;
  override readonly refusesStreams =
    'controller_type is action, which takes one motion at a time. A stream needs trajectory, forward or none.';

  /** The goal of the execution, until it is cancelled or released. */
  private goal: DriverGoal | undefined;
  /** A goal that was cut short, until the arm has had time to stop. The times are the clock's. */
  private cut:
    | { readonly goal: DriverGoal; readonly at: number; readonly failure?: Outcome; endedAt?: number }
    | undefined;
  /** Where the arm was measured when a goal had succeeded. */
  private leftAt: number[] | undefined;
  /** Since when a target has been waiting for the arm to settle. */
  private settling: { readonly since: number; askedAt: number } | undefined;
  /** The plan time that the arm has been seen at. */
  private reached = 0;

  override get isInCommand(): boolean {
    return this.goal !== undefined;
  }

  override get hasOtherMotion(): boolean {
    return this.isBraking || super.hasOtherMotion;
  }

  override hasFinished(): boolean {
    return this.goal ? this.goal.end?.outcome === 'succeeded' : !this.isBraking;
  }

  override checkCommand(): Unready | undefined {
    const isOthers = !this.goal && !this.cut && this.context.measured.isMoving;
    if (!isOthers) return super.checkCommand();
    return unready(
      'moving',
      'The arm is moving, and with controller_type action a motion starts only from rest.',
    );
  }

  /** While a goal runs, a plan from here only shows whether the target is good. `send` then misses, and the arm is braked. */
  override splice(): Splice | undefined {
    const { measured, space, clock } = this.context;
    if (this.goal) return this.spliceAnew({ time: clock.now(), state: restingAt(this.commanded) });
    if (this.isBraking || (this.execution && this.cut?.failure) || !this.hasSettled()) return undefined;
    this.cut = undefined;
    if (!this.leftAt || space.distance(this.leftAt, measured.positions) > STILL_BAND)
      this.startState.forget();
    return this.spliceAnew({ time: clock.now(), state: restingAt(this.commanded) });
  }

  override send(...[splice, motion]: Parameters<Output['send']>): ReturnType<Output['send']> {
    return this.goal || this.cut ? 'missed' : super.send(splice, motion);
  }

  /** Cancels our goal, or everyone's where the arm goes on moving without it. */
  override brake(): number | undefined {
    const { measured, clock } = this.context;
    if (this.goal) this.cutShort(this.goal);
    if (this.isBraking) return BRAKING_TIME;
    if (!measured.isFresh(clock.now())) return undefined;
    if (measured.isMoving) this.cancelGoals();
    // The executor watches over a target that waits for rest only while there is an execution.
    this.execution ??= this.spliceAnew({ time: clock.now(), state: restingAt(this.commanded) })?.execution;
    return this.execution && 0;
  }

  override cancelGoals(): void {
    this.environment.commands.cancelGoals();
  }

  override release(): void {
    const { measured, clock } = this.context;
    if (this.goal && !this.hasFinished()) this.cutShort(this.goal);
    if (this.goal && measured.isFresh(clock.now())) this.leftAt = measured.positions;
    super.release();
    this.goal = undefined;
  }

  override tick(): Outcome | undefined {
    const { execution, goal, cut } = this;
    const { measured, clock } = this.context;
    if (cut) {
      const now = clock.now();
      if (cut.goal.end || Math.abs(now - cut.at) > CANCEL_PATIENCE) cut.endedAt ??= now;
      // An arm that still moves long after that is being moved by something else.
      if (Math.abs(now - (cut.endedAt ?? now)) > CANCEL_PATIENCE) this.cut = undefined;
    }
    if (!execution) return undefined;
    // The target ends once the driver has braked, so that the next one finds the arm ready.
    if (!goal) return this.isBraking ? undefined : cut?.failure;
    if (goal.end && goal.end.outcome !== 'succeeded') {
      this.cutShort(goal, this.describe(goal.end));
      return undefined;
    }
    if (measured.isFresh(clock.now())) this.followDriver(execution);
    return super.tick();
  }

  protected get lead(): number {
    return 0;
  }

  protected override get continues(): boolean {
    return false;
  }

  protected isInTime(): boolean {
    return false;
  }

  protected transmit(execution: Execution, timeline: Timeline, gate: Gate): string | undefined {
    const points = this.fit(execution, timeline, gate);
    if (typeof points === 'string') return points;
    this.goal = this.environment.commands.sendGoal({ stamp: 0, joints: execution.layout.names, points });
    this.reached = 0;
    this.leftAt = undefined;
    return undefined;
  }

  private fit(execution: Execution, timeline: Timeline, gate: Gate): Waypoint[] | string {
    const { space } = this.context;
    const plan = {
      duration: timeline.end,
      knots: timeline.knotsAfter(-1),
      at: (time: number) => timeline.at(time),
    };
    let fault = '';
    for (const stretch of STRETCHES) {
      const points = goalPoints(plan, space, stretch);
      if (typeof points === 'string') return points;
      const expanded = points.map((point) => execution.expand(point));
      fault = gate.checkTrajectory(expanded) ?? checkCubics(points, space.joints) ?? '';
      if (fault === '') return expanded;
    }
    return fault;
  }

  private get isBraking(): boolean {
    const now = this.context.clock.now();
    return this.cut !== undefined && Math.abs(now - (this.cut.endedAt ?? now)) <= BRAKING_TIME;
  }

  private cutShort(goal: DriverGoal, failure?: Outcome): void {
    if (!goal.end) goal.cancel();
    this.cut = { goal, at: this.context.clock.now(), failure };
    this.goal = undefined;
  }

  private hasSettled(): boolean {
    const { measured, space, clock } = this.context;
    const now = clock.now();
    if (!measured.isFresh(now) || !measured.isEstablished) return false;
    const isAskedAnew = !this.settling || Math.abs(now - this.settling.askedAt) > STILL_WINDOW;
    this.settling = { since: isAskedAnew ? now : this.settling!.since, askedAt: now };
    const drift = space.distance(measured.positions, measured.at(measured.time - STILL_WINDOW));
    if (measured.isAtRest && drift <= STILL_BAND) return true;
    return !measured.isMoving && now - this.settling.since > LONGEST_SETTLING;
  }

  /** The driver may start late or run slowly, so the command is taken to be where the arm is along the plan. */
  private followDriver({ planClock, timeline, sent }: Execution): void {
    const { measured, space, clock } = this.context;
    const now = clock.now();
    const to = Math.max(
      this.reached,
      Math.min(timeline.end, now - sent.clock, this.reached + LONGEST_ADVANCE),
    );
    const range = { from: this.reached, to, expected: planClock.at(now) };
    this.reached = this.hasFinished()
      ? timeline.end
      : nearestTime(timeline, space, measured.positions, range);
    planClock.set({ clock: now, plan: this.reached });
  }

  private describe({ outcome, text }: NonNullable<DriverGoal['end']>): Outcome {
    const driver = `The driver on ${this.context.settings.topics.commands}`;
    if (outcome === 'canceled') return stopped(`${driver} canceled the goal. ${text}`.trim());
    const message =
      outcome === 'rejected'
        ? `${driver} rejected the goal. Its log says why: it may be inactive, or busy with another goal.`
        : `${driver} aborted the goal: ${text}`;
    return { code: 'NOT_FOLLOWING', message };
  }
}
