// A small square matrix in Hessenberg form (zero below the subdiagonal), and its eigenvectors by inverse iteration.
import { swapRuns } from './gauss.js';

/** Stands in for a pivot of zero, which a shift that is exactly an eigenvalue gives. */
const TINY_PIVOT = 1e-18;
/** A vector that satisfies the first row to this share of its own length is an eigenvector, rounding aside. */
const SATISFIED = 1e-13;

/** The most rows that a matrix may have. */
export const MAX_SIZE = 24;
/** V8 compiles a constant buffer's address and length into the loops, which makes them a quarter faster. */
const work = new Float64Array((MAX_SIZE + 3) * MAX_SIZE);
const multipliers = new Float64Array(MAX_SIZE + 3);

export class Hessenberg {
  /** Row-major, `size` wide. After `reduce`, the entries below the subdiagonal record the change of basis. */
  readonly entries: Float64Array;
  size = 0;
  /** The real number that `eigenvector` and `factorShifted` work at. */
  shift = NaN;

  /** The part of `work` that is as long as `entries`. */
  private readonly result: Float64Array;
  private readonly swaps: Int32Array;
  /** The LU factors of the shifted matrix; each row's multiplier lies on the subdiagonal. */
  private readonly factors: Float64Array;
  private readonly exchanged: Uint8Array;

  constructor(capacity: number) {
    if (capacity > MAX_SIZE) throw new RangeError(`${capacity} rows are more than ${MAX_SIZE}.`);
    this.entries = new Float64Array(capacity * capacity);
    this.result = work.subarray(0, capacity * capacity);
    this.factors = new Float64Array(capacity * capacity);
    this.swaps = new Int32Array(capacity);
    this.exchanged = new Uint8Array(capacity);
  }

  /** Brings `entries` to Hessenberg form by pivoted row operations, each undone on the columns. */
  reduce(size: number): void {
    this.size = size;
    work.set(this.entries);
    multipliers[size] = multipliers[size + 1] = multipliers[size + 2] = 0;
    for (let step = 1; step < size - 1; step++) {
      const best = (this.swaps[step] = largestBelow(step, size));
      swapRuns(work, step * size, best * size, size, 1);
      swapRuns(work, step, best, size, size);
      const pivot = work[step * size + step - 1];
      if (pivot === 0) continue;
      for (let i = step + 1; i < size; i++) multipliers[i] = work[i * size + step - 1] /= pivot;
      subtractRows(step, size);
      addColumns(step, size);
    }
    this.entries.set(this.result);
  }

  /** Takes the vector at `start` from the Hessenberg form's basis back to that of the matrix as it was given. */
  restoreBasis(vector: Float64Array, start: number): void {
    const { entries, size, swaps } = this;
    // Two rows to a pass, so that one sum need not wait for the other. Row 1 has no terms, and serves an odd one out.
    for (let i = size - 1; i > 1; i -= 2) {
      const row = i * size - 1;
      let lower = vector[start + i] + entries[row + i - 1] * vector[start + i - 1];
      let upper = vector[start + i - 1];
      for (let step = 1; step < i - 1; step++) {
        const value = vector[start + step];
        lower += entries[row + step] * value;
        upper += entries[row - size + step] * value;
      }
      vector[start + i] = lower;
      vector[start + i - 1] = upper;
    }
    for (let step = size - 2; step > 0; step--) {
      const kept = vector[start + step];
      vector[start + step] = vector[start + swaps[step]];
      vector[start + swaps[step]] = kept;
    }
  }

  /** Writes the eigenvector of `shift` to `out`, in the Hessenberg form's basis and of any length. */
  eigenvector(out: Float64Array): void {
    if (this.recur(out)) return;
    this.factorShifted();
    for (let i = 0; i < this.size; i++) out[i] = 1;
    this.substitute(out, 0);
  }

