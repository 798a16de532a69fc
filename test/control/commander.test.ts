import assert from 'node:assert/strict';
import { parseArm } from '../../src/arm/parse-arm.js';
import { distance } from '../../src/math/vec3.js';
import { assertAtMost, assertNear, Cell, EXAMPLE, HOME, LEFT, readyCell, RIGHT } from './cell.js';

const at = (position, orientation = [0, 1, 0, 0]) => ({
  stamp: 0,
  frame: '',
  pose: { position, orientation },
});

describe('a target', () => {
  for (const controllerType of ['trajectory', 'forward', 'none']) {
    it(`is reported moving, then reached at rest, with controller type ${controllerType}`, () => {
      const cell = readyCell({ settings: { controllerType } });
      cell.finish(cell.moveTo(LEFT));
      assert.deepEqual(cell.codes(), ['MOVING', 'REACHED']);
      assertNear(cell.positions, LEFT, 1e-4);
      assertAtMost(cell.peak(1), 0.2501);
      assertAtMost(cell.peak(2), 0.252);
      assertNear(cell.setPoints.at(-1).positions, LEFT, 1e-8);
      assert.equal(cell.trajectories.length, controllerType === 'trajectory' ? 1 : 0);
    });
  }

  it('is reached where the arm already is, or a nanoradian away', () => {
    const cell = readyCell();
    for (const joints of [HOME, HOME.map((value) => value + 1e-9)]) {
      assert.equal(cell.finish(cell.moveTo(joints)).code, 'REACHED');
    }
    assert.deepEqual(cell.logs, ['Ready for targets.']);
  });

  it('is sent as set-points at `rate`, down to the very last', () => {
    const cell = readyCell({ settings: { controllerType: 'none', rate: 2 } });
    assert.equal(cell.finish(cell.moveTo(LEFT)).code, 'REACHED');
    const stamps = cell.setPoints.map(({ stamp }) => stamp);
    assertNear(
      stamps,
      stamps.map((_, i) => stamps[0] + i / 2),
      1e-6,
    );
    assertNear(cell.positions, LEFT, 1e-8);
  });

  it('is not reached until a lagging arm has come to rest there', () => {
    const cell = readyCell({ faults: { lag: 0.2 } });
    cell.finish(cell.moveTo(LEFT));
    assertNear(cell.positions, LEFT, 0.004);
  });

  it('keeps the tool on a line, at no more than linear_speed', () => {
    const cell = readyCell({ settings: { linearSpeed: 0.1 } });
    const [x, y, z] = cell.arm.forward(HOME).position;
    const { orientation } = cell.arm.forward(HOME);
    const status = cell.finish(
      cell.commander.move({ target: at([x, y, z + 0.15], orientation), linear: true }),
    );
    assert.deepEqual([status.code, status.kind], ['REACHED', 'linear']);
    const path = cell.commands.map((joints) => cell.arm.forward(joints).position);
    for (const position of path) assertNear(position, [x, y], 1e-4);
    assertAtMost(Math.max(...path.slice(1).map((position, i) => distance(position, path[i]))), 0.00101);
  });

  it('takes its own speed, and the settings as they are when it comes', () => {
    const cell = readyCell();
    cell.finish(cell.moveTo(LEFT, { velocityScale: 0.1 }));
    assertNear([cell.peak(1)], [0.1], 1e-3);
    Object.assign(cell.settings, { velocityScale: 0.5, accelerationScale: 1 });
    cell.finish(cell.moveTo(RIGHT));
    assertNear([cell.peak(1)], [0.5], 1e-3);
  });

  it('leaves the orientation free with goal_type position, and the spin with free_spin', () => {
    const positional = readyCell({ settings: { goalType: 'position' } });
    const { position } = positional.arm.forward(LEFT);
    positional.finish(positional.commander.move({ target: at(position, [0, 0, 0, 0]) }));
    assertNear(positional.arm.forward(positional.positions).position, position, 1e-4);

    const spinning = readyCell({ settings: { goalType: 'free_spin' } });
    assert.equal(spinning.finish(spinning.moveTo(HOME.with(5, 2))).code, 'REACHED');
    assertNear(spinning.positions, HOME, 1e-6);
  });

  it('leaves locked joints where they are', () => {
    const cell = readyCell({ settings: { goalType: 'position', lockedJoints: ['joint_4', 'joint_5'] } });
    assert.equal(cell.finish(cell.moveTo(LEFT)).code, 'REACHED');
    for (const joints of cell.commands) assertNear(joints.slice(3), HOME.slice(3, 5), 1e-12);
  });

  it('says when it changes branch or unwinds a joint, and not otherwise', () => {
    const announced = (start, joints) => {
      const cell = readyCell({ start });
      cell.moveTo(joints);
      return cell.statuses[0].message;
    };
    assert.doesNotMatch(announced(HOME, LEFT), /branch|unwind/);
    assert.doesNotMatch(announced([0, 0, 0, 0, 0, 0], HOME), /branch|unwind/);
    assert.match(announced(HOME.with(4, 0.5), HOME.with(4, -0.5)), /changes branch/);
    const lockedWrist = {
      options: { limits: { joint_4: { lower: -1, upper: 1 } } },
      start: HOME.with(5, 6.2),
    };
    const cell = readyCell(lockedWrist);
    cell.moveTo(HOME.with(5, 6.5));
    assert.match(cell.statuses[0].message, /unwinds joint_6 by 5.98 rad/);
  });
});

