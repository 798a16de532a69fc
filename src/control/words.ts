import { rounded as toDigits } from '../math/round.js';
import { unitOf, type Joint } from '../model/chain.js';

/** A number as it should appear in a message: to three digits, but never cutting a whole number short. */
export const rounded = (value: number): string =>
  String(Math.abs(value) >= 1000 ? Math.round(value) : toDigits(value));

export const seconds = (value: number): string => `${rounded(value)} s`;

/** An amount of a joint's travel, with its unit. */
export const travel = (joint: Joint, value: number): string => `${rounded(value)} ${unitOf(joint)}`;

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
