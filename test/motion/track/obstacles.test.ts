import assert from 'node:assert/strict';
import { createScene } from '../../../src/arm/create-scene.js';
import { angleBetween } from '../../../src/math/quat.js';
import { Random } from '../../../src/math/random.js';
import { assertClose, missOf } from '../../support/postures.js';
import { refusal } from '../../support/robot-text.js';
import { endOf, ownArm, shifted, ur5 } from '../support.js';
import { assertBelow, recorded } from './support.js';

const arm = ownArm('example_arm.urdf');
const FROM = [0, 0.2, 0.4, 0, 0.9708, 0];
const START = arm.forward(FROM);
const [X, Y, Z] = START.position;
const CLEARANCE = 0.005;
/** Under the tool alone, 10 cm down. */
const SHELF = { id: 'shelf', type: 'box', size: [0.3, 0.8, 0.02], position: [X + 0.05, Y, Z - 0.11] };
const WALL = { id: 'wall', type: 'box', size: [0.3, 0.002, 0.4], position: [X + 0.05, Y + 0.25, Z] };

function among(obstacles, options = {}, clearance = CLEARANCE) {
  const scene = createScene(arm, { clearance });
  for (const obstacle of obstacles) scene.add(obstacle);
  const run = recorded(arm, FROM, { scene, ...options }, 0.02);
  const gap = (joints = run.postures.at(-1)) => scene.distance(joints).distance;
  const tool = () => arm.forward(run.postures.at(-1));
  /** Judges by distances at each step, which share nothing with the proof. */
  const assertKeptClear = (least = clearance - 1e-6) => {
    const isNear = (joints) =>
      scene.nearPairs(joints, 0.01).some((pair) => pair.distance <= Math.min(least, pair.clearance));
    assert.equal(run.postures.findIndex(isNear), -1);
  };
  return { ...run, scene, gap, tool, assertKeptClear };
}

