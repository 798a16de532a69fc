// Inverse kinematics that cannot change branch: short steps that each lower the error, with no restarts. Steps are
// Gauss-Newton while those do well. Where they do not, the target is out of reach or the arm is singular, and the
// full second derivative takes over: it settles on the nearest reachable pose, and finds the way off a saddle.
import { Random } from '../../math/random.js';
import { midRange } from '../../model/chain.js';
import type { Kinematics } from '../../model/kinematics.js';
import { LocalModel } from './local-model.js';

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

/** Moves `joints` towards the model's task, within `lower` and `upper`. A joint whose two bounds are equal is held. */
export class Descent {
  readonly model: LocalModel;
  readonly joints: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The weighted error at `joints`, as of the last `run`. */
  error = Infinity;

  private readonly step: Float64Array;
  private readonly trial: Float64Array;
  private readonly random = new Random();
  /** As a multiple of the error. */
  private damping = 0;
  private needsCurvature = false;
  private wasCapped = false;

  /** `turnLength` is the distance, in m, that counts as much as a radian. */
  constructor(
    kinematics: Kinematics,
    turnLength: number,
    public settings: DescentSettings,
  ) {
    const { size } = kinematics;
    this.model = new LocalModel(kinematics, turnLength);
    this.joints = new Float64Array(size);
    this.lower = new Float64Array(size).fill(-Infinity);
    this.upper = new Float64Array(size).fill(Infinity);
    this.step = new Float64Array(size);
    this.trial = new Float64Array(size);
  }

  /** Call after changing the task, the joints, the bounds or the settings. */
  restart(): void {
    const { joints } = this;
    for (let i = 0; i < joints.length; i++) joints[i] = this.bounded(i, joints[i]);
    this.damping = this.settings.calm;
    this.needsCurvature = false;
    this.model.evaluations = 0;
  }

  /** Goes on for about `budget` evaluations. Leaves the task's residual at that of `joints`. */
  run(budget: number): Progress {
    const { model, joints } = this;
    const last = model.evaluations + budget;
    this.error = model.errorAt(joints);
    while (this.error > EXACT) {
      if (model.evaluations >= last) return 'busy';
      if (!this.improve()) {
        model.errorAt(joints);
        return 'stalled';
      }
    }
    return 'met';
  }

  /** Whether the error would fall if this joint could pass the bound that it is on. */
  pressesOnBound(joint: number): boolean {
    const downhill = this.model.downhill[joint];
    return Math.abs(downhill) > FLAT * this.error && this.isStoppedBy(joint, downhill);
  }

  /** One iteration. False when there is no more to gain. */
  private improve(): boolean {
    const { model } = this;
    const before = this.error;
    const hasCurvature = this.needsCurvature;
    model.linearise();
    if (hasCurvature) model.addCurvature(this.joints);
    this.blockPressing();
    const moved = this.stepDownhill();
    if (moved && this.error < POOR_STEP * before) return true;
    if (this.error <= this.settings.nearEnough) return false;
    if (moved && this.error < (1 - NO_GAIN) * before) {
      this.needsCurvature ||= !this.wasCapped;
      return true;
    }
    this.damping = this.settings.calm;
    this.needsCurvature = true;
    if (hasCurvature) return this.leaveSaddle();
    model.errorAt(this.joints);
    return true;
  }

  private blockPressing(): void {
    const { lower, upper, model } = this;
    for (let i = 0; i < lower.length; i++) {
      model.blocked[i] = lower[i] === upper[i] || this.pressesOnBound(i) ? 1 : 0;
    }
  }

