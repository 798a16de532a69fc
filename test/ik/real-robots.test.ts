import assert from 'node:assert/strict';
import { Random } from '../../src/math/random.js';
import { assertExact, postureAtLimits } from '../support/postures.js';
import { sweep } from '../support/sweep.js';
import { sharedArm } from '../support/known-arms.js';
import { describeShared, sharedRobots } from '../support/shared.js';

const POSES = 200;
const FAMILIES = {
  'spherical-wrist': /^spherical wrist/,
  'three-parallel': /^three parallel/,
  scara: /^SCARA/,
};

describeShared('real robots', () => {
  it('solves poses with many joints on limits that are rounded like the arm itself', () => {
    const [arm, random] = [sharedArm('puma560'), new Random(7)];
    for (let i = 0; i < 1000; i++) {
      const goal = arm.forward(postureAtLimits(arm.chain, random));
      assertExact(arm.chain, arm.solve(goal).joints, goal);
    }
  });

  for (const robot of sharedRobots) {
    it(`solves ${POSES} of ${POSES} reachable poses of ${robot.name} from the default seed`, () => {
      const arm = sharedArm(robot.name);
      const { solved, listed } = sweep(arm, POSES);
      assert.equal(solved, POSES);
      assert.equal(arm.method, robot.class === 'redundant' ? 'numeric' : 'analytic');
      if (arm.method === 'analytic') assert.equal(listed, POSES);
      if (FAMILIES[robot.class]) assert.match(arm.family, FAMILIES[robot.class]);
    });
  }
});
