import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { latched, until } from '../support/ros.js';
import { projectRoot } from '../support/shared.js';
import {
  assertSmooth,
  HOME,
  itIsSmoothAtTheController,
  itLeavesNothingAfter,
  itReachesTargets,
  LEFT,
  RIGHT,
} from './support/example-arm.js';
import { describeWith, ROS2_CONTROL } from './support/install.js';
import { assertCode, DemoRobot, during } from './support/robot.js';
import { useFullRos } from './support/session.js';

/** Of SwitchController: fail, rather than do a part. */
const STRICT = 2;

function itIsSmoothUnderTheSlider(robot) {
  it("takes over smoothly from an arm that the controller's speed slider holds back", async function () {
    const controller = `${robot.namespace}/joint_trajectory_controller`;
    // Older controllers have no slider.
    if (robot.controllerStates.latest.speed_scaling_factor !== 1) this.skip();
    const type = 'control_msgs/msg/SpeedScalingFactor';
    const slider = await robot.ros.publisher(type, `${controller}/speed_scaling_input`, { qos: latched() });
    const slide = async (factor) => {
      // The controller may listen at best effort, and then loses a message that comes just as the two have met.
      const { stop } = await slider.repeat({ factor }, 20);
      await robot.controllerStates.fresh((state) => state.speed_scaling_factor === factor).finally(stop);
    };
    await slide(0.5);
    const states = await during(robot.controllerStates, async () => {
      const first = await robot.send(LEFT);
      await robot.isMoving(0.3);
      await robot.reaches(RIGHT);
      assertCode(await robot.outcome(first), 'PREEMPTED');
    }).finally(() => slide(1));
    assertSmooth(states);
  });
}

describeWith(ROS2_CONTROL, 'joint_trajectory_controller on mock hardware', () => {
  const ros = useFullRos({ shared: true });
  const robot = new DemoRobot(ros);
  before(() => robot.start({ hardware: 'mock' }));
  beforeEach(() => robot.reaches(HOME));

  itReachesTargets(robot, { lineTolerance: 1e-4 });
  itIsSmoothAtTheController(robot);
  itIsSmoothUnderTheSlider(robot);

  it('jolts when a trajectory is replaced the usual way, so the measure above can fail', async () => {
    const topic = `${robot.namespace}/joint_trajectory_controller/joint_trajectory`;
    const controller = await ros.publisher('trajectory_msgs/msg/JointTrajectory', topic);
    const { joint_names, reference } = robot.controllerStates.latest;
    const states = await during(robot.controllerStates, async () => {
      const first = await robot.send(LEFT);
      await robot.isMoving(0.5);
      const points = [{ positions: reference.positions, time_from_start: { sec: 2 } }];
      await controller.publish({ joint_names, points });
      await robot.outcome(first);
    });
    await controller.close();
    assert.throws(() => assertSmooth(states), /jolted|ran at/);
  });

  it('reports a controller that is switched off under a move, and works again once it is back', async () => {
    const switchController = (request) =>
      ros.call(
        'controller_manager_msgs/srv/SwitchController',
        `${robot.namespace}/controller_manager/switch_controller`,
        { ...request, strictness: STRICT },
      );
    const names = ['joint_trajectory_controller'];
    const first = await robot.send(LEFT);
    await robot.isMoving(0.3);
    assert.ok((await switchController({ deactivate_controllers: names })).ok);
    const last = await robot.outcome(first);
    assert.ok((await switchController({ activate_controllers: names })).ok);
    assertCode(last, 'STOPPED');
    assert.match(last.message, /active/);
    // The node refuses targets until it has heard from the controller manager again.
    await until(async () => !/not active/.test((await robot.move(RIGHT)).message), 'the node to be ready');
    await robot.arrivesAt(RIGHT);
  });

  it('has sent nothing that the controller rejected', () => {
    assert.doesNotMatch(robot.launch.output, /\[ERROR\].*joint_trajectory_controller/);
  });

  itLeavesNothingAfter('Ctrl-C', robot, (launch) => launch.pressCtrlC());
});

describeWith(
  ROS2_CONTROL,
  'joint_trajectory_controller at 500 Hz, whose states the node reads in batches',
  () => {
    const ros = useFullRos({ shared: true });
    const robot = new DemoRobot(ros);
    before(() => {
      const usual = readFileSync(join(projectRoot, 'config/example_controllers.yaml'), 'utf8');
      const fast = usual.replace('update_rate: 100', 'update_rate: 500');
      assert.notEqual(fast, usual);
      return robot.start({ hardware: 'mock', controllers_file: ros.file('fast.yaml', fast) });
    });
    beforeEach(() => robot.reaches(HOME));

    itIsSmoothAtTheController(robot);
    itIsSmoothUnderTheSlider(robot);
  },
);

describeWith(ROS2_CONTROL, 'forward_command_controller on mock hardware', () => {
  const robot = new DemoRobot(useFullRos({ shared: true }));
  before(() => robot.start({ hardware: 'mock', controller_type: 'forward' }));
  beforeEach(() => robot.reaches(HOME));

  itReachesTargets(robot, { lineTolerance: 1e-4 });
  itLeavesNothingAfter('SIGINT to launch alone', robot, (launch) => launch.signal('SIGINT'));
});
