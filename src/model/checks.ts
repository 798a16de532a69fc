// Checks on what callers pass in. Each throws an InputError that names the field.
import { normalizeInPlace, type Quat } from '../math/quat.js';
import { rounded } from '../math/round.js';
import type { Chain } from './chain.js';
import { InputError, offerChoices, show } from './input-error.js';

/** Copies `count` finite numbers to `out`. `meaning` says what they stand for, as in "x, y, z". */
export function readNumbers(
  field: string,
  values: unknown,
  count: number,
  meaning: string | (() => string),
  out: Float64Array | number[],
): void {
  const list = values as ArrayLike<unknown> | null;
  let valid = typeof list === 'object' && list !== null && list.length === count;
  for (let i = 0; valid && i < count; i++) {
    const value = (list as ArrayLike<unknown>)[i];
    if (typeof value === 'number' && value - value === 0) out[i] = value;
    else valid = false;
  }
  if (valid) return;
  const names = typeof meaning === 'string' ? meaning : meaning();
  throw new InputError(field, `${field} must be ${count} finite numbers (${names}), but is ${show(values)}.`);
}

/** Copies one finite number for each of the chain's joints to `out`. */
export function readJointValues<Out extends Float64Array | number[]>(
  field: string,
  values: unknown,
  chain: Chain,
  out: Out,
): Out {
  readNumbers(field, values, chain.joints.length, () => chain.joints.map((j) => j.name).join(', '), out);
  return out;
}

/** A quaternion typed to one or two digits is this close to unit length; one further off is not a rotation. */
const QUATERNION_SLACK = 0.1;

/** Whether the four numbers from `at` are near enough a unit quaternion to be meant as one. */
export function isRotation(values: ArrayLike<number>, at: number): boolean {
  let square = 0;
  for (let i = at; i < at + 4; i++) square += values[i] * values[i];
  return Math.abs(Math.sqrt(square) - 1) <= QUATERNION_SLACK;
}

/** Copies a quaternion to `out`, normalised. */
export function readQuaternion(field: string, values: unknown, out: Float64Array | Quat): void {
  readNumbers(field, values, 4, 'a quaternion x, y, z, w', out);
  if (!isRotation(out, 0)) {
    const length = Math.hypot(...out);
    const fault = length === 0 ? 'is a zero quaternion' : `has length ${rounded(length)}`;
    throw new InputError(
      field,
      `${field} ${show(values)} ${fault}; it must be a unit quaternion x, y, z, w (no rotation is 0, 0, 0, 1).`,
    );
  }
  normalizeInPlace(out);
}

/** A finite number above 0 and at most `most`. */
export function readPositive(field: string, value: unknown, most = Infinity): number {
  if (typeof value === 'number' && value > 0 && value <= most && value < Infinity) return value;
  const range = most === Infinity ? 'a finite number above 0' : `a number above 0 and at most ${most}`;
  throw new InputError(field, `${field} must be ${range}, but is ${show(value)}.`);
}

/** Refuses anything but an object whose keys are all known, so that a misspelt option is never ignored. */
export function checkKeys(field: string, record: unknown, known: readonly string[]): void {
  if (typeof record !== 'object' || record === null || Array.isArray(record)) {
    throw new InputError(
      field,
      `${field} must be an object with any of ${known.join(', ')}, but is ${show(record)}.`,
    );
  }
  for (const key in record) {
    if (!known.includes(key)) {
      throw new InputError(`${field}.${key}`, `${field} has no ${show(key)}. ${offerChoices(key, known)}`);
    }
  }
}

/** One of `choices`, or undefined where none is given. */
export function readChoice<Choice extends string>(
  field: string,
  value: Choice | undefined,
  choices: readonly Choice[],
): Choice | undefined {
  if (value === undefined || choices.includes(value)) return value;
  throw new InputError(field, `${field} is ${show(value)}. ${offerChoices(String(value), choices)}`);
}

export function readFlag(field: string, value: unknown, fallback: boolean): boolean {
  if (value === undefined) return fallback;
  if (typeof value === 'boolean') return value;
  throw new InputError(field, `${field} must be true or false, but is ${show(value)}.`);
}
