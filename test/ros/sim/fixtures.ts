import assert from 'node:assert/strict';
import { parseDescription } from '../../../src/description/parse-description.js';
import { SIM_PARAMETERS } from '../../../src/ros/sim/parameters.js';
import { SimulatedArm } from '../../../src/ros/sim/simulated-arm.js';
import { toStamp } from '../../../src/ros/wire/basics.js';

const joint = (name, type, parent, child, extra = '') =>
  `<link name="${child}"/><joint name="${name}" type="${type}"><parent link="${parent}"/><child link="${child}"/>
   <origin xyz="0.2 0 0"/><axis xyz="0 0 1"/>${extra}</joint>`;
const limit = (lower, upper) => `<limit lower="${lower}" upper="${upper}" velocity="2" effort="1"/>`;

/** A planar arm whose joints are not in alphabetical order, with a gripper off the chain. */
export const URDF = `<robot name="planar"><link name="base"/>
  ${joint('shoulder', 'continuous', 'base', 'upper', '<limit velocity="2" effort="1"/>')}
  ${joint('elbow', 'revolute', 'upper', 'lower', limit(-3, 3))}
  ${joint('flange', 'fixed', 'lower', 'tool0')}
  ${joint('finger', 'prismatic', 'tool0', 'left', limit(0.01, 0.03))}
  ${joint('finger_twin', 'prismatic', 'tool0', 'right', `${limit(-1, 1)}<mimic joint="finger" multiplier="-1"/>`)}
</robot>`;

export const JOINTS = ['shoulder', 'elbow'];

export const point = (time, positions, velocities = [], accelerations = []) => ({
  positions,
  velocities,
  accelerations,
  effort: [],
  time_from_start: toStamp(time),
});

export const trajectory = (points, { stamp = 0, names = JOINTS } = {}) => ({
  header: { stamp: toStamp(stamp), frame_id: '' },
  joint_names: names,
  points,
});

/** The arm on a clock of its own, which starts at 100 s and runs at 100 Hz. */
export function bench(overrides = {}) {
  const defaults = Object.entries(SIM_PARAMETERS).map(([name, spec]) => [name, spec.default]);
  const settings = { ...Object.fromEntries(defaults), ...overrides };
  const arm = new SimulatedArm(parseDescription(URDF, { tip: 'tool0' }), settings);
  let cycles = 0;
  const now = () => 100 + cycles / 100;
  /** What is published in each cycle. */
  const broadcasts = (seconds) =>
    Array.from({ length: Math.round(100 * seconds) }, () => arm.step(toStamp(100 + cycles++ / 100)));
  return {
    arm,
    settings,
    now,
    send: (message) => arm.receiveTrajectory(message, toStamp(now())),
    broadcasts,
    /** The controller's state in each cycle. */
    run: (seconds) => broadcasts(seconds).map((broadcast) => broadcast.controllerState),
  };
}

export function assertNear(actual, expected, tolerance = 1e-9) {
  const [a, b] = [[actual].flat(), [expected].flat()];
  const isNear = a.length === b.length && a.every((value, i) => Math.abs(value - b[i]) <= tolerance);
  assert.ok(isNear, `${actual} is not ${expected}`);
}
