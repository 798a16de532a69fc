// How two solids that touch can be parted by a short straight push. A motion that starts in contact is judged with the
// pair pushed apart like this: if that is free, the real pair goes no deeper, and cannot pass through.
import { column, type Frame } from '../math/frame.js';
import { normalize, scale, type Vec3 } from '../math/vec3.js';
import { Point } from './geometry/point.js';
import { Proximity, TOUCHING } from './geometry/proximity.js';
import type { Solid } from './geometry/solid.js';

/** In m: about the noise in a measured posture. A contact may deepen by this much, and by `DEEPENING` of its depth. */
export const CONTACT_SLACK = 2e-4;
const DEEPENING = 0.1;
/** Each push tried is this much longer than the last. Exits this much deeper than the best count as just as good. */
const GROWTH = 1.5;
/** In m. Nothing that is buried deeper is on its way out. */
const DEEPEST = 2;
/** Normals whose cosine is above this are one exit. */
const SAME_DIRECTION = 0.999;

/** Towards a cube's faces, edges and corners. */
const DIRECTIONS = [-1, 0, 1]
  .flatMap((x) => [-1, 0, 1].flatMap((y) => [-1, 0, 1].map((z): Vec3 => [x, y, z])))
  .filter((direction) => direction.some((value) => value !== 0))
  .map(normalize);

/** In the frame of a's body. */
export interface Exit {
  /** The way to push b, and how far it has to go. */
  readonly normal: Point;
  readonly depth: number;
  /** Where the two touch last. */
  readonly witness: Point;
  /** A push that leaves a small gap. */
  readonly push: Vec3;
}

const proximity = new Proximity();

/** Writes aFromB, with b pushed, to `out`. */
export function pushed(out: Frame, aFromB: Frame, push: Vec3): Frame {
  out.set(aFromB);
  for (let i = 0; i < 3; i++) out[9 + i] += push[i];
  return out;
}

/** The shallowest exits, best first. */
export function findExits(a: Solid, b: Solid, aFromB: Frame): Exit[] {
  const frame = aFromB.slice();
  const isFreedBy = (push: Vec3): boolean => {
    proximity.margin = 2 * TOUCHING;
    return !proximity.touches(a, b, pushed(frame, aFromB, push));
  };
  const exitBy = (push: Vec3): Exit => {
    proximity.place(pushed(frame, aFromB, push));
    proximity.distance = Infinity;
    proximity.findNearest(a.hull, b.hull);
    const {
      normal: { x, y, z },
      witness: near,
      distance,
    } = proximity;
    const witness = new Point().set(near.x, near.y, near.z);
    const depth = Math.max(0, push[0] * x + push[1] * y + push[2] * z - distance);
    const straight = scale([x, y, z], (1 + DEEPENING) * depth + CONTACT_SLACK);
    if (isFreedBy(straight)) return { normal: new Point().set(x, y, z), depth, witness, push: straight };
    // In a corner, no one face's normal leads out.
    return { normal: new Point().set(...normalize(push)), depth: Math.hypot(...push), witness, push };
  };

  const ownAxes = [0, 1, 2].flatMap((axis) => [1, -1].map((sign) => scale(column(a.hull.frame, axis), sign)));
  const freeing = (length: number): Vec3[] =>
    [...ownAxes, ...DIRECTIONS].map((direction) => scale(direction, length)).filter(isFreedBy);
  for (let length = CONTACT_SLACK; length < DEEPEST; length *= GROWTH) {
    const pushes = freeing(length);
    if (pushes.length === 0) continue;
    const exits = [...pushes, ...freeing(GROWTH * length)]
      .map(exitBy)
      .sort((one, other) => one.depth - other.depth);
    return exits.filter(
      ({ normal, depth }, i) =>
        depth <= GROWTH * exits[0].depth + CONTACT_SLACK &&
        exits.findIndex(
          ({ normal: { x, y, z } }) => x * normal.x + y * normal.y + z * normal.z > SAME_DIRECTION,
        ) === i,
    );
  }
  return [];
}
