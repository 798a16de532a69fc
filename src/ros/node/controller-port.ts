import type {
  CommandPort,
  ControllerFacts,
  DriverGoal,
  SetPoint,
  TrajectoryCommand,
} from '../../control/ports.js';
import type { Reference } from '../../control/sensing/senses.js';
import type { Client, Publisher } from '../core/endpoints.js';
import { reliable } from '../core/qos.js';
import type { StateReceiver } from '../core/state-reader.js';
import { steadySeconds } from '../core/steady.js';
import { toStamp } from '../wire/basics.js';
import { LIST_CONTROLLERS, type ListedController } from '../wire/controllers.js';
import { jointState, type JointState } from '../wire/messages.js';
import { chooseController, type Choice } from './choose-controller.js';
import { COMMAND_NAMES, ControllerLink } from './controller-link.js';
import type { ArmNode } from './parameters.js';

/** How often the choice of controller is looked at, in s, and how often the manager is asked while that choice is good. */
const LOOK_PERIOD = 0.2;
const ASK_PERIOD = 1;
/** After a switch nothing is sent for this long, in s, so that a motion under way ends rather than pass to another controller. */
const SWITCH_PAUSE = 0.3;

/** The way to the arm: the set-points, and whichever controller has the arm, through every switch. */
export class ControllerPort implements CommandPort {
  onReference: StateReceiver<Reference> = () => {};
  /** The joints that the controller must drive, once there is an arm. */
  joints: () => readonly string[] | undefined = () => undefined;

  private readonly setPoints: Publisher<JointState>;
  private link: ControllerLink | undefined;
  private problem: string | undefined;
  private switchedAt = -Infinity;

  constructor(private readonly node: ArmNode) {
    const { controller, controller_type: type } = node.parameters.values;
    this.setPoints = node.publisher(jointState, '~/joint_commands', reliable(10));
    if (type === 'none') return;
    const open = (name: string): ControllerLink =>
      new ControllerLink(node, name, type, (each, isLive) => this.onReference(each, isLive));
    this.link = open(controller);
    // The user who has remapped the commands has said where they go, and this manager may know nothing of it.
    if (this.link.topic === `${node.resolve(controller)}/${COMMAND_NAMES[type]}`) this.followManager(open);
  }

  /** The topic or the action that moves the arm. */
  get topic(): string {
    return (this.link ?? this.setPoints).topic;
  }

  objection(): string | undefined {
    const isSwitching = steadySeconds() - this.switchedAt < SWITCH_PAUSE;
    return (
      this.problem ?? (isSwitching ? `The controller has changed to the one on ${this.topic}.` : undefined)
    );
  }

  hasListener(): boolean {
    return (this.link?.listeners ?? this.setPoints.subscriberCount) > 0;
  }

  advertisesState(): boolean {
    return this.link?.advertisesState ?? false;
  }

  controller(): ControllerFacts | 'asking' | 'unknown' {
    return this.link?.facts ?? 'unknown';
  }

  sendTrajectory(command: TrajectoryCommand): void {
    this.link?.sendTrajectory(command);
  }

  sendGoal(command: TrajectoryCommand): DriverGoal {
    return this.link!.sendGoal(command);
  }

  cancelGoals(): void {
    this.link?.cancelGoals();
  }

  sendSetPoint({ stamp, joints, positions, velocities }: SetPoint): void {
    this.link?.sendPositions(positions);
    if (this.setPoints.subscriberCount === 0) return;
    const header = { stamp: toStamp(stamp), frame_id: '' };
    const velocity = this.node.parameters.values.set_point_velocities ? velocities : [];
    this.setPoints.publish({ header, name: joints, position: positions, velocity, effort: [] });
  }

  private followManager(open: (name: string) => ControllerLink): void {
    const { node } = this;
    const { controller, controller_type: type } = node.parameters.values;
    const isGiven = node.parameters.isGiven('controller');
    const sendsGoals = type === 'action';
    // The manager is beside its controllers, which it lists without their namespace.
    const namespace = controller.slice(0, controller.lastIndexOf('/') + 1);
    const name = controller.slice(namespace.length);
    const manager = new ControllerList(node, `${namespace}controller_manager`);
    // MotoROS2 has no manager, and serves the action under no controller's name.
    const bare =
      sendsGoals && !isGiven
        ? node.client('action_msgs/srv/CancelGoal', `${COMMAND_NAMES.action}/_action/cancel_goal`)
        : undefined;

    const choose = (link: ControllerLink): Choice | undefined => {
      const { listed } = manager;
      const joints = this.joints();
      if (!listed) return bare?.available && link.listeners === 0 ? { name: '' } : undefined;
      const isListening = link.controller === controller && link.listeners > 0;
      return joints && chooseController(listed, { name, isGiven, joints, sendsGoals, isListening });
    };
    const look = (): void => {
      const link = this.link!;
      const choice = choose(link);
      this.problem = choice?.problem;
      const chosen = choice && namespace + choice.name;
      if (chosen === undefined || chosen === link.controller || this.problem !== undefined) return;
      link.close();
      this.link = open(chosen);
      this.switchedAt = steadySeconds();
      const reason =
        chosen === '' ? 'it is served under no controller' : `${chosen} is the active controller of the arm`;
      node.log.info(`Commanding ${this.topic}, since ${reason}.`);
    };
    node.every(LOOK_PERIOD, async () => {
      await manager.refresh(this.problem === undefined ? ASK_PERIOD : 0);
      look();
    });
  }
}

/** A controller manager's latest list. It is undefined while there is no manager. */
class ControllerList {
  listed: readonly ListedController[] | undefined;
  private readonly client: Client<object, { controller: ListedController[] }>;
  private askedAt = -Infinity;
  private isAsking = false;

  constructor(node: ArmNode, manager: string) {
    this.client = node.client(LIST_CONTROLLERS, `${manager}/list_controllers`);
  }

  /** Asks again if the list is older than `age` seconds. A manager that is busy switching keeps its last answer. */
  async refresh(age: number): Promise<void> {
    if (!this.client.available) this.listed = undefined;
    else if (!this.isAsking && steadySeconds() - this.askedAt >= age) {
      this.isAsking = true;
      this.askedAt = steadySeconds();
      const response = await this.client.call({}, ASK_PERIOD).finally(() => (this.isAsking = false));
      this.listed = response?.controller ?? this.listed;
    }
  }
}
