import assert from 'node:assert/strict';
import { Reach } from '../../src/ik/problem/reach.js';
import { Request } from '../../src/ik/request/request.js';
import { Solver } from '../../src/ik/solver.js';
import { Random } from '../../src/math/random.js';
import { Kinematics } from '../../src/model/kinematics.js';
import { chainOf, generalRows } from '../support/generated-arms.js';
import { goalOf, randomPosture } from '../support/postures.js';

function excluder(chain) {
  const [reach, request] = [new Reach(new Kinematics(chain)), new Request(chain)];
  return (goal, options = {}) => {
    request.task.set(goal);
    request.setOptions(options);
    return reach.excludes(request);
  };
}

describe('the bound on reach', () => {
  it('never excludes a goal that a posture meets, at full stretch too', () => {
    const random = new Random(3);
    for (let arm = 0; arm < 40; arm++) {
      const rows = generalRows(random, 1 + (arm % 9)).map((row) => ({ ...row, slides: random.next() < 0.2 }));
      const chain = chainOf(rows, random);
      const [excludes, solver] = [excluder(chain), new Solver(chain)];
      const far = { position: [0, 0, 0].map(() => random.between(-30, 30)) };
      assert.ok(excludes({ position: [50, 0, 0] }));
      const stretched = solver.solve(far, { approximate: true }).joints;
      for (const q of [stretched, ...Array.from({ length: 20 }, () => randomPosture(chain, random))]) {
        const pose = goalOf(chain, q);
        for (const goal of [pose, { position: pose.position }, { ...pose, freeAxis: 'x' }])
          assert.equal(excludes(goal), false, `[${q}] of arm ${arm}`);
      }
    }
  });

  describe('on an arm with a spherical shoulder and wrist', () => {
    const quarter = Math.PI / 2;
    const rows = [0.3, 0, 0.4, 0, 0.4, 0, 0.15].map((d, i) => ({
      a: 0,
      d,
      alpha: i % 2 ? quarter : -quarter,
    }));
    const chain = chainOf(rows, new Random(1));
    const excludes = excluder(chain);
    const straight = goalOf(chain, [0.3, 0.8, 0.5, 0, 0.2, 1.2, 0.4]);
    const [shoulder, wrist] = [1, 5].map((index) => {
      const kinematics = new Kinematics(chain);
      kinematics.update(Float64Array.of(0.3, 0.8, 0.5, 0, 0.2, 1.2, 0.4));
      const { pointX, pointY, pointZ } = kinematics.links[index];
      return [pointX, pointY, pointZ];
    });
    const beyond = (metres) => ({
      ...straight,
      position: straight.position.map((value, i) => value + (metres * (wrist[i] - shoulder[i])) / 0.8),
    });

    it('is tight for a whole pose, though the position alone can be reached', () => {
      assert.equal(excludes(straight), false);
      assert.equal(excludes(beyond(1e-3)), true);
      assert.equal(excludes({ position: beyond(1e-3).position }), false);
      assert.equal(new Solver(chain).solve(beyond(1e-3)).reason, 'orientation');
    });

    it('leaves room for the tolerance', () => {
      assert.equal(excludes(beyond(1e-3), { tolerance: 1e-3 }), false);
    });
  });
});
