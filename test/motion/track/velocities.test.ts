import assert from 'node:assert/strict';
import { compose } from '../../../src/math/pose.js';
import { angleBetween, fromAxisAngle, multiply, rotate, turnBetween } from '../../../src/math/quat.js';
import { Random } from '../../../src/math/random.js';
import { across, distance, dot, norm, normalize, scale, subtract } from '../../../src/math/vec3.js';
import { CLOSED_FORMS, generalRows, OTHER_SIX_JOINT_ARMS } from '../../support/generated-arms.js';
import { assertClose, randomPosture } from '../../support/postures.js';
import { refusal } from '../../support/robot-text.js';
import { describeShared } from '../../support/shared.js';
import { assertSendable, ownArm, Q_A, sharedArm, ur5 } from '../support.js';
import { assertBelow, generatedArms, recorded, reportArm } from './support.js';

const QUARTER_SCALE = { velocityScale: 0.25, accelerationScale: 0.25 };

/** Checks that the poses lie within 0.5 mm of the line from the first along `direction`. Gives how far along each is. */
function assertStraight(poses, direction) {
  const along = normalize(direction);
  return poses.map(({ position }) => {
    const offset = subtract(position, poses[0].position);
    assertBelow(norm(across(offset, along)), 5e-4, 'the distance from the line');
    return dot(offset, along);
  });
}

/** Holds a twist, lets go, and waits for rest. */
function hold(arm, from, twist, seconds, options = {}) {
  const run = recorded(arm, from, options);
  run.drive(seconds, () => run.tracker.setTwist(twist));
  const { condition, message } = run.tracker;
  run.tracker.setTwist({});
  run.rest();
  return { run, condition, message };
}

/** Twists of all speeds from random postures, on into whatever ends them, and back. */
function sweep(arm, count) {
  const random = new Random(2);
  let travel = 0;
  for (let i = 0; i < count; i++) {
    const linear = scale(normalize([0, 0, 0].map(() => random.between(-1, 1))), [0.1, 0.3, 2][i % 3]);
    const run = recorded(arm, randomPosture(arm.chain, random), i % 2 ? QUARTER_SCALE : {}, 0.02);
    run.drive(2, () => run.tracker.setTwist({ linear }));
    run.drive(1, () => run.tracker.setTwist({ linear: scale(linear, -1) }));
    run.tracker.setTwist({});
    run.rest();
    travel += Math.max(...assertStraight(run.poses(), linear));
  }
  assertBelow(0.03, travel / count, '3 cm');
}

