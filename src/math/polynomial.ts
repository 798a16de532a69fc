const MOST_STEPS = 200;

/** A polynomial of low degree and its derivatives, in buffers that it owns. */
export class Polynomial {
  /** From the constant term up. The caller writes them. */
  readonly terms: Float64Array;
  /** Its derivative, as of the last `findRoots`. A constant has none. */
  readonly slope: Polynomial | undefined;
  /** After `findRoots`: the first `count` are where it changes sign, in rising order. */
  readonly roots: Float64Array;
  count = 0;
  /** Set `x`, call `evaluate`, and read `value`. */
  x = 0.5;
  value = 0.5;

  /** In `findRoots`: the lower end of the bracket that ends at `x`. */
  private low = 0.5;

  /** Roots are looked for within ±`bound`. */
  constructor(
    degree: number,
    private readonly bound: number,
  ) {
    this.terms = new Float64Array(degree + 1);
    this.roots = new Float64Array(degree);
    this.slope = degree > 0 ? new Polynomial(degree - 1, bound) : undefined;
  }

  evaluate(): void {
    const { terms, x } = this;
    let value = 0;
    for (let i = terms.length - 1; i >= 0; i--) value = value * x + terms[i];
    this.value = value;
  }

  /** The slope's roots bracket these, so none is missed and a vanishing leading coefficient does no harm. */
  findRoots(): void {
    const { slope, terms, bound } = this;
    this.count = 0;
    if (!slope) return;
    for (let i = 1; i < terms.length; i++) slope.terms[i - 1] = i * terms[i];
    slope.findRoots();
    this.x = -bound;
    this.evaluate();
    for (let i = 0; i <= slope.count; i++) {
      const wasAbove = this.value > 0;
      this.low = this.x;
      this.x = i < slope.count ? slope.roots[i] : bound;
      this.evaluate();
      const isAbove = this.value > 0;
      if (isAbove !== wasAbove) this.addRoot(isAbove);
    }
  }

  /** Newton's method between `low` and `x`, with a bisection wherever it would leave them. */
  private addRoot(rising: boolean): void {
    const { terms } = this;
    let { low, x: high } = this;
    // Roots mostly lie near the origin, far from a wide bracket's middle, so each end counts for less the further it is.
    let x = (low / (1 + Math.abs(low)) + high / (1 + Math.abs(high))) / 2;
    x /= 1 - Math.abs(x);
    for (let step = 0; step < MOST_STEPS; step++) {
      let value = 0;
      let slope = 0;
      for (let i = terms.length - 1; i >= 0; i--) {
        slope = slope * x + value;
        value = value * x + terms[i];
      }
      if (value > 0 === rising) high = x;
      else low = x;
      const change = value / slope;
      if (value === 0 || Math.abs(change) <= Number.EPSILON * Math.abs(x)) break;
      const next = x - change > low && x - change < high ? x - change : (low + high) / 2;
      if (next === low || next === high) break;
      x = next;
    }
    this.roots[this.count++] = x;
  }
}
