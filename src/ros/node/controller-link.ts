import type { CommandPort, ControllerFacts, SetPoint, TrajectoryCommand } from '../../control/ports.js';
import type { Reference } from '../../control/sensing/senses.js';
import { goalCanceller } from '../core/action-client.js';
import type { Publisher, Subscription } from '../core/endpoints.js';
import { bestEffort, reliable } from '../core/qos.js';
import { toSeconds, toStamp } from '../wire/basics.js';
import { float64MultiArray, jointState, type JointState } from '../wire/messages.js';
import { controllerState, jointTrajectory, type JointTrajectory } from '../wire/trajectory.js';
import { ControllerQuery } from './controller-query.js';
import type { ArmNode } from './parameters.js';

/** The topics to and from the controller, of whichever type. */
export class ControllerLink implements CommandPort {
  /** The topic that moves the arm. */
  readonly topic: string;
  onReference: (reference: Reference) => void = () => {};

  private readonly setPoints: Publisher<JointState>;
  private readonly trajectories: Publisher<JointTrajectory> | undefined;
  private readonly forwarded: Publisher<{ data: readonly number[] }> | undefined;
  private readonly commands: Pick<Publisher<never>, 'topic' | 'subscriberCount'>;
  private readonly query: ControllerQuery | undefined;
  private readonly states: Subscription | undefined;
  private readonly goals: { cancelAll(): Promise<number> } | undefined;
  /** The joints in the controller's state, for a controller whose parameters cannot be read. */
  private stated: ControllerFacts | undefined;

  constructor(private readonly node: ArmNode) {
    const { controller, controller_type: type } = node.parameters.values;
    this.setPoints = node.publisher(jointState, '~/joint_commands', reliable(10));
    if (type === 'trajectory') {
      this.trajectories = node.publisher(jointTrajectory, `${controller}/joint_trajectory`, reliable(10));
    } else if (type === 'forward') {
      this.forwarded = node.publisher(float64MultiArray, `${controller}/commands`, reliable(10));
    }
    this.commands = this.trajectories ?? this.forwarded ?? this.setPoints;
    this.topic = this.commands.topic;
    if (type === 'none') return;

    // Where the command topic has been remapped to another controller's, that is the one to ask and listen to.
    const name = /^(.+)\/(joint_trajectory|commands)$/.exec(this.topic)?.[1] ?? node.resolve(controller);
    const states = (this.states = type === 'trajectory' ? this.listen(name) : undefined);
    if (type === 'trajectory') this.goals = goalCanceller(node, `${name}/follow_joint_trajectory`);
    // A forward controller cannot refuse joints in the wrong order, so it is always worth waiting for.
    this.query = new ControllerQuery(node, name, this.commands, () => !states || states.publisherCount > 0);
  }

  hasListener(): boolean {
    return this.commands.subscriberCount > 0;
  }

  advertisesState(): boolean {
    return (this.states?.publisherCount ?? 0) > 0;
  }

  cancelGoals(): void {
    this.goals?.cancelAll().catch((error: unknown) => this.node.guard.report('cancel', error));
  }

  controller(): ControllerFacts | 'asking' | 'unknown' {
    const facts = this.query?.facts ?? 'unknown';
    return typeof facts === 'string' ? (this.stated ?? facts) : facts;
  }

  sendTrajectory({ stamp, joints, points }: TrajectoryCommand): void {
    this.trajectories?.publish({
      header: { stamp: toStamp(stamp), frame_id: '' },
      joint_names: joints,
      points: points.map(({ time, positions, velocities, accelerations }) => {
        return { positions, velocities, accelerations, effort: [], time_from_start: toStamp(time) };
      }),
    });
  }

  sendSetPoint({ stamp, joints, positions, velocities }: SetPoint): void {
    this.forwarded?.publish({ data: positions });
    if (this.setPoints.subscriberCount === 0) return;
    const header = { stamp: toStamp(stamp), frame_id: '' };
    this.setPoints.publish({ header, name: joints, position: positions, velocity: velocities, effort: [] });
  }

  private listen(name: string): Subscription | undefined {
    const { node } = this;
    if (!node.fieldsOf(controllerState.type)) {
      node.log.warn(
        'control_msgs is not installed, so a speed slider can only be estimated from joint states.',
      );
      return undefined;
    }
    const { controller } = node.parameters.values;
    const own = node.resolve(`${controller}/controller_state`);
    const isRemapped = own !== `${node.resolve(controller)}/controller_state`;
    const topic = isRemapped ? `${controller}/controller_state` : `${name}/controller_state`;
    return node.subscribe(
      controllerState,
      topic,
      bestEffort(1),
      ({ header, joint_names: names, reference, feedback, output, speed_scaling_factor: speedScaling }) => {
        if (names.length > 0 && names.join() !== this.stated?.joints.join()) {
          this.stated = { joints: names, takesPartialGoals: true };
        }
        this.onReference({
          ...reference,
          stamp: toSeconds(header.stamp),
          names,
          feedback: feedback.positions,
          output: output.positions,
          speedScaling,
        });
      },
    );
  }
}
