import { COLLISION_MODES } from '../../control/scene/scene-keeper.js';
import { CONTROLLER_TYPES, GOAL_TYPES, type Settings } from '../../control/settings.js';
import { poseFromXyzRpy } from '../../math/pose.js';
import type { Vec3 } from '../../math/vec3.js';
import { InputError, show } from '../../model/input-error.js';
import { parameter } from '../core/parameter-kinds.js';
import type { RosNode } from '../core/ros-node.js';

const positive = { above: 0 };
const scale = { above: 0, most: 1, settable: true };
const triple = { length: 3 };

/** Every parameter of the node, but for use_sim_time, which all nodes have. */
export const PARAMETERS = {
  robot_file: parameter.text(
    '',
    'A URDF, xacro or DH file. Without it, the robot_description parameter or topic.',
  ),
  xacro_args: parameter.texts([], 'Arguments for a xacro robot_file, each as name:=value.'),
  robot_description: parameter.text('', 'The URDF or DH text itself.'),
  base_link: parameter.text('', 'The link that the arm starts at. Empty means the root link.'),
  tip_link: parameter.text(
    '',
    'The link to place. Empty means the tool frame at the end of the longest arm.',
  ),
  srdf_file: parameter.text(
    '',
    "MoveIt's SRDF. Its arm's group gives the default base and tip, and its disabled pairs are not checked.",
  ),
  tool_xyz: parameter.numbers([0, 0, 0], "The tool's position in the tip link, in m.", triple),
  tool_rpy: parameter.numbers([0, 0, 0], "The tool's roll, pitch and yaw in the tip link, in rad.", triple),
  frame_prefix: parameter.text('', "What tf puts before the links' names, as in robot_state_publisher."),
  locked_joints: parameter.texts([], 'Joints of the chain that stay where they are.'),
  limits_file: parameter.text('', "MoveIt's joint_limits.yaml. Its limits replace the description's."),
  soft_limits: parameter.boolean(true, "Keep within the URDF's safety_controller limits too."),

  controller: parameter.name(
    'joint_trajectory_controller',
    'The controller to command. If not given, and the default is not active, the active one that drives the arm.',
  ),
  controller_type: parameter.choice(
    'trajectory',
    CONTROLLER_TYPES,
    'What it takes: trajectories, forwarded positions, action goals, or nothing, for set-points alone.',
  ),
  controller_joints: parameter.texts(
    [],
    'Its joints, in its order. Empty means ask it, or else take the chain.',
  ),

  goal_type: parameter.choice(
    'pose',
    GOAL_TYPES,
    "What of a target counts: all; the position alone; the position first; all but the spin about the tool's z; or all but the yaw about the base's z.",
  ),
  velocity_scale: parameter.number(0.25, "The share of the joints' velocity limits to use.", scale),
  acceleration_scale: parameter.number(
    0.25,
    'The share of their acceleration and jerk limits to use.',
    scale,
  ),
  linear_speed: parameter.number(0.25, "The tool's top speed on a line, in m/s.", {
    above: 0,
    settable: true,
  }),
  anticipate: parameter.boolean(false, "Use a streamed pose's own velocity: less lag, but it may overshoot."),
  rest_posture: parameter.numbers(
    [],
    'Joint values that spare joints lean towards. Empty means where the last joint move ended.',
  ),
  max_joint_travel: parameter.number(
    Infinity,
    'A move that turns a joint further, in rad, is refused.',
    positive,
  ),
  collisions: parameter.choice(
    'auto',
    COLLISION_MODES,
    'Whether to avoid them. auto does once it is given an SRDF, a scene file or an obstacle.',
  ),
  scene_file: parameter.text('', 'A YAML or JSON file of obstacles.'),
  packages: parameter.texts([], "Folders that hold the meshes' ROS packages, besides the sourced ones."),
  unchecked_links: parameter.texts([], 'Links that are left out of collision checks.'),
  clearance: parameter.number(0.005, 'The distance that motions keep from obstacles, in m.', {
    least: 0,
    most: 1,
  }),
  moveit_services: parameter.boolean(false, "Serve MoveIt's kinematics and planning-scene services."),
  detours: parameter.boolean(true, 'Go round obstacles. False refuses such a move instead.'),
  planning_timeout: parameter.number(2, 'How long to search for a way round, in s.', positive),

  goal_tolerance: parameter.number(0.01, 'How near its target each joint must come, in rad.', positive),
  path_tolerance: parameter.number(
    0.2,
    'How far a joint may be from the path, however late, in rad.',
    positive,
  ),
  stall_timeout: parameter.number(2, 'How long the arm may make no progress, in s.', positive),
  state_timeout: parameter.number(0.5, 'The age at which a joint state is stale, in s.', positive),
  stream_timeout: parameter.number(0.25, 'The silence that ends a stream, in s.', positive),
  max_target_age: parameter.number(
    Infinity,
    'A target stamped further from now, in s, is refused.',
    positive,
  ),

  rate: parameter.number(100, 'How often set-points are sent, in Hz.', {
    least: 1,
    most: 1000,
  }),
  set_point_velocities: parameter.boolean(
    true,
    'Off: the set-points on ~/joint_commands have positions alone.',
  ),
  marker: parameter.boolean(true, 'Serve an interactive marker for RViz.'),
};

export type ArmNode = RosNode<typeof PARAMETERS>;

/** The parameters as the control layer takes them, kept up to date. */
export function settingsOf(node: ArmNode, topics: Settings['topics']): Settings {
  const { values } = node.parameters;
  const repeated = values.controller_joints.find((name, i, names) => names.indexOf(name) !== i);
  if (repeated !== undefined) {
    throw new InputError('controller_joints', `controller_joints lists ${show(repeated)} twice.`);
  }
  const speeds = (): Pick<Settings, 'velocityScale' | 'accelerationScale' | 'linearSpeed'> => ({
    velocityScale: node.parameters.values.velocity_scale,
    accelerationScale: node.parameters.values.acceleration_scale,
    linearSpeed: node.parameters.values.linear_speed,
  });
  const settings: Settings = {
    ...speeds(),
    controllerType: values.controller_type,
    controllerJoints: values.controller_joints,
    lockedJoints: values.locked_joints,
    framePrefix: values.frame_prefix,
    tool: {
      // Named after the node, so that two arms' tools differ.
      frame: `${node.fullName.slice(1)}/tool`,
      pose: poseFromXyzRpy([...values.tool_xyz] as Vec3, [...values.tool_rpy] as Vec3),
    },
    goalType: values.goal_type,
    anticipate: values.anticipate,
    restPosture: values.rest_posture.length > 0 ? values.rest_posture : undefined,
    maxJointTravel: values.max_joint_travel,
    detours: values.detours,
    planningTimeout: values.planning_timeout,
    goalTolerance: values.goal_tolerance,
    pathTolerance: values.path_tolerance,
    stallTimeout: values.stall_timeout,
    stateTimeout: values.state_timeout,
    streamTimeout: values.stream_timeout,
    maxTargetAge: values.max_target_age,
    rate: values.rate,
    topics,
  };
  node.parameters.onChange(() => Object.assign(settings, speeds()));
  return settings;
}
