// Finds the few pairs that are near each other at a posture. All the parts on one body are tried together first, by one
// sphere round them, and pairs that no posture brings near are never tried.
import { groupBy } from '../math/group.js';
import { isBeyond, type Box } from './geometry/box.js';
import { Hull } from './geometry/hull.js';
import { Point } from './geometry/point.js';
import type { Solid } from './geometry/solid.js';
import type { Pair, View } from './pairs.js';
import type { Placement } from './skeleton.js';

/** The parts on one body, as they are seen from another. */
interface Cluster {
  /** That of any of the parts. */
  readonly view: View;
  /** A sphere round all of them, in their body's frame. */
  readonly centre: Point;
  readonly radius: number;
  readonly isOnePart: boolean;
  /** For each part on the other body: its box, and its pairs with these. */
  readonly boxes: readonly Box[];
  readonly pairs: readonly (readonly Pair[])[];
}

export class BroadPhase {
  /** Its first entries are what `find` found. */
  readonly found: Pair[] = [];
  private readonly clusters: readonly Cluster[];
  private readonly centre = new Point();
  private readonly partCentre = new Point();

  /** `furthest` is the most that `find` will be asked for, in m. */
  constructor(pairs: readonly Pair[], furthest: number) {
    const inReach = pairs.filter(({ view, box }) => view.mayReach(box, furthest));
    // Simple shapes come first, as one contact is often enough and theirs is found soonest.
    const size = ({ fixed, view }: Pair): number => fixed.triangles + view.solid.triangles;
    inReach.sort((a, b) => size(a) - size(b));
    this.clusters = [...groupBy(inReach, ({ view }) => view.bodies).values()].map((own) => {
      const solids = new Set<Solid>(own.map(({ view }) => view.solid));
      const { centre, radius } = Hull.ofParts(Array.from(solids, ({ hull }) => hull));
      const byFixed = [...groupBy(own, ({ fixed }) => fixed).values()];
      const boxes = byFixed.map(([{ box }]) => box);
      return { view: own[0].view, centre, radius, isOnePart: solids.size === 1, boxes, pairs: byFixed };
    });
  }

  /** Lists the pairs that may be at most `within` apart in `found`, and gives their number. */
  find(placement: Placement, within: number): number {
    const { clusters, centre, partCentre, found } = this;
    let count = 0;
    for (let c = 0; c < clusters.length; c++) {
      const cluster = clusters[c];
      const { boxes } = cluster;
      const reach = cluster.radius + within;
      cluster.view.locate(placement, cluster.centre, centre);
      for (let i = 0; i < boxes.length; i++) {
        if (isBeyond(boxes[i], centre, reach)) continue;
        const pairs = cluster.pairs[i];
        for (let k = 0; k < pairs.length; k++) {
          const pair = pairs[k];
          if (!cluster.isOnePart) {
            pair.view.centre(placement, partCentre);
            if (isBeyond(pair.box, partCentre, pair.view.solid.hull.radius + within)) continue;
          }
          found[count++] = pair;
        }
      }
    }
    return count;
  }
}
