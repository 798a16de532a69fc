// How time and memory grow with ten times the goals, the line's length or the joints.
import { parseArm } from '../dist/index.js';
import { Random } from '../dist/math/random.js';
import { flatPoses, goalOf, randomPosture, reachablePoses } from '../test/support/postures.js';
import { keptBytes } from './memory.js';
import { linePlan, START, succeed, ur5e } from './motion-setup.js';
import { digits, table } from './report.js';
import { mean, timeEach, typicalRound, warmUp } from './timing.js';

const ROUNDS = 15;

/** A piece of work at one size: the calls to time, and something whose memory stands for it. */
interface Work {
  calls: (() => unknown)[];
  keep: () => unknown;
}

function batch(count: number): Work {
  const arm = ur5e();
  const goals = flatPoses(reachablePoses(arm.chain, count, new Random(3)));
  const solve = (joints: Float64Array) => arm.solveBatch(goals, joints) && joints;
  const reused = new Float64Array(6 * count);
  return { calls: [() => solve(reused)], keep: () => solve(new Float64Array(6 * count)) };
}

function line(metres: number): Work {
  const plan = linePlan(ur5e(8), [1, ...START], 2, metres);
  return { calls: Array(10).fill(plan), keep: plan };
}

/** A snake of 1 m. Each goal's seed is up to `off` from a posture that meets it in each joint, or else mid-range. */
function snake(count: number, off?: number): Work {
  const joints = Array.from({ length: count }, (_, i) => {
    const row = { a: 1 / count, alpha: i % 2 ? 90 : -90, d: 0, theta: 0, lower: -90, upper: 90 };
    return { name: `j${i}`, type: 'revolute', ...row };
  });
  const load = () => parseArm(JSON.stringify({ convention: 'standard', angle_unit: 'deg', joints }));
  const arm = load();
  const random = new Random(4);
  const calls = Array.from({ length: 200 }, () => {
    const q = randomPosture(arm.chain, random);
    const [goal, seed] = [goalOf(arm.chain, q), off && q.map((value) => value + random.between(-off, off))];
    return () => succeed(arm.solve(goal, { seed }));
  });
  return { calls, keep: load };
}

/** The two sizes take turns, so that a busy moment slows both. */
function compare(name: string, works: Work[]): string[] {
  const run = (call: () => unknown) => call();
  for (const { calls } of works) warmUp(calls, run);
  const rounds = Array.from({ length: ROUNDS }, () => works.map(({ calls }) => timeEach(calls, run)));
  const millis = works.map((_, i) => mean(typicalRound(rounds.map((round) => round[i]))) / 1e3);
  const kilobytes = works.map(({ keep }) => keptBytes(keep) / 1e3);
  const growth = ([small, large]: number[], unit: string) =>
    `${digits(small)} → ${digits(large)} ${unit} (${digits(large / small, 2)} ×)`;
  return [name, growth(millis, 'ms'), growth(kilobytes, 'kB')];
}

export const growthTable = (): string =>
  table(
    ['work', 'time', 'memory'],
    [
      compare('`solveBatch`, 10,000 → 100,000 goals', [batch(1e4), batch(1e5)]),
      compare('`planLine` along a rail, 0.5 → 5 m', [line(0.5), line(5)]),
      compare('`solve` from mid-range, 12 → 120 joints', [snake(12), snake(120)]),
      compare('the same, from a seed 0.1 rad off', [snake(12, 0.1), snake(120, 0.1)]),
    ],
  );
