// What a tracker does with spare joints: it leans them towards a posture, in the ways that leave the tool where it
// is. The lean is paid for by the travel that the targets themselves ask of the joints. So a target at rest moves
// nothing, and the posture depends on where the target has gone, not on how often it was sent.
import type { Descent } from '../../ik/numeric/descent.js';
import { jointDistance } from '../path/joint-path.js';

/** In rad or m: the travel over which the spare joints close all but 1/e of their gap to the posture. */
const SETTLING_TRAVEL = 0.05;
/** The most that spare joints move for each radian of travel. Below 1, the posture could drift faster than this. */
const PACE = 1.5;
/** In rad or m: the most travel spent on one step, which keeps the step near enough to straight. */
const LONGEST_SPEND = 0.1;
/** In rad or m: a step this short has arrived. */
const ARRIVED = 1e-9;
/** Evaluations to put the tool back after a step. It takes three, but for beside a singularity. */
const BUDGET = 12;

export class PostureBias {
  /** Of the postures visited, the one nearest the wanted posture. */
  readonly home: Float64Array;

  private homeGap = Infinity;
  /** The travel that has not been spent yet. */
  private credit = 0;
  private readonly motion: Float64Array;
  private readonly before: Float64Array;

  constructor(
    private readonly descent: Descent,
    private readonly posture: Float64Array,
  ) {
    this.home = new Float64Array(posture.length);
    this.motion = new Float64Array(posture.length);
    this.before = new Float64Array(posture.length);
  }

  get isDue(): boolean {
    return this.credit > 0;
  }

  visit(joints: Float64Array): void {
    const gap = jointDistance(joints, this.posture);
    if (gap >= this.homeGap) return;
    this.homeGap = gap;
    this.home.set(joints);
  }

  /** Credits the travel from `from` to the descent's posture. */
  earn(from: Float64Array): void {
    this.credit += jointDistance(from, this.descent.joints);
  }

  /** Spends some credit on a step from a posture that meets the task, to another that does so within `tolerance`. */
  step(tolerance: number): void {
    const { descent, motion, before, posture } = this;
    const { joints, lower, upper } = descent;
    const spent = Math.min(this.credit, LONGEST_SPEND);
    this.credit -= spent;
    for (let i = 0; i < joints.length; i++) motion[i] = posture[i] - joints[i];
    before.set(joints);
    descent.keepSpare(joints, motion);
    const gap = Math.sqrt(motion.reduce((sum, value) => sum + value * value, 0));
    const share = Math.min(-Math.expm1(-spent / SETTLING_TRAVEL), (PACE * spent) / gap);
    if (gap > ARRIVED) {
      for (let i = 0; i < joints.length; i++) {
        joints[i] = Math.min(Math.max(joints[i] + share * motion[i], lower[i]), upper[i]);
      }
    }
    descent.restart();
    descent.run(BUDGET);
    if (gap > ARRIVED && descent.error <= tolerance) return;
    this.credit = 0;
    joints.set(before);
    descent.run(0);
  }
}
