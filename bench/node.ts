// The node over real DDS on loopback: how soon a pose is answered, and what following a stream costs.
// Alone: node --import ./test/support/register.js bench/node.ts [--rounds N] [--seconds N] [--profile FOLDER]
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { loadArm } from '../src/files/load-arm.js';
import type { Pose } from '../src/math/pose.js';
import { Random } from '../src/math/random.js';
import { parameterArguments } from '../src/ros/core/arguments.js';
import { ChildProgram, programPath } from '../src/ros/core/child-program.js';
import { claimPrivateDomain } from '../src/ros/core/private-domain.js';
import { rosEnvironment } from '../src/runtime/ros-environment.js';
import { mean, spread, type Spread } from './timing.js';

export interface NodeBenchOptions {
  /** Round trips to each node. */
  rounds?: number;
  /** How long to stream. */
  seconds?: number;
  /** Stream among the example's obstacles. */
  hasScene?: boolean;
  /** A folder for V8's CPU profiles of the node. Profiling slows it. */
  profile?: string;
}

export interface LatencyFigures {
  /** In seconds. */
  ours: Spread;
  echo: Spread;
  /** Of the means. */
  ratio: number;
  /** In the echo's trajectory, which is our node's of median length. */
  points: number;
}

export interface LoadFigures {
  hasScene: boolean;
  seconds: number;
  /** Per second, as the client counted them. */
  targetRate: number;
  trajectoryRate: number;
  /** Of one core, over all the node's threads. */
  cpuPercent: number;
  /** Resident, in MB: the largest, and the means over the second and the last quarter of the run. */
  memory: { peak: number; early: number; late: number };
}

const ROBOT = join(import.meta.dirname, '../urdf/example_arm.urdf');
const SCENE = join(import.meta.dirname, '../urdf/scenes/example.yaml');
const HOME = [0, 0.2, 0.4, 0, 0.97, 0];
const WARM_UP_ROUNDS = 200;
const STATE_RATE = 500;
const STREAM_RATE = 100;
/** The stream goes round a level circle of this radius, in m, in this many seconds. */
const CIRCLE = { radius: 0.08, period: 3 };
/** So that one hiccup of the machine does not stop the arm for the rest of a long run. */
const LENIENT = { state_timeout: 5, stream_timeout: 5, stall_timeout: 5 };
const SAMPLE_MS = 250;
/** Linux reports CPU time in these ticks per second, whatever the kernel's own. */
const TICKS_PER_SECOND = 100;

/** Each target pre-empts the one before. The two nodes take turns, so that both meet the same machine. */
export async function benchLatency({ rounds = 1000, profile }: NodeBenchOptions): Promise<LatencyFigures> {
  const arm = await loadArm(ROBOT);
  const random = new Random(1);
  const poses = Array.from({ length: 100 }, () =>
    arm.forward(HOME.map((q) => q + random.between(-0.5, 0.5))),
  );
  return withNode({}, {}, profile, async (_node, python) => {
    python('node_echo.py');
    const task = { measure: 'latency', poses, warm_up: WARM_UP_ROUNDS, rounds };
    const times = await resultOf(python('node_client.py', task));
    const [ours, echo] = [times.ours, times.echo].map(spread);
    return { ours, echo, ratio: ours.mean / echo.mean, points: times.points };
  });
}

/** The simulated controller publishes its state at the rate of the joint states, as a real one does. */
async function benchLoad({
  seconds = 30,
  hasScene = false,
  profile,
}: NodeBenchOptions): Promise<LoadFigures> {
  const poses = circleThrough((await loadArm(ROBOT)).forward(HOME));
  const parameters = hasScene ? { scene_file: SCENE } : {};
  return withNode({ update_rate: STATE_RATE }, parameters, profile, async (node, python) => {
    const client = python('node_client.py', { measure: 'stream', poses, rate: STREAM_RATE, seconds });
    while (!client.exit && !client.output.includes('STREAMING')) await once(client, 'change');
    const samples = [usage(node)];
    while (!client.exit && !client.output.includes('RESULT'))
      samples.push(await delay(SAMPLE_MS).then(() => usage(node)));
    const { targets, trajectories } = await resultOf(client);

    const [first, last] = [samples[0], samples[samples.length - 1]];
    const megabytes = samples.map((sample) => sample.megabytes);
    const quarter = (n: number) =>
      mean(megabytes.slice((n * megabytes.length) / 4, ((n + 1) * megabytes.length) / 4));
    return {
      hasScene,
      seconds,
      targetRate: targets / seconds,
      trajectoryRate: trajectories / seconds,
      cpuPercent: (100 * (last.cpuSeconds - first.cpuSeconds)) / (last.at - first.at),
      memory: { peak: Math.max(...megabytes), early: quarter(1), late: quarter(3) },
    };
  });
}

