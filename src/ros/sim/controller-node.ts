// One simulated controller as ROS sees it: its inputs, its state and its parameters.
import type { ActionGoal } from '../core/action.js';
import type { Publisher } from '../core/endpoints.js';
import { parameter } from '../core/parameter-kinds.js';
import { reliable } from '../core/qos.js';
import type { Stamp } from '../wire/basics.js';
import {
  FOLLOW_TRAJECTORY,
  type FollowGoal,
  type FollowResult,
  type ListedController,
} from '../wire/controllers.js';
import { float64MultiArray } from '../wire/messages.js';
import {
  controllerState,
  controllerStateEncoder,
  jointTrajectory,
  type FullControllerState,
} from '../wire/trajectory.js';
import { SIM_PARAMETERS, type SimNode } from './parameters.js';
import type { SimulatedArm } from './simulated-arm.js';

/** The simulator's parameters that a real controller has too, and answers for under its own name. */
const CONTROLLER_PARAMETERS = [
  'allow_nonzero_velocity_at_trajectory_end',
  'allow_partial_joints_goal',
  'allow_trajectory_replacement',
  'interpolate_from_desired_state',
  'interpolation_method',
  'update_rate',
] as const;
/** joint_trajectory_controller's default action_monitor_rate is 20 Hz. */
const FEEDBACK_PERIOD = 0.05;

export class ControllerNode {
  /** The topics and the action that move the arm. */
  readonly inputs: string[] = [];
  private states: Publisher<FullControllerState> | undefined;

  /** `arrive` is called first at each message, and gives its time. */
  constructor(
    private readonly node: SimNode,
    private readonly name: string,
    private readonly arm: SimulatedArm,
    private readonly arrive: () => Stamp,
  ) {
    const settings = node.parameters.values;
    const isOneOf = (...types: string[]): boolean => ['any', ...types].includes(settings.controller_type);
    if (isOneOf('trajectory')) {
      this.takeTrajectories();
      this.advertiseState();
    }
    if (isOneOf('trajectory', 'action')) this.takeGoals();
    if (isOneOf('forward')) this.takeCommands();
    node.addParameterNode(name, {
      joints: parameter.texts(arm.controllerJoints, 'The joints, in the order of the commands.'),
      interface_name: parameter.text(settings.interface_name, 'What forward commands set.'),
      command_interfaces: parameter.texts([settings.interface_name], 'What trajectories set.'),
      state_interfaces: parameter.texts(['position', 'velocity'], 'What is measured.'),
      ...Object.fromEntries(
        CONTROLLER_PARAMETERS.map((name) => [name, { ...SIM_PARAMETERS[name], default: settings[name] }]),
      ),
    });
  }

  /** What the controller manager says of it. */
  get listing(): ListedController {
    const { controller_type: type, interface_name } = this.node.parameters.values;
    const claims = this.arm.controllerJoints.map((joint, i) =>
      // Universal Robots' passthrough controller claims no joint by name.
      type === 'action' ? `trajectory_passthrough/setpoint_positions_${i}` : `${joint}/${interface_name}`,
    );
    const isActive = this.hasArm && this.arm.isControllerActive;
    return {
      name: this.name,
      state: isActive ? 'active' : 'inactive',
      type: 'arm_ik/SimulatedController',
      claimed_interfaces: isActive ? claims : [],
    };
  }

  publishState(state: FullControllerState): void {
    if (this.hasArm) this.states?.publish(state);
  }

  private get hasArm(): boolean {
    const { controller, switch_to } = this.node.parameters.values;
    return this.name === (switch_to || controller);
  }

  private takeTrajectories(): void {
    const { topic } = this.node.subscribe(
      jointTrajectory,
      `${this.name}/joint_trajectory`,
      reliable(),
      (message) => {
        if (this.hasArm) this.report('a trajectory', this.arm.receiveTrajectory(message, this.arrive()));
      },
    );
    this.inputs.push(topic);
  }

  private takeCommands(): void {
    const { topic } = this.node.subscribe(
      float64MultiArray,
      `${this.name}/commands`,
      reliable(),
      ({ data }) => {
        this.arrive();
        if (this.hasArm) this.report('a command', this.arm.receiveCommands(data));
      },
    );
    this.inputs.push(topic);
  }

  private takeGoals(): void {
    const { node, arm } = this;
    const action = `${this.name}/follow_joint_trajectory`;
    if (!node.hasType(FOLLOW_TRAJECTORY))
      return node.log.warn(`Not serving ${action}: ${FOLLOW_TRAJECTORY} is missing.`);
    const accepts = (request: FollowGoal): boolean => {
      const reason = this.hasArm
        ? arm.goals.rejection(request, this.arrive())
        : 'the controller is not active';
      this.report('a goal', reason);
      return reason === undefined;
    };
    const start = (goal: ActionGoal<FollowGoal, object, FollowResult>): void => {
      const stopFeedback = node.every(FEEDBACK_PERIOD, () => {
        const { header, joint_names, reference, feedback, error } = arm.controllerState(this.arrive());
        goal.feedback({ header, joint_names, desired: reference, actual: feedback, error });
      });
      const cancel = arm.goals.start(goal.request, this.arrive(), (outcome, result) => {
        stopFeedback();
        if (outcome === 'aborted') node.log.warn(`Aborted a goal. ${result.error_string}`);
        goal.finish(outcome, result);
      });
      goal.onCancel(() => {
        this.arrive();
        cancel();
      });
    };
    node.serveAction(FOLLOW_TRAJECTORY, action, start, accepts);
    this.inputs.push(node.resolve(action));
  }

  /** The topic is there only while it is to be published: a silent one means an inactive controller. */
  private advertiseState(): void {
    const { node } = this;
    const fields = node.fieldsOf(controllerState.type);
    const encoder = fields && controllerStateEncoder(fields);
    if (!encoder) {
      return node.log.warn(
        `Not publishing controller_state: ${controllerState.type} is missing, or has unknown fields.`,
      );
    }
    const followParameter = (): void => {
      if (node.parameters.values.publish_controller_state) {
        this.states ??= node.publisher(encoder, `${this.name}/controller_state`, reliable());
      } else {
        this.states?.close();
        this.states = undefined;
      }
    };
    followParameter();
    node.parameters.onChange(followParameter);
  }

  private report(what: string, rejection: string | undefined): void {
    if (rejection !== undefined) this.node.log.error(`Rejected ${what}: ${rejection}.`);
  }
}
