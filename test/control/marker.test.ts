import assert from 'node:assert/strict';
import { fromAxisAngle, multiply } from '../../src/math/quat.js';
import { add, distance } from '../../src/math/vec3.js';
import { assertNear, HOME, LEFT, readRobot, readyCell, RIGHT } from './cell.js';

/** RViz draws 30 frames a second, here in steps of 1 ms. */
const FRAME = 33;
/** What a press on an arrow shifted the example arm's marker by in RViz 14.1.5, at most, in m. */
const PRESS_SHIFT = 0.007;
const FAR = { position: [3, 0, 0], orientation: [0, 0, 0, 1] };
const [UNFLIPPED, FLIPPED] = [HOME.with(4, 0.5), HOME.with(4, -0.5)];

const shifted = (pose, by) => ({ ...pose, position: add(pose.position, by) });

/** A mouse in RViz: a pose update before each press and release, and one on every frame in between. */
class Mouse {
  constructor(readonly cell) {}

  press(shift = (pose) => shifted(pose, [PRESS_SHIFT, 0, 0])) {
    this.pose = this.cell.marker.look.pose;
    this.send('dragTo').send('grab');
    this.pose = shift(this.pose);
    return this.hold(0.07);
  }

  hold(seconds, each?) {
    this.cell.run(seconds, (time, i) => {
      each?.(time);
      if (i % FRAME === 0) this.send('dragTo');
    });
    return this;
  }

  jumpTo(pose) {
    this.pose = pose;
    return this.hold(0.25);
  }

  /** Along the tool's path between two postures. */
  drag(from, to, seconds = 0.5, each?) {
    this.hold(seconds, (time) => {
      this.pose = this.cell.arm.forward(from.map((value, k) => value + ((to[k] - value) * time) / seconds));
      each?.();
    });
    this.pose = this.cell.arm.forward(to);
    return this.send('dragTo');
  }

  release() {
    return this.send('dragTo').send('release');
  }

  private send(event) {
    const { position, orientation } = this.pose;
    const pose = { position: position.map(Math.fround), orientation: orientation.map(Math.fround) };
    this.cell.marker[event]({ stamp: 0, frame: 'base_link', pose });
    return this;
  }
}

function open({ menu = [], ...options } = {}) {
  const cell = readyCell(options);
  for (const choice of menu) cell.marker.choose(choice);
  return { cell, mouse: new Mouse(cell) };
}

const problemOf = (cell) => cell.marker.look.problem;

function assertOnTool(cell) {
  assertNear(cell.run(0.2).marker.look.pose.position, cell.arm.forward(cell.positions).position, 2e-4);
  assert.equal(problemOf(cell), undefined);
}

