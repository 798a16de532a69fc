// The node with drivers other than one plain trajectory controller.
import assert from 'node:assert/strict';
import { latched, until, useRos } from '../../support/ros.js';
import { assertNear, codeOf, HOME, JOINT_STATE, LEFT, openStation, RIGHT } from './station.js';

const QUICK = { velocity_scale: 1, acceleration_scale: 1 };
const TF = 'tf2_msgs/msg/TFMessage';

/** Sends a target until it is refused as NOT_READY for this reason. */
const refusesFor = (station, reason) =>
  until(async () => {
    const status = await station.send({ header: { frame_id: 'nowhere' } });
    return codeOf(status) === 'NOT_READY' && reason.test(status.message);
  }, `a refusal with ${reason}`);

describe('the node beside a controller manager', () => {
  const ros = useRos({ shared: true });
  let station;
  before(async () => {
    // As a UR has it: the default controller is loaded and subscribes, but another is active.
    const sim = { controller_manager: true, spare_controllers: ['scaled', 'other'], switch_to: 'scaled' };
    const node = { ...QUICK, tool_xyz: [0, 0, 0.13], set_point_velocities: false };
    station = await openStation(ros, { namespace: '/cell', sim, node });
  });
  const relative = (frame_id, z) => ({ header: { frame_id }, pose: { position: { z } } });
  const moveBy = async (target) => {
    const tip = async () => station.arm.forward(await station.rests()).position;
    const before = await tip();
    await station.ends(await station.begin(target), 'REACHED');
    return (await tip()).map((value, i) => value - before[i]);
  };

  it("finds the active controller, and takes a target in the tool's own frame as a relative move", async () => {
    await station.node.logged(/Commanding \/cell\/scaled\/joint_trajectory/);
    assertNear(await moveBy(relative('cell/arm_ik/tool', 0.01)), [0, 0, -0.01], 1e-5);
  });

  it('goes to joint values', async () => {
    const targets = await ros.publisher(JOINT_STATE, station.name('target_joints'));
    await targets.publish({
      header: { frame_id: 'home' },
      name: station.arm.joints.map(({ name }) => name),
      position: HOME,
    });
    const status = await station.ends(await station.find(({ kind }) => kind === 'joints'), 'REACHED');
    assert.equal(status.target.header.frame_id, 'home');
    assertNear(await station.rests(), HOME, 1e-12);
  });

  it("publishes the tool's frame", async () => {
    const frames = await ros.subscribe(TF, '/tf_static', { qos: latched(10) });
    const find = () =>
      frames.messages
        .flatMap(({ transforms }) => transforms)
        .find((each) => each.child_frame_id === 'cell/arm_ik/tool');
    const { header, transform } = await until(find);
    assert.deepEqual([header.frame_id, transform.translation], ['tool0', { x: 0, y: 0, z: 0.13 }]);
  });

  it('takes a static transform for a link over the description', async () => {
    const frames = await ros.publisher(TF, '/tf_static', { qos: latched() });
    // The description has tool0 at 0.02.
    const transform = { translation: { x: 0.05 }, rotation: { y: Math.SQRT1_2, w: Math.SQRT1_2 } };
    await frames.publish({
      transforms: [{ header: { frame_id: 'link_6' }, child_frame_id: 'tool0', transform }],
    });
    const here = station.arm.forward(await station.rests()).position;
    await until(async () => {
      const { solutions } = await ros.call('arm_ik/srv/SolveIk', station.name('solve_ik'), {
        target: relative('tool0', 0.13),
      });
      return Math.abs(station.arm.forward(solutions[0].position).position[2] - (here[2] - 0.03)) < 1e-5;
    }, 'the calibration to count');
  });

  it('sends set-points as positions alone, where asked', async () => {
    const setPoints = await ros.subscribe(JOINT_STATE, station.name('joint_commands'));
    await until(async () => (await moveBy(relative('cell/arm_ik/tool', -0.01)), setPoints.latest));
    assert.ok(
      setPoints.messages.every(({ position, velocity }) => position.length === 6 && velocity.length === 0),
    );
    await setPoints.close();
  });

  it('ends a move at a switch of controllers, and goes on with the new one', async () => {
    await ros.setParameters('/cell/arm_ik', { velocity_scale: 0.02 });
    const status = await station.underWay(LEFT);
    await station.fault({ switch_to: 'other' });
    await station.ends(status, 'STOPPED');
    await station.node.logged(/Commanding \/cell\/other\/joint_trajectory/);
    await ros.setParameters('/cell/arm_ik', QUICK);
    assertNear(
      await moveBy(relative('cell/arm_ik/tool', 0.01)).then((step) => [Math.hypot(...step)]),
      [0.01],
      1e-5,
    );
  });

  it('lists the controllers while none is active', async () => {
    await station.fault({ controller_active: false });
    await refusesFor(station, /No active controller drives joint_1.*scaled \(inactive\), other \(inactive\)/);
  });
});

describe('the node with a driver that only serves the action', () => {
  const ros = useRos({ shared: true });
  let station;
  before(async () => {
    // As MotoROS2 has it: no controller manager, and no controller's name before the action's.
    const names = ['send_goal', 'cancel_goal', 'get_result', 'feedback', 'status'];
    const simArgs = names.flatMap((name) => [
      '-r',
      `joint_trajectory_controller/follow_joint_trajectory/_action/${name}:=follow_joint_trajectory/_action/${name}`,
    ]);
    station = await openStation(ros, {
      node: { controller_type: 'action', velocity_scale: 0.01, acceleration_scale: 1 },
      simArgs,
    });
  });

  it('cancels a goal for a new target, and sends that from rest', async () => {
    await station.node.logged(/Commanding \/follow_joint_trajectory/);
    const first = await station.underWay(LEFT);
    await ros.setParameters('/arm_ik', QUICK);
    await station.reaches(HOME);
    await station.ends(first, 'PREEMPTED');
    assert.doesNotMatch(station.sim.output, /Rejected|Aborted/);
  });

  it("reports the driver's abort in its own words, and its rejection", async () => {
    await station.fault({ stuck: true });
    const { message } = await station.ends(
      await station.begin(station.pose(HOME.with(0, 0.05))),
      'NOT_FOLLOWING',
    );
    assert.match(message, /aborted the goal: The goal was missed: joint_1 .*\(error_code -5\)/);
    await station.fault({ stuck: false, controller_active: false });
    assert.match(
      (await station.ends(await station.begin(station.pose(RIGHT)), 'NOT_FOLLOWING')).message,
      /rejected the goal/,
    );
  });
});
