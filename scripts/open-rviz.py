#!/usr/bin/env python3
"""Opens RViz on a running arm_ik node, with the view, the frames and the topics fitted to its robot.

Other arguments go to rviz2. colcon installs this as arm_ik_rviz.
"""

import argparse
import math
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

import rclpy
import yaml
from ament_index_python.packages import get_package_share_path
from rcl_interfaces.srv import GetParameters
from rclpy.signals import SignalHandlerOptions
from rclpy.utilities import remove_ros_args
from visualization_msgs.srv import GetInteractiveMarkers

# The marker appears with the first joint states, so a whole robot may have to start first.
PATIENCE_S = 60
RETRY_S = 0.5

# The camera's distance, in sizes of the marker (which grows with the arm) and in distances from base to tool.
VIEW_IN_MARKERS = 10
VIEW_IN_TOOL_DISTANCES = 2.2
# The camera stands this far round the base from the tool, in rad, so that the arm does not hide the marker.
VIEW_YAW = -0.9
# In sizes of the marker.
TOOL_AXES = {'Axes Length': 0.3, 'Axes Radius': 0.02}
PATH_WIDTH = 0.02


def ask(node, client, request):
    """The service's answer, or None if it has none yet."""
    if not client.wait_for_service(RETRY_S):
        return None
    answer = client.call_async(request)
    rclpy.spin_until_future_complete(node, answer, timeout_sec=4 * RETRY_S)
    return answer.result()


def describe(node, arm):
    """The marker and the frame_prefix of the node named `arm`, or None if it never shows a marker."""
    markers = node.create_client(GetInteractiveMarkers, f'{arm}/marker/get_interactive_markers')
    parameters = node.create_client(GetParameters, f'{arm}/get_parameters')
    deadline = time.monotonic() + PATIENCE_S
    while time.monotonic() < deadline:
        shown = ask(node, markers, GetInteractiveMarkers.Request())
        prefix = shown and ask(node, parameters, GetParameters.Request(names=['frame_prefix']))
        if prefix and shown.markers:
            return shown.markers[0], prefix.values[0].string_value
        time.sleep(RETRY_S)
    return None


def displays_of(config):
    return {display['Name']: display for display in config['Visualization Manager']['Displays']}


def point_at(config, arm):
    displays = displays_of(config)
    displays['Robot']['Description Topic']['Value'] = f'{arm.rpartition("/")[0]}/robot_description'
    displays['Target']['Interactive Markers Namespace'] = f'{arm}/marker'
    for topic in (display['Topic'] for display in displays.values() if 'Topic' in display):
        topic['Value'] = arm + topic['Value'].removeprefix('arm_ik')


def fit(config, marker, frame_prefix):
    manager = config['Visualization Manager']
    displays = displays_of(config)
    size, tool = marker.scale, marker.pose.position
    manager['Global Options']['Fixed Frame'] = marker.header.frame_id
    # RViz puts a slash after the prefix itself.
    displays['Robot']['TF Prefix'] = frame_prefix.removesuffix('/')
    if frame_prefix and not frame_prefix.endswith('/'):
        say(f'RViz cannot draw a robot whose frame_prefix, {frame_prefix}, does not end in a slash.')
    displays['Floor']['Cell Size'] = float(f'{size:.1g}')
    displays['Tool'].update({name: share * size for name, share in TOOL_AXES.items()})
    displays['Planned path']['Line Width'] = PATH_WIDTH * size
    manager['Views']['Current'].update(
        {
            'Target Frame': marker.header.frame_id,
            'Focal Point': {'X': tool.x / 2, 'Y': tool.y / 2, 'Z': tool.z / 2 + size},
            'Distance': max(
                VIEW_IN_MARKERS * size, VIEW_IN_TOOL_DISTANCES * math.hypot(tool.x, tool.y, tool.z)
            ),
            'Yaw': (math.atan2(tool.y, tool.x) + VIEW_YAW) % math.tau,
        }
    )


def say(text):
    print(f'arm_ik_rviz: {text}', file=sys.stderr, flush=True)


def main():
    parser = argparse.ArgumentParser(prog='arm_ik_rviz', description=__doc__, allow_abbrev=False)
    parser.add_argument('--node', default='arm_ik', help="the node's name, such as /left/arm_ik")
    parser.add_argument('--template', type=Path, help='a copy of config/arm_ik.rviz to start from')
    given, _ = parser.parse_known_args(remove_ros_args()[1:])
    _, for_rviz = parser.parse_known_args()
    rviz = shutil.which('rviz2')
    if rviz is None:
        sys.exit(f'There is no rviz2. Try: sudo apt install ros-{os.environ.get("ROS_DISTRO")}-rviz2')
    template = given.template or get_package_share_path('arm_ik') / 'config' / 'arm_ik.rviz'
    config = yaml.safe_load(template.read_text())

    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    node = rclpy.create_node('arm_ik_rviz')
    arm = node.resolve_topic_name(given.node, only_expand=True)
    point_at(config, arm)
    say(f'waiting for the marker of {arm} ...')
    found = describe(node, arm)
    node.destroy_node()
    rclpy.shutdown()
    if found:
        fit(config, *found)
    else:
        say(f'{arm} has shown no marker in {PATIENCE_S} s, so the view is not fitted. Is --node right?')

    # The file must outlive this program, which becomes RViz so that signals reach it.
    with tempfile.NamedTemporaryFile('w', prefix='arm_ik_', suffix='.rviz', delete=False) as file:
        yaml.safe_dump(config, file, sort_keys=False)
    os.execv(rviz, [rviz, '-d', file.name, *for_rviz])


if __name__ == '__main__':
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(0)
