import { TURN } from '../../math/angle.js';
import { FRAME_SIZE, identityFrame, type Frame } from '../../math/frame.js';
import { armLength } from '../../model/chain.js';
import { LOST_RATIO } from '../../model/rank.js';
import { Candidates, SLOTS, type BranchFinder, type Candidate } from '../problem/candidates.js';
import type { Refiner } from './refiner.js';
import type { Subchain } from '../problem/subchain.js';

/** On an arm of 1 m, a candidate's condition number is less than this many times its gain. Measured, with room to spare. */
const CONDITION_PER_GAIN = 8;
/** With a higher gain a candidate is almost on a continuum, and answers in range may lie far from it. */
const VAGUE_GAIN = 1e5;
/** How many values of a free joint are tried, to find each part of its continuum that is within the limits. */
const CONTINUUM_SAMPLES = 12;
/** A candidate that polishing moves further than this, in rad, was no approximation of the root that it reached. */
const FURTHEST_POLISH = 0.2;
const IDENTITY = identityFrame();
const FREE_SPIN = { lower: -Infinity, upper: Infinity, periodic: true };

/**
 * - `conclusive`: every branch was listed, and where none gave an answer there is none.
 * - `complete`: every branch was listed, but beside a singularity an answer may lie between the postures tried.
 * - `partial`: a branch may be missing.
 */
export type Coverage = 'conclusive' | 'complete' | 'partial';

/** Offers the branches that a subchain's closed form or general solver lists. */
export class BranchSearch {
  /** The parts of the coverage, as the candidates so far leave them. */
  private complete = true;
  private conclusive = true;
  /** A candidate that bounds its error by this needs no check. None does for a partial goal. */
  private trustedError = 0.5;
  private readonly candidates = new Candidates();
  private readonly partialTarget = identityFrame();
  private readonly q: Float64Array;
  /** Below this gain a candidate is not singular. */
  private readonly regularGain: number;

  constructor(private readonly refiner: Refiner) {
    this.q = new Float64Array(refiner.request.size);
    const length = armLength(refiner.request.chain);
    this.regularGain = Math.min(length, 1 / length) / (LOST_RATIO * CONDITION_PER_GAIN);
  }

  /** The closed form, where there is one; and the general solver wherever that may have missed a branch. */
  run(subchain: Subchain): Coverage {
    const { closedForm, general } = subchain;
    const hasBoth = closedForm !== undefined && general !== undefined;
    this.conclusive = true;
    this.complete = this.list(subchain).complete;
    if (this.complete || !hasBoth) this.considerAll(subchain);
    if (hasBoth && !this.complete) this.eliminate(subchain, closedForm, general);
    return !this.complete ? 'partial' : this.conclusive ? 'conclusive' : 'complete';
  }

  /** Replaces the closed form's answers by the general solver's; or, if that is incomplete too, keeps those of both. */
  private eliminate(subchain: Subchain, closedForm: BranchFinder, general: BranchFinder): void {
    const { candidates, target } = this;
    // Where two singularities meet, elimination can lose a double root, so Newton's method has to look too.
    this.conclusive = !this.hasVagueCandidate();
    general.find(target, candidates);
    if (candidates.complete) this.refiner.answers.clear();
    this.considerAll(subchain);
    if (this.complete) return;
    this.refiner.answers.mayRepeat = true;
    closedForm.find(target, candidates);
    this.considerAll(subchain);
    this.complete = false;
  }

  /** Fills the candidates for the request's goal, the cheapest way. A joint that proves free stays at the seed. */
  list(subchain: Subchain): Candidates {
    const { candidates } = this;
    const { tolerance, joints } = this.refiner.request;
    const { hints } = candidates;
    const driven = subchain.joints;
    for (let axis = 0; axis < SLOTS; axis++)
      hints[axis] = axis < driven.length ? joints[driven[axis]].wanted : 0;
    candidates.tolerance = tolerance;
    (subchain.closedForm ?? subchain.general)?.find(this.target, candidates);
    return candidates;
  }

  /** A candidate as a value for every joint, in a buffer that is soon reused. Idle joints stay at the seed. */
  postureOf(subchain: Subchain, { values }: Candidate): Float64Array {
    return subchain.joints.length === this.q.length ? values : this.fillOut(subchain, values);
  }

  private fillOut({ joints, posture }: Subchain, values: Float64Array): Float64Array {
    const { request, problem } = this.refiner;
    const { q } = this;
    for (let i = 0; i < q.length; i++) q[i] = posture[i];
    for (let k = 0; k < problem.idle.length; k++) q[problem.idle[k]] = request.joints[problem.idle[k]].wanted;
    for (let axis = 0; axis < joints.length; axis++) q[joints[axis]] = values[axis];
    return q;
  }