describe('track, with twists', () => {
  it('goes straight at the commanded speed, and keeps the orientation', () => {
    for (const speed of [0.002, 0.25]) {
      const { run, condition } = hold(ur5(), Q_A, { linear: [0.6 * speed, 0, -0.8 * speed] }, 1);
      const poses = run.poses();
      const along = assertStraight(poses, [0.6, 0, -0.8]);
      for (let i = 45; i < 100; i++) assertClose([(along[i + 1] - along[i]) / 0.01], [speed], 0.005 * speed);
      assert.ok(poses.every(({ orientation }) => angleBetween(orientation, poses[0].orientation) < 1e-3));
      assert.deepEqual([condition, run.tracker.condition], ['following', 'settled']);
    }
  });

  it("turns about the tool point, in the base's axes or its own", () => {
    const arm = ur5();
    const start = arm.forward(Q_A);
    for (const frame of ['base', 'tool']) {
      const poses = hold(arm, Q_A, { angular: [0, 0.4, 0], frame }, 1).run.poses();
      assert.ok(poses.every(({ position }) => distance(position, start.position) < 1e-4));
      const axis = frame === 'base' ? [0, 1, 0] : rotate(start.orientation, [0, 1, 0]);
      assertClose(turnBetween(poses[50].orientation, poses[100].orientation), scale(axis, 0.2), 1e-3);
    }
  });

  it("goes round a circle when it turns and advances in the tool's axes", () => {
    const arm = ur5();
    const centreOf = (pose) => compose(pose, { position: [0, 0.05, 0], orientation: [0, 0, 0, 1] }).position;
    const poses = hold(arm, Q_A, { linear: [0.05, 0, 0], angular: [0, 0, 1], frame: 'tool' }, 2).run.poses();
    assert.ok(poses.every((pose) => distance(centreOf(pose), centreOf(poses[0])) < 1e-4));
    const turned = multiply(poses[100].orientation, fromAxisAngle([0, 0, 1], 1));
    assertBelow(angleBetween(poses[200].orientation, turned), 2e-3, 'the error in the turn');
  });

  it('slows along the line where it cannot keep up, and names the scale', () => {
    const { run, condition, message } = hold(ur5(), Q_A, { linear: [-5, 0, 0] }, 1.5, QUARTER_SCALE);
    assertBelow(0.2, assertStraight(run.poses(), [-1, 0, 0]).at(-1), '0.2 m');
    assert.equal(condition, 'limited');
    assert.match(message, /velocityScale 0\.25/);
  });

  for (const [end, arm, direction, reason] of [
    ['its reach', ur5(), scale(ur5().forward(Q_A).position, 0.5), /can reach no further/],
    ["a joint's limit", ur5({ 0: { lower: 0.1 } }), [0, 0.3, 0], /joint1 is at its lower limit/],
  ]) {
    it(`waits on the line at ${end}, and leaves at once however long it was pushed`, () => {
      const run = recorded(arm, Q_A);
      run.drive(8, () => run.tracker.setTwist({ linear: direction }));
      assert.ok(run.tracker.resting);
      assert.match(run.tracker.message, reason);
      const stuck = run.postures.at(-1);
      run.drive(0.3, () => run.tracker.setTwist({ linear: scale(direction, -1) }));
      assert.ok(run.postures.at(-1).some((value, i) => Math.abs(value - stuck[i]) > 0.03));
      run.tracker.setTwist({});
      assert.equal(Math.sign(run.rest()[2]), Math.sign(Q_A[2]));
      assertStraight(run.poses(), direction);
    });
  }

  it('takes a new direction at speed, and goes straight from there', () => {
    const run = recorded(ur5(), Q_A);
    run.drive(0.6, () => run.tracker.setTwist({ linear: [-0.15, 0, 0] }));
    run.drive(1.6, () => run.tracker.setTwist({ linear: [0, 0, -0.15] }));
    assertClose([assertStraight(run.poses(120), [0, 0, -1]).at(-1)], [0.15], 0.001);
    run.tracker.stop();
    run.rest();
  });

  it('follows a twist that changes with every message, as in visual servoing', () => {
    const arm = ur5();
    const goal = subtract(arm.forward(Q_A).position, [-0.1, 0.15, 0.1]);
    const run = recorded(arm, Q_A);
    const error = () => subtract(goal, arm.forward(run.postures.at(-1)).position);
    run.drive(4, () => run.tracker.setTwist({ linear: scale(error(), 2) }));
    assertBelow(norm(error()), 1e-4, 'the error');
    run.tracker.setTwist({});
    assertBelow(
      angleBetween(arm.forward(run.rest()).orientation, arm.forward(Q_A).orientation),
      2e-3,
      'the tilt',
    );
  });

  it('leaves a straight wrist sideways, and a straight elbow', () => {
    for (const [arm, from, linear] of [
      [ownArm('example_arm.urdf'), [0, 0, 0, 0, 0, 0], [0, 0.1, 0]],
      [ur5(), [0, -Math.PI / 2, 0, -Math.PI / 2, 0, 0], [0, 0, -0.1]],
    ]) {
      assertBelow(0.15, assertStraight(hold(arm, from, { linear }, 3).run.poses(), linear).at(-1), '0.15 m');
    }
  });

  it('puts the position first on a short arm, and says when it cannot turn', () => {
    const [arm, from] = [reportArm('five'), [0, -0.5, 1, -0.5, 0]];
    const along = assertStraight(hold(arm, from, { linear: [0, 0.05, 0] }, 2).run.poses(), [0, 1, 0]);
    assertClose([along.at(-1)], [0.1], 0.002);
    assert.equal(hold(arm, from, { angular: [0, 0, 0.5] }, 1).condition, 'orientation');
  });

  it('always holds a sendable trajectory to rest, through any mix of commands', () => {
    const [arm, random] = [ur5(), new Random(8)];
    const vector = (count, size) => Array.from({ length: count }, () => random.between(-size, size));
    const run = recorded(arm, Q_A, { anticipate: true, accelerationScale: 0.5 }, 0.02);
    const commands = [
      () => run.tracker.setTwist({ linear: vector(3, 0.5), angular: vector(3, 1) }),
      () => run.tracker.setTwist({ linear: vector(3, 0.5), frame: 'tool' }),
      () => run.tracker.setJointVelocities(vector(6, 3)),
      () => run.tracker.setTarget(arm.forward(Q_A.map((value) => value + random.between(-0.05, 0.05)))),
      () => run.tracker.setTwist({}),
    ];
    run.drive(20, () => {
      const before = run.tracker.state;
      if (random.next() < 0.15) commands[Math.floor(random.next() * commands.length)]();
      assert.deepEqual(run.tracker.trajectory.at(0), before);
      assertSendable(run.tracker.trajectory);
    });
    run.tracker.stop();
    run.rest();
  });

  it('stays on the line into every limit and singularity of generated arms', () => {
    const families = [CLOSED_FORMS['industrial arm'].rows, OTHER_SIX_JOINT_ARMS['general 6R'].rows];
    for (const rows of [...families, CLOSED_FORMS['5R arm'].rows, (random) => generalRows(random, 7)]) {
      for (const { arm } of generatedArms(rows, 2)) sweep(arm, 6);
    }
  });
});

