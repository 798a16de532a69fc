// Pieper's case: no single equation is free of the other joints, but two share just one inner joint. Both are linear in
// that joint's cosine and sine (or travel and its square), so they give those in terms of this joint. Asking that
// cos² + sin² = 1 (or that the square be one) leaves a quartic, with up to four roots.
import { TURN } from '../../math/angle.js';
import type { Frame } from '../../math/frame.js';
import { Polynomial } from '../../math/polynomial.js';
import type { Equation } from './equation.js';
import type { Roots, Step } from './step.js';

/** How the inner joint changes an invariant: a·cos + b·sin + c, or a·q + b·q² + c. */
export interface InnerEffect {
  a: number;
  b: number;
  c: number;
}

/** The unknown is tan((q − centre) / 2). A quartic cannot vanish opposite all five of these centres. */
const CENTRES = [0, 1, 2, 3, 4].map((i) => ({
  cos: Math.cos((i * TURN) / 5),
  sin: Math.sin((i * TURN) / 5),
}));
type Centre = (typeof CENTRES)[number];
/** No root lies further out: not a tangent about the best centre, nor a slide in arm lengths that anyone means. */
const BOUND = 1e4;

export class QuarticStep implements Step {
  /** How independently the inner joint moves the two invariants: about the smaller singular value. */
  readonly independence: number;
  private readonly determinant: number;
  private readonly size: number;

  private readonly quartic = new Polynomial(4, BOUND);
  /** Quadratics in the unknown. The inner joint's two terms are x / w and y / w. */
  private readonly x = new Float64Array(3);
  private readonly y = new Float64Array(3);
  private readonly w: Float64Array;
  /** Each equation's own quadratic. */
  private readonly sides = [new Float64Array(3), new Float64Array(3)];
  private centre = CENTRES[0];

  constructor(
    private readonly equations: readonly [Equation, Equation],
    private readonly effects: readonly [InnerEffect, InnerEffect],
    readonly slides: boolean,
    private readonly innerSlides: boolean,
  ) {
    const [first, second] = effects;
    this.determinant = first.a * second.b - first.b * second.a;
    this.size = Math.hypot(first.a, first.b, second.a, second.b);
    this.independence = Math.abs(this.determinant) / this.size || 0;
    this.w = Float64Array.of(this.determinant, 0, slides ? 0 : this.determinant);
  }

  solve(rest: Frame, roots: Roots): void {
    const { quartic } = this;
    const turns = quartic.slope!;
    this.equations[0].update(rest);
    this.equations[1].update(rest);
    this.centre = this.slides ? CENTRES[0] : this.bestCentre();
    this.writeQuartic(this.centre);
    roots.free = true;
    for (let i = 0; i <= 4; i++) if (!(Math.abs(quartic.terms[i]) < roots.flat)) roots.free = false;
    if (roots.free) return;
    quartic.findRoots();
    for (let i = 0; i < quartic.count; i++) {
      turns.x = quartic.roots[i];
      this.addRoot(roots);
    }
    for (let i = 0; i < turns.count; i++) this.judgeTurningPoint(i, roots);
  }

  /** The one with the largest leading coefficient. */
  private bestCentre(): Centre {
    let best = 0;
    let largest = -1;
    for (let i = 0; i < CENTRES.length; i++) {
      this.writeQuartic(CENTRES[i]);
      const size = Math.abs(this.quartic.terms[4]);
      if (size <= largest) continue;
      best = i;
      largest = size;
    }
    return CENTRES[best];
  }

  /** A turning point that stops short of zero is a complex pair; one that passes it, a real pair. */
  private judgeTurningPoint(index: number, roots: Roots): void {
    const { quartic } = this;
    const slope = quartic.slope!;
    const bend = slope.slope!;
    const t = (quartic.x = bend.x = slope.roots[index]);
    quartic.evaluate();
    bend.evaluate();
    const denominator = this.slides ? 1 : 1 + t * t;
    const stopsShort = quartic.value * bend.value >= 0;
    roots.gap = ((stopsShort ? -1 : 1) * Math.abs(quartic.value)) / denominator ** 2;
    roots.judgeGap();
    const { gap } = roots;
    if (!stopsShort || gap < 0) return;
    const spread = gap > 0 ? Math.min(1, denominator * Math.sqrt((2 * gap) / Math.abs(bend.value))) : 0;
    slope.x = t + spread;
    this.addRoot(roots);
    slope.x = t - spread;
    if (gap > 0) this.addRoot(roots);
  }

  /** At the slope's `x`. */
  private addRoot(roots: Roots): void {
    const slope = this.quartic.slope!;
    const root = roots.next;
    const t = slope.x;
    slope.evaluate();
    if (this.slides) {
      root.travel = t;
      root.slope = Math.abs(slope.value);
    } else {
      const { cos, sin } = this.centre;
      const scale = 1 / (1 + t * t);
      root.turn.cos = (cos * (1 - t * t) - sin * 2 * t) * scale;
      root.turn.sin = (sin * (1 - t * t) + cos * 2 * t) * scale;
      root.slope = (Math.abs(slope.value) * scale) / 2;
    }
    roots.add();
  }

  /** Scaled so that an error in either equation moves it by about as much. */
  private writeQuartic(centre: Centre): void {
    const { x, y, w, effects, innerSlides } = this;
    const { terms } = this.quartic;
    const one = this.writeSide(0, centre);
    const other = this.writeSide(1, centre);
    // Cramer's rule.
    for (let i = 0; i < 3; i++) {
      x[i] = effects[1].b * one[i] - effects[0].b * other[i];
      y[i] = effects[0].a * other[i] - effects[1].a * one[i];
    }
    const factor = 1 / (2 * Math.abs(this.determinant) * this.size);
    for (let i = 0; i <= 4; i++) terms[i] = 0;
    for (let i = 0; i < 3; i++) {
      for (let k = 0; k < 3; k++)
        terms[i + k] += factor * (x[i] * x[k] + (innerSlides ? -y[i] * w[k] : y[i] * y[k] - w[i] * w[k]));
    }
  }

  private writeSide(index: number, { cos, sin }: Centre): Float64Array {
    const side = this.sides[index];
    const { a, b, c } = this.equations[index];
    const constant = c - this.effects[index].c;
    const ahead = a * cos + b * sin;
    side[0] = this.slides ? constant : constant + ahead;
    side[1] = this.slides ? a : 2 * (b * cos - a * sin);
    side[2] = this.slides ? b : constant - ahead;
    return side;
  }
}
