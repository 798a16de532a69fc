import assert from 'node:assert/strict';
import { angleBetween, fromAxisAngle, multiply, rotate } from '../../src/math/quat.js';
import { Random } from '../../src/math/random.js';
import { cross, distance, dot, norm, normalize } from '../../src/math/vec3.js';
import { clampToLimits } from '../../src/model/chain.js';
import { lastPassing } from '../support/bisect.js';
import { assertClose, postureAtLimits, randomPosture, squarePosture } from '../support/postures.js';
import { refusal } from '../support/robot-text.js';
import { describeShared, sharedRobots } from '../support/shared.js';
import {
  assertLine,
  assertSendable,
  assertWithinLimits,
  dhArm,
  endOf,
  largestGap,
  ownArm,
  peakRates,
  Q_A,
  sample,
  sharedArm,
  shifted,
  trajectoryOf,
  ur5,
} from './support.js';

const OPTIONS = [
  {},
  { linearSpeed: 0.25, velocityScale: 0.25, accelerationScale: 0.25 },
  { linearSpeed: 0.05 },
];
const percentOf = ({ message }) => Number(/([\d.]+)% of the way along/.exec(message)[1]);

function lineOf(arm, from, goal, options = {}) {
  const trajectory = trajectoryOf(arm.planLine(from, goal, options));
  return { trajectory, ...assertLine(arm, trajectory, goal, options) };
}

/** Lines to nearby poses of every kind, from ordinary, singular and limiting postures. */
function sweep(arm, count) {
  const random = new Random(7);
  let followed = 0;
  for (let i = 0; i < count; i++) {
    const from = [randomPosture, randomPosture, squarePosture, postureAtLimits][i % 4](arm.chain, random);
    const near = arm.joints.map((joint, k) => {
      const step = random.between(-0.3, 0.3) * (joint.type === 'prismatic' ? 0.2 : 1);
      return clampToLimits(joint, from[k] + step);
    });
    const pose = arm.forward(near);
    const goal = [{ position: pose.position }, pose, { ...pose, freeAxis: 'z' }][i % 3];
    const options = OPTIONS[Math.floor(i / 3) % 3];
    const result = arm.planLine(from, goal, options);
    if (result.ok) {
      followed++;
      assertLine(arm, result.trajectory, goal, options);
    } else {
      assert.ok(percentOf(result) <= 100);
    }
  }
  assert.ok(
    followed >= count * (arm.joints.length < 6 ? 0.15 : 0.5),
    `only ${followed} of ${count} were followed`,
  );
}

/** A line of 0.2 m sideways, whose middle is at `posture`. It starts with the wrist bent the positive way. */
function lineThrough(arm, posture) {
  const middle = arm.forward(posture);
  const { joints } = arm.solve(shifted(middle, [0, -0.1, 0]), {
    seed: posture.with(4, 0.3),
    weights: [9, 9, 9, 1, 99, 1],
  });
  return { from: joints, goal: shifted(middle, [0, 0.1, 0]) };
}

function assertSlowsOnlyAtTheWrist(arm) {
  const { from, goal } = lineThrough(arm, [0, 0.2, 0.2, 0, 0.02, 0]);
  const { postures, speeds } = lineOf(arm, from, goal, { linearSpeed: 0.5 });
  const bends = postures.map((joints) => Math.abs(joints[4]));
  const nearest = bends.indexOf(Math.min(...bends));
  assertClose([bends[nearest]], [0.02], 1e-3);
  assert.ok(Math.max(...speeds.slice(0, nearest)) > 1.5 * speeds[nearest]);
  assert.ok(Math.max(...speeds.slice(nearest)) > 1.5 * speeds[nearest]);
}

function assertRefusesOneMillimetreBeyond(arm, from) {
  const start = arm.forward(from);
  const goalAt = (reach) => shifted(start, [reach, 0, 0]);
  const inside = lastPassing((reach) => arm.solve(goalAt(reach), { ignoreLimits: true }).ok, [0, 3], 1e-7);
  const result = arm.planLine(from, goalAt(inside + 0.001));
  assert.equal(result.ok, false);
  return { result, inside, goalAt };
}