export const benchLoads = async (options: NodeBenchOptions): Promise<LoadFigures[]> => [
  await benchLoad(options),
  await benchLoad({ ...options, hasScene: true }),
];

export function formatNodeFigures({
  latency,
  loads = [],
}: {
  latency?: LatencyFigures;
  loads?: LoadFigures[];
}): string {
  const lines = [];
  if (latency) {
    const row = (name: string, { mean, median, p99 }: Spread) =>
      `| ${name} | ${[mean, median, p99].map((seconds) => `${(1000 * seconds).toFixed(2)} ms`).join(' | ')} |`;
    lines.push(
      '| pose published → trajectory received | mean | median | 99th percentile |',
      '| --- | --- | --- | --- |',
      row('arm_ik', latency.ours),
      row(`an rclpy node that echoes ${latency.points} points`, latency.echo),
      `\nRatio of the means: ${latency.ratio.toFixed(2)}.\n`,
    );
  }
  for (const load of loads) {
    const { peak, early, late } = load.memory;
    lines.push(
      `- ${load.hasScene ? 'Avoiding the example scene' : 'With no obstacles'}, at ${load.targetRate.toFixed(0)} targets a second for ${load.seconds} s ` +
        `(${load.trajectoryRate.toFixed(0)} trajectories a second), the node used ` +
        `${load.cpuPercent.toFixed(1)}% of one core and at most ${peak.toFixed(0)} MB ` +
        `(${early.toFixed(0)} MB in the second quarter, ${late.toFixed(0)} MB in the last).`,
    );
  }
  return lines.join('\n');
}

/** Runs `measure` beside the node and a simulated arm, and ends them and every Python that it started. */
async function withNode<Figures>(
  simParameters: object,
  nodeParameters: object,
  profile: string | undefined,
  measure: (node: ChildProgram, python: (file: string, task?: object) => ChildProgram) => Promise<Figures>,
): Promise<Figures> {
  const domain = await claimPrivateDomain();
  const env = domain.confine(await rosEnvironment());
  const programs: ChildProgram[] = [];
  const start = (command: string, ...args: string[]) =>
    programs[programs.push(new ChildProgram(command, args, env)) - 1];
  // Ctrl-C does not reach them, as each has a process group of its own.
  const interrupt = () => programs.forEach((program) => program.signal('SIGINT'));
  process.on('SIGINT', interrupt);
  try {
    const sim = parameterArguments({ robot_file: ROBOT, initial_positions: HOME, ...simParameters });
    start(process.execPath, programPath('sim'), ...sim);
    const profiling = profile ? ['--cpu-prof', `--cpu-prof-dir=${profile}`] : [];
    const parameters = parameterArguments({ ...LENIENT, ...nodeParameters });
    const node = start(process.execPath, ...profiling, programPath('node'), ...parameters);
    return await measure(node, (file, task = {}) =>
      start('python3', join(import.meta.dirname, file), JSON.stringify(task)),
    );
  } finally {
    for (const program of programs.reverse()) await program.stop();
    process.off('SIGINT', interrupt);
    domain.release();
  }
}

async function resultOf(client: ChildProgram) {
  await client.exited;
  const result = /^RESULT (.*)$/m.exec(client.output);
  if (!result) throw new Error(`The benchmark's client failed:\n${client.output}`);
  return JSON.parse(result[1]);
}

function circleThrough({ position: [x, y, z], orientation }: Pose): Pose[] {
  const count = STREAM_RATE * CIRCLE.period;
  return Array.from({ length: count }, (_, i) => {
    const angle = (2 * Math.PI * i) / count;
    return {
      position: [x + CIRCLE.radius * (Math.cos(angle) - 1), y + CIRCLE.radius * Math.sin(angle), z],
      orientation,
    };
  });
}

/** From Linux's /proc. */
function usage({ pid, exit, output }: ChildProgram): { at: number; cpuSeconds: number; megabytes: number } {
  if (exit) throw new Error(`The node ended:\n${output}`);
  const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
  const [userTicks, systemTicks] = stat.slice(stat.lastIndexOf(')')).split(' ').slice(12, 14).map(Number);
  const kibibytes = Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]);
  return {
    at: performance.now() / 1000,
    cpuSeconds: (userTicks + systemTicks) / TICKS_PER_SECOND,
    megabytes: (1024 * kibibytes) / 1e6,
  };
}

if (process.argv[1] === import.meta.filename) {
  const text = { type: 'string' } as const;
  const { values } = parseArgs({ options: { rounds: text, seconds: text, profile: text } });
  const [rounds, seconds] = [values.rounds, values.seconds].map((given) =>
    given ? Number(given) : undefined,
  );
  const options = { rounds, seconds, profile: values.profile };
  // A count of 0 leaves that part out.
  const latency = rounds === 0 ? undefined : await benchLatency(options);
  const loads = seconds === 0 ? [] : await benchLoads(options);
  console.log(formatNodeFigures({ latency, loads }));
}
