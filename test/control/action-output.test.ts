import assert from 'node:assert/strict';
import { JointSpace } from '../../src/control/joint-space.js';
import { goalPoints } from '../../src/control/outputs/goal-points.js';
import { Random } from '../../src/math/random.js';
import { toStamp } from '../../src/ros/wire/basics.js';
import { assertAtMost, assertNear, circleFrom, HOME, LEFT, readyCell, RIGHT } from './cell.js';

/** Against the simulator's strict driver, which keeps the rules of MotoROS2 and of UR's passthrough controller. */
const actionCell = (faults = {}, settings = {}) =>
  readyCell({
    settings: { controllerType: 'action', ...settings },
    faults: { controller_type: 'action', controllerState: false, ...faults },
  });

function assertEnds(cell, ticket, code, pattern = /./) {
  const status = cell.finish(ticket);
  assert.equal(status.code, code, status.message);
  assert.match(status.message, pattern);
}

describe('the action output', () => {
  const DRIVERS = {
    'a prompt driver': {},
    'a driver that starts 0.5 s late': { delay: 500 },
    'a lagging servo': { lag: 0.1 },
    'a speed override of 20%': { speed_scaling: 0.2 },
    'joint states at 10 Hz': { merger_rate: 10 },
    "ros2_control's trajectory controller": { controller_type: 'trajectory' },
  };
  for (const [name, faults] of Object.entries(DRIVERS)) {
    it(`makes a move and a line, with one goal each, on ${name}`, () => {
      const cell = actionCell(faults);
      assertEnds(cell, cell.moveTo(LEFT), 'REACHED');
      assertNear(cell.positions, LEFT, 0.01);
      assertEnds(cell, cell.moveTo(LEFT.with(0, 0.9), { linear: true }), 'REACHED');
      assert.equal(cell.trajectories.length, 2);
      assertAtMost(Math.max(cell.peak(1), cell.peak(2)), 0.2525);
    });
  }

  it('keeps within the limits at full speed, though its points are on whole milliseconds', () => {
    const cell = actionCell({ update_rate: 1000 }, { velocityScale: 1, accelerationScale: 1 });
    for (const joints of [LEFT, RIGHT]) assertEnds(cell, cell.moveTo(joints), 'REACHED');
    assertAtMost(Math.max(cell.peak(1), cell.peak(2)), 1.001);
    assert.ok(cell.peak(2) > 0.85);
  });

  it('reaches a target that it is already at', () => {
    const cell = actionCell();
    assertEnds(cell, cell.moveTo(HOME), 'REACHED');
  });

  for (const after of [0, 0.03, 0.8]) {
    it(`cancels, waits for rest and sends, for a target that comes ${after} s into a move`, () => {
      const cell = actionCell({ lag: 0.05 });
      const first = cell.moveTo(LEFT);
      const second = cell.run(after).moveTo(RIGHT);
      assertEnds(cell, second, 'REACHED');
      assertNear(cell.positions, RIGHT, 0.01);
      assert.deepEqual(
        [cell.codes(first), cell.codes(second)],
        [
          ['MOVING', 'PREEMPTED'],
          ['MOVING', 'REACHED'],
        ],
      );
      assert.equal(cell.trajectories.length, 2);
    });
  }

  it('sends a target whose plan took so long that the move before has ended', () => {
    const cell = actionCell({ planningTime: 1500 });
    const first = cell.moveTo(LEFT);
    assertEnds(cell, cell.run(1).moveTo(LEFT.with(1, 0.3), { linear: true }), 'REACHED');
    assert.equal(cell.codes(first).at(-1), 'REACHED');
  });

  it('refuses a target, rather than keep it, while the arm goes on moving after a stop', () => {
    const cell = actionCell();
    cell.moveTo(LEFT);
    cell.run(0.8).commander.stop('Stop.');
    let ticket;
    // As from the teach pendant.
    cell.run(0.3).run(6, (time) => {
      cell.sim.receiveCommands(cell.positions.with(0, 0.5 + 0.1 * time));
      if (time >= 0.1) ticket ??= cell.moveTo(RIGHT);
    });
    assert.deepEqual([cell.run(3).codes(ticket), cell.trajectories.length], [['NOT_READY'], 1]);
  });

  it('sends only the last of a burst of targets', () => {
    const cell = actionCell();
    cell.moveTo(LEFT);
    const tickets = [0.5, 0.05, 0.05].map((wait, i) => cell.run(wait).moveTo(RIGHT.with(0, -0.2 * i)));
    assertEnds(cell, tickets[2], 'REACHED');
    assert.deepEqual([cell.trajectories.length, cell.codes(tickets[1]).at(-1)], [2, 'PREEMPTED']);
  });

  it('lets a move go on when a later target is refused', () => {
    const cell = actionCell();
    const first = cell.moveTo(LEFT);
    const far = { stamp: 0, frame: '', pose: { position: [9, 0, 0], orientation: [0, 0, 0, 1] } };
    assertEnds(cell, cell.run(0.5).commander.move({ target: far }), 'OUT_OF_REACH');
    assertEnds(cell, first, 'REACHED');
    assert.equal(cell.trajectories.length, 1);
  });

  it('stops by a cancel, says so once the arm rests, and starts again from there', () => {
    const cell = actionCell();
    const ticket = cell.moveTo(LEFT);
    cell.run(0.8).commander.stop('Stop.');
    assertEnds(cell, ticket, 'STOPPED');
    const there = cell.positions;
    assert.ok(there[0] < 1);
    assertNear(cell.run(1).positions, there, 0);
    assertEnds(cell, cell.moveTo(HOME), 'REACHED');
  });

  it("starts nothing while someone else's goal moves the arm, and cancels that goal on a stop", () => {
    const cell = actionCell();
    const points = [HOME, LEFT].map((positions, i) => {
      return { positions, velocities: HOME.map(() => 0), accelerations: [], time_from_start: toStamp(3 * i) };
    });
    const trajectory = { header: {}, joint_names: cell.names, points };
    let end;
    cell.sim.goals.start({ trajectory, goal_tolerance: [] }, toStamp(cell.now), (outcome) => (end = outcome));
    assertEnds(cell, cell.run(1).moveTo(RIGHT), 'NOT_READY', /starts only from rest/);
    cell.commander.stop('Stop.');
    assertEnds(cell, cell.run(0.1).moveTo(RIGHT), 'NOT_READY');
    assert.equal(end, 'canceled');
    assertEnds(cell, cell.run(1).moveTo(RIGHT), 'REACHED');
  });

  it("reports a rejection, and an abort with the driver's text, and then works again", () => {
    const cell = actionCell({ controller_active: false });
    assertEnds(cell, cell.moveTo(LEFT), 'NOT_FOLLOWING', /rejected the goal/);
    cell.faults.controller_active = true;
    const ticket = cell.moveTo(LEFT);
    cell.run(1.2).faults.controller_active = false;
    assertEnds(cell, ticket, 'NOT_FOLLOWING', /aborted the goal: The controller was deactivated/);
    cell.faults.controller_active = true;
    assertEnds(cell, cell.moveTo(RIGHT), 'REACHED');
  });

  it('cancels a goal that makes no progress', () => {
    const cell = actionCell({ speed_scaling: 0 });
    assertEnds(cell, cell.moveTo(LEFT), 'NOT_FOLLOWING', /no progress/);
    cell.run(1).faults.speed_scaling = 1;
    assertNear(cell.run(1).positions, HOME, 1e-4);
  });

  it('starts from where the arm has been jogged to, however little', () => {
    const cell = actionCell();
    assertEnds(cell, cell.moveTo(LEFT), 'REACHED');
    cell.sim.receiveCommands(LEFT.with(0, 1.203));
    assertEnds(cell, cell.run(0.5).moveTo(HOME), 'REACHED');
  });

  for (const hasFaults of [false, true]) {
    it(`ends every target of a random mix once, ${hasFaults ? 'through faults' : 'and breaks no rule of the driver'}`, () => {
      const random = new Random();
      const pick = (choices) => choices[Math.floor(random.next() * choices.length)];
      for (let run = 0; run < 2; run++) {
        const cell = actionCell({ lag: pick([0, 0.05]), delay: pick([1, 40]), planningTime: pick([3, 400]) });
        const near = () => HOME.map((value) => value + random.between(-0.3, 0.3));
        const inputs = [
          () => cell.moveTo(near()),
          () => cell.moveTo(near(), { linear: true }),
          () => cell.commander.stop('Stop.'),
          () => cell.commander.ticket && cell.commander.cancel(cell.commander.ticket),
        ];
        const healthy = {
          controller_active: true,
          stuck: false,
          jointStates: true,
          listening: true,
          speed_scaling: 1,
        };
        const faults = Object.keys(healthy).map(
          (name) => () => (cell.faults[name] = name === 'speed_scaling' ? 0 : !healthy[name]),
        );
        const heal = () => Object.assign(cell.faults, healthy);
        for (let step = 0; step < 25; step++) {
          pick(hasFaults ? [...inputs, ...inputs, pick(faults), heal] : inputs)();
          cell.run(pick([0, 0.02, 0.3, 1]));
        }
        heal();
        assertEnds(cell, cell.run(8).moveTo(HOME), 'REACHED');
        const finals = cell.statuses.filter(({ code }) => code !== 'MOVING');
        assert.deepEqual(
          finals.map(({ id }) => id).sort((a, b) => a - b),
          finals.map((_, i) => i + 1),
        );
        assert.equal(finals.at(-1).id, finals.length);
        if (!hasFaults)
          assert.deepEqual(
            finals.filter(({ code }) => code === 'NOT_FOLLOWING'),
            [],
          );
      }
    });
  }

  it('refuses a stream by name', () => {
    const cell = actionCell();
    cell.stream(0.5, circleFrom(cell, HOME));
    assert.deepEqual([cell.codes(), cell.trajectories], [['INVALID_TARGET'], []]);
    assert.match(cell.statuses[0].message, /controller_type is action/);
  });

  it('refuses a motion that 200 points cannot draw', () => {
    const wave = (time) => ({
      positions: HOME.map(() => Math.sin(time)),
      velocities: HOME.map(() => Math.cos(time)),
      accelerations: HOME.map(() => -Math.sin(time)),
    });
    const space = new JointSpace(actionCell().arm.joints);
    const points = (duration) =>
      goalPoints(
        { duration, knots: [0, 1, duration], at: (time) => wave(Math.min(time, duration)) },
        space,
        1,
      );
    assertAtMost(points(50).length, 200);
    assert.match(points(500), /200 points.*shorter parts/);
  });
});
