import assert from 'node:assert/strict';
import { identityPose } from '../../src/math/pose.js';
import { rotate } from '../../src/math/quat.js';
import { Random } from '../../src/math/random.js';
import { across, add, distance, dot, norm, subtract } from '../../src/math/vec3.js';
import { assertAtMost, assertNear, circleFrom, HOME, LEFT, readRobot, readyCell } from './cell.js';

const FULL_SPEED = { velocityScale: 1, accelerationScale: 1 };
const header = (rest = {}) => ({ stamp: 0, frame: '', pose: identityPose(), ...rest });
const twist = (linear, rest?) => ({ target: header(rest), linear, angular: [0, 0, 0] });
const jog = (names, velocities, displacements = []) => ({
  target: header(),
  names,
  velocities,
  displacements,
});
const toolOf = (cell, joints = cell.commands.at(-1)) => cell.arm.forward(joints).position;

/** Sends a twist or a jog at 50 Hz. */
const hold = (cell, seconds, request) =>
  cell.run(seconds, (_, i) => i % 20 || cell.commander['linear' in request ? 'twist' : 'jog'](request));

/** Streams ±10 cm at 0.5 Hz, each pose up to `late` ms late. Gives the worst miss of the present target. */
function wave(cell, { late = 0, stampOf = undefined } = {}) {
  const [start, random, began] = [cell.arm.forward(HOME), new Random(1), cell.now];
  const at = (time) => add(start.position, [0, 0.1 * Math.sin(Math.PI * time), 0]);
  let [sent, due, worst] = [0, 0, 0];
  cell.run(4, (time, i) => {
    if (time > 2 && i % 10 === 0) worst = Math.max(worst, distance(toolOf(cell, cell.positions), at(time)));
    if (i < due) return;
    const pose = { ...start, position: at(sent / 50) };
    cell.commander.stream({ stamp: stampOf?.(began + sent / 50) ?? 0, frame: '', pose });
    due = 20 * ++sent + Math.floor(random.between(0, late));
  });
  return worst;
}

describe('a stream of twists', () => {
  for (const controllerType of ['trajectory', 'forward']) {
    it(`is a straight line at its speed, and silence stops it, with a ${controllerType} controller`, () => {
      const cell = readyCell({ settings: { controllerType } });
      const start = toolOf(cell, HOME);
      const midway = toolOf(hold(cell, 1, twist([0, 0.06, 0.08])));
      assertNear(subtract(toolOf(hold(cell, 1, twist([0, 0.06, 0.08]))), midway), [0, 0.06, 0.08], 5e-4);
      const silentAt = toolOf(cell);
      const { code, kind, message } = cell.finish();
      assert.deepEqual([code, kind], ['STOPPED', 'twist']);
      assert.match(message, /silent/);
      assertAtMost(distance(toolOf(cell), silentAt), 0.04);
      for (const joints of cell.commands)
        assertAtMost(norm(across(subtract(toolOf(cell, joints), start), [0, 0.6, 0.8])), 5e-4);
    });
  }

  it('is in the axes of its frame', () => {
    for (const frame of ['tool0', 'link_2']) {
      const cell = readyCell({ start: LEFT });
      const axis = rotate(
        cell.commander.locate(frame).orientation,
        frame === 'tool0' ? [1, 0, 0] : [0, 1, 0],
      );
      hold(cell, 1, twist(frame === 'tool0' ? [0.02, 0, 0] : [0, 0.02, 0], { frame }));
      const moved = subtract(toolOf(cell), toolOf(cell, LEFT));
      assertNear([dot(moved, axis), norm(across(moved, axis))], [0.018, 0], 0.002);
    }
  });

  it('stays stopped while the stick is held, goes again once it was let go, and takes nothing with zeros', () => {
    const cell = readyCell();
    hold(cell, 0.5, twist([0, 0.05, 0])).commander.stop('Stop.');
    const stoppedAt = toolOf(hold(cell, 1, twist([0, 0.05, 0])));
    assertNear(toolOf(hold(cell, 0.5, twist([0, 0.05, 0]))), stoppedAt, 1e-9);
    const move = cell.moveTo(LEFT);
    hold(cell, 4, twist([0, 0, 0]));
    assert.deepEqual(cell.codes(move), ['MOVING', 'REACHED']);
    assertNear([toolOf(hold(cell, 1, twist([0, 0, 0.05])))[2] - toolOf(cell, LEFT)[2]], [0.043], 0.005);
  });

  it('says once which scale holds it back, and where it ends', () => {
    const cell = hold(readyCell(), 4, twist([0, 2, 0]));
    const messages = cell.statuses.map(({ message }) => message);
    assert.match(messages[1], /raise \w+_scale \(now 0\.25\)/);
    assert.match(messages.at(-1), /^Waiting\. The arm can reach no further/);
    assertAtMost(messages.length, 4);
    assertAtMost(Math.max(cell.peak(1), cell.peak(2)), 0.25 + 1e-6);
  });
});

describe('a stream of jogs', () => {
  it('moves the named joints at their velocities, and silence stops it', () => {
    const cell = readyCell();
    const request = jog(['joint_3', 'joint_1'], [-0.1, 0.2]);
    const midway = hold(cell, 1, request).commands.at(-1);
    const moved = hold(cell, 1, request)
      .commands.at(-1)
      .map((value, i) => value - midway[i]);
    assertNear(moved, [0.2, 0, -0.1, 0, 0, 0], 1e-4);
    assert.deepEqual([cell.finish().code, cell.finish().kind], ['STOPPED', 'jog']);
  });
});

