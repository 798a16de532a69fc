import assert from 'node:assert/strict';
import { Solver } from '../../src/ik/solver.js';
import { Random } from '../../src/math/random.js';
import { Kinematics } from '../../src/model/kinematics.js';
import { chainOf, CLOSED_FORMS } from '../support/generated-arms.js';
import {
  assertExact,
  goalOf,
  postureAtLimits,
  postureGap,
  randomPosture,
  squarePosture,
} from '../support/postures.js';

const QUARTER = Math.PI / 2;
const row = (a, alpha = 0, d = 0) => ({ a, alpha, d });

/**
 * A random chain with these DH rows. `mimics` maps a row to [the row that drives it, its multiplier], for axes that
 * point the same way.
 */
function coupledChain(rows, mimics, random) {
  const plain = chainOf(rows, random, { limited: true });
  const driven = [...rows.keys()].filter((i) => !mimics[i]);
  const directions = new Kinematics(plain);
  directions.update(new Float64Array(rows.length));
  const sense = (a, b) => Math.sign(a.axisX * b.axisX + a.axisY * b.axisY + a.axisZ * b.axisZ) || 1;
  const segments = plain.segments.map((segment, i) => {
    const [source, multiplier] = mimics[i] ?? [i, 1];
    const same = sense(directions.links[i], directions.links[source]);
    return { ...segment, driver: driven.indexOf(source), multiplier: same * multiplier };
  });
  return { ...plain, joints: driven.map((i) => plain.joints[i]), segments };
}

const base = row(0.2, QUARTER, 0.5);
const ARMS = {
  'a palletiser whose wrist undoes both pitches': {
    rows: () => [base, row(0.7), row(0.8), row(0), row(0.1, QUARTER), row(0, 0, 0.2)],
    mimics: { 3: [1, -1], 4: [2, -1] },
    parts: ['pose', 'position'],
  },
  'a palletiser whose forearm keeps its pitch': {
    rows: () => [base, row(0.7), row(0), row(0.8), row(0.1, QUARTER)],
    mimics: { 2: [1, -1], 4: [3, -1] },
    parts: ['pose', 'position'],
    listsPositions: true,
  },
  'six joints with a parallel link': {
    rows: (random) => CLOSED_FORMS['industrial arm'].rows(random).toSpliced(2, 0, row(0)),
    mimics: { 2: [1, -1] },
    parts: ['pose'],
  },
  'a telescope': {
    rows: () => [base, { ...row(0), slides: true }, { ...row(0, QUARTER, 1.5), slides: true }, row(0.2)],
    mimics: { 2: [1, 0.5] },
    parts: ['pose'],
  },
};

describe('arms with mimic joints', () => {
  for (const [name, { rows, mimics, parts, listsPositions }] of Object.entries(ARMS)) {
    it(`lists every branch of ${name} in closed form`, () => {
      const random = new Random(1);
      for (let arm = 0; arm < 6; arm++) {
        const chain = coupledChain(rows(random), mimics, random);
        const solver = new Solver(chain);
        assert.equal(solver.method, 'analytic');
        for (let i = 0; i < 30; i++) {
          const q = [randomPosture, postureAtLimits, squarePosture][i % 3](chain, random);
          for (const part of parts) {
            const goal = goalOf(chain, q, part);
            const { solutions, complete } = solver.solveAll(goal);
            for (const { joints } of solutions) assertExact(chain, joints, goal);
            if (i % 3 > 0 || (part === 'position' && !listsPositions)) continue;
            assert.ok(
              complete && solutions.some(({ joints }) => postureGap(chain, joints, q) < 1e-7),
              `[${q}]`,
            );
          }
        }
      }
    });
  }

  it('leaves to Newton a coupling in which a whole turn matters', () => {
    const random = new Random(2);
    const chain = coupledChain([base, row(0.7), row(0.8)], { 2: [1, 0.5] }, random);
    const solver = new Solver(chain);
    assert.equal(solver.method, 'numeric');
    const goal = goalOf(chain, randomPosture(chain, random));
    assertExact(chain, solver.solve(goal).joints, goal);
  });
});
