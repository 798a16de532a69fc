// Hardware and controllers together, stepped one cycle at a time. Knows the messages, but nothing of ROS itself.
import type { Description } from '../../description/description.js';
import { clampToLimits, midRange, type JointLimits } from '../../model/chain.js';
import { readJointValues } from '../../model/checks.js';
import { InputError, offerChoices, show } from '../../model/input-error.js';
import type { Robot, RobotJoint } from '../../model/robot.js';
import { toStamp, type Stamp } from '../wire/basics.js';
import type { JointState } from '../wire/messages.js';
import type { FullControllerState, JointTrajectory, TrajectoryPoint } from '../wire/trajectory.js';
import { Broadcasts, type Broadcast, type BroadcastSettings } from './broadcasts.js';
import { GoalServer } from './goal-server.js';
import { Hardware, isMovable, type Faults } from './hardware.js';
import type { ControllerOptions } from './rejection.js';
import type { Sample } from './spline.js';
import { jointDifference, TrajectoryController, type ControlledJoint } from './trajectory-controller.js';

/** Read anew in every cycle, so the faults may change. */
export interface ArmSettings extends Faults, ControllerOptions, BroadcastSettings {
  /** With `action`, goals are held to the rules of the drivers that take nothing else. */
  readonly controller_type?: string;
  /** False: the controller drops its motion and all that it is sent, and publishes no state. */
  readonly controller_active?: boolean;
  /** As in Universal Robots' scaled controller on Humble, where the reference's time is that of the next point. */
  readonly reference_is_last_command?: boolean;
  readonly update_rate: number;
  /** The controller's joints, in its order. Empty: the chain's. */
  readonly joints: readonly string[];
  /** One for each joint of the chain, or none. */
  readonly initial_positions: readonly number[];
}

/** Set-points that begin after this many seconds of silence on every input are not the echo of a controller's motion. */
const PAUSE = 0.5;

export class SimulatedArm {
  readonly hardware: Hardware;
  readonly controller: TrajectoryController;
  readonly goals: GoalServer;
  readonly controllerJoints: readonly string[];
  readonly period: number;
  private readonly broadcasts: Broadcasts;
  private source: 'none' | 'trajectory' | 'forward' | 'set-points' = 'none';
  private silence = 0;

  constructor(
    { chain, robot }: Pick<Description, 'chain' | 'robot'>,
    private readonly settings: ArmSettings,
  ) {
    const given = settings.initial_positions;
    const starts = given.length > 0 ? readJointValues('initial_positions', given, chain, [] as number[]) : [];
    const chainNames = chain.joints.map((joint) => joint.name);
    this.hardware = new Hardware(
      robot,
      (joint) => starts[chainNames.indexOf(joint.name)] ?? defaultStart(joint),
    );
    this.period = 1 / settings.update_rate;
    this.controllerJoints = settings.joints.length > 0 ? settings.joints : chainNames;
    const joints = controlledJoints(robot, this.controllerJoints);
    this.controller = new TrajectoryController(
      joints,
      this.controllerJoints.map((name) => this.hardware.position(name)),
      this.period,
      settings,
    );
    this.goals = new GoalServer(this, settings.controller_type === 'action');
    const movable = robot.joints.filter(isMovable);
    this.broadcasts = new Broadcasts(this, settings, {
      name: movable.map((joint) => joint.name),
      position: movable.map(defaultStart),
      velocity: [],
      effort: [],
    });
  }

  get isControllerActive(): boolean {
    return this.settings.controller_active !== false;
  }

  /** Returns why the trajectory is rejected, if it is. */
  receiveTrajectory(message: JointTrajectory, now: Stamp): string | undefined {
    // Even a rejected one shuts out the set-points, which would hide the rejection.
    this.hear('trajectory');
    return this.isControllerActive ? this.controller.receive(message, now) : undefined;
  }

  /** As forward_command_controller: matched by position and written unchanged. Returns why not, if not. */
  receiveCommands(data: readonly number[]): string | undefined {
    if (data.length === 0) return undefined;
    this.hear('forward');
    if (!this.isControllerActive) return undefined;
    const { length } = this.controllerJoints;
    if (!data.every(Number.isFinite)) return `${show(data)} is not finite`;
    if (data.length !== length) {
      return `it has ${data.length} values for ${length} joints (which would deactivate a real controller)`;
    }
    this.commandDirectly(this.controllerJoints, data);
    return undefined;
  }

