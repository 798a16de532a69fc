// The last joints leave some feature in place, and those in between cannot change its height or its distance, so this
// joint alone must get that right: turn or slide a point onto a plane or a sphere, or a direction onto a cone. There
// are two roots. Where several such equations hold, the steepest gives the roots and the others check them.
import type { Frame } from '../../math/frame.js';
import type { Equation } from './equation.js';
import type { Root, Roots, Step } from './step.js';

export class InvariantStep implements Step {
  constructor(
    private readonly equations: readonly Equation[],
    readonly slides: boolean,
  ) {}

  solve(rest: Frame, roots: Roots): void {
    const { equations } = this;
    let steepest = equations[0];
    steepest.update(rest);
    for (let i = 1; i < equations.length; i++) {
      equations[i].update(rest);
      if (isSteeper(equations[i], steepest)) steepest = equations[i];
    }
    if (this.slides) slideRoots(steepest, roots);
    else turnRoots(steepest, roots);
    if (equations.length > 1) this.dropFalseRoots(roots);
  }

  private dropFalseRoots(roots: Roots): void {
    const { list } = roots;
    let kept = 0;
    for (let i = 0; i < roots.count; i++) {
      const root = list[i];
      if (!this.meetsAll(root)) continue;
      list[i] = list[kept];
      list[kept++] = root;
    }
    roots.count = kept;
  }

  private meetsAll(root: Root): boolean {
    const { equations } = this;
    for (let i = 0; i < equations.length; i++) {
      equations[i].tryRoot(root);
      if (Math.abs(equations[i].value) > root.allowance) return false;
    }
    return true;
  }
}

/** Among equations that all merely touch their root, the largest says best where that is. */
const TOUCHING_SHARE = 1e-12;

function isSteeper(one: Equation, other: Equation): boolean {
  return (
    Math.max(one.discriminant, TOUCHING_SHARE * (one.a ** 2 + one.b ** 2)) >
    Math.max(other.discriminant, TOUCHING_SHARE * (other.a ** 2 + other.b ** 2))
  );
}

/** Where the line a·cos q + b·sin q + c = 0 meets the unit circle. */
function turnRoots({ a, b, c }: Equation, roots: Roots): void {
  const amplitude = Math.sqrt(a * a + b * b);
  roots.gap = amplitude - Math.abs(c);
  roots.judgeGap();
  const { gap } = roots;
  if (gap < 0) return;
  if (amplitude < roots.flat) {
    roots.free = true;
    return;
  }
  // The roots lie to either side of the direction (a, b), and are found as vectors so that no angle is needed.
  const offset = Math.max(0, amplitude - gap);
  const scale = 1 / (a * a + b * b);
  const along = (c > 0 ? -offset : offset) * scale;
  const slope = Math.sqrt((amplitude - offset) * (amplitude + offset));
  for (let left = gap > 0 ? 2 : 1, aside = slope * scale; left > 0; left--, aside = -aside) {
    const root = roots.next;
    root.turn.cos = a * along - b * aside;
    root.turn.sin = b * along + a * aside;
    root.slope = slope;
    roots.add();
  }
}

/** The roots of b·q² + a·q + c. */
function slideRoots(equation: Equation, roots: Roots): void {
  const { a, b, discriminant } = equation;
  if (b === 0) return linearRoot(equation, roots);
  roots.gap = discriminant / Math.abs(4 * b);
  roots.judgeGap();
  const { gap } = roots;
  if (gap < 0) return;
  for (
    let left = gap > 0 ? 2 : 1, slope = Math.sqrt(gap * Math.abs(4 * b));
    left > 0;
    left--, slope = -slope
  ) {
    roots.next.travel = (slope - a) / (2 * b);
    roots.next.slope = Math.abs(slope);
    roots.add();
  }
}

function linearRoot({ a, c }: Equation, roots: Roots): void {
  if (Math.abs(a) >= roots.flat) {
    roots.next.travel = -c / a;
    roots.next.slope = Math.abs(a);
    return roots.add();
  }
  roots.gap = -Math.abs(c);
  roots.judgeGap();
  roots.free = roots.gap >= 0;
}
