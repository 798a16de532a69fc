import type { Request } from '../request/request.js';
import type { Solution } from '../types.js';

/** Postures whose joints all agree this well are one. A double root is known to about 1e-8. */
const SAME_POSTURE = 1e-6;
/** A least-squares minimum is flat, and so is less sharply placed than a root. */
const SAME_FIT = 1e-3;
/** A root that has been refined to the limit of rounding has an error below a tenth of this. */
const ROUGH_ERROR = 1e-12;
/** Branch finders number their continua below this. */
const FIRST_OWN_CONTINUUM = 2 ** 24;

/** One posture that is offered as an answer. */
export class Answer {
  readonly joints: Float64Array;
  positionError = 0.5;
  orientationError = 0.5;
  singular = false;
  /** Answers that share a number above 0 lie on one continuum. */
  continuum = 0;
  /** Set by `accept`: the weighted squared distance from the seed. */
  distance = 0.5;
  /** Set by `accept`: whether the error counts as none. Otherwise it is a best fit. */
  exact = false;

  constructor(size: number) {
    this.joints = new Float64Array(size);
  }

  get error(): number {
    return Math.max(this.positionError, this.orientationError);
  }

  /** A fresh copy for the caller. */
  toSolution(): Solution {
    const joints = new Array<number>(this.joints.length);
    // Adding zero turns -0 into 0.
    for (let i = 0; i < joints.length; i++) joints[i] = this.joints[i] + 0;
    const solution: Solution = { joints, singular: this.singular };
    if (!this.exact) solution.error = { position: this.positionError, orientation: this.orientationError };
    return solution;
  }
}

/** A posture that would have been an answer, but for a collision. */
export interface CollidingPosture {
  readonly joints: Float64Array;
  readonly distance: number;
  /** The two bodies that touch. */
  readonly a: string;
  readonly b: string;
}

/**
 * - `nearest`, `all`: postures within the tolerance. With `nearest`, those that cannot come first may be left out.
 * - `fits`: any error will do, since the caller has minimised it.
 */
export type Wanted = 'nearest' | 'all' | 'fits';

/** The answers to one request, best first. Every one has come in through `accept`. */
export class Answers {
  /** Of the postures that were refused for colliding, the one nearest the seed. */
  collision: CollidingPosture | undefined = undefined;

  private length = 0;
  private wanted: Wanted = 'all';
  private lastContinuum = 0;
  /** The first `length` are the answers; the rest are kept for reuse. */
  private readonly ranked: Answer[];

  constructor(private readonly request: Request) {
    this.ranked = [new Answer(request.size)];
  }

  get count(): number {
    return this.length;
  }

  get hasExact(): boolean {
    return this.length > 0 && this.ranked[0].exact;
  }

  /** The answer to fill in before `accept`. */
  get next(): Answer {
    return this.ranked[this.length];
  }

  at(index: number): Answer {
    return this.ranked[index];
  }

  /** Begins again with none. */
  clear(wanted = this.wanted): void {
    this.length = 0;
    this.collision = undefined;
    this.wanted = wanted;
  }

  /**
   * The acceptance test: ranks `next` if it meets the goal, keeps to the limits and is free of collisions. False if it
   * is refused. Where it `mayRepeat` a branch, only the better of the two stays.
   */
  accept(mayRepeat: boolean): boolean {
    const { request, ranked } = this;
    const answer = this.next;
    answer.exact = this.isExact(answer);
    if (!answer.exact && this.wanted !== 'fits' && !(answer.error <= request.tolerance)) return false;
    if (!this.measureInRange(answer)) return false;
    if (request.scene !== undefined) {
      // Checking for collisions costs more than solving, so it is spared where the verdict would change nothing.
      if (this.wanted === 'nearest' && this.length > 0 && !outranks(answer, ranked[0])) return true;
      if (this.collides(answer)) return false;
    }
    let place = this.length++;
    for (; place > 0 && outranks(answer, ranked[place - 1]); place--) ranked[place] = ranked[place - 1];
    ranked[place] = answer;
    if (ranked.length === this.length) ranked.push(new Answer(request.size));
    if (mayRepeat) this.dropDuplicates(place);
    return true;
  }

