import { Option, type Command } from 'commander';
import type { Arm } from '../../arm/arm.js';
import { METRE, type Unit } from '../../description/text/quantity.js';
import type { Failure, Priority } from '../../ik/types.js';
import type { Joint } from '../../model/chain.js';
import { readPositive } from '../../model/checks.js';
import { InputError } from '../../model/input-error.js';
import { NANOSECONDS, type Trajectory } from '../../motion/trajectory.js';
import type { Scales } from '../../motion/types.js';
import type { PlannedMove } from '../../planning/types.js';
import { angleOut, formatNumber, formatRough, formatTable, jointUnit, jointValuesOut } from '../format.js';
import { addGoalOptions, goalFrom, hasGoal, type GoalFlags } from '../goal-options.js';
import { textCell } from '../goals/answer-formats.js';
import { angleUnit, parseJointValues, parseNumber, parseNumbers } from '../numbers.js';
import {
  addOutputOptions,
  EXIT,
  print,
  printFailure,
  printJson,
  printNote,
  printPaced,
  printWarnings,
  withFlags,
  writeOutputFile,
  type OutputFlags,
} from '../output.js';
import { addRobotOptions, openArm, type RobotFlags } from '../robot-options.js';
import { addSceneOptions, openScene, type SceneFlags } from '../scene-options.js';
import { parseLocked, priorityOption } from '../solve-options.js';

interface Flags extends RobotFlags, GoalFlags, OutputFlags, SceneFlags {
  from: string;
  fromVelocities?: string;
  fromAccelerations?: string;
  to?: string;
  steps?: string;
  encoding?: string;
  detours?: boolean;
  line?: boolean;
  linearSpeed?: string;
  angularSpeed?: string;
  velocityScale?: string;
  accelerationScale?: string;
  weights?: string;
  locked?: string[];
  priority?: Priority;
  tolerance?: string;
  dt?: string;
  csv?: boolean;
  plot?: string;
}

type Result = PlannedMove & { stepTimes?: number[] };

/** Over a quarter of an hour at a kilohertz; a `--dt` that asks for more is a slip. */
const MOST_POINTS = 1e6;
const TABLE_DECIMALS = 6;

const EXAMPLES = `
Examples:
  arm-ik plan urdf/example_arm.urdf --from 0,0,0,0,1,0 --position 0.5,-0.1,0.4 --orientation 0,1,0,0
  arm-ik plan urdf/example_arm.urdf --from 0,0,0,0,1,0 --position 0.5,-0.1,0.4 --line --plot line.svg
  arm-ik plan urdf/example_arm.urdf --from 0,0,0,0,60,0 --to 90,20,0,0,45,0 --degrees --csv --dt 0.01
  arm-ik plan urdf/example_arm.urdf --from 0,0,0,0,1,0 --steps urdf/steps/example.csv --scene urdf/scenes/example.yaml`;