  /** Prepares `solveShifted` for H − shift · I. */
  factorShifted(): void {
    const { entries, factors, exchanged, size, shift } = this;
    for (let col = 0; col < size; col++) factors[col] = entries[col];
    factors[0] -= shift;
    for (let step = 0; step < size - 1; step++) {
      const row = step * size;
      const next = row + size;
      const held = factors[row + step];
      const below = entries[next + step];
      const exchange = Math.abs(below) > Math.abs(held);
      exchanged[step] = exchange ? 1 : 0;
      if (exchange) {
        const factor = (factors[next + step] = held / below);
        factors[row + step] = below;
        for (let col = step + 1; col < size; col++) {
          factors[next + col] = factors[row + col] - factor * entries[next + col];
          factors[row + col] = entries[next + col];
        }
        factors[row + step + 1] -= shift;
        factors[next + step + 1] += factor * shift;
      } else {
        const factor = (factors[next + step] = below / (held || TINY_PIVOT));
        for (let col = step + 1; col < size; col++) {
          factors[next + col] = entries[next + col] - factor * factors[row + col];
        }
        factors[next + step + 1] -= shift;
      }
    }
  }

  /** Multiplies the vector at `start` by the inverse of the matrix that `factorShifted` prepared. */
  solveShifted(vector: Float64Array, start: number): void {
    const { factors, exchanged, size } = this;
    for (let step = 0; step < size - 1; step++) {
      const at = start + step;
      if (exchanged[step]) swapRuns(vector, at, at + 1, 1, 1);
      vector[at + 1] -= factors[(step + 1) * size + step] * vector[at];
    }
    this.substitute(vector, start);
  }

  /** Hyman's short cut: each row, from the last, gives one more entry. False if the first row then disagrees. */
  private recur(out: Float64Array): boolean {
    const { entries, size, shift } = this;
    let length = (out[size - 1] = 1);
    for (let i = size - 1; ; i--) {
      const row = i * size;
      let sum = shift * out[i];
      for (let col = size - 1; col >= i; col--) sum -= entries[row + col] * out[col];
      if (i === 0) return Math.abs(sum) < SATISFIED * length && length < Infinity;
      length += Math.abs((out[i - 1] = sum / entries[row + i - 1]));
    }
  }

  private substitute(vector: Float64Array, start: number): void {
    const { factors, size } = this;
    for (let step = size - 1; step >= 0; step--) {
      const row = step * size;
      let sum = vector[start + step];
      for (let col = size - 1; col > step; col--) sum -= factors[row + col] * vector[start + col];
      vector[start + step] = sum / (factors[row + step] || TINY_PIVOT);
    }
  }
}

/** The row, from `step` down, with the largest entry in the column before `step`. */
function largestBelow(step: number, size: number): number {
  let best = step;
  for (let row = step + 1; row < size; row++) {
    if (Math.abs(work[row * size + step - 1]) > Math.abs(work[best * size + step - 1])) best = row;
  }
  return best;
}

/** Subtracts multiples of row `step` from those below, four to a pass. Rows past the last are scratch. */
function subtractRows(step: number, size: number): void {
  const pivotRow = step * size;
  for (let i = step + 1, a = pivotRow + size; i < size; i += 4, a += 4 * size) {
    const b = a + size;
    const c = b + size;
    const d = c + size;
    const factorA = multipliers[i];
    const factorB = multipliers[i + 1];
    const factorC = multipliers[i + 2];
    const factorD = multipliers[i + 3];
    for (let col = step; col < size; col++) {
      const entry = work[pivotRow + col];
      work[a + col] -= factorA * entry;
      work[b + col] -= factorB * entry;
      work[c + col] -= factorC * entry;
      work[d + col] -= factorD * entry;
    }
  }
}

/** Adds the same multiples of the later columns to column `step`, which keeps the eigenvalues. */
function addColumns(step: number, size: number): void {
  for (let a = 0; a < size * size; a += 4 * size) {
    const b = a + size;
    const c = b + size;
    const d = c + size;
    let sumA = 0;
    let sumB = 0;
    let sumC = 0;
    let sumD = 0;
    for (let col = step + 1; col < size; col++) {
      const factor = multipliers[col];
      sumA += factor * work[a + col];
      sumB += factor * work[b + col];
      sumC += factor * work[c + col];
      sumD += factor * work[d + col];
    }
    work[a + step] += sumA;
    work[b + step] += sumB;
    work[c + step] += sumC;
    work[d + step] += sumD;
  }
}
