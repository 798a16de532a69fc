// Checks on what callers pass to the planner and the tracker. Each throws an InputError that names the field.
import { lockFailure } from '../ik/explain/explain.js';
import { Request } from '../ik/request/request.js';
import type { Failure, Goal, SolveOptions, Solved } from '../ik/types.js';
import type { Chain } from '../model/chain.js';
import { checkKeys, readJointValues, readPositive } from '../model/checks.js';
import { InputError, show } from '../model/input-error.js';
import type { Start, State } from './trajectory.js';
import type { Scales } from './types.js';

export const SCALE_KEYS = ['velocityScale', 'accelerationScale'];
const UNSCALED: Required<Scales> = { velocityScale: 1, accelerationScale: 1 };
/** No arm's state is larger, and no scale or speed is smaller. Beyond these, times and distances would overflow. */
const LARGEST = 1e6;
const SLOWEST = 1e-6;
const STATE_KEYS = ['positions', 'velocities', 'accelerations'];

/** What the planner needs of an inverse kinematics solver. */
export interface GoalSolver {
  solve(goal: Goal, options?: SolveOptions): Solved | Failure;
}

/** How the joints are to share the work, with one entry for each joint. */
export interface Preferences {
  /** At most 1. */
  readonly weights: readonly number[];
  readonly locked: readonly (number | undefined)[];
  /** Where a joint is locked outside its limits. */
  readonly lockFailure: Failure | undefined;
}

export function isList(value: unknown): value is ArrayLike<number> {
  return typeof value === 'object' && value !== null && 'length' in value;
}

export function restingAt(positions: ArrayLike<number>): State {
  const zeros = (): number[] => Array.from(positions, () => 0);
  return { positions: Array.from(positions), velocities: zeros(), accelerations: zeros() };
}

export function isAtRest({ velocities, accelerations }: State): boolean {
  return velocities.every((velocity, i) => velocity === 0 && accelerations[i] === 0);
}

/** Copies joint values or a state to `out`. */
export function readStart(from: Start, chain: Chain, out: State): State {
  if (typeof from !== 'object' || from === null) {
    const kinds = 'joint values, or a state { positions, velocities, accelerations }';
    throw new InputError('from', `from must be ${kinds}, but is ${show(from)}.`);
  }
  if (isList(from)) {
    readMotionValues('from', from, chain, out.positions);
    out.velocities.fill(0);
    out.accelerations.fill(0);
    return out;
  }
  checkKeys('from', from, STATE_KEYS);
  readMotionValues('from.positions', from.positions, chain, out.positions);
  if (from.velocities === undefined) out.velocities.fill(0);
  else readMotionValues('from.velocities', from.velocities, chain, out.velocities);
  if (from.accelerations === undefined) out.accelerations.fill(0);
  else readMotionValues('from.accelerations', from.accelerations, chain, out.accelerations);
  return out;
}

export function readScales(given: Scales, defaults = UNSCALED): Required<Scales> {
  const { velocityScale = defaults.velocityScale, accelerationScale = defaults.accelerationScale } = given;
  return {
    velocityScale: readRate('velocityScale', velocityScale, 1),
    accelerationScale: readRate('accelerationScale', accelerationScale, 1),
  };
}

export function readPreferences({ weights, locked }: SolveOptions, chain: Chain): Preferences {
  const request = new Request(chain);
  request.setOptions({ weights, locked });
  const heaviest = Math.max(...request.joints.map(({ weight }) => weight));
  return {
    weights: request.joints.map(({ weight }) => weight / heaviest),
    locked: request.joints.map((joint) => (joint.locked ? joint.seed : undefined)),
    lockFailure: lockFailure(request),
  };
}

/** A scale or a speed. */
export function readRate(field: string, value: unknown, most?: number): number {
  const rate = readPositive(field, value, most);
  if (rate >= SLOWEST) return rate;
  throw new InputError(field, `${field} must be at least ${SLOWEST}, but is ${rate}.`);
}

/** Copies a position, a velocity or an acceleration for each joint to `out`. */
export function readMotionValues<Out extends Float64Array | number[]>(
  field: string,
  values: unknown,
  chain: Chain,
  out: Out,
): Out {
  readJointValues(field, values, chain, out);
  for (let i = 0; i < out.length; i++) {
    if (Math.abs(out[i]) <= LARGEST) continue;
    const { name } = chain.joints[i];
    throw new InputError(field, `${field} has ${out[i]} for ${name}, but must be within ±${LARGEST}.`);
  }
  return out;
}
