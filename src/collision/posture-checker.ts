import { column, identityFrame } from '../math/frame.js';
import { cross, dot, subtract, type Vec3 } from '../math/vec3.js';
import { isBeyond } from './geometry/box.js';
import { Point } from './geometry/point.js';
import { Proximity, TOUCHING } from './geometry/proximity.js';
import { findExits } from './exits.js';
import type { Contact, Pair, View } from './pairs.js';
import type { Placement, Skeleton } from './skeleton.js';

/** Two things near each other, and how the joints change that. */
export interface NearPair extends Contact {
  /** In m. Where they overlap, it is negative, and about the depth. */
  readonly distance: number;
  /** What they are to keep along a motion: the scene's clearance from an obstacle, and 0 within the robot. */
  readonly clearance: number;
  /** The rate at which the distance grows with each joint. */
  readonly gradient: number[];
}

/** Answers questions about one posture at a time, for a fixed list of pairs. Its input has been checked. */
export class PostureChecker {
  private readonly placement: Placement;
  private readonly proximity = new Proximity();
  private readonly buffer = identityFrame();
  private readonly centre = new Point();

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

  /** The first pair, from index `first` on, that touches or is at most `within` apart. */
  nextContact(first = 0, within = TOUCHING): Pair | undefined {
    const { pairs, placement, centre } = this;
    let view: View | undefined;
    let reach = 0;
    for (let i = first; i < pairs.length; i++) {
      const pair = pairs[i];
      if (pair.view !== view) {
        view = pair.view;
        view.centre(placement, centre);
        reach = view.solid.hull.radius + within;
      }
      if (isBeyond(pair.box, centre, reach)) continue;
      this.proximity.margin = within;
      if (this.proximity.touches(pair.fixed, view.solid, view.frame(placement, this.buffer))) return pair;
    }
    return undefined;
  }

  /** All the pairs that touch or are at most `within` apart. */
  contacts(within = TOUCHING): Pair[] {
    const found: Pair[] = [];
    for (let pair = this.nextContact(0, within); pair; pair = this.nextContact(pair.index + 1, within)) {
      found.push(pair);
    }
    return found;
  }

  touches({ fixed, view }: Pair, within = TOUCHING): boolean {
    this.proximity.margin = within;
    return this.proximity.touches(fixed, view.solid, view.frame(this.placement, this.buffer));
  }

  /** The distance between the surfaces of a pair, or `most` if it is more. */
  distance({ fixed, view }: Pair, most: number): number {
    const { proximity } = this;
    proximity.place(view.frame(this.placement, this.buffer));
    proximity.distance = most;
    proximity.findNearest(fixed.hull, view.solid.hull);
    return proximity.distance;
  }

  /** For a pair that touches: the shortest ways out. */
  exits({ fixed, view }: Pair): ReturnType<typeof findExits> {
    return findExits(fixed, view.solid, view.frame(this.placement, this.buffer));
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

  /** How fast each joint moves the part's point at `witness` along `normal`. Both are in the frame of the view. */
  private gradient(view: View, normal: Point, witness: Point): number[] {
    const viewpoint = view.viewpoint(this.placement);
    const inBase = (local: Point): Vec3 => {
      const { x, y, z } = this.centre.place(viewpoint, local);
      return [x, y, z];
    };
    const point = inBase(witness);
    const direction = subtract(inBase(normal), column(viewpoint, 3));
    const gradient = new Array<number>(this.skeleton.size).fill(0);
    for (const { bone, sign } of view.levers) {
      const frame = this.placement.frames[bone.index];
      const axis = column(frame, 2);
      const velocity = bone.slides ? axis : cross(axis, subtract(point, column(frame, 3)));
      gradient[bone.driver] += sign * bone.multiplier * dot(velocity, direction);
    }
    return gradient;
  }
}
