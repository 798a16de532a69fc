// Inverse kinematics that cannot change branch: short steps that each lower the error, with no restarts. Steps are
// Gauss-Newton while those do well. Where they do not, the target is out of reach or the arm is singular, and the
// full second derivative takes over: it settles on the nearest reachable pose, and finds the way off a saddle.
import { Random } from '../../math/random.js';
import { Twist } from '../../math/twist.js';
import { armLength, midRange } from '../../model/chain.js';
import type { Kinematics } from '../../model/kinematics.js';
import { Task } from '../request/task.js';
import type { Priority } from '../types.js';
import { CurvedSystem } from './curved-system.js';
import { DampedEngine, type StepSystem } from './damped-engine.js';

/** `met` is exact, `stalled` is as near as can be got from here, and `busy` needs another `run`. */
export type Progress = 'met' | 'stalled' | 'busy';

export interface DescentSettings {
  /** An error this small, in m, is not worth crawling out of a singularity for. */
  nearEnough: number;
  /** The least damping, as a multiple of the error. More of it keeps the joints calmer near singularities. */
  calm: number;
  /** The least damping outright, in m². A motion that the tool feels much less than its root is left unused. */
  leastDamping: number;
}

/** In m: a thousand times the rounding in forward kinematics. */
const EXACT = 1e-12;
/** In rad or m. Branches lie further apart than this, but for where they meet. */
const LONGEST_STEP = 0.2;
/** A step that leaves more than this share of the error is doing badly. */
const POOR_STEP = 0.9;
/** A step that gains less than this share of the error has found a minimum, or a saddle. */
const NO_GAIN = 1e-9;
/** The least damping that stays above the rounding in JᵀJ. */
export const UNDAMPED = 1e-14;
const DAMPING_GROWTH = 4;
/** With this multiple of the error as damping, a step is too short to gain anything. */
const MOST_DAMPING = 1e5;
/** Curvature below this multiple of the error is within what differencing gets wrong. */
const FLAT = 1e-6;
/** Each favours the falling direction by at least 4/3, so that together they do a hundredfold. */
const INVERSE_ITERATIONS = 16;
/** The steps tried off a saddle, in rad or m. */
const SADDLE_STEPS = [0.1, 0.02, 0.003, 0.0003];
/** Joint motions that move the tool by less than the root of this, in m for each radian, count as spare. */
const SPARE_DAMPING = 1e-9;
/**
 * With the position first, a radian counts as these shares of the arm's length in turn. The first finds the best
 * orientation quickly, the second leaves the position a few micrometres off, and the last makes it exact.
 */
const TURN_SHARES = [0.03, 0.001, 0];

/** Moves `joints` towards `task`, within `lower` and `upper`. A joint whose two bounds are equal is held. */
export class Descent {
  readonly joints: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** How much each joint minds moving. */
  readonly weights: Float64Array;
  /** With `position`, the position is met if it can be, and the orientation as nearly as it then allows. */
  priority: Priority = 'pose';
  /** The weighted error at `joints`, in m, as of the last `run`. */
  error = Infinity;
  /** How many postures have been evaluated since `restart`: the measure of work done. */
  evaluations = 0;

  private readonly engine: DampedEngine;
  private readonly curved: CurvedSystem;
  private readonly length: number;
  /** The residual at `joints`, and Jᵀ times that: the direction in which the error falls fastest. */
  private readonly residual = new Twist();
  private readonly downhill: Float64Array;
  private readonly trial: Float64Array;
  private readonly random = new Random();
  /** With the position first: the index into TURN_SHARES. */
  private stage = 0;
  /** As a multiple of the error. */
  private damping = 0;
  private needsCurvature = false;
  private wasCapped = false;

  /** `turnLength` is the distance, in m, that counts as much as a radian. */
  constructor(
    readonly kinematics: Kinematics,
    public turnLength: number,
    public settings: DescentSettings,
  ) {
    const { size } = kinematics;
    this.engine = new DampedEngine(kinematics, new Task());
    this.curved = new CurvedSystem(this.engine);
    this.length = armLength(kinematics.chain);
    this.joints = new Float64Array(size);
    this.lower = new Float64Array(size).fill(-Infinity);
    this.upper = new Float64Array(size).fill(Infinity);
    this.weights = new Float64Array(size).fill(1);
    this.downhill = new Float64Array(size);
    this.trial = new Float64Array(size);
  }

  get task(): Task {
    return this.engine.task;
  }