describe('track, with a scene', () => {
  for (const anticipate of [false, true]) {
    it(`slides along a shelf that the poses go through, says so, and comes back (anticipate: ${anticipate})`, () => {
      const run = among([SHELF], { anticipate });
      run.drive(1, (time) => run.tracker.setTarget(shifted(START, [0, 0, -0.15 * time])));
      run.drive(2, (time) => run.tracker.setTarget(shifted(START, [0, 0.1 * time, -0.15])));
      run.tracker.setTarget(shifted(START, [0, 0.2, -0.15]));
      run.rest();
      assertClose(run.tool().position.slice(0, 2), [X, Y + 0.2], 0.002);
      assertBelow(angleBetween(run.tool().orientation, START.orientation), 0.02, 'the tilt');
      assertBelow(run.gap(), CLEARANCE + 0.003, 'the gap');
      assert.equal(run.tracker.condition, 'collision');
      assert.match(run.tracker.message, /shelf/);
      run.tracker.setTarget(START);
      assertClose(run.rest(), FROM, 1e-8);
      assert.equal(run.tracker.condition, 'settled');
      run.assertKeptClear();
    });
  }

  it('does not leap through a thin wall to a free pose, and goes on once the wall has gone', () => {
    const [run, goal] = [among([WALL]), shifted(START, [0, 0.45, 0])];
    run.tracker.setTarget(goal);
    run.rest();
    assertBelow(run.tool().position[1], Y + 0.25, "the tool's y");
    run.assertKeptClear();
    run.scene.remove('wall');
    assertBelow(missOf(arm.chain, run.rest(), goal), 1e-9, 'the miss');
  });

  for (const [kind, push, pull] of [
    ['twist', (t) => t.setTwist({ linear: [0, 0.3, 0] }), (t) => t.setTwist({ linear: [0, -0.1, 0] })],
    ['jog', (t) => t.setJointVelocities({ joint_1: 1 }), (t) => t.setJointVelocities({ joint_1: -0.3 })],
  ]) {
    it(`ends a ${kind} just short of a wall, backs away, and goes on once the wall has gone`, () => {
      const run = among([WALL]);
      push(run.tracker);
      run.rest();
      assertBelow(run.gap(), CLEARANCE + 0.003, 'the gap');
      assert.equal(run.tracker.condition, 'collision');
      assert.match(run.tracker.message, /wall/);
      if (kind === 'twist')
        for (const {
          position: [x, , z],
        } of run.poses())
          assertClose([x, z], [X, Z], 5e-4);
      pull(run.tracker);
      run.drive(0.5);
      assertBelow(0.03, run.gap(), '3 cm');
      push(run.tracker);
      run.rest();
      run.assertKeptClear();
      run.scene.remove('wall');
      run.drive(1);
      assertBelow(Y + 0.3, run.tool().position[1], 'the wall');
    });
  }

  it('brakes for an obstacle that appears in its way, harder than its scales if it must', () => {
    const scene = createScene(arm);
    const tracker = arm.track(FROM, { scene, accelerationScale: 0.1 });
    tracker.setTarget(arm.forward(FROM.with(0, 2.5)));
    const state = tracker.step(1.2);
    const [gentle, hard] = [0.1, 1].map((accelerationScale) =>
      endOf(arm.planStop(state, { accelerationScale }).trajectory),
    );
    scene.add({ id: 'ball', type: 'sphere', radius: 0.02, position: arm.forward(gentle).position });
    assert.ok(scene.check(hard).free);
    while (!tracker.resting) {
      assert.ok(scene.checkTrajectory(tracker.trajectory).free);
      assert.ok(scene.check(tracker.step(0.05).positions).free);
    }
  });

  it('gets out of an obstacle that was put on it, but goes no deeper', () => {
    const run = among([{ ...SHELF, position: [X + 0.05, Y, Z - 0.005] }]);
    assert.ok(!run.scene.check(FROM).free);
    run.tracker.setTwist({ linear: [0, 0, -0.1] });
    run.drive(0.5);
    assertBelow(Z - run.tool().position[2], 5e-4, 'the depth gained');
    run.tracker.setTwist({ linear: [0, 0, 0.1] });
    run.drive(1);
    assertBelow(0.03, run.gap(), '3 cm');
    run.tracker.setTarget(START);
    run.rest();
    assertBelow(CLEARANCE, run.gap(), 'the clearance');
  });

  it('always holds a free way to stop, through any mix of commands', () => {
    const random = new Random(1);
    const vector = (count, size) => Array.from({ length: count }, () => random.between(-size, size));
    for (const clearance of [0, CLEARANCE]) {
      const post = {
        id: 'post',
        type: 'cylinder',
        radius: 0.03,
        length: 1,
        position: [X - 0.1, Y - 0.25, Z],
      };
      const run = among([SHELF, WALL, post], { anticipate: true }, clearance);
      const { tracker } = run;
      const commands = [
        () => tracker.setTarget(shifted(START, vector(3, 0.4))),
        () => tracker.setTwist({ linear: vector(3, 0.5), angular: vector(3, 0.5) }),
        () => tracker.setJointVelocities(vector(6, 1)),
        () => tracker.stop(),
      ];
      let blocked = 0;
      run.drive(30, () => {
        if (random.next() < 0.04) commands[Math.floor(random.next() * commands.length)]();
        assert.ok(run.scene.check(endOf(tracker.trajectory)).free);
        if (tracker.condition === 'collision') blocked++;
      });
      tracker.stop();
      run.rest();
      assertBelow(200, blocked, 'a count of 200');
      run.assertKeptClear(Math.max(0, clearance - 1e-6));
    }
  });

  it("refuses another arm's scene", () => {
    assert.throws(() => ur5().track([0, 0, 0, 0, 0, 0], { scene: createScene(arm) }), refusal(/another arm/));
  });
});
