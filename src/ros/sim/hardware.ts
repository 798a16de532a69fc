// The simulated joints: they go where they are told, unless asked to lag, run slow or stick.
import type { Robot, RobotJoint } from '../../model/robot.js';

export interface Faults {
  /** Seconds by which the joints trail a steady motion. */
  readonly lag: number;
  /** 0 to 1, as a robot's speed slider. */
  readonly speed_scaling: number;
  readonly stuck: boolean;
  /** Continuous joints are reported within ±π, as a Kinova's are. */
  readonly wrap_continuous_joints?: boolean;
  /** The controller manager's parameter, on by default from Kilted: a step in the command becomes a ramp. */
  readonly enforce_command_limits?: boolean;
}

interface SimulatedJoint {
  readonly description: RobotJoint;
  position: number;
  velocity: number;
  command: number;
  /** The command as it left the controller manager's limiter. */
  limited: number;
}

/** Stands in for a velocity limit that the description lacks, in rad/s or m/s. */
const ASSUMED_VELOCITY = 1;

const TURN = 2 * Math.PI;

const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));

export const isMovable = (joint: RobotJoint): boolean =>
  joint.type === 'revolute' || joint.type === 'continuous' || joint.type === 'prismatic';

export class Hardware {
  /** Every joint that moves, mimics included, sorted by name as joint_state_broadcaster lists them. */
  readonly names: readonly string[];
  private readonly driven = new Map<string, SimulatedJoint>();
  private readonly mimics = new Map<string, NonNullable<RobotJoint['mimic']>>();

  constructor(robot: Robot, startOf: (joint: RobotJoint) => number) {
    const movable = robot.joints.filter(isMovable);
    this.names = movable.map((joint) => joint.name).sort();
    for (const description of movable) {
      const position = startOf(description);
      if (description.mimic) this.mimics.set(description.name, description.mimic);
      else
        this.driven.set(description.name, {
          description,
          position,
          velocity: 0,
          command: position,
          limited: position,
        });
    }
  }

  position(name: string): number {
    const mimic = this.mimics.get(name);
    if (mimic) return mimic.multiplier * this.position(mimic.joint) + mimic.offset;
    return this.driven.get(name)?.position ?? 0;
  }

  /** What the joint's sensor says. */
  reported(name: string, { wrap_continuous_joints: wraps }: Faults): number {
    const position = this.position(name);
    const isWrapped = wraps && this.driven.get(name)?.description.type === 'continuous';
    return isWrapped ? position - TURN * Math.round(position / TURN) : position;
  }

  velocity(name: string): number {
    const mimic = this.mimics.get(name);
    return mimic ? mimic.multiplier * this.velocity(mimic.joint) : (this.driven.get(name)?.velocity ?? 0);
  }

  /** What the controller last wrote, before any limiter. */
  commanded(name: string): number {
    return this.driven.get(name)?.command ?? this.position(name);
  }

  /** As ros2_control's mock hardware does, this obeys no limit and ignores a value that is not finite. */
  command(name: string, position: number): void {
    const joint = this.driven.get(name);
    if (joint && Number.isFinite(position)) joint.command = position;
  }

  /**
   * Moves the joints on by one period. A trajectory is slowed by its controller; bare positions have no timeline
   * to stretch, so with `capSpeed` the slider caps each joint at that share of its velocity limit.
   */
  step(
    period: number,
    { lag, speed_scaling, stuck, enforce_command_limits }: Faults,
    capSpeed: boolean,
  ): void {
    const gain = stuck ? 0 : period / (period + lag);
    for (const joint of this.driven.values()) {
      const limit = joint.description.limits.velocity || ASSUMED_VELOCITY;
      const longest = capSpeed && speed_scaling < 1 ? speed_scaling * limit * period : Infinity;
      joint.limited = enforce_command_limits ? limitedCommand(joint, period) : joint.command;
      const error = joint.limited - joint.position;
      const move = clamp(gain * error, -longest, longest);
      joint.position = move === error ? joint.limited : joint.position + move;
      joint.velocity = move / period;
    }
  }
}

/** Within the description's range, and within one period at its velocity limit of the command before. */
function limitedCommand({ description, command, limited }: SimulatedJoint, period: number): number {
  const { lower = -Infinity, upper = Infinity, velocity } = description.limits;
  const reach = velocity ? velocity * period : Infinity;
  return clamp(clamp(command, limited - reach, limited + reach), lower, upper);
}
