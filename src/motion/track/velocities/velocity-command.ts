// Twists and joint velocities, checked, and split into a direction and a rate.
import type { Chain } from '../../../model/chain.js';
import { checkKeys, readChoice, readJointValues, readNumbers } from '../../../model/checks.js';
import { InputError, offerChoices, show } from '../../../model/input-error.js';
import { isList } from '../../inputs.js';
import type { JointVelocities, ToolTwist } from '../types.js';

export interface VelocityCommand {
  /** The axes that `direction` is in: a twist's frame, or the joints'. */
  readonly axes: 'base' | 'tool' | 'joints';
  /** A unit vector, or zeros. For a twist: linear, then angular. */
  readonly direction: readonly number[];
  /** The length of the vector as given. */
  readonly rate: number;
}

const TWIST_KEYS = ['linear', 'angular', 'frame'];
const FRAMES = ['base', 'tool'] as const;
/** In m/s or rad/s. No arm comes near it, so a command this large is in the wrong unit, or garbage. */
const ABSURD_SPEED = 100;
/** A rate below this, in m/s or rad/s, is a joystick's rounding. */
const LEAST_RATE = 1e-9;

export function readTwist(twist: ToolTwist): VelocityCommand {
  checkKeys('twist', twist, TWIST_KEYS);
  const axes = readChoice('frame', twist.frame, FRAMES) ?? 'base';
  const linear = readVector('linear', twist.linear, 'm/s');
  return split(axes, [...linear, ...readVector('angular', twist.angular, 'rad/s')]);
}

/** `locked` has a value for each joint that must not move. */
export function readJointVelocities(
  given: JointVelocities,
  chain: Chain,
  locked: readonly (number | undefined)[],
): VelocityCommand {
  const values =
    isList(given) || typeof given !== 'object' || given === null ? given : listByName(given, chain);
  const velocities = readJointValues('velocities', values, chain, new Array<number>(locked.length));
  chain.joints.forEach(({ name, type }, i) => {
    checkSpeed('velocities', `${name}'s velocity`, velocities[i], type === 'prismatic' ? 'm/s' : 'rad/s');
    if (velocities[i] === 0 || locked[i] === undefined) return;
    throw new InputError(
      'velocities',
      `${name} is locked, so its velocity must be 0, but is ${velocities[i]}.`,
    );
  });
  return split('joints', velocities);
}

function listByName(given: Readonly<Record<string, number>>, chain: Chain): unknown[] {
  const names = chain.joints.map(({ name }) => name);
  for (const [name, value] of Object.entries(given)) {
    if (!names.includes(name)) {
      throw new InputError('velocities', `The arm has no joint ${show(name)}. ${offerChoices(name, names)}`);
    }
    if (!Number.isFinite(value)) {
      throw new InputError(
        'velocities',
        `${name}'s velocity must be a finite number, but is ${show(value)}.`,
      );
    }
  }
  return names.map((name) => (Object.hasOwn(given, name) ? given[name] : 0));
}

function readVector(field: string, given: ArrayLike<number> | undefined, unit: string): number[] {
  const vector = [0, 0, 0];
  if (given !== undefined) readNumbers(field, given, 3, `x, y, z in ${unit}`, vector);
  checkSpeed(field, `The twist's ${field} speed`, Math.hypot(...vector), unit);
  return vector;
}

function checkSpeed(field: string, subject: string, speed: number, unit: string): void {
  if (Math.abs(speed) < ABSURD_SPEED) return;
  throw new InputError(field, `${subject} is ${speed} ${unit}, but must be below ${ABSURD_SPEED} ${unit}.`);
}

function split(axes: VelocityCommand['axes'], vector: number[]): VelocityCommand {
  const length = Math.hypot(...vector);
  const rate = length < LEAST_RATE ? 0 : length;
  return { axes, direction: vector.map((value) => (rate > 0 ? value / rate : 0)), rate };
}
