// Planning beside the motion, and among obstacles.
import assert from 'node:assert/strict';
import {
  assertAtMost,
  assertNear,
  HOME,
  LEFT,
  readyCell,
  RIGHT,
  SCALED,
  underWay,
  UNSCALED,
} from './cell.js';

const FAR = { stamp: 0, frame: '', pose: { position: [5, 0, 0], orientation: [0, 1, 0, 0] } };
const SWUNG = HOME.with(0, 2);

/** A ball where the tool is, when joint_1 has turned this far from HOME. */
function ballAt(cell, turn) {
  return {
    id: 'ball',
    type: 'sphere',
    radius: 0.06,
    position: cell.arm.forward(HOME.with(0, turn)).position,
  };
}

function blockedCell(settings = {}) {
  const cell = readyCell({ obstacles: [], settings });
  cell.collisions.scene.add(ballAt(cell, 1));
  return cell;
}

function assertTouchedNothing(cell) {
  for (const command of cell.commands) assert.deepEqual(cell.collisions.scene.check(command).contacts, []);
}

for (const controllerType of ['trajectory', 'forward']) {
  const settings = { controllerType };

  describe(`slow planning, with controller type ${controllerType}`, () => {
    for (const planningTime of [72, 600]) {
      it(`leaves the command smooth while a line is refused and another planned, in ${planningTime} ms each`, () => {
        const { cell } = underWay({ settings, faults: { planningTime } });
        assert.match(
          cell.finish(cell.commander.move({ target: FAR, linear: true })).code,
          /REACH$|ORIENTATION/,
        );
        const line = cell.moveTo(LEFT.with(1, 0.3), { linear: true });
        assert.equal(cell.finish(line).code, 'REACHED');
        assert.deepEqual(cell.codes(line), ['MOVING', 'REACHED']);
        assertAtMost(cell.peak(2), SCALED);
      });
    }

    it('is not waited for by a joint move that has an answer in closed form, but its refusal is', () => {
      const { cell } = underWay({ settings, faults: { planningTime: 1000 } });
      assert.deepEqual(cell.codes(cell.moveTo(RIGHT)), ['MOVING']);
      assert.deepEqual(cell.codes(cell.commander.move({ target: FAR })), []);
    });

    it('does not hold up a stop, and its plan is then never sent', () => {
      const { cell, ticket } = underWay({ settings, faults: { planningTime: 1000 } });
      const line = cell.moveTo(HOME, { linear: true });
      cell.run(0.05).commander.stop('Asked.');
      assert.deepEqual(cell.codes(line), ['MOVING', 'STOPPED']);
      assert.deepEqual(cell.run(0.5).codes(ticket), ['MOVING', 'STOPPED']);
      const { positions } = cell;
      assertNear(cell.run(2).positions, positions, 0);
    });
  });

  describe(`among obstacles, with controller type ${controllerType}`, () => {
    it('a move goes round, and says so', () => {
      const cell = blockedCell(settings);
      assert.equal(cell.finish(cell.moveTo(SWUNG)).code, 'REACHED');
      assert.match(cell.statuses[0].message, /detour/);
      assertTouchedNothing(cell);
      assertAtMost(cell.peak(2), SCALED);
    });

    it('a take-over and a stop touch nothing, whenever they come', () => {
      for (const delay of [0.2, 0.35, 0.5, 0.65, 0.8]) {
        const cell = blockedCell({ ...settings, velocityScale: 1, accelerationScale: 1 });
        cell.moveTo(SWUNG);
        cell.run(delay).moveTo(HOME.with(0, 1.6));
        cell.run(delay / 2).commander.stop('Asked.');
        assertTouchedNothing(cell.run(1));
        assertAtMost(cell.peak(2), UNSCALED);
      }
    });

    it('the arm brakes for one that appears in its way, and not for one elsewhere', () => {
      const cell = readyCell({ obstacles: [], settings });
      const ticket = cell.moveTo(SWUNG);
      cell.run(0.5).collisions.scene.add(ballAt(cell, -1));
      assert.deepEqual(cell.run(0.5).codes(), ['MOVING']);
      cell.collisions.scene.add(ballAt(cell, cell.positions[0] + 0.35));
      const { code, message } = cell.finish(ticket);
      assert.equal(code, 'STOPPED');
      assert.match(message, /scene changed: \w+ would have met ball/);
      assertTouchedNothing(cell);
    });
  });
}

