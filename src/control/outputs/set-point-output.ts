import type { Execution } from '../execution/execution.js';
import type { Timeline } from '../execution/timeline.js';
import type { Waypoint } from '../ports.js';
import type { Gate } from '../safety/gate.js';
import { tickPeriod } from '../settings.js';
import type { Outcome } from '../targets/status.js';
import { Output, type Splice } from './output.js';
import { waypoints } from './waypoints.js';

/** Set-points leap no further than this along the plan, in s, or five ticks, however long we were held up. */
const LONGEST_LEAP = 0.05;
/** A stream may plan again after this share of a tick, so that every tick can. */
const TICK_SHARE = 0.5;

/** Set-points alone. The node is then the controller: the command is wherever its last set-point was. */
export class SetPointOutput extends Output {
  readonly needsStamps = false;
  protected override readonly isOrdered = true;
  protected override readonly listenerHint: string = '';
  private advanced = { now: 0, steady: 0 };
  private sentAt = -Infinity;

  get takesUpdate(): boolean {
    const { clock, settings } = this.context;
    return Math.abs(clock.now() - this.sentAt) >= TICK_SHARE * tickPeriod(settings);
  }

  override splice(delay?: number): Splice | undefined {
    this.advance();
    return super.splice(delay);
  }

  override tick(): Outcome | undefined {
    this.advance();
    return super.tick();
  }

  /** Set-points that cease leave the command at the last of them. */
  override release(): void {
    const { execution } = this;
    super.release();
    if (execution?.lastSetPoint)
      this.startState.remember(execution.layout.names, execution.lastSetPoint.positions);
  }

  protected get lead(): number {
    return 0;
  }

  protected isInTime({ execution, time }: Splice): boolean {
    return time >= (execution.lastSetPoint?.time ?? -Infinity);
  }

  protected transmit(execution: Execution, timeline: Timeline, gate: Gate): string | undefined {
    const { clock } = this.context;
    const from = Math.min(execution.planClock.at(clock.now()), timeline.lastSplice);
    const points = waypoints(timeline, from, from + LONGEST_LEAP);
    const fault = gate.checkTrajectory(points.map((point) => execution.expand(point)));
    if (fault) return fault;
    this.sentAt = clock.now();
    if (execution !== this.execution) this.advanced = { now: this.sentAt, steady: clock.steady() };
    return undefined;
  }

  protected override setPointBefore(execution: Execution): Waypoint | undefined {
    return execution.lastSetPoint;
  }

  /** After a hold-up or a step of the clock, the plan goes on from where it was. */
  private advance(): void {
    const { execution, advanced } = this;
    const { clock, settings } = this.context;
    const now = clock.now();
    if (!execution || now === advanced.now) return;
    const { planClock } = execution;
    const longest = Math.max(LONGEST_LEAP, 5 * tickPeriod(settings));
    this.advanced = { now, steady: clock.steady() };
    if (now < advanced.now || now - advanced.now > longest) {
      const step = Math.min(this.advanced.steady - advanced.steady, longest);
      planClock.set({ clock: now, plan: planClock.at(advanced.now) + step });
    }
    execution.sent = { clock: now, plan: planClock.at(now) };
  }
}

/** Set-points for a forward_command_controller. */
export class ForwardOutput extends SetPointOutput {
  protected override readonly listenerHint = ' Start the controller, or set controller and controller_type.';
}
