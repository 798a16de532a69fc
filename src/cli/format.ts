import { rounded } from '../math/round.js';
import type { Joint } from '../model/chain.js';
import { printable } from './output.js';

/** Enough that a printed answer, typed back in, is still within a few nanometres. */
const DECIMALS = 9;

/** At most `decimals` decimals, with no trailing zeros, exponent or "-0". */
export function formatNumber(value: number, decimals = DECIMALS): string {
  if (!Number.isFinite(value)) return String(value);
  const text = value
    .toFixed(decimals)
    .replace(/(\.\d*?)0+$/, '$1')
    .replace(/\.$/, '');
  return text === '-0' ? '0' : text;
}

/** With all its decimals, so that a column lines up. */
export const formatFixed = (value: number): string => value.toFixed(DECIMALS).replace(/^-(?=[0.]+$)/, '');

/** To three significant digits. */
export const formatRough = (value: number): string => {
  const rough = rounded(value);
  return rough !== 0 && Math.abs(rough) < 1e-3 ? rough.toExponential() : String(rough);
};

/** With commas and no spaces, as the flags take them. */
export const formatNumbers = (values: readonly number[], decimals?: number): string =>
  values.map((value) => formatNumber(value, decimals)).join(',');

export const angleOut = (radians: number, degrees?: boolean): number =>
  degrees ? (radians / Math.PI) * 180 : radians;

/** Joint values, or their rates, in the user's unit. Sliders stay in metres. */
export function jointValuesOut(
  values: ArrayLike<number>,
  joints: readonly Joint[],
  degrees?: boolean,
): number[] {
  return joints.map((joint, i) => angleOut(values[i], degrees && joint.type !== 'prismatic'));
}

export const jointUnit = (joint: Joint, degrees?: boolean): string =>
  joint.type === 'prismatic' ? 'm' : degrees ? 'deg' : 'rad';

/** Rows in aligned columns. The columns from `firstNumeric` to `lastNumeric` are aligned right. */
export function formatTable(
  rows: readonly (readonly string[])[],
  firstNumeric = Infinity,
  lastNumeric = Infinity,
): string {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, cell.length)));
  const pad = (cell: string, i: number): string =>
    i < firstNumeric || i > lastNumeric ? cell.padEnd(widths[i]) : cell.padStart(widths[i]);
  return printable(rows.map((row) => row.map(pad).join('  ').trimEnd()).join('\n'));
}
