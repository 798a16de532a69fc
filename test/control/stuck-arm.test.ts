// The command must wait for an arm that falls behind, and come back to one that has stuck.
import assert from 'node:assert/strict';
import { assertAtMost, assertNear, HOME, LEFT, readyCell, SCALED, underWay } from './cell.js';

/** path_tolerance, and what a joint covers while it is noticed and brakes from a quarter of its speed. */
const LONGEST_LEAD = 0.5;

const leadOf = (cell, command) => Math.max(...command.map((value, i) => Math.abs(value - cell.positions[i])));

for (const controllerType of ['trajectory', 'forward']) {
  const settings = { controllerType };
  const stuck = () => {
    const { cell, ticket } = underWay({ settings });
    Object.assign(cell, { commands: cell.commands.slice(-2) }).faults.stuck = true;
    return { cell, ticket };
  };

  describe(`an arm that sticks, with controller type ${controllerType}`, () => {
    it('is waited for, and the move goes on once it is freed', () => {
      const { cell, ticket } = stuck();
      for (const command of cell.run(1.5).commands) assertAtMost(leadOf(cell, command), LONGEST_LEAD);
      Object.assign(cell.faults, { stuck: false, lag: 0.1 });
      assert.deepEqual([cell.finish(ticket).code, cell.codes().length], ['REACHED', 2]);
      assertNear(cell.positions, LEFT, 0.01);
      assertAtMost(cell.peak(2), SCALED);
    });

    it('and is sent back to where it is, is REACHED only once the command is there too', () => {
      const { cell } = stuck();
      const { positions } = cell.run(1.5);
      assert.equal(cell.finish(cell.moveTo(positions)).code, 'REACHED');
      assertNear(cell.commands.at(-1), positions, 1e-6);
      cell.faults.stuck = false;
      assertNear(cell.run(1).positions, positions, 1e-6);
      assertAtMost(cell.peak(2), SCALED);
    });

    it('has its command brought back at the scaled limits, though the target is sent at 10 Hz', () => {
      const { cell } = stuck();
      cell.run(4, (_, step) => step % 100 === 0 && cell.moveTo(LEFT));
      const leads = cell.commands.map((command) => leadOf(cell, command));
      assertAtMost(Math.max(...leads), LONGEST_LEAD);
      assertAtMost(Math.min(...leads.slice(200)), 1e-6);
      assert.ok(cell.codes().includes('NOT_FOLLOWING'));
      assertAtMost(cell.peak(1), SCALED);
      assertAtMost(cell.peak(2), SCALED);
    });

    it('on a line is waited for on that line', () => {
      const cell = readyCell({ settings: { ...settings, pathTolerance: 0.05 } });
      const target = cell.target(HOME);
      const [x, , z] = target.pose.position;
      target.pose.position[1] = 0.3;
      const ticket = cell.commander.move({ target, linear: true });
      cell.run(0.4).faults.stuck = true;
      assert.equal(cell.run(1).commander.state, 'waiting');
      cell.faults.stuck = false;
      assert.equal(cell.finish(ticket).code, 'REACHED');
      for (const command of cell.commands) {
        const { position } = cell.arm.forward(command);
        assertNear([position[0], position[2]], [x, z], 1e-4);
      }
    });
  });
}

describe('joint states that leap while set-points are sent', () => {
  it('are not chased', () => {
    const { cell, ticket } = underWay({ settings: { controllerType: 'forward' } });
    cell.faults.relay = (message) => [{ ...message, positions: message.positions.map(() => 0) }];
    const { positions } = cell;
    assert.equal(cell.finish(ticket).code, 'NOT_FOLLOWING');
    assertNear(cell.run(3).positions, positions, 0.2);
  });
});
