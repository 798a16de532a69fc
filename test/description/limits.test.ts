import assert from 'node:assert/strict';
import { parseDescription } from '../../src/description/parse-description.js';
import { parseLimits } from '../../src/description/limits/parse-limits.js';
import { AXIS, joint, readReport, refusal, twoJoints, urdf } from '../support/robot-text.js';
import { describeShared, readShared } from '../support/shared.js';

const second = (text, options = {}) => parseDescription(text, options).chain.joints[1];
const SOFT = { extra: '<safety_controller soft_lower_limit="-1.5" soft_upper_limit="2.5" k_velocity="1"/>' };

describe('joint limits', () => {
  it('are assumed where they are missing or zero, with one warning', () => {
    const text = twoJoints({ type: 'prismatic', inner: `${AXIS}<limit lower="0" upper="1" velocity="0"/>` });
    const { chain, warnings } = parseDescription(text);
    assert.deepEqual(chain.joints, [
      { name: 'j1', type: 'revolute', lower: -2, upper: 2, velocity: 3, acceleration: 6, jerk: 60 },
      { name: 'j2', type: 'prismatic', lower: 0, upper: 1, velocity: 0.25, acceleration: 0.5, jerk: 5 },
    ]);
    assert.equal(warnings.length, 1);
    assert.match(
      warnings[0],
      /velocity = 1 rad\/s or 0.25 m\/s \(j2\); acceleration = velocity \/ 0.5 s; jerk/,
    );
  });

  it('draw no warning when all are given', () => {
    const rates = { acceleration: 1, jerk: 1 };
    assert.deepEqual(parseDescription(twoJoints(), { limits: { j1: rates, j2: rates } }).warnings, []);
  });

  it('do not bound a continuous joint, unless the caller does', () => {
    const text = twoJoints({ type: 'continuous' });
    const { type, lower, upper } = second(text);
    assert.deepEqual([type, lower, upper], ['continuous', -Infinity, Infinity]);
    assert.equal(second(text, { limits: { j2: { lower: -1, upper: 1 } } }).type, 'revolute');
  });

  it('take ±1e16 as no limit', () => {
    const { type, upper } = second(twoJoints({ inner: `${AXIS}<limit lower="-1e16" upper="1e16"/>` }));
    assert.deepEqual([type, upper], ['continuous', Infinity]);
  });

  it('are narrowed, never widened, by soft limits on request', () => {
    const range = (options) => [
      second(twoJoints(SOFT), options).lower,
      second(twoJoints(SOFT), options).upper,
    ];
    assert.deepEqual(range({}), [-2, 2]);
    assert.deepEqual(range({ softLimits: true }), [-1.5, 2]);
    assert.deepEqual(range({ softLimits: true, limits: { j2: { lower: -3, upper: 3 } } }), [-1.5, 2.5]);
    assert.throws(
      () => range({ softLimits: true, limits: { j2: { upper: -1.8 } } }),
      refusal(/leave nothing/),
    );
  });

  it('come from the option before the file, and from the file before the description', () => {
    const limitsFile = parseLimits('joint_limits: { j2: { max_velocity: 2, max_acceleration: 7 } }');
    const { upper, velocity, acceleration, jerk } = second(twoJoints(), {
      limitsFile,
      limits: { j2: { velocity: 1, upper: undefined } },
    });
    assert.deepEqual([upper, velocity, acceleration, jerk], [2, 1, 7, 70]);
  });

  it('can be mended by the option', () => {
    const text = twoJoints({ inner: `${AXIS}<limit lower="1" upper="-1"/>` });
    assert.equal(second(text, { limits: { j2: { lower: -1, upper: 1 } } }).upper, 1);
  });

  const badOptions = {
    'an unknown joint': [{ j3: { upper: 1 } }, /"j3", which is not a joint.*Valid choices: j1, j2/],
    'an unknown key': [{ j1: { velocty: 1 } }, /Did you mean "velocity"/],
    'a zero rate': [{ j1: { jerk: 0 } }, /limits.j1.jerk must be a finite number above 0/],
    NaN: [{ j1: { lower: NaN } }, /limits.j1.lower must be a number/],
    'an empty range': [{ j1: { lower: 3 } }, /lower limit 3 is above its upper limit 2/],
    'a Map': [new Map([['j1', { upper: 1 }]]), /limits must be an object/],
  };
  for (const [fault, [limits, cause]] of Object.entries(badOptions)) {
    it(`refuse an option with ${fault}`, () =>
      assert.throws(() => second(twoJoints(), { limits }), refusal(cause)));
  }
});

