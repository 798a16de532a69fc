import { TURN } from '../../math/angle.js';
import { identityFrame } from '../../math/frame.js';
import { armLength } from '../../model/chain.js';
import { LOST_RATIO } from '../../model/rank.js';
import { Candidates, SLOTS, type BranchFinder, type Candidate } from '../problem/candidates.js';
import type { Refiner } from './refiner.js';
import type { Shape } from '../problem/subchain.js';

/** On an arm of 1 m, a candidate's condition number is less than this many times its gain. Measured, with room to spare. */
const CONDITION_PER_GAIN = 8;
/** Above this, a candidate says little about where along a near-continuum the in-limit answers lie. */
const VAGUE_GAIN = 1e5;
/** How many values of a free joint are tried, to find each part of its continuum that is within the limits. */
const CONTINUUM_SAMPLES = 12;
/** A candidate that polishing moves further than this, in rad, was no approximation of the root that it reached. */
const FURTHEST_POLISH = 0.2;
const IDENTITY = identityFrame();
const FREE_SPIN = { lower: -Infinity, upper: Infinity, periodic: true };

/** Finds a problem's answers among the branches that its shape lists. */
export class BranchSearch {
  /** After `run`: whether every branch was listed. */
  complete = true;
  /** After `run`: whether finding no answer shows that there is none. */
  conclusive = true;

  private readonly candidates = new Candidates();
  private readonly target = identityFrame();
  private readonly q: Float64Array;
  /** Whether the answers may already hold a candidate's branch. */
  private mayRepeat = false;
  /** Below this gain a candidate is not singular. */
  private readonly regularGain: number;

  constructor(private readonly refiner: Refiner) {
    this.q = new Float64Array(refiner.request.size);
    const length = armLength(refiner.request.chain);
    this.regularGain = Math.min(length, 1 / length) / (LOST_RATIO * CONDITION_PER_GAIN);
  }

  /** The closed form, where there is one; and the general solver wherever that may have missed a branch. */
  run(shape: Shape): void {
    const { closedForm, general } = shape;
    const hasBoth = closedForm !== undefined && general !== undefined;
    this.conclusive = true;
    this.mayRepeat = false;
    this.complete = this.list(shape).complete;
    if (this.complete || !hasBoth) this.considerAll(shape);
    if (hasBoth && !this.complete) this.eliminate(shape, closedForm, general);
    this.conclusive &&= this.complete;
  }

  /** Replaces the closed form's answers by the general solver's; or, if that is incomplete too, keeps those of both. */
  private eliminate(shape: Shape, closedForm: BranchFinder, general: BranchFinder): void {
    const { candidates, target } = this;
    // Where two singularities meet, elimination can lose a double root, and the seed deserves a descent of its own.
    this.conclusive = !this.hasVagueCandidate();
    general.find(target, candidates);
    if (candidates.complete) this.refiner.answers.count = 0;
    this.considerAll(shape);
    if (this.complete) return;
    closedForm.find(target, candidates);
    this.considerAll(shape);
    this.complete = false;
  }

  /** Fills the candidates for the request's goal, the cheapest way. A joint that proves free stays at the seed. */
  list(shape: Shape): Candidates {
    const { candidates, target } = this;
    const { task, tolerance, joints } = this.refiner.request;
    const rotation = task.hasOrientation ? task.target : IDENTITY;
    const origin = task.hasPosition ? task.target : IDENTITY;
    for (let i = 0; i < 9; i++) target[i] = rotation[i];
    for (let i = 9; i < 12; i++) target[i] = origin[i];
    for (let axis = 0; axis < SLOTS; axis++) candidates.hints[axis] = 0;
    for (let axis = 0; axis < shape.joints.length; axis++)
      candidates.hints[axis] = joints[shape.joints[axis]].wanted;
    candidates.tolerance = tolerance;
    (shape.closedForm ?? shape.general)?.find(target, candidates);
    return candidates;
  }

