import assert from 'node:assert/strict';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { Random } from '../../src/math/random.js';
import { hasRank, singularValues } from '../../src/model/rank.js';

describe("a Jacobian's rank", () => {
  it("agrees with ml-matrix's SVD, however weak the last direction", () => {
    const random = new Random(3);
    for (const columns of [3, 6, 8, ...Array(20).fill(3)]) {
      for (const weakness of [1, 1e-3, 1e-4, 3e-5, 1e-5, 1e-6, 1e-9]) {
        const rank = Math.min(6, columns);
        const any = (rows, width) => Matrix.rand(rows, width, { random: () => random.between(-1, 1) });
        const matrix = any(columns, rank).mulColumn(0, weakness).mmul(any(rank, 6));
        const expected = new SingularValueDecomposition(matrix, { autoTranspose: true }).diagonal;
        const jacobian = Float64Array.from(matrix.to1DArray());
        assert.equal(hasRank(jacobian, columns, rank), expected[rank - 1] > 1e-5 * expected[0]);
        assert.equal(rank < 6 && hasRank(jacobian, columns, rank + 1), false);
        const found = singularValues(jacobian, columns);
        expected.forEach((value, i) => assert.ok(Math.abs(found[i] - value) < 1e-13, `${found} ${expected}`));
      }
    }
  });
});