export function register(program: Command): void {
  const command = program
    .command('plan')
    .description('plan a timed trajectory to a goal, to joint values or through steps');
  const goalFlags = [
    'position',
    'orientation',
    'rpy',
    'freeAxis',
    'freeAxisIn',
    'weights',
    'locked',
    'priority',
    'tolerance',
  ];
  addRobotOptions(command)
    .requiredOption('--from <a,b,…>', 'the joint values at the start')
    .option('--from-velocities <a,b,…>', "the joints' velocities at the start (default: 0)")
    .option('--from-accelerations <a,b,…>', "the joints' accelerations at the start (default: 0)");
  addGoalOptions(command)
    .addOption(
      new Option('--to <a,b,…>', 'go to these joint values instead of a goal').conflicts([
        ...goalFlags,
        'line',
      ]),
    )
    .addOption(
      new Option(
        '--steps <file>',
        'go through a CSV of goals with the columns motion, blend and speed; - is stdin',
      ).conflicts(['to', 'position', 'orientation', 'rpy']),
    )
    .option('--encoding <name>', 'the code page of a --steps file that is not Unicode')
    .option('--line', 'move the tool in a straight line; with --steps, where a row names no motion')
    .option('--linear-speed <m/s>', "the tool's top speed on lines and arcs")
    .option('--angular-speed <rad/s>', "the tool's top rate of turn on lines and arcs")
    .option('--velocity-scale <0..1>', "the share of each joint's velocity limit to use (default: 1)")
    .option('--acceleration-scale <0..1>', 'the same for acceleration and jerk (default: 1)')
    .option('--weights <a,b,…>', 'how much each joint minds moving (default: all 1)')
    .option(
      '--locked <joint=value,…>',
      'hold these joints; a name alone is held at its --from value',
      (value, earlier: string[] = []) => [...earlier, value],
    )
    .addOption(priorityOption())
    .option('--tolerance <number>', 'the largest error accepted, always in m and rad (default: 1e-9)');
  addOutputOptions(command)
    .addOption(new Option('--csv', 'print positions, velocities and accelerations as CSV').conflicts('json'))
    .option('--dt <seconds>', "print a point this often, instead of at the trajectory's knots")
    .option('--plot <file.svg>', "draw each joint's motion against its limits");
  addSceneOptions(command)
    .option('--no-detours', 'refuse a joint move that is blocked, instead of going round')
    .addHelpText('after', EXAMPLES)
    .action(plan);
}

async function plan(robot: string, xacroArgs: string[], flags: Flags): Promise<void> {
  if ((flags.to ?? flags.steps) === undefined && !hasGoal(flags)) {
    throw new InputError(
      'goal',
      'Say where to go: --position, --orientation or --rpy, --to for joint values, or --steps.',
    );
  }
  if (!flags.line && flags.steps === undefined && (flags.linearSpeed ?? flags.angularSpeed) !== undefined) {
    throw new InputError('--line', '--linear-speed and --angular-speed need --line or --steps.');
  }
  const dt = positive('--dt', flags.dt);
  const scales = {
    velocityScale: positive('--velocity-scale', flags.velocityScale, undefined, 1),
    accelerationScale: positive('--acceleration-scale', flags.accelerationScale, undefined, 1),
  };
  const arm = await openArm(robot, xacroArgs, flags);
  const result = await planMotion(arm, flags, scales);
  if (!result.ok) {
    if (!flags.csv) return printFailure(result, flags);
    printNote(`No solution (${result.reason}): ${withFlags(result).message}`);
    process.exitCode = EXIT.noSolution;
    return;
  }

  const { trajectory } = result;
  const times = dt === undefined ? trajectory.knots : evenTimes(trajectory.duration, dt);
  if (result.warning) printWarnings([result.warning]);
  if (flags.plot !== undefined) {
    const { plotTrajectory } = await import('../../viewer/plot.js');
    const title = `${arm.name}: ${summary(result, flags)}`;
    await writeOutputFile(
      flags.plot,
      plotTrajectory(trajectory, arm.joints, { ...scales, title, degrees: flags.degrees }),
    );
  }
  if (flags.json) {
    const points = times.map((time) => ({ time, ...trajectory.at(time) }));
    printJson({
      ...result,
      trajectory: { duration: trajectory.duration, overruns: trajectory.overruns, points },
    });
  } else if (flags.csv) {
    if (result.error) printWarnings([summary(result, flags)]);
    await printCsv(trajectory, times, arm.joints, flags.degrees);
  } else {
    print(
      `${positionTable(trajectory, times, arm.joints, flags.degrees)}\nPlanned: ${summary(result, flags)}.`,
    );
  }
}

