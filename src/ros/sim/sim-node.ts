// Connects the simulated arm to the topics of ros2_control and robot_state_publisher.
import type { Description } from '../../description/description.js';
import { reliable } from '../core/qos.js';
import { toStamp, type Stamp } from '../wire/basics.js';
import { LIST_CONTROLLERS } from '../wire/controllers.js';
import { jointState } from '../wire/messages.js';
import { ControllerNode } from './controller-node.js';
import { Cycles } from './cycles.js';
import type { SimNode } from './parameters.js';
import { SimulatedArm } from './simulated-arm.js';
import { publishRobotState } from './state-publisher.js';

const SET_POINT_TOPIC = 'arm_ik/joint_commands';
/** After a stall this many states are sent; older stamps would pass for a clock that is behind. */
const MOST_STATES_AT_ONCE = 2;
/** The clock is looked at this often in each cycle, which bounds how late a cycle runs. */
const LOOKS_PER_CYCLE = 4;
/** Node's timers count whole milliseconds. */
const SHORTEST_TIMER = 0.001;

const newest = <State>(states: (State | undefined)[]): State[] =>
  states.filter((state) => state !== undefined).slice(-MOST_STATES_AT_ONCE);

export function startSimulation(node: SimNode, description: Description): void {
  const settings = node.parameters.values;
  const arm = new SimulatedArm(description, settings);
  const now = (): number => Math.max(0, node.clock.now() + settings.clock_offset);
  const jointStates = node.publisher(jointState, 'joint_states', reliable());
  const publishTransforms = publishRobotState(node, description, settings.frame_prefix, toStamp(now()));

  let cycles = new Cycles(arm.period);
  const catchUp = (): void => {
    const broadcasts = cycles.due(now()).map((stamp) => arm.step(stamp));
    for (const state of newest(broadcasts.map((each) => each.controllerState))) {
      for (const controller of controllers) controller.publishState(state);
    }
    for (const state of newest(broadcasts.map((each) => each.jointState))) {
      jointStates.publish(state);
      publishTransforms(state.header.stamp, (name) => state.position[state.name.indexOf(name)]);
    }
  };
  node.every(Math.max(SHORTEST_TIMER, arm.period / LOOKS_PER_CYCLE), catchUp);
  node.parameters.onChange((names) => {
    // A clock that is set has not run, so no cycles are owed for the gap.
    if (names.includes('clock_offset')) cycles = new Cycles(arm.period);
    if (names.includes('switch_to')) arm.dropMotion();
  });

  // Cycles that were due before a message came must not see it.
  const arrive = (): Stamp => {
    catchUp();
    return toStamp(now());
  };
  const names = new Set([settings.controller, ...settings.spare_controllers]);
  const controllers = [...names].map((name) => new ControllerNode(node, name, arm, arrive));
  const inputs = [...controllers[0].inputs];
  if (settings.controller_type === 'any' || settings.controller_type === 'none') {
    const { topic } = node.subscribe(jointState, SET_POINT_TOPIC, reliable(), (message) => {
      arrive();
      arm.receiveSetPoints(message);
    });
    inputs.push(topic);
  }
  if (settings.controller_manager) {
    node.serve(LIST_CONTROLLERS, 'controller_manager/list_controllers', () => ({
      controller: controllers.map((controller) => controller.listing),
    }));
  }

  node.log.info(
    `Simulating ${description.robot.name} (${arm.controllerJoints.join(', ')}) at ${settings.update_rate} Hz. ` +
      `Following ${inputs.join(', ')}.`,
  );
  if (node.clock.simulated) node.log.info('use_sim_time is set: the arm runs only while /clock does.');
}
