// What the executor needs of ROS itself: the controller's parameters and state, its action, and the planning thread.
import assert from 'node:assert/strict';
import { until, useRos } from '../../support/ros.js';
import { assertAtMost, codeOf, HOME, LEFT, openStation, RIGHT, Station } from './station.js';

describe('the node with a controller that splices', () => {
  const ros = useRos({ shared: true });
  let station;
  before(async () => {
    const node = { velocity_scale: 1, acceleration_scale: 1, state_timeout: 2, planning_timeout: 600 };
    station = await openStation(ros, { sim: { allow_trajectory_replacement: true }, node });
  });

  it('stamps its very first trajectory for that, and follows a stream', async () => {
    const trajectories = await station.trajectories();
    await station.reaches(LEFT);
    assert.ok(trajectories.messages[0].points[0].time_from_start.sec < 0);
    const stream = await (await station.publisher('target_pose_stream')).repeat(station.pose(HOME), 30);
    await station.states.fresh((state) => Math.abs(station.positionsIn(state)[0] - HOME[0]) < 1e-3);
    await stream.stop();
    await station.stop();
  });

  it("cancels another client's goal at ~/stop", async () => {
    const [first] = await station.rests();
    const points = [
      { positions: HOME.with(0, 2.9), velocities: HOME.map(() => 0), time_from_start: { sec: 30 } },
    ];
    const goal = await ros.sendGoal(
      'control_msgs/action/FollowJointTrajectory',
      '/joint_trajectory_controller/follow_joint_trajectory',
      { trajectory: { joint_names: station.arm.joints.map(({ name }) => name), points } },
    );
    await station.states.fresh((state) => station.positionsIn(state)[0] > first + 0.02);
    await station.stop();
    assert.equal((await goal.result()).status, 'canceled');
    assertAtMost((await station.rests())[0], 2);
  });

  it('is NOT_READY while the controller is silent', async () => {
    await station.fault({ controller_active: false });
    await station.node.logged(/is not active/);
    assert.equal(codeOf(await station.send(station.pose(LEFT))), 'NOT_READY');
    await station.fault({ controller_active: true });
    await station.reaches(RIGHT);
  });

  it('ends a search that has no end at ~/stop, or for a newer target', async () => {
    // The tool holds a ball that is wider than the gap between two walls, and the target is on their other side.
    const wall = (x) => ({
      id: `wall at ${x}`,
      pose: { pose: { position: { x } } },
      primitive: { type: 1, dimensions: [3, 0.02, 6] },
    });
    const pose = { header: { frame_id: 'arm_ik/tool' }, pose: { position: { z: 0.35 } } };
    const ball = { id: 'ball', pose, primitive: { type: 2, dimensions: [0.3] } };
    await station.reaches(HOME.with(0, -1.5));
    const request = { add: [wall(1.75), wall(-1.75), ball], attach: [{ id: 'ball' }] };
    const update = await ros.call('arm_ik/srv/UpdateScene', station.name('update_scene'), request);
    assert.ok(update.success, update.message);

    const search = async () => {
      const target = station.pose(HOME.with(0, 1.5));
      const goal = await ros.sendGoal('arm_ik/action/MoveToPose', station.name('move_to_pose'), { target });
      await until(() => goal.feedback.messages.length > 10, 'the search to be under way');
      return goal;
    };
    const stopped = await search();
    await station.stop();
    assert.equal(codeOf((await stopped.result()).result), 'STOPPED');
    const replaced = await search();
    await (await station.publisher('target_pose')).publish(station.pose(HOME.with(0, -1.7)));
    assert.equal(codeOf((await replaced.result()).result), 'PREEMPTED');
    await station.states.fresh((state) => station.positionsIn(state)[0] < -1.699);
  });
});

describe('the node with a controller that does not interpolate', () => {
  const ros = useRos();

  it('says so, and is never ready', async () => {
    const station = new Station(ros, { sim: { interpolation_method: 'none' } });
    station.startSim();
    station.startNode();
    await station.node.logged(/interpolation_method "none"/);
    assert.doesNotMatch(station.node.output, /Ready for targets/);
  });
});