describe('a move that flips the elbow and the wrist together', () => {
  const robot = `{ convention: standard, joints: [
    { d: 0.1625, a: 0, alpha: 1.5707963267948966 }, { d: 0, a: -0.425, alpha: 0 }, { d: 0, a: -0.3922, alpha: 0 },
    { d: 0.1333, a: 0, alpha: 1.5707963267948966 }, { d: 0.0997, a: 0, alpha: -1.5707963267948966 }, { d: 0.0996, a: 0, alpha: 0 } ] }`;

  it('is known to change branch, wherever on the way each flips', () => {
    const { postures, arm } = readyCell({ robot, start: [] }).commander.context;
    const from = [-1.81, -1.8, 0.45, 3.08, 2.83, -3.09];
    for (let wrist = 3.2; wrist < 4.2; wrist += 0.02) {
      const to = [-1.9, -1.7, -0.84, 3.43, wrist, -3.66];
      assert.deepEqual(postures.describe(from, to, arm.forward(to)), ['changes branch'], `wrist at ${wrist}`);
      const same = to.with(2, 0.05).with(4, 3.1);
      assert.deepEqual(postures.describe(from, same, arm.forward(same)), []);
    }
  });
});

describe('a refused target', () => {
  const cases = [
    ['OUT_OF_REACH', /reach/, { target: at([5, 0, 0]) }],
    ['OUT_OF_REACH', /from the base/, { target: at([1e308, 1e308, 0]) }],
    ['INVALID_TARGET', /position .*NaN/, { target: at([NaN, 0, 0]) }],
    ['INVALID_TARGET', /zero quaternion/, { target: at([0.5, 0, 0.5], [0, 0, 0, 0]) }],
    ['INVALID_TARGET', /velocity_scale .* at most 1/, { target: at([0.5, 0, 0.5]), velocityScale: 2 }],
    ['INVALID_TARGET', /acceleration_scale .*NaN/, { target: at([0.5, 0, 0.5]), accelerationScale: NaN }],
    ['INVALID_TARGET', /old.*max_target_age/, { target: { ...at([0.5, 0, 0.5]), stamp: 1.8e9 - 5 } }],
    ['UNKNOWN_FRAME', /Did you mean "base_link"/, { target: { ...at([0.5, 0, 0.5]), frame: 'base_lnk' } }],
    ['TOO_FAR', /joint_\d would turn by .*max_joint_travel is 1.5 rad/, { target: at([-0.2, -0.5, 0.5]) }],
  ];
  for (const [code, message, request] of cases) {
    it(`gets ${code} alone, says ${message}, and leaves the move under way as it was`, () => {
      const cell = readyCell({ settings: { maxTargetAge: 1, maxJointTravel: 1.5 } });
      const good = cell.moveTo(LEFT);
      cell.run(0.5);
      const bad = cell.commander.move(request);
      assert.deepEqual(cell.run(0.01).codes(bad), [code]);
      assert.match(cell.statuses.at(-1).message, message);
      assert.equal(cell.finish(good).code, 'REACHED');
      assert.equal(cell.trajectories.length, 1);
    });
  }
});

describe('a move that would take months', () => {
  it('is refused, as no message could hold its times', () => {
    const cell = readyCell({ options: { limits: { joint_1: { velocity: 0.1 } } } });
    assert.match(cell.finish(cell.moveTo(LEFT, { velocityScale: 1e-6 })).message, /would take 12000000 s/);
  });
});

