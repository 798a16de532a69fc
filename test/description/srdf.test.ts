import assert from 'node:assert/strict';
import { parseDescription } from '../../src/description/parse-description.js';
import { disabledCollisions, parseSrdf } from '../../src/description/srdf.js';
import { fixed, joint, refusal, twoJoints, urdf } from '../support/robot-text.js';

const srdf = (...elements) => ['<robot name="test">', ...elements, '</robot>'].join('\n');

describe('an SRDF', () => {
  it('gives its groups and end effectors', () => {
    const { groups, endEffectors } = parseSrdf(
      srdf(
        '<group name="arm"><chain base_link="base" tip_link=" tool0 "/></group>',
        '<group name="all"><group name="arm"/><link name="palm"/><joint name="grip"/></group>',
        '<group_state name="home" group="arm"><joint name="j1" value="0"/></group_state>',
        '<end_effector name="hand" group="all" parent_link="tool0"/>',
      ),
      'a.srdf',
    );
    const empty = { file: 'a.srdf', chains: [], joints: [], links: [], subgroups: [] };
    assert.deepEqual(groups, [
      { ...empty, line: 2, name: 'arm', chains: [{ base: 'base', tip: 'tool0' }] },
      { ...empty, line: 3, name: 'all', joints: ['grip'], links: ['palm'], subgroups: ['arm'] },
    ]);
    assert.deepEqual(endEffectors, [{ file: 'a.srdf', line: 5, group: 'all', parentLink: 'tool0' }]);
  });

  it('turns off collision checks as MoveIt does', () => {
    const isDisabled = disabledCollisions(
      parseSrdf(
        srdf(
          '<disable_collisions link1="a" link2="b" reason="Never"/>',
          '<enable_collisions link1="a" link2="b"/>',
          '<disable_default_collisions link="shell"/>',
          '<enable_collisions link1="c" link2="shell"/>',
        ),
      ),
    );
    const verdicts = { 'a b': true, 'b a': true, 'a c': false, 'a shell': true, 'shell c': false };
    for (const [pair, verdict] of Object.entries(verdicts)) {
      const [a, b] = pair.split(' ');
      assert.equal(isDisabled(a, b), verdict, pair);
    }
  });

  const faults = {
    'half a pair': [srdf('<disable_collisions link1="a"/>'), /Line 2: <disable_collisions> has no link2/],
    'a macro call': [srdf('<xacro:arm prefix=""/>'), /unexpanded xacro, not SRDF: it has <xacro:arm>/],
    'an expression': [srdf('<group name="g"><link name="${p}a"/></group>'), /unexpanded xacro/],
    'a URDF': [twoJoints(), /This is a URDF, not an SRDF/],
    'other XML': ['<launch/>', /root element is <launch>/],
  };
  for (const [fault, [text, cause]] of Object.entries(faults)) {
    it(`is refused for ${fault}`, () => assert.throws(() => parseSrdf(text), refusal(cause)));
  }
});

describe("an SRDF's groups", () => {
  const armOn = (p) => [
    fixed(`${p}stand`, 'world', `${p}0`),
    ...[1, 2, 3, 4].map((i) => joint(`${p}j${i}`, `${p}${i - 1}`, `${p}${i}`)),
    fixed(`${p}mount`, `${p}4`, `${p}plate`),
    fixed(`${p}tool`, `${p}plate`, `${p}tool0`),
    joint(`${p}grip`, `${p}plate`, `${p}finger`),
  ];
  const chain = (name, base, tip) =>
    `<group name="${name}"><chain base_link="${base}" tip_link="${tip}"/></group>`;
  const listing = (name, kind, ...names) =>
    `<group name="${name}">${names.map((each) => `<${kind} name="${each}"/>`).join('')}</group>`;
  const load = (sides, elements, options = {}) => {
    const read = parseDescription(urdf(sides.flatMap(armOn)), { srdf: srdf(...elements), ...options });
    return [`${read.chain.base} ${read.chain.tip}`, ...read.warnings.filter((each) => /group/.test(each))];
  };
  const JOINTS = ['aj1', 'aj2', 'aj3', 'aj4'];
  const HAND = [listing('hand', 'joint', 'agrip'), listing('all', 'group', 'arm', 'hand')];

  it('give the base and the tip, however the arm is listed, and never the gripper', () => {
    assert.deepEqual(load(['a'], [...HAND, chain('arm', 'a0', 'aplate')]), ['a0 aplate']);
    assert.deepEqual(load(['a'], [listing('arm', 'link', 'a1', 'a2', 'a3', 'a4', 'aplate')]), ['a0 aplate']);
    const virtual = '<virtual_joint name="v" type="fixed" parent_frame="map" child_link="world"/>';
    assert.deepEqual(load(['a'], [...HAND, virtual, listing('arm', 'joint', 'v', ...JOINTS)]), ['a0 a4']);
    const effector = '<end_effector name="e" group="hand" parent_link="atool0"/>';
    assert.deepEqual(load(['a'], [...HAND, effector, listing('arm', 'joint', ...JOINTS)]), ['a0 atool0']);
  });

  it('yield to a base or a tip that is named', () => {
    assert.deepEqual(load(['a'], [chain('arm', 'a0', 'aplate')], { base: 'world' }), ['world aplate']);
    assert.deepEqual(load(['a'], [chain('arm', 'a0', 'aplate')], { tip: 'atool0' }), ['a0 atool0']);
  });

  it('warn where their base moves the frame that goals are given in', () => {
    const warnings = (height, options = {}) => {
      const text = urdf(armOn('a')).replace('xyz="1 0 0"', `xyz="0 0 ${height}"`);
      return parseDescription(text, { srdf: srdf(chain('arm', 'a0', 'aplate')), ...options }).warnings.join();
    };
    assert.match(warnings(0.9), /Poses are in "a0".*root link "world"/);
    assert.doesNotMatch(warnings(0), /Poses are in/);
    assert.doesNotMatch(warnings(0.9, { base: 'a0' }), /Poses are in/);
  });

  it('leave the choice between two arms to the tip', () => {
    const groups = [
      chain('one', 'a0', 'aplate'),
      chain('other', 'b0', 'bplate'),
      listing('both', 'group', 'one', 'other'),
    ];
    assert.throws(() => load(['a', 'b'], groups), refusal(/several arms.*"one", from a0 to aplate; "other"/));
    assert.deepEqual(load(['a', 'b'], groups, { tip: 'btool0' }), ['b0 btool0']);
  });

  it('say which of several groups of one arm is taken, and that a group does not fit the robot', () => {
    const [ends, warning] = load(['a'], [chain('arm', 'a0', 'aplate'), chain('tooled', 'a0', 'atool0')]);
    assert.equal(ends, 'a0 aplate');
    assert.match(warning, /taken to be the group "arm".*Other likely ones: "tooled"/);
    assert.match(
      load(['a'], [chain('arm', 'a0', 'hook')]).join('\n'),
      /^world atool0\n.*"hook", which this robot lacks/,
    );
  });
});
