import assert from 'node:assert/strict';
import { parseArm } from '../../src/arm/parse-arm.js';
import { parseDescription } from '../../src/description/parse-description.js';
import {
  assertPose,
  fixed,
  joint,
  poseOf,
  readReport,
  refusal,
  twoJoints,
  urdf,
} from '../support/robot-text.js';
import { describeShared, readShared, sharedRobots } from '../support/shared.js';

const ARM = [fixed('stand', 'world', 'base'), joint('j1', 'base', 'a'), joint('j2', 'a', 'b')];
const tipOf = (...more) => parseDescription(urdf([...ARM, ...more])).chain.tip;
const frames = (...names) => names.map((name) => fixed(`to_${name}`, 'b', name));
const slide = { type: 'prismatic' };

describe('the base and the tip', () => {
  it('are by default the root and the end of the chain with the most moving joints', () => {
    const mast = [fixed('m1', 'base', 'c'), fixed('m2', 'c', 'd'), joint('pan', 'd', 'camera_tcp')];
    const { base, tip } = parseDescription(urdf([...mast, ...ARM, ...frames('nozzle')])).chain;
    assert.deepEqual([base, tip], ['world', 'nozzle']);
  });

  it('prefer tool0, then tcp, ee_link and flange', () => {
    const names = ['nozzle', 'arm_flange', 'ee_link', 'Hand_TCP', 'arm_tool0'];
    for (let count = 1; count <= names.length; count++) {
      assert.equal(tipOf(...frames(...names.slice(0, count))), names[count - 1]);
    }
    assert.equal(tipOf(...frames('tool0'), fixed('lens', 'tool0', 'camera')), 'tool0');
  });

  it('set fingers aside, by name or as a pair', () => {
    assert.equal(tipOf(joint('f', 'b', 'left_finger'), joint('g', 'left_finger', 'pad')), 'b');
    assert.equal(tipOf(joint('gripper', 'b', 'c')), 'b');
    assert.equal(tipOf(joint('l', 'b', 'c', slide), joint('r', 'b', 'd', slide)), 'b');
    assert.equal(tipOf(joint('l', 'b', 'c'), joint('r', 'b', 'd', { extra: '<mimic joint="l"/>' })), 'b');
  });

  it('keep a joint that turns the gripper, a last slider, and a levelling mimic', () => {
    assert.equal(tipOf(joint('gripper_roll', 'b', 'gripper_link')), 'gripper_link');
    assert.equal(tipOf(joint('quill', 'b', 'c', slide)), 'c');
    assert.equal(tipOf(joint('level', 'b', 'c', { extra: '<mimic joint="j2"/>' })), 'c');
    assert.equal(tipOf(joint('j3', 'b', 'jaw_mount'), fixed('f', 'jaw_mount', 'tcp')), 'tcp');
  });

  it('are not guessed among equals', () => {
    assert.throws(() => tipOf(...frames('brush', 'nozzle')), refusal(/ambiguous.*: brush, nozzle\./));
    assert.throws(() => tipOf(...frames('l_tool0', 'r_tool0', 'tcp')), refusal(/: l_tool0, r_tool0\./));
  });

  it('are not guessed in a robot that has come apart', () => {
    assert.throws(
      () => tipOf(joint('j4', 'c', 'd')),
      refusal(/separate parts, with the root links world, c/),
    );
    assert.throws(() => tipOf('<link name="tool0"/>'), refusal(/Line 5: Link "tool0" looks like the tip/));
    const { warnings } = parseDescription(urdf([...ARM, '<link name="spare"/>']));
    assert.match(warnings[0], /No joint connects \["spare"\]/);
  });

  it('may lie below a floating joint', () => {
    const text = twoJoints({}, joint('free', 'odom', 'base', { type: 'floating' }));
    assert.throws(() => parseDescription(text), refusal(/Name "base", or a link below it, as the base/));
    assert.equal(parseDescription(text, { base: 'base' }).chain.joints.length, 2);
  });

  it("may be a frame that is fixed to the arm's base, but not above it", () => {
    const text = readReport('six.urdf');
    const { joints } = parseArm(text, { base: 'base' }).solve({ position: [-0.3, 0, 0.3] });
    assert.ok(
      parseArm(text)
        .forward(joints)
        .position.every((x, i) => Math.abs(x - [0.3, 0, 0.3][i]) < 1e-9),
    );
    // Two steps aside, the first of them turned.
    const turned = joint('t', 'base', 'table', {
      type: 'fixed',
      inner: `<origin xyz="1 0 0" rpy="0 0 ${Math.PI / 2}"/>`,
    });
    const { chain } = parseDescription(twoJoints({}, turned, fixed('c', 'table', 'corner')), {
      base: 'corner',
    });
    assert.deepEqual([chain.base, chain.tip], ['corner', 'tool0']);
    assertPose(poseOf(chain, [0, 0]), [-1, -2, 0]);
  });

  const mistakes = {
    'an unknown link': [{ tip: 'tool' }, /"tool" is not a link.*Did you mean "tool0"/],
    "a joint's name": [{ base: 'j1' }, /That is a joint; its child link is "a"/],
    'swapped ends': [{ base: 'tool0', tip: 'base' }, /not below the base.*swapped/],
    'a tip on another branch': [{ base: 'side', tip: 'b' }, /not below the base.*above the tip are: a, base/],
    'ends with no moving joint between': [{ base: 'b', tip: 'tool0' }, /no moving joint between/],
    'a misspelt option': [{ tipp: 'b' }, /Did you mean "tip"/],
    'a tool with a zero quaternion': [
      { tool: { position: [0, 0, 0], orientation: [0, 0, 0, 0] } },
      /tool.orientation/,
    ],
  };
  for (const [mistake, [options, cause]] of Object.entries(mistakes)) {
    it(`explain ${mistake}`, () => {
      assert.throws(
        () => parseDescription(twoJoints({}, joint('s', 'base', 'side')), options),
        refusal(cause),
      );
    });
  }
});

describeShared('the default chain of published robots', () => {
  for (const { name, file, joints } of sharedRobots) {
    it(`${name} ${name.startsWith('pr2') ? 'has two arms to choose from' : 'has the joints of its arm'}`, () => {
      const read = () => parseDescription(readShared('robots', file)).chain.joints.map((each) => each.name);
      if (name.startsWith('pr2')) assert.throws(read, refusal(/r_gripper_tool_frame.*l_gripper_tool_frame/));
      else assert.deepEqual(read(), joints);
    });
  }
});
