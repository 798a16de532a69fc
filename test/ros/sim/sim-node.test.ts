import assert from 'node:assert/strict';
import { join } from 'node:path';
import { toSeconds } from '../../../src/ros/wire/basics.js';
import { FOLLOW_TRAJECTORY, LIST_CONTROLLERS } from '../../../src/ros/wire/controllers.js';
import { latched, until, useRos } from '../../support/ros.js';
import { projectRoot } from '../../support/shared.js';
import { JOINTS, point, trajectory, URDF } from './fixtures.js';

const JOINT_STATE = 'sensor_msgs/msg/JointState';
const TRAJECTORY = 'trajectory_msgs/msg/JointTrajectory';
const CONTROLLER_STATE = 'control_msgs/msg/JointTrajectoryControllerState';
const TF = 'tf2_msgs/msg/TFMessage';
const ROBOT = { robot_description: URDF, tip_link: 'tool0' };

const positionOf = (state, joint) => state.position[state.name.indexOf(joint)];
const isAt = (positions) => (state) => JOINTS.every((joint, i) => positionOf(state, joint) === positions[i]);

describe('the simulated arm over ROS', () => {
  const ros = useRos({ shared: true });
  const controller = '/left/arm_controller';
  let sim, states, trajectories;
  before(async () => {
    const parameters = {
      ...ROBOT,
      controller: 'arm_controller',
      frame_prefix: 'left/',
      controller_manager: true,
      spare_controllers: ['spare'],
    };
    sim = ros.startSim(parameters, { namespace: '/left', args: ['-r', '__node:=arm'] });
    states = await ros.subscribe(JOINT_STATE, '/left/joint_states');
    trajectories = await ros.publisher(TRAJECTORY, `${controller}/joint_trajectory`);
  });
  async function moveTo(positions) {
    await trajectories.publish(trajectory([point(0.2, positions)]));
    await states.fresh(isAt(positions));
  }

  it('gives its description and fixed frames to a late subscriber', async () => {
    const descriptions = await ros.subscribe('std_msgs/msg/String', '/left/robot_description', {
      qos: latched(),
    });
    assert.equal((await descriptions.next()).data, URDF);
    const { transforms } = await (await ros.subscribe(TF, '/tf_static', { qos: latched() })).next();
    const frames = transforms.map((each) => [each.header.frame_id, each.child_frame_id]);
    assert.deepEqual(frames, [['left/lower', 'left/tool0']]);
  });

  it("serves the controller's parameters under the controller's name", async () => {
    assert.deepEqual(await ros.getParameter(controller, 'joints'), JOINTS);
    assert.equal(await ros.getParameter(controller, 'interface_name'), 'position');
    assert.equal(await ros.getParameter(controller, 'interpolation_method'), 'splines');
    assert.equal(await ros.getParameter(controller, 'allow_trajectory_replacement'), false);
  });

  it('advertises controller_state only while it is to publish it', async () => {
    const inbox = await ros.subscribe(CONTROLLER_STATE, `${controller}/controller_state`);
    await ros.setParameters('/left/arm', { publish_controller_state: false });
    await until(async () => (await inbox.publisherCount()) === 0);
    await ros.setParameters('/left/arm', { publish_controller_state: true });
    await inbox.matched();
    await inbox.fresh();
    await inbox.close();
  });

  it('follows a trajectory, and shows it in joint states, controller state and tf', async () => {
    await moveTo([0.5, -1]);
    const state = await (await ros.subscribe(CONTROLLER_STATE, `${controller}/controller_state`)).next();
    assert.deepEqual([state.joint_names, state.feedback.positions], [JOINTS, [0.5, -1]]);
    const { transforms } = await (await ros.subscribe(TF, '/tf')).next();
    const { translation, rotation } = transforms.find(
      (each) => each.child_frame_id === 'left/lower',
    ).transform;
    assert.equal(transforms.length, 4);
    assert.deepEqual(translation, { x: 0.2, y: 0, z: 0 });
    assert.ok(Math.abs(rotation.z - Math.sin(-0.5)) < 1e-12);
  });

  it('serves the action, with feedback, a cancel and a rejection', async () => {
    const send = (...points) =>
      ros.sendGoal(FOLLOW_TRAJECTORY, `${controller}/follow_joint_trajectory`, {
        trajectory: trajectory(points),
      });
    assert.equal((await send()).accepted, false);
    const slow = await send(point(600, [2, 2]));
    assert.deepEqual((await slow.feedback.next()).joint_names, JOINTS);
    await slow.cancel();
    assert.equal((await slow.result()).status, 'canceled');
    assert.equal((await (await send(point(0.1, [0.7, 0.7]))).result()).status, 'succeeded');
    await states.fresh(isAt([0.7, 0.7]));
  });

  it('lists its controllers, and switches between them', async () => {
    const list = async () => {
      const { controller } = await ros.call(LIST_CONTROLLERS, '/left/controller_manager/list_controllers');
      return controller.map(({ name, state, claimed_interfaces }) =>
        [name, state, ...claimed_interfaces].join(' '),
      );
    };
    assert.deepEqual(await list(), [
      'arm_controller active shoulder/position elbow/position',
      'spare inactive',
    ]);
    await ros.setParameters('/left/arm', { switch_to: 'spare' });
    assert.deepEqual(await list(), [
      'arm_controller inactive',
      'spare active shoulder/position elbow/position',
    ]);
    await ros.setParameters('/left/arm', { switch_to: '' });
  });

  it('logs why it rejects a trajectory', async () => {
    await trajectories.publish(trajectory([]));
    await sim.logged(/ERROR.*Rejected a trajectory: it has no points/);
  });

  it('follows forward commands, and later set-points', async () => {
    const commands = await ros.publisher('std_msgs/msg/Float64MultiArray', `${controller}/commands`);
    await commands.publish({ data: [0.1, 0.2] });
    const { header } = await states.fresh(isAt([0.1, 0.2]));
    await states.next((state) => toSeconds(state.header.stamp) > toSeconds(header.stamp) + 0.6);
    const setPoints = await ros.publisher(JOINT_STATE, '/left/arm_ik/joint_commands');
    await setPoints.publish({ name: ['elbow', 'shoulder'], position: [0.4, 0.3] });
    await states.fresh(isAt([0.3, 0.4]));
  });

  it('takes its faults while running', async () => {
    await moveTo([0, 0]);
    await ros.setParameters('/left/arm', { stuck: true, publish_velocities: false, clock_offset: 60 });
    await trajectories.publish(trajectory([point(0.1, [1, 1])]));
    const later = (await ros.now()) + 60.5;
    const state = await states.fresh((each) => toSeconds(each.header.stamp) > later);
    assert.ok(isAt([0, 0])(state) && state.velocity.every(Number.isNaN));
    await ros.setParameters('/left/arm', { stuck: false, clock_offset: 0 });
    await states.fresh(isAt([1, 1]));
  });
});

