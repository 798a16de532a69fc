// How numbers are shown. The session holds metres and radians.
import { rounded } from '../../math/round.js';
import type { Joint } from '../../model/chain.js';
import { byId } from './dom.js';

export interface Unit {
  readonly symbol: string;
  /** Shown units in one metre or radian. */
  readonly factor: number;
  readonly decimals: number;
}

export const METRES: Unit = { symbol: 'm', factor: 1, decimals: 4 };
const DEGREES: Unit = { symbol: '°', factor: 180 / Math.PI, decimals: 1 };
const RADIANS: Unit = { symbol: 'rad', factor: 1, decimals: 3 };

export const angleUnit = (): Unit => (byId('radians', HTMLInputElement).checked ? RADIANS : DEGREES);
export const jointUnit = (joint: Joint): Unit => (joint.type === 'prismatic' ? METRES : angleUnit());

/** What one press of an arrow key turns by, in rad. */
export const NUDGE_ANGLE = Math.PI / 180;
/** What it moves by, in m: the power of ten nearest a hundredth of the arm. */
export const nudgeLength = (armSize: number): number => 10 ** Math.round(Math.log10(armSize / 100));

/** Never "-0.0". */
export const fixed = (value: number, decimals: number): string =>
  value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '');

export const inUnit = (value: number, unit: Unit): string => fixed(value * unit.factor, unit.decimals);

/** For a glance: about three digits. */
export const roughly = (value: number, unit: Unit): string =>
  fixed(value * unit.factor, unit === DEGREES ? 0 : 2);

/** Two or three digits, and no exponent for everyday sizes. */
export const significant = (value: number): string => String(rounded(value, value < 100 ? 2 : 3));
