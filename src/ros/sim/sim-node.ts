// Connects the simulated arm to the topics of ros2_control and robot_state_publisher.
import type { Description } from '../../description/description.js';
import type { Publisher } from '../core/endpoints.js';
import { parameter } from '../core/parameter-kinds.js';
import { reliable } from '../core/qos.js';
import type { RosNode } from '../core/ros-node.js';
import { toStamp, type Stamp } from '../wire/basics.js';
import { float64MultiArray, jointState } from '../wire/messages.js';
import {
  controllerState,
  controllerStateEncoder,
  jointTrajectory,
  type FullControllerState,
} from '../wire/trajectory.js';
import type { Broadcast } from './broadcasts.js';
import { Cycles } from './cycles.js';
import { SIM_PARAMETERS } from './parameters.js';
import { SimulatedArm } from './simulated-arm.js';
import { publishRobotState } from './state-publisher.js';

type SimNode = RosNode<typeof SIM_PARAMETERS>;

const SET_POINT_TOPIC = 'arm_ik/joint_commands';
/** The simulator's parameters that a real controller has too, and answers for under its own name. */
const CONTROLLER_PARAMETERS = [
  'allow_nonzero_velocity_at_trajectory_end',
  'allow_partial_joints_goal',
  'allow_trajectory_replacement',
  'interpolate_from_desired_state',
  'interpolation_method',
  'update_rate',
] as const;
/** After a stall this many states are sent; older stamps would pass for a clock that is behind. */
const MOST_STATES_AT_ONCE = 2;
/** The clock is looked at this often in each cycle, which bounds how late a cycle runs. */
const LOOKS_PER_CYCLE = 4;
/** Node's timers count whole milliseconds. */
const SHORTEST_TIMER = 0.001;

export function startSimulation(node: SimNode, description: Description): void {
  const settings = node.parameters.values;
  const arm = new SimulatedArm(description, settings);
  const now = (): number => Math.max(0, node.clock.now() + settings.clock_offset);
  const publishStates = createOutputs(node, description, toStamp(now()));

  let cycles = new Cycles(arm.period);
  node.parameters.onChange((names) => {
    // A clock that is set has not run, so no cycles are owed for the gap.
    if (names.includes('clock_offset')) cycles = new Cycles(arm.period);
  });
  const catchUp = (): void => {
    const stamps = cycles.due(now());
    publishStates(stamps.map((stamp) => arm.step(stamp)));
  };
  node.every(Math.max(SHORTEST_TIMER, arm.period / LOOKS_PER_CYCLE), catchUp);

  // Cycles that were due before a message came must not see it.
  const topics = createInputs(node, arm, () => {
    catchUp();
    return toStamp(now());
  });
  node.addParameterNode(settings.controller, {
    joints: parameter.texts(arm.controllerJoints, 'The joints, in the order of the commands.'),
    interface_name: parameter.text(settings.interface_name, 'What forward commands set.'),
    command_interfaces: parameter.texts([settings.interface_name], 'What trajectories set.'),
    state_interfaces: parameter.texts(['position', 'velocity'], 'What is measured.'),
    ...Object.fromEntries(
      CONTROLLER_PARAMETERS.map((name) => [name, { ...SIM_PARAMETERS[name], default: settings[name] }]),
    ),
  });
  node.log.info(
    `Simulating ${description.robot.name} (${arm.controllerJoints.join(', ')}) at ${settings.update_rate} Hz. ` +
      `Following ${topics.join(', ')}.`,
  );
  if (node.clock.simulated) node.log.info('use_sim_time is set: the arm runs only while /clock does.');
}

/** Returns the topics. `arrive` is called first at each message, and gives its time. */
function createInputs(node: SimNode, arm: SimulatedArm, arrive: () => Stamp): string[] {
  const { controller, controller_type: type } = node.parameters.values;
  const report = (what: string, reason: string | undefined): void => {
    if (reason !== undefined) node.log.error(`Rejected ${what}: ${reason}.`);
  };
  const inputs = {
    trajectory: () =>
      node.subscribe(jointTrajectory, `${controller}/joint_trajectory`, reliable(), (message) => {
        report('a trajectory', arm.receiveTrajectory(message, arrive()));
      }),
    forward: () =>
      node.subscribe(float64MultiArray, `${controller}/commands`, reliable(), ({ data }) => {
        arrive();
        report('a command', arm.receiveCommands(data));
      }),
    none: () =>
      node.subscribe(jointState, SET_POINT_TOPIC, reliable(), (message) => {
        arrive();
        arm.receiveSetPoints(message);
      }),
  };
  return (type === 'any' ? Object.values(inputs) : [inputs[type]]).map((subscribe) => subscribe().topic);
}

/** Returns the function that publishes the states of the cycles that have just run. */
function createOutputs(node: SimNode, description: Description, start: Stamp): (cycles: Broadcast[]) => void {
  const jointStates = node.publisher(jointState, 'joint_states', reliable());
  const publishTransforms = publishRobotState(node, description, node.parameters.values.frame_prefix, start);
  const publishControllerState = advertiseControllerState(node);
  const newest = <State>(states: (State | undefined)[]): State[] =>
    states.filter((state) => state !== undefined).slice(-MOST_STATES_AT_ONCE);

  return (cycles) => {
    newest(cycles.map((cycle) => cycle.controllerState)).forEach(publishControllerState);
    for (const state of newest(cycles.map((cycle) => cycle.jointState))) {
      jointStates.publish(state);
      publishTransforms(state.header.stamp, (name) => state.position[state.name.indexOf(name)]);
    }
  };
}

/** The topic is there only while publish_controller_state is on: one that is there but silent means an inactive controller. */
function advertiseControllerState(node: SimNode): (state: FullControllerState) => void {
  const settings = node.parameters.values;
  const hasState = settings.controller_type === 'any' || settings.controller_type === 'trajectory';
  const fields = hasState ? node.fieldsOf(controllerState.type) : undefined;
  const encoder = fields && controllerStateEncoder(fields);
  if (hasState && !encoder) {
    node.log.warn(
      `Not publishing controller_state: ${controllerState.type} is missing, or has unknown fields.`,
    );
  }

  let publisher: Publisher<FullControllerState> | undefined;
  const followParameter = (): void => {
    if (encoder && settings.publish_controller_state) {
      publisher ??= node.publisher(encoder, `${settings.controller}/controller_state`, reliable());
    } else {
      publisher?.close();
      publisher = undefined;
    }
  };
  followParameter();
  node.parameters.onChange(followParameter);
  return (state) => publisher?.publish(state);
}
