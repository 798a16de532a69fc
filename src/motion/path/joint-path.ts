import { lastAtMost } from '../../math/sorted.js';

/** How many times its own width a piece's trend is carried on. Further would magnify its noise. */
const FURTHEST_REACH = 2;
/** In rad or m: the least distance between two postures, so that a piece has a width even where the joints stand still. */
const LEAST_WIDTH = 1e-12;

/** The straight distance between two postures, in rad or m. */
export function jointDistance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let squared = 0;
  for (let i = 0; i < a.length; i++) squared += (a[i] - b[i]) ** 2;
  return Math.sqrt(squared);
}

/** A posture on a path, and its first three derivatives by distance. */
export class PathSample {
  readonly joints: Float64Array;
  readonly first: Float64Array;
  readonly second: Float64Array;
  readonly third: Float64Array;

  constructor(size: number) {
    [this.joints, this.first, this.second, this.third] = [0, 1, 2, 3].map(() => new Float64Array(size));
  }
}

/**
 * A path in joint space, with no timing: cubic pieces that meet with the same slope and curvature. A place on it is a
 * distance in joint space. Unlike the tool's distance, that keeps the slopes bounded at a singularity.
 */
export class JointPath {
  /** How many joints there are. */
  readonly size: number;
  readonly length: number;

  /** Each end of a piece has a place, a posture, and in `bends` the second derivative of each joint. */
  constructor(
    readonly places: ArrayLike<number>,
    readonly postures: readonly Float64Array[],
    readonly bends: ArrayLike<number>,
  ) {
    this.size = postures[0].length;
    this.length = places[places.length - 1];
  }

  /** The cubic spline through four or more postures. */
  static through(postures: readonly Float64Array[]): JointPath {
    const places = new Float64Array(postures.length);
    for (let k = 1; k < postures.length; k++) {
      places[k] = places[k - 1] + Math.max(jointDistance(postures[k], postures[k - 1]), LEAST_WIDTH);
    }
    return new JointPath(places, postures, fitBends(places, postures));
  }

  pieceAt(place: number): number {
    return Math.min(lastAtMost(this.places, place), this.places.length - 2);
  }

  /** Fills `out` for any place. */
  sample(place: number, out: PathSample): PathSample {
    return this.evaluate(this.pieceAt(place), place, out);
  }

  /** Fills `out` for a place in the piece that follows posture `piece`. */
  evaluate(piece: number, place: number, out: PathSample): PathSample {
    const { size, bends } = this;
    const from = this.postures[piece];
    const to = this.postures[piece + 1];
    const width = this.places[piece + 1] - this.places[piece];
    const offset = place - this.places[piece];
    for (let i = 0, at = piece * size; i < size; i++, at++) {
      const bend = bends[at];
      const third = (bends[at + size] - bend) / width;
      const slope = (to[i] - from[i]) / width - width * (bend / 2 + (width * third) / 6);
      out.joints[i] = from[i] + offset * (slope + offset * (bend / 2 + (offset * third) / 6));
      out.first[i] = slope + offset * (bend + (offset * third) / 2);
      out.second[i] = bend + offset * third;
      out.third[i] = third;
    }
    return out;
  }
}

/**
 * Solves the tridiagonal system that makes the slopes meet. Each end piece carries on the third derivative of its
 * neighbour (the not-a-knot condition), so its outer bend follows from the two bends before it.
 */
function fitBends(places: Float64Array, postures: readonly Float64Array[]): Float64Array {
  const size = postures[0].length;
  const last = places.length - 1;
  const bends = new Float64Array(places.length * size);
  const width = (piece: number): number => places[piece + 1] - places[piece];
  const firstReach = Math.min(width(0) / width(1), FURTHEST_REACH);
  const lastReach = Math.min(width(last - 1) / width(last - 2), FURTHEST_REACH);
  // After elimination, each bend is what `bends` holds less this multiple of the next.
  const coupling = new Float64Array(last);
  for (let k = 1; k < last; k++) {
    const before = width(k - 1);
    const after = width(k);
    let [left, own, right] = [before, 2 * (before + after), after];
    if (k === 1) [left, own, right] = [0, own + before * (1 + firstReach), right - before * firstReach];
    if (k === last - 1) [left, own, right] = [left - after * lastReach, own + after * (1 + lastReach), 0];
    const pivot = own - left * coupling[k - 1];
    coupling[k] = right / pivot;
    for (let i = 0, at = k * size; i < size; i++, at++) {
      const value = postures[k][i];
      const kink = (postures[k + 1][i] - value) / after - (value - postures[k - 1][i]) / before;
      bends[at] = (6 * kink - left * bends[at - size]) / pivot;
    }
  }
  for (let at = last * size - 1; at >= size; at--)
    bends[at] -= coupling[Math.floor(at / size)] * bends[at + size];
  for (let i = 0, end = last * size; i < size; i++, end++) {
    bends[i] = (1 + firstReach) * bends[i + size] - firstReach * bends[i + 2 * size];
    bends[end] = (1 + lastReach) * bends[end - size] - lastReach * bends[end - 2 * size];
  }
  return bends;
}
