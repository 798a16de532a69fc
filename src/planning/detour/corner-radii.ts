import type { Curve } from '../../collision/curve.js';
import { jointDistance, PathSample, type JointPath } from '../../motion/path/joint-path.js';
import { roundCorners } from '../../motion/path/round-corners.js';
import { between, type FreeSpace, type Posture } from './free-space.js';

/** A corner whose rounding is not free is tried again with this share of its radius. */
const SHRINK = 0.6;
/** In rad or m. A corner with less room than this is as slow as a stop. */
const LEAST_RADIUS = 1e-4;
/** Corners take at most this share of a segment. Meeting exactly, they would leave a sliver of straight path to time. */
const FILL = 0.98;

/** For each corner, about the widest radius at which its rounded corner is free. It is 0 where the arm must stop. */
export function cornerRadii(path: readonly Posture[], space: FreeSpace): number[] {
  const lengths = path.slice(1).map((posture, k) => jointDistance(posture, path[k]));
  const last = path.length - 1;
  const radii = path.map(() => 0);
  for (let k = 1; k < last; k++) {
    // The next corner is left what it can use, but at most half of the segment between them.
    const next = k + 1 === last ? 0 : Math.min(lengths[k] / 2, lengths[k + 1] / (k + 2 === last ? 1 : 2));
    let radius = FILL * Math.min(lengths[k - 1] - radii[k - 1], lengths[k] - next);
    for (; radius > LEAST_RADIUS && radii[k] === 0; radius *= SHRINK) {
      const from = between(path[k], path[k - 1], radius / lengths[k - 1]);
      const to = between(path[k], path[k + 1], radius / lengths[k]);
      const corner = roundCorners([from, path[k], to], [0, radius, 0]);
      if (space.follows(new PathCurve(corner), 0, corner.length)) radii[k] = radius;
    }
  }
  return radii;
}

/** A path, with its distance for a time. */
class PathCurve implements Curve {
  private readonly sample: PathSample;
  /** Each joint's largest second derivative. It is linear in each piece, so it is largest at one's end. */
  private readonly bends: number[];

  constructor(private readonly path: JointPath) {
    this.sample = new PathSample(path.size);
    this.bends = Array.from(this.sample.second);
    for (let k = 0; k < path.places.length; k++) {
      this.path
        .sample(path.places[k], this.sample)
        .second.forEach((bend, i) => (this.bends[i] = Math.max(this.bends[i], Math.abs(bend))));
    }
  }

  positions(place: number, out: Float64Array): void {
    out.set(this.path.sample(place, this.sample).joints);
  }

  stray(from: number, to: number, out: Float64Array): void {
    for (let i = 0; i < out.length; i++) out[i] = (this.bends[i] * (to - from) * (to - from)) / 8;
  }
}
