// How near a posture is to a singularity. The library names the kind only at one, so the gauge goes there: Newton's
// method on the Jacobian's weakest direction leads to a singular posture close by, and says how far that is.
import type { Arm } from '../arm/arm.js';
import type { Joint } from '../model/chain.js';
import type { SingularityKind, ToolMotions } from '../model/singularity.js';
import { armSize } from './arm-size.js';
import type { GoalKind } from './freedom.js';
import { decompose, jointEffects, ordinaryPostures, spannedDirections, stepOf } from './joint-effects.js';

export interface Nearness {
  readonly level: 'clear' | 'near' | 'singular';
  /** From 0, far from any, to 1. */
  readonly share: number;
  readonly kinds: readonly SingularityKind[];
  /** The joint with the furthest to go to the singular posture, and how far, in rad or m. */
  readonly gap?: { readonly joint: Joint; readonly distance: number };
}

/** In rad, or arm sizes for a slider. Within NEAR, joints turn some six times as fast as the tool. */
const NEAR = Math.PI / 18;
const HORIZON = Math.PI / 4;
/** A direction this weak is worth a warning even where it is never quite lost. */
const WEAK = 0.01;
/** Well inside what the library calls singular, and above the error of the finite differences. */
const LOST = 1e-7;
const DIFFERENCE = 1e-8;
const MOST_STEPS = 12;

export class SingularityGauge {
  private readonly motions: ToolMotions;
  private readonly steps: number[];
  private readonly usualRank: number;

  constructor(
    private readonly arm: Arm,
    kind: GoalKind,
  ) {
    this.motions = kind === 'position' || kind === 'orientation' ? kind : 'pose';
    this.steps = arm.joints.map((joint) => stepOf(joint, armSize(arm.chain)));
    this.usualRank = Math.max(...ordinaryPostures(arm).map((q) => spannedDirections(this.effects(q))));
  }

  /** The singular value of the weakest direction that the arm usually has: 0 at a singularity, seldom above 1. */
  strength(q: readonly number[]): number {
    return this.usualRank === 0 ? 1 : decompose(this.effects(q)).diagonal[this.usualRank - 1];
  }

  read(q: readonly number[]): Nearness {
    const here = this.arm.singularity(q, this.motions);
    if (here.singular) return { level: 'singular', share: 1, kinds: here.kinds };
    const singular = this.descend(q);
    if (!singular) {
      const isWeak = this.strength(q) < WEAK;
      return { level: isWeak ? 'near' : 'clear', share: isWeak ? 1 - NEAR / HORIZON : 0, kinds: [] };
    }
    const gaps = this.gaps(q, singular);
    const widest = Math.max(...gaps);
    const index = gaps.indexOf(widest);
    return {
      level: widest < NEAR ? 'near' : 'clear',
      share: 1 - widest / HORIZON,
      kinds: this.arm.singularity(singular, this.motions).kinds,
      gap: { joint: this.arm.joints[index], distance: widest * this.steps[index] },
    };
  }

  /** A singular posture within HORIZON of `from`, if the way down leads to one. */
  private descend(from: readonly number[]): readonly number[] | undefined {
    let q = from;
    for (let step = 0; step < MOST_STEPS; step++) {
      const strength = this.strength(q);
      if (strength < LOST) return q;
      const slope = q.map(
        (value, i) => (this.strength(q.with(i, value + DIFFERENCE * this.steps[i])) - strength) / DIFFERENCE,
      );
      const steepness = Math.hypot(...slope) ** 2;
      q = q.map((value, i) => value - (strength * slope[i] * this.steps[i]) / steepness);
      if (!this.gaps(from, q).every((gap) => gap < HORIZON)) break;
    }
    return undefined;
  }

  private gaps(a: readonly number[], b: readonly number[]): number[] {
    return a.map((value, i) => Math.abs(value - b[i]) / this.steps[i]);
  }

  private effects(q: readonly number[]): number[][] {
    return jointEffects(this.arm, q).map(
      ({ move, turn }) => ({ pose: [...move, ...turn], position: move, orientation: turn })[this.motions],
    );
  }
}
