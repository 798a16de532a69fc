import { Option, type Command } from 'commander';
import type { Failure, Solution, Solved, SolvedAll } from '../../ik/types.js';
import type { Joint } from '../../model/chain.js';
import { InputError } from '../../model/input-error.js';
import { angleOut, formatFixed, formatRough, formatTable, jointUnit, jointValuesOut } from '../format.js';
import { addGoalOptions, goalFrom, type GoalFlags } from '../goal-options.js';
import type { GoalListFlags } from '../goals/solve-goals.js';
import { addOutputOptions, print, printFailure, printJson } from '../output.js';
import { addRobotOptions, openArm, type RobotFlags } from '../robot-options.js';
import { addSceneOptions, openScene, type SceneFlags } from '../scene-options.js';
import { addSolveOptions, solveOptionsFrom, type SolveFlags } from '../solve-options.js';

type Flags = RobotFlags & SceneFlags & GoalFlags & SolveFlags & GoalListFlags & { goals?: string };

const EXAMPLES = `
Examples:
  arm-ik solve urdf/example_arm.urdf --position 0.5,-0.1,0.4 --orientation 0,1,0,0
  arm-ik solve urdf/example_arm.urdf --position 0.5,-0.1,0.4 --rpy 180,0,90 --degrees --all
  arm-ik solve urdf/arm_4r.yaml --position -0.3,0.1,0.2 --locked joint4=0 --json
  arm-ik solve urdf/example_arm.urdf --goals poses.csv --seed-previous > answers.csv`;

export function register(program: Command): void {
  const command = program.command('solve').description('find the joint values that put the tool at a goal');
  addOutputOptions(addGoalOptions(addRobotOptions(command)))
    .option('--all', 'list every solution, nearest the seed first')
    .addOption(
      new Option('--goals <file>', 'solve each row of a CSV file, or of stdin for "-"').conflicts([
        'position',
        'orientation',
        'rpy',
        'iterates',
      ]),
    )
    .option('--seed-previous', "with --goals, seed each row with the last row's answer")
    .option(
      '--encoding <name>',
      'with --goals, the code page of a file that is not Unicode, such as shift_jis',
    );
  addSolveOptions(addSceneOptions(command)).addHelpText('after', EXAMPLES).action(solve);
}

async function solve(robot: string, xacroArgs: string[], flags: Flags): Promise<void> {
  if (flags.seedPrevious && flags.goals === undefined) {
    throw new InputError('--seed-previous', '--seed-previous needs --goals.');
  }
  const arm = await openArm(robot, xacroArgs, flags);
  const options = { ...solveOptionsFrom(flags, arm.joints), scene: await openScene(arm, flags) };
  if (flags.goals !== undefined) {
    const { solveGoals } = await import('../goals/solve-goals.js');
    return solveGoals(arm, flags.goals, options, flags);
  }
  const goal = goalFrom(flags);
  const result: Solved | SolvedAll | Failure = flags.all
    ? arm.solveAll(goal, options)
    : arm.solve(goal, options);
  if (!flags.json && 'iterates' in result && result.iterates) {
    const steps = result.iterates.map((joints) => ({ joints, singular: false }));
    print(`${solutionTable('step', steps, arm.joints, flags.degrees)}\n`);
  }
  if (!result.ok) return printFailure(result, flags);
  if (flags.json) return printJson(result);
  print(
    'solutions' in result
      ? describeAll(result, arm.joints, flags.degrees)
      : describeOne(result, arm.joints, flags.degrees),
  );
}

function describeOne(result: Solved, joints: readonly Joint[], degrees?: boolean): string {
  const values = jointValuesOut(result.joints, joints, degrees);
  const rows = joints.map((joint, i) => [joint.name, formatFixed(values[i]), jointUnit(joint, degrees)]);
  const notes = [result.method, ...notesOn(result, degrees)];
  return `${formatTable(rows, 1, 1)}\nSolved: ${notes.join('; ')}.`;
}

function describeAll(
  { solutions, complete }: SolvedAll,
  joints: readonly Joint[],
  degrees?: boolean,
): string {
  const count =
    solutions.length === 1 ? '1 solution' : `${solutions.length} solutions, nearest the seed first`;
  return `${solutionTable('#', solutions, joints, degrees)}\n${count}; ${complete ? 'there are no others' : 'there may be others'}.`;
}

function solutionTable(
  counter: string,
  solutions: Solution[],
  joints: readonly Joint[],
  degrees?: boolean,
): string {
  const rows = solutions.map((solution, i) => [
    String(i + 1),
    ...jointValuesOut(solution.joints, joints, degrees).map((value) => formatFixed(value)),
    notesOn(solution, degrees).join('; '),
  ]);
  return formatTable([[counter, ...joints.map(({ name }) => name)], ...rows], 0, joints.length);
}

function notesOn({ singular, error }: Solution, degrees?: boolean): string[] {
  const notes = singular ? ['singular'] : [];
  if (error) {
    const [distance, angle] = [error.position, angleOut(error.orientation, degrees)].map(formatRough);
    notes.push(`best fit, off by ${distance} m and ${angle} ${degrees ? 'deg' : 'rad'}`);
  }
  return notes;
}
