// Posture checks beside Pinocchio with coal, the time to load a scene, and how both grow with the obstacles.
import { execFileSync } from 'node:child_process';
import * as library from '../dist/index.js';
import { Random } from '../dist/math/random.js';
import { collisionRobot, openProblems, packages, withUrdf } from '../test/support/collision-robots.js';
import { randomPosture } from '../test/support/postures.js';
import { hasShared } from '../test/support/shared.js';
import { askCollisionPeer, NO_DATA, ROBOTS } from './collision-peer.js';
import { digits, table } from './report.js';
import { leastOfEach, mean, quantile, timeEach, warmUp } from './timing.js';

const PROBLEMS_PER_SCENE = 2;
const POSTURES = 100;
const ROUNDS = 10;

const leastTimes = (inputs, call) =>
  leastOfEach(Array.from({ length: ROUNDS }, () => timeEach(inputs, call)));

async function checkRows(python: string, name: string) {
  const cell = await openProblems(library, name);
  const { arm, scene, enter } = cell;
  const random = new Random(1);
  const problems = cell.problems
    .filter(({ id }) => id <= PROBLEMS_PER_SCENE)
    .map((problem) => ({
      ...problem,
      postures: Array.from({ length: POSTURES }, () => randomPosture(arm.chain, random)),
    }));
  const [first, all] = [(q) => scene.contactAt(q), (q) => scene.check(q)];
  const ours = problems.map((problem, i) => {
    const { postures } = problem;
    enter(problem);
    if (i === 0) warmUp(postures, (q) => [first(q), all(q)]);
    return {
      free: postures.map((q) => all(q).free),
      first: leastTimes(postures, first),
      all: leastTimes(postures, all),
    };
  });
  const theirs = askCollisionPeer(python, 'checks', cell, { problems, rounds: 3 });
  const [free, theirFree] = [ours, theirs].map((results) => results.flatMap((result) => result.free));
  const row = (work: string, key: string, counts: (isFree: boolean) => boolean) => {
    const [own, peer] = [ours, theirs].map((results) =>
      results.flatMap((result) => result[key]).filter((_, i) => counts(free[i])),
    );
    const pair = (summary) => [
      digits(summary(own)),
      digits(1e6 * summary(peer)),
      `**${digits(summary(own) / summary(peer) / 1e6, 2)}**`,
    ];
    return [name, work, ...pair((times) => quantile(times, 0.5)), ...pair(mean)];
  };
  return {
    rows: [
      row('any, to the first contact', 'first', () => true),
      row('any, all contacts', 'all', () => true),
      row(`the free ${digits(100 * mean(free.map(Number)), 2)}%`, 'all', (isFree) => isFree),
    ],
    differences: free.filter((isFree, i) => isFree !== theirFree[i]).length,
    count: free.length,
  };
}

/** The time of the first `loadScene` and the first check in a new process, in ms: the least of three. */
function coldLoad(name: string): Promise<number> {
  const { base, tip, srdf, ...robot } = collisionRobot(name);
  const script = `
    const [library, path, armOptions, options] = JSON.parse(process.argv[1]);
    const { loadArm, loadScene } = await import(library);
    const arm = await loadArm(path, armOptions);
    const started = performance.now();
    (await loadScene(arm, options)).check(arm.joints.map(() => 0));
    console.log(performance.now() - started);`;
  return withUrdf(robot, (path) => {
    const options = { packages, srdf: srdf ? `${packages}/${srdf}` : undefined };
    const given = JSON.stringify([
      new URL('../dist/index.js', import.meta.url).href,
      path,
      { base, tip },
      options,
    ]);
    const once = () => Number(execFileSync(process.execPath, ['--input-type=module', '-e', script, given]));
    return Math.min(once(), once(), once());
  });
}

/** The Panda among 2 cm boxes that are strewn over its reach. */
async function growthRows() {
  const { arm, scene, enter } = await openProblems(library, 'panda');
  const random = new Random(2);
  const postures = Array.from({ length: POSTURES }, () => randomPosture(arm.chain, random));
  const [few, many] = [100, 1000].map((count) => {
    const place = () => [0, 0, 0].map(() => random.between(-1.2, 1.2));
    const obstacles = Array.from({ length: count }, () => ({
      type: 'box',
      size: [0.02, 0.02, 0.02],
      position: place(),
    }));
    const adding = leastTimes([0], () => [enter({ obstacles }), scene.check(postures[0])]);
    const each = [(q) => scene.check(q), (q) => scene.distance(q)].map((call) => leastTimes(postures, call));
    return [adding, ...each].map(mean);
  });
  return ['replacing them all, and the first check', '`check`', '`distance`'].map((work, i) => [
    work,
    `${digits(few[i])} → ${digits(many[i])} µs (${digits(many[i] / few[i], 2)} ×)`,
  ]);
}

export async function collisionFigures(python: string): Promise<string> {
  if (!hasShared) return NO_DATA;
  const [checks, loads] = [[], []];
  for (const name of ROBOTS) checks.push(await checkRows(python, name));
  for (const name of [...ROBOTS, 'so101']) loads.push(`${name} ${digits(await coldLoad(name), 2)} ms`);
  const total = (key: string) => checks.reduce((sum, check) => sum + check[key], 0);
  return [
    table(
      ['robot', 'postures', 'median µs', 'Pinocchio', 'ratio', 'mean µs', 'Pinocchio', 'ratio'],
      checks.flatMap(({ rows }) => rows),
    ),
    `The verdicts differ on ${total('differences')} of ${total('count')} postures. Loading a scene: ${loads.join(', ')}.`,
    table(['100 → 1,000 obstacles', 'time'], await growthRows()),
  ].join('\n\n');
}
