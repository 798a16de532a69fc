import assert from 'node:assert/strict';
import { determinant as expected, Matrix } from 'ml-matrix';
import { determinant } from '../../src/math/determinant.js';
import { Random } from '../../src/math/random.js';

describe('determinant', () => {
  it("agrees with ml-matrix's, also where zeros force an exchange of rows or make it singular", () => {
    const random = new Random(1);
    for (let round = 0; round < 600; round++) {
      const size = 1 + (round % 6);
      const entries = Array.from({ length: size * size }, () => Math.round(random.between(-1.5, 1.5)));
      const wanted = expected(Matrix.from1DArray(size, size, entries));
      assert.ok(Math.abs(determinant(Float64Array.from(entries), size) - wanted) < 1e-9, `[${entries}]`);
    }
  });
});
