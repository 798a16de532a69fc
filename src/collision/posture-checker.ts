import { column, identityFrame } from '../math/frame.js';
import { addScaled, cross, dot, norm, scale, subtract, type Vec3 } from '../math/vec3.js';
import { bundle, type Bundle } from './bundles.js';
import { isBeyond } from './geometry/box.js';
import { Point } from './geometry/point.js';
import { Proximity, TOUCHING } from './geometry/proximity.js';
import { CELL_GAP } from './free-cells.js';
import { findExits } from './exits.js';
import type { Contact, Pair, View } from './pairs.js';
import type { Lever, Placement, Skeleton } from './skeleton.js';

/** Two things near each other, and how the joints change that. */
export interface NearPair extends Contact {
  /** In m. Where they overlap, it is negative, and about the depth. */
  readonly distance: number;
  /** What they are to keep along a motion: the scene's clearance from an obstacle, and 0 within the robot. */
  readonly clearance: number;
  /** The rate at which the distance grows with each joint. */
  readonly gradient: number[];
}

/** In m. Contacts and the usual clearances are within this, so most questions need not try pairs that stay further apart. */
const NEAR = 0.02;
/** In rad. Over an arm of 10 m, a tilt of this much changes a gap by less than the proof's resolution. */
const PARALLEL = 1e-9;

/** Answers questions about one posture at a time, for a fixed list of pairs. Its input has been checked. */
export class PostureChecker {
  private readonly placement: Placement;
  private readonly proximity = new Proximity();
  private readonly buffer = identityFrame();
  private readonly centre = new Point();
  private readonly bundlesByReach = new Map<number, Bundle[]>();

  constructor(
    readonly skeleton: Skeleton,
    readonly pairs: readonly Pair[],
  ) {
    this.placement = skeleton.newPlacement();
  }

  /** Takes the posture that the other methods speak of. */
  moveTo(q: ArrayLike<number>): this {
    const { placement } = this;
    for (let i = 0; i < placement.q.length; i++) placement.q[i] = q[i];
    this.skeleton.place(placement);
    return this;
  }

  /** The first pair that is found to touch. */
  firstContact(): Pair | undefined {
    return this.findContacts(TOUCHING);
  }

  /** All the pairs that touch or are at most `within` apart. */
  contacts(within = TOUCHING): Pair[] {
    const contacts: Pair[] = [];
    this.findContacts(within, contacts);
    return contacts;
  }

  /** They hold every pair that some posture might bring within `distance`. */
  bundles(distance: number): readonly Bundle[] {
    const reach = distance <= NEAR ? NEAR : Infinity;
    let bundles = this.bundlesByReach.get(reach);
    if (!bundles) {
      const inReach = this.pairs.filter(({ view, fixed }) => view.mayReach(fixed.box, reach));
      // Simple shapes come first, as one contact is often enough and theirs is found soonest.
      const size = ({ fixed, moving }: Pair): number => fixed.triangles + moving.triangles;
      bundles = bundle(
        this.skeleton,
        inReach.sort((a, b) => size(a) - size(b)),
      );
      this.bundlesByReach.set(reach, bundles);
    }
    return bundles;
  }

  touches({ fixed, moving, view, cells }: Pair, within = TOUCHING): boolean {
    const { q } = this.placement;
    if (within <= CELL_GAP && cells?.cover(view.levers, q, q)) return false;
    this.proximity.margin = within;
    return this.proximity.touches(fixed, moving, view.frame(this.placement, this.buffer));
  }

  /** The distance between the surfaces of a pair, or `most` if it is more. */
  distance({ fixed, moving, view }: Pair, most: number): number {
    const { proximity } = this;
    proximity.place(view.frame(this.placement, this.buffer));
    proximity.distance = most;
    proximity.findNearest(fixed.hull, moving.hull);
    return proximity.distance;
  }

  /**
   * A distance that a pair keeps in every posture, or 0. It has one if each joint between them turns about the direction
   * that parts them, as an arm's first link does above its table.
   */
  lastingGap({ fixed, moving, view }: Pair): number {
    const { proximity, placement } = this;
    proximity.place(view.frame(placement, this.buffer));
    const gap = proximity.gapOfHulls(fixed.hull, moving.hull);
    const direction = this.directionInBase(view, proximity.normal);
    const isAlong = ({ bone }: Lever): boolean =>
      !bone.slides && norm(cross(column(placement.frames[bone.index], 2), direction)) < PARALLEL;
    return view.levers.every(isAlong) ? Math.max(0, gap) : 0;
  }

  /** For a pair that touches: the shortest ways out. */
  exits({ fixed, moving, view }: Pair): ReturnType<typeof findExits> {
    return findExits(fixed, moving, view.frame(this.placement, this.buffer));
  }

  /** The pairs that are at most `within` apart, nearest first. */
  nearPairs(within: number, clearance: number): NearPair[] {
    const near = this.contacts(within).flatMap((pair) => {
      const describe = (distance: number, normal: Point, witness: Point): NearPair => ({
        ...pair.names,
        distance,
        clearance: pair.isWithObstacle ? clearance : 0,
        gradient: this.gradient(pair.view, normal, witness),
      });
      if (!this.touches(pair)) {
        return describe(this.distance(pair, 2 * within), this.proximity.normal, this.proximity.witness);
      }
      const [exit] = this.exits(pair);
      return exit ? describe(-exit.depth, exit.normal, exit.witness) : [];
    });
    return near.sort((a, b) => a.distance - b.distance);
  }

  /** Gives the first pair that is at most `within` apart, or else adds each to `all`. */
  private findContacts(within: number, all?: Pair[]): Pair | undefined {
    const { centre, placement } = this;
    const bundles = this.bundles(within);
    let view: View | undefined;
    let reach = 0;
    for (let i = 0; i < bundles.length; i++) {
      let each: Bundle | undefined = bundles[i];
      if (each.view !== view) {
        view = each.view;
        view.centre(placement, centre);
        reach = view.sphere.radius + within;
      }
      if (isBeyond(each.box, centre, reach)) continue;
      for (; each; each = each.rest) {
        if (!this.touches(each.pair, within)) continue;
        if (!all) return each.pair;
        all.push(each.pair);
      }
    }
    return undefined;
  }

  /** How fast each joint moves the part's point at `witness` along `normal`. Both are in the frame of the view. */
  private gradient(view: View, normal: Point, witness: Point): number[] {
    const { x, y, z } = new Point().place(view.viewpoint(this.placement), witness);
    const point: Vec3 = [x, y, z];
    const direction = this.directionInBase(view, normal);
    const gradient = new Array<number>(this.skeleton.size).fill(0);
    for (const { bone, sign } of view.levers) {
      const frame = this.placement.frames[bone.index];
      const axis = column(frame, 2);
      const velocity = bone.slides ? axis : cross(axis, subtract(point, column(frame, 3)));
      gradient[bone.driver] += sign * bone.multiplier * dot(velocity, direction);
    }
    return gradient;
  }

  private directionInBase(view: View, { x, y, z }: Point): Vec3 {
    const viewpoint = view.viewpoint(this.placement);
    return addScaled(
      addScaled(scale(column(viewpoint, 0), x), column(viewpoint, 1), y),
      column(viewpoint, 2),
      z,
    );
  }
}
