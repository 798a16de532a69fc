// What a driver publishes about its arm in each cycle, which may be less, or other, than the truth.
import type { Stamp } from '../wire/basics.js';
import type { JointState } from '../wire/messages.js';
import type { FullControllerState } from '../wire/trajectory.js';

/** A setting that is left out is that of a healthy driver. */
export interface BroadcastSettings {
  readonly publish_joint_states?: boolean;
  readonly publish_velocities?: boolean;
  readonly publish_controller_state?: boolean;
  /** Controller states per second. 0: one in each cycle. */
  readonly state_publish_rate?: number;
  /** Above 0, joint states pass through a joint_state_publisher that runs at this rate. */
  readonly merger_rate?: number;
}

export interface Broadcast {
  readonly jointState?: JointState;
  readonly controllerState?: FullControllerState;
}

interface Source {
  readonly period: number;
  readonly isControllerActive: boolean;
  jointState(stamp: Stamp): JointState;
  controllerState(stamp: Stamp): FullControllerState;
}

export class Broadcasts {
  private readonly stateTimer = new RateTimer();
  private readonly mergerTimer = new RateTimer();

  /** `merged` is what the merger says until it has heard from the driver. */
  constructor(
    private readonly source: Source,
    private readonly settings: BroadcastSettings,
    private merged: Omit<JointState, 'header'>,
  ) {}

  /** Call once in each cycle. */
  next(stamp: Stamp): Broadcast {
    const { source, settings } = this;
    const isStateDue = this.stateTimer.tick(source.period, settings.state_publish_rate);
    const hasState = isStateDue && source.isControllerActive && settings.publish_controller_state !== false;
    return {
      jointState: this.jointState(stamp),
      controllerState: hasState ? source.controllerState(stamp) : undefined,
    };
  }

  private jointState(stamp: Stamp): JointState | undefined {
    const { publish_joint_states = true, publish_velocities = true, merger_rate } = this.settings;
    const state = publish_joint_states ? this.source.jointState(stamp) : undefined;
    if (state && !publish_velocities) state.velocity = state.velocity.map(() => NaN);
    this.merged = state ?? this.merged;
    if (!merger_rate) return state;
    const isDue = this.mergerTimer.tick(this.source.period, merger_rate);
    return isDue ? { ...this.merged, header: { stamp, frame_id: '' } } : undefined;
  }
}

/** Absorbs the rounding of a sum of periods, in s. */
const ROUNDING = 1e-9;

/** Picks the cycles in which something slower than the control loop is due. */
class RateTimer {
  private untilDue = 0;

  /** Without a rate, every cycle is due. */
  tick(period: number, rate = 0): boolean {
    const isDue = this.untilDue < ROUNDING;
    if (isDue) this.untilDue += rate > 0 ? Math.max(period, 1 / rate) : period;
    this.untilDue -= period;
    return isDue;
  }
}