async function planMotion(arm: Arm, flags: Flags, scales: Scales): Promise<Result | Failure> {
  const { joints } = arm;
  const { degrees } = flags;
  const jointValues = (flag: string, text?: string): number[] | undefined =>
    text === undefined ? undefined : parseJointValues(flag, text, joints, degrees);
  const from = {
    positions: parseJointValues('--from', flags.from, joints, degrees),
    velocities: jointValues('--from-velocities', flags.fromVelocities),
    accelerations: jointValues('--from-accelerations', flags.fromAccelerations),
  };
  const names = joints.map(({ name }) => name);
  const options = {
    ...scales,
    weights: flags.weights === undefined ? undefined : parseNumbers('--weights', flags.weights, names),
    locked: flags.locked && parseLocked(flags.locked, joints, from.positions, degrees),
    ...(flags.priority && { priority: flags.priority }),
    tolerance: positive('--tolerance', flags.tolerance),
    scene: await openScene(arm, flags),
  };
  const { detours } = flags;
  const speeds = {
    linearSpeed: positive('--linear-speed', flags.linearSpeed, METRE),
    angularSpeed: positive('--angular-speed', flags.angularSpeed, angleUnit(degrees)),
  };
  if (flags.steps !== undefined) {
    const { planSteps } = await import('../goals/plan-steps.js');
    return planSteps(arm, from, flags.steps, { ...options, ...speeds, detours }, flags);
  }
  if (flags.line) return arm.planLine(from, goalFrom(flags), { ...options, ...speeds });
  return arm.planMove(from, jointValues('--to', flags.to) ?? goalFrom(flags), { ...options, detours });
}

function positive(flag: string, text: string | undefined, unit?: Unit, most?: number): number | undefined {
  return text === undefined ? undefined : readPositive(flag, parseNumber(flag, text, unit), most);
}

/** Every multiple of `dt` before the end, and then the end. */
function evenTimes(duration: number, dt: number): number[] {
  if (duration / dt > MOST_POINTS) {
    throw new InputError(
      '--dt',
      `--dt ${dt} would print over ${MOST_POINTS} points of this ${formatRough(duration)} s trajectory.`,
    );
  }
  const ticks = Array.from({ length: Math.ceil(duration / dt) }, (_, i) => Math.round(i * dt * NANOSECONDS));
  return [...new Set(ticks)]
    .map((tick) => tick / NANOSECONDS)
    .filter((time) => time < duration)
    .concat(duration);
}

function summary({ trajectory, error, detour, stepTimes }: Result, { line, degrees }: Flags): string {
  const duration = `${formatNumber(trajectory.duration, 4)} s`;
  const motion = stepTimes
    ? `${stepTimes.length} ${stepTimes.length === 1 ? 'step' : 'steps'} in ${duration}${detour ? ', with a detour' : ''}`
    : `${line ? 'a straight line' : detour ? 'a detour' : 'a joint move'} of ${duration}`;
  if (!error) return motion;
  const [distance, angle] = [error.position, angleOut(error.orientation, degrees)].map(formatRough);
  return `${motion} to a best fit, off by ${distance} m and ${angle} ${degrees ? 'deg' : 'rad'}`;
}

function positionTable(
  trajectory: Trajectory,
  times: readonly number[],
  joints: readonly Joint[],
  degrees?: boolean,
): string {
  const rows = times.map((time) =>
    [time, ...jointValuesOut(trajectory.at(time).positions, joints, degrees)].map((value) =>
      (Number(value.toFixed(TABLE_DECIMALS)) || 0).toFixed(TABLE_DECIMALS),
    ),
  );
  const units = ['s', ...joints.map((joint) => jointUnit(joint, degrees))];
  return formatTable([['time', ...joints.map(({ name }) => name)], units, ...rows], 0);
}

async function printCsv(
  trajectory: Trajectory,
  times: readonly number[],
  joints: readonly Joint[],
  degrees?: boolean,
): Promise<void> {
  const titles = (suffix: string, per: string): string[] =>
    joints.map(
      (joint) => `${joint.name}${suffix}${jointUnit(joint, degrees) === 'deg' ? ` (deg${per})` : ''}`,
    );
  const header = [
    'time',
    ...titles('', ''),
    ...titles('_velocity', '/s'),
    ...titles('_acceleration', '/s^2'),
  ];
  await printPaced(header.map(textCell).join());
  for (const time of times) {
    const { positions, velocities, accelerations } = trajectory.at(time);
    const values = [positions, velocities, accelerations].flatMap((list) =>
      jointValuesOut(list, joints, degrees),
    );
    await printPaced([time, ...values].join());
  }
}
