import assert from 'node:assert/strict';
import { Cycles } from '../../../src/ros/sim/cycles.js';
import { interpolate } from '../../../src/ros/sim/spline.js';
import { secondsBetween, toSeconds, toStamp } from '../../../src/ros/wire/basics.js';
import { assertNear, bench, JOINTS, point, trajectory } from './fixtures.js';

const REST = [0, 0];
const measured = (states) => states.at(-1).feedback.positions;

describe("the simulated controller's spline", () => {
  const POLYNOMIALS = {
    'a line from positions': [[1, 2], 1],
    'a cubic from velocities': [[1, 2, -3, 4], 2],
    'a quintic from accelerations': [[1, 2, -3, 4, 5, -6], 3],
  };
  for (const [name, [coefficients, given]] of Object.entries(POLYNOMIALS)) {
    it(`reproduces ${name}`, () => {
      const sum = (term) => [coefficients.reduce((total, c, n) => total + c * term(n), 0)];
      const state = (t) => [
        sum((n) => t ** n),
        sum((n) => n * t ** (n - 1)),
        sum((n) => n * (n - 1) * t ** (n - 2)),
      ];
      const end = (t) => point(0, ...state(t).slice(0, given));
      const { positions, velocities, accelerations } = interpolate(end(0.5), end(1.2), 0.7, 0.3);
      assertNear([...positions, ...velocities, ...accelerations], state(0.8).flat());
    });
  }

  it('goes by what both ends carry', () => {
    assertNear(interpolate(point(0, [0], [5], [5]), point(0, [1]), 1, 0.25).positions, 0.25);
  });

  it('commands zero given accelerations without velocities, as the real one does', () => {
    assertNear(interpolate(point(0, [1], [], [0]), point(0, [2], [], [0]), 1, 0.5).positions, 0);
  });
});

