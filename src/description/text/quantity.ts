// Numbers as people type them: 0.5, −1,5, pi/2, -3π/4, 90°, 425 mm.

export interface Unit {
  readonly name: string;
  readonly measures: 'length' | 'angle';
  /** Converts to metres or radians. */
  readonly toSi: (value: number) => number;
}

// Dividing, unlike multiplying by 0.001, turns 425 mm into the very number that "0.425" is.
const length = (name: string, perMetre: number): Unit => ({
  name,
  measures: 'length',
  toSi: (value) => value / perMetre,
});
export const METRE = length('m', 1);
export const MILLIMETRE = length('mm', 1000);
export const RADIAN: Unit = { name: 'rad', measures: 'angle', toSi: (value) => value };
export const DEGREE: Unit = { name: 'deg', measures: 'angle', toSi: (value) => (value / 180) * Math.PI };

const SPELLINGS: [RegExp, Unit][] = [
  [/^(m|met(re|er)s?)$/, METRE],
  [/^(mm|millimet(re|er)s?)$/, MILLIMETRE],
  [/^(cm|centimet(re|er)s?)$/, length('cm', 100)],
  [/^(in|inch|inches)$/, length('in', 1 / 0.0254)],
  [/^(rads?|radians?)$/, RADIAN],
  [/^(degs?|degrees?|°|º)$/, DEGREE],
];

export function unitNamed(name: string): Unit | undefined {
  const plain = name.trim().toLowerCase();
  return SPELLINGS.find(([spelling]) => spelling.test(plain))?.[1];
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** A finite number in decimal notation. Unlike `Number`, it refuses "", "0x10" and "Infinity". */
export function parseDecimal(text: string): number | undefined {
  const value = DECIMAL.test(text) ? Number(text) : NaN;
  // Adding zero turns -0 into 0.
  return Number.isFinite(value) ? value + 0 : undefined;
}

/** Full-width forms of ASCII lie this far above it. */
const FULL_WIDTH_OFFSET = 0xfee0;

const plainSign = (sign: string): string =>
  sign < '！' ? '-' : String.fromCharCode(sign.charCodeAt(0) - FULL_WIDTH_OFFSET);

/** ASCII for the minus signs of word processors and PDFs, and the full-width forms of East Asian keyboards. */
export const plainSigns = (text: string): string => text.replace(/[−–‐‑！-～]/g, plainSign);

/** Whether the comma in `text` could as well separate thousands as decimals, as in 1,250. */
export const hasAmbiguousComma = (text: string): boolean => /(^|[^\d.,])[1-9]\d{0,2},\d{3}(?!\d)/.test(text);

export interface Quantity {
  /** As written: not yet converted from `unit`. */
  readonly value: number;
  readonly unit?: Unit;
  readonly usesPi: boolean;
}

const LONGEST_QUANTITY = 100;
const NUMBER = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;
/** [sign] [factor] [π [× factor]] [/ divisor] [unit] */
const QUANTITY = new RegExp(
  String.raw`^([+-])? *(${NUMBER})? *(?:(?:(?<=[\d.] *)[*×·] *)?(pi|π)(?: *[*×·] *(${NUMBER}))?)?` +
    String.raw`(?: */ *(${NUMBER}))? *([a-z°º]+)?$`,
);

/** A number or a multiple of π, with an optional unit; undefined for anything else. Decimals take a point. */
export function parseQuantity(text: string): Quantity | undefined {
  if (text.length > LONGEST_QUANTITY) return undefined;
  const match = QUANTITY.exec(plainSigns(text).trim().toLowerCase().replace(/\s/g, ' '));
  if (!match) return undefined;
  const [, sign, factor, pi, laterFactor, divisor, unitName] = match as (string | undefined)[];
  const unit = unitName === undefined ? undefined : unitNamed(unitName);
  if ((factor ?? pi) === undefined || (unitName !== undefined && !unit)) return undefined;
  const size = (Number(factor ?? 1) * (pi ? Math.PI : 1) * Number(laterFactor ?? 1)) / Number(divisor ?? 1);
  if (!Number.isFinite(size)) return undefined;
  return { value: sign === '-' ? 0 - size : size, unit, usesPi: pi !== undefined };
}
