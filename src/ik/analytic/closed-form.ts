import { identityFrame, type Frame } from '../../math/frame.js';
import { scale, subtract } from '../../math/vec3.js';
import type { Geometry } from '../../model/axes.js';
import { SLOTS, type BranchFinder, type Candidates } from '../problem/candidates.js';
import { ClassicArm } from './classic/classic-arm.js';
import { Level } from './level.js';
import { deriveRecipe, type Recipe } from './recipe.js';
import { FLAT, Roots, type Root } from './step.js';

/** A defect below this, in m and rad, cannot take an answer out of tolerance: the arm is its ideal self. */
const NEGLIGIBLE_DEFECT = 4e-10;
/** No point of the arm is further than this many arm lengths from another. */
const LONGEST_LEVER = 2;
/** After a free joint, a root that misses by this little is kept: a value near the hint may make it real. */
const CONTINUUM_MISS = 2e-3;
/** Continua are named by the roots on the way to them, as digits in this base. */
const ROOT_BASE = 8;

/**
 * Runs a recipe: every root of each stage in turn, taking that joint off the goal before the next stage. The joints come
 * off the true arm, whatever geometry the recipe assumed, so what is left at the end is the candidate's error.
 */
export class ClosedForm implements BranchFinder {
  /** Whether the arm is off its ideal geometry by enough that answers need polishing. */
  readonly isApproximate: boolean;

  private readonly first: Level;
  /** A shorter way to the same branches, where the arm has one. */
  private readonly classic: ClassicArm | undefined;
  /** The goal in arm lengths. */
  private readonly scaled = identityFrame();
  private readonly values = new Float64Array(SLOTS);
  private readonly defect: number;
  /** For the present goal, in arm lengths. */
  private tolerance = 0.5;

  /** `wanted` is as for `deriveRecipe`; `length` is the arm's, in m. Undefined if the geometry has no closed form. */
  static derive(geometry: Geometry, wanted: number, length: number): ClosedForm | undefined {
    // Working in arm lengths from the first axis makes one set of thresholds fit every arm.
    const origin = geometry.axes[0].point;
    const axes = geometry.axes.map((axis) => ({
      ...axis,
      point: scale(subtract(axis.point, origin), 1 / length),
    }));
    const home = geometry.home.map((value, i) => (i < 9 ? value : (value - origin[i - 9]) / length));
    const recipe = deriveRecipe({ axes, home }, wanted);
    return recipe && new ClosedForm(recipe, { axes, home }, Float64Array.from(origin), length);
  }

  private constructor(
    readonly recipe: Recipe,
    /** In arm lengths. */
    readonly geometry: Geometry,
    private readonly origin: Float64Array,
    private readonly length: number,
  ) {
    this.isApproximate = recipe.defect * Math.max(1, length) > NEGLIGIBLE_DEFECT;
    this.defect = this.isApproximate ? recipe.defect : 0;
    const flat = Math.max(FLAT, 2 * (recipe.defect - this.defect));
    this.first = recipe.stages.reduceRight<Level | undefined>((next, stage) => {
      const roots = Object.assign(new Roots(), { defect: this.defect, flat });
      return new Level(stage, roots, next);
    }, undefined)!;
    if (recipe.stages.length === SLOTS && !this.isApproximate)
      this.classic = ClassicArm.recognise(geometry, length);
  }

  find(target: Frame, out: Candidates): void {
    const { scaled, first, classic } = this;
    for (let i = 0; i < 9; i++) scaled[i] = target[i];
    for (let i = 0; i < 3; i++) scaled[9 + i] = (target[9 + i] - this.origin[i]) / this.length;
    this.tolerance = out.tolerance / Math.min(1, this.length) + this.recipe.defect - this.defect;
    out.clear();
    if (classic) {
      classic.tolerance = this.tolerance;
      if (classic.find(scaled, out)) return;
      out.clear();
    }
    first.roots.gain = 1;
    first.enter(scaled);
    this.expand(first, 0, false, out);
  }

  /** Solves one stage, and goes on below each of its roots. The digits of `path` are the roots taken on the way here. */
  private expand(level: Level, path: number, belowFreeJoint: boolean, out: Candidates): void {
    const { roots, next } = level;
    roots.clear();
    roots.tolerance = belowFreeJoint ? Math.max(this.tolerance, CONTINUUM_MISS) : this.tolerance;
    level.step.solve(level.rest, roots);
    if (roots.doubtful) out.complete = false;
    if (roots.free) this.takeHint(level, out);
    const onContinuum = belowFreeJoint || roots.free;
    for (let i = 0; i < roots.count; i++) {
      const longerPath = path * ROOT_BASE + (roots.free ? ROOT_BASE - 1 : i + 1);
      const root = roots.list[i];
      if (!level.slides) root.turn.findRadians();
      this.values[level.axis] = level.slides ? root.travel * this.length : root.turn.radians;
      if (next) {
        next.roots.gain = root.gain;
        level.passOn(root, next);
        this.expand(next, longerPath, onContinuum, out);
      } else {
        this.emit(level, root, onContinuum ? longerPath : 0, out);
      }
    }
  }

  private takeHint({ axis, slides, roots }: Level, out: Candidates): void {
    const root = roots.next;
    out.freeAxes |= 1 << axis;
    if (slides) {
      root.travel = out.hints[axis] / this.length;
    } else {
      root.turn.radians = out.hints[axis];
      root.turn.findCosSin();
    }
    // Any value is exact, so errors are not magnified.
    root.slope = 1;
    roots.add();
  }

  private emit(last: Level, root: Root, continuum: number, out: Candidates): void {
    const spread = root.allowance;
    let error = Infinity;
    if (this.recipe.stages.length === this.geometry.axes.length) {
      last.compare(root, this.recipe.remainder);
      // An arm with fewer than six joints meets the recipe's equations at postures that miss the rest of the goal.
      if (!(last.turnLeft + last.shiftLeft <= LONGEST_LEVER * spread)) return;
      error = Math.max(last.turnLeft, (last.shiftLeft + LONGEST_LEVER * last.turnLeft) * this.length);
    }
    if (out.isFull) {
      out.complete = false;
      return;
    }
    const candidate = out.add();
    for (let i = 0; i < SLOTS; i++) candidate.values[i] = this.values[i];
    candidate.error = error;
    candidate.gain = root.gain;
    candidate.spread = spread * Math.max(1, this.length);
    candidate.continuum = continuum;
  }
}