describe('a target that is being planned', () => {
  const slow = { faults: { planningTime: 300 } };

  it('gives way to a newer one', () => {
    const cell = readyCell(slow);
    const first = cell.moveTo(HOME.with(1, 0.4), { linear: true });
    assert.equal(cell.finish(cell.run(0.1).moveTo(HOME.with(1, 0), { linear: true })).code, 'REACHED');
    assert.deepEqual(cell.codes(first), ['MOVING', 'PREEMPTED']);
    assert.equal(cell.trajectories.length, 1);
  });

  it('is not lost to a newer one that is refused', () => {
    for (const linear of [false, true]) {
      const cell = readyCell(slow);
      const first = cell.moveTo(HOME.with(1, 0.4), { linear: true });
      cell.run(0.1).commander.move({ target: FAR, linear });
      assert.equal(cell.finish(first).code, 'REACHED');
    }
  });

  it('is begun though it is sent again more often than it can be planned', () => {
    const cell = readyCell(slow);
    cell.run(3, (_, step) => step % 100 === 0 && cell.moveTo(HOME.with(1, 0.4), { linear: true }));
    assertNear(cell.positions, HOME.with(1, 0.4), 1e-4);
  });

  it('is canceled without stopping the one that has the arm', () => {
    const { cell, ticket } = underWay(slow);
    const second = cell.moveTo(RIGHT, { linear: true });
    cell.commander.cancel(second);
    assert.deepEqual([cell.finish(second).code, cell.finish(ticket).code], ['STOPPED', 'REACHED']);
  });

  it('is planned again if an obstacle appears meanwhile', () => {
    const cell = readyCell({ ...slow, obstacles: [] });
    const ticket = cell.moveTo(SWUNG);
    cell.run(0.1).collisions.scene.add(ballAt(cell, 1));
    assert.equal(cell.finish(ticket).code, 'REACHED');
    assertTouchedNothing(cell);
  });
});

describe('a scene', () => {
  const refusals = [
    ['COLLISION', /ball/, {}, HOME.with(0, 1), {}],
    ['COLLISION', /ball.*detours are off/, { detours: false }, SWUNG, { detours: true }],
    ['COLLISION', /ball.*detours are off/, {}, SWUNG, { detours: false }],
    ['NO_PATH', /planning_timeout/, { planningTimeout: 1e-9 }, SWUNG, {}],
  ];
  for (const [code, message, settings, joints, request] of refusals) {
    it(`refuses with ${code} and ${message}, given ${JSON.stringify({ settings, request })}`, () => {
      const cell = blockedCell(settings);
      const preview = cell.commander.preview({ target: cell.target(joints), ...request });
      assert.equal(preview?.code, code === 'NO_PATH' ? undefined : code);
      assert.match(cell.finish(cell.moveTo(joints, request)).message, message);
      assert.deepEqual([cell.codes(), cell.trajectories], [[code], []]);
    });
  }

  it('that is not avoided draws only a warning, until it is', () => {
    const cell = blockedCell();
    cell.collisions.avoids = false;
    const ticket = cell.moveTo(SWUNG);
    assert.match(cell.statuses[0].message, /Warning: \w+ collides with ball/);
    cell.run(0.3).collisions.avoids = true;
    assert.equal(cell.finish(ticket).code, 'STOPPED');
    assertTouchedNothing(cell);
  });

  it('that cannot be used stops the arm, and is the reason for each refusal', () => {
    const { cell, ticket } = underWay({ obstacles: [] });
    cell.collisions.problem = 'A mesh is missing.';
    assert.deepEqual(
      [cell.finish(ticket).code, cell.finish(ticket).message],
      ['STOPPED', 'A mesh is missing.'],
    );
    assert.equal(cell.finish(cell.moveTo(HOME)).message, 'A mesh is missing.');
  });

  it('is heeded by the solve service', () => {
    const cell = blockedCell();
    const request = { target: cell.target(HOME.with(0, 1)), seed: { names: [], positions: [] }, all: false };
    assert.equal(cell.commander.solve(request).code, 'COLLISION');
  });
});
