// The parts that one joint carries, such as those of a gripper, move as one. So they are tried against another part
// together first, by one sphere round them all.
import { product, type Frame } from '../math/frame.js';
import { groupBy } from '../math/group.js';
import type { Box } from './geometry/box.js';
import { Hull } from './geometry/hull.js';
import { Point } from './geometry/point.js';
import { View, type Pair } from './pairs.js';
import type { Skeleton } from './skeleton.js';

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
  const spheres = views.map((view) => {
    const carrierFromBody: Frame = product(
      ...skeleton.way(carrier, view.ownBody).map(({ bone }) => bone.origin),
    );
    const { x, y, z } = new Point().place(carrierFromBody, view.sphere.centre);
    carrierFromBody.set([x, y, z], 9);
    return Hull.ofPrimitive({ type: 'sphere', radius: view.sphere.radius }, carrierFromBody);
  });
  return new View(skeleton, Hull.ofParts(spheres), carrier, body);
}
