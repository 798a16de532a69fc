import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Euler, Matrix4, Quaternion, Vector3 } from 'three';
import { parseDescription } from '../../src/description/parse-description.js';
import { reviewDescription } from '../../src/description/review.js';
import { assertPose, poseOf, readReport, refusal, scratchFiles } from '../support/robot-text.js';
import { describeShared, projectRoot, readShared } from '../support/shared.js';

const read = (text, options = {}) => parseDescription(text, { fileName: 'tables/arm.yaml', ...options });
/** The second joint is on line 4, and `more` starts on line 5. */
const table = (row, ...more) =>
  [
    'convention: standard',
    'joints:',
    '  - { a: 0.5, alpha: 0, d: 0, theta: 0 }',
    `  - { ${row} }`,
    ...more,
  ].join('\n');
const ROW = 'a: 0.425, alpha: -1.5707963267948966, d: 0.1, theta: 0';
const sample = (name) => readFileSync(join(projectRoot, 'urdf', name), 'utf8');

/** The textbook product of matrices, by three.js. */
function byDefinition({ convention, joints, base, tool }, q) {
  const frame = ({ xyz, rpy }) =>
    new Matrix4().makeRotationFromEuler(new Euler(...rpy, 'ZYX')).setPosition(...xyz);
  const pose = frame(base);
  joints.forEach(({ type, a, alpha, d, theta }, i) => {
    const [turn, slide] = type === 'revolute' ? [q[i], 0] : [0, q[i]];
    const [rz, tz] = [
      new Matrix4().makeRotationZ(theta + turn),
      new Matrix4().makeTranslation(0, 0, d + slide),
    ];
    const [rx, tx] = [new Matrix4().makeRotationX(alpha), new Matrix4().makeTranslation(a, 0, 0)];
    for (const step of convention === 'standard' ? [rz, tz, tx, rx] : [rx, tx, rz, tz]) pose.multiply(step);
  });
  pose.multiply(frame(tool));
  return [
    new Vector3().setFromMatrixPosition(pose).toArray(),
    new Quaternion().setFromRotationMatrix(pose).toArray(),
  ];
}