describe('the simulated trajectory controller', () => {
  const good = [point(1, [1, 1])];
  const REJECTED = {
    'too few joints': [trajectory([point(1, [1])], { names: ['elbow'] }), /names 1 joints.*has 2/],
    'no points': [trajectory([]), /does not stop the arm/],
    'an unknown joint': [trajectory(good, { names: ['elbow', 'wrist'] }), /"wrist" is not one/],
    'a final velocity': [trajectory([point(1, [1, 1], [0, 2e-7])]), /last point has a velocity/],
    'an end in the past': [trajectory(good, { stamp: 98.5 }), /ended 0.5\d* s ago/],
    'a negative stamp': [trajectory(good, { stamp: -1 }), /would abort/],
    'times that do not rise': [trajectory([...good, ...good]), /point 1 is not later/],
    'no positions': [trajectory([point(1, [], REST)]), /point 0 has 0 positions/],
    'short accelerations': [trajectory([point(1, REST, REST, [0])]), /1 accelerations for 2/],
    efforts: [trajectory([{ ...good[0], effort: REST }]), /efforts/],
  };
  for (const [name, [message, reason]] of Object.entries(REJECTED)) {
    it(`rejects ${name}, and carries on with the motion before`, () => {
      const { send, run } = bench();
      send(trajectory([point(1, [0.5, -0.5])]));
      assert.match(send(message), reason);
      assertNear(measured(run(1.1)), [0.5, -0.5]);
    });
  }

  it('never looks at limits, speed or NaN, and takes names in any order', () => {
    const { send, run } = bench();
    assert.equal(
      send(trajectory([point(0, [50, NaN], [1e-7, 0])], { names: ['elbow', 'shoulder'] })),
      undefined,
    );
    assertNear(measured(run(0.02)), [0, 50]);
  });

  it('takes the last value of a joint that is named twice, and holds the one left out', () => {
    const { send, run } = bench({ initial_positions: [0.3, 0] });
    assert.equal(send(trajectory([point(0, [1, 2])], { names: ['elbow', 'elbow'] })), undefined);
    assertNear(measured(run(0.02)), [0.3, 2]);
  });

  it('starts a zero stamp at the next cycle, and commands one period ahead', () => {
    const { send, run } = bench();
    send(trajectory([point(1, [1, 2])]));
    const [first, second] = run(0.02);
    assertNear(first.reference.positions, REST);
    assertNear(first.output.positions, [0.01, 0.02]);
    assertNear(second.feedback.positions, [0.01, 0.02]);
  });

  it('steps straight onto a trajectory whose first point is past', () => {
    const { send, run } = bench();
    send(trajectory([point(0, REST), point(1, [1, 1])], { stamp: 99.5 }));
    assertNear(run(0.01)[0].reference.positions, [0.5, 0.5]);
  });

  it('replaces the motion at once, even by one that is stamped in the future', () => {
    const { send, run, now } = bench();
    send(trajectory([point(1, [1, 1])]));
    run(0.5);
    send(trajectory([point(0, REST)], { stamp: now() + 5 }));
    assertNear(measured(run(1.01)), [0.4, 0.4]);
  });

  it('leads in from the measured state, or on request from the last command', () => {
    const startOfSecond = (settings) => {
      const { send, run } = bench({ stuck: true, ...settings });
      send(trajectory([point(0, [1, 1])]));
      run(0.1);
      send(trajectory([point(1, [1, 1])]));
      return run(0.01)[0].reference.positions;
    };
    assertNear(startOfSecond({}), REST);
    assertNear(startOfSecond({ interpolate_from_desired_state: true }), [1, 1]);
  });

  it('shifts the start of a continuous joint, and of no other, by whole turns', () => {
    const { send, run } = bench();
    send(trajectory([point(1, [6, 6])]));
    const [{ reference, error }] = run(0.01);
    assertNear(reference.positions, [2 * Math.PI, 0]);
    assertNear(error.positions, REST);
  });

  it('holds omitted joints and repeats a moving end, where those are allowed', () => {
    const allowed = { allow_partial_joints_goal: true, allow_nonzero_velocity_at_trajectory_end: true };
    const { send, run } = bench({ ...allowed, initial_positions: [0.3, 0] });
    assert.match(send(trajectory(good, { names: [] })), /no joints/);
    send(trajectory([point(0.5, [1], [2])], { names: ['elbow'] }));
    const { reference } = run(1).at(-1);
    assertNear([...reference.positions, ...reference.velocities], [0.3, 1, 0, 2]);
  });

  describe('when a moving trajectory is replaced 50 times a second, each arriving up to 20 ms late', () => {
    // The plan peaks at 1 rad/s and 2 rad/s².
    const plan = (t) => [(1 - Math.cos(2 * t)) / 2, Math.sin(2 * t), 2 * Math.cos(2 * t)];
    function worstAcceleration(stampAt, overlap) {
      const { send, run, now } = bench();
      const commands = [];
      for (let i = 0; i < 70; i++) {
        const sent = now() - 0.01 * (i % 3);
        const times = [0, 0.1, 0.2, 0.3].map((time) => [time, sent - overlap + time - 100]);
        const points = times.map(([time, t]) => point(time, ...plan(t).map((value) => [value, value])));
        send(trajectory([...points, point(1, points[3].positions, REST, REST)], { stamp: stampAt(sent) }));
        commands.push(...run(0.02).map((state) => state.output.positions[0]));
      }
      const second = commands.slice(2).map((x, i) => (x - 2 * commands[i + 1] + commands[i]) * 1e4);
      return Math.max(...second.map(Math.abs));
    }

    it('jolts on a zero stamp', () => assert.ok(worstAcceleration(() => 0, 0) > 100));
    it('is smooth where the replacement overlaps the old plan', () => {
      assertNear(
        worstAcceleration((sent) => sent - 0.05, 0.05),
        2,
        0.01,
      );
    });
  });
});