  set task(task: Task) {
    this.engine.task = task;
  }

  /** Call after changing the task, the joints, the bounds, the priority or the settings. */
  restart(): void {
    this.prepare();
    this.engine.clamp(this.joints);
    this.evaluations = 0;
    this.beginStage(0);
  }

  /** Goes on for about `budget` evaluations. Leaves the task's residual at that of `joints`. */
  run(budget: number): Progress {
    const { task } = this;
    const last = this.evaluations + budget;
    this.prepare();
    if (this.priority === 'pose' || !task.hasPosition || !task.hasOrientation) return this.descend(last);
    for (; ; this.beginStage(this.stage + 1)) {
      const share = TURN_SHARES[this.stage];
      this.engine.positionScale = share > 0 ? Math.max(1, this.turnLength / (share * this.length)) : 1;
      this.engine.turnScale = share > 0 ? this.turnLength : 0;
      const progress = this.descend(last);
      if (progress === 'busy' || (progress === 'met' && share > 0)) return progress;
      if (share === 0) return 'stalled';
    }
  }

  /** Whether the error would fall if this joint could pass the bound that it is on. */
  pressesOnBound(joint: number): boolean {
    const downhill = this.downhill[joint];
    const value = this.joints[joint];
    const isOnBound = downhill < 0 ? value <= this.lower[joint] : value >= this.upper[joint];
    return isOnBound && Math.abs(downhill) > FLAT * this.error;
  }

  /**
   * Replaces a joint motion by its part that leaves the tool still at the posture `at`: its weighted projection on the
   * Jacobian's null space. Held joints get 0, as do those that it would push through a bound.
   */
  keepSpare(at: Float64Array, motion: Float64Array): void {
    const { engine } = this;
    const { joints } = engine;
    this.lineariseAt(at, SPARE_DAMPING);
    do {
      engine.system.factor();
      for (let i = 0; i < joints.length; i++)
        joints[i].change = joints[i].slope = joints[i].scale > 0 ? motion[i] : 0;
      engine.projectSlopes();
    } while (engine.holdBlocked(at, engine.holdAtOnce) > 0);
    for (let i = 0; i < joints.length; i++) motion[i] = joints[i].change;
  }

  /**
   * Writes to `out` the joint motion that best gives the tool `twist` (linear, then angular, in the base frame) at the
   * posture `at`, in the directions that the task fixes. `damping` is in m².
   */
  jointMotionFor(at: Float64Array, twist: ArrayLike<number>, damping: number, out: Float64Array): void {
    const { engine, residual, turnLength } = this;
    this.lineariseAt(at, damping);
    residual.vx = twist[0];
    residual.vy = twist[1];
    residual.vz = twist[2];
    residual.wx = turnLength * twist[3];
    residual.wy = turnLength * twist[4];
    residual.wz = turnLength * twist[5];
    engine.solveWithinLimits(at, engine.system, residual);
    for (let i = 0; i < out.length; i++) out[i] = engine.joints[i].change;
  }

  /** Gives the engine the bounds, the weights, and the scales of a whole pose. */
  private prepare(): void {
    const { engine } = this;
    engine.positionScale = 1;
    engine.turnScale = this.turnLength;
    for (let i = 0; i < engine.size; i++) {
      const joint = engine.joints[i];
      joint.lower = this.lower[i];
      joint.upper = this.upper[i];
      joint.mobility = 1 / Math.sqrt(this.weights[i]);
    }
  }

  private lineariseAt(at: Float64Array, damping: number): void {
    const { engine } = this;
    this.prepare();
    this.errorAt(at);
    engine.linearise();
    engine.releaseAll();
    engine.system.damping = damping;
  }

  private beginStage(stage: number): void {
    this.stage = stage;
    this.damping = this.settings.calm;
    this.needsCurvature = false;
  }

  private descend(lastEvaluation: number): Progress {
    this.error = this.errorAt(this.joints);
    while (this.error > EXACT) {
      if (this.evaluations >= lastEvaluation) return 'busy';
      if (!this.improve()) {
        this.errorAt(this.joints);
        return 'stalled';
      }
    }
    return 'met';
  }

  private errorAt(q: Float64Array): number {
    this.evaluations++;
    this.engine.evaluate(q);
    return Math.sqrt(this.engine.square);
  }