describe('readiness', () => {
  const withoutThird = ({ stamp, names, positions }) => [{ stamp, names, positions: positions.with(2, NaN) }];
  const cases = [
    [/joint states on \/joint_states/, { jointStates: false }],
    [/position of joint_3 on \/joint_states/, { relay: withoutThird }],
    [/subscribe to \/arm\/commands/, { listening: false }],
    [/which joints it has/, { facts: 'asking' }],
    [/clock is 0.3 s behind the stamps on \/joint_states/, { clockOffset: 0.3 }],
    [/stamps on \/joint_states are zero/, { relay: (message) => [{ ...message, stamp: 0 }] }],
    [
      /does not drive joint_6/,
      { facts: { joints: ['joint_1', 'joint_2', 'joint_3', 'joint_4', 'joint_5'] } },
    ],
    [/interface_name "velocity"/, { facts: { joints: [], interfaceName: 'velocity' } }],
  ];
  for (const [message, faults] of cases) {
    it(`refuses with ${message}, logs that once, queues nothing, and then takes a target`, () => {
      const cell = new Cell({ faults }).run(2);
      cell.moveTo(LEFT);
      assert.deepEqual(cell.codes(), ['NOT_READY']);
      assert.match(cell.statuses[0].message, message);
      assert.equal(cell.logs.length, 1);
      assert.match(cell.logs[0], message);

      for (const key in faults) cell.faults[key] = new Cell().faults[key];
      cell.run(1);
      assert.deepEqual([cell.trajectories, cell.setPoints], [[], []]);
      assert.equal(cell.finish(cell.moveTo(RIGHT)).code, 'REACHED');
    });
  }

  it('needs no stamps on the joint states for set-points', () => {
    const faults = { relay: (message) => [{ ...message, stamp: 0 }] };
    const cell = readyCell({ settings: { controllerType: 'none' }, faults });
    assert.equal(cell.finish(cell.moveTo(LEFT)).code, 'REACHED');
  });

  it('refuses controller_joints that a forward controller has in another order', () => {
    const joints = ['joint_1', 'joint_2', 'joint_3', 'joint_4', 'joint_5', 'joint_6'];
    const settings = { controllerType: 'forward', controllerJoints: joints };
    const cell = readyCell({ settings, faults: { facts: { joints: joints.toReversed() } } });
    assert.match(cell.finish(cell.moveTo(LEFT)).message, /controller's own joints are \[joint_6, joint_5/);
  });

  it('merges joint states that come split, reordered, late and with strangers', () => {
    let held;
    const relay = ({ stamp, names, positions }) => {
      const late = held;
      held = { stamp, names, positions };
      return [
        {
          stamp,
          names: [...names.slice(3).reverse(), 'finger'],
          positions: [...positions.slice(3).reverse(), NaN],
        },
        { stamp: 5, names: ['wheel'], positions: [7] },
        { stamp, names: names.slice(0, 3), positions: positions.slice(0, 3) },
        { stamp, names, positions: [1] },
        ...(late ? [late] : []),
      ];
    };
    const cell = readyCell({ faults: { relay } });
    assert.equal(cell.finish(cell.moveTo(LEFT)).code, 'REACHED');
    assertNear(cell.commander.toolPose.position, cell.arm.forward(cell.positions).position, 1e-12);
  });
});

describe('a new description', () => {
  it('stops the arm by the old one, and is then used', () => {
    const cell = readyCell();
    const ticket = cell.moveTo(LEFT);
    cell.run(0.6);
    const longer = parseArm(EXAMPLE, { tool: { position: [0, 0, 0.1], orientation: [0, 0, 0, 1] } });
    cell.commander.setArm(longer);
    assert.deepEqual(cell.codes(cell.moveTo(RIGHT)), ['NOT_READY']);
    assert.match(cell.finish(ticket).message, /description changed/);
    assertAtMost(cell.peak(2), 1.001);

    cell.finish(cell.commander.move({ target: { stamp: 0, frame: '', pose: longer.forward(RIGHT) } }));
    assertNear(cell.positions, RIGHT, 1e-4);
  });

  it('that cannot be used is the reason for each refusal', () => {
    const cell = readyCell();
    cell.commander.setArm('There is no tool0.');
    assert.equal(cell.finish(cell.moveTo(LEFT)).message, 'There is no tool0.');
  });
});

describe('solving without moving', () => {
  const solve = (cell, request) =>
    cell.commander.solve({
      target: cell.target(LEFT),
      seed: { names: [], positions: [] },
      all: false,
      ...request,
    });

  it('is seeded by the measured joints, and sends nothing', () => {
    const cell = readyCell();
    assertNear(solve(cell).solutions[0], LEFT, 1e-8);
    const { solutions } = solve(cell, { all: true });
    assert.ok(solutions.length > 1);
    assertNear(solutions[0], LEFT, 1e-8);
    assert.deepEqual([cell.statuses, cell.trajectories], [[], []]);
  });

  it('takes a seed by name, in part', () => {
    const { solutions } = solve(readyCell(), { seed: { names: ['joint_6'], positions: [-5.6] } });
    assertNear(solutions[0], LEFT.with(5, 0.6 - 2 * Math.PI), 1e-8);
  });

  it('needs joint states only where the seed has gaps', () => {
    const cell = new Cell();
    assert.equal(solve(cell).code, 'NOT_READY');
    assertNear(solve(cell, { seed: { names: [], positions: HOME } }).solutions[0], LEFT, 1e-8);
  });

  it('names what is wrong with a seed', () => {
    const cell = readyCell();
    assert.match(solve(cell, { seed: { names: ['joint6'], positions: [0] } }).message, /mean "joint_6"/);
    assert.match(
      solve(cell, { seed: { names: [], positions: [0] } }).message,
      /1 positions for the 6 joints/,
    );
    assert.equal(solve(cell, { seed: { names: ['joint_6'], positions: [NaN] } }).code, 'INVALID_TARGET');
  });
});
