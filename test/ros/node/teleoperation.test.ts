import assert from 'node:assert/strict';
import { across, norm, subtract } from '../../../src/math/vec3.js';
import { fromPose } from '../../../src/ros/wire/basics.js';
import { useRos } from '../../support/ros.js';
import { assertAtMost, assertNear, codeOf, EXAMPLE_FILE, openStation, POSE } from './station.js';

describe('teleoperation over ROS', () => {
  const ros = useRos({ shared: true });
  let station;
  before(async () => (station = await openStation(ros, { node: { anticipate: true, stream_timeout: 1 } })));
  beforeEach(() => (station.statuses.messages.length = 0));
  const toolAt = (joints) => station.arm.forward(joints).position;

  /** Repeats messages on a topic until `wait` is done. */
  async function sending(type, topic, messages, wait) {
    const publisher = await ros.publisher(type, station.name(topic));
    const { stop } = await publisher.repeat(messages, 50);
    try {
      return await wait();
    } finally {
      await stop();
      await publisher.close();
    }
  }

  it('moves the tool straight along a twist, until it falls silent', async () => {
    const start = toolAt(await station.rests());
    const moved = (state) => subtract(toolAt(station.positionsIn(state)), start);
    const twist = { twist: { linear: { y: 0.05 } } };
    await sending('geometry_msgs/msg/TwistStamped', 'target_twist', twist, () =>
      station.states.fresh((state) => {
        assertAtMost(norm(across(moved(state), [0, 1, 0])), 0.002);
        return moved(state)[1] > 0.04;
      }),
    );
    const { message } = await station.ends(await station.find(({ kind }) => kind === 'twist'), 'STOPPED');
    assert.match(message, /silent/);
  });

  it('jogs the named joint alone', async () => {
    const start = await station.rests();
    const jog = { joint_names: ['joint_6'], velocities: [-0.3] };
    await sending('control_msgs/msg/JointJog', 'target_jog', jog, () =>
      station.states.fresh((state) => station.positionsIn(state)[5] < start[5] - 0.1),
    );
    await station.ends(await station.find(({ kind }) => kind === 'jog'), 'STOPPED');
    assertNear((await station.rests()).slice(0, 5), start.slice(0, 5), 1e-4);
  });

  it('refuses a NaN and an unknown joint by name', async () => {
    for (const [type, topic, sent, words] of [
      [
        'geometry_msgs/msg/TwistStamped',
        'target_twist',
        { twist: { angular: { z: NaN } } },
        /angular must be/,
      ],
      ['control_msgs/msg/JointJog', 'target_jog', { joint_names: ['knee'], velocities: [1] }, /knee/],
    ]) {
      const status = await sending(type, topic, sent, () =>
        station.find(({ message }) => words.test(message)),
      );
      assert.equal(codeOf(status), 'INVALID_TARGET');
    }
  });

  it('names the scale that holds a stream of poses back', async () => {
    const start = station.arm.forward(await station.rests());
    const wave = Array.from({ length: 100 }, (_, i) => ({
      header: { stamp: 'now' },
      pose: fromPose({
        ...start,
        position: start.position.with(1, start.position[1] + 0.15 * Math.sin((Math.PI * i) / 50)),
      }),
    }));
    const status = await sending(POSE, 'target_pose_stream', wave, () =>
      station.find(({ message }) => /acceleration_scale \(now 0\.25\)/.test(message)),
    );
    assert.equal(codeOf(status), 'MOVING');
    await station.ends(status, 'STOPPED');
  });

  it('does not start with a rest posture that does not fit the arm', async () => {
    const node = ros.startNode(
      { robot_file: EXAMPLE_FILE, rest_posture: [0.5, 1.5] },
      { namespace: '/other' },
    );
    await node.logged(/rest_posture must be 6 finite numbers/);
  });
});
