import { Option, type Command } from 'commander';
import { LARGEST_FIXED_ANGLE } from '../description/plausible.js';
import { METRE } from '../description/text/quantity.js';
import type { Goal } from '../ik/types.js';
import { fromRpy, type Quat } from '../math/quat.js';
import type { Vec3 } from '../math/vec3.js';
import { InputError } from '../model/input-error.js';
import { angleUnit, parseNumbers } from './numbers.js';

export interface GoalFlags {
  position?: string;
  orientation?: string;
  rpy?: string;
  freeAxis?: string;
  freeAxisIn?: Goal['freeAxisIn'];
  degrees?: boolean;
}

export function addGoalOptions(command: Command): Command {
  return command
    .option('--position <x,y,z>', "the tool's position in the base frame, in metres")
    .addOption(
      new Option('--orientation <x,y,z,w>', "the tool's orientation, as a quaternion").conflicts('rpy'),
    )
    .option('--rpy <r,p,y>', 'the same as roll, pitch and yaw about the fixed x, y and z axes')
    .option('--free-axis <axis>', 'let the tool spin about this axis: x, y, z or a vector')
    .addOption(
      new Option('--free-axis-in <frame>', 'the frame of --free-axis (default: tool)').choices([
        'tool',
        'base',
      ]),
    );
}

export const hasGoal = (flags: GoalFlags): boolean =>
  (flags.position ?? flags.orientation ?? flags.rpy) !== undefined;

/** Throws an InputError if the flags give no goal. */
export function goalFrom(flags: GoalFlags): Goal {
  const { position, orientation, rpy, degrees } = flags;
  if (!hasGoal(flags)) {
    throw new InputError(
      'goal',
      'Give a goal: --position x,y,z, and/or --orientation x,y,z,w or --rpy r,p,y.',
    );
  }
  const goal: Goal = freeAxisFrom(flags);
  if (position !== undefined) goal.position = parsePosition('--position', position);
  if (orientation !== undefined) goal.orientation = parseNumbers('--orientation', orientation, [...'xyzw']);
  if (rpy !== undefined) goal.orientation = parseRpy('--rpy', rpy, degrees);
  return goal;
}

export const parsePosition = (flag: string, text: string): Vec3 =>
  parseNumbers(flag, text, [...'xyz'], () => METRE) as Vec3;

export function parseRpy(flag: string, text: string, degrees?: boolean): Quat {
  const rpy = parseNumbers(flag, text, ['roll', 'pitch', 'yaw'], () => angleUnit(degrees)) as Vec3;
  if (!degrees && rpy.some((angle) => Math.abs(angle) > LARGEST_FIXED_ANGLE)) {
    throw new InputError(flag, `${flag} ${text} looks like degrees. Add --degrees, or write them as 90deg.`);
  }
  return fromRpy(rpy);
}

/** The part of a goal that `--free-axis` and `--free-axis-in` give. */
export function freeAxisFrom({ freeAxis, freeAxisIn }: GoalFlags): Goal {
  if (freeAxis !== undefined) return { freeAxis: parseFreeAxis(freeAxis), freeAxisIn };
  if (freeAxisIn) throw new InputError('--free-axis-in', '--free-axis-in needs --free-axis, such as z.');
  return {};
}

function parseFreeAxis(text: string): Goal['freeAxis'] {
  const name = text.trim().toLowerCase();
  return name === 'x' || name === 'y' || name === 'z' ? name : parseNumbers('--free-axis', text, [...'xyz']);
}