describe('planLine', () => {
  it('goes 0.15 m straight up on one branch', () => {
    const arm = ur5();
    const goal = shifted(arm.forward(Q_A), [0, 0, 0.15]);
    assertClose(endOf(lineOf(arm, Q_A, goal).trajectory), arm.solve(goal, { seed: Q_A }).joints, 1e-8);
  });

  it('is within 4% of the quickest possible on a slider, where that is known', () => {
    const arm = dhArm([{ type: 'prismatic', lower: -1, upper: 20 }]);
    for (const length of [0.001, 0.05, 0.5, 3, 15]) {
      for (const velocityScale of [1, 0.02]) {
        const { trajectory } = lineOf(arm, [0], { position: [0, 0, length] }, { velocityScale });
        const ratio =
          trajectory.duration / arm.planMove([0], [length], { velocityScale }).trajectory.duration;
        assert.ok(ratio >= 1 && ratio < 1.04, `${length} m at ${velocityScale} takes ${ratio} times as long`);
      }
    }
  });

  it('cruises at the linear speed', () => {
    const arm = ur5();
    const { speeds } = lineOf(arm, Q_A, shifted(arm.forward(Q_A), [0, 0.5, 0]), { linearSpeed: 0.1 });
    assert.ok(speeds.slice(20, -20).every((speed) => speed > 0.098));
  });

  it('turns on the spot at the angular speed, by the short way', () => {
    const arm = ur5();
    const start = arm.forward(Q_A);
    const turn = (angle) => multiply(fromAxisAngle([0, 0, 1], angle), start.orientation);
    const goal = { ...start, orientation: turn(0.6).map((value) => -value) };
    const postures = sample(trajectoryOf(arm.planLine(Q_A, goal, { angularSpeed: 0.3 })), 0.01);
    assertWithinLimits(arm.joints, postures, 0.01);
    const angles = postures.map((joints) => {
      const { position, orientation } = arm.forward(joints);
      const angle = angleBetween(start.orientation, orientation);
      assert.ok(distance(position, start.position) < 1e-4 && angleBetween(orientation, turn(angle)) < 1e-3);
      return [angle];
    });
    const { velocity } = peakRates(angles, 0.01)[0];
    assert.ok(velocity <= 0.3 && velocity > 0.295);
  });

  it('tilts a free axis by the shortest way', () => {
    const arm = ur5();
    const goal = { ...arm.forward([0.5, -1, 1.2, -0.7, 1.5, 3]), freeAxis: 'z' };
    const axes = lineOf(arm, Q_A, goal).postures.map((joints) =>
      rotate(arm.forward(joints).orientation, [0, 0, 1]),
    );
    const wanted = rotate(goal.orientation, [0, 0, 1]);
    const normal = normalize(cross(axes[0], wanted));
    assert.ok(axes.every((axis) => Math.abs(dot(axis, normal)) < 1e-3));
    assert.ok(norm(cross(axes.at(-1), wanted)) < 1e-9);
  });

  it('slows beside a wrist singularity, and only there', () =>
    assertSlowsOnlyAtTheWrist(ownArm('example_arm.urdf')));

  it('passes through a wrist singularity, or by it at any distance', () => {
    const arm = ownArm('example_arm.urdf');
    for (const bend of [0, 1e-12, 1e-9, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3]) {
      const { from, goal } = lineThrough(arm, [0, 0.2, 0.2, 0, bend, 0]);
      const { trajectory } = lineOf(arm, from, goal);
      assert.ok(trajectory.duration < 4, `${trajectory.duration} s at ${bend}`);
    }
  });

  it('starts from a straight elbow, and ends at one', () => {
    const arm = ownArm('planar_2r.yaml');
    const stretched = { position: arm.forward([0.3, 0]).position };
    lineOf(arm, [0.3, 0], { position: arm.forward([0, 1]).position });
    assertClose(endOf(lineOf(arm, [0, 1], stretched).trajectory), [0.3, 0], 1e-4);
  });

  it('leaves a singular wrist where it can, and refuses where the wrist would have to jump', () => {
    const arm = ownArm('example_arm.urdf');
    const home = [0, 0, 0, 0, 0, 0];
    lineOf(arm, home, shifted(arm.forward(home), [0, 0, -0.05]));
    const result = arm.planLine(home, shifted(arm.forward(home), [0, 0.1, 0]));
    assert.equal(result.reason, 'singular-path');
    assert.ok(percentOf(result) < 1);
  });

  it('follows a line that ends at full reach, and refuses one that ends 1 mm beyond', () => {
    const [arm, from] = [ownArm('example_arm.urdf'), [0, 0.2, 0.2, 0, 1, 0]];
    const { result, inside, goalAt } = assertRefusesOneMillimetreBeyond(arm, from);
    assertClose([percentOf(result)], [(100 * inside) / (inside + 0.001)], 0.2);
    lineOf(arm, from, goalAt(inside));
    assert.equal(arm.planLine(from, goalAt(inside + 2e-5)).ok, false);
  });

  it('says where a line leaves the workspace, though both its ends are inside', () => {
    const arm = dhArm([{ a: 1 }, { a: 0.5 }]);
    const result = arm.planLine(arm.solve({ position: [1, 0, 0] }).joints, { position: [-1, 0, 0] });
    assert.equal(result.reason, 'out-of-reach');
    assertClose([percentOf(result)], [25], 0.11);
    for (const far of [1e3, 1e300]) assert.equal(arm.planLine([0, 1], { position: [far, 0, 0] }).ok, false);
  });

  it('names the joint that meets its limit, and may end on that limit', () => {
    const arm = ur5({ 0: { upper: 0.5 } });
    const result = arm.planLine(Q_A, arm.forward(Q_A.with(0, 0.7)));
    assert.equal(result.reason, 'joint-limits');
    assert.match(result.message, /joint1 is at its upper limit of 0.5 rad/);
    assertClose([percentOf(result)], [50], 3);
    lineOf(arm, Q_A, arm.forward(Q_A.with(0, 0.5)));
  });

  it('lets a joint that starts past a limit come back, but go no further', () => {
    const arm = ur5({ 0: { upper: 0.299 } });
    assertLine(
      ur5(),
      trajectoryOf(arm.planLine(Q_A, arm.forward(Q_A.with(0, 0)))),
      arm.forward(Q_A.with(0, 0)),
    );
    assert.equal(arm.planLine(Q_A, arm.forward(Q_A.with(0, 0.31))).reason, 'joint-limits');
  });

  it('uses a spare joint to keep off a limit', () => {
    const links = (first) => dhArm([{ a: 0.4, ...first }, { a: 0.4 }, { a: 0.4 }]);
    const [from, goal] = [[0, 1, 1], { position: [0.1, 0.8, 0] }];
    assert.ok(endOf(lineOf(links({}), from, goal).trajectory)[0] > 0.3);
    lineOf(links({ lower: -1, upper: 0.25 }), from, goal);
  });

  it('holds a locked joint, and spares a heavy one', () => {
    const arm = ur5();
    const goal = { position: shifted(arm.forward(Q_A), [0.1, 0.1, 0.1]).position };
    const travel = (options) => Math.abs(endOf(lineOf(arm, Q_A, goal, options).trajectory)[3] - Q_A[3]);
    assert.ok(
      lineOf(arm, Q_A, goal, { locked: { joint4: -1 } }).postures.every((joints) => joints[3] === -1),
    );
    assert.ok(travel({ weights: [1, 1, 1, 100, 1, 1] }) < travel({}) / 10);
    assert.equal(arm.planLine(Q_A, goal, { locked: { joint4: 7 } }).reason, 'joint-limits');
  });

  it('takes an arm with few joints to the best fit of a typed goal, and no further off', () => {
    const arm = ownArm('scara.yaml');
    const from = [0.2, 1, 0, -0.1];
    const pose = arm.forward([0.5, 1.2, 0.4, -0.15]);
    const tilted = (angle) => ({
      ...pose,
      orientation: multiply(fromAxisAngle([1, 0, 0], angle), pose.orientation),
    });
    const result = arm.planLine(from, tilted(9e-4));
    assertLine(arm, trajectoryOf(result), pose);
    assertClose([result.error.position, result.error.orientation], [0, 9e-4]);
    assert.equal(arm.planLine(from, pose).error, undefined);
    assert.equal(arm.planLine(from, tilted(0.1)).reason, 'orientation');
  });

  it('brakes first from a moving start', () => {
    const arm = ur5();
    const from = {
      positions: Q_A,
      velocities: [1, -0.5, 0.3, 0, 0.2, 2],
      accelerations: [2, 0, -1, 0, 0, 1],
    };
    const goal = shifted(arm.forward(Q_A), [0, 0, 0.1]);
    const trajectory = trajectoryOf(arm.planLine(from, goal));
    const stop = trajectoryOf(arm.planStop(from));
    assert.deepEqual(trajectory.at(0), from);
    assertWithinLimits(arm.joints, sample(trajectory, 0.002), 0.002);
    assertSendable(trajectory, 1e-8);
    const line = lineOf(arm, endOf(stop), goal).trajectory;
    assert.ok(largestGap(trajectory.at(stop.duration + 0.2).positions, line.at(0.2).positions) < 1e-9);
  });

  it('succeeds to where the tool is, and over any short distance', () => {
    const arm = ur5();
    assert.deepEqual(trajectoryOf(arm.planLine(Q_A, arm.forward(Q_A))).knots, [0]);
    for (const length of [1e-9, 1e-6, 3e-5, 1e-4, 1e-3]) {
      const goal = shifted(arm.forward(Q_A), [length, 0, 0]);
      assert.ok(lineOf(arm, Q_A, goal).trajectory.duration < 0.2);
      lineOf(arm, Q_A, goal, { linearSpeed: 1e-4 });
    }
  });

  it('copes with limits of very different sizes, and with many joints', () => {
    const uneven = ur5({
      0: { jerk: 1e9 },
      1: { velocity: 0.01 },
      2: { acceleration: 1e4, jerk: 1e5 },
      3: { jerk: 0.1 },
    });
    const stiff = ur5(Q_A.map(() => ({ acceleration: 500, jerk: 1e12 })));
    for (const arm of [uneven, stiff]) lineOf(arm, Q_A, shifted(arm.forward(Q_A), [0.1, 0.2, 0.1]));
    const snake = dhArm(Array.from({ length: 40 }, () => ({ a: 0.05, alpha: Math.PI / 2 })));
    const from = snake.joints.map((_, i) => 0.3 * Math.sin(i));
    assert.ok(lineOf(snake, from, shifted(snake.forward(from), [-0.2, 0.1, 0.1])).trajectory.duration < 1);
  });

  it('names bad input', () => {
    const arm = ur5();
    const goal = arm.forward(Q_A);
    assert.throws(() => arm.planLine(Q_A, goal, { linearSpeed: 0 }), refusal(/linearSpeed .* above 0/));
    assert.throws(() => arm.planLine(Q_A, goal, { seed: Q_A }), refusal(/no "seed"/));
    assert.throws(() => arm.planLine(Q_A, Q_A), refusal(/goal must be an object/));
    assert.throws(() => arm.planLine(Q_A, goal, { locked: { elbow: 0 } }), refusal(/no "elbow"/));
  });

  for (const file of [
    'example_arm.urdf',
    'shuttle_7r.yaml',
    'stanford.yaml',
    'scara.yaml',
    'planar_3r.yaml',
    'arm_4r.yaml',
  ]) {
    it(`keeps its promises on random lines of ${file}`, () => sweep(ownArm(file), 24));
  }
});

describeShared('planLine on public robots', () => {
  it('slows where the IRB 2400 passes q5 = 0.02', () => assertSlowsOnlyAtTheWrist(sharedArm('abb_irb2400')));

  it('refuses a line of the IRB 2400 that ends 1 mm beyond reach, and says how far along', () => {
    const { result } = assertRefusesOneMillimetreBeyond(sharedArm('abb_irb2400'), [0, 0.2, 0.2, 0, 1, 0]);
    assert.ok(percentOf(result) > 50 && percentOf(result) < 100);
  });

  it('goes straight through a wrist singularity that rounded constants make the line miss', () => {
    const arm = sharedArm('doosan_m1013');
    const { from, goal } = lineThrough(arm, [0, 0.3, 1.2, 0, 0, 0]);
    lineOf(arm, from, goal);
  });

  for (const { name } of sharedRobots) {
    it(`keeps its promises on random lines of ${name}`, () => sweep(sharedArm(name), 12));
  }
});
