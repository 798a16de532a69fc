import { alone, without, type Bundle } from './bundles.js';
import type { Exit } from './exits.js';
import type { Pair } from './pairs.js';
import type { PostureChecker } from './posture-checker.js';

/** In m. The proof calls a pair too near once it comes within this of its margin, so that bisection ends. */
export const RESOLUTION = 1e-7;
/** In m. A pair that starts or ends inside the clearance may lose this much, or it could not be proved to leave. */
const LEEWAY = 1e-6;

/** How far apart each pair of a scene must stay along a motion. It holds for one revision of the scene. */
export class Margins {
  private constructor(
    private readonly checker: PostureChecker,
    /** In m: the largest of the distances, which only obstacles have. */
    readonly clearance: number,
    /** In m, by the pair's index. */
    readonly distances: Float64Array,
    /** The pairs that touch at the start, and their ways out. */
    readonly contacts: ReadonlyMap<Pair, readonly Exit[]>,
    /** All the other pairs that could ever come that near. */
    readonly bundles: readonly Bundle[],
  ) {}

  /** For a motion from `start`: the clearance from obstacles, or less where the start has less. */
  static from(checker: PostureChecker, clearance: number, start: ArrayLike<number>): Margins {
    const touching = checker.moveTo(start).contacts(RESOLUTION);
    const contacts = new Map(touching.map((pair) => [pair, checker.exits(pair)]));
    const distances = new Float64Array(checker.pairs.length);
    for (const pair of clearance > 0 ? checker.pairs : []) {
      if (pair.isWithObstacle && !contacts.has(pair)) distances[pair.index] = clearance;
    }
    const bundles = without(touching, checker.bundles(clearance + LEEWAY));
    return new Margins(checker, clearance, distances, contacts, bundles).reaching(start);
  }

  /** The same, but less where the posture `end` has less. */
  reaching(end: ArrayLike<number>): Margins {
    const { checker, clearance } = this;
    if (clearance === 0) return this;
    let { distances, bundles } = this;
    for (const pair of checker.moveTo(end).contacts(clearance + LEEWAY)) {
      if (distances[pair.index] === 0) continue;
      const distance = checker.distance(pair, clearance + 2 * LEEWAY);
      // An end that touches earns nothing: the motion fails where it first comes too near.
      if (distance <= RESOLUTION || distance - LEEWAY >= distances[pair.index]) continue;
      if (distances === this.distances) distances = distances.slice();
      distances[pair.index] = Math.max(0, distance - LEEWAY);
      // A pair that stays this near its margin would take thousands of intervals to prove.
      if (checker.lastingGap(pair) > distances[pair.index] + RESOLUTION) bundles = without([pair], bundles);
    }
    return distances === this.distances
      ? this
      : new Margins(checker, clearance, distances, this.contacts, bundles);
  }

  /** The same for what follows, once the pairs that touch at the start have parted. */
  parted(): Margins {
    const { checker, clearance, distances, contacts, bundles } = this;
    return contacts.size === 0
      ? this
      : new Margins(checker, clearance, distances, new Map(), [
          ...bundles,
          ...Array.from(contacts.keys(), alone),
        ]);
  }

  /** Whether these are the margins of that checker's pairs. */
  areOf(checker: PostureChecker): boolean {
    return checker === this.checker;
  }
}
