import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MOST_BYTES, MOST_CHAIN_JOINTS, MOST_JOINTS } from '../../src/description/caps.js';
import { parseDescription } from '../../src/description/parse-description.js';
import { parseLimits } from '../../src/description/limits/parse-limits.js';
import { reviewDescription } from '../../src/description/review.js';
import { InputError } from '../../src/model/input-error.js';
import { mutationsOf } from '../support/mutations.js';
import { fixed, joint, poseOf, refusal, twoJoints, urdf } from '../support/robot-text.js';
import { projectRoot } from '../support/shared.js';

const series = (count, make) =>
  urdf(Array.from({ length: count }, (_, i) => make(`j${i}`, `l${i}`, `l${i + 1}`)));
const aliasBomb = Array.from({ length: 30 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`).join('\n');

describe('the stated limits', () => {
  const excesses = {
    size: [() => twoJoints() + ' '.repeat(MOST_BYTES), /larger than 16 MiB/],
    'YAML size': [() => `convention: standard\n${'# note\n'.repeat(200_000)}`, /at most 1 MiB/],
    'XML nesting': [
      () => twoJoints({}, '<a>'.repeat(101) + '</a>'.repeat(101)),
      /Line 5: .*nested more than 100/,
    ],
    'endless XML nesting': [() => '<a>'.repeat(1e6), /nested more than 100/],
    'YAML nesting': [() => `a: ${'['.repeat(101)}${']'.repeat(101)}`, /nested more than 100/],
    'endless YAML nesting': [() => `a: ${'['.repeat(100_000)}`, /nested more than 100/],
    'endless YAML block nesting': [() => '- '.repeat(100_000), /nested more than 100/],
    'an alias inside its own anchor': [() => 'joints: &a [*a]', /nested more than 100/],
    aliases: [() => `a0: &a0 [1]\n${aliasBomb}`, /more than 1000 aliases/],
    joints: [() => series(MOST_JOINTS + 1, fixed), /more than 10000 links or joints/],
    'joints on the chain': [() => series(MOST_CHAIN_JOINTS + 1, joint), /201 moving joints; the most is 200/],
    'an internal entity': [
      () => `<!DOCTYPE robot [<!ENTITY a "aa">]>${twoJoints({}, '&a;')}`,
      /never expanded/,
    ],
    'an external entity': [
      () => `<!DOCTYPE robot [<!ENTITY a SYSTEM "part.xml">]>${twoJoints({}, '&a;')}`,
      /never expanded/,
    ],
  };
  for (const [excess, [make, cause]] of Object.entries(excesses)) {
    it(`refuse ${excess}`, () => assert.throws(() => parseDescription(make()), refusal(cause)));
  }

  it('admit a robot just within them', () => {
    const text = series(MOST_JOINTS - 1, (name, ...ends) =>
      (Number(name.slice(1)) % 50 ? fixed : joint)(name, ...ends),
    );
    const { chain } = parseDescription(text);
    assert.equal(chain.joints.length, MOST_CHAIN_JOINTS);
    assert.equal(
      poseOf(
        chain,
        chain.joints.map(() => 0),
      ).position[0],
      MOST_JOINTS - 1,
    );
  });
});

describe('mutated files', () => {
  const sample = (name) => readFileSync(join(projectRoot, 'urdf', name), 'utf8');
  const gripper = [
    joint('l', 'b', 'finger'),
    joint('r', 'b', 'thumb', { extra: '<mimic joint="l" multiplier="-1"/>' }),
  ];
  const soft =
    '<mimic joint="j1" offset="0.5"/><safety_controller soft_lower_limit="-1" soft_upper_limit="1"/>';
  const limits =
    'joint_limits:\n  j1:\n    has_velocity_limits: true\n    max_velocity: 2.5\n    min_position: -1\n';
  const load = (text) => {
    const { chain, urdf } = parseDescription(text, { softLimits: true });
    reviewDescription(text, chain);
    assert.doesNotMatch(text.startsWith('<') ? '' : urdf, /="[^"]*(NaN|Infinity) /);
    return chain;
  };
  const subjects = {
    'the example URDF': [sample('example_arm.urdf').replace(/<(visual|inertial)>.*?<\/\1>\s*/gs, ''), load],
    'a URDF with mimics and a gripper': [twoJoints({ extra: soft }, ...gripper), load],
    'a DH table': [sample('stanford.yaml'), load],
    'a DH table with a tool': [sample('planar_3r_modified.yaml'), load],
    'a limits file': [
      limits,
      (text) => parseDescription(twoJoints(), { limitsFile: parseLimits(text) }).chain,
    ],
  };
  for (const [subject, [text, read]] of Object.entries(subjects)) {
    it(`of ${subject} give a sound chain or an InputError`, () => {
      const outcomes = new Set();
      for (const mutated of mutationsOf(text)) {
        try {
          assertSound(read(mutated));
          outcomes.add('loaded');
        } catch (error) {
          if (!(error instanceof InputError))
            throw new Error(`${error.stack}\nfor:\n${mutated}`, { cause: error });
          outcomes.add('refused');
        }
      }
      assert.equal(outcomes.size, 2);
    });
  }
});

function assertSound(chain) {
  for (const { lower, upper, velocity, acceleration, jerk } of chain.joints) {
    assert.ok(lower <= upper);
    for (const rate of [velocity, acceleration, jerk])
      assert.ok(rate > 0 && rate < Infinity, `a rate is ${rate}`);
  }
  const { position, orientation } = poseOf(
    chain,
    chain.joints.map(() => 0.3),
  );
  assert.ok([...position, ...orientation].every(Number.isFinite));
}
