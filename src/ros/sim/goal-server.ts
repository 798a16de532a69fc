// The simulated FollowJointTrajectory server, without ROS: that of joint_trajectory_controller, or with
// `controller_type: action` that of a driver which has no other input.
import type { GoalOutcome } from '../core/action.js';
import { toStamp, type Stamp } from '../wire/basics.js';
import { FOLLOW_CODES, type FollowGoal, type FollowResult } from '../wire/controllers.js';
import type { JointTrajectory } from '../wire/trajectory.js';
import { goalMiss, motoRosFault, passthroughFault, wholeMilliseconds } from './goal-rules.js';
import type { Hardware } from './hardware.js';
import type { TrajectoryController } from './trajectory-controller.js';

export type EndGoal = (outcome: GoalOutcome, result: FollowResult) => void;

interface Arm {
  readonly hardware: Hardware;
  readonly controller: TrajectoryController;
  readonly controllerJoints: readonly string[];
  readonly period: number;
  readonly isControllerActive: boolean;
  measuredPositions(): readonly number[];
  receiveTrajectory(message: JointTrajectory, now: Stamp): string | undefined;
}

/** After a cancel, an action-only driver slows to rest along its path in this many seconds. */
const BRAKING_TIME = 0.25;
/** Such a driver takes its arm to be at rest below this speed, in rad/s or m/s. */
const RESTING_SPEED = 1e-3;

export class GoalServer {
  /** From 1 down to 0 while a cancelled motion is being braked: the share of its speed that is left. */
  pace = 1;
  private isBraking = false;
  private active: { readonly goal: FollowGoal; readonly end: EndGoal; elapsed: number } | undefined;

  constructor(
    private readonly arm: Arm,
    private readonly isActionOnly: boolean,
  ) {}

  /** Why the goal is rejected, if it is. A real server tells the client no reason. */
  rejection(goal: FollowGoal, now: Stamp): string | undefined {
    const { arm } = this;
    if (!arm.isControllerActive) return 'the controller is not active';
    if (!this.isActionOnly) return arm.controller.rejection(goal.trajectory, now);
    return this.active ? 'another goal is running' : passthroughFault(goal, arm.controllerJoints);
  }

  /** Starts a goal that was not rejected, and returns its cancel. `end` is called once, perhaps at once. */
  start(goal: FollowGoal, now: Stamp, end: EndGoal): () => void {
    const { arm } = this;
    this.finish('aborted', FOLLOW_CODES.INVALID_GOAL, 'A new goal took its place.');
    this.active = { goal, end, elapsed: 0 };
    const fault = this.isActionOnly
      ? (this.startFault(goal) ?? arm.receiveTrajectory(asMotoRosPlaysIt(goal.trajectory), now))
      : arm.receiveTrajectory(goal.trajectory, now);
    if (fault) this.finish('aborted', FOLLOW_CODES.INVALID_GOAL, `The goal was not run: ${fault}.`);
    return () => {
      if (this.active?.goal === goal) this.cancel();
    };
  }

  /** Cancels whichever goal is running. */
  cancel(): void {
    if (!this.active) return;
    if (this.isActionOnly) this.isBraking = true;
    else this.arm.controller.hold(this.arm.measuredPositions());
    this.finish('canceled', FOLLOW_CODES.SUCCESSFUL, '');
  }

  /** The controller has dropped its trajectory. */
  deactivate(): void {
    this.finish('aborted', FOLLOW_CODES.INVALID_GOAL, 'The controller was deactivated.');
  }

  /** Call after each control cycle. */
  update(): void {
    const { arm, active } = this;
    if (this.isBraking) this.brake();
    if (!active) return;
    active.elapsed += arm.period;
    if (arm.controller.busy || (this.isActionOnly && this.isMoving)) return;
    arm.controller.hold(arm.controller.command.positions);
    const miss =
      this.isActionOnly && goalMiss(active.goal, (name) => arm.hardware.position(name), active.elapsed);
    if (miss) this.finish('aborted', FOLLOW_CODES.GOAL_TOLERANCE_VIOLATED, `The goal was missed: ${miss}.`);
    else this.finish('succeeded', FOLLOW_CODES.SUCCESSFUL, '');
  }

  private get isMoving(): boolean {
    const { hardware, controllerJoints } = this.arm;
    return controllerJoints.some((name) => Math.abs(hardware.velocity(name)) > RESTING_SPEED);
  }

  private startFault(goal: FollowGoal): string | undefined {
    const { controller, controllerJoints } = this.arm;
    if (this.isBraking || this.isMoving) return 'the arm is still moving';
    return motoRosFault(goal, controllerJoints, controller.command.positions);
  }

  private brake(): void {
    const { controller, period } = this.arm;
    this.pace -= period / BRAKING_TIME;
    if (this.pace > 0) return;
    controller.hold(controller.command.positions);
    this.pace = 1;
    this.isBraking = false;
  }

  private finish(outcome: GoalOutcome, code: number, text: string): void {
    const { active } = this;
    this.active = undefined;
    active?.end(outcome, { error_code: code, error_string: text });
  }
}

/** At once whatever the stamp, on whole milliseconds, and by cubics. */
function asMotoRosPlaysIt({ header, joint_names, points }: JointTrajectory): JointTrajectory {
  return {
    header: { ...header, stamp: toStamp(0) },
    joint_names,
    points: points.map((point) => ({
      ...point,
      accelerations: [],
      effort: [],
      time_from_start: toStamp(wholeMilliseconds(point.time_from_start) / 1000),
    })),
  };
}
