import { column } from '../../math/frame.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import type { Kinematics } from '../../model/kinematics.js';
import { JointPath, PathSample } from '../../motion/path/joint-path.js';
import type { PathPoint } from '../../motion/path/tracer.js';
import type { Leg } from '../../motion/timing/time-legs.js';

/** Steps of false position that find where the tool leaves a blend's ball. Its distance is almost linear in the place. */
const REFINEMENTS = 4;
/** Next to a blend, a piece is no wider than the blend's own, plus this much of its distance from the blend. */
const WIDENING = 1;
/** A traced posture this near a cut, as a share of its piece, is left out. */
const SLIVER = 0.3;

/** A step's postures as a smooth path, which blends can cut short at any place. */
export class StepPath {
  readonly length: number;
  private readonly path: JointPath;

  constructor(readonly leg: Leg) {
    this.path = JointPath.through(leg.points.map(({ joints }) => joints));
    this.length = this.path.length;
  }

  sample(place: number, out: PathSample): PathSample {
    return this.path.sample(place, out);
  }

  /** How far along the path from its start or its end the tool first is `radius` away from there. Infinity if it never is. */
  reach(kinematics: Kinematics, end: 'start' | 'end', radius: number, scratch: PathSample): number {
    const { places, postures } = this.path;
    const last = postures.length - 1;
    const toolAt = (joints: Float64Array): Vec3 => column(kinematics.update(joints), 3);
    const origin = end === 'start' ? 0 : last;
    const centre = toolAt(postures[origin]);
    let inside = { place: places[origin], excess: -radius };
    for (let count = 1; count <= last; count++) {
      const k = Math.abs(origin - count);
      let outside = { place: places[k], excess: distance(toolAt(postures[k]), centre) - radius };
      if (outside.excess < 0) {
        inside = outside;
        continue;
      }
      let { place } = inside;
      for (let step = 0; step < REFINEMENTS && outside.excess > inside.excess; step++) {
        place =
          inside.place + ((outside.place - inside.place) * inside.excess) / (inside.excess - outside.excess);
        const excess = distance(toolAt(this.sample(place, scratch).joints), centre) - radius;
        if (excess < 0) inside = { place, excess };
        else outside = { place, excess };
      }
      return Math.abs(place - places[origin]);
    }
    return Infinity;
  }

  /** The leg between two places. Its pieces narrow towards each end, to the widths of the blends' pieces there. */
  between(from: number, to: number, firstWidth: number, lastWidth: number): Leg {
    const { places } = this.path;
    const points = [this.pointAt(from)];
    const add = (start: number, end: number): void => {
      const widest = Math.min(firstWidth + WIDENING * (start - from), lastWidth + WIDENING * (to - end));
      if (end - start <= 2 * widest) {
        points.push(this.pointAt(end));
        return;
      }
      add(start, (start + end) / 2);
      add((start + end) / 2, end);
    };
    let reached = from;
    for (let k = 1; k < places.length - 1; k++) {
      const isClear =
        places[k] - from > SLIVER * (places[k] - places[k - 1]) &&
        to - places[k] > SLIVER * (places[k + 1] - places[k]);
      if (isClear) add(reached, (reached = places[k]));
    }
    add(reached, to);
    return { ...this.leg, points };
  }

  pointAt(place: number): PathPoint {
    const { places } = this.path;
    const piece = this.path.pieceAt(place);
    const [from, to] = [this.leg.points[piece], this.leg.points[piece + 1]];
    const share = (place - places[piece]) / (places[piece + 1] - places[piece]);
    if (share <= 0 || share >= 1) return share <= 0 ? from : to;
    return {
      fraction: from.fraction + share * (to.fraction - from.fraction),
      joints: this.sample(place, new PathSample(this.path.size)).joints,
    };
  }
}
