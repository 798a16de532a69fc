import { identityPose, type Pose } from '../math/pose.js';
import type { JointLimits } from '../model/chain.js';
import { checkKeys, readNumbers, readPositive, readQuaternion } from '../model/checks.js';
import { InputError, show } from '../model/input-error.js';
import type { ArmOptions } from './description.js';
import { parseSrdf, type Srdf } from './srdf.js';

/** `xacroArgs` is let through, so that one options object serves both for a file and for text. */
const KEYS = [
  'base',
  'tip',
  'tool',
  'limits',
  'limitsFile',
  'srdf',
  'softLimits',
  'convention',
  'fileName',
  'xacroArgs',
];
export const LIMIT_KEYS = ['lower', 'upper', 'velocity', 'acceleration', 'jerk'] as const;

export type CheckedOptions = Omit<ArmOptions, 'srdf'> & { srdf?: Srdf };

/** A checked copy of the options, with the SRDF read, the tool's quaternion normalised and no limit left `undefined`. */
export function checkOptions(options: ArmOptions): CheckedOptions {
  checkKeys('options', options, KEYS);
  const expect = (key: keyof ArmOptions, valid: boolean, wanted: string): void => {
    if (valid || options[key] === undefined) return;
    throw new InputError(key, `${key} must be ${wanted}, but is ${show(options[key])}.`);
  };
  const { base, tip, tool, limits, limitsFile, srdf, softLimits, convention, fileName } = options;
  expect('base', typeof base === 'string', "a link's name");
  expect('tip', typeof tip === 'string', "a link's name");
  expect('fileName', typeof fileName === 'string', 'a string');
  expect('convention', convention === 'standard' || convention === 'modified', '"standard" or "modified"');
  expect('softLimits', typeof softLimits === 'boolean', 'true or false');
  expect(
    'limitsFile',
    Array.isArray(limitsFile?.joints),
    'what parseLimits returns (or, for loadArm, a path)',
  );
  expect(
    'srdf',
    typeof srdf === 'string' || Array.isArray(srdf?.groups),
    "an SRDF's text (or, for loadArm, its path)",
  );
  expect(
    'limits',
    Object.prototype.toString.call(limits) === '[object Object]',
    'an object keyed by joint name',
  );
  return {
    ...options,
    srdf: typeof srdf === 'string' ? parseSrdf(srdf) : srdf,
    tool: tool === undefined ? undefined : checkTool(tool),
    limits: Object.fromEntries(
      Object.entries(limits ?? {}).map(([name, own]) => [name, checkLimits(name, own)]),
    ),
  };
}

function checkTool(tool: Partial<Pose>): Pose {
  checkKeys('tool', tool, ['position', 'orientation']);
  const pose = identityPose();
  if (tool.position !== undefined) {
    readNumbers('tool.position', tool.position, 3, 'x, y, z in metres', pose.position);
  }
  if (tool.orientation !== undefined) readQuaternion('tool.orientation', tool.orientation, pose.orientation);
  return pose;
}

function checkLimits(joint: string, limits: Partial<JointLimits>): Partial<JointLimits> {
  checkKeys(`limits.${joint}`, limits, LIMIT_KEYS);
  const entries = LIMIT_KEYS.filter((key) => limits[key] !== undefined).map((key): [string, number] => {
    const field = `limits.${joint}.${key}`;
    const value = limits[key];
    if (key !== 'lower' && key !== 'upper') return [key, readPositive(field, value)];
    if (typeof value === 'number' && !Number.isNaN(value)) return [key, value];
    throw new InputError(field, `${field} must be a number, but is ${show(value)}.`);
  });
  return Object.fromEntries(entries);
}
