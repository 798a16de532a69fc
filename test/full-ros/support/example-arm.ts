// Poses of the example arm, and the behaviour that it must show on any hardware and with either controller.
import assert from 'node:assert/strict';
import { vec3 } from 'gl-matrix';
import { until } from '../../support/ros.js';
import { distanceFromLine, outputPeaks } from './measures.js';
import { assertCode, during, toMessage } from './robot.js';

const DOWN = [0, 1, 0, 0];
export const HOME = { position: [0.5, 0, 0.5], orientation: DOWN };
export const LEFT = { position: [0.3, 0.5, 0.35], orientation: DOWN };
export const RIGHT = { position: [0.45, -0.35, 0.6], orientation: [0.1, 0.9, 0.3, 0.3] };

/** From the URDF, in rad/s. It has no acceleration limits, so they default to reaching these in 0.5 s. */
const VELOCITY_LIMITS = [3.5, 3, 3.5, 5, 5, 7];
/** The node's default share of both. */
const SCALE = 0.25;
/** Room for the error of finite differences. */
const MARGIN = 1.15;

export function assertSmooth(controllerStates, { accelerationScale = SCALE } = {}) {
  const { speeds, accelerations } = outputPeaks(controllerStates);
  assert.ok(Math.max(...speeds) > 0.05, 'the controller commanded no motion');
  VELOCITY_LIMITS.forEach((limit, index) => {
    const [speed, acceleration] = [speeds[index], accelerations[index]];
    assert.ok(speed < MARGIN * SCALE * limit, `joint_${index + 1} ran at ${speed} rad/s`);
    assert.ok(
      acceleration < (MARGIN * accelerationScale * limit) / 0.5,
      `joint_${index + 1} was jolted at ${acceleration} rad/s²`,
    );
  });
}

/** `lineTolerance`, in m, is what the hardware's lag allows. */
export function itReachesTargets(robot, { lineTolerance }) {
  it('reaches a pose by a joint move', async () => {
    await robot.reaches(LEFT);
    await robot.reaches(RIGHT);
  });

  it('keeps the tool on the line of a linear move', async () => {
    const frames = await during(robot.tf, () => robot.reaches(LEFT, { topic: 'target_pose_linear' }));
    const offsets = frames.map((message) =>
      distanceFromLine(robot.toolIn(message).position, HOME.position, LEFT.position),
    );
    assert.ok(offsets.length > 10, `only ${offsets.length} samples`);
    assert.ok(Math.max(...offsets) < lineTolerance, `${Math.max(...offsets)} m off the line`);
  });

  it('follows a streamed circle, and stops when the stream falls silent', async () => {
    const radius = 0.05;
    const circle = Array.from({ length: 120 }, (_, step) => {
      const angle = (2 * Math.PI * step) / 120;
      const offset = [radius * (Math.cos(angle) - 1), radius * Math.sin(angle), 0];
      return { position: vec3.add([], HOME.position, offset), orientation: DOWN };
    });
    const frames = await during(robot.tf, async () => {
      // Each quarter is streamed until the tool has come along, so that a slow simulator is not left behind.
      for (let start = 0; start < circle.length; start += 30) {
        const quarter = circle.slice(start, start + 30);
        const stream = await robot.stream(quarter);
        await robot.arrivesAt(quarter.at(-1)).finally(stream.stop);
      }
    });
    const centre = vec3.add([], HOME.position, [-radius, 0, 0]);
    const radii = frames.map((message) => vec3.distance(robot.toolIn(message).position, centre));
    // The chord of a quarter would come within 0.71 of the radius.
    assert.ok(Math.min(...radii) > 0.75 * radius && Math.max(...radii) < 1.25 * radius, `${radii}`);
    const last = await robot.outcome(robot.status.latest);
    assert.equal(last.kind, 'stream');
    assertCode(last, 'STOPPED');
  });

  it('refuses a pose out of reach, and stays where it is', async () => {
    assertCode(await robot.move({ position: [2, 0, 0.5], orientation: DOWN }), 'OUT_OF_REACH');
    await robot.arrivesAt(HOME);
  });

  it("takes a target in the tool's own frame", async () => {
    const ahead = { position: [0, 0, 0.1], orientation: [0, 0, 0, 1] };
    assertCode(await robot.move(ahead, { frame: 'tool0' }), 'REACHED');
    const below = vec3.add([], HOME.position, [0, 0, -0.1]);
    await robot.tf.fresh((message) => vec3.distance(robot.toolIn(message).position, below) < 1e-3);
  });

  it('serves the action', async () => {
    const name = `${robot.node}/move_to_pose`;
    const goal = await robot.ros.sendGoal('arm_ik/action/MoveToPose', name, { target: toMessage(RIGHT) });
    const { status, result } = await goal.result();
    assert.equal(status, 'succeeded', result.message);
    assert.ok(goal.feedback.messages.some(({ progress }) => progress > 0 && progress < 1));
    await robot.arrivesAt(RIGHT);
  });
}

export function itIsSmoothAtTheController(robot) {
  for (const topic of ['target_pose', 'target_pose_linear']) {
    it(`lets ${topic} take over at speed, with no jolt in the controller's output`, async () => {
      const states = await during(robot.controllerStates, async () => {
        const first = await robot.send(LEFT);
        await robot.isMoving(0.3);
        await robot.reaches(RIGHT, { topic });
        assertCode(await robot.outcome(first), 'PREEMPTED');
      });
      assertSmooth(states);
    });
  }

  it('lets a stream take over and swerve, with no jolt either', async () => {
    const states = await during(robot.controllerStates, async () => {
      await robot.send(LEFT);
      await robot.isMoving(0.3);
      const swerve = Array.from({ length: 60 }, (_, step) => ({
        ...HOME,
        position: vec3.add([], HOME.position, [0, 0.1 * Math.sin((Math.PI * step) / 30), 0]),
      }));
      // The target waits at the far side until the tool has crossed over, so that a slow simulator is not left behind.
      const across = await robot.stream(swerve.slice(0, 46));
      await robot.tf.fresh((message) => robot.toolIn(message).position[1] < -0.01).finally(across.stop);
      const back = await robot.stream([...swerve.slice(46), HOME]);
      await robot.arrivesAt(HOME).finally(back.stop);
      await robot.outcome(robot.status.latest);
    });
    assertSmooth(states);
  });

  it('brakes on ~/stop within the full limits, short of the target', async () => {
    const states = await during(robot.controllerStates, async () => {
      const first = await robot.send(LEFT);
      await robot.isMoving(0.3);
      assert.ok((await robot.ros.call('std_srvs/srv/Trigger', `${robot.node}/stop`)).success);
      assertCode(await robot.outcome(first), 'STOPPED');
      await robot.controllerStates.fresh(({ reference }) => reference.velocities.every((v) => v === 0));
    });
    assertSmooth(states, { accelerationScale: 1 });
    assert.ok(vec3.distance((await robot.toolPose()).position, LEFT.position) > 0.01);
  });
}

/** Ends the launch, so it comes last. */
export function itLeavesNothingAfter(how, robot, interrupt) {
  it(`leaves no process after ${how} in the middle of a move`, async () => {
    const { launch } = robot;
    assert.ok(launch.processes().length >= 4, 'the processes of the launch are not seen');
    await robot.send(LEFT);
    await robot.isMoving(0.1);
    interrupt(launch);
    await until(() => launch.processes().length === 0).catch(() => assert.deepEqual(launch.processes(), []));
    await launch.exited;
    assert.match(launch.output, /arm_ik_node-\d+\]: process has finished cleanly/);
  });
}
