// Looks for a way to find the first of a run of joints without knowing the others.
import { inverse, product, type Frame } from '../../math/frame.js';
import type { Axis } from '../../model/axes.js';
import { AlignStep } from './align-step.js';
import { Equation } from './equation.js';
import { InvariantStep } from './invariant-step.js';
import { fixedFeatures, invariantsOf, type Invariant } from './invariants.js';
import { QuarticStep, type InnerEffect } from './quartic-step.js';
import { motionOf, samplePostures, type Sample } from './samples.js';
import { Root, Roots, type Step } from './step.js';

/** The joints still to be found, in order, and the frames of the first one and of the chain's other end. */
export interface Run {
  readonly axes: readonly Axis[];
  readonly near: Frame;
  readonly far: Frame;
  /** How far from parallel or from meeting axes may be. */
  readonly slack: number;
}

export interface FoundStep {
  readonly step: Step;
  /** How far its equations are from holding on the true arm. */
  readonly defect: number;
}

/** From the best kind of step to the last resort. */
export const STEP_FINDERS = [findAlignStep, findInvariantStep, findQuarticStep];

/** An equation that is never steeper than this is too weak to use, or is only there because of the slack. */
const leastSlope = (run: Run): number => Math.max(2e-3, 2.5 * run.slack);

const gapBetween = (a: Root, b: Root): number =>
  Math.hypot(a.turn.cos - b.turn.cos, a.turn.sin - b.turn.sin, a.travel - b.travel);

function findAlignStep(run: Run): FoundStep | undefined {
  const [axis, ...after] = run.axes;
  const options = fixedFeatures(after, run.slack).map(
    (feature) => new AlignStep(feature, axis.slides, run.near, run.far),
  );
  const [best] = options.sort((a, b) => Math.min(1, b.lever) - Math.min(1, a.lever));
  if (!best || best.lever < leastSlope(run)) return undefined;
  const roots = new Roots();
  const misses = samplePostures(run.axes, run.near, run.far).map(({ root, rest }) => {
    roots.clear();
    best.solve(rest, roots);
    return gapBetween(roots.list[0], root) * best.lever;
  });
  return { step: best, defect: Math.max(...misses) };
}

function findInvariantStep(run: Run): FoundStep | undefined {
  const { axes, slack } = run;
  const invariants = axes.flatMap((_, split) =>
    split < 2 ? [] : invariantsOf(axes.slice(1, split), fixedFeatures(axes.slice(split), slack), slack),
  );
  if (invariants.length === 0) return undefined;
  const samples = samplePostures(axes, run.near, run.far);
  const kept: Trial[] = [];
  for (const invariant of invariants) {
    const trial = tryEquation(new Equation(invariant, axes[0].slides, run.near, run.far), samples);
    if (trial.slope >= leastSlope(run) && !kept.some((other) => sayTheSame(other, trial, slack)))
      kept.push(trial);
  }
  if (kept.length === 0) return undefined;
  const equations = kept.map(({ equation }) => equation);
  return {
    step: new InvariantStep(equations, axes[0].slides),
    defect: Math.max(...kept.map(({ defect }) => defect)),
  };
}

interface Trial {
  readonly equation: Equation;
  /** Its a and b at each sample. */
  readonly terms: [number, number][];
  readonly slope: number;
  readonly defect: number;
}

function tryEquation(equation: Equation, samples: Sample[]): Trial {
  let slope = 0;
  let defect = 0;
  const terms = samples.map(({ root, rest }): [number, number] => {
    equation.update(rest);
    slope = Math.max(slope, Math.sqrt(Math.max(0, equation.discriminant)));
    equation.tryRoot(root);
    defect = Math.max(defect, Math.abs(equation.value));
    return [equation.a, equation.b];
  });
  return { equation, terms, slope, defect };
}

/**
 * Whether one equation is a fixed multiple of the other. Where the multiple depends on the posture they have the same
 * roots too, but each vanishes where the other may not, as a five-joint arm's tool axis does when it points straight down.
 */
function sayTheSame(one: Trial, other: Trial, slack: number): boolean {
  const margin = (2 * slack + 1e-9) * (one.slope + other.slope);
  const [own, others] = [one.terms.flat(), other.terms.flat()];
  const largest = own.reduce((best, term, i) => (Math.abs(term) > Math.abs(own[best]) ? i : best), 0);
  return own.every((term, i) => Math.abs(term * others[largest] - own[largest] * others[i]) <= margin);
}

function findQuarticStep(run: Run): FoundStep | undefined {
  const { axes, slack } = run;
  const options: QuarticStep[] = [];
  for (let inner = 2; inner < axes.length - 1; inner++) {
    const invariants = invariantsOf(axes.slice(1, inner), fixedFeatures(axes.slice(inner + 1), slack), slack);
    invariants.forEach((one, i) => {
      for (const other of invariants.slice(0, i)) options.push(quarticStep(run, axes[inner], [one, other]));
    });
  }
  const usable = options.filter((step) => step.independence >= leastSlope(run));
  if (usable.length === 0) return undefined;
  const samples = samplePostures(axes, run.near, run.far);
  for (const step of usable.sort((a, b) => b.independence - a.independence)) {
    const defect = quarticDefect(step, samples, run);
    if (defect !== undefined) return { step, defect };
  }
  return undefined;
}

function quarticStep(run: Run, inner: Axis, invariants: [Invariant, Invariant]): QuarticStep {
  const { slides } = run.axes[0];
  const [one, other] = invariants.map((invariant) => new Equation(invariant, slides, run.near, run.far));
  const effects = [innerEffect(one, inner, run), innerEffect(other, inner, run)] as const;
  return new QuarticStep([one, other], effects, slides, inner.slides);
}

/** Three values of the inner joint fix its three terms. */
function innerEffect(equation: Equation, inner: Axis, run: Run): InnerEffect {
  const valueAt = (value: number): number => {
    equation.update(product(inverse(run.near), motionOf(inner, value), run.far));
    equation.tryRoot(new Root());
    return equation.value;
  };
  // At home the equation holds, so its value there is 0.
  const [ahead, behind] = inner.slides
    ? [valueAt(1), valueAt(-1)]
    : [valueAt(Math.PI / 2), valueAt(-Math.PI / 2)];
  const odd = (ahead - behind) / 2;
  const even = (ahead + behind) / 2;
  return inner.slides ? { a: odd, b: even, c: 0 } : { a: -even, b: odd, c: even };
}

/** How far off the step's nearest root is, times its slope; undefined if the quartic does not depend on the joint. */
function quarticDefect(step: QuarticStep, samples: Sample[], run: Run): number | undefined {
  const roots = Object.assign(new Roots(), { gain: 1, defect: 0, tolerance: run.slack });
  let slope = 0;
  let defect = 0;
  for (const { root, rest } of samples) {
    roots.clear();
    step.solve(rest, roots);
    const misses = roots.list.slice(0, roots.count).map((found) => gapBetween(found, root));
    const nearest = misses.indexOf(Math.min(...misses));
    if (nearest < 0) continue;
    slope = Math.max(slope, 1 / roots.list[nearest].gain);
    defect = Math.max(defect, misses[nearest] / roots.list[nearest].gain);
  }
  return slope >= leastSlope(run) ? defect : undefined;
}
