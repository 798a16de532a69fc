import assert from 'node:assert/strict';
import { Sequence } from '../../src/control/jobs/sequence.js';
import { stepsOf } from '../../src/control/targets/sequence-request.js';
import { add, distance } from '../../src/math/vec3.js';
import { assertAtMost, assertNear, CONTROLLERS, HOME, LEFT, readyCell, SCALED, UNSCALED } from './cell.js';

const NO_JOINTS = { names: [], positions: [] };
const stepTo = (target, more = {}) => ({
  motion: '',
  target,
  joints: NO_JOINTS,
  via: [0, 0, 0],
  blend: 0,
  linearSpeed: 0,
  ...more,
});

function submit(cell, steps) {
  let job;
  const ticket = cell.commander.submit('sequence', steps[0].target, undefined, (own, context) => {
    const resolved = stepsOf({ steps }, context);
    return 'ok' in resolved ? resolved : (job = new Sequence(own, context, {}, resolved));
  });
  return { ticket, job };
}

const RADIUS = 0.12;
const centreOf = (cell) => add(cell.arm.forward(HOME).position, [-RADIUS, 0, 0]);
function onCircle(cell, angle) {
  const position = add(centreOf(cell), [RADIUS * Math.cos(angle), RADIUS * Math.sin(angle), 0]);
  return { stamp: 0, frame: '', pose: { ...cell.arm.forward(HOME), position } };
}

/** Once round, from HOME and back, as two arcs. */
const circle = (cell) =>
  [1, 2].map((half) =>
    stepTo(onCircle(cell, half * Math.PI), {
      motion: 'arc',
      via: onCircle(cell, half * Math.PI - 1).pose.position,
      blend: 0.001,
    }),
  );

function assertOnCircle(cell) {
  for (const joints of cell.commands)
    assertNear([distance(cell.arm.forward(joints).position, centreOf(cell))], [RADIUS], 1e-4);
}

describe('a sequence as a job', () => {
  const SET_UPS = {
    'a trajectory controller': {},
    'one that splices': { faults: CONTROLLERS.splices },
    'a forward controller': { settings: { controllerType: 'forward' } },
    'an action': { settings: { controllerType: 'action' } },
  };
  for (const [name, options] of Object.entries(SET_UPS)) {
    it(`takes a dense closed path to ${name} within the limits, and reports each step`, () => {
      const cell = readyCell(options);
      const steps = Array.from({ length: 400 }, (_, k) =>
        stepTo(onCircle(cell, (Math.PI * (k + 1)) / 200), { motion: 'line', blend: 0.01 }),
      );
      const { ticket, job } = submit(cell, steps);
      const seen = [];
      cell.run(3, () => seen.push(job.step));
      assert.equal(cell.finish(ticket).code, 'REACHED');
      assert.deepEqual(
        seen,
        seen.toSorted((a, b) => a - b),
      );
      assert.ok(new Set(seen).size > 100 && job.step === 399);
      assertOnCircle(cell);
      assertAtMost(Math.max(cell.peak(1), cell.peak(2)), SCALED);
    });
  }

  it('is canceled along its path', () => {
    const cell = readyCell();
    const { ticket, job } = submit(cell, circle(cell));
    cell.run(1).commander.cancel(ticket);
    assert.equal(cell.finish(ticket).code, 'STOPPED');
    assert.equal(job.step, 0);
    assertOnCircle(cell);
    assertAtMost(cell.peak(2), UNSCALED);
  });

  it('waits for an arm that sticks, though it ends where it began, and goes on along the same path', () => {
    const cell = readyCell({ settings: { stallTimeout: 10, pathTolerance: 0.1 } });
    const { ticket } = submit(cell, circle(cell));
    cell.run(0.1).faults.stuck = true;
    const [held, later] = [2, 0.5].map((seconds) => cell.run(seconds).commands.at(-1));
    assert.deepEqual(held, later);
    cell.faults.stuck = false;
    assert.equal(cell.finish(ticket).code, 'REACHED');
    assertOnCircle(cell);
    assert.ok(
      cell.commands.some(
        (joints) => distance(cell.arm.forward(joints).position, onCircle(cell, 4.5).pose.position) < 0.005,
      ),
    );
    assertAtMost(cell.peak(2), UNSCALED);
  });

  it('goes on through a stop that is within the clearance, when the scene changes elsewhere', () => {
    const above = readyCell().arm.forward(HOME);
    const top = above.position[2] - 0.102;
    const block = {
      id: 'block',
      type: 'box',
      size: [0.1, 0.1, 0.02],
      position: above.position.with(2, top - 0.01),
    };
    const cell = readyCell({ obstacles: [block] });
    const lowered = { ...above, position: above.position.with(2, top + 0.002) };
    const { ticket } = submit(
      cell,
      [lowered, above].map((pose) => stepTo({ stamp: 0, frame: '', pose }, { motion: 'line' })),
    );
    cell.run(0.2).collisions.scene.add({ id: 'far', type: 'sphere', radius: 0.1, position: [3, 0, 0] });
    const { code, message } = cell.finish(ticket);
    assert.equal(code, 'REACHED', message);
    assert.ok(cell.commands.some((joints) => cell.collisions.scene.distance(joints).distance < 0.005));
  });

  it('keeps joints that a step leaves out, and names the step that is refused, without moving', () => {
    const cell = readyCell();
    const turn = (name, value) =>
      stepTo(cell.target(HOME), { joints: { names: [name], positions: [value] } });
    for (const [second, code, message] of [
      [turn('joint_1', 0.2), 'INVALID_TARGET', /^steps\[1\]: joint_2 is left out/],
      [stepTo(cell.target(HOME, { frame: 'nowhere' })), 'UNKNOWN_FRAME', /^steps\[1\]: /],
      [stepTo(cell.target(HOME), { blend: NaN }), 'INVALID_TARGET', /^steps\[1\]: blend/],
      [
        stepTo(onCircle(cell, 0), { motion: 'arc', via: [3, 0, 0] }),
        /ORIENTATION|OUT_OF_REACH/,
        /^steps\[1\]: The arc fails/,
      ],
    ]) {
      const status = cell.finish(submit(cell, [stepTo(cell.target(LEFT)), second]).ticket);
      assert.match(status.code, new RegExp(code));
      assert.match(status.message, message);
    }
    assert.deepEqual(cell.trajectories, []);
    cell.finish(submit(cell, [turn('joint_1', 0.2), turn('joint_6', 0.3)]).ticket);
    assertNear(cell.positions, HOME.with(0, 0.2).with(5, 0.3), 1e-6);
  });
});
