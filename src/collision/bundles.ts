// The parts that one joint carries, such as those of a gripper, move as one. So they are tried against another part
// together first, by one sphere round them all.
import { groupBy } from '../math/group.js';
import type { Box } from './geometry/box.js';
import { Point } from './geometry/point.js';
import { View, type Pair, type Sphere } from './pairs.js';
import type { Skeleton } from './skeleton.js';

/** After this many, a sphere is within a few percent of the smallest. */
const CENTRING_STEPS = 30;

/** A linked list of pairs that have the same fixed part, and whose other parts move as one. */
export interface Bundle {
  /** Of the sphere round those parts. */
  readonly view: View;
  /** That of the fixed part. */
  readonly box: Box;
  readonly pair: Pair;
  readonly rest: Bundle | undefined;
}

/** Bundles that share a view are together. Otherwise the pairs keep their order. */
export function bundle(skeleton: Skeleton, pairs: readonly Pair[]): Bundle[] {
  const { carriers } = skeleton;
  const bodiesOf = ({ view }: Pair): number => carriers[view.ownBody] * carriers.length + view.body;
  return [...groupBy(pairs, bodiesOf).values()].flatMap((own) => {
    const view = viewOfAll(skeleton, [...new Set(own.map((pair) => pair.view))]);
    return Array.from(
      groupBy(own, ({ fixed }) => fixed),
      ([{ box }, members]) =>
        members.reduceRight<Bundle | undefined>(
          (rest, pair) => ({ view, box, pair, rest }),
          undefined,
        ) as Bundle,
    );
  });
}

export const alone = (pair: Pair): Bundle => ({
  view: pair.view,
  box: pair.fixed.box,
  pair,
  rest: undefined,
});

export function without(pairs: readonly Pair[], bundles: readonly Bundle[]): readonly Bundle[] {
  const prune = (each: Bundle | undefined): Bundle | undefined => {
    const rest = each?.rest && prune(each.rest);
    return !each || pairs.includes(each.pair)
      ? rest
      : { view: each.view, box: each.box, pair: each.pair, rest };
  };
  return pairs.length === 0 ? bundles : bundles.flatMap((each) => prune(each) ?? []);
}

function viewOfAll(skeleton: Skeleton, views: readonly View[]): View {
  if (views.length === 1) return views[0];
  const [{ ownBody, body }] = views;
  const carrier = skeleton.carriers[ownBody];
  const spheres = views.map(({ sphere, ownBody }) => {
    const centre = new Point().set(sphere.centre.x, sphere.centre.y, sphere.centre.z);
    for (const { bone } of skeleton.way(ownBody, carrier)) centre.place(bone.origin, centre);
    return { centre, radius: sphere.radius };
  });
  return new View(skeleton, sphereAround(spheres), carrier, body);
}

/** Nearly the smallest, by Bădoiu and Clarkson's ever shorter steps towards the furthest point. */
function sphereAround(spheres: readonly Sphere[]): Sphere {
  const centre = new Point().set(spheres[0].centre.x, spheres[0].centre.y, spheres[0].centre.z);
  for (let step = 1; ; step++) {
    let [furthest, radius] = [spheres[0], 0];
    for (const sphere of spheres) {
      const { x, y, z } = sphere.centre;
      const reach =
        Math.sqrt((x - centre.x) ** 2 + (y - centre.y) ** 2 + (z - centre.z) ** 2) + sphere.radius;
      if (reach > radius) [furthest, radius] = [sphere, reach];
    }
    if (step === CENTRING_STEPS || radius === furthest.radius) return { centre, radius };
    const share = radius / (radius - furthest.radius) / (step + 1);
    const { x, y, z } = furthest.centre;
    centre.set(
      centre.x + share * (x - centre.x),
      centre.y + share * (y - centre.y),
      centre.z + share * (z - centre.z),
    );
  }
}
