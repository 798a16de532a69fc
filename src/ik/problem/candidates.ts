import type { Frame } from '../../math/frame.js';

/** The most axes that a branch finder works on. */
export const SLOTS = 6;
/** A candidate's `continuum` where it is surely on none. */
export const ISOLATED = -1;
/** Far more than any closed form has branches, so that only a degenerate goal fills the list. */
const CAPACITY = 128;

/** One posture that a branch finder proposes. It is reused from goal to goal. */
export class Candidate {
  /** One for each of the geometry's axes. */
  readonly values = new Float64Array(SLOTS);
  /** An upper bound on its error on the true arm, in m and rad; Infinity where that is not known. */
  error = 0.5;
  /** By how much its joints magnify an error: large only near a singularity. */
  gain = 0.5;
  /** How far its joints may be from those of the answer that it stands for. */
  spread = 0.5;
  /** For a member of a continuum, the continuum's number, above 0. Otherwise ISOLATED, or 0 where that is not known. */
  continuum = 0;
}

/** The postures that a branch finder proposes for one goal, before limits, polishing and ranking. */
export class Candidates {
  /** Given to the finder: how far from the goal an answer may be, and the value for any axis that proves free. */
  tolerance = 0.5;
  readonly hints = new Float64Array(SLOTS);

  count = 0;
  /** A bit for each axis that took its hint. */
  freeAxes = 0;
  /** Whether every answer is sure to have a candidate. */
  complete = true;

  /** The first `count` are in use. */
  private readonly pool = [new Candidate()];

  at(index: number): Candidate {
    return this.pool[index];
  }

  /** One more, for the finder to fill in. */
  add(): Candidate {
    if (this.count === this.pool.length) this.pool.push(new Candidate());
    return this.pool[this.count++];
  }

  /** The last one takes its place. */
  remove(index: number): void {
    const { pool } = this;
    const removed = pool[index];
    pool[index] = pool[--this.count];
    pool[this.count] = removed;
  }

  clear(): void {
    this.count = this.freeAxes = 0;
    this.complete = true;
  }

  get isFull(): boolean {
    return this.count === CAPACITY;
  }
}

/** Lists the branches of a geometry with no joint to spare. */
export interface BranchFinder {
  /** Whether its candidates are far enough off to need polishing. */
  readonly isApproximate: boolean;
  /** `target` is baseFromTool. */
  find(target: Frame, out: Candidates): void;
}
