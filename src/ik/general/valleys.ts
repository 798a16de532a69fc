// A hair away from a continuum, the loop nearly closes all along a valley, and exactly at a few points of it. No
// elimination can place those: its equations are as nearly singular. So the valleys that the roots found so far lie
// in are flooded with evenly spaced samples, and Newton's method starts from each one that expects a root nearby.
// On a true continuum every sample is a root, which spreads members along it.
import { Closure, FLAT_PIVOT, WEAK_PIVOT } from './closure.js';
import { JOINTS, type Loop } from './loop.js';
import { ROOT_GAP, type RootList } from './root-list.js';

/** Between samples, in rad. The gap along a valley has low harmonics only, so each root has a sample in its basin. */
const SPACING = 0.3;
/** A posture this near a sample adds nothing. */
const COVERED = 0.6 * SPACING;
/** A sample starts Newton's method if that expects a root within this distance. */
const PROMISING = 1.5 * SPACING;
/** Where the floor's gap is larger than this, the valley has ended. */
const MAX_GAP = 1e-3;
/** How far to each side of a weak root to start in search of its twin. */
const TWIN_DISTANCE = 0.02;
/** A curve takes 20 to 60 samples. This bounds the time on a surface, which would take a thousand. */
const MAX_SAMPLES = 240;

export class Valleys {
  private readonly samples = Array.from({ length: MAX_SAMPLES + 1 }, () => new Float64Array(JOINTS));
  private readonly direction = new Float64Array(JOINTS);
  private readonly start = new Float64Array(JOINTS);
  private readonly closure: Closure;
  private count = 0;

  constructor(
    private readonly loop: Loop,
    private readonly list: RootList,
  ) {
    this.closure = new Closure(loop);
  }

  /** Offers to the list what lies in the valleys of its weak roots. Returns whether one of them is a continuum. */
  explore(): boolean {
    const { list, samples, closure } = this;
    this.count = 0;
    for (let i = 0; i < list.count; i++) {
      if (!list.roots[i].weak) continue;
      samples[this.count].set(list.roots[i].q);
      this.keepIfNew();
    }
    const starts = this.count;
    let hasContinuum = false;
    for (let next = 0; next < this.count; next++) {
      const sample = samples[next];
      closure.settle(sample);
      const { gap } = closure;
      if (!(gap < MAX_GAP)) continue;
      if (next >= starts && gap < ROOT_GAP && closure.rankAbove(FLAT_PIVOT) < JOINTS) hasContinuum = true;
      closure.findDistance();
      if (closure.distance < PROMISING) list.offer(sample);
      if (next < starts) this.seekTwin(sample);
      this.spreadFrom(sample);
    }
    return hasContinuum;
  }

  /** Beside a fold, roots come in close pairs, and every start may have led to the same one. Each side leads to its own. */
  private seekTwin(sample: Float64Array): void {
    const { closure, direction, start } = this;
    if (closure.rankAbove(FLAT_PIVOT) < JOINTS) return;
    closure.freeDirection(direction, JOINTS - 1, 0);
    for (let step = -TWIN_DISTANCE; step <= TWIN_DISTANCE; step += 2 * TWIN_DISTANCE) {
      for (let joint = 0; joint < JOINTS; joint++) start[joint] = sample[joint] + step * direction[joint];
      this.list.offer(start);
    }
  }

  /** Queues the neighbours of the sample that was last settled. */
  private spreadFrom(sample: Float64Array): void {
    const { closure, direction, samples } = this;
    const rank = closure.rankAbove(WEAK_PIVOT);
    for (let index = 0; index < JOINTS - rank; index++) {
      closure.freeDirection(direction, rank, index);
      for (let step = -SPACING; step <= SPACING; step += 2 * SPACING) {
        const neighbour = samples[this.count];
        for (let joint = 0; joint < JOINTS; joint++)
          neighbour[joint] = sample[joint] + step * direction[joint];
        this.keepIfNew();
      }
    }
  }

  /** Counts the sample just after the last, unless its place is covered or there is no room. */
  private keepIfNew(): void {
    const { samples, count, loop } = this;
    if (count === MAX_SAMPLES) return;
    for (let i = count - 1; i >= 0; i--) if (loop.areWithin(samples[i], samples[count], COVERED)) return;
    this.count++;
  }
}
