import type { Refiner } from './refiner.js';
import { Starts } from './starts.js';

/** Newton steps that one search may spend on restarts; about a microsecond each. */
export const STEP_BUDGET = 1000;
/**
 * Signs that an answer exists. While there is none, a restart that ends below the squared error `square` multiplies the
 * budget by `effort`. With `needsGaps`, it counts only if that restart had met the goal with joints in the gaps between
 * their limits. The last row is for full stretch with other axes in line too, where few starts lead to the root. Tuned.
 */
const SIGNS = [
  { square: Infinity, needsGaps: true, effort: 1.8 },
  { square: 1e-5, needsGaps: true, effort: 3.2 },
  { square: 1e-6, needsGaps: false, effort: 3.2 },
  { square: 1e-12, needsGaps: false, effort: 20 },
];
/** A posture that collides multiplies it by this: only a small part of a self-motion may be free. Tuned. */
const COLLISION_EFFORT = 8;
/** The walk out of a collision takes at most this many strides, of this length in rad or m, in each direction. */
const ESCAPE_STRIDES = 10;
const ESCAPE_STRIDE = 0.2;
/** It tries one pair of directions for each spare joint, up to this many. */
const ESCAPE_AXES = 4;
/** A direction is found by moving this share of the way to a random posture, and returning to the goal. */
const NUDGE_SHARE = 0.05;
/** With no spare joint, the search for other branches ends after this many descents that reach only known ones. */
const FRUITLESS_DESCENTS = 60;
/** With spare joints, `solveAll` gives up to this many postures, at least this far apart in some joint. */
export const MOST_POSTURES = 32;
const DISTINCT = 0.1;
/** In the first descent, the heaviest joint is at least this share as mobile as the lightest. */
const LEAST_MOBILITY = 0.05;
/** A root is searched for from the seed alone only while the seed's squared error is below this. */
const CLOSE_SEED = 0.05;

/** Finds answers by Newton's method: from the seed, then from seeded restarts. */
export class NumericSearch {
  readonly starts: Starts;
  private readonly q: Float64Array;
  /** How many restarts have been made. */
  private made = 0;
  /** What they have multiplied the budget by. */
  private effort = 1;

  constructor(private readonly refiner: Refiner) {
    this.starts = new Starts(refiner.request);
    this.q = new Float64Array(refiner.request.size);
  }

  /** Descends from the seed. True if that gives the answer that `solve` is after, so that it need look no further. */
  fromSeed(): boolean {
    const { q, refiner } = this;
    const { newton, request, answers, problem } = refiner;
    this.made = 0;
    this.effort = 1;
    this.starts.rewind();
    request.writeSeed(q);
    newton.prepare('limits');
    if (problem.spare > 0) this.favourLightJoints();
    newton.iterates = request.iterates?.length === 0 ? request.iterates : undefined;
    // With spare joints, the self-motion that follows removes the rest of the error on its way.
    const isRough = problem.spare > 0 && request.options.newton === undefined;
    const reached = refiner.reach(q, true, isRough);
    newton.iterates = undefined;
    if (!reached) return false;
    const { isolation } = refiner;
    refiner.offerNearest(q, isRough);
    return (
      answers.hasExact && (problem.spare > 0 || 2 * this.longestWithin(answers.at(0).distance) <= isolation)
    );
  }

  /** Whether the seed is so close that a descent from it is likely to settle the matter. */
  isSeedClose(): boolean {
    const { newton, request } = this.refiner;
    newton.evaluate(request.writeSeed(this.q));
    return newton.square <= CLOSE_SEED;
  }

  /**
   * Restarts until `enough` exact answers are known, new ones stop turning up, or `budget` steps are spent. Each
   * call carries on from the starts that the one before it used, since the last `fromSeed`.
   */
  restart(budget: number, enough: number): void {
    const { q, refiner, starts } = this;
    const { newton, request, answers, problem } = refiner;
    const firstStep = newton.steps;
    let fruitless = 0;
    for (; this.made < request.restarts; this.made++) {
      if (answers.collision) this.effort = Math.max(this.effort, COLLISION_EFFORT);
      const allowed = answers.count === 0 ? budget * this.effort : budget;
      if (request.restarts === Infinity && newton.steps - firstStep >= allowed) return;
      if ((answers.hasExact && answers.count >= enough) || fruitless >= FRUITLESS_DESCENTS) return;
      starts.next(problem.active, q);
      if (this.reachFromStart(q))
        fruitless = this.offerIfNew(q) || (answers.count === 0 && problem.spare > 0) ? 0 : fruitless + 1;
    }
  }

