"""The example arm under ros2_control, on mock hardware or in Gazebo, with arm_ik and RViz.

The arguments of arm_ik.launch.py (arm_ik_name, arm_ik_params_file and so on) can be given here too.
"""

import os
import shutil
from pathlib import Path

import xacro
from ament_index_python.packages import get_package_prefix, get_packages_with_prefixes
from launch.actions import (
    AppendEnvironmentVariable,
    DeclareLaunchArgument,
    ExecuteProcess,
    GroupAction,
    IncludeLaunchDescription,
    OpaqueFunction,
    SetEnvironmentVariable,
    Shutdown,
)
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node, PushRosNamespace, SetParameter
from launch_ros.parameter_descriptions import ParameterValue

from launch import LaunchDescription

SHARE = Path(__file__).absolute().parent.parent
EXAMPLE_XACRO = str(SHARE / 'urdf' / 'example_arm.urdf.xacro')
EXAMPLE_SCENE = str(SHARE / 'urdf' / 'scenes' / 'example.yaml')
EXAMPLE_CONTROLLERS = str(SHARE / 'config' / 'example_controllers.yaml')

# controller_type: (its name in the controllers' file, its package)
CONTROLLERS = {
    'trajectory': ('joint_trajectory_controller', 'joint_trajectory_controller'),
    'forward': ('forward_position_controller', 'forward_command_controller'),
}

# A controller starts on a step of the simulation, and Gazebo's first one can be long in coming.
SWITCH_TIMEOUT_S = 60

BOOLEAN = ['true', 'false']


def require(packages):
    """Names all that is missing before anything has started, rather than the first in the middle."""
    missing = sorted(set(packages) - set(get_packages_with_prefixes()))
    if missing:
        distro = os.environ.get('ROS_DISTRO', '$ROS_DISTRO')
        names = ' '.join(f'ros-{distro}-{package.replace("_", "-")}' for package in missing)
        raise RuntimeError(f'The demo needs {", ".join(missing)}. Try: sudo apt install {names}')


def existing_file(given, name):
    path = Path(given[name]).expanduser().absolute()
    if not path.is_file():
        raise FileNotFoundError(f'{name}: there is no file {path}')
    return str(path)


def mock_hardware(controllers_file):
    return [
        Node(
            package='controller_manager',
            executable='ros2_control_node',
            parameters=[controllers_file],
            # Humble listens on the private name.
            remappings=[('~/robot_description', 'robot_description')],
            output='screen',
        )
    ]


def gazebo(gui):
    """The controller manager is not started here: gz_ros2_control hosts it inside the simulator."""
    gz = shutil.which('gz')
    if gz is None:
        raise RuntimeError('hardware:=gazebo needs the gz command of Gazebo Harmonic or later on PATH.')
    plugins = str(Path(get_package_prefix('gz_ros2_control')) / 'lib')
    world = str(SHARE / 'config' / 'example_world.sdf')
    # ros_gz_sim's launch file runs gz through a shell, which keeps launch's signals from it.
    server = ExecuteProcess(cmd=[gz, 'sim', '-s', '-r', world], output='screen', on_exit=Shutdown())
    return [
        AppendEnvironmentVariable('GZ_SIM_SYSTEM_PLUGIN_PATH', plugins),
        server,
        *([ExecuteProcess(cmd=[gz, 'sim', '-g'], output='screen')] if gui else []),
        Node(
            package='ros_gz_sim',
            executable='create',
            arguments=['-world', 'example_world', '-topic', 'robot_description', '-name', 'arm'],
            output='screen',
        ),
        Node(
            package='ros_gz_bridge',
            executable='parameter_bridge',
            arguments=['/clock@rosgraph_msgs/msg/Clock[gz.msgs.Clock'],
            output='screen',
        ),
        SetParameter('use_sim_time', True),
    ]


