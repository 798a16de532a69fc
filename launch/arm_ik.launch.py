"""The arm_ik node alone, to be included in a robot's own bringup.

An including file shares its launch arguments with this one, by name. So ours begin with arm_ik_, and a
`name` or `params_file` meant for something else never reaches the node. Each is forgotten once it has been
read, so that one arm's settings do not carry over to the next include.

Launched by itself there is nothing to collide with, and the prefix may be left out.
"""

import sys
from pathlib import Path

from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from launch import LaunchDescription

PREFIX = 'arm_ik_'

NODE_ARGUMENTS = {
    'name': "The node's name, which begins the names of its own topics. Unset, arm_ik.",
    'namespace': "The robot's namespace. A relative one goes under any namespace that was pushed.",
    'params_file': 'A ROS parameter file; config/arm_ik.yaml is an example.',
}

# Each sets the node's parameter of the same name, and wins over the parameter file.
PARAMETER_ARGUMENTS = {
    'robot_file': 'A URDF, xacro or DH file. Unset, the robot comes from the topic robot_description.',
    'base_link': "The first link of the arm. Unset, the robot's root.",
    'tip_link': 'The link that goes to the target. Unset, the end of the longest chain.',
    'limits_file': "A joint_limits.yaml in MoveIt's format.",
    'frame_prefix': "What tf puts before the links' names, as in robot_state_publisher.",
    'collisions': 'avoid, ignore or auto. Unset, auto: avoid once there is an SRDF or an obstacle.',
    'srdf_file': "MoveIt's SRDF, for the pairs of links that need no check.",
    'scene_file': 'A YAML or JSON file of obstacles.',
    'controller': 'The controller to command. Unset, the active one that claims the arm.',
    'controller_type': 'trajectory, action, forward or none. Unset, trajectory.',
    'use_sim_time': "true to follow /clock. Unset, the including file's use_sim_time, if it has one.",
}

ARGUMENTS = {**NODE_ARGUMENTS, **PARAMETER_ARGUMENTS}


def take_arguments(configurations):
    """The arguments that were given, by their names without the prefix."""
    launched_alone = any(Path(word).name == Path(__file__).name for word in sys.argv)
    shared = ARGUMENTS if launched_alone else ['use_sim_time']
    given = {name: configurations.get(name, '') for name in shared}
    for name in ARGUMENTS:
        given[name] = configurations.pop(PREFIX + name) or given.get(name)
    return {name: text for name, text in given.items() if text}


def parameter_value(name, text):
    if name != 'use_sim_time':
        # Else launch would read a link named 1 or "on" as a number or a boolean.
        return ParameterValue(text, value_type=str)
    truth = {'true': True, '1': True, 'false': False, '0': False}.get(text.lower())
    if truth is None:
        raise ValueError(f'use_sim_time must be true or false, not {text!r}')
    return truth


def parameter_file(text):
    """Launch only warns of a missing parameter file, and the arm would then move on the defaults."""
    path = Path(text).expanduser().absolute()
    if not path.is_file():
        raise FileNotFoundError(f'{PREFIX}params_file: there is no file {path}')
    return path


def start_node(context):
    given = take_arguments(context.launch_configurations)
    unknown = [name for name in context.launch_configurations if name.startswith(PREFIX)]

    parameters = [parameter_file(given['params_file'])] if 'params_file' in given else []
    overrides = {name: parameter_value(name, given[name]) for name in PARAMETER_ARGUMENTS if name in given}
    if overrides:
        parameters.append(overrides)

    return [
        *(LogInfo(msg=f'arm_ik.launch.py has no argument {name}; see --show-args.') for name in unknown),
        Node(
            package='arm_ik',
            executable='arm_ik_node',
            name=given.get('name', 'arm_ik'),
            namespace=given.get('namespace', ''),
            parameters=parameters,
            output='screen',
        ),
    ]


def generate_launch_description():
    declarations = [
        DeclareLaunchArgument(PREFIX + name, default_value='', description=description)
        for name, description in ARGUMENTS.items()
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=start_node)])