describe('the marker', () => {
  it('rides on the tool while others move the arm', () => {
    const { cell } = open();
    assertOnTool(cell);
    cell.finish(cell.moveTo(LEFT));
    assertOnTool(cell);
  });

  it('moves the arm on release, not before', () => {
    const { cell, mouse } = open();
    mouse.press().drag(HOME, LEFT).hold(3);
    assert.deepEqual(cell.codes(), []);
    mouse.release();
    assertNear(cell.run(0.5).marker.look.pose.position, cell.arm.forward(LEFT).position, 1e-6);
    assert.equal(cell.finish().code, 'REACHED');
    assertNear(cell.positions, LEFT, 1e-4);
  });

  it('takes a careful drag of 3 mm, made zoomed in, for a drag', () => {
    const { cell, mouse } = open();
    const start = cell.marker.look.pose;
    mouse.press((pose) => shifted(pose, [0, 0, 2e-4]));
    for (let pixel = 2; pixel <= 15; pixel++) mouse.jumpTo(shifted(start, [0, 0, pixel * 2e-4]));
    mouse.release();
    assert.equal(cell.finish().code, 'REACHED');
    assertNear(cell.arm.forward(cell.positions).position, add(start.position, [0, 0, 0.003]), 1e-5);
  });

  it('ignores feedback that is not a pose, or is in an unknown frame', () => {
    const { cell, mouse } = open();
    mouse.press();
    cell.marker.dragTo({ ...cell.target(LEFT), frame: 'nowhere' });
    cell.marker.release({ stamp: 0, frame: '', pose: { position: [NaN, 0, 0], orientation: [0, 0, 0, 1] } });
    assert.deepEqual(cell.run(0.5).codes(), []);
    assertOnTool(cell);
  });

  for (const menu of [[], ['live']]) {
    it(`takes a short arm to its position, though the orientation must give way (menu: [${menu}])`, () => {
      const { cell, mouse } = open({ menu, robot: readRobot('arm_4r.yaml'), start: [0, 0.5, -1, 0.3] });
      const aside = shifted(cell.marker.look.pose, [-0.02, 0.1, 0]);
      mouse.press().jumpTo(aside);
      assert.equal(problemOf(cell), undefined);
      mouse.release();
      assert.equal(cell.run(0.1).finish().code, 'REACHED');
      assertNear(cell.arm.forward(cell.positions).position, aside.position, 1e-4);
      assertOnTool(cell);
    });
  }

  describe('among obstacles', () => {
    const [before, beyond] = [HOME.with(0, -0.6), HOME.with(0, 0.6)];
    const ball = { id: 'ball', type: 'sphere', radius: 0.05, position: [0.53, 0, 0.52] };

    it('goes round only where its menu allows that, and says so', () => {
      const { cell, mouse } = open({ start: before, obstacles: [ball] });
      mouse.press().drag(before, beyond).hold(0.2);
      assert.match(problemOf(cell), /in the way.*\nRight-click/);
      mouse.release();
      assert.deepEqual(cell.run(0.3).codes(), ['COLLISION']);
      cell.marker.choose('detours');
      assertOnTool(cell);
      mouse.press().drag(before, beyond).hold(0.2);
      assert.equal(problemOf(cell), undefined);
      mouse.release();
      assert.equal(cell.run(0.3).finish().code, 'REACHED');
      assertNear(cell.positions, beyond, 1e-4);
    });

    it('does not point to the menu where the pose itself collides, and lets go of that once the obstacle has gone', () => {
      const { cell, mouse } = open({ start: before, obstacles: [ball] });
      mouse.press().drag(before, HOME).release();
      assert.match(problemOf(cell.run(1)), /would collide/);
      cell.collisions.scene.remove('ball');
      assertOnTool(cell.run(0.6));
      assert.deepEqual(cell.codes(), ['COLLISION']);
    });
  });

  describe('clicked', () => {
    const turned = (pose) => ({
      ...pose,
      orientation: multiply(pose.orientation, fromAxisAngle([0, 0, 1], 0.04)),
    });

    for (const menu of [[], ['live']]) {
      it(`moves nothing, on an arrow or a ring, held long or by a shaky hand (menu: [${menu}])`, () => {
        const { cell, mouse } = open({ menu });
        mouse.press().release();
        mouse.press(turned).hold(3).release();
        const { pose } = mouse.press();
        for (const pixels of [1, 0, -1, 0, 1, 2, 1]) mouse.jumpTo(shifted(pose, [0.003 * pixels, 0, 0]));
        mouse.release();
        assert.deepEqual(cell.run(0.5).codes(), []);
        assertOnTool(cell);
      });

      it(`leaves a running target alone (menu: [${menu}])`, () => {
        const { cell, mouse } = open({ menu });
        cell.moveTo(LEFT);
        cell.run(0.3);
        mouse.press().hold(0.3).release();
        cell.finish();
        assert.deepEqual(cell.codes(), ['MOVING', 'REACHED']);
      });
    }

    it('stays at its own target while the arm is on the way', () => {
      const { cell, mouse } = open();
      mouse.press().drag(HOME, LEFT).release().press().release();
      assertNear(cell.run(0.3).marker.look.pose.position, cell.arm.forward(LEFT).position, 1e-6);
      cell.finish();
      assert.deepEqual(cell.codes(), ['MOVING', 'REACHED']);
    });

    it('does not send the arm to where it was refused, though it now could go', () => {
      const { cell, mouse } = open({ start: UNFLIPPED });
      mouse.press().drag(UNFLIPPED, FLIPPED).release();
      cell.marker.choose('flips');
      mouse.press().release();
      assert.deepEqual(cell.run(1).codes(), ['TOO_FAR']);
    });
  });

  describe('refused', () => {
    it('turns red during the drag, and stays where it was left until it is reset', () => {
      const { cell, mouse } = open();
      mouse.press().jumpTo(FAR);
      assert.match(problemOf(cell), /Out of reach/);
      mouse.release();
      assert.deepEqual(cell.run(2).codes(), ['OUT_OF_REACH']);
      assert.deepEqual(cell.marker.look.pose.position, FAR.position);
      assert.match(problemOf(cell), /Out of reach/);
      cell.marker.choose('reset');
      assertOnTool(cell);
    });

    it('changes branch only where its menu allows that, and says so', () => {
      const { cell, mouse } = open({ start: UNFLIPPED });
      mouse.press().drag(UNFLIPPED, FLIPPED).release();
      assert.deepEqual(cell.codes(), ['TOO_FAR']);
      assert.match(problemOf(cell.run(1)), /flip.*\nRight-click/);
      cell.marker.choose('flips');
      assertOnTool(cell);
      mouse.press().drag(UNFLIPPED, FLIPPED).release();
      assert.equal(cell.finish().code, 'REACHED');
    });

    it('names max_joint_travel, which the menu cannot lift', () => {
      const { cell, mouse } = open({ settings: { maxJointTravel: 0.5 } });
      mouse.press().drag(HOME, LEFT).release();
      assert.match(problemOf(cell), /max_joint_travel/);
    });

    it('goes back to the tool, and moves nothing, once the arm is ready again', () => {
      const { cell, mouse } = open();
      mouse.press().drag(HOME, LEFT);
      cell.faults.jointStates = false;
      mouse.hold(1.5);
      assert.match(problemOf(cell), /not ready/);
      mouse.release();
      assert.match(problemOf(cell.run(1)), /not ready/);
      cell.faults.jointStates = true;
      assertOnTool(cell.run(1));
      assert.deepEqual(cell.codes(), ['NOT_READY']);
    });

    it('goes back to the tool when another target moves the arm', () => {
      const { cell, mouse } = open();
      mouse.press().jumpTo(FAR).release();
      cell.finish(cell.moveTo(LEFT));
      assertOnTool(cell);
    });
  });

  describe('followed live', () => {
    const menu = ['live'];

    it('is followed all the way while the mouse is held still, and the release counts', () => {
      const { cell, mouse } = open({ menu, settings: { velocityScale: 0.1 } });
      mouse.press().drag(HOME, LEFT, 0.3).hold(2.5);
      assert.ok(Math.abs(cell.positions[0] - LEFT[0]) > 0.1, 'the arm is still on its way');
      mouse.hold(4);
      assertNear(cell.positions, LEFT, 0.01);
      mouse.release();
      cell.finish();
      assert.deepEqual(
        cell.codes().filter((code) => code !== 'MOVING'),
        ['PREEMPTED', 'REACHED'],
      );
    });

    it('is never red while the arm follows it through a straight wrist, and is reached if let go early', () => {
      const { cell, mouse } = open({ menu, start: UNFLIPPED });
      const problems = new Set();
      const note = () => problems.add(problemOf(cell));
      mouse.press().drag(UNFLIPPED, FLIPPED, 0.3, note).hold(0.1, note).release();
      cell.run(6, note);
      assert.deepEqual([...problems], [undefined]);
      assert.equal(cell.codes().at(-1), 'REACHED');
      const reached = cell.arm.forward(cell.positions).position;
      assert.ok(distance(reached, cell.arm.forward(FLIPPED).position) < 1e-3);
    });

    it('warns while the arm nears a pose that is out of reach, and is red once it gets no nearer', () => {
      const { cell, mouse } = open({ menu, settings: { velocityScale: 1, accelerationScale: 1 } });
      mouse.press().jumpTo({ ...mouse.pose, position: [1.3, 0, 0.5] });
      assert.match(problemOf(cell), /Out of reach/);
      assert.equal(cell.marker.look.isNearing, true);
      mouse.hold(4);
      assert.equal(cell.marker.look.isNearing, false);
      mouse.release();
      assert.match(problemOf(cell.run(2)), /Out of reach/);
    });

    it('moves the arm again when a stopped drag goes on after a pause', () => {
      const { cell, mouse } = open({ menu });
      mouse.press().drag(HOME, LEFT);
      cell.commander.stop('Asked.');
      mouse.hold(1.5);
      assert.equal(cell.codes().at(-1), 'STOPPED');
      mouse.drag(LEFT, HOME);
      assert.equal(cell.codes().at(-1), 'MOVING');
    });
  });

  for (const menu of [[], ['live']]) {
    const endings = (cell) => cell.codes().filter((code) => code !== 'MOVING');

    it(`goes back to the tool when a drag ends without a release (menu: [${menu}])`, () => {
      const { cell, mouse } = open({ menu });
      mouse.press().drag(HOME, LEFT);
      assertOnTool(cell.run(3));
      mouse.release();
      assert.deepEqual(endings(cell.run(0.5)), menu.length > 0 ? ['STOPPED'] : []);
      assert.equal(cell.commander.ticket, undefined);
    });

    it(`stays stopped, and red, through the rest of a drag and its release (menu: [${menu}])`, () => {
      const { cell, mouse } = open({ menu });
      mouse.press().drag(HOME, LEFT);
      cell.commander.stop('Asked.');
      mouse.drag(LEFT, RIGHT, 2).hold(0.5);
      assert.match(problemOf(cell), /stopped/);
      mouse.release();
      assert.deepEqual(endings(cell.run(1)), menu.length > 0 ? ['STOPPED'] : []);
      assert.equal(cell.commander.ticket, undefined);
      assertOnTool(cell);
    });
  }
});
