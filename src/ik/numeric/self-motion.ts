import type { Newton } from './newton.js';
import { SeedCost } from './seed-cost.js';

/** Directions weaker than the root of this count as the null space. */
const NULL_DAMPING = 1e-13;
/** The longest move, in rad, over which the null space is taken to be straight. */
const LONGEST_STRIDE = 0.7;
/** Where there may be no continuum, strides start this short, so that none lands on a neighbouring root. */
const PROBING_STRIDE = 1e-3;
/** It has arrived when the next move would be shorter than this, in rad. */
const SHORTEST_STRIDE = 5e-7;
/** A shorter move than this, in rad, is only a double root's rounding, and no sign of a continuum. */
const DRIFT = 1e-5;
const ROUNDING_SQUARE = 1e-26;
const MOST_STRIDES = 80;
const MOST_CORRECTIONS = 8;
/**
 * With spare joints, a posture is judged once its squared error is this share of the squared stride to it, or less.
 * Tuned.
 */
const ROUGH_SHARE = 1e-2;
const ROUGHEST_SQUARE = 1e-3;
/** A posture with a larger squared error than this may be mispriced by more than rounding. */
const ROUGH_SQUARE = 1e-16;

/**
 * Moves an exact posture along the joint motions that leave the tool in place, to where it is locally nearest the
 * seed. That serves spare joints and the continua at singularities alike.
 *
 * Each stride follows the cost's gradient projected on the Jacobian's null space, as far as the secant rule
 * suggests; Newton steps then bring the tool back onto the goal. The _anchor_ is the cheapest posture so far, and a
 * posture is _rough_ while it is still a little off the goal. This is a numeric kernel, and keeps its numbers in fields.
 */
export class SelfMotion {
  /** The cheapest posture so far. */
  private readonly anchor: Float64Array;
  private readonly start: Float64Array;
  private readonly cost: SeedCost;
  /** The anchor's cost, and the squared error at which it was surveyed. */
  private anchorCost = 0.5;
  private anchorSquare = 0.5;
  /** The multiple of `anchorSlope` to go next, and how far that moves the joint that moves most. */
  private rate = 0.5;
  private stride = 0.5;
  private longestStride = 0.5;
  /** Whether the last stride was too short for its change of cost to rise above rounding. */
  private isNudge = false;
  /** Whether the last survey held several joints on their limits at once. */
  private heldTogether = false;
  /** The squared error at which a posture is back on the goal. */
  private allowance = 0.5;
  /** The same where no roughness is allowed, and for the posture that is handed back. */
  private strictAllowance = 0.5;
  private finalAllowance = 0.5;

  constructor(private readonly newton: Newton) {
    this.cost = new SeedCost(newton.request, newton.joints);
    this.anchor = new Float64Array(newton.request.size);
    this.start = new Float64Array(newton.request.size);
  }

  /**
   * Moves `q` and leaves it evaluated. `kind` says where the null space comes from. At a singularity it exists only on
   * the continuum itself, so every stride must be corrected in full; and where no closed form has shown a continuum,
   * there may be none, so the error is not allowed to grow at all.
   */
  approachSeed(q: Float64Array, kind: 'spare' | 'continuum' | 'singular'): void {
    const { newton, start } = this;
    this.prepare();
    this.longestStride = kind === 'singular' ? PROBING_STRIDE : LONGEST_STRIDE;
    start.set(q);
    newton.evaluate(q);
    this.finalAllowance = (newton.request.aim / Math.max(1, newton.lever)) ** 2;
    const floor = kind === 'singular' ? ROUNDING_SQUARE : this.finalAllowance / 4;
    this.strictAllowance = Math.max(4 * newton.square, floor);
    if (kind === 'spare') {
      if (this.walk(q, true)) return;
      this.returnToStart(q);
    }
    if (!this.walk(q, false) || (kind === 'singular' && this.isDrift(q))) this.returnToStart(q);
  }

  /**
   * Strides downhill from the evaluated `q`; with `roughly`, correcting each stride only in part. False if it is
   * lost.
   */
  private walk(q: Float64Array, roughly: boolean): boolean {
    const { newton, anchor } = this;
    this.allowance = this.strictAllowance;
    this.rate = 1;
    if (!this.correct(q)) return false;
    this.survey(q);
    this.moveAnchor(q);
    for (let strides = 0, gained = true; strides < MOST_STRIDES; strides++) {
      this.takeStride(q, gained);
      // The slope of a rough anchor may vanish by chance.
      if (this.stride < SHORTEST_STRIDE && this.anchorSquare < SHORTEST_STRIDE ** 2) {
        if (!this.heldTogether) break;
        // With the others held, one of those joints may be better off its limit.
        newton.evaluate(anchor);
        this.survey(anchor, 1);
        this.moveAnchor(anchor);
        continue;
      }
      this.allowance = Math.max(this.strictAllowance, roughly ? this.allowance : 0);
      newton.evaluate(q);
      gained = this.tryPosture(q);
      if (gained) continue;
      this.rate /= 4;
      if (this.anchorSquare <= ROUGH_SQUARE) continue;
      // The anchor may look cheap only because it is off the goal.
      if (!this.settle(anchor)) return false;
      this.survey(anchor);
      this.moveAnchor(anchor);
    }
    q.set(anchor);
    return this.settle(q) || (!roughly && newton.descend(q));
  }

  /** Corrects the evaluated end of a stride, and makes it the anchor if it is cheaper. */
  private tryPosture(q: Float64Array): boolean {
    if (!this.correct(q)) return false;
    this.survey(q);
    // A nudge, as onto a limit that is a hair away, changes the cost and the slope by less than their rounding.
    if (!this.isNudge) {
      if (this.cost.value > this.anchorCost) return false;
      this.learnRate(q);
    }
    this.moveAnchor(q);
    return true;
  }

