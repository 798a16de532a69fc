// A spline through postures that run along a joint limit swings a little past it. As a B-spline it lies between its
// control points, so moving those inside the limits brings it inside too, and it stays as smooth.
import { LIMIT_SLACK, type JointRanges } from '../limits.js';
import { JointPath, PathSample } from './joint-path.js';

/** How far inside a control point is put: in rad or m, but at most a share of its pieces. It leaves room for the timed curve's own error. */
const MARGIN = 1e-5;
const MARGIN_SHARE = 0.01;

/** The path with the same ends, changed only where it comes near a limit. */
export function keepWithin(path: JointPath, { lower, upper }: JointRanges): JointPath {
  const { places, size } = path;
  const last = places.length - 1;
  const width = (piece: number): number =>
    piece < 0 || piece >= last ? 0 : places[piece + 1] - places[piece];
  const moves = lower.map((_, i) =>
    path.postures.some((posture) => Math.abs(posture[i] - path.postures[0][i]) > LIMIT_SLACK),
  );
  /** For each joint that needs any, the shift of the control point of each posture. */
  const shifts = new Map<number, Float64Array>();
  const sample = new PathSample(size);
  for (let k = 0; k <= last; k++) {
    const { joints, first, second } = path.evaluate(Math.min(k, last - 1), places[k], sample);
    const [before, after] = [width(k - 1), width(k)];
    const margin = Math.min(MARGIN, MARGIN_SHARE * (before + after));
    for (let i = 0; i < size; i++) {
      const point = joints[i] + ((after - before) * first[i]) / 3 - (before * after * second[i]) / 6;
      const shift = Math.min(Math.max(point, lower[i] + margin), upper[i] - margin) - point;
      if (shift === 0 || !moves[i]) continue;
      if (!shifts.has(i)) shifts.set(i, new Float64Array(last + 1));
      (shifts.get(i) as Float64Array)[k] = shift;
    }
  }
  if (shifts.size === 0) return path;

  const postures = path.postures.map((posture) => posture.slice());
  const bends = Float64Array.from(path.bends);
  for (const [i, shift] of shifts) {
    /** The shift of a piece's first (0) or second (1) inner Bézier point. */
    const inner = (piece: number, which: number): number => {
      const share =
        (width(piece - 1) + which * width(piece)) / (width(piece - 1) + width(piece) + width(piece + 1));
      return shift[piece] + share * (shift[piece + 1] - shift[piece]);
    };
    for (let k = 0; k < last; k++) {
      const value =
        k && (width(k) * inner(k - 1, 1) + width(k - 1) * inner(k, 0)) / (width(k - 1) + width(k));
      postures[k][i] += value;
      bends[k * size + i] += (6 * (value - 2 * inner(k, 0) + inner(k, 1))) / width(k) ** 2;
    }
    bends[last * size + i] += (6 * (inner(last - 1, 0) - 2 * inner(last - 1, 1))) / width(last - 1) ** 2;
  }
  return new JointPath(places, postures, bends);
}
