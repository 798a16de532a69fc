// Every kind of input and fault, in a seeded random order. The commands are judged here, not by the node's own gate.
import assert from 'node:assert/strict';
import { Random } from '../../src/math/random.js';
import { midRange } from '../../src/model/chain.js';
import { assertAtMost, Cell, CONTROLLERS, EXAMPLE, HOME, readRobot } from './cell.js';

const STEPS = Number(process.env.ARM_IK_MIX_STEPS ?? 300);
const FIRST_SEED = Number(process.env.ARM_IK_MIX_SEED ?? 1);
const WORKING = { jointStates: true, publish_joint_states: true, controller_active: true };
const ACTION_DRIVER = { controller_type: 'action', controllerState: false };
const SLACK = 1.002;
/** How long it may take, in s, to learn a controller's new speed. */
const EXCUSE = 0.1;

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

/** Each fault is there about a fifth of the time. */
const toggle = (cell, random, name, bad) => {
  const good = cell.faults[name];
  return () => (cell.faults[name] = random.next() < 0.2 ? bad : good);
};

/** What goes wrong with robots, and leaves the node no excuse for a jump in the command. */
function faults(cell, random) {
  const isTrajectory = cell.settings.controllerType === 'trajectory';
  /** The controller itself changes its command's speed at once. */
  const abrupt = (change) => () => {
    const before = JSON.stringify(cell.faults);
    change();
    if (JSON.stringify(cell.faults) !== before) cell.excused.push(cell.commands.length);
  };
  const ofController = [
    abrupt(toggle(cell, random, 'speed_scaling', 0.3)),
    abrupt(toggle(cell, random, 'speed_scaling', 0)),
    abrupt(toggle(cell, random, 'controller_active', false)),
    // Where the controller's state is rarer than its cycles, only the joint states tell those.
    () => (cell.faults.merger_rate = random.next() < 0.2 && !cell.faults.state_publish_rate ? 30 : 0),
    toggle(cell, random, 'publish_joint_states', false),
  ];
  return [
    toggle(cell, random, 'lag', 0.1),
    toggle(cell, random, 'stuck', true),
    toggle(cell, random, 'jointStates', false),
    toggle(cell, random, 'planningTime', 150),
    () => Object.assign(cell.faults, WORKING),
    () => random.next() < 0.2 && cell.commander.setArm(cell.arm, cell.collisions),
    ...(isTrajectory ? ofController : []),
  ];
}

/** Faults that can hide where the controller's command is, so that only what is sent can be judged. */
function blindingFaults(cell, random) {
  return [
    toggle(cell, random, 'controllerState', false),
    toggle(cell, random, 'listening', false),
    toggle(cell, random, 'paused', true),
    toggle(cell, random, 'clockOffset', 3),
    toggle(cell, random, 'lostTrajectories', 1),
    () => Object.assign(cell.faults, { listening: true, clockOffset: 0 }),
    () => random.next() < 0.1 && (cell.epoch -= 10),
  ];
}

function play(cell, actions, random) {
  const healthy = { ...Object.assign(cell.faults, WORKING, { merger_rate: 0 }) };
  for (let step = 0; step < STEPS; step++) {
    actions[Math.floor(random.next() * actions.length)]();
    cell.run([0, 0.003, 0.02, 0.1, 0.3][Math.floor(random.next() * 5)]);
  }
  Object.assign(cell.faults, healthy);
  cell.excused.push(cell.commands.length);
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
    assert.ok(stamp >= 0 && points.every(({ time }, k) => time > (points[k - 1]?.time ?? -Infinity)));
    assert.ok(points.at(-1).velocities.every((velocity) => velocity === 0));
  }
}

/** The command never steps, and keeps the acceleration limit but just after the controller has changed its own speed. */
function assertOutputWithinLimits(cell) {
  assertAtMost(cell.peak(1), SLACK);
  // After a cancel, such a driver brakes as it sees fit.
  if (cell.settings.controllerType === 'action') return;
  const ends = [...cell.excused, Infinity];
  const excuse = Math.round(EXCUSE / cell.sim.period);
  ends.forEach((end, k) => {
    assertAtMost(cell.peak(2, cell.commands.slice(k === 0 ? 0 : ends[k - 1] + excuse, end)), SLACK);
  });
  assert.deepEqual(
    cell.logs.filter((text) => /Rejected|Holding|not sent/.test(text)),
    [],
  );
}

describe('a random mix', () => {
  const post = { id: 'post', type: 'cylinder', radius: 0.04, length: 0.8, position: [0.3, 0.35, 0.4] };
  const table = { id: 'table', type: 'plane', position: [0, 0, -0.01] };
  const cases = [
    ['a trajectory controller', {}],
    ...Object.entries(CONTROLLERS).map(([title, faults]) => [`one that ${title}`, { faults }]),
    ['a forward controller', { settings: { controllerType: 'forward' } }],
    ['a seven-joint arm', { robot: readRobot('shuttle_7r.yaml') }],
    ['a SCARA on set-points', { robot: readRobot('scara.yaml'), settings: { controllerType: 'none' } }],
    [
      'a driver that serves only the action',
      { settings: { controllerType: 'action' }, faults: ACTION_DRIVER },
    ],
    ['obstacles', { obstacles: [post, table] }],
  ];
  cases.forEach(([title, { robot = EXAMPLE, ...options }], index) => {
    const mix = (seed, ...kinds) => {
      const start = robot === EXAMPLE ? HOME : new Cell({ robot, start: [] }).arm.joints.map(midRange);
      const cell = Object.assign(new Cell({ robot, start, ...options }), { excused: [] });
      const random = new Random(FIRST_SEED + seed + index);
      const given = inputs(cell, random);
      play(cell, [...given, ...given, ...kinds.flatMap((kind) => kind(cell, random))], random);
      assertOneFinalStatusEach(cell);
      assertCommandsWithinLimits(cell);
      return cell;
    };
    const assertTakesTarget = (cell) => {
      const middle = robot === EXAMPLE ? HOME : cell.arm.joints.map((joint) => midRange(joint) + 0.05);
      const { code, message } = cell.finish(cell.moveTo(middle, { velocityScale: 1, accelerationScale: 1 }));
      assert.equal(code, 'REACHED', message);
    };

    it(`of inputs and faults keeps the controller's output within the limits: ${title}`, () => {
      const cell = mix(0, faults);
      assertOutputWithinLimits(cell);
      for (const command of cell.collisions ? cell.commands : []) {
        assert.deepEqual(cell.collisions.scene.check(command).contacts, []);
      }
      assertTakesTarget(cell);
    });
    if (options.faults || options.obstacles) return;

    it(`of inputs alone never finds the arm at fault: ${title}`, () => {
      const cell = mix(100);
      assertOutputWithinLimits(cell);
      assert.ok(!cell.codes().includes('NOT_FOLLOWING'));
    });

    it(`with lost messages and wrong clocks ends every target once, and the next is taken: ${title}`, () =>
      assertTakesTarget(mix(200, faults, blindingFaults)));
  });
});
