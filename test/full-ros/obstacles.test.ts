// The launch demo's table and post, with the poses of docs/bringup.md.
import assert from 'node:assert/strict';
import { assertSmooth } from './support/example-arm.js';
import { describeWith, ROS2_CONTROL } from './support/install.js';
import { assertCode, DemoRobot, during } from './support/robot.js';
import { useFullRos } from './support/session.js';

const pointingDown = (...position) => ({ position, orientation: [0, 1, 0, 0] });
const [LEFT, RIGHT] = [pointingDown(0.45, 0.3, 0.3), pointingDown(0.45, -0.3, 0.3)];
/** From urdf/scenes/example.yaml. */
const POST = { x: 0.55, radius: 0.04, top: 0.46 };

const fromPost = ([x, y, z]) =>
  Math.hypot(Math.max(0, Math.hypot(x - POST.x, y) - POST.radius), Math.max(0, z - POST.top));

describeWith(ROS2_CONTROL, "the demo's obstacles, on joint_trajectory_controller", () => {
  const robot = new DemoRobot(useFullRos({ shared: true }));
  before(() => robot.start({ hardware: 'mock', obstacles: true }));
  beforeEach(() => robot.reaches(LEFT));

  it("goes round the post, with no jolt in the controller's output", async () => {
    let states;
    const frames = await during(robot.tf, async () => {
      states = await during(robot.controllerStates, async () => {
        const first = await robot.send(RIGHT);
        assert.match(first.message, /detour/);
        assertCode(await robot.outcome(first), 'REACHED');
        await robot.arrivesAt(RIGHT);
      });
    });
    assertSmooth(states);
    assert.ok(frames.length > 10, `only ${frames.length} samples`);
    const nearest = Math.min(...frames.map((message) => fromPost(robot.toolIn(message).position)));
    assert.ok(nearest > 0.005, `the tool came within ${nearest} m of the post`);
  });

  it('refuses a line through the post, and a pose in the table, and stays where it is', async () => {
    const line = await robot.move(pointingDown(0.6, -0.1, 0.3), { topic: 'target_pose_linear' });
    assertCode(line, 'COLLISION');
    assert.match(line.message, /post/);
    const pose = await robot.move(pointingDown(0.45, -0.3, -0.01));
    assertCode(pose, 'COLLISION');
    assert.match(pose.message, /table/);
    await robot.arrivesAt(LEFT);
  });
});
