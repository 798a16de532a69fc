import assert from 'node:assert/strict';
import { secondsBetween, toSeconds, toStamp } from '../../../src/ros/wire/basics.js';
import { TrajectoryController } from '../../../src/ros/sim/trajectory-controller.js';
import { bestEffort, until, useRos } from '../../support/ros.js';
import {
  assertAtMost,
  assertNear,
  codeOf,
  HOME,
  JOINT_STATE,
  LEFT,
  openStation,
  RIGHT,
  Station,
} from './station.js';

/** Slow enough that a test on a busy machine still acts in mid-move. */
const SLOW = { velocity_scale: 0.05 };
const FAR = HOME.with(0, 2.9);

/** What a controller that took up `trajectory` on time would have as its reference at `stamp`. */
function referenceAt(trajectory, stamp) {
  const { joint_names: names, points } = trajectory;
  const controller = new TrajectoryController(
    names.map((name) => ({ name })),
    points[0].positions,
    0.01,
    {},
  );
  assert.equal(controller.receive(trajectory, trajectory.header.stamp), undefined);
  controller.update(stamp, points[0], 1);
  return controller.reference;
}

/** Whether `next` repeats `last` from its own stamp until after it was sent. */
function overlaps(last, next) {
  return [0.03, 0.05, 0.07].every((offset) => {
    const stamp = toStamp(toSeconds(next.header.stamp) + offset);
    const [before, after] = [last, next].map((trajectory) => referenceAt(trajectory, stamp));
    const agree = (key, tolerance) =>
      before[key].every((value, i) => Math.abs(value - after[key][i]) < tolerance);
    return agree('positions', 1e-5) && agree('velocities', 1e-3);
  });
}

/** Not every one need overlap: the node rightly shifts its timeline when a starved controller falls behind it. */
function assertOverlap(trajectories) {
  const count = trajectories.slice(1).filter((next, i) => overlaps(trajectories[i], next)).length;
  assert.ok(
    count > 0 && count >= (trajectories.length - 1) / 2,
    `${count} of ${trajectories.length} overlap`,
  );
}

async function assertBrakedShort(station) {
  assertAtMost((await station.rests())[0], FAR[0] - 0.3);
}

async function assertTakesNextTarget(station) {
  await station.ros.setParameters('/arm_ik', { velocity_scale: 1, acceleration_scale: 1 });
  await station.reaches(RIGHT);
}

function circle(station, count = 100) {
  return Array.from({ length: count }, (_, i) => {
    const target = station.pose(HOME);
    target.pose.position.x += 0.05 * (Math.cos((2 * Math.PI * i) / count) - 1);
    target.pose.position.y += 0.05 * Math.sin((2 * Math.PI * i) / count);
    return target;
  });
}

async function startStream(station, targets) {
  const lastId = station.statuses.latest?.id ?? 0;
  const stream = await (await station.publisher('target_pose_stream')).repeat(targets, 30);
  const moving = await station.find((status) => status.id > lastId && codeOf(status) === 'MOVING');
  assert.equal(moving.kind, 'stream');
  return { stream, moving };
}

