import type { ControllerFacts, DriverGoal, TrajectoryCommand } from '../../control/ports.js';
import type { Reference } from '../../control/sensing/senses.js';
import type { ActionClient } from '../core/action-client.js';
import type { Publisher, Subscription } from '../core/endpoints.js';
import { goalCanceller } from '../core/goal-canceller.js';
import { reliable } from '../core/qos.js';
import type { StateReceiver } from '../core/state-reader.js';
import { toSeconds, toStamp } from '../wire/basics.js';
import { FOLLOW_TRAJECTORY, type FollowGoal, type FollowResult } from '../wire/controllers.js';
import { float64MultiArray } from '../wire/messages.js';
import { controllerState, jointTrajectory, type JointTrajectory } from '../wire/trajectory.js';
import { ControllerQuery } from './controller-query.js';
import type { ArmNode } from './parameters.js';

/** Where each type of controller takes its commands, under its name. */
export const COMMAND_NAMES = {
  trajectory: 'joint_trajectory',
  forward: 'commands',
  action: 'follow_joint_trajectory',
};

/**
 * In s. MotoROS2 aborts a goal that ends half a second late unless it is told otherwise, as one does under a speed
 * override. The node's own watchdog judges progress.
 */
const GOAL_TIME_TOLERANCE = 3600;

/** The topics and the action of one controller. */
export class ControllerLink {
  /** The topic or the action that moves the arm, in full. */
  readonly topic: string;

  private readonly trajectories: Publisher<JointTrajectory> | undefined;
  private readonly forwarded: Publisher<{ data: readonly number[] }> | undefined;
  private readonly action: ActionClient<FollowGoal, FollowResult> | undefined;
  private readonly query: ControllerQuery | undefined;
  private readonly states: Subscription | undefined;
  private readonly goals: ReturnType<typeof goalCanceller> | undefined;
  /** The joints in the controller's state, for a controller whose parameters cannot be read. */
  private stated: ControllerFacts | undefined;

  /** `controller` is empty for a driver that serves the action under no controller's name. */
  constructor(
    private readonly node: ArmNode,
    readonly controller: string,
    type: keyof typeof COMMAND_NAMES,
    private readonly onReference: StateReceiver<Reference>,
  ) {
    const commands = controller === '' ? COMMAND_NAMES[type] : `${controller}/${COMMAND_NAMES[type]}`;
    this.topic = node.resolve(commands);
    if (type === 'trajectory') this.trajectories = node.publisher(jointTrajectory, commands, reliable(10));
    else if (type === 'forward') this.forwarded = node.publisher(float64MultiArray, commands, reliable(10));
    else this.action = node.actionClient(FOLLOW_TRAJECTORY, this.topic);

    // Where the commands have been remapped to another controller's, that is the one to ask and listen to.
    const owner = /^(.+)\/(joint_trajectory|commands|follow_joint_trajectory)$/.exec(this.topic)?.[1];
    const name = owner ?? (controller && node.resolve(controller));
    if (type !== 'forward')
      this.goals = goalCanceller(node, this.action ? this.topic : `${name}/${COMMAND_NAMES.action}`);
    if (controller === '') return;
    const states = (this.states = type === 'forward' ? undefined : this.listen(name));
    // A forward controller cannot refuse joints in the wrong order, so it is always worth waiting for.
    this.query = new ControllerQuery(
      node,
      name,
      () => this.listeners,
      () => !states || states.publisherCount > 0,
    );
  }

  get listeners(): number {
    return (this.trajectories ?? this.forwarded)?.subscriberCount ?? Number(this.action?.available);
  }

  get advertisesState(): boolean {
    return (this.states?.publisherCount ?? 0) > 0;
  }

  get facts(): ControllerFacts | 'asking' | 'unknown' {
    const facts = this.query?.facts ?? 'unknown';
    // Its state does not say whether it splices or interpolates, so its parameters are waited for.
    const isUnreadable = facts === 'unknown' || (facts === 'asking' && this.query?.isOverdue);
    return isUnreadable ? (this.stated ?? facts) : facts;
  }

  sendTrajectory(command: TrajectoryCommand): void {
    this.trajectories?.publish(toTrajectoryMessage(command));
  }

  sendPositions(positions: readonly number[]): void {
    this.forwarded?.publish({ data: positions });
  }

  sendGoal(command: TrajectoryCommand): DriverGoal {
    if (!this.action) throw new Error('A goal needs controller_type action.');
    const sent = this.action.send(toFollowGoal(command));
    const goal: { end: DriverGoal['end']; cancel(): void } = { end: undefined, cancel: () => sent.cancel() };
    sent.ended.then(
      (end) => (goal.end = { outcome: end.outcome, text: 'result' in end ? describe(end.result) : '' }),
      (error: unknown) => this.node.guard.report(this.topic, error),
    );
    return goal;
  }

  cancelGoals(): void {
    this.goals?.cancelAll().catch((error: unknown) => this.node.guard.report('cancel', error));
  }

  close(): void {
    for (const endpoint of [
      this.trajectories,
      this.forwarded,
      this.action,
      this.query,
      this.states,
      this.goals,
    ]) {
      endpoint?.close();
    }
  }

  private listen(name: string): Subscription | undefined {
    const { node, controller } = this;
    if (!node.fieldsOf(controllerState.type)) {
      node.log.warn(
        'control_msgs is not installed, so a speed slider can only be estimated from joint states.',
      );
      return undefined;
    }
    const own = node.resolve(`${controller}/controller_state`);
    const isRemapped = own !== `${node.resolve(controller)}/controller_state`;
    const topic = isRemapped ? `${controller}/controller_state` : `${name}/controller_state`;
    return node.subscribeToState(
      controllerState,
      topic,
      (
        { header, joint_names: names, reference, feedback, output, speed_scaling_factor: speedScaling },
        isLive,
      ) => {
        const known = this.stated?.joints;
        if (names.length > 0 && names !== known && names.join() !== known?.join()) {
          this.stated = { joints: names, takesPartialGoals: true };
        }
        this.onReference(
          {
            positions: reference.positions,
            velocities: reference.velocities,
            accelerations: reference.accelerations,
            stamp: toSeconds(header.stamp),
            names,
            feedback: feedback.positions,
            output: output.positions,
            speedScaling,
          },
          isLive,
        );
      },
    );
  }
}

export function toTrajectoryMessage({ stamp, joints, points }: TrajectoryCommand): JointTrajectory {
  return {
    header: { stamp: toStamp(stamp), frame_id: '' },
    joint_names: joints,
    points: points.map(({ time, positions, velocities, accelerations }) => {
      return { positions, velocities, accelerations, effort: [], time_from_start: toStamp(time) };
    }),
  };
}

/** An empty goal_tolerance is the one value that means the same to every driver: its own. */
export const toFollowGoal = (command: TrajectoryCommand): FollowGoal => ({
  trajectory: toTrajectoryMessage(command),
  goal_tolerance: [],
  goal_time_tolerance: toStamp(GOAL_TIME_TOLERANCE),
});

const describe = ({ error_code: code, error_string: text }: FollowResult): string =>
  `${text || 'It gave no reason.'}${code === 0 ? '' : ` (error_code ${code})`}`;
