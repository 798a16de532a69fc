// A robot started by demo.launch.py, as a client sees it.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { vec3 } from 'gl-matrix';
import { PATIENCE_MS } from '../../support/ros-waiting.js';
import { bestEffort, latched, until } from '../../support/ros.js';
import { projectRoot } from '../../support/shared.js';
import { angleBetween, poseOf } from './measures.js';

const NAMESPACE = '/cell/left';
const NODE = `${NAMESPACE}/reach`;
const POSE = 'geometry_msgs/msg/PoseStamped';
const STREAM_RATE = 30;

/** Silence that a busy machine causes is no fault here; the watchdogs have their tests elsewhere. */
const PATIENT_PARAMETERS = `
${NODE}:
  ros__parameters:
    state_timeout: 10
    stall_timeout: 5
    stream_timeout: 2
`;

const CODE_NAMES = Object.fromEntries(
  [...readFileSync(join(projectRoot, 'msg/Status.msg'), 'utf8').matchAll(/^uint8 (\w+)=(\d+)/gm)].map(
    ([, name, code]) => [code, name],
  ),
);

export function assertCode(status, name) {
  assert.equal(CODE_NAMES[status.code], name, `${CODE_NAMES[status.code]}, not ${name}: ${status.message}`);
}

export function toMessage({ position: [x, y, z], orientation }, frame = '') {
  const [qx, qy, qz, w] = orientation;
  return {
    header: { frame_id: frame },
    pose: { position: { x, y, z }, orientation: { x: qx, y: qy, z: qz, w } },
  };
}

export class DemoRobot {
  readonly node = NODE;
  readonly namespace = NAMESPACE;
  launch;
  status;
  jointStates;
  /** With the trajectory controller only. */
  controllerStates;
  tf;
  private fixedFrames;
  private publishers = {};

  constructor(
    readonly ros,
    private readonly tip = 'tool0',
  ) {}

  async start(launchArguments) {
    const { ros } = this;
    this.launch = ros.launch('demo.launch.py', {
      rviz: false,
      obstacles: false,
      namespace: NAMESPACE,
      arm_ik_name: NODE.split('/').at(-1),
      arm_ik_params_file: ros.file('patient.yaml', PATIENT_PARAMETERS),
      ...launchArguments,
    });
    try {
      await this.connect(launchArguments.controller_type ?? 'trajectory');
    } catch (error) {
      throw new Error(`${error.message}\n${this.launch.output}`, { cause: error });
    }
  }

  private async connect(controllerType) {
    const { ros } = this;
    await this.launch.cameUp(/spawner-\d+\]: process has finished cleanly/);
    await this.launch.cameUp(/Ready for targets/);
    this.fixedFrames = await ros.subscribe('tf2_msgs/msg/TFMessage', '/tf_static', { qos: latched(10) });
    this.status = await ros.subscribe('arm_ik/msg/Status', `${NODE}/status`);
    for (const name of ['target_pose', 'target_pose_linear', 'target_pose_stream']) {
      this.publishers[name] = await ros.publisher(POSE, `${NODE}/${name}`);
    }
    this.jointStates = await ros.subscribe('sensor_msgs/msg/JointState', `${NAMESPACE}/joint_states`, {
      qos: bestEffort(1000),
    });
    this.tf = await ros.subscribe('tf2_msgs/msg/TFMessage', '/tf');
    if (controllerType === 'trajectory') {
      this.controllerStates = await ros.subscribe(
        'control_msgs/msg/JointTrajectoryControllerState',
        `${NAMESPACE}/joint_trajectory_controller/controller_state`,
      );
    }
    // The node publishes its tool's frame there too.
    const isRobots = ({ transforms }) =>
      transforms.some((frame) => frame.child_frame_id !== `${NODE.slice(1)}/tool`);
    await until(() => this.fixedFrames.messages.some(isRobots), "the robot's fixed frames");
  }

  /** Where a message of /tf has the tool. */
  toolIn({ transforms }) {
    return poseOf(this.tip, [
      ...this.fixedFrames.messages.flatMap((fixed) => fixed.transforms),
      ...transforms,
    ]);
  }

  async toolPose() {
    return this.toolIn(await this.tf.fresh());
  }

  /** Publishes a target, and gives its first status. */
  async send(pose, { topic = 'target_pose', frame = '' } = {}) {
    const lastId = Math.max(0, ...this.status.messages.map(({ id }) => id));
    await this.publishers[topic].publish(toMessage(pose, frame));
    return this.status.next(({ id }) => id > lastId);
  }

  /** The final status of the target that `first` is a status of. */
  outcome(first) {
    const isFinal = ({ id, code }) => id === first.id && CODE_NAMES[code] !== 'MOVING';
    return until(() => this.status.messages.find(isFinal), `the end of target ${first.id}`);
  }

  async move(pose, options?) {
    return this.outcome(await this.send(pose, options));
  }

  /** Publishes these poses at 30 Hz, and then the last one until `stop`. */
  stream(poses) {
    const held = Array((STREAM_RATE * PATIENCE_MS) / 1000).fill(poses.at(-1));
    const messages = [...poses, ...held].map((pose) => toMessage(pose));
    return this.publishers.target_pose_stream.repeat(messages, STREAM_RATE);
  }

  /** Waits for the tool to come within 0.1 mm and 1 mrad; a servo is still closing in when REACHED is said. */
  async arrivesAt({ position, orientation }) {
    await this.tf.fresh((message) => {
      const tool = this.toolIn(message);
      return (
        vec3.distance(tool.position, position) < 1e-4 && angleBetween(tool.orientation, orientation) < 1e-3
      );
    });
  }

  async reaches(pose, options?) {
    assertCode(await this.move(pose, options), 'REACHED');
    await this.arrivesAt(pose);
  }

  /** Waits until some joint turns at `speed` rad/s. */
  isMoving(speed) {
    return this.jointStates.fresh(({ velocity }) => velocity.some((value) => Math.abs(value) > speed));
  }
}

/** What came to an inbox while `action` ran. */
export async function during(inbox, action) {
  const start = inbox.messages.length;
  await action();
  return inbox.messages.slice(start);
}