describe('the node, when things go wrong', () => {
  const ros = useRos();

  it('brakes when the joint states stop in mid-move', async () => {
    const station = await openStation(ros, { node: { ...SLOW, state_timeout: 1.5 } });
    const moving = await station.underWay(FAR);
    await station.fault({ publish_joint_states: false });
    assert.match((await station.ends(moving, 'STOPPED')).message, /joint states on \/joint_states/);
    assert.equal(codeOf(await station.send(station.pose(HOME))), 'NOT_READY');
    await station.fault({ publish_joint_states: true });
    await assertBrakedShort(station);
    await assertTakesNextTarget(station);
  });

  it('keeps up with a 500 Hz driver through a slider, a switch of controllers and a silence', async () => {
    const sim = { update_rate: 500, controller_manager: true, spare_controllers: ['other'] };
    const station = await openStation(ros, { sim, node: { ...SLOW, state_timeout: 1.5 } });
    const switched = await station.underWay(FAR);
    await station.fault({ switch_to: 'other' });
    await station.ends(switched, 'STOPPED');
    await station.node.logged(/Commanding \/other\/joint_trajectory/);

    const silenced = await station.underWay(FAR);
    await station.fault({ publish_joint_states: false });
    assert.match((await station.ends(silenced, 'STOPPED')).message, /joint states on \/joint_states/);
    await station.fault({ publish_joint_states: true, speed_scaling: 0.5 });
    await assertBrakedShort(station);
    await assertTakesNextTarget(station);
    await station.fault({ speed_scaling: 1 });
    await station.reaches(HOME);
  });

  it('matches joint states by name when they come reordered, split, with NaN and with a gripper', async () => {
    const station = new Station(ros, { simArgs: ['-r', 'joint_states:=raw'], statesTopic: '/raw' });
    station.startSim();
    station.startNode();
    const halves = [
      await ros.publisher(JOINT_STATE, '/joint_states'),
      await ros.publisher(JOINT_STATE, '/joint_states'),
    ];
    const raw = await ros.subscribe(JOINT_STATE, '/raw', { qos: bestEffort(1) });
    let isRelaying = true;
    const relay = (async () => {
      while (isRelaying) {
        const { header, name, position } = await raw.fresh();
        const part = (places, extra) => ({
          header,
          name: [...places.map((i) => name[i]), extra],
          position: [...places.map((i) => position[i]), NaN],
          velocity: [NaN, NaN, NaN, NaN],
        });
        await Promise.all([
          halves[0].publish(part([5, 0, 2], 'gripper')),
          halves[1].publish(part([4, 3, 1], 'joint_1')),
        ]);
      }
    })();
    try {
      await station.node.logged(/Ready for targets/);
      await station.listen();
      const trajectories = await station.trajectories();
      // The relay can be held up on a busy machine, which the node rightly takes for a clock that is behind.
      await until(async () => {
        const { id } = await station.begin(station.pose(LEFT));
        return (
          codeOf(await station.find((status) => status.id === id && codeOf(status) !== 'MOVING')) ===
          'REACHED'
        );
      }, 'the target to be reached');
      assertNear(await station.measure(), LEFT, 0.01);
      const numbers = trajectories.messages.flatMap(({ points }) =>
        points.flatMap((p) => [...p.positions, ...p.velocities]),
      );
      assert.ok(numbers.length > 0 && numbers.every(Number.isFinite));
    } finally {
      isRelaying = false;
      await relay;
    }
  });

  it('gives up on an arm that sticks, which then stays put when freed', async () => {
    const station = await openStation(ros, { node: { ...SLOW, stall_timeout: 3 } });
    const moving = await station.underWay(FAR);
    await station.fault({ stuck: true });
    assert.match((await station.ends(moving, 'NOT_FOLLOWING')).message, /no progress.*joint_1/);
    const stuckAt = await station.measure();
    await station.fault({ stuck: false });
    assertNear(await station.rests(), stuckAt, 0.02);
    await assertTakesNextTarget(station);
  });

  it('takes over from a lagging arm, and stops it, where its command is', async () => {
    const station = await openStation(ros, { node: SLOW, sim: { lag: 0.1 } });
    const trajectories = await station.trajectories();
    const first = await station.underWay(FAR);
    const second = await station.underWay(FAR.with(1, 0.6));
    await station.ends(first, 'PREEMPTED');
    await station.stop();
    await station.ends(second, 'STOPPED');
    await until(() => trajectories.messages.length >= 3, 'the stop');
    assertOverlap(trajectories.messages);
    await assertTakesNextTarget(station);
  });

  for (const publish_controller_state of [true, false]) {
    it(`takes over from an arm at 30% speed where it is (controller_state: ${publish_controller_state})`, async () => {
      const sim = { speed_scaling: 0.3, publish_controller_state };
      const station = await openStation(ros, { node: { velocity_scale: 0.15 }, sim });
      const first = await station.underWay(FAR);
      await station.states.fresh((state) => station.positionsIn(state)[0] > 0.3);
      const from = station.states.messages.length;
      const second = await station.underWay(FAR.with(1, 0.6));
      await station.ends(first, 'PREEMPTED');
      await station.stop();
      await station.ends(second, 'STOPPED');
      // By now the plan is 0.7 rad ahead of the arm. A busy machine may add a few cycles' worth to a step.
      const states = station.states.messages.slice(from);
      states.slice(1).forEach((state, i) => {
        const due = 0.3 * 0.15 * 3.5 * secondsBetween(states[i].header.stamp, state.header.stamp);
        assertAtMost(Math.abs(state.position[0] - states[i].position[0]), due + 0.1);
      });
      await assertTakesNextTarget(station);
    });
  }

  it('follows a stream with overlapping trajectories, and stops when it goes silent', async () => {
    const station = await openStation(ros);
    const trajectories = await station.trajectories();
    const { stream, moving } = await startStream(station, circle(station));
    await station.states.fresh(
      (state) => station.arm.forward(station.positionsIn(state)).position[1] < -0.04,
    );
    await stream.stop();
    assert.match((await station.ends(moving, 'STOPPED')).message, /silent/);
    assertOverlap(trajectories.messages);
    for (const { points } of trajectories.messages)
      assertNear(points.at(-1).velocities, [0, 0, 0, 0, 0, 0], 0);
    await assertTakesNextTarget(station);
  });

  it('stays stopped while a stream goes on', async () => {
    const station = await openStation(ros, { node: SLOW });
    const { stream, moving } = await startStream(station, [station.pose(HOME.with(0, 1.5))]);
    await station.states.fresh((state) => station.positionsIn(state)[0] > 0.1);
    await station.stop();
    await station.ends(moving, 'STOPPED');
    const stoppedAt = await station.rests();
    await station.states.collect(300);
    assertNear(await station.measure(), stoppedAt, 1e-4);
    assert.equal(station.statuses.latest.id, moving.id);
    await stream.stop();
    await assertTakesNextTarget(station);
  });

  for (const [signal, controller_type] of [
    ['SIGINT', 'trajectory'],
    ['SIGTERM', 'trajectory'],
    ['SIGTERM', 'forward'],
  ]) {
    it(`brakes and exits 0 on ${signal}, with controller type ${controller_type}`, async () => {
      const station = await openStation(ros, { node: { ...SLOW, controller_type } });
      const moving = await station.underWay(FAR);
      station.node.signal(signal);
      assert.equal((await station.node.exited).code, 0);
      assert.match((await station.ends(moving, 'STOPPED')).message, /shutting down/);
      await assertBrakedShort(station);
    });
  }

  it('leaves the arm on its way to rest when killed in mid-stream', async () => {
    const station = await openStation(ros);
    const trajectories = await station.trajectories();
    await startStream(station, circle(station));
    await trajectories.collect(20);
    station.node.signal('SIGKILL');
    await station.node.exited;
    await station.rests();
    // The very last trajectory may have reached only one of its two subscribers.
    assertNear(await station.rests(), trajectories.latest.points.at(-1).positions, 0.05);
  });

  it('says by how much the clocks disagree, and moves once they agree', async () => {
    const station = await openStation(ros);
    await station.fault({ clock_offset: 5 });
    await station.node.logged(/clock is [45][.\d]* s behind the stamps on \/joint_states/);
    const status = await station.send(station.pose(LEFT));
    assert.equal(codeOf(status), 'NOT_READY');
    assert.match(status.message, /[45][.\d]* s behind/);
    await station.fault({ clock_offset: 0 });
    await assertTakesNextTarget(station);
  });

  it('waits through a pause of simulated time, and stops at a reset', async () => {
    const clock = await ros.simulateClock({ start: 100 });
    const sim = { use_sim_time: true };
    const station = await openStation(ros, { sim, node: { ...sim, state_timeout: 1, velocity_scale: 0.1 } });
    const paused = await station.underWay(LEFT);
    await clock.pause();
    const diagnostics = await ros.subscribe('diagnostic_msgs/msg/DiagnosticArray', '/diagnostics');
    await diagnostics.collect(3);
    await clock.resume();
    await station.ends(paused, 'REACHED');

    const reset = await station.underWay(HOME.with(0, -2.9));
    await clock.jumpTo(0);
    await station.ends(reset, 'STOPPED');
    assert.ok((await station.rests())[0] > -2.5);
    await assertTakesNextTarget(station);
  });
});