  /** The goal as a whole pose. What it leaves out is as at home. */
  private get target(): Frame {
    const { task } = this.refiner.request;
    if (task.hasOrientation && task.hasPosition) return task.target;
    const { partialTarget } = this;
    for (let i = 0; i < FRAME_SIZE; i++)
      partialTarget[i] = (i < 9 ? task.hasOrientation : task.hasPosition) ? task.target[i] : IDENTITY[i];
    return partialTarget;
  }

  private hasVagueCandidate(): boolean {
    const { candidates } = this;
    for (let i = 0; i < candidates.count; i++) if (candidates.at(i).gain > VAGUE_GAIN) return true;
    return false;
  }

  private considerAll(subchain: Subchain): void {
    const { candidates } = this;
    const { aim, task } = this.refiner.request;
    this.trustedError = task.conditions === 6 ? aim : -1;
    this.complete = candidates.complete;
    for (let i = 0; i < candidates.count; i++) this.consider(subchain, candidates.at(i));
    if (candidates.freeAxes !== 0) this.sweepContinua(subchain);
  }

  private consider(subchain: Subchain, candidate: Candidate): void {
    const { answers } = this.refiner;
    const { error, continuum, gain } = candidate;
    const posture = this.postureOf(subchain, candidate);
    if (continuum <= 0 && gain < this.regularGain && error <= this.trustedError) {
      // The closed form bounds its own error and rules out a singularity, so no forward kinematics is needed.
      const answer = answers.next;
      answer.positionError = answer.orientationError = error;
      answer.singular = false;
      answer.continuum = 0;
      const verdict = answers.accept(posture, false);
      if (verdict !== 'accepted' && verdict !== 'collides')
        this.reconsider(subchain, candidate, verdict !== 'out-of-range');
    } else {
      this.reconsider(subchain, candidate, answers.wrapper.wrap(answers.next.joints, posture));
    }
  }

  /** For a candidate that cannot be taken as it is. It has just been wrapped into the next answer. */
  private reconsider(subchain: Subchain, candidate: Candidate, inRange: boolean): void {
    const { answers, wrapper } = this.refiner;
    if (candidate.continuum > 0 || candidate.gain > VAGUE_GAIN) this.conclusive = false;
    else if (!inRange && wrapper.excess > candidate.spread) return;
    this.q.set(answers.next.joints);
    const strayed = !this.polish(candidate);
    // If the ideal arm's candidate has no root near it, the true arm may have other branches here.
    if (strayed && candidate.error < Infinity && subchain.general) this.complete = false;
  }

  /**
   * Polishes without limits first, so that they cannot push a candidate off its branch. Returns whether there was a
   * root where the candidate promised one.
   */
  private polish(candidate: Candidate): boolean {
    const { q, refiner } = this;
    const { answers, newton, request } = refiner;
    const { continuum } = candidate;
    newton.prepare('none');
    if (!refiner.reach(q)) return false;
    const stayed = request.gap(q, answers.next.joints) <= Math.min(candidate.spread, FURTHEST_POLISH);
    if (refiner.offer(q, continuum) !== 'out-of-range' || refiner.isFirmlyOutOfRange()) return stayed;
    newton.prepare('limits');
    if (refiner.reach(q)) refiner.offer(q, continuum);
    return stayed;
  }

  private sweepContinua(subchain: Subchain): void {
    const { freeAxes } = this.candidates;
    // The part of a continuum that is in reach and in range may lie between two samples.
    this.conclusive = false;
    for (let axis = 0; axis < SLOTS; axis++) if (freeAxes & (1 << axis)) this.sweepAxis(subchain, axis);
  }

  /** The axes after the subchain's joints stand for the tool's own freedom, and move the joints as any other does. */
  private sweepAxis(subchain: Subchain, axis: number): void {
    const { candidates } = this;
    const { lower, upper, periodic } =
      axis < subchain.joints.length ? this.refiner.request.joints[subchain.joints[axis]] : FREE_SPIN;
    const hint = candidates.hints[axis];
    const span = upper - lower;
    const wraps = !(span < (periodic ? TURN : Infinity));
    const start = wraps ? hint : lower;
    const spacing = wraps ? TURN / (CONTINUUM_SAMPLES + 1) : span / (CONTINUUM_SAMPLES - 1);
    for (let sample = 0; sample < CONTINUUM_SAMPLES; sample++) {
      candidates.hints[axis] = start + spacing * (wraps ? sample + 1 : sample);
      subchain.closedForm?.find(this.target, candidates);
      for (let i = 0; i < candidates.count; i++)
        if (candidates.at(i).continuum > 0) this.consider(subchain, candidates.at(i));
    }
    candidates.hints[axis] = hint;
  }
}
