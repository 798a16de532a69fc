import assert from 'node:assert/strict';
import { disabledCollisions, parseSrdf } from '../../src/description/srdf.js';
import { refusal, twoJoints } from '../support/robot-text.js';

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
