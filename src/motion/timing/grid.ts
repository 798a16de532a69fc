// The cells that a path is timed on, and the form that the timing takes. The unknown is the squared speed along the
// path, as a quadratic B-spline of the distance with one coefficient for each cell. Its slope is twice the
// acceleration, which is therefore continuous. The two end cells leave and reach rest at constant jerk.
import { Rates } from '../limits.js';
import { PathSample, type JointPath } from '../path/joint-path.js';

/** How much wider a cell may be than a narrow one, for each unit of distance from it. Tuned. */
const WIDENING = 0.5;
/** The end cells take this share of the first jerk phase, but not less than this many seconds. Tuned. */
const END_SHARE = 0.6;
const SHORTEST_END = 2e-3;

/** What a path's timing must keep to. */
export interface PathLimits {
  /** One entry for each joint. */
  readonly rates: readonly Rates[];
  /** The share of any further speed limit, such as the tool's, that these velocities use in a piece of the path. */
  readonly speedShare: (piece: number, joints: Float64Array, velocities: Float64Array) => number;
}

/** How three neighbouring coefficients give the squared speed, and its first two derivatives, at one place. */
export class Stencil {
  readonly value = new Float64Array(3);
  readonly first = new Float64Array(3);
  readonly second = new Float64Array(3);
}

/** The sum of three weights, from `at`, times three coefficients, from `column`. */
export function weigh(weights: Float64Array, at: number, coefficients: Float64Array, column: number): number {
  return (
    weights[at] * coefficients[column] +
    weights[at + 1] * coefficients[column + 1] +
    weights[at + 2] * coefficients[column + 2]
  );
}

export class Grid {
  /** The distance at each boundary, from 0 to the path's length. */
  readonly places: number[] = [0];
  /** For each cell, the piece of the path that it lies in. */
  readonly pieces: number[] = [];

  /** Halves the path's pieces until the cells are narrow at the ends, and nowhere widen suddenly. */
  constructor(path: JointPath, limits: PathLimits) {
    const { places } = path;
    const last = places.length - 1;
    const widths = Array.from(places, (place, k) => (k < last ? places[k + 1] - place : Infinity));
    const widest = widths.map((width, k) => 2 * Math.min(width, widths[k - 1] ?? Infinity));
    widest[0] = Math.min(widest[0], endWidth(path, 0, 0, limits));
    widest[last] = Math.min(widest[last], endWidth(path, last - 1, places[last], limits));
    for (let k = 1; k <= last; k++) widest[k] = Math.min(widest[k], widest[k - 1] + WIDENING * widths[k - 1]);
    for (let k = last - 1; k >= 0; k--) widest[k] = Math.min(widest[k], widest[k + 1] + WIDENING * widths[k]);

    const divide = (piece: number, from: number, to: number): void => {
      const allowed = Math.min(
        widest[piece] + WIDENING * (from - places[piece]),
        widest[piece + 1] + WIDENING * (places[piece + 1] - to),
      );
      const middle = (from + to) / 2;
      if (to - from > allowed && middle > from && middle < to) {
        divide(piece, from, middle);
        divide(piece, middle, to);
      } else {
        this.places.push(to);
        this.pieces.push(piece);
      }
    };
    for (let piece = 0; piece < last; piece++) divide(piece, places[piece], places[piece + 1]);
  }

  get cells(): number {
    return this.pieces.length;
  }

  width(cell: number): number {
    return this.places[cell + 1] - this.places[cell];
  }

  /** Fills `out` for the coefficients of `cell` and its two neighbours, a `fraction` of the way through it. */
  stencil(cell: number, fraction: number, out: Stencil): Stencil {
    const width = this.width(cell);
    const before = 2 / (this.spread(cell - 1) + width);
    const after = 2 / (this.spread(cell + 1) + width);
    const rest = 1 - fraction;
    out.value[0] = (before * width * rest * rest) / 2;
    out.value[2] = (after * width * fraction * fraction) / 2;
    out.value[1] = 1 - out.value[0] - out.value[2];
    out.first[0] = -before * rest;
    out.first[2] = after * fraction;
    out.first[1] = -out.first[0] - out.first[2];
    out.second[0] = before / width;
    out.second[2] = after / width;
    out.second[1] = -out.second[0] - out.second[2];
    return out;
  }

  /**
   * The width that a cell has in the B-spline. In an end cell the squared speed goes as distance^(4/3), whose
   * tangent at the inner boundary is that of a cell half as wide again with a coefficient of zero.
   */
  private spread(cell: number): number {
    return this.width(cell) * (cell === 0 || cell === this.cells - 1 ? 1.5 : 1);
  }
}

/** The distance that the path covers, at full jerk from rest at one of its ends, in the end cell's time. */
function endWidth(path: JointPath, piece: number, place: number, { rates, speedShare }: PathLimits): number {
  const along = new Rates();
  const sample = path.evaluate(piece, place, new PathSample(path.size));
  rates.forEach((joint, i) => along.respect(joint, Math.abs(sample.first[i])));
  along.velocity = Math.min(along.velocity, 1 / speedShare(piece, sample.joints, sample.first));
  const { velocity, acceleration, jerk } = along;
  const phase = Math.min(
    acceleration / jerk,
    Math.sqrt(velocity / jerk),
    Math.cbrt(path.length / (2 * jerk)),
  );
  const time = Math.max(END_SHARE * phase, SHORTEST_END);
  return time * Math.min((jerk * time * time) / 6, (acceleration * time) / 6, velocity / 3);
}