  /** Where the posture nearest the seed collides, follows its self-motion both ways to the nearest free one. */
  escapeCollision(): void {
    const { q, refiner } = this;
    const { answers, problem } = refiner;
    const from = answers.collision?.joints;
    let strides = ESCAPE_STRIDES;
    for (let axis = 0; from && axis < Math.min(problem.spare, ESCAPE_AXES) && strides > 0; axis++) {
      q.set(from);
      this.starts.scatter(problem.active, NUDGE_SHARE, q);
      refiner.newton.prepare('limits');
      if (!refiner.reach(q)) continue;
      const direction = q.map((value, i) => value - from[i]);
      strides = this.walk(from, direction, strides);
      strides = this.walk(
        from,
        direction.map((value) => -value),
        strides,
      );
    }
  }

  /** Strides along the self-motion until a posture is accepted. Returns how many strides a later walk is worth. */
  private walk(from: Float64Array, direction: Float64Array, strides: number): number {
    const { q, refiner } = this;
    const [last, heading] = [from.slice(), direction.slice()];
    for (let taken = 0; taken < strides; taken++) {
      const length = Math.hypot(...heading);
      // A walk that has almost stopped is held by a limit.
      if (length <= (taken > 0 ? ESCAPE_STRIDE / 4 : 0)) break;
      for (let i = 0; i < q.length; i++) q[i] = last[i] + (heading[i] * ESCAPE_STRIDE) / length;
      refiner.newton.prepare('limits');
      if (!refiner.reach(q)) break;
      for (let i = 0; i < q.length; i++) heading[i] = q[i] - last[i];
      last.set(q);
      if (this.offerIfNew(q)) return taken;
    }
    return strides;
  }

  /** A joint that would be stuck on one limit may go round to the other. If it ends between them, it is brought back. */
  private reachFromStart(q: Float64Array): boolean {
    const { refiner } = this;
    refiner.newton.prepare('gaps');
    if (!refiner.reach(q)) return this.noteMiss(false);
    if (refiner.wrapper.wrap(q)) return true;
    refiner.newton.prepare('windings');
    return refiner.reach(q) || this.noteMiss(true);
  }

  private noteMiss(metInGaps: boolean): false {
    for (let i = 0; i < SIGNS.length; i++) {
      const { square, needsGaps, effort } = SIGNS[i];
      if (this.refiner.newton.square < square && (metInGaps || !needsGaps))
        this.effort = Math.max(this.effort, effort);
    }
    return false;
  }

  /** Offers a posture just reached, unless it is known already. True if that gives one more answer. */
  offerIfNew(q: Float64Array): boolean {
    const { refiner } = this;
    const { answers, problem } = refiner;
    const before = answers.count;
    if (before === 0 && !answers.collision) refiner.offerNearest(q);
    else if (!answers.includes(q, problem.spare > 0 ? DISTINCT : 0)) refiner.offer(q, 0);
    return answers.count > before;
  }

  private favourLightJoints(): void {
    const { joints, request } = this.refiner.newton;
    let lightest = Infinity;
    for (let i = 0; i < joints.length; i++) lightest = Math.min(lightest, request.joints[i].weight);
    for (let i = 0; i < joints.length; i++)
      joints[i].mobility *= Math.max(LEAST_MOBILITY, Math.sqrt(lightest / request.joints[i].weight));
  }

  /** How far from the seed, in Newton's scaling, a posture at this weighted squared distance can be. */
  private longestWithin(distance: number): number {
    const { joints, request } = this.refiner.newton;
    let lightest = Infinity;
    for (let i = 0; i < joints.length; i++)
      lightest = Math.min(lightest, request.joints[i].weight * joints[i].mobility ** 2);
    return Math.sqrt(distance / lightest);
  }
}
