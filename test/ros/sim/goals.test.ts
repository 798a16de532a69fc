import assert from 'node:assert/strict';
import { toStamp } from '../../../src/ros/wire/basics.js';
import { assertNear, bench, JOINTS, point, trajectory } from './fixtures.js';

const REST = [0, 0];
const MOVE = [point(0, REST, REST), point(1, [1, 1], REST)];

function server(settings) {
  const cell = bench(settings);
  const ends = [];
  /** Gives the reason for a rejection. */
  const sendGoal = (points, { names = JOINTS, ...rest } = {}) => {
    const goal = {
      trajectory: trajectory(points, { names }),
      goal_tolerance: [],
      goal_time_tolerance: toStamp(0),
      ...rest,
    };
    const now = toStamp(cell.now());
    const rejection = cell.arm.goals.rejection(goal, now);
    if (!rejection)
      cell.arm.goals.start(goal, now, (outcome, result) => ends.push([outcome, result.error_string]));
    return rejection;
  };
  const after = (seconds) => cell.run(seconds).at(-1).feedback.positions;
  return { ...cell, sendGoal, ends, after, outcomes: () => ends.map(([outcome]) => outcome) };
}

describe("the simulated trajectory controller's action", () => {
  it('lets a new goal abort the one before', () => {
    const { sendGoal, after, outcomes } = server({});
    sendGoal(MOVE);
    after(0.5);
    sendGoal([point(1, [-1, -1])]);
    assertNear(after(1.1), [-1, -1]);
    assert.deepEqual(outcomes(), ['aborted', 'succeeded']);
  });

  it('lets a goal succeed at the end of a message that replaced its motion', () => {
    const { sendGoal, send, after, outcomes } = server({});
    sendGoal(MOVE);
    after(0.5);
    send(trajectory([point(0.1, REST)]));
    assertNear(after(0.2), REST);
    assert.deepEqual(outcomes(), ['succeeded']);
  });

  it('holds the measured position on a cancel, unbraked', () => {
    const { arm, sendGoal, after, outcomes } = server({});
    sendGoal(MOVE);
    const there = after(0.5);
    arm.goals.cancel();
    assertNear(after(1), there);
    assert.deepEqual(outcomes(), ['canceled']);
  });

  it('aborts its goal when it is deactivated, and then rejects goals', () => {
    const { sendGoal, run, settings, outcomes } = server({});
    sendGoal(MOVE);
    settings.controller_active = false;
    run(0.01);
    assert.deepEqual(outcomes(), ['aborted']);
    assert.match(sendGoal(MOVE), /not active/);
  });
});

describe('a simulated driver that only serves the action', () => {
  const strict = (settings = {}) => server({ controller_type: 'action', ...settings });
  const many = Array.from({ length: 201 }, (_, i) => point(i / 100, REST, REST));

  it('rejects what the passthrough controller rejects', () => {
    const { sendGoal } = strict();
    assert.match(sendGoal([MOVE[0], point(1, [1, 1])]), /point 1 has 0 velocities/);
    assert.match(sendGoal(MOVE, { goal_tolerance: [{ name: 'elbow', position: 1 }] }), /every joint/);
    assert.equal(sendGoal(MOVE), undefined);
    assert.match(sendGoal(MOVE), /another goal is running/);
  });

  const ABORTED = {
    'one point': [[MOVE[0]], /1 points, not 2 to 200/],
    '201 points': [many, /201 points/],
    'no velocities': [[point(0, REST), point(1, [1, 1])], /no velocities/],
    'two points in one millisecond': [[MOVE[0], point(0.0009, REST, REST)], /point 1 is not a whole milli/],
    'a start elsewhere': [[point(0, [0, 0.001], REST), MOVE[1]], /start where elbow is/],
    'a moving end': [[MOVE[0], point(1, [1, 1], [0, 0.1])], /end at rest/],
    'another joint': [MOVE, /exactly the joints/, { names: ['shoulder', 'finger'] }],
  };
  for (const [name, [points, reason, options]] of Object.entries(ABORTED)) {
    it(`accepts a goal with ${name}, and aborts it without moving`, () => {
      const { sendGoal, after, ends } = strict();
      assert.equal(sendGoal(points, options), undefined);
      assert.equal(ends[0][0], 'aborted');
      assert.match(ends[0][1], reason);
      assertNear(after(1), REST);
    });
  }

  it('ends a cancelled goal at once, and takes no other until the arm has braked', () => {
    const { arm, sendGoal, after, ends, outcomes } = strict();
    sendGoal(MOVE);
    const [there] = after(0.5);
    arm.goals.cancel();
    sendGoal([point(0, after(0.02), REST), MOVE[1]]);
    assert.match(ends[1][1], /still moving/);
    const rest = after(0.3);
    assert.ok(rest[0] > there + 0.1 && rest[0] < there + 0.25, `${rest}`);
    sendGoal([point(0, rest, REST), MOVE[1]]);
    assertNear(after(1.1), [1, 1]);
    assert.deepEqual(outcomes(), ['canceled', 'aborted', 'succeeded']);
  });

  it('aborts a goal that the arm has missed, or reached later than the goal allows', () => {
    const end = (settings, options?) => {
      const { sendGoal, run, ends } = strict(settings);
      sendGoal(MOVE, options);
      run(2.1);
      return ends[0].join(' ');
    };
    assert.match(end({ stuck: true }), /aborted.*shoulder ended 1.00 from its goal/);
    assert.match(end({ speed_scaling: 0.5 }), /aborted.*from its time/);
    assert.match(end({ speed_scaling: 0.5 }, { goal_time_tolerance: toStamp(5) }), /succeeded/);
  });
});