describe('track, with joint velocities', () => {
  it('moves the joints at them, given in order or by name, until told otherwise', () => {
    for (const velocities of [[0.3, 0, -0.6, 0, 0, 0], { joint1: 0.3, joint3: -0.6 }]) {
      const run = recorded(ur5(), Q_A);
      run.tracker.setJointVelocities(velocities);
      run.drive(2);
      assertClose(run.tracker.state.velocities, [0.3, 0, -0.6, 0, 0, 0], 1e-6);
      run.tracker.setJointVelocities({});
      const moved = run.rest().map((value, i) => value - Q_A[i]);
      assertClose(moved, [0.6, 0, -1.2, 0, 0, 0], 0.002);
    }
  });

  it('slows them together at a speed limit, stops them together at a position limit, and backs away', () => {
    const run = recorded(ur5({ 0: { upper: 2 } }), Q_A, { velocityScale: 0.25 });
    run.tracker.setJointVelocities({ joint1: 4, joint2: 2 });
    run.drive(1);
    assertClose(run.tracker.state.velocities.slice(0, 2), [Math.PI / 4, Math.PI / 8], 0.015);
    assert.deepEqual(run.tracker.limitedBy, ['velocityScale']);
    assertClose(run.rest().slice(0, 2), [2, -0.35], 1e-4);
    assert.equal(run.tracker.condition, 'joint-limits');
    assert.match(run.tracker.message, /joint1 is at its upper limit/);
    run.tracker.setJointVelocities({ joint1: -0.1 });
    run.drive(0.3);
    assertClose(run.tracker.state.velocities, [-0.1, 0, 0, 0, 0, 0], 1e-4);
  });

  it('brings a joint right up to its limit at any speed, with the others in step', () => {
    const random = new Random(7);
    for (let trial = 0; trial < 30; trial++) {
      const travel = random.between(0.2, 1);
      const speed = random.between(0.5, 4);
      const run = recorded(ur5({ 0: { upper: Q_A[0] + travel } }), Q_A);
      run.tracker.setJointVelocities({ joint1: speed, joint2: speed / 2 });
      run.drive(0.1);
      assertClose(run.rest().slice(0, 2), [Q_A[0] + travel, Q_A[1] + travel / 2], 1e-6);
    }
  });
});

describe('track, given a bad velocity', () => {
  it('names it, and carries on as it was', () => {
    const tracker = ur5().track(Q_A, { locked: { joint6: Q_A[5] } });
    tracker.setJointVelocities({ joint1: 0.1 });
    const { trajectory } = tracker;
    for (const [twist, message] of [
      [{ linear: [NaN, 0, 0] }, /linear must be 3 finite numbers/],
      [{ linear: [0, 250, 0] }, /linear speed is 250 m\/s/],
      [{ angular: [1e300, 0, 0] }, /angular speed is 1e\+300 rad\/s/],
      [{ frame: 'world' }, /frame is/],
      [{ linaer: [0, 0, 0] }, /linaer/],
    ])
      assert.throws(() => tracker.setTwist(twist), refusal(message));
    for (const [velocities, message] of [
      [[1, 2], /velocities must be 6/],
      [null, /velocities must be 6/],
      [{ elbow: 1 }, /no joint .elbow/],
      [{ joint2: NaN }, /joint2's velocity must be a finite number/],
      [{ joint2: -1e6 }, /joint2's velocity is -1000000 rad\/s/],
      [{ joint6: 1 }, /joint6 is locked/],
    ])
      assert.throws(() => tracker.setJointVelocities(velocities), refusal(message));
    assert.equal(tracker.trajectory, trajectory);
  });
});

describeShared('twists on public robots', () => {
  for (const name of ['ur5e', 'franka_fr3', 'kuka_kr210l150', 'so101']) {
    it(`stay on their line on ${name}`, () => sweep(sharedArm(name), 12));
  }
});