describe('the simulated arm', () => {
  const ramp = trajectory([point(3, [3, 3])]);
  const setPoints = (position, name = JOINTS) => ({ name, position });

  it('lists every moving joint by name, starting at zero or else mid-range, with mimics following', () => {
    const { name, position } = bench().arm.jointState(toStamp(0));
    assert.deepEqual(name, ['elbow', 'finger', 'finger_twin', 'shoulder']);
    assertNear(position, [0, 0.02, -0.02, 0]);
  });

  it('trails a steady motion by its lag, while the reference does not', () => {
    const { send, run } = bench({ lag: 0.1 });
    send(ramp);
    const { reference, feedback } = run(2.51).at(-1);
    assertNear([reference.positions[0], feedback.positions[0]], [2.5, 2.4], 1e-6);
  });

  it('slows its reference under the speed slider', () => {
    const { send, run } = bench({ speed_scaling: 0.3 });
    send(ramp);
    const { reference, feedback } = run(1.01).at(-1);
    assertNear([reference.positions[0], toSeconds(reference.time_from_start)], [0.3, 0.3]);
    assertNear(toSeconds(feedback.time_from_start), 1);
  });

  it('caps the speed of bare positions under the slider', () => {
    const { arm, run } = bench({ speed_scaling: 0.3 });
    arm.receiveCommands([0, 2]);
    assertNear(measured(run(1)), [0, 0.6]);
  });

  it('sticks and comes free while running', () => {
    const { send, run, settings } = bench();
    send(ramp);
    run(1.01);
    settings.stuck = true;
    assertNear(measured(run(3)), [1, 1]);
    settings.stuck = false;
    assertNear(measured(run(0.01)), [3, 3]);
  });

  it("matches forward commands by position in the controller's joints, and refuses bad ones", () => {
    const { arm, run } = bench({ joints: ['elbow', 'finger', 'shoulder'] });
    assert.equal(arm.receiveCommands([1, 0.03, 2]), undefined);
    assert.match(arm.receiveCommands([1, 2]), /2 values for 3 joints/);
    assert.match(arm.receiveCommands([0, 0, NaN]), /not finite/);
    assert.equal(arm.receiveCommands([]), undefined);
    run(0.01);
    assertNear(arm.jointState(toStamp(0)).position, [1, 0.03, -0.03, 2]);
  });

  it('matches set-points by name', () => {
    const { arm, run } = bench();
    arm.receiveSetPoints(setPoints([1, 7, 2], ['elbow', 'stranger', 'shoulder']));
    arm.receiveSetPoints(setPoints([5]));
    assertNear(measured(run(0.01)), [2, 1]);
  });

  it('ignores set-points that come beside a controller, even a rejected one, until they have paused', () => {
    const { arm, send, run } = bench();
    send(trajectory([]));
    for (let i = 0; i < 200; i++) {
      arm.receiveSetPoints(setPoints([1, 1]));
      assertNear(measured(run(0.01)), REST);
    }
    run(0.6);
    arm.receiveSetPoints(setPoints([1, 1]));
    assertNear(measured(run(0.01)), [1, 1]);
  });

  it('lets no set-point into a trajectory that is still running', () => {
    const { arm, send, run } = bench();
    send(ramp);
    run(2);
    arm.receiveSetPoints(setPoints([-1, -1]));
    assertNear(measured(run(1.1)), [3, 3]);
  });

  it('refuses joints that it cannot drive, and a wrong number of start positions', () => {
    assert.throws(() => bench({ joints: ['elbo'] }), /Did you mean "elbow"/);
    assert.throws(() => bench({ joints: ['finger_twin'] }), /cannot be driven/);
    assert.throws(() => bench({ joints: ['elbow', 'elbow'] }), /twice/);
    assert.throws(() => bench({ initial_positions: [1] }), /2 finite numbers \(shoulder, elbow\)/);
  });
});

describe('the control cycles', () => {
  it('keep to an exact grid however unevenly the clock is read', () => {
    const cycles = new Cycles(0.01);
    const stamps = [0, 0.004, 0.013, 0.013, 0.255].flatMap((time) => cycles.due(1.8e9 + 0.9 + time));
    assert.equal(stamps.length, 26);
    stamps.forEach((stamp, i) => assertNear(secondsBetween(stamps[0], stamp), i / 100, 1.1e-9));
  });

  it('start again when the clock is set, back or far ahead', () => {
    const cycles = new Cycles(0.01);
    for (const time of [50, 0, 1000]) assert.deepEqual(cycles.due(time), [toStamp(time)]);
  });
});