describe('a bad twist or jog', () => {
  for (const [request, code, message] of [
    [twist([NaN, 0, 0]), 'INVALID_TARGET', /linear must be 3 finite numbers/],
    [twist([0, 500, 0]), 'INVALID_TARGET', /linear speed is 500 m\/s/],
    [twist([0, 0.1, 0], { frame: 'moon' }), 'UNKNOWN_FRAME', /moon/],
    [twist([0, 0.1, 0], { stamp: 5 }), 'INVALID_TARGET', /max_target_age/],
    [jog(['elbow'], [0.1]), 'INVALID_TARGET', /no joint .elbow/],
    [jog(['__proto__'], [0.1]), 'INVALID_TARGET', /no joint .__proto__/],
    [jog(['joint_1', 'joint_2'], [0.1]), 'INVALID_TARGET', /2 joint_names and 1 velocities/],
    [jog(['joint_1', 'joint_1'], [0.1, 0.2]), 'INVALID_TARGET', /joint_1. twice/],
    [jog(['joint_1'], [], [0.1]), 'INVALID_TARGET', /not displacements/],
    [jog(['joint_6'], [0.1]), 'INVALID_TARGET', /joint_6 is locked/],
  ]) {
    it(`is refused once, with ${message.source}`, () => {
      const cell = hold(
        readyCell({ settings: { lockedJoints: ['joint_6'], maxTargetAge: 1 } }),
        0.2,
        request,
      );
      assert.deepEqual(cell.codes(), [code]);
      assert.match(cell.statuses[0].message, message);
      assert.deepEqual(cell.trajectories, []);
    });
  }
});

describe('a stream of poses', () => {
  const anticipating = (settings = {}) =>
    readyCell({ settings: { ...FULL_SPEED, anticipate: true, ...settings } });

  it('is at the present target with anticipate, although its plans begin in the future', () => {
    for (const controllerType of ['trajectory', 'forward'])
      assertAtMost(wave(anticipating({ controllerType })), 0.005);
    assertAtMost(0.03, wave(readyCell({ settings: FULL_SPEED })));
  });

  it('uses the stamps of late poses, whoever keeps the clock, unless they stand still', () => {
    assertAtMost(wave(anticipating(), { late: 18, stampOf: (time) => time }), 0.005);
    assertAtMost(wave(anticipating(), { late: 18, stampOf: (time) => time - 1000 }), 0.005);
    assertAtMost(wave(anticipating(), { stampOf: () => 7 }), 0.005);
  });

  it('names the parameter that holds it back, without flicker', () => {
    const cell = readyCell();
    wave(cell);
    assert.match(cell.statuses.at(-1).message, /raise .*acceleration_scale \(now 0\.25\)/);
    assertAtMost(cell.statuses.length, 3);
  });
});

describe('a stream among obstacles', () => {
  const wallAt = (cell, y) => ({
    id: 'wall',
    type: 'box',
    size: [0.3, 0.002, 0.4],
    position: add(toolOf(cell, HOME), [0.05, y, 0]),
  });
  const assertKeptClear = (cell) =>
    assert.ok(cell.commands.every((joints) => cell.collisions.scene.check(joints).free));
  const beyond = (cell) => ({
    ...cell.target(HOME),
    pose: { ...cell.arm.forward(HOME), position: add(toolOf(cell, HOME), [0, 0.4, 0]) },
  });

  for (const [kind, push] of [
    ['poses', (cell, seconds) => cell.stream(seconds, () => beyond(cell))],
    ['twists', (cell, seconds) => hold(cell, seconds, twist([0, 0.15, 0]))],
  ]) {
    it(`of ${kind} waits at a wall that appears in its way, says so, and goes on when it has gone`, () => {
      const cell = push(readyCell({ obstacles: [] }), 0.3);
      cell.collisions.scene.add(wallAt(cell, 0.22));
      push(cell, 3);
      assertKeptClear(cell);
      assertAtMost(cell.collisions.scene.distance(cell.positions).distance, 0.01);
      assert.match(cell.statuses.at(-1).message, /^Waiting.*wall/);
      cell.collisions.scene.remove('wall');
      assertAtMost(0.3, toolOf(push(cell, 1.5))[1]);
      assert.deepEqual([...new Set(cell.codes())], ['MOVING']);
    });
  }
});

describe('the rest posture', () => {
  const robot = readRobot('../test/fixtures/reports/seven.urdf');
  const start = [0, 0.5, 0, 1.4, 0, 1.2, 0];

  it('outlasts a stream, so that the next one, or a line, comes back to it', () => {
    const cell = readyCell({ robot, start, settings: FULL_SPEED });
    const circle = circleFrom(cell, start, 0.1);
    for (let lap = 0; lap < 3; lap++) {
      cell.stream(1.2, circle).finish();
      cell.finish(cell.commander.move({ target: cell.target(start), linear: true }));
      cell.stream(1.2, circle).finish();
      cell.stream(1, () => cell.target(start)).finish();
    }
    assertNear(cell.positions, start, 0.02);
  });

  it('is where a jog left the arm', () => {
    const cell = readyCell({ robot, start, settings: FULL_SPEED });
    hold(cell, 1, jog(['j3'], [0.5])).finish();
    const left = cell.run(0.2).positions;
    cell.stream(Math.PI, circleFrom(cell, left)).stream(0.6, () => cell.target(left));
    assertNear(cell.positions, left, 0.02);
  });

  it('is the setting, if there is one', () => {
    const cell = readyCell({ robot, start, settings: FULL_SPEED });
    const restPosture = cell.arm.solve(cell.arm.forward(start), { seed: start, locked: { j3: 0.5 } }).joints;
    cell.settings.restPosture = restPosture;
    cell.stream(2 * Math.PI, circleFrom(cell, start)).stream(0.6, () => cell.target(start));
    assertNear(cell.positions, restPosture, 0.02);
  });
});