  /** A candidate as a value for every joint, in a buffer that is soon reused. Idle joints stay at the seed. */
  postureOf({ joints, posture }: Shape, { values }: Candidate): Float64Array {
    const { request, problem } = this.refiner;
    if (joints.length === request.size) return values;
    const { q } = this;
    for (let i = 0; i < q.length; i++) q[i] = posture[i];
    for (let k = 0; k < problem.idle.length; k++) q[problem.idle[k]] = request.joints[problem.idle[k]].wanted;
    for (let axis = 0; axis < joints.length; axis++) q[joints[axis]] = values[axis];
    return q;
  }

  private hasVagueCandidate(): boolean {
    const { candidates } = this;
    for (let i = 0; i < candidates.count; i++) if (candidates.at(i).gain > VAGUE_GAIN) return true;
    return false;
  }

  private considerAll(shape: Shape): void {
    const { candidates } = this;
    this.complete = candidates.complete;
    for (let i = 0; i < candidates.count; i++) this.consider(shape, candidates.at(i));
    if (candidates.freeAxes !== 0) this.sweepContinua(shape);
  }

  private consider(shape: Shape, candidate: Candidate): void {
    const { answers, request, winder } = this.refiner;
    const answer = answers.next;
    const inRange = winder.wind(answer.joints, this.postureOf(shape, candidate));
    const isolated = candidate.continuum <= 0;
    const isExact = candidate.error <= request.aim && request.task.conditions === 6;
    if (inRange && !winder.grazes && isolated && isExact && candidate.gain < this.regularGain) {
      answer.positionError = answer.orientationError = candidate.error;
      answer.singular = false;
      answer.continuum = 0;
      answers.add(this.mayRepeat);
      return;
    }
    if (!isolated || candidate.gain > VAGUE_GAIN) this.conclusive = false;
    else if (!inRange && winder.excess > candidate.spread) return;
    this.q.set(answer.joints);
    const strayed = !this.polish(candidate);
    // A candidate of the ideal arm that leads nowhere near is a sign that the true arm differs here in kind.
    if (strayed && candidate.error < Infinity && shape.general) this.complete = false;
  }

  /**
   * Polishes without limits first, so that they cannot push a candidate off its branch. Returns whether there was a
   * root where the candidate promised one.
   */
  private polish(candidate: Candidate): boolean {
    const { q, refiner } = this;
    const { answers, newton } = refiner;
    const { continuum } = candidate;
    this.mayRepeat = true;
    newton.prepare('none');
    if (!refiner.reach(q)) return false;
    answers.measureGap(q, answers.next.joints);
    const stayed = answers.gap <= Math.min(candidate.spread, FURTHEST_POLISH);
    if (refiner.accept(q, continuum) || refiner.isFirmlyOutOfRange()) return stayed;
    newton.prepare('limits');
    if (refiner.reach(q)) refiner.accept(q, continuum);
    return stayed;
  }

  private sweepContinua(shape: Shape): void {
    const { freeAxes } = this.candidates;
    // The part of a continuum that is in reach and in range may lie between two samples.
    this.conclusive = false;
    for (let axis = 0; axis < SLOTS; axis++) if (freeAxes & (1 << axis)) this.sweepAxis(shape, axis);
  }

  /** The axes after the shape's joints stand for the tool's own freedom, and move the joints as any other does. */
  private sweepAxis(shape: Shape, axis: number): void {
    const { candidates } = this;
    const { lower, upper, periodic } =
      axis < shape.joints.length ? this.refiner.request.joints[shape.joints[axis]] : FREE_SPIN;
    const hint = candidates.hints[axis];
    const span = upper - lower;
    const wraps = !(span < (periodic ? TURN : Infinity));
    const start = wraps ? hint : lower;
    const spacing = wraps ? TURN / (CONTINUUM_SAMPLES + 1) : span / (CONTINUUM_SAMPLES - 1);
    for (let sample = 0; sample < CONTINUUM_SAMPLES; sample++) {
      candidates.hints[axis] = start + spacing * (wraps ? sample + 1 : sample);
      shape.closedForm?.find(this.target, candidates);
      for (let i = 0; i < candidates.count; i++)
        if (candidates.at(i).continuum > 0) this.consider(shape, candidates.at(i));
    }
    candidates.hints[axis] = hint;
  }
}
