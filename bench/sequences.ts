// Sequences on a UR5e: a blended square, and dense paths beside toppra. Alone, after `npm run build`:
//   node --import ./test/support/register.js bench/sequences.ts PYTHON
// where PYTHON has bench/requirements.txt installed.
import { pathToFileURL } from 'node:url';
import { add, distance } from '../dist/math/vec3.js';
import { keptBytes } from './memory.js';
import { askPeer, leastTimes, succeed, ur5e } from './motion-setup.js';
import { digits, table } from './report.js';

/** The tool points down. */
const START = [0, -1.4, 1.6, -1.77, -1.57, 0];
const POINTS_IN_LAP = 1000;
const MOST_POINTS = 10_000;
const ROUNDS = 3;
/** In s: how often the tool's speed is measured. */
const SAMPLE_PERIOD = 0.002;

const arm = ur5e();
const home = arm.forward(START);
const lineBy = (offset, blend: number) => ({
  to: { ...home, position: add(home.position, offset) },
  motion: 'line' as const,
  blend,
});

/** Laps of a figure of eight in three dimensions, 30 cm across, with its points about 1.5 mm apart. */
const densePath = (count: number) =>
  Array.from({ length: count }, (_, k) => {
    const angle = (2 * Math.PI * (k + 1)) / POINTS_IN_LAP;
    return lineBy(
      [0.15 * Math.sin(angle), 0.15 * Math.sin(2 * angle), 0.05 * (1 - Math.cos(3 * angle))],
      0.01,
    );
  });

function denseRow(python: string, count: number): string[] {
  const steps = densePath(count);
  const plan = () => succeed(arm.planSequence(START, steps));
  const [seconds] = leastTimes(ROUNDS, (timed) => timed(plan));
  const { duration } = plan().trajectory;
  let seed = START;
  const postures = [START, ...steps.map(({ to }) => (seed = succeed(arm.solve(to, { seed })).joints))];
  const [toppra] = askPeer(python, 'lines', { paths: [postures] });
  return [
    count.toLocaleString('en'),
    `${digits(seconds)} s`,
    `${digits(keptBytes(plan, Math.ceil(MOST_POINTS / count)) / 1e6)} MB`,
    `${digits(duration)} s`,
    `${digits(toppra)} s (${digits(duration / toppra)} ×)`,
  ];
}

function squareSentence(): string {
  const corners = [
    [0.2, 0, 0],
    [0.2, 0.2, 0],
    [0, 0.2, 0],
    [0, 0, 0],
  ];
  const [stopping, blended] = [0, 0.04].map(
    (blend) =>
      succeed(
        arm.planSequence(
          START,
          corners.map((by) => lineBy(by, blend)),
          { linearSpeed: 0.25 },
        ),
      ).trajectory,
  );
  const toolAt = (time: number) => arm.forward(blended.at(time).positions).position;
  let slowest = Infinity;
  for (let time = 0; time < blended.duration; time += SAMPLE_PERIOD) {
    if (distance(toolAt(time), home.position) < 0.04) continue;
    slowest = Math.min(slowest, distance(toolAt(time), toolAt(time + SAMPLE_PERIOD)) / SAMPLE_PERIOD);
  }
  return (
    `A 20 cm square at 0.25 m/s takes ${digits(stopping.duration)} s with a stop at each corner. With 4 cm blends it takes ` +
    `${digits(blended.duration / stopping.duration, 2)} of that, and the tool never falls below ${digits(slowest, 2)} m/s between its ends.`
  );
}

/** `python` has toppra installed. */
export function sequenceFigures(python: string): string {
  const rows = [1000, 3000, MOST_POINTS].map((count) => denseRow(python, count));
  return `${table(['points', 'planning', 'memory', 'duration', "toppra's duration"], rows)}\n\n${squareSentence()}`;
}

if (import.meta.url === pathToFileURL(process.argv[1]).href)
  console.log(sequenceFigures(process.argv[2] ?? 'python3'));
