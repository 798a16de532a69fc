// The joints after this one leave some feature in place, so this joint alone must carry it to where the goal has it:
// turn a point or a direction onto another, or slide a point onto another. There is one root.
import type { Frame } from '../../math/frame.js';
import { Carried, featureIn } from './equation.js';
import type { Feature } from './invariants.js';
import type { Roots, Step } from './step.js';

/** The Newton step leaves the square of this, which is rounding. */
const NEARLY_HOME = 1e-8;

export class AlignStep implements Step {
  /** How far the feature moves for a unit move of the joint. */
  readonly lever: number;

  private readonly feature: Carried;
  private readonly homeX: number;
  private readonly homeY: number;
  private readonly homeZ: number;
  private readonly usualScale: number;

  constructor(
    feature: Feature,
    readonly slides: boolean,
    near: Frame,
    far: Frame,
  ) {
    this.feature = new Carried(feature, far);
    [this.homeX, this.homeY, this.homeZ] = featureIn(near, feature);
    this.lever = slides ? this.feature.weight : Math.hypot(this.homeX, this.homeY);
    this.usualScale = 1 / this.lever ** 2;
  }

  solve(rest: Frame, roots: Roots): void {
    const { feature, homeX, homeY } = this;
    feature.carry(rest);
    const root = roots.next;
    root.slope = this.lever;
    if (this.slides) {
      root.travel = feature.z - this.homeZ;
      return roots.add();
    }
    const cos = homeX * feature.x + homeY * feature.y;
    const sin = homeX * feature.y - homeY * feature.x;
    const square = cos * cos + sin * sin;
    // On an exact arm the feature is at its home radius, and one Newton step from there saves a root and a division.
    const excess = square * this.usualScale ** 2 - 1;
    const scale = Math.abs(excess) < NEARLY_HOME ? this.usualScale * (1 - excess / 2) : 1 / Math.sqrt(square);
    root.turn.cos = cos * scale;
    root.turn.sin = sin * scale;
    if (square > 0) roots.add();
  }
}
