import assert from 'node:assert/strict';
import { createScene } from '../../src/arm/create-scene.js';
import { parseArm } from '../../src/arm/parse-arm.js';
import { loadArm } from '../../src/files/load-arm.js';
import { angleBetween, fromAxisAngle, multiply, rotate } from '../../src/math/quat.js';
import { Random } from '../../src/math/random.js';
import { distance } from '../../src/math/vec3.js';
import { clampToLimits } from '../../src/model/chain.js';
import { assertClose, postureAtLimits, randomPosture } from '../support/postures.js';
import { readReport, refusal } from '../support/robot-text.js';
import { describeShared, sharedRobot } from '../support/shared.js';
import { assertLine, endOf, largestGap, planarArm, sample, shifted, trajectoryOf } from './support.js';

const reportArm = (name) => parseArm(readReport(`${name}.urdf`));
const typed = ({ position, orientation }, decimals) => ({
  position: position.map((value) => Number(value.toFixed(decimals))),
  orientation: orientation.map((value) => Number(value.toFixed(decimals))),
});

describe('planLine with spare joints', () => {
  const arm = reportArm('seven');

  for (const [name, startOf] of Object.entries({ anywhere: randomPosture, 'on limits': postureAtLimits })) {
    it(`follows the lines that some choice of one joint makes possible, from starts ${name}`, () => {
      const random = new Random(3);
      for (let found = 0; found < 15;) {
        const from = startOf(arm.chain, random);
        const to = arm.joints.map((joint, i) => clampToLimits(joint, from[i] + random.between(-0.8, 0.8)));
        const goal = arm.forward(to);
        // With one joint driven to a value, the other six have no choice.
        if (![0, 2, 4].some((i) => arm.planLine(from, goal, { locked: { [`j${i + 1}`]: to[i] } }).ok))
          continue;
        found++;
        assertLine(arm, trajectoryOf(arm.planLine(from, goal)), goal);
      }
    });
  }

  it('comes back to `posture` on every lap of a square, and to it from elsewhere', () => {
    const posture = [0, 0.5, 0, 1.4, 0, 1.2, 0];
    const home = arm.forward(posture);
    const corners = [
      [0, 0.2, 0],
      [-0.2, 0.2, 0],
      [-0.2, 0, 0],
      [0, 0, 0],
    ].map((by) => shifted(home, by));
    const lap = (from, options) =>
      corners.reduce((joints, goal) => endOf(trajectoryOf(arm.planLine(joints, goal, options))), from);
    let [drifted, held] = [posture, posture];
    for (let k = 0; k < 6; k++) {
      drifted = lap(drifted, {});
      held = lap(held, { posture });
      assert.ok(largestGap(held, posture) < 0.02, `${largestGap(held, posture)} rad off`);
    }
    assert.ok(largestGap(drifted, posture) > 0.1);
    assert.ok(largestGap(lap(drifted, { posture }), posture) < 0.02);
    assertLine(arm, trajectoryOf(arm.planLine(drifted, corners[0], { posture })), corners[0]);
    assert.throws(() => arm.planLine(posture, home, { posture: [0] }), refusal(/posture/));
  });
});

describeShared('planLine with spare joints, on real arms', () => {
  // prettier-ignore
  const lines = {
    franka_fr3: [[1.81, 0.22, 1.44, -0.57, -0.23, 3.17, 2.18], [2.17, -0.32, 1.76, -1.3, -0.66, 3.07, 1.58]],
    kuka_iiwa14: [[2.19, 0.27, -2.92, 0.23, -0.2, -1.21, 1.76], [1.85, -0.08, -2.9, -0.07, -0.07, -1.47, 1.35]],
  };
  for (const [name, [from, to]] of Object.entries(lines)) {
    it(`finds a way that needs a long self-motion ahead of time, on ${name}`, async () => {
      const { path, base, tip } = sharedRobot(name);
      const arm = await loadArm(path, { base, tip });
      const goal = arm.forward(to);
      assertLine(arm, trajectoryOf(arm.planLine(from, goal)), goal);
    });
  }
});

