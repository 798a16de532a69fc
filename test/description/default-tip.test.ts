import assert from 'node:assert/strict';
import { parseDescription } from '../../src/description/parse-description.js';
import { joint, readReport, refusal, urdf } from '../support/robot-text.js';

const turning = (name, parent, child, xyz, axis, range = 3, extra = '') =>
  joint(name, parent, child, {
    inner: `<origin xyz="${xyz}"/><axis xyz="${axis}"/><limit lower="${-range}" upper="${range}" velocity="1"/>`,
    extra,
  });
const frame = (child, parent = 'l5', xyz = '0.05 0 0') =>
  joint(`to_${child}`, parent, child, { type: 'fixed', inner: `<origin xyz="${xyz}"/>` });
/** Five joints, of which the last rolls about x. */
const arm = (p = '') => [
  turning(`${p}j1`, 'base', `${p}l1`, '0 0 0.1', '0 0 1'),
  ...[2, 3, 4].map((i) => turning(`${p}j${i}`, `${p}l${i - 1}`, `${p}l${i}`, '0.2 0 0', '0 1 0')),
  turning(`${p}j5`, `${p}l4`, `${p}l5`, '0.06 0 0', '1 0 0'),
];
const jaw = (name, parent, child, y = 0.02) => turning(name, parent, child, `0.03 ${y} 0`, '0 0 1', 0.8);
const jaws = (parent) => [jaw('a', parent, 'x1'), jaw('b', parent, 'x2', -0.02)];

function read(text, options = {}) {
  const { chain, warnings } = parseDescription(text, options);
  return { ends: [chain.joints.length, chain.tip], guesses: warnings.filter((each) => /tip/.test(each)) };
}
const withArm = (...more) => read(urdf([...arm(), ...more]));

describe('the default tip', () => {
  const reports = {
    'tip-claw-mount': [3, 'claw_mount'],
    'tip-past-fingers': [5, 'ee_gripper_link'],
    'tip-moving-jaw': [4, 'gripper_fixed_half'],
    'tip-obvious': [5, 'end_effector_link'],
    'tip-hand': [5, 'palm'],
    'tip-floating-frame': [1, 'l1'],
  };
  for (const [name, expected] of Object.entries(reports)) {
    it(`of ${name}.urdf is ${expected[1]}, and one warning says so until it is named`, () => {
      const text = readReport(`${name}.urdf`);
      const { ends, guesses } = read(text);
      assert.deepEqual(ends, expected);
      assert.equal(guesses.length, 1);
      assert.ok(guesses[0].includes(`"${expected[1]}"`), guesses[0]);
      assert.deepEqual(read(text, { tip: expected[1] }).guesses, []);
    });
  }

  const shapes = {
    'a camera at the end': [[frame('camera_link'), frame('lens', 'camera_link')], 5, 'l5'],
    'a marker and a sensor beside the tool': [[frame('aruco_3'), frame('imu'), frame('nozzle')], 5, 'nozzle'],
    'a tool beyond a force sensor': [[frame('ft_sensor'), frame('probe', 'ft_sensor')], 5, 'probe'],
    'a camera that tilts': [[frame('nozzle'), jaw('tilt', 'l5', 'camera')], 5, 'nozzle'],
    'a camera that is the last link': [[turning('j6', 'l5', 'camera', '0.1 0 0', '0 1 0')], 6, 'camera'],
    "a camera's flange": [[frame('arm_flange'), frame('camera_flange', 'arm_flange')], 5, 'arm_flange'],
    'a frame that only holds a shape': [[frame('shell', 'l5', '0 0 0'), frame('l6')], 5, 'l6'],
    'a jaw that has no name': [[jaw('j6', 'l5', 'l6')], 5, 'l5'],
    'a narrow wrist whose axes meet': [[jaw('j6', 'l5', 'l6', 0)], 6, 'l6'],
    'two jaws that have no names': [[frame('body'), ...jaws('body')], 5, 'body'],
    'a joint that turns the whole claw': [
      [turning('j6', 'l5', 'claw', '0.1 0 0', '0 1 0'), ...jaws('claw')],
      6,
      'claw',
    ],
    'a spindle on tool0': [[frame('tool0'), turning('spin', 'tool0', 'bit', '0.1 0 0', '1 0 0')], 5, 'tool0'],
    'a wrist beside a link called flange': [
      [frame('flange'), turning('j6', 'l5', 'l6', '0.1 0 0', '0 1 0')],
      6,
      'l6',
    ],
  };
  for (const [shape, [more, ...expected]] of Object.entries(shapes)) {
    it(`sees through ${shape}`, () => assert.deepEqual(withArm(...(more as string[])).ends, expected));
  }

  it('keeps the last joint of an arm that has a linkage beside it', () => {
    const rod = turning('rod', 'l4', 'rod_link', '0 0 0.03', '0 1 0', 1, '<mimic joint="j3"/>');
    const wrist = turning('j5', 'l4', 'l5', '0.06 0 0', '0 0 1');
    assert.deepEqual(read(urdf([...arm().slice(0, 4), rod, wrist])).ends, [5, 'l5']);
  });

  it('is no guess where it has a conventional name, whatever else there is', () => {
    const more = [
      frame('tool0'),
      frame('grasp_frame', 'tool0'),
      frame('claw', 'tool0'),
      jaw('j6', 'claw', 'x'),
    ];
    assert.deepEqual(withArm(...more), { ends: [5, 'tool0'], guesses: [] });
  });

  it('comes with the other likely ones', () => {
    const { guesses } = withArm(frame('end_effector'), frame('tool_frame'), frame('camera'));
    assert.match(guesses[0], /taken to be "end_effector".*: tool_frame, l5\.$/);
  });

  it("is left to the user between two arms, and each arm's end is offered", () => {
    const hands = [frame('left_palm', 'left_l5'), ...jaws('left_palm'), frame('right_camera', 'right_l5')];
    assert.throws(
      () => read(urdf([...arm('left_'), ...arm('right_'), ...hands])),
      refusal(/ambiguous.*: left_palm, right_l5\.$/),
    );
  });

  it('names the second arm, even where the first has a conventional tip', () => {
    const { ends, guesses } = withArm(frame('tool0'), ...arm('other_').slice(0, 4));
    assert.deepEqual(ends, [5, 'tool0']);
    assert.match(guesses[0], /Other likely ones: other_l4\./);
  });

  it('is advised, and not a base, where a floating joint ends the chain', () => {
    assert.throws(
      () => read(readReport('tip-floating-frame.urdf'), { tip: 'marker' }),
      refusal(/floating.*Name "l1", or a link above it, as the tip/),
    );
  });
});
