// Arms that tests refer to by name.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArm } from '../../src/browser.js';
import { reportPath } from './robot-text.js';
import { projectRoot, sharedRobot } from './shared.js';

/** One of the files in urdf/. */
export const ownArm = (file, options = {}) =>
  parseArm(readFileSync(join(projectRoot, 'urdf', file), 'utf8'), options);

/** One of the robots in test/fixtures/reports/. */
export const reportedArm = (name) => parseArm(readFileSync(reportPath(`${name}.urdf`), 'utf8'));

export function sharedArm(name, options = {}) {
  const { path, base, tip } = sharedRobot(name);
  return parseArm(readFileSync(path, 'utf8'), { base, tip, ...options });
}

/** An arm from rows of [a, alpha, d] in a DH table, with `extra` keys on each joint. */
export function dhArm(rows, { convention = 'standard', extra = () => ({}), options = {} } = {}) {
  const joints = rows.map(([a, alpha, d], i) => ({
    name: `j${i + 1}`,
    type: 'revolute',
    a,
    alpha,
    d,
    theta: 0,
    ...extra(i),
  }));
  return parseArm(JSON.stringify({ name: 'table', convention, joints }), options);
}

/** The UR5's published table, with π/2 typed as `quarter`. */
export function ur5Arm(quarter = Math.PI / 2, options = {}) {
  const rows = [
    [0, quarter, 0.089159],
    [-0.425, 0, 0],
    [-0.39225, 0, 0],
    [0, quarter, 0.10915],
    [0, -quarter, 0.09465],
    [0, 0, 0.0823],
  ];
  return dhArm(rows, { extra: () => ({ lower: -2 * Math.PI, upper: 2 * Math.PI }), options });
}

/** A seven-joint arm with a spherical shoulder, an offset elbow and an offset wrist. */
export function sevenJointArm() {
  const quarter = Math.PI / 2;
  const rows = [
    [0, -quarter, 0.35],
    [0, quarter, 0],
    [0.07, quarter, 0.36],
    [-0.07, -quarter, 0],
    [0, quarter, 0.4],
    [0.08, quarter, 0],
    [0, 0, 0.15],
  ];
  const ranges = [2.8, 1.8, 2.8, 2.6, 2.8, 2.4, 3];
  return dhArm(rows, { extra: (i) => ({ lower: -ranges[i], upper: ranges[i] }) });
}