  /** Takes the damped step, with more damping until it lowers the error. False if none does. */
  private stepDownhill(): boolean {
    const { model, step } = this;
    for (; this.damping < MOST_DAMPING; this.damping *= DAMPING_GROWTH) {
      if (!this.solveWithinBounds(Math.max(this.damping * this.error, this.settings.leastDamping))) continue;
      let longest = 0;
      let expectedGain = 0;
      for (let i = 0; i < step.length; i++) {
        longest = Math.max(longest, Math.abs(step[i]));
        expectedGain += step[i] * model.downhill[i];
      }
      if (!(expectedGain > NO_GAIN * NO_GAIN * this.error)) return false;
      this.wasCapped = longest > LONGEST_STEP;
      if (this.tryStep(this.wasCapped ? LONGEST_STEP / longest : 1, 0) || this.tryCorrection()) {
        this.damping = Math.max(this.settings.calm, this.damping / DAMPING_GROWTH);
        return true;
      }
      if (expectedGain < NO_GAIN * this.error * this.error) return false;
    }
    return false;
  }

  /** Solves for `step`, again without each joint that it would push through a bound. */
  private solveWithinBounds(damping: number): boolean {
    const { model, step } = this;
    for (let settled = false; !settled;) {
      if (!model.factor(damping)) return false;
      model.solve(model.downhill, step);
      settled = true;
      for (let i = 0; i < step.length; i++) {
        if (!this.isStoppedBy(i, step[i])) continue;
        model.blocked[i] = 1;
        settled = false;
      }
    }
    return true;
  }

  /**
   * Where the error curves downwards in some direction, steps that way: first towards the middle of the joints'
   * ranges. Inverse iteration finds the direction, with just enough damping to make the matrix positive.
   */
  private leaveSaddle(): boolean {
    const { model, step, joints, random } = this;
    this.blockPressing();
    let damping = FLAT * this.error;
    if (model.factor(damping)) return false;
    do damping *= DAMPING_GROWTH;
    while (!model.factor(damping) && damping < Infinity);

    random.reset();
    for (let i = 0; i < step.length; i++) step[i] = random.between(-1, 1);
    for (let round = 0; round < INVERSE_ITERATIONS; round++) {
      for (let i = 0; i < step.length; i++) step[i] *= model.weights[i];
      model.solve(step, step);
      let longest = 0;
      for (let i = 0; i < step.length; i++) longest = Math.max(longest, Math.abs(step[i]));
      for (let i = 0; i < step.length; i++) step[i] /= longest;
    }
    const inwards = model.kinematics.chain.joints.reduce(
      (sum, joint, i) => sum + step[i] * (midRange(joint) - joints[i]),
      0,
    );
    const sense = inwards < 0 ? -1 : 1;
    return SADDLE_STEPS.some(
      (length) => this.tryStep(sense * length, NO_GAIN) || this.tryStep(-sense * length, NO_GAIN),
    );
  }

  /**
   * Beside a singularity the way on is a narrow, curved valley, and any useful step climbs its side. A second step,
   * from the trial that failed, comes back down.
   */
  private tryCorrection(): boolean {
    const { model, step, trial, joints } = this;
    model.findDownhill(step);
    model.solve(step, step);
    for (let i = 0; i < step.length; i++) {
      if (Math.abs(step[i]) > LONGEST_STEP) return false;
      step[i] += trial[i] - joints[i];
    }
    return this.tryStep(1, 0);
  }

  /** Moves by a multiple of `step`, if that lowers the error by more than the share `leastGain`. */
  private tryStep(multiple: number, leastGain: number): boolean {
    const { joints, trial, step } = this;
    for (let i = 0; i < joints.length; i++) trial[i] = this.bounded(i, joints[i] + multiple * step[i]);
    const error = this.model.errorAt(trial);
    if (!(error < (1 - leastGain) * this.error)) return false;
    joints.set(trial);
    this.error = error;
    return true;
  }

  private isStoppedBy(joint: number, motion: number): boolean {
    const value = this.joints[joint];
    return motion < 0 ? value <= this.lower[joint] : motion > 0 && value >= this.upper[joint];
  }

  private bounded(joint: number, value: number): number {
    return Math.min(Math.max(value, this.lower[joint]), this.upper[joint]);
  }
}
