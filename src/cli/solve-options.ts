import { Option, type Command } from 'commander';
import type { NewtonOptions, Priority, SolveOptions } from '../ik/types.js';
import type { Joint } from '../model/chain.js';
import { InputError, offerChoices, show } from '../model/input-error.js';
import { parseJointValues, parseNumber, parseNumbers, unitFor } from './numbers.js';

export interface SolveFlags {
  seed?: string;
  weights?: string;
  locked?: string[];
  method?: SolveOptions['method'];
  priority?: Priority;
  tolerance?: string;
  ignoreLimits?: boolean;
  avoidLimits?: boolean;
  approximate?: boolean;
  maxIterations?: string;
  restarts?: string;
  residual?: string;
  minStep?: string;
  damping?: boolean;
  iterates?: boolean;
  degrees?: boolean;
}

/** For a flag that may be repeated. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const priorityOption = (): Option =>
  new Option(
    '--priority <part>',
    'with position: meet the position exactly, and the orientation as nearly as may be',
  ).choices(['pose', 'position']);

export function addSolveOptions(command: Command): Command {
  return command
    .optionsGroup('Solver:')
    .option('--seed <a,b,…>', 'answers nearest these joint values win (default: mid-range)')
    .option('--weights <a,b,…>', 'how much each joint minds moving from the seed (default: all 1)')
    .option(
      '--locked <joint=value,…>',
      'hold these joints; a name alone is held at its --seed value',
      collect,
    )
    .addOption(
      new Option('--method <method>', 'which solver to use').choices(['auto', 'analytic', 'numeric']),
    )
    .addOption(priorityOption())
    .option('--tolerance <number>', 'the largest error accepted, always in m and rad (default: 1e-9)')
    .option('--ignore-limits', 'allow answers outside the joint limits')
    .option('--avoid-limits', 'use spare joints to keep away from the joint limits')
    .option('--approximate', 'where there is no exact answer, give the nearest posture and its error')
    .optionsGroup('Newton-Raphson (any of these selects it):')
    .option('--max-iterations <count>', 'stop a descent after this many steps')
    .option('--residual <number>', 'stop once the error is this small, in m and rad')
    .option('--min-step <number>', "stop once every joint's step is this small")
    .option('--restarts <count>', 'the most descents from other starts than the seed')
    .option('--no-damping', 'take full Newton-Raphson steps')
    .option('--iterates', 'also print the joint values after each step from the seed');
}

export function solveOptionsFrom(flags: SolveFlags, joints: readonly Joint[]): SolveOptions {
  const { method, priority, ignoreLimits, avoidLimits, approximate, degrees } = flags;
  const number = (flag: string, text?: string): number | undefined =>
    text === undefined ? undefined : parseNumber(flag, text);
  const names = joints.map(({ name }) => name);
  const seed = flags.seed === undefined ? undefined : parseJointValues('--seed', flags.seed, joints, degrees);
  const newton: NewtonOptions = {
    maxIterations: number('--max-iterations', flags.maxIterations),
    residual: number('--residual', flags.residual),
    step: number('--min-step', flags.minStep),
    restarts: number('--restarts', flags.restarts),
    damping: flags.damping === false ? false : undefined,
    iterates: flags.iterates,
  };
  return {
    seed,
    weights: flags.weights === undefined ? undefined : parseNumbers('--weights', flags.weights, names),
    locked: flags.locked && parseLocked(flags.locked, joints, seed, degrees),
    tolerance: number('--tolerance', flags.tolerance),
    newton: Object.values(newton).some((value) => value !== undefined) ? newton : undefined,
    method,
    priority,
    ignoreLimits,
    avoidLimits,
    approximate,
  };
}

/** Reads `--locked a=0.5,b`. A joint without a value is held where `held` has it. */
export function parseLocked(
  lists: readonly string[],
  joints: readonly Joint[],
  held: readonly number[] | undefined,
  degrees?: boolean,
): Record<string, number> {
  const names = joints.map(({ name }) => name);
  const entries = lists
    .flatMap((list) => list.split(','))
    .map((item): [string, number] => {
      const [name, value] = item.split(/:?=(.*)/s).map((part) => part.trim()) as [string, string?];
      const index = names.indexOf(name);
      const refuse = (reason: string): InputError =>
        new InputError('--locked', `--locked has ${show(name)}, ${reason}`);
      if (index < 0) throw refuse(`which is not a joint of the chain. ${offerChoices(name, names)}`);
      if (value !== undefined) return [name, parseNumber('--locked', value, unitFor(joints[index], degrees))];
      if (!held) throw refuse(`but no value to hold it at. Write ${name}=VALUE.`);
      return [name, held[index]];
    });
  return Object.fromEntries(entries);
}
