// Our public calls beside the peers', on the same postures, in alternating rounds.
import { readFileSync } from 'node:fs';
import { loadArm } from '../dist/index.js';
import { poseFromFrame } from '../dist/math/frame.js';
import { Random } from '../dist/math/random.js';
import { geometryAt } from '../dist/model/axes.js';
import { midRange } from '../dist/model/chain.js';
import { Kinematics } from '../dist/model/kinematics.js';
import { goalOf, missOf, randomPosture } from '../test/support/postures.js';
import { startPeer } from './peer.js';
import { robots } from './robots.js';
import { coldLoad, leastOfEach, mean, quantile, timeEach, warmUp } from './timing.js';

const POSES = 2000;
/** The two sides take turns for this long, which evens out a machine whose speed varies from second to second. */
const CONTEST_MS = 10_000;
/** A peer's answer counts if it is this close: ten times the tolerance that TRAC-IK is given. Ours must be exact. */
const PEER_TOLERANCE = 1e-4;
const OUR_TOLERANCE = 1e-9;
/** The all-branch peers ignore joint limits, so we are asked to as well. */
const NO_LIMITS = { ignoreLimits: true };

const all = (work, robot, peer, prebuilt?) => ({
  work: `all branches, ${work}`,
  robot,
  peer,
  prebuilt,
  all: true,
});
const one = (robot) => ({ work: 'one solution, 7 joints', robot, peer: 'TRAC-IK', all: false });
const CONTESTS = [
  all('spherical wrist', 'example_arm', 'EAIK'),
  all('spherical wrist', 'abb_irb2400', 'EAIK'),
  all('spherical wrist', 'fanuc_lrmate200id', 'EAIK'),
  all('spherical wrist', 'fanuc_lrmate200id', 'ssik', 'lrmate200id'),
  all('three parallel axes', 'ur5e', 'EAIK'),
  all('three parallel axes', 'ur5e', 'ssik', 'ur5e'),
  all('rounded constants', 'doosan_m1013', 'ssik', 'm1013'),
  all('general 6R', 'fanuc_crx10ia_l', 'ssik', 'crx10ial'),
  all('general 6R', 'xarm6', 'ssik', 'xarm6'),
  all('general 6R', 'kinova_jaco2_j2n6s300', 'ssik', 'jaco2'),
  one('franka_fr3'),
  one('kuka_iiwa14'),
  one('kinova_gen3'),
  one('pr2_right_arm'),
];

/** `misses` has the error of each answer to each goal. */
function summarise(rounds: number[][], misses: number[][], tolerance: number, loadMs: number) {
  const times = rounds.flat();
  return {
    mean: mean(times),
    p99: quantile(times, 0.99),
    undisturbed: mean(leastOfEach(rounds)),
    success: misses.filter((errors) => errors.some((error) => error <= tolerance)).length / misses.length,
    worstError: misses.flat().reduce((worst, error) => Math.max(worst, error), 0),
    answers: misses.flat().length / misses.length,
    loadMs,
  };
}

async function run(contest, robot, python: string) {
  const { base, tip, path } = robot;
  const arm = await loadArm(path, { base, tip });
  const { chain } = arm;
  const random = new Random(1);
  const postures = Array.from({ length: POSES }, () => randomPosture(chain, random));
  const goals = postures.map((q) => goalOf(chain, q));
  const { axes, home } = geometryAt(new Kinematics(chain), new Float64Array(chain.joints.length));
  const model = { axes, home: poseFromFrame(home), urdf: readFileSync(path, 'utf8'), base, tip };
  const peer = startPeer(python, { ...contest, ...model, postures, goals, seed: chain.joints.map(midRange) });
  const { loadMs, answers } = await peer.answers;

  const solve = contest.all ? (goal) => arm.solveAll(goal, NO_LIMITS) : (goal) => arm.solve(goal);
  warmUp(goals, solve);
  const rounds = { ours: [], peer: [] };
  for (const end = performance.now() + CONTEST_MS; performance.now() < end;) {
    const started = performance.now();
    rounds.peer.push(await peer.round());
    const turnEnd = 2 * performance.now() - started;
    while (performance.now() < turnEnd) rounds.ours.push(timeEach(goals, solve));
  }
  await peer.close();

  const ourMisses = goals.map((goal) => {
    const result = solve(goal);
    return result.ok ? (result.solutions ?? [result]).map(({ joints }) => missOf(chain, joints, goal)) : [];
  });
  const peerMisses = answers.map(
    (answer, i) => answer.misses ?? answer.postures.map((q) => missOf(chain, q, goals[i])),
  );
  return {
    ...contest,
    ours: summarise(rounds.ours, ourMisses, OUR_TOLERANCE, coldLoad(robot)),
    theirs: summarise(rounds.peer, peerMisses, PEER_TOLERANCE, loadMs),
  };
}

export async function measureSolvers(python: string) {
  const results = [];
  for (const contest of CONTESTS) {
    const robot = robots.find(({ name }) => name === contest.robot);
    if (!robot) continue;
    console.error(`${contest.robot} beside ${contest.peer}`);
    results.push(await run(contest, robot, python));
  }
  return results;
}
