import assert from 'node:assert/strict';
import { GeneralSolver, MAX_ROOTS } from '../../../src/ik/general/general-solver.js';
import { angleOf } from '../../../src/ik/general/half-angle.js';
import { frameFromPose } from '../../../src/math/frame.js';
import { Random } from '../../../src/math/random.js';
import { geometryAt } from '../../../src/model/axes.js';
import { Kinematics } from '../../../src/model/kinematics.js';
import { chainOf, CLOSED_FORMS, generalRows, poseOf } from '../../support/generated-arms.js';
import { missOf, postureGap, randomPosture, singularPosture } from '../../support/postures.js';
import { weakestMotion } from './cases.js';

const QUARTER = Math.PI / 2;

const rowsOf = (a, alpha, d) => a.map((_, i) => ({ a: a[i], alpha: alpha[i] * QUARTER, d: d[i] }));
/** A cobot with an offset wrist. Each of its axes lies in a plane with the next. */
const COBOT = rowsOf([0, 0.7, 0, 0, 0, 0], [1, 0, 1, -1, 1, 0], [0.25, 0, 0, 0.55, 0.15, 0.15]);
const SPHERICAL = rowsOf([0.1, 0.7, 0.13, 0, 0, 0], [1, 0, 1, -1, 1, 0], [0.6, 0, 0, 0.75, 0, 0.1]);
const UR = rowsOf([0, -0.425, -0.392, 0, 0, 0], [1, 0, 0, 1, -1, 0], [0.09, 0, 0, 0.11, 0.095, 0.08]);

const geometryOf = (chain) => geometryAt(new Kinematics(chain), new Float64Array(chain.joints.length));

function armOf(rows, disturbance = 0) {
  const chain = chainOf(rows, new Random(1), { disturbance });
  return { chain, solver: new GeneralSolver(geometryOf(chain)) };
}

function rootsAt(solver, pose) {
  const out = new Float64Array(6 * MAX_ROOTS);
  const count = solver.solve(frameFromPose(pose), out);
  return Array.from({ length: count }, (_, i) => [...out.subarray(6 * i, 6 * i + 6)]);
}

function assertFinds({ chain, solver }, q, margin = 1e-7) {
  const roots = rootsAt(solver, poseOf(chain, q));
  const nearest = Math.min(...roots.map((root) => postureGap(chain, root, q)));
  assert.ok(nearest < margin, `the nearest root to [${q}] is ${nearest} away`);
  return roots;
}

function assertDistinctAndExact(chain, roots, pose) {
  roots.forEach((root, i) => {
    assert.ok(missOf(chain, root, pose) < 1e-10);
    for (const other of roots.slice(0, i)) assert.ok(postureGap(chain, root, other) > 1e-3);
  });
}

/** A posture of the cobot with its last axis parallel to its first. Its joints may turn either way. */
function uprightPosture(chain, random) {
  const q = randomPosture(chain, random).with(3, 0);
  const kinematics = new Kinematics(chain);
  const tilt = (posture) => {
    const { axes } = geometryAt(kinematics, Float64Array.from(posture));
    return 1 - Math.abs(axes[0].direction.reduce((sum, x, i) => sum + x * axes[5].direction[i], 0));
  };
  const bends = [q[1] + q[2], q[1] - q[2], q[2] - q[1], -q[1] - q[2]];
  return bends.map((bend) => q.with(4, bend)).find((posture) => tilt(posture) < 1e-12);
}

