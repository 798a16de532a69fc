import type { Unknown } from './normal-equations.js';
import type { Twist } from './twist.js';

const ROWS = 6;

/**
 * Solves J·x = e for a matrix of six rows, minimising |J·x − e|² + damping · Σ (xᵢ / scaleᵢ)².
 *
 * It orthogonalises the columns of J, or its rows where those are fewer, by modified Gram-Schmidt. Unlike the normal
 * equations that does not square the condition number, so it still sees a direction that is a
 * billion times weaker than the rest. The cost grows linearly with the number of columns.
 */
export class OrthogonalSystem {
  /** Set before `factor`. Zero gives the plain least-squares or least-norm solution. */
  damping = 0.5;
  /** After `estimateWeakest`: a lower bound, good to a factor of √6, on J's smallest singular value, damping included. */
  weakest = 0.5;

  private readonly wide: boolean;
  private readonly count: number;
  private readonly length: number;
  /** `count` vectors of `length`, orthogonal once the damping is counted. */
  private readonly vectors: Float64Array;
  /** Each of those as a combination of the original ones: a unit lower triangle, `count` wide. */
  private readonly recipes: Float64Array;
  private readonly inverseSquares: Float64Array;
  private readonly rest = new Float64Array(ROWS);
  private readonly solution: Float64Array;

  constructor(private readonly unknowns: readonly Unknown[]) {
    const columns = unknowns.length;
    this.solution = new Float64Array(columns);
    this.wide = columns > ROWS;
    this.count = Math.min(columns, ROWS);
    this.length = Math.max(columns, ROWS);
    this.vectors = new Float64Array(this.count * this.length);
    this.recipes = new Float64Array(this.count * this.count);
    this.inverseSquares = new Float64Array(this.count);
  }

  factor(): void {
    const { unknowns, vectors, recipes, count, length, rest: entries } = this;
    const columnStride = this.wide ? 1 : ROWS;
    const rowStride = this.wide ? length : 1;
    for (let column = 0; column < unknowns.length; column++) {
      const unknown = unknowns[column];
      unknown.column.write(entries, 0);
      for (let row = 0; row < ROWS; row++) {
        vectors[column * columnStride + row * rowStride] = entries[row] * unknown.scale;
      }
    }
    for (let i = 0; i < count; i++) {
      for (let k = 0; k < i; k++) recipes[i * count + k] = 0;
      recipes[i * count + i] = 1;
    }
    for (let i = 0; i < count; i++) this.removeFromLater(i);
  }

  solve(e: Twist): void {
    const { unknowns, solution } = this;
    e.write(this.rest, 0);
    for (let i = 0; i < unknowns.length; i++) solution[i] = 0;
    if (this.wide) this.solveWide(solution);
    else this.solveTall(solution);
    for (let i = 0; i < unknowns.length; i++) unknowns[i].change = solution[i] * unknowns[i].scale;
  }

  estimateWeakest(): void {
    const { recipes, count } = this;
    let sum = 0;
    this.weakest = 0;
    for (let i = 0; i < count; i++) {
      const inverseSquare = this.inverseSquares[i];
      if (inverseSquare === 0) return;
      for (let k = 0; k <= i; k++) sum += recipes[i * count + k] ** 2 * inverseSquare;
    }
    if (sum > 0) this.weakest = 1 / Math.sqrt(sum);
  }

  private removeFromLater(i: number): void {
    const { vectors, recipes, count, length, damping } = this;
    const own = i * length;
    const ownRecipe = i * count;
    let square = 0;
    for (let k = 0; k <= i; k++) square += recipes[ownRecipe + k] * recipes[ownRecipe + k];
    square *= damping;
    for (let k = 0; k < length; k++) square += vectors[own + k] * vectors[own + k];
    const inverseSquare = (this.inverseSquares[i] = square > LOST ? 1 / square : 0);
    for (let j = i + 1; j < count; j++) {
      const other = j * length;
      const otherRecipe = j * count;
      let share = 0;
      for (let k = 0; k < i; k++) share += recipes[ownRecipe + k] * recipes[otherRecipe + k];
      share *= damping;
      for (let k = 0; k < length; k++) share += vectors[own + k] * vectors[other + k];
      share *= inverseSquare;
      for (let k = 0; k < length; k++) vectors[other + k] -= share * vectors[own + k];
      for (let k = 0; k <= i; k++) recipes[otherRecipe + k] -= share * recipes[ownRecipe + k];
    }
  }

  private solveTall(out: Float64Array): void {
    const { vectors, recipes, count, rest } = this;
    for (let i = 0; i < count; i++) {
      let share = 0;
      for (let k = 0; k < i; k++) share -= recipes[i * count + k] * out[k];
      share *= this.damping;
      for (let k = 0; k < ROWS; k++) share += vectors[i * ROWS + k] * rest[k];
      share *= this.inverseSquares[i];
      for (let k = 0; k < ROWS; k++) rest[k] -= share * vectors[i * ROWS + k];
      for (let k = 0; k <= i; k++) out[k] += share * recipes[i * count + k];
    }
  }

  private solveWide(out: Float64Array): void {
    const { vectors, recipes, length, rest } = this;
    for (let i = 0; i < ROWS; i++) {
      let share = 0;
      for (let k = 0; k <= i; k++) share += recipes[i * ROWS + k] * rest[k];
      share *= this.inverseSquares[i];
      for (let k = 0; k < length; k++) out[k] += share * vectors[i * length + k];
    }
  }
}

/** A vector whose squared length has fallen this low is rounding noise, and is left out. */
const LOST = 1e-28;
