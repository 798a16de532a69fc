// The distance between two convex sets, by the method of Gilbert, Johnson and Keerthi. Each step measures the gap along
// one direction, which is a true lower bound, and finds a nearer pair of points, which is an upper bound. Only the
// lower bound ever declares two things apart, so rounding in the choice of direction cannot hide a contact.
import { identityFrame, type Frame } from '../../math/frame.js';
import type { Hull } from './hull.js';
import { Point } from './point.js';
import { Simplex } from './simplex.js';

/** In m. Bounds this near each other have met. */
const CONVERGED = 1e-10;
/** Flat shapes need about 5 steps, and curved ones up to 40. */
const MOST_STEPS = 64;

export const NO_FRAMES: readonly Frame[] = [];

/** Compares a node a with a node b, in the frame of a's body. */
export class Gjk {
  /** aFromB. Where the two differ, b stands for the convex hull of itself in both places. */
  from: Frame = identityFrame();
  to: Frame = this.from;
  /** Further places of b, besides two that differ. */
  others: readonly Frame[] = NO_FRAMES;
  /** `measure` stops once the distance is known to be above `far`, or at most `near`. */
  far = 0.5;
  near = 0.5;

  /** The distance is at least this. It is 0 or less where the nodes overlap. */
  gap = 0.5;
  /** A unit vector from a to b, along which they are `gap` apart. */
  readonly normal = new Point();
  readonly simplex = new Simplex();

  private readonly direction = new Point();
  private readonly local = new Point();
  private readonly onA = new Point();
  private readonly onB = new Point();
  private readonly other = new Point();

  /** Whether the nodes are more than `far` apart. Sets `gap`. */
  measure(a: Hull, b: Hull): boolean {
    if (this.areBoundsApart(a, b) && this.others === NO_FRAMES) return true;
    if (a.kind === 'plane') return this.measureFromPlane(a, b);
    const { direction, onA, onB, simplex, normal } = this;
    const skins = a.skin + b.skin;
    this.gap = -Infinity;
    simplex.clear();
    for (let step = 0; step < MOST_STEPS; step++) {
      a.support(direction, onA);
      this.supportOfB(b);
      const { x, y, z } = direction;
      const gap = x * (onB.x - onA.x) + y * (onB.y - onA.y) + z * (onB.z - onA.z) - skins;
      if (gap > this.gap) {
        this.gap = gap;
        normal.set(x, y, z);
        if (gap > this.far) return true;
      }
      if (!simplex.add(onA, onB)) break;
      const length = Math.sqrt(simplex.square);
      if (length - skins <= Math.max(this.near, this.gap + CONVERGED) || length < CONVERGED) break;
      const { nearest } = simplex;
      const scale = 1 / length;
      direction.set(nearest.x * scale, nearest.y * scale, nearest.z * scale);
    }
    return false;
  }

  /** Writes a point on the line between the nearest points to `out`, after a `measure` that ran to its end. */
  witness(a: Hull, out: Point): void {
    if (a.kind === 'plane') out.set(this.onB.x, this.onB.y, this.onB.z);
    else this.simplex.nearestOnA(out);
  }

  /** Compares a's enclosing box with b's enclosing sphere, which also gives the first `direction`. */
  private areBoundsApart(a: Hull, b: Hull): boolean {
    const { direction, onB: middle, other: end } = this;
    middle.place(this.from, b.centre);
    const isSwept = this.to !== this.from;
    if (isSwept) {
      end.place(this.to, b.centre);
      middle.set((middle.x + end.x) / 2, (middle.y + end.y) / 2, (middle.z + end.z) / 2);
    }
    a.stepTo(middle, direction);
    const isInBox = direction.x === 0 && direction.y === 0 && direction.z === 0;
    if (isInBox) direction.set(middle.x - a.centre.x, middle.y - a.centre.y, middle.z - a.centre.z);
    const { x, y, z } = direction;
    const length = Math.sqrt(x * x + y * y + z * z);
    const scale = 1 / length;
    if (length > CONVERGED) direction.set(x * scale, y * scale, z * scale);
    else direction.set(0, 0, 1);
    if (isInBox) return false;
    const swept = isSwept
      ? Math.abs(x * (end.x - middle.x) + y * (end.y - middle.y) + z * (end.z - middle.z))
      : 0;
    this.gap = length - b.radius - swept * scale;
    return this.gap > this.far;
  }

  private measureFromPlane({ frame, centre }: Hull, b: Hull): boolean {
    const { onB } = this;
    const { x, y, z } = this.direction.set(frame[6], frame[7], frame[8]);
    this.normal.set(x, y, z);
    this.supportOfB(b);
    this.gap = x * (onB.x - centre.x) + y * (onB.y - centre.y) + z * (onB.z - centre.z) - b.skin;
    return this.gap > this.far;
  }

  /** Sets `onB` to the point of b that lies furthest against `direction`. */
  private supportOfB(b: Hull): void {
    this.supportAt(b, this.from, this.onB);
    if (this.to === this.from) return;
    this.improveSupport(b, this.to);
    for (let i = 0; i < this.others.length; i++) this.improveSupport(b, this.others[i]);
  }

  private improveSupport(b: Hull, aFromB: Frame): void {
    const { direction, onB, other } = this;
    this.supportAt(b, aFromB, other);
    const { x, y, z } = other;
    if ((x - onB.x) * direction.x + (y - onB.y) * direction.y + (z - onB.z) * direction.z < 0)
      onB.set(x, y, z);
  }

  private supportAt(b: Hull, aFromB: Frame, out: Point): void {
    const { local } = this;
    const { x, y, z } = this.direction;
    local.x = -(aFromB[0] * x + aFromB[1] * y + aFromB[2] * z);
    local.y = -(aFromB[3] * x + aFromB[4] * y + aFromB[5] * z);
    local.z = -(aFromB[6] * x + aFromB[7] * y + aFromB[8] * z);
    b.support(local, out);
    out.place(aFromB, out);
  }
}
