// Moves, lines and tracking on a UR5e, beside Ruckig and toppra. Alone, after `npm run build`:
//   node --import ./test/support/register.js bench/motion.ts PYTHON
// where PYTHON has bench/requirements.txt installed.
import { pathToFileURL } from 'node:url';
import { slerp } from '../dist/math/quat.js';
import { Random } from '../dist/math/random.js';
import { askPeer, leastTimes, LIMITS, linePlan, START, succeed, ur5e } from './motion-setup.js';
import { measureCircle, measureSteps, trackingRows } from './motion-tracking.js';
import { digits } from './report.js';
import { leastOfEach, spread } from './timing.js';

const MOVES = 2000;
const LINES = 40;
const ROUNDS = 20;
/** The moves are timed by us and by Ruckig in turn, which evens out a machine whose speed varies from second to second. */
const TURNS = 15;
/** How many postures along a line toppra is given. */
const PATH_POINTS = 401;

function measureMoves(python: string) {
  const arm = ur5e();
  const random = new Random(1);
  const within = (bound: number) => arm.joints.map(() => random.between(-bound, bound));
  const moves = Array.from({ length: MOVES }, () => ({
    from: {
      positions: within(Math.PI),
      velocities: within(LIMITS.velocity),
      accelerations: within(LIMITS.acceleration),
    },
    to: within(Math.PI),
  }));
  const turns = Array.from({ length: TURNS }, () => ({
    ours: leastTimes(ROUNDS, (timed) => moves.forEach(({ from, to }) => timed(() => arm.planMove(from, to)))),
    ruckig: askPeer(python, 'moves', { moves, rounds: ROUNDS }),
  }));
  const { durations } = turns[0].ruckig;
  const trajectories = moves.map(({ from, to }) => succeed(arm.planMove(from, to)).trajectory);
  // The end itself is set to the target, so look just before it.
  const endErrors = trajectories.flatMap((trajectory, i) =>
    trajectory.at(trajectory.duration - 1e-6).positions.map((value, j) => Math.abs(value - moves[i].to[j])),
  );
  return {
    durationRatio: spread(trajectories.map(({ duration }, i) => duration / durations[i])),
    endError: spread(endErrors).most,
    seconds: {
      ours: spread(leastOfEach(turns.map(({ ours }) => ours))),
      ruckig: spread(leastOfEach(turns.map(({ ruckig }) => ruckig.seconds))),
    },
  };
}

/** The postures along a line, by the solver alone. */
function posturesAlong(arm, start: number[], goal) {
  const from = arm.forward(start);
  let seed = start;
  return Array.from({ length: PATH_POINTS }, (_, i) => {
    const share = i / (PATH_POINTS - 1);
    const position = from.position.map((value, k) => value + share * (goal.position[k] - value));
    const orientation = slerp(from.orientation, goal.orientation, share);
    return (seed = succeed(arm.solve({ position, orientation }, { seed })).joints);
  });
}

function measureLineDurations(python: string) {
  const arm = ur5e();
  const random = new Random(2);
  const near = (joints: number[], bound: number) =>
    joints.map((value) => value + random.between(-bound, bound));
  const [durations, paths] = [[], []] as [number[], number[][][]];
  while (durations.length < LINES) {
    const start = near(START, 0.6);
    const goal = arm.forward(near(start, random.between(0.05, 1.2)));
    const line = arm.planLine(start, goal);
    if (!line.ok) continue;
    durations.push(line.trajectory.duration);
    paths.push(posturesAlong(arm, start, goal));
  }
  const toppra: number[] = askPeer(python, 'lines', { paths });
  // A jerk limit adds one ramp at the least, however the line is timed.
  const ramp = LIMITS.acceleration / LIMITS.jerk;
  return {
    ours: spread(durations),
    toppra: spread(toppra),
    ratio: spread(durations.map((duration, i) => duration / toppra[i])),
    ratioLessRamp: spread(durations.map((duration, i) => (duration - ramp) / toppra[i])),
  };
}

/** The seconds to plan a 0.5 m line. */
function measureLinePlanning() {
  const plan = linePlan(ur5e(), START, 1, 0.5);
  return leastTimes(5 * ROUNDS, (timed) => timed(plan))[0];
}

/** Every figure, in seconds, metres and radians. `python` has ruckig and toppra installed. */
export function measureMotion(python: string) {
  return {
    moves: measureMoves(python),
    lineDurations: measureLineDurations(python),
    linePlanning: measureLinePlanning(),
    circle: measureCircle(python),
    steps: measureSteps(),
  };
}

/** The figures as a Markdown table. */
export function motionTable({
  moves,
  lineDurations,
  linePlanning,
  circle,
  steps,
}: ReturnType<typeof measureMotion>) {
  const ms = (value: number) => `${digits(1e3 * value)} ms`;
  const micros = ({ mean, p99 }) => `${digits(1e6 * mean)} / ${digits(1e6 * p99)} µs`;
  const range = ({ least, most }, decimals: number) =>
    `${least.toFixed(decimals)} to ${most.toFixed(decimals)}`;
  const { ours, ruckig } = moves.seconds;
  const rows = [
    ['work', 'arm-ik', 'peer'],
    ['---', '---', '---'],
    [
      '`planMove` from a moving state, mean / p99',
      `${micros(ours)} (${digits(ours.mean / ruckig.mean)} ×)`,
      `Ruckig ${micros(ruckig)}`,
    ],
    ["its duration over Ruckig's", range(moves.durationRatio, 6), ''],
    ['its worst end error', `${moves.endError.toExponential(0)} rad`, ''],
    [
      "a line's mean duration",
      `${digits(lineDurations.ours.mean)} s`,
      `toppra ${digits(lineDurations.toppra.mean)} s`,
    ],
    ["that over toppra's, which ignores jerk", range(lineDurations.ratio, 2), ''],
    ['the same, less one jerk ramp of 0.1 s', range(lineDurations.ratioLessRamp, 2), ''],
    ['`planLine`, 0.5 m', ms(linePlanning), ''],
    ...trackingRows(circle, steps, micros),
  ];
  return rows.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  console.log(motionTable(measureMotion(process.argv[2] ?? 'python3')));
}
