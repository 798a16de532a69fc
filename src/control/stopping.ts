import { clampToLimits } from '../model/chain.js';
import type { ArmContext } from './arm-context.js';
import type { Execution } from './execution/execution.js';
import type { Output } from './outputs/output.js';
import { isFree, planBrake, UNSCALED } from './planning/braking.js';
import type { ReportPort } from './ports.js';
import type { CrossCheck } from './safety/cross-check.js';
import { unready, type Unready } from './safety/readiness.js';
import { refusingErrors } from './targets/goal.js';
import type { Outcome, Ticket } from './targets/status.js';

/** How often a stop is sent again, in s: the controller's topic may drop a message. */
const RESEND_INTERVAL = 0.1;
/**
 * How long past its planned end, in s, a stop is kept up where the arm cannot be seen. Not for ever: a robot
 * that comes back after a restart may be somewhere else, and would leap to the old command.
 */
const BLIND_GRACE = 0.5;
/** The command is taken back to an arm that is off its path only this far, in path tolerances. More is not believed. */
const LONGEST_RETREAT = 3;
/** How long a controller is given to cancel a goal, in s. It then holds, which would cut short a motion of ours. */
const CANCEL_TIME = 0.1;

export interface StopParts {
  readonly context: ArmContext;
  readonly output: Output;
  readonly crossCheck: CrossCheck;
  readonly reports: ReportPort;
}

/**
 * The executor's stopping state. It brakes at the unscaled limits, and keeps at it until the arm is measured at rest.
 * Braking stops only an arm that keeps up. One that has stuck would go on pushing, and leap when freed; one that is far
 * behind would carry on. For both, the command then retreats to meet the arm.
 */
export class Stopping {
  /** Waiting longer would gain nothing: the arm cannot be seen, or is long overdue. */
  isSettled = false;
  /** Whether it ends by canceling the goals that others have given the controller. */
  cancelsGoals = false;
  private hasBraked = false;
  private sentAt = 0;
  /** When the braking should be over, by the clock and in real time. */
  private endsAt = 0;
  private givesUpAt = 0;
  private canceledAt: number | undefined;
  private retreat: 'not yet' | 'to a still arm' | 'used' = 'not yet';

  /** `ticket` is given `outcome` once the arm is at rest, or as soon as that cannot be waited for. */
  constructor(
    private readonly parts: StopParts,
    private readonly outcome: Outcome,
    private readonly ticket?: Ticket,
  ) {
    this.allow(0);
    this.brake();
  }

  /** Why no target may take over from it, if none may. */
  get unready(): Unready | undefined {
    if (this.isSettled || this.outcome.code !== 'NOT_FOLLOWING') return undefined;
    return unready('not following', 'The arm did not follow its last target, and is still being stopped.');
  }

  /** Whether a new target must wait for it, as someone else's goal has yet to be canceled. */
  get mustFinish(): boolean {
    return !this.isSettled && this.cancelsGoals && !this.ticket;
  }

  /** Reports at once, as when another target takes over. */
  conclude(remark = ''): void {
    this.ticket?.finish({ code: this.outcome.code, message: this.outcome.message + remark });
  }

  /** `over` once the arm is at rest; `blind` while it cannot be seen and nothing more should be sent. */
  tick(): 'over' | 'blind' | undefined {
    const { context, output } = this.parts;
    const { measured, clock } = context;
    const now = clock.now();
    const isOverdue = now > this.endsAt + BLIND_GRACE;
    const isSeen = measured.isFresh(now);
    const isAtRest = isSeen && measured.isAtRest;

    if (this.canceledAt !== undefined)
      return clock.steady() - this.canceledAt > CANCEL_TIME ? 'over' : undefined;
    if (!this.hasBraked && !isOverdue && (!isSeen || measured.isEstablished)) this.brake();
    if (isSeen && measured.isEstablished && this.beginRetreat(isAtRest)) return undefined;
    if (isAtRest) {
      // A paused controller gets no further, and needs only time to pick up the stop.
      const isHeld = output.isPaused && this.hasBraked && now > this.endsAt + 2 * RESEND_INTERVAL;
      const isDone = output.hasFinished(measured.time) || (!output.isInCommand && !output.hasOtherMotion);
      if (isDone || isHeld || isOverdue) return this.finish();
    } else if (isSeen && this.retreat === 'to a still arm') {
      // The arm follows after all, so the gap is an offset, and closing it would only drag the arm along.
      this.retreat = 'used';
      this.brake();
    } else if (!isSeen) {
      this.conclude();
      this.isSettled ||= isOverdue || !output.execution;
      if (isOverdue) return 'blind';
    }
    if (clock.steady() > this.givesUpAt) {
      this.conclude(' The arm has not been measured at rest yet.');
      this.isSettled = true;
    }

    if (Math.abs(now - this.sentAt) < RESEND_INTERVAL) return undefined;
    this.sentAt = now;
    if (isSeen && !measured.isEstablished) return undefined;
    if (output.isInCommand && this.hasBraked) output.resend();
    else if (isSeen) this.brake(true);
    return undefined;
  }

