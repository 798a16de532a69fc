import assert from 'node:assert/strict';
import { Matrix, SingularValueDecomposition, solve } from 'ml-matrix';
import { DampedSystem } from '../../src/math/damped-system.js';
import { Polynomial } from '../../src/math/polynomial.js';
import { Random } from '../../src/math/random.js';
import { Twist } from '../../src/math/twist.js';
import { assertClose } from '../support/postures.js';

const twistOf = ([vx, vy, vz, wx, wy, wz]) => Object.assign(new Twist(), { vx, vy, vz, wx, wy, wz });

/** Solves for a Jacobian given column by column. Gives x, and the estimate of the weakest direction. */
function solveDamped(jacobian, scales, damping, e) {
  const unknowns = Array.from(scales, (scale, i) => ({
    column: twistOf(jacobian.slice(6 * i)),
    scale,
    change: 0,
  }));
  const system = Object.assign(new DampedSystem(unknowns), { damping });
  system.factor();
  system.solve(twistOf(e));
  system.estimateWeakest();
  return { x: unknowns.map(({ change }) => change), weakest: system.weakest };
}

describe('damped least squares', () => {
  const random = new Random(2);
  const randomVector = (length) => Float64Array.from({ length }, () => random.between(-1, 1));

  for (const columns of [2, 6, 9]) {
    for (const damping of [0.1, 1e-12]) {
      it(`agrees with a QR of the stacked system, for ${columns} columns and a damping of ${damping}`, () => {
        const [jacobian, e] = [randomVector(6 * columns), randomVector(6)];
        const scales = randomVector(columns).map((value) => 2 + value);
        const { x } = solveDamped(jacobian, scales, damping, e);
        const penalty = Matrix.diag([...scales].map((scale) => Math.sqrt(damping) / scale));
        const rows = [
          ...Matrix.from1DArray(columns, 6, jacobian).transpose().to2DArray(),
          ...penalty.to2DArray(),
        ];
        assertClose(x, solve(rows, Matrix.columnVector([...e, ...Array(columns).fill(0)])).to1DArray(), 1e-8);
      });
    }
  }

  it('still solves along a direction a billion times weaker than the rest', () => {
    const jacobian = randomVector(36);
    for (let row = 0; row < 6; row++) jacobian[30 + row] = jacobian[row] + 1e-9 * jacobian[30 + row];
    const { x, weakest } = solveDamped(jacobian, Array(6).fill(1), 0, jacobian.slice(30));
    assertClose(x, [0, 0, 0, 0, 0, 1], 1e-5);
    assert.ok(weakest > 0 && weakest < 1e-8);
  });

  it('bounds the smallest singular value from below, within a factor of √6', () => {
    for (let trial = 0; trial < 50; trial++) {
      const columns = 6 + (trial % 3);
      const jacobian = randomVector(6 * columns);
      const { weakest } = solveDamped(jacobian, Array(columns).fill(1), 0, randomVector(6));
      const smallest = new SingularValueDecomposition(Matrix.from1DArray(columns, 6, jacobian)).diagonal[5];
      assert.ok(
        weakest <= smallest * (1 + 1e-6) && weakest >= smallest / Math.sqrt(6),
        `${weakest} for ${smallest}`,
      );
    }
  });
});

describe('polynomial roots', () => {
  function realRoots(terms, bound) {
    const polynomial = new Polynomial(terms.length - 1, bound);
    polynomial.terms.set(terms);
    polynomial.findRoots();
    const [roots, turns] = [polynomial, polynomial.slope].map(({ roots, count }) => [
      ...roots.slice(0, count),
    ]);
    return { roots, turns };
  }

  it('finds four real roots, two of them a millionth apart', () => {
    const roots = [-3, 0.5, 0.500001, 40];
    const times = (polynomial, root) =>
      [...polynomial, 0].map((term, i) => (polynomial[i - 1] ?? 0) - root * term);
    assertClose(realRoots(roots.reduce(times, [1]), 1e4).roots, roots, 1e-9);
  });

  it('copes with vanishing leading terms, and with no root', () => {
    assertClose(realRoots([-2, 0, 1, 0, 0], 1e4).roots, [-Math.SQRT2, Math.SQRT2], 1e-15);
    const { roots, turns } = realRoots([2, -2, 1], 1e4);
    assertClose([...roots, ...turns], [1]);
  });
});