  isExact(answer: Answer): boolean {
    const { exact } = this.request;
    return answer.positionError <= exact && answer.orientationError <= exact;
  }

  /** A number for a continuum that no branch finder has numbered. */
  newContinuum(): number {
    this.lastContinuum = (this.lastContinuum + 1) % FIRST_OWN_CONTINUUM;
    return FIRST_OWN_CONTINUUM + this.lastContinuum;
  }

  /** Whether there is an answer at `q` already, or within `margin` of it, at any winding. */
  includes(q: Float64Array, margin: number): boolean {
    const within = Math.max(margin, SAME_POSTURE);
    for (let i = 0; i < this.length; i++)
      if (this.request.gap(this.ranked[i].joints, q) <= within) return true;
    return false;
  }

  remove(index: number): void {
    const { ranked } = this;
    const removed = ranked[index];
    this.length--;
    for (let i = index; i < this.length; i++) ranked[i] = ranked[i + 1];
    ranked[this.length] = removed;
  }

  /** Best fits are answers only where there is no exact one. */
  dropOutrankedFits(): void {
    if (this.hasExact) while (!this.ranked[this.length - 1].exact) this.length--;
  }

  /** The singular answer, other than the first, whose joints are closest to the first's; -1 if there is none. */
  singularNeighbour(): number {
    let closest = -1;
    let smallest = Infinity;
    for (let i = 1; i < this.length; i++) {
      const gap = this.request.gap(this.ranked[0].joints, this.ranked[i].joints);
      if (this.ranked[i].singular && gap < smallest) [closest, smallest] = [i, gap];
    }
    return closest;
  }

  indexOf(answer: Answer): number {
    const index = this.ranked.indexOf(answer);
    return index < this.length ? index : -1;
  }

  /** Sets the answer's distance. False if a joint is out of range. */
  private measureInRange(answer: Answer): boolean {
    const q = answer.joints;
    const { joints } = this.request;
    let distance = 0;
    for (let i = 0; i < joints.length; i++) {
      const { weight, seed, lower, upper } = joints[i];
      if (!(q[i] >= lower && q[i] <= upper)) return false;
      distance += weight * (q[i] - seed) ** 2;
    }
    answer.distance = distance;
    return true;
  }

  private collides({ joints, distance }: Answer): boolean {
    const contact = this.request.scene?.contactAt(joints);
    if (contact && distance < (this.collision?.distance ?? Infinity))
      this.collision = { joints: joints.slice(), distance, a: contact.a, b: contact.b };
    return contact !== undefined;
  }

  /** Keeps one of the answer at `place` and each other that is the same posture, or on the same continuum. */
  private dropDuplicates(place: number): void {
    const answer = this.ranked[place];
    for (let i = this.length - 1; i >= 0; i--) {
      const other = this.ranked[i];
      if (i === place) continue;
      const shareContinuum = answer.continuum > 0 && answer.continuum === other.continuum;
      const gap = this.request.gap(answer.joints, other.joints);
      if (!shareContinuum && gap > (answer.exact && other.exact ? SAME_POSTURE : SAME_FIT)) continue;
      const first = Math.min(i, place);
      const second = Math.max(i, place);
      const dropped =
        gap < SAME_FIT && stoppedShort(this.ranked[first], this.ranked[second]) ? first : second;
      this.remove(dropped);
      if (dropped === place) return;
      if (dropped < place) place--;
    }
  }
}

function outranks(a: Answer, b: Answer): boolean {
  return a.exact === b.exact ? a.distance < b.distance : a.exact;
}

/** Whether `nearer` only stopped short of the root that `other` has reached. A seed on the goal is never given up. */
function stoppedShort(nearer: Answer, other: Answer): boolean {
  return nearer.distance > 0 && nearer.error > ROUGH_ERROR && other.error < ROUGH_ERROR / 10;
}
