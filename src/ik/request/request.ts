import type { Chain } from '../../model/chain.js';
import { checkKeys, readChoice, readFlag, readJointValues, readPositive } from '../../model/checks.js';
import { InputError, show } from '../../model/input-error.js';
import { JointRequest } from './joint-request.js';
import { Task } from './task.js';
import type { CollisionScene, NewtonOptions, Priority, SolveOptions } from '../types.js';

/** An answer this close, in m and rad, is exact. */
export const EXACT = 1e-9;
/** Where the arm has too few joints for the goal, a goal typed to three or four digits is this close. */
export const BEST_FIT = 1e-3;
/** Refinement aims this far inside the tolerance, so that no other forward kinematics can find it outside. */
export const AIM_SHARE = 0.25;
const SMALLEST_STEP = 1e-14;
const MAX_ITERATIONS = 100;

export const OPTION_KEYS = [
  'seed',
  'weights',
  'locked',
  'method',
  'tolerance',
  'ignoreLimits',
  'approximate',
  'avoidLimits',
  'priority',
  'scene',
  'newton',
];
const NEWTON_KEYS = ['residual', 'step', 'maxIterations', 'restarts', 'damping', 'iterates'];
const METHODS = ['auto', 'analytic', 'numeric'] as const;
const PRIORITIES = ['pose', 'position'] as const;

/** One call's goal and options, checked and with their defaults filled in. A solver reuses one. */
export class Request {
  readonly task = new Task();
  readonly size: number;
  readonly joints: readonly JointRequest[];
  /** As they were given. */
  options: SolveOptions = {};
  lockedCount = 0;
  method: NonNullable<SolveOptions['method']> = 'auto';
  ignoreLimits = false;
  approximate = false;
  avoidLimits = false;
  /** Whether the goal has both parts, and its orientation may give way. */
  positionFirst = false;
  scene: CollisionScene | undefined = undefined;
  /** The largest error accepted. */
  tolerance = EXACT;
  /** The largest error that counts as none. */
  exact = EXACT;
  /** The error at which refinement stops. */
  aim = EXACT;
  smallestStep = SMALLEST_STEP;
  maxIterations = MAX_ITERATIONS;
  restarts = Infinity;
  damped = true;
  /** Where the descent from the seed is recorded, if the caller asked. */
  iterates: number[][] | undefined = undefined;

  private readonly given: Float64Array;
  private givenResidual: number | undefined = undefined;

  constructor(readonly chain: Chain) {
    this.size = chain.joints.length;
    this.joints = Array.from(chain.joints, (_, i) => new JointRequest(chain, i));
    this.given = new Float64Array(this.size);
  }

  /** Call it once the task is set. Throws an InputError for a bad option. */
  setOptions(options: SolveOptions): void {
    checkKeys('options', options, OPTION_KEYS);
    const { seed, weights, locked, method, tolerance, newton } = (this.options = options);
    this.scene = readScene(options.scene, this.chain);
    this.ignoreLimits = readFlag('ignoreLimits', options.ignoreLimits, false);
    this.approximate = readFlag('approximate', options.approximate, false);
    this.avoidLimits = readFlag('avoidLimits', options.avoidLimits, false);
    this.positionFirst = readPriority(options.priority) === 'position' && this.task.conditions > 3;
    for (let i = 0; i < this.size; i++) this.joints[i].reset(!this.ignoreLimits);
    this.lockedCount = 0;
    if (seed !== undefined) this.setSeed(readJointValues('seed', seed, this.chain, this.given));
    if (weights !== undefined) this.readWeights(weights);
    if (locked !== undefined) this.readLocked(locked);
    this.method = readChoice('method', method, METHODS) ?? 'auto';
    this.readNewton(newton);
    const tooFewJoints = this.size - this.lockedCount < this.task.conditions;
    this.tolerance =
      tolerance !== undefined ? readPositive('tolerance', tolerance) : tooFewJoints ? BEST_FIT : EXACT;
    this.exact = Math.min(this.tolerance, EXACT);
    this.aim = this.givenResidual ?? AIM_SHARE * this.exact;
  }

  /** Becomes `other`, with some of its options changed. */
  copy(other: Request, changes: SolveOptions): this {
    this.task.copy(other.task);
    this.setOptions({ ...other.options, seed: other.writeSeed(), ...changes });
    return this;
  }

  setSeed(q: Float64Array): void {
    for (let i = 0; i < this.size; i++) {
      this.joints[i].seed = q[i];
      this.joints[i].clampSeed();
    }
  }

