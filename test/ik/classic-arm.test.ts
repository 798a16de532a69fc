import assert from 'node:assert/strict';
import { ClassicArm } from '../../src/ik/analytic/classic/classic-arm.js';
import { ClosedForm } from '../../src/ik/analytic/closed-form.js';
import { Candidates } from '../../src/ik/problem/candidates.js';
import { Solver } from '../../src/ik/solver.js';
import { frameFromPose } from '../../src/math/frame.js';
import { Random } from '../../src/math/random.js';
import { geometryAt } from '../../src/model/axes.js';
import { armLength } from '../../src/model/chain.js';
import { Kinematics } from '../../src/model/kinematics.js';
import { singularityAt } from '../../src/model/singularity.js';
import { chainOf, CLASSIC_LAYOUTS, CLOSED_FORMS, pick } from '../support/generated-arms.js';
import { goalOf, missOf, postureGap, randomPosture, singularPosture } from '../support/postures.js';

/** The shortcut for a chain, if it has one, and a call that gives its candidates for a goal, or undefined. */
function shortcutOf(chain) {
  const geometry = geometryAt(new Kinematics(chain), new Float64Array(6));
  const length = armLength(chain);
  const classic = ClassicArm.recognise(ClosedForm.derive(geometry, 6, length).geometry, length);
  if (!classic) return undefined;
  classic.tolerance = 1e-9;
  return (goal) => {
    const position = goal.position.map((value, i) => (value - geometry.axes[0].point[i]) / length);
    const out = new Candidates();
    if (!classic.find(frameFromPose({ ...goal, position }), out)) return undefined;
    return Array.from({ length: out.count }, (_, i) => out.at(i));
  };
}

function forEachArm(rows, check, options = {}) {
  for (let arm = 0; arm < 12; arm++) {
    const random = new Random(100 * arm + 7);
    check(chainOf(rows(random), random, options), random);
  }
}

describe('the shortcut for the common layouts', () => {
  for (const [name, { rows }] of Object.entries(CLASSIC_LAYOUTS)) {
    it(`${name}: lists the branches that Newton's restarts find`, () => {
      let taken = 0;
      forEachArm(rows, (chain, random) => {
        const q = randomPosture(chain, random);
        const goal = goalOf(chain, q);
        const listed = shortcutOf(chain)(goal)?.map(({ values }) => [...values]);
        if (!listed) return;
        taken++;
        const found = new Solver(chain).solveAll(goal, { method: 'numeric' }).solutions;
        assert.equal(listed.length, found.length);
        for (const { joints } of [...found, { joints: q }])
          assert.ok(listed.some((other) => postureGap(chain, other, joints) < 1e-6));
      });
      assert.ok(taken >= 10);
    });

    for (const disturbance of [0, 1e-11]) {
      it(`${name}, off by ${disturbance}: stays within its error bound, beside singularities too`, () => {
        const check = (chain, random) => {
          const find = shortcutOf(chain);
          for (const off of [1, 1e-1, 1e-2, 1e-3, 1e-4]) {
            const goal = goalOf(chain, singularPosture(chain, random, off));
            for (const { values, error } of find(goal) ?? []) {
              assert.ok(missOf(chain, [...values], goal) <= error && error < 1e-9);
              checked++;
            }
          }
        };
        let checked = 0;
        forEachArm(rows, check, { disturbance });
        assert.ok(checked > 100);
      });
    }

    it(`${name}: leaves singular goals to the recipe`, () => {
      forEachArm(rows, (chain, random) => {
        assert.equal(shortcutOf(chain)(goalOf(chain, singularPosture(chain, random, 0))), undefined);
      });
    });

    it(`${name}: flags as singular just what the singularity report does`, () => {
      forEachArm(rows, (chain, random) => {
        const [solver, kinematics] = [new Solver(chain), new Kinematics(chain)];
        for (let trial = 0; trial < 4; trial++) {
          const q = singularPosture(chain, random, pick(random, [1e-3, 3e-4, 1e-4, 3e-5]));
          for (const { joints, singular } of solver.solveAll(goalOf(chain, q)).solutions)
            assert.equal(singular, singularityAt(kinematics, Float64Array.from(joints), 'pose').singular);
        }
      });
    });

    it(`${name}: is not taken on a calibrated arm`, () => {
      forEachArm(rows, (chain) => assert.equal(shortcutOf(chain), undefined), { disturbance: 1e-7 });
    });
  }

  it('is not taken for another layout', () => {
    const { rows } = CLOSED_FORMS['spherical wrist on a general arm'];
    forEachArm(rows, (chain) => assert.equal(shortcutOf(chain), undefined));
  });
});
