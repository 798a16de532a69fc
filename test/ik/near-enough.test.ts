// Goals that differ from a pose of the arm only by their rounding.
import assert from 'node:assert/strict';
import { reportedArm } from '../support/known-arms.js';
import { assertClose, assertExact, missOf } from '../support/postures.js';

const typed = ({ position, orientation }, decimals) => ({
  position: position.map((value) => Number(value.toFixed(decimals))),
  orientation,
});
const endOf = ({ trajectory }) => trajectory.at(Infinity).positions;

describe('a move to a typed pose', () => {
  const [six, parked] = [reportedArm('six'), reportedArm('six-parked')];
  const straight = [0.3, 0, 0, 0, 0, 0];
  const onLimit = [0, 0, 0, 0, 0.5, 0];

  it('leaves a straight wrist still, and says how far off that is', () => {
    const goal = typed(six.forward(straight), 6);
    const move = six.planMove(straight, goal);
    assert.equal(move.trajectory.duration, 0);
    assertClose([move.error.position], [missOf(six.chain, straight, goal)], 1e-15);
  });

  it('is exact where a tolerance asks for that, or where it takes no swing', () => {
    const goal = typed(six.forward(straight), 6);
    assertExact(six.chain, endOf(six.planMove(straight, goal, { tolerance: 1e-9 })), goal);
    const bent = [0.3, 0.2, 0.1, 0, 1, 0];
    const jog = typed(six.forward(bent), 4);
    assertExact(six.chain, endOf(six.planMove(bent, jog)), jog);
  });

  it('still takes a locked joint to its value', () => {
    const move = six.planMove(straight, six.forward(straight), { locked: { j4: 1 } });
    assertClose(endOf(move), [0.3, 0, 0, 1, 0, -1], 1e-6);
  });

  it('is not refused on a limit, from there or from elsewhere', () => {
    const goal = typed(parked.forward(onLimit), 5);
    assert.equal(parked.solve(goal).reason, 'joint-limits');
    assert.equal(parked.planMove(onLimit, goal).trajectory.duration, 0);
    const move = parked.planMove([1, 1, 0, 0, 1, 0], goal);
    assertClose(endOf(move), onLimit, 1e-4);
    assert.ok(move.error.position < 1e-5);
    assert.equal(parked.planMove(onLimit, goal, { tolerance: 1e-9 }).reason, 'joint-limits');
  });

  it('names a tolerance that would do where it has too few digits, on a limit or at full stretch', () => {
    const beyond = { position: [0, 0, 0.15 + 0.3 + 0.35 + 3e-4] };
    for (const [arm, goal] of [
      [parked, typed(parked.forward(onLimit), 3)],
      [six, beyond],
    ]) {
      const tolerance = Number(arm.solve(goal).message.match(/`tolerance: (.*)`/)[1]);
      assert.ok(tolerance < 1e-3);
      assert.ok(missOf(arm.chain, arm.solve(goal, { tolerance }).joints, goal) <= tolerance);
    }
    assert.doesNotMatch(six.solve({ position: [0, 0, 0.9] }).message, /tolerance/);
  });
});
