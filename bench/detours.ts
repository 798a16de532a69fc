// MotionBenchMaker's 700 problems, beside OMPL's RRT-Connect on Pinocchio. coal samples the timed trajectories.
import * as library from '../dist/index.js';
import { jointDistance } from '../dist/motion/path/joint-path.js';
import { findPath } from '../dist/planning/detour/find-path.js';
import { openProblems } from '../test/support/collision-robots.js';
import { hasShared } from '../test/support/shared.js';
import { askCollisionPeer, NO_DATA, ROBOTS } from './collision-peer.js';
import { digits, table } from './report.js';
import { quantile } from './timing.js';

/** We and OMPL take turns, which evens out a machine whose speed varies from minute to minute. */
const PROBLEMS_PER_TURN = 25;
/** The plans to a pose that coal samples too, of each scene's 50. */
const SAMPLED_POSE_PLANS = 10;
const SAMPLES_PER_RADIAN = 100;
const MOST_STEPS = 20_000;

/** The clock also counts other processes, and the processor's time also V8's compiler threads. The lesser is nearer the truth. */
function timed<Result>(call: () => Result) {
  const [started, used] = [performance.now(), process.cpuUsage()];
  const result = call();
  const { user, system } = process.cpuUsage(used);
  return { result, ms: Math.min(performance.now() - started, (user + system) / 1e3) };
}

const lengthOf = (path) =>
  path.slice(1).reduce((sum, posture, k) => sum + jointDistance(posture, path[k]), 0);

/** Postures along a trajectory, about evenly far apart. */
function posturesAlong(trajectory) {
  const { duration } = trajectory;
  const postures = [trajectory.at(0).positions];
  for (let time = 0; time < duration; time += duration / 2000) {
    const { positions } = trajectory.at(time);
    if (jointDistance(positions, postures.at(-1)) >= 1 / SAMPLES_PER_RADIAN) postures.push(positions);
  }
  return [...postures, trajectory.at(duration).positions];
}

function solve({ arm, scene, enter }, problem) {
  const { start, goal } = problem;
  enter(problem);
  // The pairs are listed on first use. The peer's are not timed either.
  scene.check(start);
  const whole = timed(() => arm.planMove(start, goal, { scene }));
  const pose = timed(() => arm.planMove(start, arm.forward(goal), { scene }));
  const path = timed(() => {
    const request = { start, goals: [{ joints: goal, distance: 0 }], locked: start.map(() => false) };
    return findPath(arm.chain, scene, { ...request, margins: scene.marginsAt(start), mostSteps: MOST_STEPS });
  });
  return { problem, whole, pose, path, direct: arm.planMove(start, goal).trajectory.duration };
}

async function measure(python: string, name: string) {
  const cell = await openProblems(library, name);
  const runs = [];
  const ompl = [];
  for (let first = 0; first < cell.problems.length; first += PROBLEMS_PER_TURN) {
    const problems = cell.problems.slice(first, first + PROBLEMS_PER_TURN);
    runs.push(...problems.map((problem) => solve(cell, problem)));
    ompl.push(...askCollisionPeer(python, 'plans', cell, { problems }));
  }
  const sampled = runs.map(({ problem, whole, pose }) => ({
    obstacles: problem.obstacles,
    postures: [whole, ...(problem.id <= SAMPLED_POSE_PLANS ? [pose] : [])]
      .filter(({ result }) => result.ok)
      .flatMap(({ result }) => posturesAlong(result.trajectory)),
  }));
  const contacts = askCollisionPeer(python, 'contacts', cell, { problems: sampled });

  const spread = (values: number[]) => [0.5, 0.95, 1].map((share) => digits(quantile(values, share)));
  const median = (values: number[]) => quantile(values, 0.5);
  const omplMs = ompl.map(({ seconds }) => 1e3 * seconds);
  const isSolved = ({ result }) => result.ok ?? 'path' in result;
  const timeRow = (work: string, key: string) => [
    name,
    `${work}, ms`,
    `${runs.filter((run) => isSolved(run[key])).length} of ${runs.length}`,
    ...spread(runs.map((run) => run[key].ms)),
    `**1/${digits(median(omplMs) / median(runs.map((run) => run[key].ms)), 2)}**`,
  ];
  const lengths = runs.filter(({ path }) => isSolved(path)).map(({ path }) => lengthOf(path.result.path));
  const omplLengths = ompl.filter(({ length }) => length !== null).map(({ length }) => length);
  const slowings = runs
    .filter(({ whole }) => whole.result.ok)
    .map(({ whole, direct }) => whole.result.trajectory.duration / direct);
  return {
    rows: [
      [name, 'OMPL, ms', `${omplLengths.length} of ${ompl.length}`, ...spread(omplMs), ''],
      timeRow('shortened path', 'path'),
      timeRow('`planMove` to joint values', 'whole'),
      timeRow('`planMove` to a pose', 'pose'),
      [name, 'path length, rad', '', ...spread(lengths), digits(median(lengths) / median(omplLengths), 2)],
      [
        name,
        "duration over the direct move's",
        '',
        ...[0.5, 0.95, 1].map((share) => quantile(slowings, share).toFixed(2)),
        '',
      ],
    ],
    summary:
      `${name}: the first call took ${digits(runs[0].whole.ms, 2)} ms. coal found a contact in ` +
      `${contacts.reduce((sum, count) => sum + count)} of ${sampled.reduce((sum, { postures }) => sum + postures.length, 0)} postures.`,
  };
}

export async function detourFigures(python: string): Promise<string> {
  if (!hasShared) return NO_DATA;
  const results = [];
  for (const name of ROBOTS) results.push(await measure(python, name));
  return [
    table(
      ['robot', 'figure', 'solved', 'median', '95%', 'worst', "median over OMPL's"],
      results.flatMap(({ rows }) => rows),
    ),
    results.map(({ summary }) => `- ${summary}`).join('\n'),
  ].join('\n\n');
}
