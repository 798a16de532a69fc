import assert from 'node:assert/strict';
import { Gate } from '../../src/control/safety/gate.js';
import { EXAMPLE, LEFT, readyCell } from './cell.js';

const joint = { name: 'j', type: 'revolute', lower: -1, upper: 1, velocity: 1, acceleration: 2, jerk: 10 };
const point = (time, position, velocity = 0, acceleration = 0) => ({
  time,
  positions: [position],
  velocities: [velocity],
  accelerations: [acceleration],
});
const check = (...points) => new Gate([joint]).checkTrajectory(points);

describe('the gate', () => {
  it('passes a motion within the limits', () => {
    assert.equal(check(point(0, 0), point(1.2, 0.5, 0.8), point(2.4, 1)), undefined);
  });

  const faults = [
    [/no points/],
    [/do not rise/, point(0, 0), point(0, 0)],
    [/times are out of range/, point(-1, 0), point(1, 0)],
    [/j would be at NaN/, point(0, 0), point(1, NaN)],
    [/j would be at 1.01, outside -1 to 1/, point(0, 0), point(5, 1.01)],
    [/velocity of 1.1,/, point(0, 0, 1.1), point(5, 0)],
    [/velocity of NaN/, point(0, 0, NaN), point(5, 0)],
    [/velocity of 5,/, point(0, 0), point(0.1, 0.5)],
    [/acceleration of 3,/, point(0, 0, 0, 3), point(5, 0)],
    [/acceleration of 10,/, point(0, 0, 1), point(0.1, 0)],
    [/jerk of 20,/, point(0, 0, 0, 2), point(0.1, 0)],
    [/velocity of 1.[0-9]+,/, point(0, 0), point(0.1, 0.1)],
    [/acceleration of 2.[0-9]+,/, point(0, 0), point(0.5, 0.1)],
    [/jerk of 18,/, point(0, 0), point(1, 0.3)],
    [/j would be at 1.15, outside/, point(0, 0.99, 0.5), point(2, 0.99)],
    [/not end at rest/, point(0, 0), point(1, 0, 1e-9)],
  ];
  for (const [message, ...points] of faults)
    it(`objects: ${message}`, () => assert.match(check(...points), message));

  it('lets a joint come back from beyond a limit, but not go further', () => {
    const gate = new Gate([joint]).allowing(point(0, 1.2));
    assert.equal(gate.checkTrajectory([point(0, 1.2), point(2, 0.9)]), undefined);
    assert.match(gate.checkTrajectory([point(0, 1.2), point(1, 1.21)]), /outside/);
  });

  for (const controllerType of ['trajectory', 'forward']) {
    it(`holds a mimic joint off the chain to its own limits, with controller type ${controllerType}`, () => {
      const mimic = `<link name="rod"/><joint name="rod" type="revolute"><parent link="base_link"/><child link="rod"/>
        <limit lower="-1" upper="1" velocity="9" effort="1"/><mimic joint="joint_1" multiplier="2"/></joint></robot>`;
      const cell = readyCell({ robot: EXAMPLE.replace('</robot>', mimic), settings: { controllerType } });
      cell.faults.facts = { joints: [...cell.names, 'rod'] };
      assert.match(
        cell.finish(cell.moveTo(LEFT)).message,
        /not sent, because rod would be at .*outside -1 to 1/,
      );
      assert.deepEqual([cell.run(0.1).trajectories, cell.setPoints], [[], []]);
    });

    it(`keeps a planner's fault from the arm, with controller type ${controllerType}`, () => {
      const cell = readyCell({ settings: { controllerType } });
      const planMove = cell.arm.planMove.bind(cell.arm);
      cell.arm.planMove = (...given) => {
        const { trajectory } = planMove(...given);
        const { duration, knots, overruns } = trajectory;
        const at = (time) => ({ ...trajectory.at(time), velocities: LEFT.map(() => 99) });
        return { ok: true, trajectory: { duration, knots, overruns, at } };
      };
      assert.match(cell.finish(cell.moveTo(LEFT)).message, /not sent, because joint_1 would/);
      assert.deepEqual([cell.run(0.1).trajectories, cell.setPoints], [[], []]);
    });
  }
});
