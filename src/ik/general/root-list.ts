// The distinct roots that one or more attempts have found.
import type { Attempt } from './attempt.js';
import { CLOSED, Closure, FLAT_PIVOT, WEAK_PIVOT } from './closure.js';
import { JOINTS, type Loop } from './loop.js';

/** Twice the most that an arm has, which leaves room for doubtful roots and for members of a continuum. */
export const MAX_ROOTS = 32;

/** A posture that Newton's method leaves this far from closing the loop is no root, even of a target a hair away. */
const DOUBTFUL_GAP = 1e-6;
/** A singular posture with a smaller gap than this is a root; with a larger one, only a low point of a valley. */
export const ROOT_GAP = 1e-13;
/** A root with a smaller gap than this is not worth a step of Newton's method. */
const EXACT_GAP = 5e-12;
/** Postures this near, in rad, are one root. */
const SAME = 1e-7;
/** Rounding smears a multiple root this far. Within it, two postures are one if the loop stays closed between them. */
const SMEAR = 1e-3;
/** Vague roots are kept only this far from other singular ones, in rad. */
const VAGUE_SPACING = 0.7;

export interface Root {
  readonly q: Float64Array;
  gap: number;
  /** Whether it is at or near a singularity. */
  weak: boolean;
  /** Whether it is one of many that would do as well: a member of a continuum, or a point of a valley. */
  vague: boolean;
}

const newRoot = (): Root => ({ q: new Float64Array(JOINTS), gap: Infinity, weak: false, vague: false });

export class RootList {
  /** The first `count` are in use. The last is always spare, for the root that is being offered. */
  readonly roots = Array.from({ length: MAX_ROOTS + 1 }, newRoot);
  count = 0;

  private readonly midway = new Float64Array(JOINTS);
  private readonly closure: Closure;

  constructor(private readonly loop: Loop) {
    this.closure = new Closure(loop);
  }

  /** Becomes the postures of an attempt that found every root once, each within a step of exact. */
  take({ postures, gaps, count }: Attempt): void {
    this.count = count;
    for (let i = 0; i < count; i++) {
      const { q } = this.roots[i];
      for (let joint = 0; joint < JOINTS; joint++) q[joint] = postures[i][joint];
      if (gaps[i] > EXACT_GAP) this.closure.polish(q);
    }
  }

  offerAll({ postures, count }: Attempt): void {
    for (let i = 0; i < count; i++) this.offer(postures[i]);
  }

  /** Polishes a posture, and adds it if that makes it a root which the list lacks. */
  offer(q: Float64Array): void {
    const { closure, roots } = this;
    const root = roots[this.count];
    root.q.set(q);
    closure.polish(root.q);
    root.gap = closure.gap;
    if (!(root.gap < DOUBTFUL_GAP)) return;
    closure.linearise(root.q);
    root.weak = closure.rankAbove(WEAK_PIVOT) < JOINTS;
    root.vague = root.weak && (root.gap > ROOT_GAP || closure.rankAbove(FLAT_PIVOT) < JOINTS);
    for (let i = this.count++ - 1; i >= 0; i--) {
      if (!this.areRivals(roots[i], root)) continue;
      if (!isBetter(root, roots[i])) return this.remove(roots.indexOf(root));
      this.remove(i);
    }
    if (this.count > MAX_ROOTS) this.removeWorst();
  }

  /** Whether any root that was offered is at or near a singularity. */
  hasWeak(): boolean {
    for (let i = 0; i < this.count; i++) if (this.roots[i].weak) return true;
    return false;
  }

  /** Writes the roots, in rad and m, and returns their number. */
  write(out: Float64Array): number {
    const { slides, unit } = this.loop;
    for (let i = 0; i < this.count; i++) {
      const { q } = this.roots[i];
      for (let joint = 0; joint < JOINTS; joint++)
        out[i * JOINTS + joint] = q[joint] * (slides[joint] ? unit : 1);
    }
    return this.count;
  }

  /** Whether one of the two makes the other needless. */
  private areRivals(a: Root, b: Root): boolean {
    const { midway, loop } = this;
    if (a.weak && b.weak && (a.vague || b.vague)) return loop.areWithin(a.q, b.q, VAGUE_SPACING);
    if (!loop.areWithin(a.q, b.q, SMEAR)) return false;
    if (loop.areWithin(a.q, b.q, SAME)) return true;
    for (let joint = 0; joint < JOINTS; joint++) {
      midway[joint] = b.q[joint] + loop.difference(a.q, b.q, joint) / 2;
    }
    this.closure.settle(midway);
    return this.closure.gap < CLOSED;
  }

  private remove(index: number): void {
    const { roots } = this;
    const removed = roots[index];
    roots[index] = roots[--this.count];
    roots[this.count] = removed;
  }

  private removeWorst(): void {
    let worst = 0;
    for (let i = 1; i < this.count; i++) if (isBetter(this.roots[worst], this.roots[i])) worst = i;
    this.remove(worst);
  }
}

/** Of two that are equally good, the one that is listed stays. */
function isBetter(a: Root, b: Root): boolean {
  if (a.gap > ROOT_GAP !== b.gap > ROOT_GAP) return a.gap < b.gap;
  return a.vague === b.vague ? Math.max(a.gap, CLOSED) < b.gap : b.vague;
}