  /** A sender may publish set-points beside its commands to a controller. The controller then has the arm. */
  receiveSetPoints({ name, position }: JointState): void {
    const isEcho = this.source === 'trajectory' || this.source === 'forward';
    if (isEcho && this.silence < PAUSE) {
      this.silence = 0;
    } else if (name.length === position.length) {
      this.hear('set-points');
      this.commandDirectly(name, position);
    }
  }

  /**
   * One cycle at the time `now`: the joints move to the last command, and the controller makes the next.
   * Returns what the driver publishes in this cycle.
   */
  step(now: Stamp): Broadcast {
    const { controller, hardware, settings } = this;
    if (!this.isControllerActive) this.dropMotion();
    hardware.step(this.period, settings, this.source !== 'trajectory');
    controller.update(now, this.measured(), settings.speed_scaling * this.goals.pace);
    this.controllerJoints.forEach((name, i) => hardware.command(name, controller.command.positions[i]));
    this.goals.update();
    this.silence = controller.busy ? 0 : this.silence + this.period;
    return this.broadcasts.next(now);
  }

  /** What a controller does as it is deactivated. */
  dropMotion(): void {
    this.holdCommand();
    this.goals.deactivate();
  }

  /** Those of the controller's joints, as their sensors give them. */
  measuredPositions(): number[] {
    return this.controllerJoints.map((name) => this.hardware.reported(name, this.settings));
  }

  jointState(stamp: Stamp): JointState {
    const { hardware } = this;
    return {
      header: { stamp, frame_id: '' },
      name: hardware.names,
      position: hardware.names.map((name) => hardware.reported(name, this.settings)),
      velocity: hardware.names.map((name) => hardware.velocity(name)),
      effort: hardware.names.map(() => NaN),
    };
  }

  controllerState(stamp: Stamp): FullControllerState {
    const { joints, clockTime } = this.controller;
    const [reference, referenceTime] = this.settings.reference_is_last_command
      ? [this.controller.lastCommand, this.controller.nextPointTime]
      : [this.controller.reference, this.controller.trajectoryTime];
    const measured = this.measured();
    const error = {
      positions: joints.map((joint, i) =>
        jointDifference(joint, measured.positions[i], reference.positions[i]),
      ),
      velocities: joints.map((_, i) => reference.velocities[i] - measured.velocities[i]),
    };
    return {
      header: { stamp, frame_id: '' },
      joint_names: this.controllerJoints,
      reference: toPoint(reference, referenceTime),
      feedback: toPoint(measured, clockTime),
      error: toPoint(error, 0),
      output: toPoint({ positions: this.controllerJoints.map((name) => this.hardware.commanded(name)) }, 0),
      speed_scaling_factor: this.settings.speed_scaling,
    };
  }

  private hear(source: SimulatedArm['source']): void {
    this.source = source;
    this.silence = 0;
  }

  private commandDirectly(names: readonly string[], positions: readonly number[]): void {
    names.forEach((name, i) => this.hardware.command(name, positions[i]));
    this.holdCommand();
  }

  private holdCommand(): void {
    this.controller.hold(this.controllerJoints.map((name) => this.hardware.commanded(name)));
  }

  private measured(): Sample {
    return {
      positions: this.measuredPositions(),
      velocities: this.controllerJoints.map((name) => this.hardware.velocity(name)),
      accelerations: [],
    };
  }
}

function toPoint(state: Partial<Sample>, time: number): TrajectoryPoint {
  const { positions = [], velocities = [], accelerations = [] } = state;
  return { positions, velocities, accelerations, effort: [], time_from_start: toStamp(time) };
}

/** Zero, as on mock hardware; mid-range where the joint cannot be there. */
function defaultStart(joint: RobotJoint): number {
  const limits = { lower: -Infinity, upper: Infinity, ...joint.limits } as JointLimits;
  return clampToLimits(limits, 0) === 0 ? 0 : midRange(limits);
}

function controlledJoints(robot: Robot, names: readonly string[]): ControlledJoint[] {
  const drivable = robot.joints.filter((joint) => isMovable(joint) && !joint.mimic);
  return names.map((name, i) => {
    const joint = drivable.find((candidate) => candidate.name === name);
    if (!joint) {
      const choices = drivable.map((candidate) => candidate.name);
      throw new InputError(
        'joints',
        `joints names ${show(name)}, which cannot be driven. ${offerChoices(name, choices)}`,
      );
    }
    if (names.indexOf(name) < i) throw new InputError('joints', `joints names ${show(name)} twice.`);
    return { name, continuous: joint.type === 'continuous' };
  });
}
