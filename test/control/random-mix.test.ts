// Every kind of input and fault, in a seeded random order. The commands are judged here, not by the node's own gate.
import assert from 'node:assert/strict';
import { Random } from '../../src/math/random.js';
import { midRange } from '../../src/model/chain.js';
import { assertAtMost, Cell, EXAMPLE, HOME, readRobot } from './cell.js';

const STEPS = Number(process.env.ARM_IK_MIX_STEPS ?? 600);
const FIRST_SEED = Number(process.env.ARM_IK_MIX_SEED ?? 1);
const SLACK = 1.002;

/** What users do. None of it may put a jump in the command. */
function inputs(cell, random) {
  const pick = (list) => list[Math.floor(random.next() * list.length)];
  const within = (joint, value) => Math.min(Math.max(value, joint.lower), joint.upper);
  const anywhere = () =>
    cell.arm.joints.map((joint) => within(joint, pick([random.between(-3, 3), 0, 7, -7])));
  const nearby = () =>
    cell.positions.map((value, i) => within(cell.arm.joints[i], value + random.between(-0.2, 0.2)));
  const spoilt = () => {
    const target = cell.target(nearby());
    const odd = pick([NaN, Infinity, 0, 1e-300, 3, 1e300]);
    return pick([
      { ...target, pose: { ...target.pose, position: [odd, odd, 0.3] } },
      { ...target, pose: { ...target.pose, orientation: [0, 0, 0, odd] } },
      {
        ...target,
        frame: pick(['nowhere', 'tool0', '/', '__proto__']),
        stamp: pick([0, -1, 1, cell.now - 0.2]),
      },
    ]);
  };
  const target = () => pick([() => cell.target(anywhere()), () => cell.target(nearby()), spoilt])();
  const scale = () => pick([0, 0, 1, random.between(0.05, 1), -1, NaN, 1e-300]);
  const tickets = [];
  return [
    () => tickets.push(cell.commander.move({ target: target() })),
    () =>
      tickets.push(
        cell.commander.move({ target: target(), velocityScale: scale(), accelerationScale: scale() }),
      ),
    () => tickets.push(cell.commander.move({ target: target(), linear: true })),
    () => cell.commander.stream(target()),
    () => {
      const aim = target();
      cell.stream(random.between(0, 0.5), () => aim);
    },
    () => cell.commander.stop('Asked.'),
    () => tickets.length > 0 && cell.commander.cancel(tickets.at(-1)),
    () => cell.commander.solve({ target: target(), seed: { names: [], positions: [] }, all: false }),
    () => cell.marker[pick(['grab', 'dragTo', 'dragTo', 'release'])](target()),
    () => cell.marker.choose(pick(['live', 'flips', 'reset'])),
    () => (cell.settings[pick(['velocityScale', 'accelerationScale', 'linearSpeed'])] = pick([0.1, 0.25, 1])),
  ];
}

/** What goes wrong with robots. Each fault is there about a fifth of the time. */
function faults(cell, random) {
  const toggle = (name, good, bad) => () => (cell.faults[name] = random.next() < 0.2 ? bad : good);
  return [
    toggle('lag', 0, 0.1),
    toggle('speed_scaling', 1, 0.3),
    toggle('stuck', false, true),
    toggle('jointStates', true, false),
    toggle('controllerState', true, false),
    toggle('listening', true, false),
    toggle('paused', false, true),
    toggle('clockOffset', 0, 3),
    toggle('lostTrajectories', 0, 1),
    () => Object.assign(cell.faults, { jointStates: true, listening: true, clockOffset: 0 }),
    () => random.next() < 0.1 && (cell.epoch -= 10),
    () => random.next() < 0.2 && cell.commander.setArm(cell.arm),
  ];
}

function play(cell, actions, random) {
  for (let step = 0; step < STEPS; step++) {
    actions[Math.floor(random.next() * actions.length)]();
    cell.run([0, 0.003, 0.02, 0.1, 0.3][Math.floor(random.next() * 5)]);
  }
  Object.assign(cell.faults, new Cell().faults, { initial_positions: [], facts: cell.faults.facts });
  cell.marker.choose('reset');
  cell.run(0.5).commander.stop('The end.');
  cell.run(5);
}

function assertOneFinalStatusEach(cell) {
  const byId = new Map();
  for (const { id, code, message } of cell.statuses) {
    byId.set(id, `${byId.get(id) ?? ''} ${code}`);
    assert.doesNotMatch(message, /arm_ik itself|was not sent|undefined/);
  }
  assert.equal(byId.size, Math.max(...byId.keys()));
  const ends = 'REACHED|PREEMPTED|STOPPED|NOT_FOLLOWING';
  const story = new RegExp(`^(( MOVING)+ (${ends})| (?!MOVING|${ends})\\w+)$`);
  for (const codes of byId.values()) assert.match(codes, story);
  assert.ok(cell.codes().filter((code) => code === 'MOVING').length > STEPS / 30, 'Hardly anything moved.');
}

function assertCommandsWithinLimits(cell) {
  const check = ({ positions, velocities, accelerations }) =>
    cell.arm.joints.forEach((joint, i) => {
      assertAtMost(Math.max(joint.lower - positions[i], positions[i] - joint.upper), 1e-8);
      assertAtMost(Math.abs(velocities[i]), SLACK * joint.velocity);
      assertAtMost(Math.abs(accelerations[i]), SLACK * joint.acceleration);
    });
  cell.setPoints.forEach(check);
  for (const { stamp, points } of cell.trajectories) {
    points.forEach(check);
    assert.ok(stamp >= 0 && points.every(({ time }, k) => time > (points[k - 1]?.time ?? -1e-9)));
    assert.ok(points.at(-1).velocities.every((velocity) => velocity === 0));
  }
}

describe('a random mix', () => {
  const cases = [
    ['example_arm.urdf', 'trajectory'],
    ['example_arm.urdf', 'forward'],
    ['shuttle_7r.yaml', 'trajectory'],
    ['scara.yaml', 'none'],
  ];
  cases.forEach(([file, controllerType], index) => {
    const makeCell = () => {
      const robot = readRobot(file);
      const start = robot === EXAMPLE ? HOME : new Cell({ robot, start: [] }).arm.joints.map(midRange);
      return new Cell({ robot, start, settings: { controllerType } });
    };

    it(`of inputs keeps the controller's output within the limits: ${file}, ${controllerType}`, () => {
      const [cell, random] = [makeCell(), new Random(FIRST_SEED + index)];
      play(cell, inputs(cell, random), random);
      assertOneFinalStatusEach(cell);
      assertCommandsWithinLimits(cell);
      assertAtMost(cell.peak(1), SLACK);
      assertAtMost(cell.peak(2), SLACK);
      assert.ok(!cell.codes().includes('NOT_FOLLOWING'));
      assert.deepEqual(
        cell.logs.filter((text) => /Rejected|Holding|not sent/.test(text)),
        [],
      );
    });

    it(`of inputs and faults ends every target once, and the next is taken: ${file}, ${controllerType}`, () => {
      const [cell, random] = [makeCell(), new Random(FIRST_SEED + 100 + index)];
      const given = inputs(cell, random);
      play(cell, [...given, ...given, ...faults(cell, random)], random);
      assertOneFinalStatusEach(cell);
      assertCommandsWithinLimits(cell);
      const middle = cell.arm.joints.map((joint) => midRange(joint) + 0.05);
      assert.equal(
        cell.finish(cell.moveTo(middle, { velocityScale: 1, accelerationScale: 1 })).code,
        'REACHED',
      );
    });
  });
});