  private isDrift(q: Float64Array): boolean {
    return q.every((value, i) => Math.abs(value - this.start[i]) < DRIFT);
  }

  private returnToStart(q: Float64Array): void {
    q.set(this.start);
    this.newton.evaluate(q);
  }

  /** Brings `q` fully onto the goal, with the joints that are on a limit staying there. */
  private settle(q: Float64Array): boolean {
    const { newton } = this;
    this.allowance = this.finalAllowance;
    this.stride = LONGEST_STRIDE;
    newton.evaluate(q);
    return this.correct(q);
  }

  private moveAnchor(q: Float64Array): void {
    const { joints } = this.newton;
    this.anchorCost = this.cost.value;
    this.anchorSquare = this.newton.square;
    for (let i = 0; i < joints.length; i++) {
      this.anchor[i] = q[i];
      joints[i].anchorSlope = joints[i].slope;
    }
  }

  private prepare(): void {
    const { joints, request } = this.newton;
    this.newton.prepare('limits');
    // The heaviest joint gets a mobility of 1, so that the damping holds none of them back.
    let heaviest = 0;
    for (let i = 0; i < joints.length; i++) heaviest = Math.max(heaviest, request.joints[i].weight);
    for (let i = 0; i < joints.length; i++)
      joints[i].mobility = Math.sqrt(heaviest / request.joints[i].weight);
  }

  /** Newton steps from the evaluated `q` until it is within the allowance. */
  private correct(q: Float64Array): boolean {
    const { newton } = this;
    const { joints, system } = newton;
    let travel = 0;
    for (let taken = 0; newton.square > this.allowance; taken++) {
      if (taken === MOST_CORRECTIONS) return false;
      newton.linearise();
      system.damping = 0.01 * newton.square;
      // A joint that the stride took to its limit stays there, or it would approach that limit for ever.
      for (let i = 0; i < joints.length; i++) {
        const joint = joints[i];
        joint.scale = q[i] > joint.lower && q[i] < joint.upper ? joint.mobility : 0;
      }
      system.factor();
      system.solve(newton.residual);
      let largest = 0;
      for (let i = 0; i < joints.length; i++) largest = Math.max(largest, Math.abs(joints[i].change));
      // A correction as long as the stride is on its way back, or to another branch.
      if ((travel += largest) > this.stride / 2) return false;
      newton.advance(q, q);
      newton.evaluate(q);
    }
    return true;
  }

  /** Finds the downhill direction within the null space at `q`, takes out what error is left, and prices the result. */
  private survey(q: Float64Array, atOnce = this.newton.holdAtOnce): void {
    const { newton } = this;
    newton.linearise();
    newton.system.damping = NULL_DAMPING + 0.01 * newton.square;
    newton.releaseAll();
    this.heldTogether = false;
    for (let held = 1; held > 0;) {
      newton.system.factor();
      this.cost.findPulls(q);
      newton.projectSlopes();
      // The damping leaves a little of the tool's motion in; near the end, a second pass takes that out.
      if (newton.square <= ROUGH_SQUARE) newton.projectSlopes();
      held = newton.holdBlocked(q, atOnce);
      if (held > 1) this.heldTogether = true;
    }
    newton.system.solve(newton.residual);
    newton.advance(q, q);
    this.cost.price(q);
  }

  /** The secant rule: how the slope changed over the last stride says how far away it vanishes. */
  private learnRate(q: Float64Array): void {
    const { joints, request } = this.newton;
    let travel = 0;
    let bend = 0;
    for (let i = 0; i < joints.length; i++) {
      const { slope, anchorSlope } = joints[i];
      const { weight } = request.joints[i];
      const moved = q[i] - this.anchor[i];
      travel += weight * moved * moved;
      bend += weight * moved * (anchorSlope - slope);
    }
    this.longestStride = Math.min(LONGEST_STRIDE, Math.max(this.longestStride, 3 * this.stride));
    this.rate = bend > 0 ? Math.max(travel / bend, this.rate / 8) : 4 * this.rate;
  }

  /**
   * Puts `q` one stride from the anchor, and sets a rough allowance. It stops at the first limit, unless it is `bold`
   * and few joints meet one.
   */
  private takeStride(q: Float64Array, bold: boolean): void {
    const { anchor, newton } = this;
    const { joints } = newton;
    let steepest = 0;
    for (let i = 0; i < joints.length; i++) steepest = Math.max(steepest, Math.abs(joints[i].anchorSlope));
    this.rate = Math.min(this.rate, this.longestStride / steepest);
    this.stride = this.rate * steepest;
    let rate = this.rate;
    let stopped = 0;
    for (let i = 0; i < joints.length; i++) {
      const { anchorSlope, lower, upper } = joints[i];
      const reached = anchor[i] + this.rate * anchorSlope;
      if (reached >= lower && reached <= upper) continue;
      const room = (anchorSlope < 0 ? lower : upper) - anchor[i];
      // A hair further, so that the clamp puts the joint exactly on its limit.
      if (room !== 0) rate = Math.min(rate, (room / anchorSlope) * (1 + 1e-9) + 1e-15);
      stopped++;
    }
    if (bold && stopped <= newton.holdAtOnce) rate = this.rate;
    this.isNudge = rate * steepest < SHORTEST_STRIDE;
    let square = 0;
    for (let i = 0; i < joints.length; i++) square += (joints[i].change = rate * joints[i].anchorSlope) ** 2;
    newton.advance(anchor, q);
    this.allowance = Math.min(ROUGHEST_SQUARE, ROUGH_SHARE * square);
  }
}
