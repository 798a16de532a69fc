// Questions about two trees of hulls. Where two nodes are far enough apart, so is all that is below them; where they are
// not, the larger is replaced by its two children. Only `touches` knows of a mesh's inside.
import type { Frame } from '../../math/frame.js';
import { Gjk, NO_FRAMES } from './gjk.js';
import type { Hull } from './hull.js';
import { findCore } from './inside.js';
import { Point } from './point.js';
import { Solid } from './solid.js';

/** In m. Things this near each other touch. */
export const TOUCHING = 1e-9;

/** Two nodes are likely to meet if their centres' squared distance is below this many of the larger's squared radius. Tuned. */
const DIVE = 2;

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
  private readonly step = new Point();
  /** Whether `areApart` has had to look below the roots. */
  private hullsMet = false;

  /** Puts b at aFromB. With more frames, every node of b is the convex hull of itself in all those places. */
  place(aFromB: Frame, to = aFromB, others = NO_FRAMES): void {
    this.gjk.from = aFromB;
    this.gjk.to = to;
    this.gjk.others = others;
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

  /** The gap between the two whole hulls, along the `normal` that it sets. */
  gapOfHulls(a: Hull, b: Hull): number {
    this.distance = Infinity;
    const gap = this.gapBetween(a, b);
    const { x, y, z } = this.gjk.normal;
    this.normal.set(x, y, z);
    return gap;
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
    // A plane has been tried against a point of b itself.
    if ((a.isLeaf && b.isLeaf) || a.kind === 'plane') return false;
    const splitsA = splitsFirst(a, b);
    const parent = splitsA ? a : b;
    if (parent.radius < this.finest) return false;
    if (this.surelyMeet(a, b)) return false;
    // The child that lies nearer the other node is likelier to touch it, and so goes first.
    const { children } = parent;
    const offset0 = splitsA ? this.offset(children[0], b) : this.offset(a, children[0]);
    const offset1 = splitsA ? this.offset(children[1], b) : this.offset(a, children[1]);
    const near = children[offset0 <= offset1 ? 0 : 1];
    const far = children[offset0 <= offset1 ? 1 : 0];
    const other = splitsA ? b : a;
    // Between two meshes it so often does touch that it is quicker to split it again than to ask.
    const dives =
      this.finest === 0 &&
      near.core === null &&
      !near.isLeaf &&
      other.core !== other &&
      Math.min(offset0, offset1) < DIVE * Math.max(near.radius, other.radius) ** 2;
    const nearA = splitsA ? near : a;
    const nearB = splitsA ? b : near;
    if (!(dives ? this.areChildrenApart(nearA, nearB) : this.areApart(nearA, nearB))) return false;
    return splitsA ? this.areApart(far, b) : this.areApart(a, far);
  }

  /** The squared distance to b's centre: from a's box if it is a primitive, which may be long and thin, else from its centre. */
  private offset(a: Hull, b: Hull): number {
    const { step } = this;
    step.place(this.gjk.from, b.centre);
    if (a.core === a) a.stepTo(step, step);
    else step.set(step.x - a.centre.x, step.y - a.centre.y, step.z - a.centre.z);
    return step.x * step.x + step.y * step.y + step.z * step.z;
  }

  /** Quick proofs of contact, which spare the way down to the triangles. If a is a primitive, the two have just been measured. */
  private surelyMeet(a: Hull, b: Hull): boolean {
    const { gjk } = this;
    if (a.core === a && gjk.simplex.hasPointOfBIn(a)) return true;
    if (a.core === null || b.core === null) return false;
    if (a.core === undefined) a.core = findCore(a);
    if (b.core === undefined) b.core = findCore(b);
    return a.core !== null && b.core !== null && !gjk.measure(a.core, b.core);
  }

  private gapBetween(a: Hull, b: Hull): number {
    const { gjk } = this;
    gjk.far = this.distance;
    gjk.near = 0;
    gjk.measure(a, b);
    return gjk.gap;
  }
}
