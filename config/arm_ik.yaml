# A parameter file for the node, to copy and edit. The values that are not commented out are the defaults,
# but for collisions.
# docs/ros-interface.md describes every parameter.
#
# /** matches any node. For two arms in one file, use each node's full name, such as /left/arm_ik.
/**:
  ros__parameters:
    # The robot comes from the topic robot_description, unless a URDF, xacro or DH file is named.
    # robot_file: /path/to/robot.urdf.xacro
    # base_link: base_link
    # tip_link: tool0

    # The point of the tool that goes to the target, in the tip link's frame.
    # tool_xyz: [0.0, 0.0, 0.15]
    # tool_rpy: [0.0, 0.0, 0.0]

    # A URDF has no acceleration or jerk limits. MoveIt's joint_limits.yaml can give them.
    # limits_file: /path/to/joint_limits.yaml

    # The node finds the active controller that claims the arm. To choose, name one from `ros2 control list_controllers`.
    # controller: joint_trajectory_controller
    # trajectory; action, for a driver that serves only FollowJointTrajectory; or forward.
    controller_type: trajectory

    # Keep the arm clear of itself and of the obstacles that it is told about. This needs the robot's collision meshes.
    collisions: avoid
    # scene_file: /path/to/cell.yaml
    # srdf_file: /path/to/robot.srdf

    # What of a target counts: pose, position, position_first, free_spin or free_yaw.
    goal_type: pose

    # Shares of the joints' limits, and m/s along a straight line. They can be set while the node runs.
    velocity_scale: 0.25
    acceleration_scale: 0.25
    linear_speed: 0.25

    # For teleoperation: far less lag behind a streamed pose, but the arm may pass a target that stops dead.
    anticipate: false

    # Refuses a move that turns any joint further than this, in rad. Wise on a first run with a real arm.
    # max_joint_travel: 1.0

    # In rad: how near counts as reached, and how far off the path counts as not following.
    goal_tolerance: 0.01
    path_tolerance: 0.2

    # In s: the arm is stopped when joint states, or a stream of targets, are silent for this long.
    state_timeout: 0.5
    stream_timeout: 0.25
