import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { InputError } from '../../../src/model/input-error.js';
import { parameterArguments, splitArguments } from '../../../src/ros/core/arguments.js';
import { parameter } from '../../../src/ros/core/parameter-kinds.js';
import { Parameters } from '../../../src/ros/core/parameters.js';

const TABLE = {
  velocity_scale: parameter.number(0.25, 'Speed.', { above: 0, most: 1, settable: true }),
  rate: parameter.number(100, 'Hz.', { least: 1 }),
  travel: parameter.number(Infinity, 'Limit.', { above: 0 }),
  marker: parameter.boolean(true, 'On or off.', { settable: true }),
  robot: parameter.text('', 'Text.'),
  controller: parameter.name('controller', 'A name.'),
  kind: parameter.choice('pose', ['pose', 'position'], 'A choice.'),
  tool_xyz: parameter.numbers([0, 0, 0], 'Three.', { length: 3 }),
  joints: parameter.texts(['a'], 'Names.'),
};

describe('ROS parameters', () => {
  let folder;
  let count = 0;
  before(() => (folder = mkdtempSync(join(tmpdir(), 'arm-ik-parameters-'))));
  after(() => rmSync(folder, { recursive: true }));

  const file = (content) => {
    const path = join(folder, `${count++}.yaml`);
    writeFileSync(path, content);
    return ['--params-file', path];
  };
  const under = (key, ...lines) =>
    file(`${key}:\n  ros__parameters:\n${lines.map((line) => `    ${line}\n`).join('')}`);
  const read = (args, node = '/cell/left/arm_ik') =>
    new Parameters(TABLE, node, splitArguments(['--ros-args', ...args]).overrides);
  const refuses = (args, pattern) =>
    assert.throws(
      () => read(args),
      (error) => error instanceof InputError && (assert.match(error.message, pattern) ?? true),
    );

  for (const key of [
    '/**',
    '/cell/left/arm_ik',
    'cell/left/arm_ik',
    '/**/arm_ik',
    '/cell/*/arm_ik',
    '/cell/**',
  ]) {
    it(`takes the key ${key}`, () => assert.equal(read(under(key, 'rate: 50')).values.rate, 50));
  }

  for (const key of ['/cell/right/arm_ik', '/*/arm_ik', '/**/arm', '/*', '/cell/left/arm.ik']) {
    it(`leaves the key ${key} to other nodes`, () => {
      const others = under(key, 'rate: 50', 'gains: [1, 2, 3]', 'marker: 7');
      const { values, warnings } = read([...under('/cell/left/arm_ik', 'rate: 20'), ...others]);
      assert.equal(values.rate, 20);
      assert.equal(warnings.size, 0);
    });
  }

  it('takes nested keys', () => {
    const nested = file('/cell:\n  left:\n    arm_ik:\n      ros__parameters:\n        rate: 50\n');
    assert.equal(read(nested).values.rate, 50);
  });

  it('takes a bare name only at the root, and says so elsewhere', () => {
    assert.equal(read(under('arm_ik', 'rate: 50'), '/arm_ik').values.rate, 50);
    const { values, warnings } = read(under('arm_ik', 'rate: 50'));
    assert.equal(values.rate, 100);
    assert.match([...warnings][0], /this node is \/cell\/left\/arm_ik.*\/\*\*\/arm_ik/);
  });

  it('points out a key that nearly names it, where none does', () => {
    for (const key of ['/**/armik', '/left/arm_ik'])
      assert.equal(read(under(key, 'rate: 50')).warnings.size, 1);
    assert.equal(read(under('/**/camera', 'rate: 50')).warnings.size, 0);
  });

  it('reads a file whose lines end in CR alone', () => {
    assert.equal(read(file('# Mac\r/**:\r  ros__parameters:\r    rate: 50\r')).values.rate, 50);
  });

  it('takes -p with and without a node', () => {
    const { values } = read(
      ['-p', 'rate:=7', '--param', 'arm_ik:marker:=off', '-p', 'other:rate:=8'],
      '/arm_ik',
    );
    assert.deepEqual([values.rate, values.marker], [7, false]);
  });

  it('lets later values win, with keys in the order of their first appearance, as rclcpp does', () => {
    const own = under('/**/arm_ik', 'rate: 2');
    assert.equal(read([...own, '-p', 'rate:=3']).values.rate, 3);
    assert.equal(read(['-p', 'rate:=3', ...own]).values.rate, 2);
    assert.equal(read([...under('/**', 'rate: 1'), '-p', 'rate:=3']).values.rate, 3);
    assert.equal(read(['-p', 'rate:=1', ...own, '-p', 'rate:=3']).values.rate, 2);
  });

  it('judges only the value that wins', () => {
    assert.equal(read(['-p', 'rate:=fast', '-p', 'rate:=3']).values.rate, 3);
  });

  it('reads what launch writes: tuples, aliases, exponents and folded text', () => {
    const { values } = read(
      under(
        '/**',
        'other: &id001 !!python/tuple\n    - 0\n    - 1.0e-05\n    - -2',
        'tool_xyz: *id001',
        'joints: !!python/tuple []',
        'travel: .inf',
        'robot: "<robot>\\n  <link\\\n      \\ name=\\"a\\"/>"',
      ),
    );
    assert.deepEqual(values.tool_xyz, [0, 1e-5, -2]);
    assert.deepEqual(values.joints, []);
    assert.equal(values.travel, Infinity);
    assert.equal(values.robot, '<robot>\n  <link name="a"/>');
  });

  it('keeps names as text that YAML would take for booleans or numbers', () => {
    const { values } = read(under('/**', 'joints: [x, y, 01, on]', 'robot: 1.10'));
    assert.deepEqual([values.joints, values.robot], [['x', 'y', '01', 'on'], '1.10']);
  });

  it("takes [] and [''] for an empty list, and for the default where the length is fixed", () => {
    assert.deepEqual(read(['-p', "joints:=['']"]).values.joints, []);
    assert.deepEqual(read(['-p', 'joints:=[]']).values.joints, []);
    assert.deepEqual(read(['-p', 'tool_xyz:=[]']).values.tool_xyz, [0, 0, 0]);
  });

  it('takes unquoted text on the command line whole', () => {
    const urdf = '<robot name="a">\n  <!-- note: #1 -->\n</robot>\n';
    assert.equal(read(['-p', `robot:=${urdf}`]).values.robot, urdf);
    assert.equal(read(['-p', 'robot:=[old] arms/a #2.urdf']).values.robot, '[old] arms/a #2.urdf');
  });

  it('splits a rule at its first :=', () => {
    assert.deepEqual(read(parameterArguments({ joints: ['tip:=pen'] })).values.joints, ['tip:=pen']);
    assert.equal(read(['-p', '/**:robot:=a:b:=c']).values.robot, 'a:b:=c');
  });

  it('passes any text through the arguments that it writes itself', () => {
    const text = fc.oneof(fc.string({ minLength: 1 }), fc.string({ minLength: 1, unit: 'binary' }));
    fc.assert(
      fc.property(text, fc.array(text), (robot, joints) => {
        const { values } = read(parameterArguments({ robot, joints, travel: Infinity, rate: undefined }));
        assert.deepEqual([values.robot, values.joints], [robot, joints]);
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  const windows = '/**:\r\n  ros__parameters:\r\n    robot: épaule # é\r\n    rate: 50\r\n';
  const ENCODED = {
    'UTF-8 with a mark': Buffer.from(`\ufeff${windows}`),
    'UTF-16': Buffer.from(`\ufeff${windows}`, 'utf16le'),
    'Latin-1': Buffer.from(windows, 'latin1'),
  };
  for (const [encoding, bytes] of Object.entries(ENCODED)) {
    it(`reads a file in ${encoding} with Windows line ends`, () => {
      const { values } = read(file(bytes));
      assert.deepEqual([values.robot, values.rate], ['épaule', 50]);
    });
  }

  it('refuses a value in GBK, warns of one that may be Latin-1, and minds no comment', () => {
    const JOINT_IN_GBK = '\xb9\xd8\xbd\xda';
    const withLine = (line) => file(Buffer.from(`/**:\n  ros__parameters:\n    ${line}\n`, 'latin1'));
    assert.throws(() => read(withLine(`robot: ${JOINT_IN_GBK}1`)), /not UTF-8.*robot.*Save it as UTF-8/);
    const { warn } = console;
    const warnings = [];
    console.warn = (warning) => warnings.push(warning);
    try {
      assert.equal(read(withLine(`rate: 50 # ${JOINT_IN_GBK}`)).values.rate, 50);
      assert.deepEqual(warnings, []);
      read(withLine('robot: épaule'));
      assert.match(warnings.join(), /read as Latin-1 it has robot: "épaule"/);
    } finally {
      console.warn = warn;
    }
  });

  it('accepts an empty file and an empty section', () => {
    assert.equal(read([...file('# nothing\n'), ...under('/**', '# rate: 5')]).values.rate, 100);
  });

  const BAD_VALUES = {
    'velocity_scale:=1.5': /velocity_scale must be a number above 0 and at most 1, but is 1.5/,
    'velocity_scale:=0': /above 0/,
    'velocity_scale:=.nan': /but is NaN/,
    'velocity_scale:=0,5': /but is "0,5"/,
    'velocity_scale:=': /but is ""/,
    'rate:=.inf': /rate must be a number at least 1,/,
    'marker:=2': /true or false/,
    'kind:=poses': /one of pose, position/,
    'controller:=my arm': /a ROS name/,
    'tool_xyz:=[1, 2]': /a list of 3 finite numbers/,
    'tool_xyz:=[1, 2, [3]]': /a list of 3 finite numbers/,
    'joints:=a': /a list of names/,
    'rate=5': /takes name:=value/,
  };
  for (const [rule, pattern] of Object.entries(BAD_VALUES)) {
    it(`refuses -p ${rule}`, () => refuses(['-p', rule], pattern));
  }

  it('names the file that is missing, malformed or not a parameter file', () => {
    refuses(['--params-file', join(folder, 'none.yaml')], /none\.yaml does not exist/);
    refuses(file('a: [1,\n'), /\.yaml is not valid YAML.*line/s);
    refuses(file('rate: 5\n'), /"rate" outside any node's ros__parameters/);
    refuses(file('arm_ik:\n  ros_parameters:\n    rate: 5\n'), /two underscores/);
    refuses(file('a: &a\n  b: *a\n'), /outside any node's/);
    refuses(under('/**', 'rate: fast'), /rate must be .* \(from .*\.yaml\)/);
    refuses(['-p'], /needs a value/);
  });

  it("points out a misspelt name, but not other nodes' names under a wildcard", () => {
    const { warnings } = read(
      under('/**', 'velocity_scal: 1', 'publish_frequency: 20', 'qos_overrides: {a: 1}'),
    );
    assert.equal(warnings.size, 1);
    assert.match([...warnings][0], /"velocity_scal".*Did you mean "velocity_scale"/);
    assert.match([...read(['-p', 'speed:=1']).warnings][0], /unknown parameter "speed"/);
    assert.match([...read(['-p', 'constructor:=1']).warnings][0], /unknown parameter "constructor"/);
  });

  it('leaves everything but parameters to rcl, and refuses what is outside --ros-args', () => {
    const argv = ['--ros-args', '-r', 'a:=b', '-p', 'c:=[1]', '--', '--ros-args', '--log-level', 'warn'];
    assert.deepEqual(splitArguments(argv).rclArguments, ['--ros-args', '-r', 'a:=b', '--log-level', 'warn']);
    assert.throws(() => splitArguments(['-p', 'rate:=5']), /follow --ros-args/);
  });

  it('sets all of a change or none of it, and only what is settable', () => {
    const parameters = read([]);
    const changed = [];
    parameters.onChange((names) => changed.push(names));
    const off = { name: 'marker', value: false };
    assert.match(parameters.set([off, { name: 'velocity_scale', value: 2 }]), /at most 1, but is 2/);
    assert.match(parameters.set([off, { name: 'rate', value: 5 }]), /read-only/);
    assert.equal(parameters.values.marker, true);
    assert.equal(parameters.set([off]), undefined);
    assert.deepEqual([parameters.values.marker, changed], [false, [['marker']]]);
  });
});