describe('planLine to loose goals', () => {
  it('keeps the position on the line with the position first, and says how far the orientation is off', () => {
    const arm = reportArm('five');
    const from = [0, -0.5, 1, -0.5, 0];
    const goal = shifted(arm.forward(from), [0, 0.1, 0]);
    assert.equal(arm.planLine(from, goal).reason, 'orientation');
    const { trajectory, error } = arm.planLine(from, goal, { priority: 'position' });
    assertLine(arm, trajectory, { position: goal.position });
    const best = arm.solve(goal, { seed: from, priority: 'position' });
    assertClose(
      [angleBetween(arm.forward(endOf(trajectory)).orientation, goal.orientation), error.orientation],
      [best.error.orientation, best.error.orientation],
      1e-4,
    );
  });

  it('lets the orientation give way at a joint limit, with the position first', () => {
    const arm = planarArm({ third: 0.5 });
    const from = [0, 1, 0.3];
    const goal = arm.forward([0, 0.6, 0.9]);
    assert.equal(arm.planLine(from, goal).reason, 'joint-limits');
    assertLine(arm, trajectoryOf(arm.planLine(from, goal, { priority: 'position' })), {
      position: goal.position,
    });
  });

  it('leaves the turn about an axis of the base free', () => {
    const arm = reportArm('six');
    const from = [0, 0.5, 0, 0, 1, 0];
    const start = arm.forward(from);
    const orientation = multiply(fromAxisAngle([0, 0, 1], 3), start.orientation);
    const goal = { ...shifted(start, [0, 0.1, 0]), orientation, freeAxis: 'z', freeAxisIn: 'base' };
    const up = rotate(start.orientation.with(3, -start.orientation[3]), [0, 0, 1]);
    const { postures } = assertLine(arm, trajectoryOf(arm.planLine(from, goal)), goal);
    for (const joints of postures)
      assert.ok(distance(rotate(arm.forward(joints).orientation, up), [0, 0, 1]) < 1e-3);
    assert.ok(largestGap(postures.at(-1), from) < 0.6);
  });

  it('stays still for its own pose as typed, at a straight wrist, unless a tolerance says otherwise', () => {
    const arm = reportArm('six');
    const from = [0.3, 0, 0, 0, 0, 0];
    const goal = typed(arm.forward(from), 6);
    const { trajectory, error } = arm.planLine(from, goal);
    assert.equal(trajectory.duration, 0);
    assert.ok(error.position > 0 && error.position < 2e-6);
    assert.notEqual(arm.planLine(from, goal, { tolerance: 1e-9 }).trajectory?.duration, 0);
  });

  it('reaches a pose on a limit whichever way it was rounded', () => {
    const arm = planarArm({ third: 0.5 });
    const goal = arm.forward([0.2, 1, 0.50003]);
    const { trajectory, error } = arm.planLine([0, 1, 0], goal);
    assertClose([endOf(trajectory)[2]], [0.5]);
    assert.ok(Math.max(error.position, error.orientation) < 1e-4);
    assert.equal(arm.planLine([0, 1, 0], goal, { tolerance: 1e-9 }).reason, 'joint-limits');
    assert.equal(arm.planLine([0, 1, 0], arm.forward([0.2, 1, 0.51])).reason, 'joint-limits');
  });
});

describe('planLine in a scene', () => {
  const arm = planarArm();
  const from = [0, 1, 1];
  const goal = { position: [0.1, 0.8, 0] };
  const plain = trajectoryOf(arm.planLine(from, goal));
  function sceneWithBall(position, options = {}) {
    const scene = createScene(arm, options);
    scene.add({ id: 'ball', type: 'sphere', radius: 0.03, position });
    return scene;
  }

  it('says how far along a line would touch, and what', () => {
    const start = arm.forward(from);
    const scene = sceneWithBall(shifted(start, [-0.2, 0, 0]).position);
    const far = shifted(start, [-0.3, 0, 0]);
    const result = arm.planLine(from, far, { scene });
    assert.equal(result.reason, 'collision');
    const [, percent] = /([\d.]+)% of the way along.*bring link3 into contact with ball/.exec(result.message);
    const first = sample(trajectoryOf(arm.planLine(from, far)), 0.001).find(
      (joints) => !scene.check(joints).free,
    );
    assertClose([Number(percent)], [distance(arm.forward(first).position, start.position) / 0.003], 0.7);
  });

  it('spends a spare joint on going round, and keeps the clearance', () => {
    const angle = endOf(plain)[0] + 0.1;
    for (const clearance of [0, 0.01]) {
      const scene = sceneWithBall([0.3 * Math.cos(angle), 0.3 * Math.sin(angle), 0], { clearance });
      assert.equal(scene.checkTrajectory(plain).free, false);
      const { postures } = assertLine(arm, trajectoryOf(arm.planLine(from, goal, { scene })), goal);
      assert.ok(postures.every((joints) => scene.distance(joints).distance > clearance));
    }
  });
});
