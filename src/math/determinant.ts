import { swapRuns } from './gauss.js';

/** The determinant of a square matrix, which it overwrites. ml-matrix's allocates, and would hold up the node's set-points. */
export function determinant(entries: Float64Array, size: number): number {
  let product = 1;
  for (let step = 0; step < size; step++) {
    const diagonal = step * size + step;
    let pivot = diagonal;
    for (let at = diagonal + size; at < size * size; at += size) {
      if (Math.abs(entries[at]) > Math.abs(entries[pivot])) pivot = at;
    }
    swapRuns(entries, diagonal, pivot, size - step, 1);
    product *= pivot === diagonal ? entries[diagonal] : -entries[diagonal];
    if (product === 0) return 0;
    for (let at = diagonal + size; at < size * size; at += size) {
      const factor = entries[at] / entries[diagonal];
      for (let k = 1; k < size - step; k++) entries[at + k] -= factor * entries[diagonal + k];
    }
  }
  return product;
}
