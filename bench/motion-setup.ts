// What the motion benchmarks share: the arm, the clock and the way to the peers.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { parseArm } from '../dist/index.js';

export const LIMITS = { velocity: Math.PI, acceleration: 2 * Math.PI, jerk: 20 * Math.PI };
/** Elbow up and wrist well bent. */
export const START = [0.3, -1.2, 1.4, -1, 1.1, 0.5];

/** The UR5e's standard DH table: a, alpha in quarter turns, d. */
const UR5E = [
  [0, 1, 0.1625],
  [-0.425, 0, 0],
  [-0.3922, 0, 0],
  [0, 1, 0.1333],
  [0, -1, 0.0997],
  [0, 0, 0.0996],
];

/** With `rail`, the arm stands on a slider of that length along the base's z. */
export function ur5e(rail = 0) {
  const turning = UR5E.map(([a, quarters, d]) => ({
    type: 'revolute',
    a,
    alpha: (quarters * Math.PI) / 2,
    d,
    theta: 0,
    lower: -2 * Math.PI,
    upper: 2 * Math.PI,
  }));
  const slider = { type: 'prismatic', a: 0, alpha: Math.PI / 2, d: 0, theta: 0, lower: 0, upper: rail };
  const joints = [...(rail ? [slider] : []), ...turning].map((row, i) => ({ name: `joint${i}`, ...row }));
  const limits = Object.fromEntries(joints.map(({ name }) => [name, LIMITS]));
  return parseArm(JSON.stringify({ name: 'ur5e', convention: 'standard', angle_unit: 'rad', joints }), {
    limits,
  });
}

export function askPeer(python: string, kind: 'moves' | 'chase' | 'lines', job: object) {
  const input = JSON.stringify({ size: UR5E.length, limits: LIMITS, ...job });
  const script = join(import.meta.dirname, 'motion_peers.py');
  return JSON.parse(execFileSync(python, [script, kind], { input, encoding: 'utf8', maxBuffer: Infinity }));
}

/**
 * The seconds that each call takes. `round` runs them all, each through `timed`; a call's least time over the rounds
 * counts, which leaves out compilation, most garbage collection and other processes.
 */
export function leastTimes(rounds: number, round: (timed: <T>(call: () => T) => T) => void): number[] {
  const least: number[] = [];
  for (let i = 0; i < rounds; i++) {
    let index = 0;
    round((call) => {
      const started = performance.now();
      const result = call();
      least[index] = Math.min(least[index] ?? Infinity, (performance.now() - started) / 1000);
      index++;
      return result;
    });
  }
  return least;
}

export function succeed<T extends { ok: boolean }>(result: T): Extract<T, { ok: true }> {
  if (!result.ok) throw new Error(`A benchmark case failed: ${JSON.stringify(result)}`);
  return result as Extract<T, { ok: true }>;
}

/** A call that plans a line of `metres` from `start`, along one of the base's axes. */
export function linePlan(arm, start: number[], axis: number, metres: number) {
  const { position, orientation } = arm.forward(start);
  const goal = { position: position.with(axis, position[axis] + metres), orientation };
  return () => succeed(arm.planLine(start, goal, { linearSpeed: 0.25 }));
}