describe('reading a DH table', () => {
  it('adds offset to the joint and turns a flipped one the other way, in the URDF made from it too', () => {
    const slider =
      '  - { type: prismatic, a: 0, alpha: 0, theta: 0, offset: 0.1, flip: yes, lower: 0, upper: 1 }';
    const { chain, urdf } = read(`${readReport('dh-offset-flip.yaml')}${slider}`);
    const along = (f) => 0.3 * f(0.5 + 0.2) + 0.2 * f(0.5 + 0.2 - 0.9);
    for (const each of [chain, read(urdf).chain]) {
      assertPose(poseOf(each, [0.2, 0.9, 0.4]), [along(Math.cos), along(Math.sin), 0.1 - 0.4]);
    }
  });

  it('believes a declared unit, with a warning where the number looks like another', () => {
    const { chain, warnings } = read(readReport('dh-theta-past-2pi.yaml'));
    assertPose(poseOf(chain, [0, 0]), [0.3 + 0.2 * Math.cos(6.6), 0.2 * Math.sin(6.6), 0]);
    assert.match(warnings[0], /line 6: theta .* 6.6, which looks like degrees but is declared as radians/);
    const calibrated = read(table('a: 1, alpha: 90, d: 0, theta: 1.57', 'angle_unit: deg'));
    assert.match(calibrated.warnings[0], /line 4: theta .*looks like radians, but is declared as degrees/);
  });

  it('follows the definition of either convention, and so does the URDF made from it', () => {
    const length = fc.integer({ min: -1000, max: 1000 }).map((mm) => mm / 1000);
    const angle = fc.oneof(
      length.map((share) => share * 3),
      fc.integer({ min: -2, max: 2 }).map((quarters) => (quarters * Math.PI) / 2),
    );
    const frame = fc.record({ xyz: fc.tuple(length, length, length), rpy: fc.tuple(angle, angle, angle) });
    const row = fc.record({
      type: fc.constantFrom('revolute', 'prismatic'),
      a: length,
      alpha: angle,
      d: length,
      theta: angle,
    });
    const joints = fc.array(row, { minLength: 1, maxLength: 7 });
    const tables = fc.record({
      convention: fc.constantFrom('standard', 'modified'),
      joints,
      base: frame,
      tool: frame,
    });
    const property = fc.property(tables, fc.array(angle, { minLength: 7, maxLength: 7 }), (given, q) => {
      const { chain, urdf } = read(JSON.stringify(given));
      assertPose(poseOf(chain, q), ...byDefinition(given, q));
      assertPose(poseOf(read(urdf).chain, q), ...byDefinition(given, q));
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it('names the robot after its file, and its links base_link to tool0', () => {
    const { chain, robot } = read(table(ROW));
    assert.deepEqual([chain.name, chain.base, chain.tip], ['arm', 'base_link', 'tool0']);
    assert.deepEqual(robot.links, ['world', 'base_link', 'link1', 'link2', 'tool0']);
    assert.deepEqual(
      chain.joints.map(({ name, type }) => `${name} ${type}`),
      ['joint1 continuous', 'joint2 continuous'],
    );
  });

  it('applies the units to limits, rates, base and tool', () => {
    const { chain } = read(`
      convention: modified
      angle_unit: deg
      length_unit: mm
      base: { xyz: [0, 0, 100], rpy: [0, 0, 90] }
      tool: { xyz: 250 0 0 }
      joints:
        - { a: 0, alpha: 0, d: 0, lower: -90, upper: 180, velocity: 180, acceleration: 360, jerk: 720 }
        - { type: prismatic, a: 0, alpha: 0, theta: 0, lower: 0, upper: 500, velocity: 100 }`);
    const limits = chain.joints.map(({ lower, upper, velocity, jerk }) => [lower, upper, velocity, jerk]);
    assert.deepEqual(limits, [
      [-Math.PI / 2, Math.PI, Math.PI, 4 * Math.PI],
      [0, 0.5, 0.1, 2],
    ]);
    assertPose(poseOf(chain, [0, 0.2]), [0, 0.25, 0.3]);
  });

  const sameAs = {
    '-pi/2': table(ROW.replace(/-1.57\d+/, '-pi/2')),
    '−π/2 with a typeset minus': table(ROW.replace(/-1.57\d+/, '−π/2')),
    '-0.5*PI': table(ROW.replace(/-1.57\d+/, '-0.5*PI')),
    '-2 pi / 4': table(ROW.replace(/-1.57\d+/, '-2 pi / 4')),
    'units on the numbers': table('a: 425 mm, alpha: -90°, d: 10cm, theta: 0 deg'),
    'quoted decimal commas': table('a: "0,425", alpha: -pi/2, d: "0,1", theta: 0'),
    'other letter cases': table(ROW.toUpperCase() + ', Type: Revolute', 'angleUnit: RAD').replace(
      'standard',
      'Standard',
    ),
    'no-break spaces': table(ROW).replaceAll(' ', '\u00a0'),
    'an anchor': table(`<<: *first, ${ROW}`).replace('- {', '- &first {'),
    'blank limits': table(`${ROW}, lower: , upper: null`),
  };
  for (const [form, text] of Object.entries(sameAs)) {
    it(`reads ${form}`, () => assert.deepEqual(read(text).chain, read(table(ROW)).chain));
  }

  const mistakes = {
    'a misspelt key in a row': [
      table(ROW.replace('alpha', 'alhpa')),
      /line 4: .*"alhpa". Did you mean "alpha"/,
    ],
    'a misspelt key at the top': [table(ROW, 'angle_units: deg'), /line 5: .*Did you mean "angle_unit"/],
    'a misspelt key in the tool': [table(ROW, 'tool: { xzy: [0, 0, 1] }'), /line 5: .*Did you mean "xyz"/],
    'a key given twice': [table(`${ROW}, A: 1`), /line 4: .*"a" twice/],
    'a missing parameter': [table('a: 1, d: 0, theta: 0'), /line 4: .*has no alpha/],
    'a missing convention': [table(ROW).replace('convention', '#'), /no convention/],
    'an unknown convention': [table(ROW).replace('standard', 'dh'), /line 1: convention must be "standard"/],
    'undeclared degrees': [table('a: 1, alpha: 90, d: 0'), /line 4: .*looks like degrees.*angle_unit: deg/],
    'undeclared degrees in a limit': [
      table(`${ROW}, lower: -170, upper: 170`),
      /line 4: lower .*looks like degrees/,
    ],
    'undeclared millimetres': [
      table('a: 425, alpha: 0, d: 0'),
      /line 4: .*looks like millimetres.*length_unit: mm/,
    ],
    'π among degrees': [table('a: 1, alpha: pi/2, d: 0', 'angle_unit: deg'), /line 4: .*looks like radians/],
    '1.57 among degrees': [
      table('a: 1, alpha: 1.57, d: 0', 'angle_unit: deg'),
      /line 4: .*looks like radians/,
    ],
    'metres among millimetres': [table(ROW, 'length_unit: mm'), /line 5: .*look like metres/],
    'an angle for a length': [table('a: 90deg, alpha: 0, d: 0'), /line 4: .*must be a length/],
    'a bare decimal comma': [table('a: 0,5, alpha: 0, d: 0'), /line 4: .*write decimals with a point/],
    'a comma that may mark thousands': [
      table('a: "1,250", alpha: 0, d: 0'),
      /line 4: .*decimals or thousands/,
    ],
    "a joint's variable": [table('a: 1, alpha: 0, d: 0, theta: q2'), /line 4: theta .*must be a number/],
    'division by zero': [table('a: 1/0, alpha: 0, d: 0'), /line 4: .*must be a number/],
    'one bound': [table(`${ROW}, lower: 0`), /line 4: .*both lower and upper/],
    'lower above upper': [table(`${ROW}, lower: 1, upper: 0`), /line 4: .*has no range/],
    'a duplicate name': [table(`${ROW}, name: joint1`), /line 4: Duplicate joint name/],
    'an unknown unit': [table(ROW, 'length_unit: deg'), /line 5: length_unit must be m or mm/],
    'a short vector': [table(ROW, 'tool: { xyz: [0, 1] }'), /line 5: .*three numbers/],
    'no joints': ['convention: standard\njoints: []', /line 2: joints must list/],
    'broken YAML': [table(ROW, 'tool: { xyz: [0, 0'), /line 5: This is not valid YAML/],
  };
  for (const [mistake, [text, cause]] of Object.entries(mistakes)) {
    it(`refuses ${mistake}`, () => {
      assert.throws(() => read(text), refusal(/^tables\/arm\.yaml, line \d+: /));
      assert.throws(() => read(text), refusal(cause));
    });
  }

  it('believes a large number once its unit is declared', () => {
    const text = table('a: 30, alpha: 0, d: 0, lower: -47, upper: 47', 'length_unit: m', 'angle_unit: rad');
    assert.equal(read(text).chain.joints[1].upper, 47);
    assertPose(poseOf(read(text).chain, [0, 0]), [30.5, 0, 0]);
  });
});

describe('a DH table as URDF', () => {
  const write = scratchFiles();
  const samples = readdirSync(join(projectRoot, 'urdf')).filter((name) => name.endsWith('.yaml'));

  for (const name of samples) {
    it(`${name} keeps its joints, and has all that Gazebo needs`, () => {
      const { chain, urdf } = read(sample(name));
      const converted = read(urdf).chain;
      assert.deepEqual(converted.joints, chain.joints);
      assert.deepEqual([converted.base, converted.tip], ['world', 'tool0']);
      assert.deepEqual(
        reviewDescription(urdf, converted).filter((remark) => /Gazebo|Off the chain/.test(remark)),
        [],
      );
      assert.ok(urdf.match(/<visual>/g).length > chain.joints.length);
    });
  }

  it('keeps markup in names as text', () => {
    const name = `<a href="x">&'é --> $x`;
    const { urdf } = read(table(`${ROW}, name: ${JSON.stringify(name)}`, `name: ${JSON.stringify(name)}`));
    assert.deepEqual([read(urdf).chain.name, read(urdf).chain.joints[1].name], [name, name]);
  });

  // urdfdom's own checker comes with a full ROS install.
  (spawnSync('check_urdf').error ? it.skip : it)(
    "passes urdfdom's check_urdf, where that is installed",
    () => {
      for (const text of [
        ...samples.map(sample),
        table('type: prismatic, a: 0, alpha: 0, theta: 0, jerk: 9'),
      ]) {
        const { status, stderr } = spawnSync('check_urdf', [write('arm.urdf', read(text).urdf)], {
          encoding: 'utf8',
        });
        assert.deepEqual({ status, stderr }, { status: 0, stderr: '' });
      }
    },
  );
});

describeShared('the textbook arms', () => {
  it('have the poses that NumPy finds', () => {
    const cases = JSON.parse(readShared('textbook/cases.json'));
    assert.ok(cases.length > 0);
    for (const { file, joints, position, orientation } of cases) {
      assertPose(poseOf(read(sample(file)).chain, joints), position, orientation);
    }
  });
});
