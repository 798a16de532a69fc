import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Arm } from '../arm/arm.js';
import { checkOptions } from '../description/check-options.js';
import type { ArmOptions, Description } from '../description/description.js';
import { located } from '../description/file-error.js';
import { parseDescription } from '../description/parse-description.js';
import { parseLimits, type LimitsFile } from '../description/limits/parse-limits.js';
import { parseSrdf, type Srdf } from '../description/srdf.js';
import { InputError, show } from '../model/input-error.js';
import { readTextFile } from './read-text-file.js';
import { readRobotSource, type RobotSource } from './robot-source.js';
import type { XacroArgs } from './xacro/expand-xacro.js';

export interface LoadOptions extends Omit<ArmOptions, 'limitsFile' | 'srdf'> {
  /** MoveIt's SRDF, which may be xacro: its path, or what `parseSrdf` made of it. */
  srdf?: string | URL | Srdf;
  /** MoveIt's `joint_limits.yaml`: its path, or what `parseLimits` made of it. */
  limitsFile?: string | URL | LimitsFile;
  /** Arguments for a xacro file, as `name:=value` gives them to xacro. */
  xacroArgs?: XacroArgs;
}

/**
 * Reads a URDF, xacro or DH file. A xacro file is a program, and is run. Throws an InputError that names the
 * file, the line and the cause.
 */
export async function loadArm(path: string | URL, options?: LoadOptions): Promise<Arm> {
  return new Arm(await loadDescription(path, options));
}

/** `loadArm` without the solver. */
export async function loadDescription(path: string | URL, options?: LoadOptions): Promise<Description> {
  return (await loadWithSource(path, options)).description;
}

/** `loadDescription`, and the text that it read. */
export async function loadWithSource(
  path: string | URL,
  options: LoadOptions = {},
): Promise<{ description: Description; source: RobotSource }> {
  const file = pathOf('path', path);
  const { limitsFile, srdf, xacroArgs } = options ?? {};
  const read = {
    ...(isPath(limitsFile) && { limitsFile: await loadLimits(limitsFile) }),
    ...(isPath(srdf) && { srdf: await loadSrdf(srdf, xacroArgs) }),
  };
  const checked = checkOptions(
    (Object.keys(read).length > 0 ? { ...options, ...read } : options) as ArmOptions,
  );
  const source = await readRobotSource(file, xacroArgs);
  const description = parseDescription(source.text, {
    ...checked,
    fileName: checked.fileName ?? source.fileName,
  });
  const warnings = [...source.warnings, ...description.warnings];
  const { name, base, tip, joints } = description.chain;
  const accented = [name, base, tip, ...joints.map((joint) => joint.name)].find((each) =>
    /[^ -~]/.test(each),
  );
  if (source.encodingGuessed && accented !== undefined) {
    const doubt = `This is not UTF-8, and is read as Latin-1. If the name ${show(accented)} is wrong, save it as UTF-8.`;
    warnings.push(located({ file }, doubt));
  }
  return { description: { ...description, file: resolve(file), warnings }, source };
}

/** Reads MoveIt's `joint_limits.yaml`, for the option `limitsFile`. */
export async function loadLimits(path: string | URL): Promise<LimitsFile> {
  const file = pathOf('limitsFile', path);
  return parseLimits(await readTextFile(file), file);
}

/** Reads an SRDF, for the option `srdf`. If it is xacro, it is run, with the same arguments as the robot's file. */
export async function loadSrdf(path: string | URL, xacroArgs?: XacroArgs): Promise<Srdf> {
  const { text, fileName } = await readRobotSource(pathOf('srdf', path), xacroArgs);
  return parseSrdf(text, fileName);
}

const isPath = (value: unknown): value is string | URL => typeof value === 'string' || value instanceof URL;

export function pathOf(field: string, path: unknown): string {
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path);
  if (typeof path === 'string' && path !== '' && !path.includes('\n')) return path;
  const hint =
    typeof path === 'string' && path !== '' ? ' For text, use parseArm, parseLimits or parseSrdf.' : '';
  throw new InputError(field, `${field} must be a file's path, but is ${show(path)}.${hint}`);
}