describe('GeneralSolver', () => {
  it('finds all sixteen real roots of a pose that has them', () => {
    const arm = armOf(rowsOf([0.3, 1, 0, 1.5, 0, 0], [1, 0, 1, 0, 1, 0], [0, 0, 0.2, 0, 0, 0]));
    const q = [-2.3, 1.3, -1, 2.8, 1.7, 1.3];
    const roots = assertFinds(arm, q);
    assert.equal(roots.length, 16);
    assert.ok(arm.solver.complete);
    assertDistinctAndExact(arm.chain, roots, poseOf(arm.chain, q));
  });

  it('finds the eight branches of a spherical wrist, which share joints in pairs', () => {
    const arm = armOf(SPHERICAL);
    const q = [0.3, 1.2, 1.4, -1, 1.1, 0.5];
    const roots = assertFinds(arm, q);
    assert.equal(roots.length, 8);
    assertDistinctAndExact(arm.chain, roots, poseOf(arm.chain, q));
  });

  it('solves every closed-form shape of six turning joints too', () => {
    const random = new Random(2);
    const shapes = Object.values(CLOSED_FORMS).map(({ rows }) => rows(random));
    const turning = shapes.filter((rows) => rows.length === 6 && !rows.some((row) => row.slides));
    assert.ok(turning.length > 4);
    for (const arm of turning.map((rows) => armOf(rows))) {
      for (let pose = 0; pose < 20; pose++) assertFinds(arm, randomPosture(arm.chain, random));
    }
  });

  it('has no blind angle: not π, nor the one that its tangent cannot express', () => {
    const random = new Random(3);
    const arm = armOf(generalRows(random, 6));
    for (const angle of [Math.PI, angleOf(Infinity)]) {
      for (let joint = 0; joint < 6; joint++)
        assertFinds(arm, randomPosture(arm.chain, random).with(joint, angle));
      assertFinds(arm, Array(6).fill(angle).with(2, 1));
      assert.ok(arm.solver.complete);
    }
  });

  it('is complete with the tool upright, where every axis lies in a plane with the next', () => {
    const random = new Random(4);
    const arm = armOf(COBOT);
    for (let pose = 0; pose < 30; pose++) {
      const q = uprightPosture(arm.chain, random);
      assertDistinctAndExact(arm.chain, assertFinds(arm, q), poseOf(arm.chain, q));
      assert.ok(arm.solver.complete);
    }
  });

  it('keeps a double root, and tells apart the two roots beside it', () => {
    const random = new Random(5);
    const arm = armOf(generalRows(random, 6));
    for (let pose = 0; pose < 10; pose++) {
      assertFinds(arm, singularPosture(arm.chain, random, 0), 1e-5);
      assertFinds(arm, singularPosture(arm.chain, random, 1e-5), 1e-6);
    }
  });

  for (const [name, rows] of Object.entries({ 'a spherical wrist': SPHERICAL, 'a UR arm': UR })) {
    it(`gives members of the continuum at the wrist of ${name}, and does not call that complete`, () => {
      const random = new Random(6);
      const arm = armOf(rows);
      for (let pose = 0; pose < 10; pose++) {
        const q = randomPosture(arm.chain, random).with(4, 0);
        const members = assertFinds(arm, q, 1).filter((root) => weakestMotion(arm.chain, root) < 1e-9);
        assert.ok(members.length > 0);
        for (const root of members) assert.ok(missOf(arm.chain, root, poseOf(arm.chain, q)) < 1e-10);
        assert.equal(arm.solver.complete, false);
      }
    });

    it(`finds the very posture there once ${name} is disturbed, however little`, () => {
      const random = new Random(7);
      for (const disturbance of [1e-8, 1e-6, 1e-4, 1e-2]) {
        const arm = armOf(rows, disturbance);
        for (let pose = 0; pose < 8; pose++) {
          const q = randomPosture(arm.chain, random).with(4, 0);
          assertFinds(arm, q, 1e-7 + 1e-13 / weakestMotion(arm.chain, q));
        }
      }
    });
  }

  it('knows that a target out of reach has no root', () => {
    const { chain, solver } = armOf(COBOT);
    const pose = poseOf(chain, [0.3, 1.2, 1.4, -1, 1.1, 0.5]);
    for (const distance of [4, 1e9]) {
      assert.deepEqual(rootsAt(solver, { ...pose, position: [distance, 0, 0] }), []);
      assert.ok(solver.complete);
    }
  });

  it('does not depend on the unit of length', () => {
    for (const factor of [1e-3, 1e3]) {
      const arm = armOf(COBOT.map((row) => ({ ...row, a: factor * row.a, d: factor * row.d })));
      assertFinds(arm, [0.3, 1.2, 1.4, -1, 1.1, 0.5]);
      assert.ok(arm.solver.complete);
    }
  });

  it('gives the same roots whatever it solved before, and follows a change of geometry', () => {
    const random = new Random(8);
    const arm = armOf(COBOT);
    const pose = poseOf(arm.chain, randomPosture(arm.chain, random));
    const before = rootsAt(arm.solver, pose);
    assertFinds(arm, uprightPosture(arm.chain, random));
    for (const { chain } of [armOf(UR), armOf(generalRows(random, 6))]) {
      arm.solver.setGeometry(geometryOf(chain));
      assertFinds({ chain, solver: arm.solver }, randomPosture(chain, random));
    }
    arm.solver.setGeometry(geometryOf(arm.chain));
    assert.deepEqual(rootsAt(arm.solver, pose), before);
  });

  it('takes six joints with at most one slider', () => {
    const supports = (count, sliders) => {
      const rows = generalRows(new Random(9), count).map((row, i) => ({ ...row, slides: i < sliders }));
      return GeneralSolver.supports(geometryOf(chainOf(rows, new Random(9))));
    };
    assert.deepEqual(
      [supports(6, 0), supports(6, 1), supports(6, 2), supports(5, 0)],
      [true, true, false, false],
    );
  });
});
