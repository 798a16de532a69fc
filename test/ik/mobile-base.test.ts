import assert from 'node:assert/strict';
import { Solver } from '../../src/ik/solver.js';
import { identityPose } from '../../src/math/pose.js';
import { Random } from '../../src/math/random.js';
import { reportedArm } from '../support/known-arms.js';
import { assertExact, goalOf, randomPosture } from '../support/postures.js';

const WIDE = 999999;

/** The chain on two sliders, along x and y. */
function onSliders({ joints, segments, ...rest }) {
  const sliders = ['x', 'y'].map((name) => ({
    ...joints[0],
    name,
    type: 'prismatic',
    lower: -WIDE,
    upper: WIDE,
  }));
  const rails = sliders.map(({ name }, i) => ({
    ...segments[0],
    name,
    origin: identityPose(),
    axis: [1 - i, i, 0],
    slides: true,
    driver: i,
  }));
  const moved = segments.map((segment) => ({ ...segment, driver: segment.driver + 2 }));
  return { ...rest, joints: [...sliders, ...joints], segments: [...rails, ...moved] };
}

describe('an arm on a mobile base with limits of ±999999', () => {
  const arm = reportedArm('long-drive');
  const bases = {
    'turns and drives': arm.chain,
    'slides along x and y': onSliders(reportedArm('six').chain),
  };

  for (const [name, chain] of Object.entries(bases)) {
    it(`reaches goals near and far where the base ${name}`, () => {
      const [solver, random] = [new Solver(chain), new Random(1)];
      for (const range of [1, 10, 100, 1e4]) {
        for (let i = 0; i < 30; i++) {
          const q = randomPosture(chain, random).map((value, k) => (k < 2 ? (value / WIDE) * range : value));
          const goal = goalOf(chain, q, i % 2 ? 'pose' : 'position');
          assertExact(chain, solver.solve(goal).joints, goal);
        }
      }
    });
  }

  it('claims no distance for a goal that its search only failed to reach', () => {
    const { reason, message } = arm.solve({ position: [100, 100, 4] });
    assert.equal(reason, 'out-of-reach');
    assert.doesNotMatch(message, /\d/);
  });
});
