import assert from 'node:assert/strict';
import { toSeconds } from '../../../src/ros/wire/basics.js';
import { assertNear, bench, point, trajectory } from './fixtures.js';

const REST = [0, 0];
/** Both joints at 1 rad/s, with a point every 0.1 s. */
const ramp = (from, to, options?) =>
  trajectory(
    Array.from({ length: Math.round(10 * (to - from)) + 1 }, (_, i) =>
      point(i / 10, [from + i / 10, from + i / 10]),
    ),
    options,
  );
const shoulder = (states) => states.map((state) => state.output.positions[0]);

describe('a simulated controller that splices', () => {
  function underWay(settings = {}) {
    const cell = bench({ allow_trajectory_replacement: true, ...settings });
    cell.send(ramp(0, 2));
    cell.run(0.5);
    return cell;
  }

  it('takes a past stamp to mean now, and so plays an overlap twice', () => {
    const { send, run, now } = underWay();
    send(ramp(0.45, 1.45, { stamp: now() - 0.05 }));
    assertNear(shoulder(run(0.02)), [0.46, 0.47]);
  });

  it('keeps to the old trajectory until a future stamp, one cycle later than it would have', () => {
    const { send, run, now } = underWay();
    send(trajectory([point(1, REST)], { stamp: now() + 0.3 }));
    const commands = shoulder(run(0.8));
    assertNear([commands[0], commands[19], commands[29], commands[79]], [0.5, 0.69, 0.79, 0.395]);
  });

  it('scales the wait for that stamp by the speed slider', () => {
    const { send, run, now } = underWay({ speed_scaling: 0.5 });
    send(trajectory([point(1, REST)], { stamp: now() + 0.3 }));
    assertNear(run(0.31).at(-1).reference.positions[0], 0.245 + 0.15);
  });

  it('lets an omitted joint finish the old trajectory', () => {
    const { send, run } = underWay({ allow_partial_joints_goal: true });
    send(trajectory([point(0.2, [-1])], { names: ['elbow'] }));
    assertNear(run(1).at(-1).output.positions, [1.49, -1]);
  });

  it('splices into a trajectory that has ended, but not into a hold', () => {
    const { send, run, now } = bench({ allow_trajectory_replacement: true });
    send(ramp(0, 1, { stamp: now() - 0.5 }));
    assertNear(run(0.01)[0].reference.positions[0], 0.5);
    run(2);
    send(ramp(1, 2, { stamp: now() - 0.5 }));
    assertNear(run(0.01)[0].reference.positions[0], 1);
  });
});

describe('a simulated driver', () => {
  it('steps to each next point with interpolation_method none', () => {
    const { send, run } = bench({ interpolation_method: 'none' });
    send(trajectory([point(0.5, [1, 1]), point(1, [2, 2]), point(1.5, [3, 3])]));
    assert.deepEqual([...new Set(shoulder(run(2)))], [0, 2, 3]);
  });

  it('publishes its state at a lower rate, with the last command as the reference', () => {
    const { send, run } = bench({
      state_publish_rate: 20,
      reference_is_last_command: true,
      speed_scaling: 0.5,
    });
    send(ramp(0, 2));
    const states = run(1).filter(Boolean);
    assert.equal(states.length, 20);
    assertNear(toSeconds(states[10].header.stamp), 100.5);
    assertNear(states[10].reference.positions[0], 0.245 + 0.01);
  });

  it('pauses while its speed slider is at 0, and goes on from there', () => {
    const { send, run, settings } = bench();
    send(ramp(0, 2));
    run(0.5);
    settings.speed_scaling = 0;
    assertNear(shoulder(run(4)).at(-1), 0.5);
    settings.speed_scaling = 1;
    assertNear(shoulder(run(0.01)), 0.51);
  });

  it('reports a continuous joint within half a turn, while the reference runs on', () => {
    const { send, broadcasts } = bench({ wrap_continuous_joints: true });
    send(ramp(0, 4));
    const { jointState, controllerState } = broadcasts(4.1).at(-1);
    assertNear(controllerState.reference.positions, [4, 4]);
    assertNear(controllerState.feedback.positions, [4 - 2 * Math.PI, 4]);
    assertNear(jointState.position[jointState.name.indexOf('shoulder')], 4 - 2 * Math.PI);
  });

  it('ramps a step at the velocity limit, and stops at the range, with enforce_command_limits', () => {
    const { arm, run } = bench({ enforce_command_limits: true });
    arm.receiveCommands([2 * Math.PI, 9]);
    assertNear(run(1).at(-1).feedback.positions, [2, 2]);
    assertNear(run(3).at(-1).feedback.positions, [2 * Math.PI, 3]);
  });

  it('drops its motion, ignores commands and publishes no state while its controller is inactive', () => {
    const { arm, send, run, settings } = bench();
    send(ramp(0, 2));
    run(0.5);
    settings.controller_active = false;
    assert.deepEqual([send(ramp(0, 2)), arm.receiveCommands([1, 1])], [undefined, undefined]);
    assert.deepEqual(run(1).filter(Boolean), []);
    settings.controller_active = true;
    assertNear(run(1).at(-1).feedback.positions, [0.5, 0.5]);
  });

  it('restamps default values, and later its last ones, through a merger whose source is down', () => {
    const { send, broadcasts, settings } = bench({
      merger_rate: 20,
      publish_joint_states: false,
      initial_positions: [1, 1],
    });
    const elbowAfter = (seconds) => {
      const states = broadcasts(seconds).flatMap((each) => each.jointState ?? []);
      assert.equal(states.length, 20 * seconds);
      const { header, name, position } = states.at(-1);
      return [toSeconds(header.stamp), position[name.indexOf('elbow')]];
    };
    assertNear(elbowAfter(1), [100.95, 0]);
    settings.publish_joint_states = true;
    send(ramp(1, 3));
    assertNear(elbowAfter(1), [101.95, 1.95]);
    settings.publish_joint_states = false;
    assertNear(elbowAfter(1), [102.95, 1.99]);
  });
});
