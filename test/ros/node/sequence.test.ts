import assert from 'node:assert/strict';
import { add, distance } from '../../../src/math/vec3.js';
import { fromPose, toSeconds } from '../../../src/ros/wire/basics.js';
import { until, useRos } from '../../support/ros.js';
import { assertNear, codeOf, HOME, LEFT, openStation } from './station.js';

describe('the action ~/move_sequence', () => {
  const ros = useRos({ shared: true });
  let station;
  before(
    async () => (station = await openStation(ros, { node: { velocity_scale: 1, acceleration_scale: 1 } })),
  );
  const send = (steps, rest = {}) =>
    ros.sendGoal('arm_ik/action/MoveSequence', station.name('move_sequence'), { steps, ...rest });
  /** A busy machine can make the node unready for a moment. */
  const run = (steps, rest = {}) =>
    until(async () => {
      const goal = await send(steps, rest);
      const ended = await goal.result();
      return codeOf(ended.result) !== 'NOT_READY' && { ...ended, feedback: goal.feedback.messages };
    });
  const at = (offset) => add(station.arm.forward(HOME).position, offset);
  const line = (offset, more = {}) => ({
    motion: 'line',
    target: { pose: fromPose({ ...station.arm.forward(HOME), position: at(offset) }) },
    ...more,
  });
  const tour = () => {
    const [x, y, z] = at([-0.05, 0.15, 0]);
    return [
      line([0, 0.1, 0], { blend: 0.02 }),
      line([-0.1, 0.1, 0], { motion: 'arc', via: { x, y, z }, blend: 0.02 }),
      { joints: { position: HOME } },
    ];
  };

  it('returns the trajectory for plan_only, and sends nothing', async () => {
    const sent = await station.trajectories();
    const { status, result } = await run(tour(), { plan_only: true });
    assert.deepEqual([status, result.success, result.step], ['succeeded', true, -1]);
    const { points, joint_names: names } = result.trajectory;
    assert.deepEqual(
      names,
      station.arm.joints.map(({ name }) => name),
    );
    assertNear([toSeconds(points.at(-1).time_from_start)], [result.step_times[2]], 1e-9);
    assert.ok(
      points.some(
        ({ positions }) => distance(station.arm.forward(positions).position, at([-0.05, 0.15, 0])) < 0.01,
      ),
    );
    assert.deepEqual([sent.messages, station.statuses.messages], [[], []]);
  });

  it('moves through the steps, and reports each in turn', async () => {
    const { status, result, feedback } = await run(tour(), { velocity_scale: 0.1 });
    assert.deepEqual([status, codeOf(result), result.step_times.length], ['succeeded', 'REACHED', 3]);
    assert.deepEqual([...new Set(feedback.map(({ step }) => step))], [0, 1, 2]);
    await station.find((each) => each.kind === 'sequence' && codeOf(each) === 'REACHED');
  });

  it('names the step that it refuses, with and without plan_only', async () => {
    for (const planOnly of [false, true]) {
      const { status, result } = await run([{ target: station.pose(LEFT) }, line([3, 0, 0])], {
        plan_only: planOnly,
      });
      assert.deepEqual([status, result.success, result.step], ['aborted', false, 1]);
      assert.match(result.message, /% of the way along/);
      assert.equal(codeOf((await run([], { plan_only: planOnly })).result), 'INVALID_TARGET');
    }
    assertNear(await station.measure(), HOME, 0.01);
  });

  it('is canceled along its line', async () => {
    const goal = await send([line([0, 0.01, 0]), line([0, 0.4, 0], { linear_speed: 0.02 })]);
    await goal.feedback.next(({ step, progress }) => step === 1 && progress > 0.05);
    await goal.cancel();
    const { status, result } = await goal.result();
    assert.deepEqual([status, codeOf(result), result.step], ['canceled', 'STOPPED', 1]);
    const { position } = station.arm.forward(await station.rests());
    assertNear(position.with(1, 0), at([0, 0, 0]), 1e-4);
    assert.ok(position[1] < 0.39);
  });
});
