// The pairs of solids that are checked, and how far the joints between two solids can move one against the other.
import { composeFrames, identityFrame, invertFrame, type Frame } from '../math/frame.js';
import { FreeCells } from './free-cells.js';
import { isBeyond, type Box } from './geometry/box.js';
import { Point } from './geometry/point.js';
import type { Solid } from './geometry/solid.js';
import type { NamePair } from './pair-set.js';
import type { Lever, Placement, Skeleton } from './skeleton.js';

/** A link or an obstacle. */
export interface Part {
  readonly name: string;
  /** An `obstacle` stands still, on body 0. */
  readonly kind: 'link' | 'attached' | 'obstacle';
  readonly body: number;
  readonly solid: Solid;
}

/** Two links or obstacles, by name. A part of the robot comes before an obstacle. */
export interface Contact {
  readonly a: string;
  readonly b: string;
}

export interface Pair {
  /** Its place in the checker's list. */
  readonly index: number;
  /** The part in whose body's frame the two are compared. */
  readonly fixed: Solid;
  /** The other part, and how it is seen from there. */
  readonly moving: Solid;
  readonly view: View;
  readonly isWithObstacle: boolean;
  readonly names: Contact;
  /** Where two joints alone move one part of the robot against another. */
  readonly cells: FreeCells | undefined;
}

export const namesOf = ({ names }: Pair): NamePair => [names.a, names.b];

const bodyFromBase = identityFrame();

export interface Sphere {
  readonly centre: Point;
  readonly radius: number;
}

/** What lies in a sphere on one body, as it is seen from another. All its pairs with that body's parts share this. */
export class View {
  /** From the part towards the body. */
  readonly levers: readonly Lever[];
  /** Whether there are other joints on that way too. */
  readonly hasHeldJoints: boolean;
  /** A sphere that holds the part in every posture. */
  private readonly range: Sphere;

  constructor(
    skeleton: Skeleton,
    /** In the frame of `ownBody`. */
    readonly sphere: Sphere,
    readonly ownBody: number,
    readonly body: number,
  ) {
    // The sphere is carried from joint to joint, and grows at each to hold all that the joint can sweep.
    const centre = new Point().set(sphere.centre.x, sphere.centre.y, sphere.centre.z);
    let { radius } = sphere;
    const levers: Lever[] = [];
    const way = skeleton.way(ownBody, body);
    for (const { bone, rises } of way) {
      if (!rises) centre.placeBack(bone.origin, centre);
      if (bone.driver >= 0) {
        if (!bone.slides) {
          radius += Math.hypot(centre.x, centre.y);
          centre.x = centre.y = 0;
        }
        levers.push({ bone, sign: rises ? 1 : -1, length: radius });
      }
      if (rises) centre.place(bone.origin, centre);
    }
    this.levers = levers;
    this.hasHeldJoints = way.length > levers.length;
    this.range = { centre, radius: levers.some(({ bone }) => bone.slides) ? Infinity : radius };
  }

  /** Whether any posture might bring the part within `distance` of a box on the other body. */
  mayReach(box: Box, distance: number): boolean {
    return !isBeyond(box, this.range.centre, this.range.radius + distance);
  }

  hasFrameOf(other: View): boolean {
    return this.ownBody === other.ownBody && this.body === other.body;
  }

  /** The frame of the part's body in the other's. It is `buffer`, or else one of the posture's own. */
  frame({ frames }: Placement, buffer: Frame): Frame {
    if (this.body === 0) return frames[this.ownBody];
    return composeFrames(buffer, invertFrame(bodyFromBase, frames[this.body]), frames[this.ownBody]);
  }

  /** Writes the sphere's centre, in the other body's frame, to `out`. */
  centre({ frames }: Placement, out: Point): void {
    out.place(frames[this.ownBody], this.sphere.centre);
    if (this.body !== 0) out.placeBack(frames[this.body], out);
  }

  /** baseFromBody, for the body that the part is seen from. */
  viewpoint({ frames }: Placement): Frame {
    return frames[this.body];
  }
}

/** Whether the robot's build alone rules out checking two parts against each other. */
function isNeverChecked({ bones, carriers }: Skeleton, a: Part, b: Part): boolean {
  if (a.kind === 'obstacle') return carriers[b.body] === 0;
  const areLinks = a.kind === 'link' && b.kind === 'link';
  return a.body === b.body || (areLinks && bones[b.body].parent === a.body);
}

/** The pairs that `accepts` lets through, of those that the robot's build leaves. Pairs that share a view are together. */
export function findPairs(
  skeleton: Skeleton,
  parts: readonly Part[],
  accepts: (a: Part, b: Part) => boolean,
): Pair[] {
  const sorted = [...parts].sort((a, b) => a.body - b.body);
  const pairs: Pair[] = [];
  // The parts furthest out come first: they are the likeliest to touch.
  for (const b of sorted.filter(({ kind }) => kind !== 'obstacle').reverse()) {
    const views = new Map<number, View>();
    for (const a of sorted) {
      if (a.body > b.body) break;
      if (isNeverChecked(skeleton, a, b) || !accepts(a, b)) continue;
      const view = views.get(a.body) ?? new View(skeleton, b.solid.hull, b.body, a.body);
      views.set(a.body, view);
      const isWithObstacle = a.kind === 'obstacle';
      const names = isWithObstacle ? { a: b.name, b: a.name } : { a: a.name, b: b.name };
      const cells =
        isWithObstacle || view.hasHeldJoints ? undefined : FreeCells.between(a.solid, b.solid, view.levers);
      pairs.push({
        index: pairs.length,
        fixed: a.solid,
        moving: b.solid,
        view,
        isWithObstacle,
        names,
        cells,
      });
    }
  }
  return pairs;
}
