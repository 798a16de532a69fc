import type { Request } from '../request/request.js';
import type { Solution } from '../types.js';
import { JointWrapper } from './joint-wrapper.js';
import { Ranking } from './ranking.js';

/** Postures whose joints all agree this well are one. A double root is known to about 1e-8. */
const SAME_POSTURE = 1e-6;
/** A least-squares minimum is flat, and so is less sharply placed than a root. */
const SAME_FIT = 1e-3;
/** A root that has been refined to the limit of rounding has an error below a tenth of this. */
const ROUGH_ERROR = 1e-12;
/** Far above the distance of any exact answer. */
const FIRST_FIT_KEY = 2 ** 200;
/** Branch finders number their continua below this. */
const FIRST_OWN_CONTINUUM = 2 ** 24;

/** One posture that is offered as an answer. It is reused from goal to goal, so that a batch allocates nothing. */
export class Answer {
  positionError = 0.5;
  orientationError = 0.5;
  singular = false;
  /** Answers that share a number above 0 lie on one continuum. */
  continuum = 0;
  /** Set by `accept`: the posture, wrapped into range. */
  readonly joints: Float64Array;
  /** Set by `accept`: the weighted squared distance from the seed. */
  distance = 0.5;
  /** Set by `accept`: whether the error counts as none. Otherwise it is a best fit. */
  exact = false;
  /** Set by `accept`: exact answers come first, and then best fits, each by their distance. */
  key = 0.5;

  constructor(size: number) {
    this.joints = new Float64Array(size);
  }

  get error(): number {
    return Math.max(this.positionError, this.orientationError);
  }

  /** A fresh copy for the caller. */
  toSolution(): Solution {
    const solution: Solution = { joints: toArray(this.joints), singular: this.singular };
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

/** `grazes`: a joint is so little past a limit that the posture may have a nearer form with that joint on it. */
export type Verdict = 'accepted' | 'misses' | 'out-of-range' | 'grazes' | 'collides';

/** The answers to one request, best first. Every one has come in through `accept`. */
export class Answers {
  readonly wrapper: JointWrapper;
  /** Whether a posture may be offered twice. Branches that come straight from one closed form are distinct. */
  mayRepeat = false;
  /** Of the postures that were refused for colliding, the one nearest the seed. */
  collision: CollidingPosture | undefined = undefined;

  private wanted: Wanted = 'all';
  private lastContinuum = 0;
  private readonly ranked: Ranking<Answer>;

  constructor(private readonly request: Request) {
    this.wrapper = new JointWrapper(request);
    this.ranked = new Ranking(() => new Answer(request.size));
  }

  get count(): number {
    return this.ranked.length;
  }

  get hasExact(): boolean {
    return this.count > 0 && this.at(0).exact;
  }

  /** The answer whose errors and singularity to fill in before `accept`. */
  get next(): Answer {
    return this.at(this.count);
  }

  at(index: number): Answer {
    return this.ranked.at(index);
  }

  /** Begins again with none. */
  clear(wanted = this.wanted): void {
    this.ranked.length = 0;
    this.mayRepeat = false;
    this.collision = undefined;
    this.wanted = wanted;
  }

  /**
   * The acceptance test. It ranks `q` as the `next` answer if that meets the goal, can be wrapped into range and is free
   * of collisions. A posture that `isPolished` has been tried on any limit that it grazes.
   */
  accept(q: Float64Array, isPolished: boolean): Verdict {
    const { request, ranked, wrapper } = this;
    const answer = this.next;
    answer.exact = this.isExact(answer);
    if (!answer.exact && this.wanted !== 'fits' && !(answer.error <= request.tolerance)) return 'misses';
    if (!wrapper.wrap(answer.joints, q)) return 'out-of-range';
    if (wrapper.grazes && !isPolished) return 'grazes';
    const distance = (answer.distance = wrapper.distance);
    answer.key = answer.exact ? distance : FIRST_FIT_KEY * (1 + FIRST_FIT_KEY * distance);
    if (request.scene !== undefined) {
      // Checking for collisions costs more than solving, so it is spared where the verdict would change nothing.
      if (this.wanted === 'nearest' && this.count > 0 && answer.key >= ranked.at(0).key) return 'accepted';
      if (this.collides(answer)) return 'collides';
    }
    const place = ranked.insertSpare();
    if ((this.mayRepeat ||= isPolished)) this.dropDuplicates(place);
    return 'accepted';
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
    for (let i = 0; i < this.count; i++) if (!this.request.differ(this.at(i).joints, q, within)) return true;
    return false;
  }

  remove(index: number): void {
    this.ranked.remove(index);
  }

  /** Best fits are answers only where there is no exact one. */
  dropOutrankedFits(): void {
    if (this.hasExact) while (!this.at(this.count - 1).exact) this.ranked.length--;
  }

  /** The singular answer, other than the first, whose joints are closest to the first's; -1 if there is none. */
  singularNeighbour(): number {
    let closest = -1;
    let smallest = Infinity;
    for (let i = 1; i < this.count; i++) {
      const gap = this.request.gap(this.at(0).joints, this.at(i).joints);
      if (this.at(i).singular && gap < smallest) [closest, smallest] = [i, gap];
    }
    return closest;
  }

  indexOf(answer: Answer): number {
    for (let i = 0; i < this.count; i++) if (this.at(i) === answer) return i;
    return -1;
  }

  private collides({ joints, distance }: Answer): boolean {
    const contact = this.request.scene?.contactAt(joints);
    if (contact && distance < (this.collision?.distance ?? Infinity))
      this.collision = { joints: joints.slice(), distance, a: contact.a, b: contact.b };
    return contact !== undefined;
  }

  /** Keeps one of the answer at `place` and each other that is the same posture, or on the same continuum. */
  private dropDuplicates(place: number): void {
    const answer = this.at(place);
    for (let i = this.count - 1; i >= 0; i--) {
      const other = this.at(i);
      if (i === place) continue;
      const shareContinuum = answer.continuum > 0 && answer.continuum === other.continuum;
      if (!shareContinuum && this.request.differ(answer.joints, other.joints, SAME_FIT)) continue;
      const gap = this.request.gap(answer.joints, other.joints);
      if (!shareContinuum && gap > (answer.exact && other.exact ? SAME_POSTURE : SAME_FIT)) continue;
      const first = Math.min(i, place);
      const second = Math.max(i, place);
      const dropped = gap < SAME_FIT && stoppedShort(this.at(first), this.at(second)) ? first : second;
      this.remove(dropped);
      if (dropped === place) return;
      if (dropped < place) place--;
    }
  }
}

/** Adding zero turns -0 into 0. Listing the usual six joints by hand takes a tenth off the time for all branches. */
function toArray(q: Float64Array): number[] {
  if (q.length === 6) return [q[0] + 0, q[1] + 0, q[2] + 0, q[3] + 0, q[4] + 0, q[5] + 0];
  const values = new Array<number>(q.length);
  for (let i = 0; i < q.length; i++) values[i] = q[i] + 0;
  return values;
}

/** Whether `nearer` only stopped short of the root that `other` has reached. A seed on the goal is never given up. */
function stoppedShort(nearer: Answer, other: Answer): boolean {
  return nearer.distance > 0 && nearer.error > ROUGH_ERROR && other.error < ROUGH_ERROR / 10;
}