describe("MoveIt's joint_limits.yaml", () => {
  const file = (...lines) => ['joint_limits:', '  j2:', ...lines.map((line) => `    ${line}`)].join('\n');
  const load = (text) => parseDescription(twoJoints(), { limitsFile: parseLimits(text, 'limits.yaml') });
  const limitsIn = (text) => parseLimits(text).joints[0].limits;

  it('gives the limits whose switches are on', () => {
    const text = file(
      ...['has_position_limits: true', 'min_position: -1', 'max_position: 1.5e0'],
      ...['has_velocity_limits: False', 'max_velocity: 9'],
      ...['has_acceleration_limits: yes', 'max_acceleration: 4', 'has_jerk_limits: true', 'max_jerk: 0'],
      ...['has_effort_limits: true', 'max_effort: 100'],
    );
    assert.deepEqual(load(`default_velocity_scaling_factor: 0.1\n${text}`).chain.joints[1], {
      ...{ name: 'j2', type: 'revolute', lower: -1, upper: 1.5 },
      ...{ velocity: 3, acceleration: 4, jerk: 40 },
    });
  });

  it('takes the lower of acceleration and deceleration', () => {
    assert.deepEqual(limitsIn(file('max_acceleration: 4', 'max_deceleration: -2.5')), { acceleration: 2.5 });
  });

  it('reads degree tags, any letter case, anchors, and a ROS parameter file', () => {
    assert.deepEqual(limitsIn(file('Max_Velocity: !degrees 180')), { velocity: Math.PI });
    const merged = 'slow: &s { max_velocity: 1, max_jerk: 2 }\njoint_limits: { j2: { <<: *s, max_jerk: 3 } }';
    assert.deepEqual(limitsIn(merged), { velocity: 1, jerk: 3 });
    assert.deepEqual(limitsIn('/**: { ros__parameters: { joint_limits: { j2: { max_jerk: 5 } } } }'), {
      jerk: 5,
    });
  });

  it('may list joints that are off the chain', () => {
    const limitsFile = parseLimits(file('max_velocity: 1'));
    assert.equal(parseDescription(twoJoints(), { tip: 'a', limitsFile }).chain.joints[0].velocity, 3);
  });

  const reports = {
    'has-jerk': [2, /line 2: The key "has_jerk" is not known, and is ignored \(j1\)/],
    null: [2, /^$/],
    'launch-var': [2, /line 2: .*prefix: "\$\(var prefix\)j1" is taken for "j1"/],
    scaling: [3, /line 1: .* 0.1, but is not used.*velocityScale.*\n.*line 2: .*accelerationScale/],
  };
  for (const [name, [velocity, warning]] of Object.entries(reports)) {
    it(`loads limits-${name}.yaml`, () => {
      const limitsFile = parseLimits(readReport(`limits-${name}.yaml`), 'limits.yaml');
      const { chain, warnings } = parseDescription(readReport('six.urdf'), { limitsFile });
      assert.equal(chain.joints[0].velocity, velocity);
      assert.match(warnings.filter((each) => each.startsWith('limits.yaml')).join('\n'), warning as RegExp);
    });
  }

  it('lets a range that is switched off narrow the range, as MoveIt does, but never widen it', () => {
    const rangeOf = (lower, upper) => {
      const text = file('has_position_limits: false', `min_position: ${lower}`, `max_position: ${upper}`);
      const { joints } = load(text).chain;
      return [joints[1].lower, joints[1].upper];
    };
    assert.deepEqual(
      [rangeOf(-1, 5), rangeOf(0, 0)],
      [
        [-1, 2],
        [-2, 2],
      ],
    );
  });

  describe('is matched to the robot', () => {
    const NAMES = ['pan_joint', 'lift_joint', 'wrist_1_joint'];
    const named = (prefix) => NAMES.map((name) => prefix + name);
    const armOf = (p) => named(p).map((name, i) => joint(name, i ? `${p}${i}` : 'base', `${p}${i + 1}`));
    /** The file's speeds are 1, 2, 2.5 and so on; the robot's own are 3. */
    const match = (prefixes, listed) => {
      const entries = listed.map((name, i) => `  ${name}: { max_velocity: ${[1, 2][i] ?? 2.5} }`);
      const limitsFile = parseLimits(['joint_limits:', ...entries].join('\n'));
      const text = urdf(prefixes.flatMap(armOf));
      const { chain, warnings } = parseDescription(text, { limitsFile, tip: `${prefixes[0]}3` });
      return [
        chain.joints.map(({ velocity }) => velocity),
        ...warnings.filter((each) => !/assumed/.test(each)),
      ].join('\n');
    };

    it('but for one prefix, on either side', () => {
      for (const [own, listed] of [
        ['left_', ''],
        ['', 'ur_'],
        ['arm1', ''],
        ['left_', '${prefix}'],
      ]) {
        assert.match(match([own, 'right_'], named(listed)), /^1,2,2.5\n.*without a prefix[^\n]*$/);
      }
    });

    it('with a warning for joints that the robot lacks', () => {
      const listed = [...NAMES.slice(0, 2), 'finger_joint', 'wrist_2_joint'];
      assert.match(match([''], listed), /^1,2,3\n.*lacks these joints.*: finger_joint, wrist_2_joint\.$/);
    });

    it("without lending one arm's limits to another", () => {
      assert.equal(match(['left_', 'right_'], named('right_')), '3,3,3');
      assert.throws(
        () => match([''], [...named('left_'), ...named('right_')]),
        refusal(/could both stand for/),
      );
    });

    it('unless a name is nearly a real one, or none matches', () => {
      assert.throws(() => match([''], ['pan_joint', 'lfit_joint']), refusal(/Did you mean "lift_joint"/));
      assert.throws(() => match([''], ['elbow_joint']), refusal(/"elbow_joint", which is not a joint/));
      assert.throws(() => match([''], ['finger_pan_joint']), refusal(/not a joint/));
    });
  });

  const doubts = {
    'a limit that is switched off': [
      '{ has_jerk_limits: false, max_jerk: 9 }',
      /max_jerk is not used, since/,
    ],
    'a limit that is not kept here': ['soft_upper_limit: 1', /line 3: soft_upper_limit is not used \(j2\)/],
    'a switch with no value': ['has_velocity_limits: true', /line 3: .*no max_velocity/],
    'a range wider than the robot has': ['max_position: 2.5', /line 2: .*beyond its description's -2 to 2/],
    'a speed in degrees': ['max_velocity: 180', /line 2: .*looks like degrees/],
  };
  for (const [doubt, [line, warning]] of Object.entries(doubts)) {
    it(`warns of ${doubt}`, () => assert.match(load(file(line)).warnings[0], warning));
  }

  const faults = {
    'an unknown joint': [file('max_jerk: 1').replace('j2', 'j_2'), /line 2: .*"j_2".*Did you mean "j2"/],
    'a misspelt key': [file('max_velocty: 1'), /line 3: .*Did you mean "max_velocity"/],
    'a limit under another name': [file('velocity: 1'), /line 3: .*unknown key "velocity"/],
    'a missing space': [file('{ max_jerk:1 }'), /line 3: .*Put a space after the colon/],
    'a switch that is neither': [file('has_jerk_limits: maybe'), /line 3: .*must be true or false/],
    'text for a number': [file('max_jerk: fast'), /line 3: .*must be a number/],
    'a negative speed': [file('max_velocity: -1'), /line 3: .*must not be negative/],
    'an empty range': [file('min_position: 1', 'max_position: 0'), /line 2: .*has no range/],
    'a joint twice': [`${file('max_jerk: 1')}\n  j2: {}`, /line 4: .*twice; first on line 2/],
    'a joint indented too little': [
      `${file('max_jerk: 1')}\nj1:\n  max_jerk: 1`,
      /line 4: .*not under joint_limits/,
    ],
    'another kind of file': ['arm:\n  solver: kdl', /no joint_limits key/],
  };
  for (const [fault, [text, cause]] of Object.entries(faults)) {
    it(`refuses ${fault}`, () => {
      assert.throws(() => load(text), refusal(/^limits\.yaml, line/));
      assert.throws(() => load(text), refusal(cause));
    });
  }
});

describeShared("Universal Robots' joint_limits.yaml", () => {
  it('agrees with the URDF that xacro made from it', () => {
    const { joints } = parseLimits(readShared('robots/xacro/ur_description/config/ur5e/joint_limits.yaml'));
    const { robot } = parseDescription(readShared('robots/urdf/ur5e.urdf'));
    assert.equal(joints.length, 6);
    for (const { name, limits } of joints) {
      assert.deepEqual(limits, robot.joints.find((each) => each.name === name).limits);
    }
  });
});
