/** Symmetric positive definite equations in which each unknown meets only the two on either side of it. */
export class BandedSystem {
  /** The right-hand side, and after `solve` the solution. */
  readonly vector: Float64Array;
  private readonly diagonal: Float64Array;
  /** Entry k couples unknown k with k + 1, and with k + 2. */
  private readonly near: Float64Array;
  private readonly far: Float64Array;

  constructor(private readonly size: number) {
    // Two spare entries let the last rows be treated like the rest.
    this.vector = new Float64Array(size + 2);
    this.diagonal = new Float64Array(size + 2);
    this.near = new Float64Array(size + 2);
    this.far = new Float64Array(size + 2);
  }

  clear(): void {
    for (const numbers of [this.vector, this.diagonal, this.near, this.far]) numbers.fill(0);
  }

  /** With v = (x, y, z) on three unknowns from `first`, adds stiffness · v vᵀ to the left and force · v to the right. */
  add(first: number, x: number, y: number, z: number, stiffness: number, force: number): void {
    const { vector, diagonal, near } = this;
    diagonal[first] += stiffness * x * x;
    diagonal[first + 1] += stiffness * y * y;
    diagonal[first + 2] += stiffness * z * z;
    near[first] += stiffness * x * y;
    near[first + 1] += stiffness * y * z;
    this.far[first] += stiffness * x * z;
    vector[first] += force * x;
    vector[first + 1] += force * y;
    vector[first + 2] += force * z;
  }

  /** Makes an unknown come out as zero. */
  pin(unknown: number): void {
    this.diagonal[unknown] = Infinity;
  }

  /** False where the matrix is not positive definite. */
  solve(): boolean {
    const { size, vector, diagonal, near, far } = this;
    for (let k = 0; k < size; k++) {
      if (!(diagonal[k] > 0)) return false;
      const toNear = near[k] / diagonal[k];
      const toFar = far[k] / diagonal[k];
      diagonal[k + 1] -= toNear * near[k];
      near[k + 1] -= toNear * far[k];
      diagonal[k + 2] -= toFar * far[k];
      vector[k + 1] -= toNear * vector[k];
      vector[k + 2] -= toFar * vector[k];
    }
    for (let k = size - 1; k >= 0; k--) {
      vector[k] = (vector[k] - near[k] * vector[k + 1] - far[k] * vector[k + 2]) / diagonal[k];
    }
    return true;
  }
}