  /** The largest difference between two postures in any joint, whole turns aside. */
  gap(a: Float64Array, b: Float64Array): number {
    const { joints } = this;
    let gap = 0;
    for (let i = 0; i < joints.length; i++) gap = Math.max(gap, joints[i].gapOf(a[i] - b[i]));
    return gap;
  }

  /** Whether that gap is above `margin`, which the first joint usually settles. */
  differ(a: Float64Array, b: Float64Array, margin: number): boolean {
    const { joints } = this;
    for (let i = 0; i < joints.length; i++) if (joints[i].gapOf(a[i] - b[i]) > margin) return true;
    return false;
  }

  /** Writes the seed to `out`, and returns that. */
  writeSeed(out: Float64Array = new Float64Array(this.size)): Float64Array {
    for (let i = 0; i < this.size; i++) out[i] = this.joints[i].seed;
    return out;
  }

  private readWeights(weights: ArrayLike<number>): void {
    const given = readJointValues('weights', weights, this.chain, this.given);
    for (let i = 0; i < this.size; i++) {
      this.joints[i].weight = given[i];
      if (given[i] > 0) continue;
      const { name } = this.chain.joints[i];
      throw new InputError('weights', `weights must all be above 0, but that of ${name} is ${given[i]}.`);
    }
  }

  private readLocked(locked: Record<string, number>): void {
    const names = this.chain.joints.map((joint) => joint.name);
    checkKeys('locked', locked, names);
    for (const [name, value] of Object.entries(locked)) {
      if (!Number.isFinite(value)) {
        throw new InputError(
          `locked.${name}`,
          `locked.${name} must be a finite number, but is ${show(value)}.`,
        );
      }
      this.joints[names.indexOf(name)].lock(value);
      this.lockedCount++;
    }
  }

  private readNewton(given: NewtonOptions | undefined): void {
    if (given !== undefined) {
      checkKeys('newton', given, NEWTON_KEYS);
      if (this.method === 'analytic') {
        throw new InputError('newton', `newton's settings need method "numeric" or "auto", not "analytic".`);
      }
      this.method = 'numeric';
    }
    const { residual, step, maxIterations, restarts, damping, iterates } = given ?? NO_SETTINGS;
    this.givenResidual = residual === undefined ? undefined : readPositive('newton.residual', residual);
    this.smallestStep = step === undefined ? SMALLEST_STEP : readPositive('newton.step', step);
    this.maxIterations = readCount('newton.maxIterations', maxIterations) ?? MAX_ITERATIONS;
    this.restarts = readCount('newton.restarts', restarts) ?? Infinity;
    this.damped = readFlag('newton.damping', damping, true);
    this.iterates = readFlag('newton.iterates', iterates, false) ? [] : undefined;
  }

  /** Whether the caller has changed how hard Newton tries, so that its failure proves nothing about the goal. */
  get isNewtonCurbed(): boolean {
    const stopsEarly = this.aim > this.tolerance || this.smallestStep > SMALLEST_STEP;
    return stopsEarly || !this.damped || this.maxIterations < MAX_ITERATIONS || this.restarts < Infinity;
  }
}

/** The option `priority`; undefined where it is not given. */
export const readPriority = (value: Priority | undefined): Priority | undefined =>
  readChoice('priority', value, PRIORITIES);

/** The option `scene`, which must be for this chain. */
export function readScene<Scene extends CollisionScene>(
  scene: Scene | undefined,
  chain: Chain,
): Scene | undefined {
  if (scene === undefined) return undefined;
  if (typeof scene?.contactAt !== 'function' || !scene.chain) {
    const given = scene instanceof Promise ? 'a promise: await it' : show(scene);
    throw new InputError('scene', `scene must come from loadScene or createScene, but is ${given}.`);
  }
  if (scene.chain === chain || buildOf(scene.chain) === buildOf(chain)) return scene;
  throw new InputError(
    'scene',
    `scene is for another arm (${scene.chain.name}, ${scene.chain.base} to ${scene.chain.tip}). Make one for this arm.`,
  );
}

/** What places a chain's links. Limits and the tool's offset do not. */
const buildOf = ({ name, base, segments }: Chain): string => JSON.stringify([name, base, segments]);

const NO_SETTINGS: NewtonOptions = {};
const MOST_COUNT = 1e6;

function readCount(field: string, value: number | undefined): number | undefined {
  if (value === undefined || (Number.isInteger(value) && value >= 0 && value <= MOST_COUNT)) return value;
  throw new InputError(
    field,
    `${field} must be a whole number from 0 to ${MOST_COUNT}, but is ${show(value)}.`,
  );
}
