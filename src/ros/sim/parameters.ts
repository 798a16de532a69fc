import { parameter } from '../core/parameter-kinds.js';
import type { RosNode } from '../core/ros-node.js';

export type SimNode = RosNode<typeof SIM_PARAMETERS>;

const settable = true;

export const SIM_PARAMETERS = {
  robot_file: parameter.text('', 'The URDF, xacro or DH file.'),
  robot_description: parameter.text('', 'The URDF or DH text, in place of robot_file.'),
  xacro_args: parameter.texts([], "A xacro file's arguments, each as name:=value."),
  base_link: parameter.text('', 'The start of the chain. Empty: the root link.'),
  tip_link: parameter.text('', 'The end of the chain. Empty: the end of the longest one.'),
  initial_positions: parameter.numbers(
    [],
    "Where the chain's joints start, base to tip. Empty: at 0, or mid-range if 0 is outside the limits.",
  ),
  frame_prefix: parameter.text('', 'Put before every frame name on /tf and /tf_static.'),

  controller: parameter.name('joint_trajectory_controller', "The controller's name."),
  controller_type: parameter.choice(
    'any',
    ['any', 'trajectory', 'forward', 'action', 'none'],
    'Which input to follow: all, trajectories, forward commands, the action alone, or with none only set-points.',
  ),
  controller_manager: parameter.boolean(false, 'Serve controller_manager/list_controllers.'),
  spare_controllers: parameter.texts([], 'Further controllers of the same kind, loaded but inactive.'),
  switch_to: parameter.text('', 'The spare controller that is active in place of `controller`.', {
    settable,
  }),
  joints: parameter.texts([], "The controller's joints, in its order. Empty: the chain's."),
  interface_name: parameter.text('position', 'What the controller claims to command, when asked.'),
  update_rate: parameter.number(100, 'Control cycles per second.', { least: 1, most: 1000 }),
  allow_partial_joints_goal: parameter.boolean(false, 'Accept a trajectory for only some of the joints.'),
  allow_nonzero_velocity_at_trajectory_end: parameter.boolean(false, 'Accept a trajectory that ends moving.'),
  interpolate_from_desired_state: parameter.boolean(
    false,
    'Lead in to a trajectory from the last command, not from the measured state.',
  ),
  allow_trajectory_replacement: parameter.boolean(
    false,
    'Splice a trajectory into the one before, as controllers do from Lyrical on.',
  ),
  interpolation_method: parameter.choice('splines', ['splines', 'none'], 'With none, each point is a step.'),
  state_publish_rate: parameter.number(0, 'Controller states per second. 0: one in each cycle.', {
    least: 0,
  }),
  reference_is_last_command: parameter.boolean(
    false,
    "The controller's state gives the command of the cycle before as its reference.",
  ),
  enforce_command_limits: parameter.boolean(false, "Hold commands to the description's range and velocity."),
  wrap_continuous_joints: parameter.boolean(false, 'Report continuous joints within one half turn of 0.'),
  merger_rate: parameter.number(
    0,
    'Above 0: joint_states comes at this rate from a merger, which restamps the last values that it has.',
    { least: 0 },
  ),

  controller_active: parameter.boolean(true, 'Off: the controller holds, and ignores what it is sent.', {
    settable,
  }),
  lag: parameter.number(0, 'Seconds by which the joints trail their command.', {
    least: 0,
    most: 10,
    settable,
  }),
  speed_scaling: parameter.number(1, "The robot's speed slider.", { least: 0, most: 1, settable }),
  stuck: parameter.boolean(false, 'The joints do not move.', { settable }),
  clock_offset: parameter.number(0, "Seconds by which the arm's clock is ahead.", { settable }),
  publish_joint_states: parameter.boolean(true, 'Off: the driver sends no joint states.', { settable }),
  publish_velocities: parameter.boolean(true, 'Off: the velocities in joint_states are NaN.', { settable }),
  publish_controller_state: parameter.boolean(true, 'Off: controller_state is not advertised.', { settable }),
};
