// The solutions of homogeneous linear equations, in terms of the unknowns that they leave free.
import { Gauss } from './gauss.js';

const MAX_WIDTH = 64;
/** The free unknowns' values, while `extend` overwrites them. */
const values = new Float64Array(MAX_WIDTH);

export class NullSpace {
  /** The equations, row-major, which the caller writes before `solve`. */
  readonly equations: Float64Array;
  /** How many unknowns the equations fix, and how many they leave free. */
  fixed = 0;
  free = 0;

  private readonly gauss: Gauss;
  /** For each unknown, its place among the fixed ones and then the free ones. */
  private readonly places: Int32Array;

  constructor(maxRows: number, maxWidth: number) {
    if (maxWidth > MAX_WIDTH) throw new RangeError(`${maxWidth} unknowns are more than ${MAX_WIDTH}.`);
    this.gauss = new Gauss(maxRows, maxWidth);
    this.equations = this.gauss.entries;
    this.places = new Int32Array(maxWidth);
  }

  /**
   * Solves `rows` equations in `width` unknowns for as many of the `leading` ones; the others stay free, in their
   * order.
   */
  solve(rows: number, width: number, leading: number): void {
    const { gauss, places } = this;
    this.fixed = rows;
    this.free = width - rows;
    gauss.solve(rows, width, leading, rows);
    for (let place = 0; place < width; place++) places[gauss.columns[place]] = place;
  }

  /** The smallest pivot of the last `solve`, which is zero if the equations are dependent. */
  get weakest(): number {
    return this.gauss.weakest;
  }

  /** Which of all the unknowns a free one is. */
  freeUnknown(index: number): number {
    return this.gauss.columns[this.fixed + index];
  }

  /** Adds `factor` times an unknown to the linear form in the free unknowns that starts at `start`. */
  addUnknown(form: Float64Array, start: number, unknown: number, factor: number): void {
    const { equations, fixed, free } = this;
    const place = this.places[unknown];
    if (place >= fixed) {
      form[start + place - fixed] += factor;
      return;
    }
    const row = place * (fixed + free) + fixed;
    for (let i = 0; i < free; i++) form[start + i] -= factor * equations[row + i];
  }

  /** `addUnknown` for two forms that lie one after the other, in one pass. */
  addUnknownToPair(forms: Float64Array, start: number, unknown: number, first: number, second: number): void {
    const { equations, fixed, free } = this;
    const place = this.places[unknown];
    if (place >= fixed) {
      forms[start + place - fixed] += first;
      forms[start + free + place - fixed] += second;
      return;
    }
    const row = place * (fixed + free) + fixed;
    for (let i = 0; i < free; i++) {
      const entry = equations[row + i];
      forms[start + i] -= first * entry;
      forms[start + free + i] -= second * entry;
    }
  }

  /**
   * Writes the form for Σ factors[i] · (unknown first + i · stride), over three or four unknowns that are all fixed. One
   * pass for all takes half the time of `addUnknown` for each.
   */
  writeSum(
    form: Float64Array,
    start: number,
    first: number,
    stride: number,
    count: number,
    factors: Float64Array,
  ): void {
    const { equations, fixed, free, places } = this;
    const width = fixed + free;
    const a = places[first] * width + fixed;
    const b = places[first + stride] * width + fixed;
    const c = places[first + 2 * stride] * width + fixed;
    const factorA = -factors[0];
    const factorB = -factors[1];
    const factorC = -factors[2];
    for (let i = 0; i < free; i++)
      form[start + i] = factorA * equations[a + i] + factorB * equations[b + i] + factorC * equations[c + i];
    if (count > 3) this.addUnknown(form, start, first + 3 * stride, factors[3]);
  }

  /** Replaces values of the free unknowns, at `start`, by those of all the unknowns. */
  extend(vector: Float64Array, start: number): void {
    const { equations, fixed, free } = this;
    const { columns } = this.gauss;
    for (let i = 0; i < free; i++) values[i] = vector[start + i];
    for (let i = 0; i < free; i++) vector[start + columns[fixed + i]] = values[i];
    // Two rows to a pass; an odd one out is paired with itself.
    for (let upper = 0; upper < fixed; upper += 2) {
      const lower = Math.min(upper + 1, fixed - 1);
      const upperRow = upper * (fixed + free) + fixed;
      const lowerRow = lower * (fixed + free) + fixed;
      let upperSum = 0;
      let lowerSum = 0;
      for (let i = 0; i < free; i++) {
        upperSum -= equations[upperRow + i] * values[i];
        lowerSum -= equations[lowerRow + i] * values[i];
      }
      vector[start + columns[upper]] = upperSum;
      vector[start + columns[lower]] = lowerSum;
    }
  }
}