  /** One iteration from the evaluated `joints`. False when there is no more to gain. */
  private improve(): boolean {
    const { engine, residual } = this;
    const before = this.error;
    const hasCurvature = this.needsCurvature;
    residual.copy(engine.residual);
    if (hasCurvature) {
      this.curved.measure(this.joints, residual);
      this.evaluations += engine.size;
    } else {
      engine.linearise();
    }
    for (let i = 0; i < engine.size; i++) this.downhill[i] = engine.joints[i].column.dot(residual);
    const moved = this.stepDownhill(hasCurvature ? this.curved : engine.system);
    if (moved && this.error < POOR_STEP * before) return true;
    if (this.error <= this.settings.nearEnough) return false;
    if (moved && this.error < (1 - NO_GAIN) * before) {
      this.needsCurvature ||= !this.wasCapped;
      return true;
    }
    this.damping = this.settings.calm;
    this.needsCurvature = true;
    if (hasCurvature) return this.leaveSaddle();
    this.errorAt(this.joints);
    return true;
  }

  private releaseUnpressed(): void {
    const { joints } = this.engine;
    this.engine.releaseAll();
    for (let i = 0; i < joints.length; i++) if (this.pressesOnBound(i)) joints[i].scale = 0;
  }

  /** Takes the damped step, with more damping until it lowers the error. False if none does. */
  private stepDownhill(system: StepSystem): boolean {
    const { engine } = this;
    this.releaseUnpressed();
    for (; this.damping < MOST_DAMPING; this.damping *= DAMPING_GROWTH) {
      system.damping = Math.max(this.damping * this.error, this.settings.leastDamping);
      if (!engine.solveWithinLimits(this.joints, system, this.residual)) continue;
      let expectedGain = 0;
      for (let i = 0; i < engine.size; i++) expectedGain += engine.joints[i].change * this.downhill[i];
      if (!(expectedGain > NO_GAIN * NO_GAIN * this.error)) return false;
      const longest = engine.largestChange();
      this.wasCapped = longest > LONGEST_STEP;
      if (this.wasCapped) this.scaleChanges(LONGEST_STEP / longest);
      if (this.tryStep(this.joints, 0) || this.tryCorrection(system)) {
        this.damping = Math.max(this.settings.calm, this.damping / DAMPING_GROWTH);
        return true;
      }
      if (expectedGain < NO_GAIN * this.error * this.error) return false;
    }
    return false;
  }

  /**
   * Beside a singularity the way on is a narrow, curved valley, and any useful step climbs its side. A second step,
   * from the trial that failed, comes back down.
   */
  private tryCorrection(system: StepSystem): boolean {
    system.solve(this.engine.residual);
    return this.engine.largestChange() <= LONGEST_STEP && this.tryStep(this.trial, 0);
  }

  /**
   * Where the error curves downwards in some direction, steps that way: first towards the middle of the joints'
   * ranges. Inverse iteration finds the direction, with just enough damping to make the matrix positive.
   */
  private leaveSaddle(): boolean {
    const { engine, curved, random } = this;
    this.releaseUnpressed();
    curved.damping = FLAT * this.error;
    if (curved.factor()) return false;
    do curved.damping *= DAMPING_GROWTH;
    while (!curved.factor() && curved.damping < Infinity);

    random.reset();
    for (const joint of engine.joints) joint.change = random.between(-1, 1);
    for (let round = 0; round < INVERSE_ITERATIONS; round++) {
      for (let i = 0; i < engine.size; i++) engine.joints[i].change *= this.weights[i];
      curved.solveChanges();
      this.scaleChanges(1 / engine.largestChange());
    }
    const inwards = this.kinematics.chain.joints.reduce(
      (sum, joint, i) => sum + engine.joints[i].change * (midRange(joint) - this.joints[i]),
      0,
    );
    if (inwards < 0) this.scaleChanges(-1);
    for (const length of SADDLE_STEPS) {
      this.scaleChanges(length / engine.largestChange());
      for (let side = 0; side < 2; side++, this.scaleChanges(-1))
        if (this.tryStep(this.joints, NO_GAIN)) return true;
    }
    return false;
  }

  private scaleChanges(factor: number): void {
    for (const joint of this.engine.joints) joint.change *= factor;
  }

  /** Moves to `from` plus the joints' changes, if that lowers the error by more than the share `leastGain`. */
  private tryStep(from: Float64Array, leastGain: number): boolean {
    const { trial } = this;
    this.engine.advance(from, trial);
    const error = this.errorAt(trial);
    if (!(error < (1 - leastGain) * this.error)) return false;
    this.joints.set(trial);
    this.error = error;
    return true;
  }
}
