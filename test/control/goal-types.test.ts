import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { poseFromXyzRpy } from '../../src/math/pose.js';
import { reportPath } from '../support/robot-text.js';
import { assertNear, readyCell } from './cell.js';

describe('a five-joint arm that is sent a yaw which it cannot take', () => {
  const robot = readFileSync(reportPath('five.urdf'), 'utf8');
  const target = { stamp: 0, frame: '', pose: poseFromXyzRpy([0.3, 0.1, 0.1], [0.2, 0, 0]) };
  const cellFor = (goalType) => readyCell({ robot, start: [0, -0.5, 1, -0.5, 0], settings: { goalType } });
  const solve = (cell) => cell.commander.solve({ target, seed: { names: [], positions: [] }, all: false });

  it('refuses with goal_type pose, and names the parameter that would accept it', () => {
    const cell = cellFor('pose');
    const { code, message } = cell.finish(cell.commander.move({ target }));
    assert.equal(code, 'ORIENTATION');
    assert.match(message, /0\.322 rad of it\. The parameter goal_type: position_first accepts that\.$/);
  });

  for (const goalType of ['position_first', 'free_yaw']) {
    it(`gives up only the yaw with ${goalType}, in a move, a line and a solve`, () => {
      for (const linear of [false, true]) {
        const cell = cellFor(goalType);
        const { solutions } = solve(cell);
        assert.equal(cell.finish(cell.commander.move({ target, linear })).code, 'REACHED');
        const [yaw, ...others] = cell.positions;
        assertNear(cell.arm.forward(cell.positions).position, target.pose.position, 1e-4);
        assertNear([yaw, others[0] + others[1] + others[2], others[3]], [Math.atan2(0.1, 0.3), 0, 0.2], 1e-3);
        assertNear(cell.positions, solutions[0], 1e-3);
      }
    });
  }
});
