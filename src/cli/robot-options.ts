import { Option, type Command } from 'commander';
import type { Arm } from '../arm/arm.js';
import type { LoadOptions } from '../files/load-arm.js';
import { InputError, show } from '../model/input-error.js';
import { parsePosition, parseRpy } from './goal-options.js';
import { printWarnings } from './output.js';

export interface RobotFlags {
  base?: string;
  tip?: string;
  limits?: string;
  srdf?: string;
  convention?: LoadOptions['convention'];
  softLimits?: boolean;
  toolXyz?: string;
  toolRpy?: string;
  degrees?: boolean;
}

export const conventionOption = (): Option =>
  new Option('--convention <name>', 'for a DH table that does not state it').choices([
    'standard',
    'modified',
  ]);

/** Adds ROBOT and its flags. The action is then called with `(robot, xacroArgs: string[], flags)`. */
export function addRobotOptions(command: Command, { optional = false } = {}): Command {
  return command
    .argument(optional ? '[robot]' : '<robot>', 'a URDF, xacro or DH (.yaml, .json, .csv) file')
    .argument('[name:=value...]', 'arguments for a xacro file')
    .option('--base <link>', 'the link that poses are given in (default: the root link)')
    .option('--tip <link>', 'the link to place (default: the tool frame at the end of the longest arm)')
    .option('--srdf <file>', "MoveIt's SRDF, whose arm group gives the default base and tip")
    .option('--tool-xyz <x,y,z>', "the tool's position in the tip link")
    .option('--tool-rpy <r,p,y>', "the tool's orientation in the tip link")
    .option('--limits <file>', "joint limits, in the form of MoveIt's joint_limits.yaml")
    .option('--soft-limits', "narrow the position limits to the URDF's <safety_controller>")
    .addOption(conventionOption());
}

/** What the flags ask of `loadArm`. Plain data, which can be sent to another process as JSON. */
export function loadOptionsFrom(xacroArgs: readonly string[], flags: RobotFlags): LoadOptions {
  const { base, tip, srdf, limits, softLimits, convention, toolXyz, toolRpy, degrees } = flags;
  const options: LoadOptions = { base, tip, srdf, limitsFile: limits, softLimits, convention };
  if (xacroArgs.length > 0) options.xacroArgs = Object.fromEntries(xacroArgs.map(parseXacroArg));
  if ((toolXyz ?? toolRpy) !== undefined) {
    options.tool = {
      position: parsePosition('--tool-xyz', toolXyz ?? '0,0,0'),
      orientation: parseRpy('--tool-rpy', toolRpy ?? '0,0,0', degrees),
    };
  }
  return options;
}

function parseXacroArg(text: string): [string, string] {
  const at = text.indexOf(':=');
  if (at > 0) return [text.slice(0, at), text.slice(at + 2)];
  const advice = /^[-+.,\d]/.test(text)
    ? 'Write a list of numbers with commas and no spaces, as in 0.4,0,0.3.'
    : 'After the robot file, only xacro arguments may follow, as name:=value.';
  throw new InputError('arguments', `Unexpected argument ${show(text)}. ${advice}`);
}

/** Loads the robot and prints its warnings. */
export async function openArm(robot: string, xacroArgs: readonly string[], flags: RobotFlags): Promise<Arm> {
  const { loadArm } = await import('../files/load-arm.js');
  const arm = await loadArm(robot, loadOptionsFrom(xacroArgs, flags));
  printWarnings(arm.warnings);
  return arm;
}
