import assert from 'node:assert/strict';
import { FileError } from '../../src/description/file-error.js';
import { parseDescription } from '../../src/description/parse-description.js';
import { poseBetween } from '../support/link-poses.js';
import {
  assertPose,
  AXIS,
  fixed,
  joint,
  LIMIT,
  poseOf,
  readReport,
  refusal,
  twoJoints,
  urdf,
} from '../support/robot-text.js';

const read = (text, options = {}) => parseDescription(text, { fileName: 'arm.urdf', ...options });
const QUARTER = Math.PI / 2;

describe('reading a URDF', () => {
  it('skips xacro tags that change nothing, but not the call of a macro', () => {
    assert.equal(parseDescription(readReport('unused-property.urdf')).chain.joints.length, 3);
    const macro = '<xacro:macro name="hand" params="p"><link name="${p}palm"/></xacro:macro>';
    assert.equal(parseDescription(twoJoints({}, macro, '<xacro:arg name="a"/>')).chain.tip, 'tool0');
    for (const call of ['<hand p="x"/>', '<xacro:include filename="hand.xacro"/>']) {
      assert.throws(() => parseDescription(twoJoints({}, macro, call)), refusal(/unexpanded xacro/));
    }
  });

  it('folds fixed joints and the tool into the chain', () => {
    const tool = { position: [0, 0.5, 0], orientation: [0, 0, 1, 0] };
    const { chain } = read(twoJoints(), { tool });
    assert.equal(chain.segments.length, 2);
    assertPose(poseOf(chain, [QUARTER, -QUARTER]), [2, 1.5, 0], [0, 0, 1, 0]);
  });

  it('normalises an axis, and takes x for a missing one with a warning', () => {
    const slide = (inner) => read(urdf([joint('j', 'a', 'b', { type: 'prismatic', inner: inner + LIMIT })]));
    assertPose(poseOf(slide('<axis xyz="0 3 -4"/>').chain, [1]), [0, 0.6, -0.8]);
    assertPose(poseOf(slide('').chain, [1]), [1, 0, 0]);
    assert.match(slide('').warnings[0], /line 2: Joint "j" has no <axis>/);
  });

  it('ignores joints that are nested in other elements, or commented out', () => {
    const others = ['<transmission><joint name="j1"/></transmission>', `<!-- ${joint('old', 'b', 'a')} -->`];
    const { robot } = read(twoJoints({}, ...others));
    assert.deepEqual(
      robot.joints.map(({ name }) => name),
      ['j1', 'j2', 'mount'],
    );
  });

  it("accepts what ROS's parser does though XML forbids it, and still counts lines", () => {
    const head = '\n<!-- licence -- 🤖\n---- -->\n<?xml version="1.0"?>\n';
    assert.deepEqual(read(head + twoJoints({}, '<gazebo url="a?b&c"/>')).chain, read(twoJoints()).chain);
    const faulty = twoJoints({ type: 'hinge' }).replace('"test"', `"${'🤖'.repeat(200)}"`);
    assert.throws(() => read(head + faulty), refusal(/line 7: /));
  });

  it('loses no joint to a shape that is left unclosed', () => {
    const text = urdf(
      [
        joint('j1', 'base', 'a'),
        '<link name="a"><visual></link>',
        joint('j2', 'a', 'b'),
        '<link name="b"></visual></link>',
      ],
      ['base'],
    );
    assert.throws(() => read(text), refusal(/line 3: This is not well-formed XML/));
  });

  it('takes any text as a name', () => {
    const { chain } = read(
      urdf([joint('constructor', '__proto__', 'a&amp;b'), joint('__proto__', 'a&amp;b', 'toString')]),
    );
    assert.deepEqual([chain.base, chain.tip], ['__proto__', 'toString']);
    assert.deepEqual(
      chain.joints.map(({ name, velocity }) => [name, velocity]),
      [
        ['constructor', 3],
        ['__proto__', 3],
      ],
    );
  });

  describe('mimic joints', () => {
    const mimic = (leader, rest = '') => ({ extra: `<mimic joint="${leader}" ${rest}/>` });

    it('follow a leader through another mimic, with multipliers and offsets', () => {
      const text = urdf([
        joint('j1', 'base', 'a', mimic('j2', 'multiplier="2" offset="0.1"')),
        joint('j2', 'a', 'b', mimic('j3', 'multiplier="-3" offset="0.2"')),
        joint('j3', 'b', 'c'),
      ]);
      const { chain, robot } = read(text);
      const plain = read(urdf([joint('j1', 'base', 'a'), joint('j2', 'a', 'b'), joint('j3', 'b', 'c')]));
      const { position, orientation } = poseOf(plain.chain, [
        2 * (-3 * 0.4 + 0.2) + 0.1,
        -3 * 0.4 + 0.2,
        0.4,
      ]);
      assert.deepEqual(
        chain.joints.map(({ name }) => name),
        ['j3'],
      );
      assertPose(poseOf(chain, [0.4]), position, orientation);
      assertPose(
        poseBetween(robot, 'base', 'c', (name) => (name === 'j3' ? 0.4 : undefined)),
        position,
        orientation,
      );
    });

    it('bring in a leader that is off the chain', () => {
      const { chain } = read(twoJoints(mimic('crank', 'multiplier="-1"'), joint('crank', 'a', 'rod')), {
        tip: 'tool0',
      });
      assert.deepEqual(
        chain.joints.map(({ name }) => name),
        ['j1', 'crank'],
      );
      assertPose(poseOf(chain, [0, QUARTER]), [2, -1, 0]);
    });

    it('slow their leader to their own speed limit, but leave its range alone', () => {
      const inner = `${AXIS}<limit lower="1" upper="0" velocity="3"/>`;
      const [leader] = read(twoJoints({ inner, ...mimic('j1', 'multiplier="-2"') })).chain.joints;
      assert.deepEqual([leader.lower, leader.upper, leader.velocity], [-2, 2, 1.5]);
      const chosen = read(twoJoints(mimic('j1', 'multiplier="-2"')), { limits: { j1: { velocity: 5 } } });
      assert.equal(chosen.chain.joints[0].velocity, 5);
    });
  });

  const inner = (text) => ({ inner: text });
  /** How joint j2 goes wrong, and what the message must say. */
  const jointFaults = {
    'a zero axis': [inner(`<axis xyz="0 0 0"/>${LIMIT}`), /zero axis/],
    'lower above upper': [
      inner(`${AXIS}<limit lower="1" upper="-1"/>`),
      /lower limit 1 is above its upper limit -1/,
    ],
    'a floating joint': [{ type: 'floating' }, /is floating/],
    'a planar joint': [{ type: 'planar' }, /is planar/],
    'an unknown type': [{ type: 'revolut' }, /Did you mean "revolute"/],
    'degrees in an origin': [inner(`<origin rpy="0 90 0"/>${AXIS}`), /looks like degrees/],
    'decimal commas': [inner(`<origin xyz="0,5 0 0"/>${AXIS}`), /no commas/],
    'two numbers for three': [inner(`<origin xyz="1 0"/>${AXIS}`), /three numbers/],
    'a number with a tail': [inner(`<origin xyz="1m 0 0"/>${AXIS}`), /"1m 0 0"/],
    'NaN as a limit': [inner(`${AXIS}<limit lower="nan" upper="1"/>`), /must be a number/],
    'a misspelt element': [inner(`<orgin xyz="1 0 0"/>${AXIS}`), /Did you mean <origin>/],
    'a misspelt attribute': [inner(`<origin ryp="1 0 0"/>${AXIS}`), /Did you mean rpy/],
    'a quaternion in an origin': [inner(`<origin quat_xyzw="1 0 0 0"/>${AXIS}`), /given by xyz and rpy/],
    "SDF's way with an axis": [inner('<axis><xyz>0 0 1</xyz></axis>'), /must be attributes/],
    'two origins': [{ extra: '<origin xyz="2 0 0"/>' }, /second <origin>/],
    'a mimic of nothing': [{ extra: '<mimic joint="J1"/>' }, /does not exist. Did you mean "j1"/],
    'a mimic of itself': [{ extra: '<mimic joint="j2"/>' }, /loop of mimic joints/],
    'a mimic of a fixed joint': [{ extra: '<mimic joint="mount"/>' }, /which is a fixed joint/],
  };
  for (const [fault, [change, cause]] of Object.entries(jointFaults)) {
    it(`names the file, line and cause of ${fault} on the chain, and loads with it off the chain`, () => {
      assert.throws(() => read(twoJoints(change)), refusal(/^arm\.urdf, line 3: Joint "j2" /));
      assert.throws(() => read(twoJoints(change)), refusal(cause));
      assert.equal(read(twoJoints(change), { tip: 'a' }).chain.joints.length, 1);
    });
  }

  const LINKS = ['base', 'a', 'b', 'tool0'];
  const treeFaults = {
    'a link with two parents': [
      twoJoints({}, fixed('extra', 'base', 'b')),
      /line 5: Link "b" has two parents.*line 3/,
    ],
    'a loop': [twoJoints({}, fixed('back', 'b', 'a')), /line 5: Joint "back" closes a loop/],
    'a loop through the root': [twoJoints({}, fixed('back', 'tool0', 'base')), /closes a loop/],
    'a joint from a link to itself': [
      twoJoints({}, fixed('self', 'b', 'b')),
      /line 5: Joint "self" closes a loop/,
    ],
    'a duplicate joint name': [
      twoJoints({}, fixed('j2', 'base', 'c')),
      /line 5: Duplicate joint name "j2".*line 3/,
    ],
    'a duplicate link name': [twoJoints({}, '<link name="b"/>'), /Duplicate link name "b".*line 5/],
    'a mistyped parent': [
      urdf([joint('j1', 'base', 'a'), joint('j2', 'A', 'b'), fixed('mount', 'b', 'tool0')], LINKS),
      /line 3: Joint "j2" has the parent "A", but there is no such link/,
    ],
    'a mistyped parent of the tool': [
      urdf([joint('j1', 'base', 'a'), joint('j2', 'a', 'b'), fixed('mount', 'bb', 'tool0')], LINKS),
      /line 4: .*"bb".*Did you mean "b"/,
    ],
    'a joint without a child': [twoJoints().replace('<child link="b"/>', ''), /line 3: .*no <child/],
    'a misspelt <joint>': [
      twoJoints().replace(/joint( name="j2".*<\/)joint/, 'Joint$1Joint'),
      /line 3: .*Did you mean <joint>/,
    ],
  };
  for (const [fault, [text, cause]] of Object.entries(treeFaults)) {
    it(`refuses ${fault}, whether or not the tip is named`, () => {
      assert.throws(() => read(text), refusal(cause));
      assert.throws(() => read(text, { tip: 'tool0' }), refusal(cause));
      assert.throws(() => read(text, { base: 'base', tip: 'tool0' }), refusal(cause));
    });
  }

  it('loads past a broken branch, and places none of its links by a guess', () => {
    const branch = [
      fixed('m1', 'base', 'camera'),
      fixed('m2', 'a', 'camera'),
      fixed('r1', 'x', 'y'),
      fixed('r2', 'y', 'x'),
      joint('bad', 'base', 'lamp', { type: 'fixed', inner: '<origin xyz="?"/>' }),
      fixed('good', 'base', 'table'),
    ];
    const { chain, robot } = read(twoJoints({}, ...branch));
    assert.deepEqual(chain, read(twoJoints()).chain);
    for (const link of ['camera', 'x', 'lamp'])
      assert.equal(
        poseBetween(robot, 'base', link, () => 0),
        undefined,
      );
    assertPose(
      poseBetween(robot, 'base', 'table', () => 0),
      [1, 0, 0],
    );
  });

  const doubts = {
    'limits in degrees': [`${AXIS}<limit lower="-170" upper="170"/>`, /look like degrees/],
    'an origin in millimetres': [`<origin xyz="425 0 0"/>${AXIS}${LIMIT}`, /looks like millimetres/],
    'a revolute joint without bounds': [`${AXIS}<limit velocity="1"/>`, /no lower or upper limit/],
    'one missing bound': [`${AXIS}<limit upper="1"/>`, /no lower limit, so it is 0/],
    "a CAD export's zero range": [
      `${AXIS}<limit lower="0" upper="0" effort="0" velocity="0"/>`,
      /cannot move/,
    ],
  };
  for (const [doubt, [text, warning]] of Object.entries(doubts)) {
    it(`warns of ${doubt}`, () => {
      const [first] = read(twoJoints(inner(text))).warnings;
      assert.match(first, /^arm\.urdf, line 3: Joint "j2" /);
      assert.match(first, warning);
    });
  }

  const strangers = {
    SDF: ['<sdf version="1.9"><model name="m"/></sdf>', /an SDF file/],
    SRDF: ['<robot name="r"><group name="arm"><joint name="j1"/></group></robot>', /an SRDF file/],
    'a xacro macro': [twoJoints({}, '<xacro:gripper parent="tool0"/>'), /line 5: This is unexpanded xacro/],
    'a xacro expression': [twoJoints(inner('<origin xyz="${l} 0 0"/>')), /line 3: This is unexpanded xacro/],
    'a cut-off file': [twoJoints().slice(0, 250), /line 3: This is not well-formed XML/],
    'an empty file': [' \n', /empty/],
    'a binary file': ['solid\0\0\x01x', /binary/],
    "a file's name": ['robots/ur5.urdf', /is a file's name/],
    'a limits file': ['joint_limits: {}', /limits file, not a robot/],
  };
  for (const [kind, [text, cause]] of Object.entries(strangers)) {
    it(`names ${kind} for what it is`, () => assert.throws(() => read(text), refusal(cause)));
  }

  it('gives the file and line as fields of the error', () => {
    assert.throws(
      () => read(twoJoints({ type: 'planar' })),
      (error) => error instanceof FileError && error.file === 'arm.urdf' && error.line === 3,
    );
  });
});