def robot(urdf, controller, controllers_file):
    options = ['--param-file', controllers_file, '--switch-timeout', str(SWITCH_TIMEOUT_S)]
    return [
        Node(
            package='robot_state_publisher',
            executable='robot_state_publisher',
            parameters=[{'robot_description': ParameterValue(urdf, value_type=str)}],
            output='screen',
        ),
        Node(
            package='controller_manager',
            executable='spawner',
            arguments=['joint_state_broadcaster', controller, *options],
            output='screen',
        ),
    ]


def rviz(node_name):
    return Node(package='arm_ik', executable='arm_ik_rviz', arguments=['--node', node_name, '-f', 'world'])


def arm_ik(given, controller):
    """SetParameter gives way to the user's own parameter file, as launch_arguments would not."""
    defaults = [SetParameter('collisions', 'avoid')]
    # The scene is laid out for the example arm.
    if given['obstacles'] == 'true' and given['xacro_file'] == EXAMPLE_XACRO:
        defaults.append(SetParameter('scene_file', ParameterValue(EXAMPLE_SCENE, value_type=str)))
    node = IncludeLaunchDescription(
        PythonLaunchDescriptionSource(str(SHARE / 'launch' / 'arm_ik.launch.py')),
        launch_arguments=[
            ('arm_ik_controller', controller),
            ('arm_ik_controller_type', given['controller_type']),
            ('arm_ik_use_sim_time', str(given['hardware'] == 'gazebo')),
        ],
    )
    return GroupAction([*defaults, node])


def start(context):
    given = context.launch_configurations
    hardware = given['hardware']
    namespace = '/' + given['namespace'].strip('/')
    controller, controller_package = CONTROLLERS[given['controller_type']]
    require(
        ['robot_state_publisher', 'controller_manager', 'joint_state_broadcaster', controller_package]
        + (['gz_ros2_control', 'ros_gz_sim', 'ros_gz_bridge'] if hardware == 'gazebo' else [])
        + (['rviz2'] if given['rviz'] == 'true' else [])
    )
    controllers_file = existing_file(given, 'controllers_file')
    mappings = {'hardware': hardware, 'namespace': namespace, 'controllers_file': controllers_file}
    urdf = xacro.process_file(existing_file(given, 'xacro_file'), mappings=mappings).toxml()

    actions = [PushRosNamespace(namespace)]
    if given['localhost_only'] == 'true':
        actions.append(SetEnvironmentVariable('ROS_AUTOMATIC_DISCOVERY_RANGE', 'LOCALHOST'))
        actions.append(SetEnvironmentVariable('GZ_IP', '127.0.0.1'))
    if hardware == 'gazebo':
        actions += gazebo(gui=given['gazebo_gui'] == 'true')
    else:
        actions += mock_hardware(controllers_file)
    actions += robot(urdf, controller, controllers_file)
    if given['rviz'] == 'true':
        actions.append(rviz(given.get('arm_ik_name') or 'arm_ik'))
    actions.append(arm_ik(given, controller))
    return [GroupAction(actions)]


def generate_launch_description():
    def argument(name, default, choices, description):
        return DeclareLaunchArgument(name, default_value=default, choices=choices, description=description)

    return LaunchDescription(
        [
            argument('hardware', 'mock', ['mock', 'gazebo'], 'What stands in for the arm.'),
            argument('rviz', 'true', BOOLEAN, 'Open RViz, with the marker ready to drag.'),
            argument('obstacles', 'true', BOOLEAN, 'Give the example arm a table, and a post to go round.'),
            argument('gazebo_gui', LaunchConfiguration('rviz'), BOOLEAN, "Open Gazebo's own window."),
            argument('controller_type', 'trajectory', list(CONTROLLERS), 'The kind of controller.'),
            argument('namespace', '', None, 'The namespace of the whole robot.'),
            argument('localhost_only', 'true', BOOLEAN, 'Keep away from robots on other machines.'),
            argument('xacro_file', EXAMPLE_XACRO, None, 'Another robot, in a copy of this file.'),
            argument('controllers_file', EXAMPLE_CONTROLLERS, None, 'Its joints, in a copy of this file.'),
            OpaqueFunction(function=start),
        ]
    )
