// Questions about two trees of hulls. Where two nodes are far enough apart, so is all that is below them; where they are
// not, the larger is replaced by its two children. Only `touches` knows of a mesh's inside.
import type { Frame } from '../../math/frame.js';
import { Gjk } from './gjk.js';
import type { Hull } from './hull.js';
import { Point } from './point.js';
import { Solid } from './solid.js';

/** In m. Things this near each other touch. */
export const TOUCHING = 1e-9;

/** Whether to go down a's tree rather than b's. At least one is no leaf. */
const splitsFirst = (a: Hull, b: Hull): boolean => b.isLeaf || (!a.isLeaf && a.radius > b.radius);

export class Proximity {
  /** How far apart `areApart` asks the trees to be, in m. */
  margin = 0.5;
  /** `areApart` gives up, with false, rather than split a node whose radius is below this. */
  finest = 0.5;

  /** Set this to the most that matters, and `findNearest` lowers it to the distance: 0 where the trees touch. */
  distance = 0.5;
  /** Where `findNearest` lowered it, in a's frame: the direction from a to b, and a point on the line between them. */
  readonly normal = new Point();
  readonly witness = new Point();

  private readonly gjk = new Gjk();
  /** Whether `areApart` has had to look below the roots. */
  private hullsMet = false;

  /** Puts b at aFromB. With `to`, every node of b is the convex hull of itself in both places. */
  place(aFromB: Frame, to = aFromB): void {
    this.gjk.from = aFromB;
    this.gjk.to = to;
  }

  /** Whether two solids touch, or one lies in the other, or they are at most `margin` apart. */
  touches(a: Solid, b: Solid, aFromB: Frame): boolean {
    this.place(aFromB);
    this.finest = 0;
    this.hullsMet = false;
    return !this.areApart(a.hull, b.hull) || (this.hullsMet && Solid.areNested(a, b, aFromB));
  }

  areApart(a: Hull, b: Hull): boolean {
    const { gjk } = this;
    gjk.far = gjk.near = this.margin;
    return gjk.measure(a, b) || this.areChildrenApart(a, b);
  }

  findNearest(a: Hull, b: Hull): void {
    const { gjk } = this;
    if (this.distance === 0) return;
    const areLeaves = a.isLeaf && b.isLeaf;
    // Nodes that could only tie are passed over: two flat faces can have thousands.
    gjk.far = this.distance - TOUCHING;
    gjk.near = areLeaves ? 0 : gjk.far;
    if (gjk.measure(a, b)) return;
    if (areLeaves) {
      this.distance = gjk.gap > TOUCHING ? gjk.gap : 0;
      this.normal.set(gjk.normal.x, gjk.normal.y, gjk.normal.z);
      gjk.witness(a, this.witness);
    } else if (splitsFirst(a, b)) {
      const { children } = a;
      const first = this.gapBetween(children[0], b) <= this.gapBetween(children[1], b) ? 0 : 1;
      this.findNearest(children[first], b);
      this.findNearest(children[1 - first], b);
    } else {
      const { children } = b;
      const first = this.gapBetween(a, children[0]) <= this.gapBetween(a, children[1]) ? 0 : 1;
      this.findNearest(a, children[first]);
      this.findNearest(a, children[1 - first]);
    }
  }

  private areChildrenApart(a: Hull, b: Hull): boolean {
    this.hullsMet = true;
    if (a.isLeaf && b.isLeaf) return false;
    const splitsA = splitsFirst(a, b);
    const parent = splitsA ? a : b;
    if (parent.radius < this.finest) return false;
    const { children } = parent;
    // The child that lies further towards the other tree is likelier to touch it, and so goes first.
    const { normal, from } = this.gjk;
    const x = children[1].centre.x - children[0].centre.x;
    const y = children[1].centre.y - children[0].centre.y;
    const z = children[1].centre.z - children[0].centre.z;
    if (splitsA) {
      const first = x * normal.x + y * normal.y + z * normal.z > 0 ? 1 : 0;
      return this.areApart(children[first], b) && this.areApart(children[1 - first], b);
    }
    const along =
      (from[0] * x + from[3] * y + from[6] * z) * normal.x +
      (from[1] * x + from[4] * y + from[7] * z) * normal.y +
      (from[2] * x + from[5] * y + from[8] * z) * normal.z;
    const first = along < 0 ? 1 : 0;
    return this.areApart(a, children[first]) && this.areApart(a, children[1 - first]);
  }

  private gapBetween(a: Hull, b: Hull): number {
    const { gjk } = this;
    gjk.far = this.distance;
    gjk.near = 0;
    gjk.measure(a, b);
    return gjk.gap;
  }
}