  /** Plans the braking again, as when the scene has changed. */
  replan(): void {
    this.brake(true);
  }

  private finish(): 'over' | undefined {
    if (!this.cancelsGoals) return 'over';
    this.parts.output.cancelGoals();
    if (this.ticket) return 'over';
    this.canceledAt = this.parts.context.clock.steady();
    return undefined;
  }

  /** `again` leaves the time allowed as it is. */
  private brake(again = false): void {
    const { context, output, reports } = this.parts;
    const result = refusingErrors(() => output.brake((from) => planBrake(context, from, UNSCALED)));
    if (result === undefined) return;
    this.hasBraked = true;
    this.sentAt = context.clock.now();
    if (typeof result !== 'number') {
      reports.log('error', `Holding the arm where it is, as there is no way to brake. ${result.message}`);
      output.freeze();
    } else if (!again) {
      this.allow(result);
    }
  }

  private beginRetreat(isAtRest: boolean): boolean {
    const { context, output, crossCheck } = this.parts;
    const { measured, space, settings } = context;
    const { execution } = output;
    if (this.retreat !== 'not yet' || !execution || !output.isInCommand || output.isPaused) return false;
    const gap = space.distance(measured.positions, execution.timeline.destination);
    const hasStuck = isAtRest && this.outcome.code === 'NOT_FOLLOWING' && gap > settings.goalTolerance;
    const isFarBehind =
      !execution.isOffPath &&
      measured.unexplainedGap(execution.at(measured.time).positions) > settings.pathTolerance;
    const isBelievable = !execution.isOffPath || gap <= LONGEST_RETREAT * settings.pathTolerance;
    if (!(hasStuck || isFarBehind) || !isBelievable || crossCheck.doubt || output.checkCommand())
      return false;

    const duration = this.sendRetreat(execution);
    if (duration === 'later') return true;
    this.retreat = isAtRest && duration !== undefined ? 'to a still arm' : 'used';
    if (duration !== undefined) this.allow(duration);
    return duration !== undefined;
  }

  /**
   * Sends the command, at the scaled limits, to where the arm will be by then. Gives the time that takes. An arm
   * that stands still is not moved by it, and may well be held by an obstacle, so only for a moving one must it be free.
   */
  private sendRetreat(execution: Execution): number | 'later' | undefined {
    const { context, output } = this.parts;
    const { arm, measured, space, scales, scene } = context;
    // The braking comes first: it may be harder than the scaled limits allow.
    const splice = output.splice(Math.max(0, this.endsAt - context.clock.now()));
    if (!splice) return 'later';
    const { state } = splice;
    const here = space.beside(measured.positions, execution.timeline.at(execution.armTime).positions);
    const velocities = measured.isAtRest ? here.map(() => 0) : measured.velocities;
    const placeAfter = (time: number): number[] =>
      here.map((value, i) => {
        const [low, high] = [Math.min(value, state.positions[i]), Math.max(value, state.positions[i])];
        return clampToLimits(space.joints[i], Math.min(Math.max(value + time * velocities[i], low), high));
      });
    const wait = Math.max(0, this.endsAt - context.clock.now());
    const guess = arm.planMove(state, placeAfter(wait), scales);
    const planned = guess.ok
      ? arm.planMove(state, placeAfter(wait + guess.trajectory.duration), scales)
      : guess;
    if (!planned.ok || (scene && !isFree(scene, planned.trajectory) && !measured.isAtRest)) return undefined;
    const sent = output.send(splice, { trajectory: planned.trajectory, keepsToPath: false, scales });
    if (sent === 'missed') return 'later';
    return sent === 'sent' ? wait + planned.trajectory.duration : undefined;
  }

  private allow(duration: number): void {
    const { context, output } = this.parts;
    const { clock, settings } = context;
    const speed = output.execution?.planClock.speed ?? 1;
    const expected = Math.min(duration / speed || 0, duration + settings.stallTimeout);
    this.endsAt = clock.now() + expected;
    this.givesUpAt = clock.steady() + expected + settings.stallTimeout;
  }
}
