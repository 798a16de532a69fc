import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { packages } from '../test/support/collision-robots.js';

export const ROBOTS = ['panda', 'ur5'];
export const NO_DATA = '_Not measured: this needs the robots and problems in `../shared/collision`._';

/** One result for each problem, from Pinocchio with coal or from OMPL. */
export function askCollisionPeer(
  python: string,
  work: 'checks' | 'contacts' | 'plans',
  { urdf, srdf },
  job: object,
) {
  const input = JSON.stringify({ urdf, srdf, packages, ...job });
  const script = join(import.meta.dirname, 'collision_peers.py');
  const output = execFileSync(python, [script, work], { input, encoding: 'utf8', maxBuffer: Infinity });
  // The peers' own libraries print warnings before our line.
  return JSON.parse(output.trim().split('\n').at(-1));
}
