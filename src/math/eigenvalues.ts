// Every eigenvalue of a small Hessenberg matrix, by Francis's double-shift QR steps, without allocation.
import { MAX_SIZE, type Hessenberg } from './hessenberg.js';

/** An eigenvalue takes two or three steps, and a multiple one some tens. */
const MAX_STEPS = 90;
/** A subdiagonal entry this small beside its neighbours on the diagonal is no more than the steps' own rounding. */
const NEGLIGIBLE = 4 * Number.EPSILON;
/** The usual shifts can cycle on a symmetric pattern; an odd one this often breaks it. */
const ODD_SHIFT_PERIOD = 10;

/** Rows lie this far apart, which leaves a spare row and column after the largest matrix. */
const STRIDE = MAX_SIZE + 1;
/** The matrix being reduced. V8 compiles a constant buffer's address and length into the loops. */
const work = new Float64Array(STRIDE * STRIDE);

export class Eigenvalues {
  readonly real: Float64Array;
  readonly imaginary: Float64Array;

  constructor(capacity: number) {
    this.real = new Float64Array(capacity);
    this.imaginary = new Float64Array(capacity);
  }

  /** Fills `real` and `imaginary`, in no order. False if the steps did not converge. */
  find(matrix: Hessenberg): boolean {
    const { entries, size } = matrix;
    work.fill(0);
    // A failure must leave nothing of the matrix before.
    this.imaginary.fill(0);
    for (let row = 0; row < size; row++) {
      for (let col = Math.max(0, row - 1); col < size; col++)
        work[row * STRIDE + col] = entries[row * size + col];
    }
    let last = size - 1;
    let steps = 0;
    while (last >= 0) {
      const first = this.blockStart(last, steps);
      if (first < last - 1) {
        if (++steps > MAX_STEPS) return false;
        this.step(first, last, steps % ODD_SHIFT_PERIOD === 0);
        continue;
      }
      if (first === last) this.takeSingle(last);
      else this.takePair(first);
      last = first - 1;
      steps = 0;
    }
    return true;
  }

  /** Where the block that ends at row `last` begins: below the nearest negligible subdiagonal entry. */
  private blockStart(last: number, steps: number): number {
    // Within a multiple eigenvalue the subdiagonal is rounding noise that no step shrinks, so the bar rises.
    const negligible = NEGLIGIBLE * (1 + steps * steps);
    for (let row = last; row > 0; row--) {
      const at = row * STRIDE + row;
      const neighbours = Math.abs(work[at]) + Math.abs(work[at - STRIDE - 1]);
      if (Math.abs(work[at - 1]) <= negligible * neighbours) {
        work[at - 1] = 0;
        return row;
      }
    }
    return 0;
  }

  private takeSingle(row: number): void {
    this.real[row] = work[row * STRIDE + row];
    this.imaginary[row] = 0;
  }

  private takePair(row: number): void {
    const { real, imaginary } = this;
    const at = row * STRIDE + row;
    const mean = (work[at] + work[at + STRIDE + 1]) / 2;
    const half = work[at] - mean;
    const discriminant = half * half + work[at + 1] * work[at + STRIDE];
    const spread = Math.sqrt(Math.abs(discriminant));
    const isReal = discriminant >= 0;
    real[row] = isReal ? mean + spread : mean;
    real[row + 1] = isReal ? mean - spread : mean;
    imaginary[row] = isReal ? 0 : spread;
    imaginary[row + 1] = isReal ? 0 : -spread;
  }

  /** One step on rows `first` to `last`: starts a bulge from the two shifts, and chases it off the end. */
  private step(first: number, last: number, oddShift: boolean): void {
    const top = first * STRIDE + first;
    const end = last * STRIDE + last;
    // The shifts are the eigenvalues of the last 2 × 2 block, here measured from the first diagonal entry.
    const nudge = oddShift ? Math.abs(work[end - 1]) + Math.abs(work[end - STRIDE - 2]) : 0;
    const upper = work[end - STRIDE - 1] - work[top] + nudge;
    const lower = work[end] - work[top] + nudge;
    let x = (upper * lower - work[end - 1] * work[end - STRIDE]) / work[top + STRIDE] + work[top + 1];
    let y = work[top + STRIDE + 1] - work[top] - upper - lower;
    let z = work[top + 2 * STRIDE + 1];

    for (let k = first; k < last; k++) {
      const row = k * STRIDE;
      const three = k < last - 1;
      if (k > first) {
        x = work[row + k - 1];
        y = work[row + STRIDE + k - 1];
        z = three ? work[row + 2 * STRIDE + k - 1] : 0;
      }
      // Arithmetic picks the sign, which a processor cannot guess.
      const length = (1 - 2 * +(x < 0)) * Math.sqrt(x * x + y * y + z * z);
      if (length === 0) continue;
      if (k > first) {
        work[row + k - 1] = -length;
        work[row + STRIDE + k - 1] = 0;
        if (three) work[row + 2 * STRIDE + k - 1] = 0;
      }
      // The reflection I − weight · v vᵀ, with v = (1, vy, vz), takes (x, y, z) to (−length, 0, 0).
      const weight = (x + length) / length;
      const vy = y / (x + length);
      const vz = z / (x + length);
      const bottom = Math.min(k + 3, last) * STRIDE + k;
      // The last reflection has two rows: with vz = 0 it leaves the third as it is.
      for (let at = row + k; at <= row + last; at++) {
        const a = work[at];
        const b = work[at + STRIDE];
        const c = work[at + 2 * STRIDE];
        const along = weight * (a + vy * b + vz * c);
        work[at + 2 * STRIDE] = c - along * vz;
        work[at + STRIDE] = b - along * vy;
        work[at] = a - along;
      }
      // From the bottom up, so that the entries which the next reflection waits for come first.
      for (let at = bottom; at >= first * STRIDE; at -= STRIDE) {
        const a = work[at];
        const b = work[at + 1];
        const c = work[at + 2];
        const along = weight * (a + vy * b + vz * c);
        work[at + 2] = c - along * vz;
        work[at + 1] = b - along * vy;
        work[at] = a - along;
      }
    }
  }
}
