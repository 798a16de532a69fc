import assert from 'node:assert/strict';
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
