// Derives an arm's closed form, at load time, from its axes.
//
// The arm must satisfy M₁(q₁) ⋯ Mₙ(qₙ) = goal. If some step finds the joint at either end without the others, that
// joint's motion is taken off both sides, which leaves the same problem with one joint fewer. On a spherical wrist this
// finds, in turn: the shoulder from the wrist centre's height, the upper arm from its distance, the elbow, and the three
// wrist angles. The same search gives the recipes for parallel axes, for their mirror images and for short arms.
import { frameAlong, identityFrame, inverse, product, type Frame } from '../../math/frame.js';
import { scale } from '../../math/vec3.js';
import type { Axis, Geometry } from '../../model/axes.js';
import { STEP_FINDERS, type FoundStep } from './find-step.js';
import { commute } from './invariants.js';
import type { Step } from './step.js';

export interface Stage {
  /** Which of the geometry's axes it finds. */
  readonly axis: number;
  readonly step: Step;
  /** Whether it works from the other end than the stage before, so that what is left must be inverted first. */
  readonly reverses: boolean;
  /** Takes what is left into this stage's frame. */
  readonly entry: Frame;
}

export interface Recipe {
  readonly stages: readonly Stage[];
  /** What is left after every joint, on an exact answer. */
  readonly remainder: Frame;
  /** How far from meeting or from parallel axes were allowed to be. */
  readonly slack: number;
  /** How far the arm is from having them exactly so, in rad and arm lengths. */
  readonly defect: number;
}

/** Exact arms, then constants typed to a few digits, then calibration: up to 0.01 rad on each of three axes. */
const SLACKS = [1e-10, 1e-6, 1e-3, 8e-3, 4e-2];

/** An arm with a larger defect than this was designed so, and is not an imperfect copy of a simpler one. */
const LARGEST_DEFECT = 0.04;

type Numbered = Axis & { readonly index: number };

/**
 * The recipe for the first `wanted` axes of a geometry given in arm lengths, or undefined if there is none. Any axes
 * after those stand for freedom that the goal leaves, and stay unsolved.
 */
export function deriveRecipe(geometry: Geometry, wanted: number): Recipe | undefined {
  for (const slack of SLACKS) {
    const recipe = deriveWithin(geometry, wanted, slack);
    if (recipe && recipe.defect <= LARGEST_DEFECT) return recipe;
  }
  return undefined;
}

function deriveWithin(geometry: Geometry, wanted: number, slack: number): Recipe | undefined {
  let left: Numbered[] = geometry.axes.map((axis, index) => ({ ...axis, index }));
  let near = identityFrame();
  let far = geometry.home;
  let defect = 0;
  const stages: Stage[] = [];
  while (stages.length < wanted) {
    const options = orderings(left, slack).map((axes) => ({ axes, reverses: false, from: near, far }));
    if (wanted === geometry.axes.length) {
      const backwards = left.map((axis) => ({ ...axis, direction: scale(axis.direction, -1) })).reverse();
      options.push(
        ...orderings(backwards, slack).map((axes) => ({ axes, reverses: true, from: far, far: near })),
      );
    }
    const chosen = firstSolvable(options, slack);
    if (!chosen) return undefined;
    const { option, found } = chosen;
    near = chosen.near;
    far = option.far;
    left = option.axes.slice(1);
    defect = Math.max(defect, found.defect);
    const entry = product(inverse(near), option.from);
    stages.push({ axis: option.axes[0].index, step: found.step, reverses: option.reverses, entry });
  }
  return { stages, remainder: product(inverse(near), far), slack, defect };
}

/** The axes as they are, and with each joint that can pass all those before it moved to the front. */
function orderings(axes: Numbered[], slack: number): Numbered[][] {
  return axes
    .filter((axis, i) => axis.slides || i === 0)
    .filter((axis) => axes.slice(0, axes.indexOf(axis)).every((before) => commute(before, axis, slack)))
    .map((first) => [first, ...axes.filter((axis) => axis !== first)]);
}

function firstSolvable<Option extends { axes: Numbered[]; far: Frame }>(
  options: Option[],
  slack: number,
): { option: Option; near: Frame; found: FoundStep } | undefined {
  for (const find of STEP_FINDERS) {
    for (const option of options) {
      const near = frameAlong(option.axes[0].direction, option.axes[0].point);
      const found = find({ axes: option.axes, near, far: option.far, slack });
      if (found) return { option, near, found };
    }
  }
  return undefined;
}
