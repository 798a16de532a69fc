// Whether a Jacobian has lost a direction. Jacobians are laid out as `Kinematics.jacobian` writes them.

/**
 * A direction counts as lost when it is this much weaker than the strongest. At an exactly straight elbow, a pose
 * known to 1e-11 fixes the joints to only about 1e-5, so a tighter figure would miss true singularities.
 */
export const LOST_RATIO = 1e-5;

/** How far the pivots of J·Jᵀ may overstate the ratio of its eigenvalues. Only inside this band is the SVD needed. */
const PIVOT_SLACK = 300;

export function jacobianRows(jacobian: Float64Array, columns: number): number[][] {
  return Array.from({ length: 6 }, (_, row) =>
    Array.from({ length: columns }, (_, i) => jacobian[6 * i + row]),
  );
}

export function rankOf(largestFirst: ArrayLike<number>): number {
  let rank = 0;
  while (rank < largestFirst.length && largestFirst[rank] > LOST_RATIO * largestFirst[0]) rank++;
  return rank;
}

const gram = new Float64Array(36);

/** Whether the Jacobian keeps at least `rank` directions. Its rows may be left turned among themselves. */
export function hasRank(jacobian: Float64Array, columns: number, rank: number): boolean {
  for (let row = 0; row < 6; row++) {
    for (let other = 0; other <= row; other++) {
      let sum = 0;
      for (let at = 0; at < 6 * columns; at += 6) sum += jacobian[at + row] * jacobian[at + other];
      gram[6 * row + other] = gram[6 * other + row] = sum;
    }
  }
  // Eliminate the strongest direction that is left, `rank` times over.
  let lost = 0;
  for (let step = 0; step < rank; step++) {
    let best = 0;
    for (let i = 1; i < 6; i++) if (gram[7 * i] > gram[7 * best]) best = i;
    const pivot = gram[7 * best];
    if (step === 0) lost = pivot * LOST_RATIO * LOST_RATIO;
    if (pivot <= lost / 6) return false;
    if (step === rank - 1)
      return pivot > lost * PIVOT_SLACK || rankOf(singularValues(jacobian, columns)) >= rank;
    for (let row = 0; row < 6; row++) {
      if (row === best) continue;
      const share = gram[6 * row + best] / pivot;
      for (let i = 0; i < 6; i++) gram[6 * row + i] -= share * gram[6 * best + i];
    }
    // Left in, this row would magnify the rounding in later steps until it passed for a direction.
    for (let i = 0; i < 6; i++) gram[6 * best + i] = 0;
  }
  return true;
}

const MOST_SWEEPS = 30;
/** Rows whose cosine is below this are orthogonal to rounding. */
const ORTHOGONAL = 1e-15;
const values = new Float64Array(6);

/**
 * The six singular values, largest first, in a buffer that the next call reuses. Jacobi's method turns pairs of
 * the Jacobian's rows, in place, until all are orthogonal, and their lengths are then the values.
 */
export function singularValues(jacobian: Float64Array, columns: number): Float64Array {
  for (let sweep = 0, turned = true; turned && sweep < MOST_SWEEPS; sweep++) {
    turned = false;
    for (let row = 1; row < 6; row++) {
      for (let other = 0; other < row; other++)
        turned = orthogonalise(jacobian, columns, row, other) || turned;
    }
  }
  for (let row = 0; row < 6; row++) {
    let square = 0;
    for (let at = row; at < 6 * columns; at += 6) square += jacobian[at] * jacobian[at];
    values[row] = Math.sqrt(square);
  }
  return values.sort().reverse();
}

/** False if the two rows are orthogonal already, or one is only rounding beside the other. */
function orthogonalise(jacobian: Float64Array, columns: number, row: number, other: number): boolean {
  let own = 0;
  let others = 0;
  let overlap = 0;
  for (let at = 0; at < 6 * columns; at += 6) {
    own += jacobian[at + row] ** 2;
    others += jacobian[at + other] ** 2;
    overlap += jacobian[at + row] * jacobian[at + other];
  }
  if (!(Math.abs(overlap) > ORTHOGONAL * (own + others))) return false;
  const cotangent = (others - own) / (2 * overlap);
  const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.sqrt(1 + cotangent * cotangent));
  const cos = 1 / Math.sqrt(1 + tangent * tangent);
  for (let at = 0; at < 6 * columns; at += 6) {
    const entry = jacobian[at + row];
    jacobian[at + row] = cos * (entry - tangent * jacobian[at + other]);
    jacobian[at + other] = cos * (tangent * entry + jacobian[at + other]);
  }
  return true;
}
