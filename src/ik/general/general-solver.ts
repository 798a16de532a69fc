// Every branch of any six-joint arm. The arm and its target form a closed loop, which elimination turns into an
// eigenvalue problem for one joint; each real eigenvector holds the other joints. Nearly always the first order of
// elimination accounts for all of its eigenvalues, and that is the answer. Otherwise further orders add what they
// find. On or beside a continuum none is regular: there a disturbed loop gives starts, and the valleys are searched.
import type { Frame } from '../../math/frame.js';
import type { Geometry } from '../../model/axes.js';
import { Attempt, type Order } from './attempt.js';
import { DISTURBANCES } from './disturbances.js';
import { JOINTS, Loop } from './loop.js';
import { possibleOrders, rankOrders } from './orders.js';
import { PROBE_POSTURES, targetAt, uprightTarget } from './probes.js';
import { MAX_ROOTS, RootList } from './root-list.js';
import { Valleys } from './valleys.js';

export { MAX_ROOTS };

/** An order whose pivots all pass this is trusted to have lost no eigenvalue to rounding. */
const TRUSTED_PIVOT = 1e-5;
/** If a trusted order's postures all close the loop this well, in rad and loop units, the search is over. */
const ACCURATE_GAP = 1e-9;
/** If they close it this well, every eigenvalue is still accounted for, but another order may place them better. */
const SOUND_GAP = 1e-5;
/** The most orders that are run to the end for one target: trusted ones, and others. */
const MAX_TRUSTED_RUNS = 4;
const MAX_OTHER_RUNS = 2;
/** While no root is near a singularity the fault lies with the orders, not the target, so more are worth running. */
const MAX_REGULAR_RUNS = 12;
/** A target further than this beyond the links' full stretch, in loop units, has not even a doubtful root. */
const OUT_OF_REACH = 1e-5;
/** Below this skew the last axis lies in a plane with the first, as an upright tool's does, and other orders suit. */
const NEARLY_UPRIGHT = 1e-3;

export class GeneralSolver {
  /** Whether the last `solve` listed every branch by construction. Never so where solutions form a continuum. */
  complete = false;

  private readonly loop = new Loop();
  private readonly attempt = new Attempt(this.loop);
  /** For loops other than the target's own. */
  private readonly spare = new Attempt(new Loop());
  private readonly roots = new RootList(this.loop);
  private readonly valleys = new Valleys(this.loop, this.roots);
  /** Best first: for most targets, and for those with an upright tool. The latter wait until one comes. */
  private readonly usualOrders: Order[];
  private uprightOrders: Order[] | undefined = undefined;

  /** Six joints, of which at most one slides. With two sliders no order is regular. */
  static supports({ axes }: Geometry): boolean {
    return axes.length === JOINTS && axes.filter((axis) => axis.slides).length <= 1;
  }

  /** Takes a geometry that `supports` accepts. The orders are ranked on it, whatever `setGeometry` brings later. */
  constructor(private readonly typical: Geometry) {
    this.loop.setGeometry(typical);
    const targets = PROBE_POSTURES.slice(1).map((q) => targetAt(typical, q));
    this.usualOrders = rankOrders(possibleOrders(typical), targets, this.attempt);
  }

  /** Changes to a geometry with the same kinds of joint in the same places. */
  setGeometry(geometry: Geometry): void {
    this.loop.setGeometry(geometry);
  }

  /**
   * Writes six joint values for each root to `out`, which has room for `MAX_ROOTS`, and returns their number.
   * The target is baseFromTool. Values are measured from the geometry's posture, at any winding. A doubtful root,
   * as of a target a hair beyond reach, is kept: the caller checks each one.
   */
  solve(target: Frame, out: Float64Array): number {
    const { loop, roots } = this;
    loop.setTarget(target);
    roots.count = 0;
    this.complete = loop.shortfall > OUT_OF_REACH;
    if (this.complete) return 0;
    if (!this.tryOrders()) {
      if (!this.complete) this.tryDisturbances();
      const hasContinuum = this.valleys.explore();
      if (hasContinuum) this.complete = false;
    }
    return roots.write(out);
  }

  /** Whether an order gave every root accurately. */
  private tryOrders(): boolean {
    const { attempt, roots } = this;
    const orders = this.ordersForTarget();
    let otherRuns = 0;
    for (let i = 0, trustedRuns = 0; i < orders.length; i++) {
      if (!attempt.prepare(orders[i])) continue;
      const isTrusted = attempt.pivot > TRUSTED_PIVOT;
      if (isTrusted) trustedRuns++;
      else if (++otherRuns > MAX_OTHER_RUNS) continue;
      attempt.solve();
      const gap = attempt.worstGap;
      if (isTrusted && gap < SOUND_GAP) this.complete = true;
      const isAccurate = isTrusted && gap < ACCURATE_GAP;
      if (isAccurate && roots.count === 0) roots.take(attempt);
      else roots.offerAll(attempt);
      if (isAccurate) return true;
      if (trustedRuns >= (this.complete || roots.hasWeak() ? MAX_TRUSTED_RUNS : MAX_REGULAR_RUNS)) break;
    }
    return false;
  }

  private ordersForTarget(): Order[] {
    const { loop, typical, spare } = this;
    if (!loop.isFlatAfter(JOINTS - 1, NEARLY_UPRIGHT)) return this.usualOrders;
    if (!this.uprightOrders) {
      spare.loop.setGeometry(typical);
      this.uprightOrders = rankOrders(this.usualOrders, [uprightTarget(typical)], spare);
    }
    return this.uprightOrders;
  }

  /** A continuum need not leave the disturbed loop a real root, so its complex ones serve as starts too. */
  private tryDisturbances(): void {
    const { spare, roots } = this;
    for (const nudges of DISTURBANCES) {
      spare.loop.setDisturbed(this.loop, nudges);
      if (!this.usualOrders.some((order) => spare.prepare(order))) continue;
      spare.solve();
      roots.offerAll(spare);
      spare.readComplex();
      roots.offerAll(spare);
    }
  }
}
