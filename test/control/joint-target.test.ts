import assert from 'node:assert/strict';
import { assertAtMost, assertNear, EXAMPLE, HOME, LEFT, readyCell } from './cell.js';

const HEADER = { stamp: 0, frame: '', pose: { position: [0, 0, 0], orientation: [0, 0, 0, 1] } };
const send = (cell, names, positions, stamp = 0) =>
  cell.commander.move({ target: { ...HEADER, stamp }, joints: { names, positions } });

function assertReaches(cell, names, positions, expected) {
  const { code, kind, message } = cell.finish(send(cell, names, positions));
  assert.deepEqual([code, kind], ['REACHED', 'joints'], message);
  assertNear(cell.positions, expected, 1e-9);
}

describe('a target of joint values', () => {
  it('goes to that very posture, not to the nearest with the same pose', () => {
    const cell = readyCell();
    const flipped = [0, 0.2, 0.4, Math.PI, -0.9708, Math.PI];
    assertReaches(cell, [], flipped, flipped);
    assertAtMost(Math.max(cell.peak(1), cell.peak(2)), 0.2501);
  });

  it('matches by name, leaves the other joints, and passes over joints off the chain', () => {
    assertReaches(
      readyCell(),
      ['joint_3', 'link_6-tool0', 'joint_1'],
      [0.1, 9, -0.3],
      HOME.with(0, -0.3).with(2, 0.1),
    );
  });

  it('takes over from a move, and from a different target that is still being planned', () => {
    const cell = readyCell();
    const first = cell.moveTo(LEFT);
    const second = send(cell.run(0.7), ['joint_2'], [0]);
    const third = cell.finish(send(cell, ['joint_1'], [0]));
    assert.deepEqual(
      [cell.codes(first).at(-1), cell.codes(second).at(-1), third.code],
      ['PREEMPTED', 'PREEMPTED', 'REACHED'],
    );
    assertNear(cell.positions, [0], 1e-9);
    assertAtMost(cell.peak(2), 0.26);
  });

  it('means a continuous joint as the joint states give it, where its encoder wraps', () => {
    const robot = EXAMPLE.replace('name="joint_6" type="revolute"', 'name="joint_6" type="continuous"');
    const cell = readyCell({ robot, faults: { wrap_continuous_joints: true }, start: HOME.with(5, 3) });
    assertReaches(cell, ['joint_6'], [3.5], HOME.with(5, 3.5));
    assertReaches(cell, ['joint_6'], [-2.5], HOME.with(5, 2 * Math.PI - 2.5));
  });

  it('lets a locked joint be named where it is', () => {
    const cell = readyCell({ settings: { lockedJoints: ['joint_2'] } });
    assertReaches(cell, ['joint_1', 'joint_2'], [0.1, 0.201], HOME.with(0, 0.1));
  });

  const REFUSED = {
    'an unknown name': [['joint_9'], [0], 'INVALID_TARGET', /no joint "joint_9"/],
    'no joint of the arm': [[], [], 'INVALID_TARGET', /none of the arm's joints/],
    'too few positions': [[], [0, 0], 'INVALID_TARGET', /2 positions for the 6 joints/],
    'two positions for a joint': [['joint_1', 'joint_1'], [0, 1], 'INVALID_TARGET', /joint_1 two positions/],
    'a NaN': [['joint_1'], [NaN], 'INVALID_TARGET', /joint_1 is NaN/],
    'a locked joint elsewhere': [['joint_2'], [0.5], 'INVALID_TARGET', /joint_2.*locked_joints/],
    'a value in degrees': [['joint_1'], [90], 'JOINT_LIMITS', /joint_1/],
    'too long a way': [['joint_1'], [2], 'TOO_FAR', /max_joint_travel/],
    'an old stamp': [['joint_1'], [0.1], 'INVALID_TARGET', /max_target_age/, 1],
  };
  for (const [name, [names, positions, code, reason, stamp]] of Object.entries(REFUSED)) {
    it(`is refused for ${name}, and nothing is sent`, () => {
      const cell = readyCell({ settings: { lockedJoints: ['joint_2'], maxJointTravel: 1, maxTargetAge: 5 } });
      const status = cell.finish(send(cell, names, positions, stamp));
      assert.deepEqual([status.code, cell.trajectories], [code, []], status.message);
      assert.match(status.message, reason);
    });
  }

  it('is refused where it would touch an obstacle', () => {
    const cell = readyCell({
      obstacles: [{ id: 'wall', type: 'box', size: [1, 0.1, 2], position: [0.3, 0.5, 0] }],
    });
    assert.equal(cell.finish(send(cell, ['joint_1'], [1.2])).code, 'COLLISION');
  });
});
