// Loading, failing and batches, on every robot.
import { loadArm } from '../dist/index.js';
import { fromRpy } from '../dist/math/quat.js';
import { Random } from '../dist/math/random.js';
import { lastPassing } from '../test/support/bisect.js';
import { flatPoses, reachablePoses } from '../test/support/postures.js';
import { allocatedBytes } from './memory.js';
import { digits, table } from './report.js';
import { robots } from './robots.js';
import { coldLoad, leastOfEach, mean, quantile, timeEach, typicalRound, warmUp } from './timing.js';

const BATCH = 10_000;
/** In m. */
const NEAR_MISS = 1e-5;

const load = ({ path, base, tip }) => loadArm(path, { base, tip });

function roundsOf(inputs, call, count: number) {
  warmUp(inputs, call);
  return Array.from({ length: count }, () => timeEach(inputs, call));
}

/**
 * Reachable poses, pushed outwards or turned any way, so that many miss only just, by their orientation or by a
 * limit.
 */
async function failureTimes(robot) {
  const arm = await load(robot);
  const random = new Random(2);
  const goals = reachablePoses(arm.chain, 600, random)
    .map(({ position, orientation }, i) => {
      if (i % 2)
        return { position, orientation: fromRpy([0, 0, 0].map(() => random.between(-Math.PI, Math.PI))) };
      const stretch = random.between(1, 2);
      return { position: position.map((value) => value * stretch), orientation };
    })
    .filter((goal) => !arm.solve(goal).ok);
  const rounds = roundsOf(goals, (goal) => arm.solve(goal), 15).map((round) =>
    round.map((micros) => micros / 1e3),
  );
  const typical = typicalRound(rounds);
  return {
    mean: mean(typical),
    p99: quantile(typical, 0.99),
    undisturbed: quantile(leastOfEach(rounds), 0.99),
  };
}

/** The pose moved straight out from the base, to just past the place where the arm stops reaching it. */
function justTooFar(arm, { position, orientation }) {
  const distance = Math.hypot(...position);
  const movedOut = (by: number) => ({
    position: position.map((value) => value * (1 + by / distance)),
    orientation,
  });
  const reached = lastPassing((by) => arm.solve(movedOut(by)).ok, [0, 10], NEAR_MISS / 10);
  return movedOut(reached + NEAR_MISS);
}

async function nearMissTime(robot): Promise<number> {
  const arm = await load(robot);
  const goals = reachablePoses(arm.chain, 40, new Random(4))
    .map((pose) => justTooFar(arm, pose))
    .filter((goal) => !arm.solve(goal).ok);
  return mean(typicalRound(roundsOf(goals, (goal) => arm.solve(goal), 5))) / 1e3;
}

async function batchFigures(robot) {
  const arm = await load(robot);
  const goals = flatPoses(reachablePoses(arm.chain, BATCH, new Random(3)));
  const joints = new Float64Array(BATCH * arm.joints.length);
  const micros = typicalRound(roundsOf([goals], () => arm.solveBatch(goals, joints), 5))[0] / BATCH;
  const allocated = (rows: number) => {
    const [some, out] = [goals.subarray(0, 7 * rows), joints.subarray(0, arm.joints.length * rows)];
    return allocatedBytes(() => arm.solveBatch(some, out));
  };
  return `${digits(micros)} µs and ${Math.round(Math.max(0, allocated(1000) - allocated(0)) / 1000)} B a pose`;
}

/** The median over the robots, and the largest with its robot's name. */
function acrossRobots(millis: number[]): string[] {
  const most = Math.max(...millis);
  return [
    `${digits(quantile(millis, 0.5), 2)} ms`,
    `${digits(most, 2)} ms (${robots[millis.indexOf(most)].name})`,
  ];
}

export async function scaleTable(): Promise<string> {
  const loads = robots.map(coldLoad);
  const failures = [];
  for (const robot of robots) failures.push(await failureTimes(robot));
  const nearMisses = [];
  for (const robot of robots) nearMisses.push(await nearMissTime(robot));
  const batches = [];
  for (const robot of robots.filter(({ name }) => /example_arm|irb2400|ur5e|doosan|crx|fr3|dobot/.test(name)))
    batches.push([robot.name, await batchFigures(robot)]);
  const times = [
    ['first `loadArm` in a new process', ...acrossRobots(loads)],
    ['an unreachable goal with its explanation, mean', ...acrossRobots(failures.map(({ mean }) => mean))],
    ['the same, 99th percentile', ...acrossRobots(failures.map(({ p99 }) => p99))],
    [
      "that percentile of each goal's least time",
      ...acrossRobots(failures.map(({ undisturbed }) => undisturbed)),
    ],
    [`a goal only ${digits(NEAR_MISS * 1e6)} µm too far out, mean`, ...acrossRobots(nearMisses)],
  ];
  return `${table(['work', 'median robot', 'slowest robot'], times)}\n\n${table(['robot', '`solveBatch`'], batches)}`;
}
