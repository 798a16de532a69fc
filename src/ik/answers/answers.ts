import { TURN } from '../../math/angle.js';
import type { Request } from '../request/request.js';
import type { Solution } from '../types.js';

/** Postures whose joints all agree this well are one. A double root is known to about 1e-8. */
const SAME_POSTURE = 1e-6;
const TURNS_PER_RADIAN = 1 / TURN;

/** One posture that meets the goal. */
export class Answer {
  readonly joints: Float64Array;
  /** The weighted squared distance from the seed. */
  distance = 0.5;
  positionError = 0.5;
  orientationError = 0.5;
  singular = false;
  /** Within the error that counts as none; otherwise it is a best fit. Set when it is added. */
  exact = false;
  /** Answers that share a number above 0 lie on one continuum. */
  continuum = 0;

  constructor(size: number) {
    this.joints = new Float64Array(size);
  }

  get error(): number {
    return Math.max(this.positionError, this.orientationError);
  }
}

/** The answers to one request: the one place where they are ranked and told apart. */
export class Answers {
  count = 0;
  /** As of the last `measureGap`. */
  gap = 0.5;
  private lastContinuum = 0;
  /** The first `count` are the answers, best first; the rest are spare. */
  private readonly ranked: Answer[];

  constructor(private readonly request: Request) {
    this.ranked = [new Answer(request.size)];
  }

  at(index: number): Answer {
    return this.ranked[index];
  }

  /** The answer to fill in before `add`. */
  get next(): Answer {
    return this.ranked[this.count];
  }

  get hasExact(): boolean {
    return this.count > 0 && this.ranked[0].exact;
  }

  isExact(answer: Answer): boolean {
    const { exact } = this.request;
    return answer.positionError <= exact && answer.orientationError <= exact;
  }

  /** Ranks `next`, which is wound and in range. With `mayRepeat`, only the better of two on one branch stays. */
  add(mayRepeat: boolean): void {
    const { ranked } = this;
    const answer = this.next;
    this.measureDistance(answer);
    answer.exact = this.isExact(answer);
    let place = this.count++;
    for (; place > 0 && this.outranks(answer, ranked[place - 1]); place--) ranked[place] = ranked[place - 1];
    ranked[place] = answer;
    if (ranked.length === this.count) ranked.push(new Answer(this.request.size));
    if (mayRepeat) this.dropTwins(place);
  }

  /** Sets the answer's `distance`. */
  measureDistance(answer: Answer): void {
    const q = answer.joints;
    const { joints } = this.request;
    let distance = 0;
    for (let i = 0; i < joints.length; i++) {
      const { weight, seed } = joints[i];
      distance += weight * (q[i] - seed) ** 2;
    }
    answer.distance = distance;
  }

  /** A name for a continuum that no branch finder has named. */
  newContinuum(): number {
    this.lastContinuum = (this.lastContinuum + 1) % UNNAMED_CONTINUA;
    return UNNAMED_CONTINUA + this.lastContinuum;
  }

  /** Whether there is an answer at `q` already, or within `margin` of it, at any winding. */
  includes(q: Float64Array, margin: number): boolean {
    const within = Math.max(margin, SAME_POSTURE);
    for (let i = 0; i < this.count; i++) {
      this.measureGap(this.ranked[i].joints, q);
      if (this.gap <= within) return true;
    }
    return false;
  }

  /** Sets `gap` to the largest difference in any joint, whole turns aside. */
  measureGap(a: Float64Array, b: Float64Array): void {
    const { joints, size } = this.request;
    let gap = 0;
    for (let i = 0; i < size; i++) {
      const difference = a[i] - b[i];
      const own = Math.abs(difference - joints[i].period * Math.floor(difference * TURNS_PER_RADIAN + 0.5));
      if (own > gap) gap = own;
    }
    this.gap = gap;
  }

  remove(index: number): void {
    const { ranked } = this;
    const removed = ranked[index];
    this.count--;
    for (let i = index; i < this.count; i++) ranked[i] = ranked[i + 1];
    ranked[this.count] = removed;
  }

  /** Best fits are answers only where there is no exact one. */
  dropOutrankedFits(): void {
    if (this.hasExact) while (!this.ranked[this.count - 1].exact) this.count--;
  }

  /** The singular answer, other than the first, whose joints are closest to the first's; -1 if there is none. */
  singularNeighbour(): number {
    let closest = -1;
    let smallest = Infinity;
    for (let i = 1; i < this.count; i++) {
      this.measureGap(this.ranked[0].joints, this.ranked[i].joints);
      if (this.ranked[i].singular && this.gap < smallest) [closest, smallest] = [i, this.gap];
    }
    return closest;
  }

  indexOf(answer: Answer): number {
    const index = this.ranked.indexOf(answer);
    return index < this.count ? index : -1;
  }

  /** A fresh copy for the caller. */
  solution(index: number): Solution {
    const answer = this.ranked[index];
    const joints = new Array<number>(this.request.size);
    // Adding zero turns -0 into 0.
    for (let i = 0; i < joints.length; i++) joints[i] = answer.joints[i] + 0;
    const solution: Solution = { joints, singular: answer.singular };
    if (!answer.exact)
      solution.error = { position: answer.positionError, orientation: answer.orientationError };
    return solution;
  }

  private outranks(a: Answer, b: Answer): boolean {
    return a.exact === b.exact ? a.distance < b.distance : a.exact;
  }

  /**
   * Whether `nearer`, which is `gap` away, only stopped short of the root that `other` has reached. A seed on the
   * goal is never given up.
   */
  private isBluntTwin(nearer: Answer, other: Answer): boolean {
    const isBlunt = nearer.distance > 0 && nearer.error > BLUNT_ERROR && other.error < BLUNT_ERROR / 10;
    return isBlunt && this.gap < SAME_FIT;
  }

  private dropTwins(place: number): void {
    const answer = this.ranked[place];
    for (let i = this.count - 1; i >= 0; i--) {
      const other = this.ranked[i];
      if (i === place) continue;
      const shareContinuum = answer.continuum > 0 && answer.continuum === other.continuum;
      const margin = answer.exact && other.exact ? SAME_POSTURE : SAME_FIT;
      this.measureGap(answer.joints, other.joints);
      if (!shareContinuum && this.gap > margin) continue;
      const first = Math.min(i, place);
      const second = Math.max(i, place);
      const dropped = this.isBluntTwin(this.ranked[first], this.ranked[second]) ? first : second;
      this.remove(dropped);
      if (dropped === place) return;
      if (dropped < place) place--;
    }
  }
}

/** Branch finders name continua with numbers below this. */
const UNNAMED_CONTINUA = 2 ** 24;
/** A sharpened root's error is below a tenth of this. */
const BLUNT_ERROR = 1e-12;
/** A least-squares minimum is flat, and so is less sharply placed than a root. */
const SAME_FIT = 1e-3;
