// Many goals in one call, on flat arrays, with nothing allocated for each.
import {
  checkKeys,
  isRotation,
  readChoice,
  readFlag,
  readNumbers,
  readQuaternion,
} from '../../model/checks.js';
import { InputError } from '../../model/input-error.js';
import { OPTION_KEYS, type Request } from './request.js';
import type { BatchOptions, SolveOptions } from '../types.js';

const BATCH_KEYS = [
  ...OPTION_KEYS.filter((key) => key !== 'approximate'),
  'goalType',
  'freeAxis',
  'freeAxisIn',
  'seedFromPrevious',
  'branchCounts',
];
const WIDTHS = { pose: 7, position: 3 };

/** A batch whose arguments have all been checked, so that a bad row is found before anything is written. */
export class Batch {
  readonly count: number;
  readonly seedFromPrevious: boolean;
  readonly branchCounts: Uint8Array | undefined;
  private readonly width: number;

  /** Also sets the request for it. */
  constructor(
    private readonly request: Request,
    private readonly goals: Float64Array,
    joints: Float64Array,
    options: BatchOptions,
  ) {
    checkKeys('options', options, BATCH_KEYS);
    const { goalType, freeAxis, freeAxisIn, seedFromPrevious, branchCounts, ...rest } = options;
    this.width = WIDTHS[readChoice('goalType', goalType, ['pose', 'position']) ?? 'pose'];
    this.seedFromPrevious = readFlag('seedFromPrevious', seedFromPrevious, false);
    this.branchCounts = branchCounts;
    if (!(goals instanceof Float64Array) || goals.length % this.width !== 0) {
      throw new InputError('goals', `goals must be a Float64Array with ${this.width} numbers for each goal.`);
    }
    this.count = goals.length / this.width;
    checkOutput('joints', joints, Float64Array, this.count * request.size);
    if (branchCounts !== undefined) checkOutput('branchCounts', branchCounts, Uint8Array, this.count);
    if (overlap(goals, joints)) throw new InputError('joints', 'joints must not share memory with goals.');
    for (let row = 0; row < this.count; row++) this.checkRow(row);

    const orientation = this.width === WIDTHS.pose ? [0, 0, 0, 1] : undefined;
    request.task.set({ position: [0, 0, 0], orientation, freeAxis, freeAxisIn });
    request.setOptions(rest satisfies SolveOptions);
  }

  /** Makes goal `row` the request's. */
  select(row: number): void {
    this.request.task.setNumbers(this.goals, row * this.width);
  }

  private checkRow(row: number): void {
    const { goals, width } = this;
    const at = row * width;
    const isPose = width === WIDTHS.pose;
    if (Number.isFinite(goals[at] + goals[at + 1] + goals[at + 2]) && (!isPose || isRotation(goals, at + 3)))
      return;
    readNumbers(`goals[${row}].position`, goals.subarray(at, at + 3), 3, 'x, y, z in metres', []);
    if (isPose) readQuaternion(`goals[${row}].orientation`, goals.subarray(at + 3, at + 7), [0, 0, 0, 1]);
  }
}

function checkOutput(
  field: string,
  array: unknown,
  kind: typeof Float64Array | typeof Uint8Array,
  length: number,
): void {
  if (array instanceof kind && array.length === length) return;
  const found = array instanceof kind ? `its length is ${array.length}` : 'it is not one';
  throw new InputError(
    field,
    `${field} must be a ${kind.name} of length ${length} for these goals, but ${found}.`,
  );
}

function overlap(a: Float64Array, b: Float64Array): boolean {
  return (
    a.buffer === b.buffer &&
    a.byteOffset < b.byteOffset + b.byteLength &&
    b.byteOffset < a.byteOffset + a.byteLength
  );
}