describe('starting the simulated arm', () => {
  const ros = useRos();
  const cli = (...args) =>
    ros.start(process.execPath, [join(projectRoot, 'dist/cli/main.js'), 'sim', ...args]);
  const example = join(projectRoot, 'urdf/example_arm.urdf');

  it('starts from the command line at the given joints, and exits 0 on SIGTERM', async () => {
    const sim = cli(
      example,
      '--degrees',
      '--joints',
      '-90,0,0,0,0,180',
      '--ros-args',
      '-r',
      'joint_states:=arm',
    );
    const { position } = await (await ros.subscribe(JOINT_STATE, '/arm')).next();
    assert.deepEqual(position, [-Math.PI / 2, 0, 0, 0, 0, Math.PI]);
    assert.deepEqual(await sim.stop('SIGTERM'), { code: 0, signal: null });
  });

  it('exits 2 on bad input, naming it', async () => {
    const cases = [
      [cli(example, '--joints', '1,2'), /--joints needs 6 numbers/],
      [cli('nowhere.urdf'), /nowhere\.urdf/],
      [ros.startSim({ ...ROBOT, lag: -1 }), /lag must be a number at least 0/],
      [ros.startSim({}), /set robot_file or robot_description/],
    ];
    for (const [program, pattern] of cases) {
      assert.equal((await program.exited).code, 2, program.output);
      assert.match(program.output, pattern);
    }
  });

  it('listens only to the input that controller_type names', async () => {
    ros.startSim({ ...ROBOT, controller_type: 'forward' });
    const topic = '/joint_trajectory_controller';
    const trajectories = await ros.publisher(TRAJECTORY, `${topic}/joint_trajectory`, { subscribers: 0 });
    await ros.publisher('std_msgs/msg/Float64MultiArray', `${topic}/commands`);
    assert.equal(await trajectories.subscriberCount(), 0);
  });

  it('runs on /clock, and carries on after a reset', async () => {
    ros.startSim({ ...ROBOT, use_sim_time: true });
    const states = await ros.subscribe(JOINT_STATE, '/joint_states');
    const clock = await ros.simulateClock({ start: 1000 });
    await states.next((state) => toSeconds(state.header.stamp) > 1000);
    await clock.jumpTo(1);
    await until(() => toSeconds(states.latest.header.stamp) < 1000);
    const trajectories = await ros.publisher(TRAJECTORY, '/joint_trajectory_controller/joint_trajectory');
    await trajectories.publish(trajectory([point(0.2, [1, 1])]));
    await states.fresh(isAt([1, 1]));
  });
});
