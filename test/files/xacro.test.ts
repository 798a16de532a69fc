import assert from 'node:assert/strict';
import { delimiter, dirname, join } from 'node:path';
import { parseDescription } from '../../src/description/parse-description.js';
import { loadDescription } from '../../src/files/load-arm.js';
import { xacroProgram } from '../../src/runtime/xacro-program.js';
import {
  assertPose,
  AXIS,
  joint,
  LIMIT,
  poseOf,
  refusal,
  SAVED_FORMS,
  scratchFiles,
} from '../support/robot-text.js';
import { describeShared, hasShared, readShared, sharedPath } from '../support/shared.js';

const xacro = (...lines) =>
  [
    '<?xml version="1.0"?>',
    '<robot name="x" xmlns:xacro="http://www.ros.org/wiki/xacro">',
    ...lines,
    '</robot>\n',
  ].join('\n');
const arm = (reach) =>
  `<link name="base"/><link name="épaule"/>${joint('j', 'base', 'épaule', { inner: `<origin xyz="${reach} 0 0"/>${AXIS}${LIMIT}` })}`;
const manifest = (name) => `<package format="3"><!-- <name>old</name> --><name>${name}</name></package>`;
const withArgument = xacro('<xacro:arg name="reach" default="1"/>', arm('$(arg reach)'));
const reachOf = async (path, options = {}) =>
  poseOf((await loadDescription(path, options)).chain, [0]).position[0];

describe('xacro files', () => {
  const write = scratchFiles();
  // The first use may install xacro.
  before(async function () {
    this.timeout(600_000);
    await xacroProgram();
  });

  it('take arguments, with any letter case in the extension', async () => {
    const path = write('ARM.URDF.XACRO', withArgument);
    assert.equal(await reachOf(path), 1);
    assert.equal(await reachOf(path, { xacroArgs: { reach: 0.25 } }), 0.25);
  });

  it('refuse a misspelt argument, and warn of one that is merely unused', async () => {
    const path = write('arm.xacro', withArgument);
    await assert.rejects(
      reachOf(path, { xacroArgs: { raech: 2 } }),
      refusal(/"raech". Did you mean "reach"/),
    );
    const { warnings } = await loadDescription(path, { xacroArgs: { use_fake_hardware: true } });
    assert.match(warnings[0], /no xacro argument "use_fake_hardware"/);
  });

  it('pass values as text, never as options or shell words', async () => {
    const path = write(
      'a b;$(c).xacro',
      xacro('<xacro:arg name="n" default=""/>', arm(1).replace('"j"', '"$(arg n)"')),
    );
    const name = `a "b" <c> ; echo 'd'`;
    assert.equal((await loadDescription(path, { xacroArgs: { n: name } })).chain.joints[0].name, name);
    await assert.rejects(reachOf(path, { xacroArgs: { '-o': 'x' } }), refusal(/must start with a letter/));
  });

  it('find packages above and beside the file, by the names in their manifests', async () => {
    write('src/own-main/package.xml', manifest('own'));
    write('src/own-main/config/size.yaml', 'reach: 0.75');
    write('src/vendor/parts/package.xml', manifest('vendor_parts'));
    const macros = write(
      'src/vendor/parts/macros.xacro',
      xacro(
        `<xacro:macro name="arm" params="r">${arm('${r}')}<gazebo mesh="$(find vendor_parts)/a.stl"/></xacro:macro>`,
      ),
    );
    const path = write(
      'src/own-main/urdf/arm.xacro',
      xacro(
        '<xacro:include filename="$(find vendor_parts)/macros.xacro"/>',
        '<xacro:property name="file" value="$(find own)/config/size.yaml"/>',
        '<xacro:arm r="${xacro.load_yaml(file)[\'reach\']}"/>',
      ),
    );
    const { chain, urdf } = await loadDescription(path);
    assertPose(poseOf(chain, [0]), [0.75, 0, 0]);
    assert.ok(urdf.includes(`mesh="${dirname(macros)}/a.stl"`), urdf);
  });

  it('prefer a sourced package to one that lies nearby', async () => {
    const marker = write('install/share/ament_index/resource_index/packages/parts', '');
    write('install/share/parts/arm.xacro', xacro(arm(3)));
    write('parts/package.xml', manifest('parts'));
    write('parts/arm.xacro', xacro(arm(4)));
    const path = write('robot.xacro', xacro('<xacro:include filename="$(find parts)/arm.xacro"/>'));
    assert.equal(await reachOf(path), 4);
    const sourced = process.env.AMENT_PREFIX_PATH;
    process.env.AMENT_PREFIX_PATH = [join(marker, '../../../../..'), sourced].filter(Boolean).join(delimiter);
    try {
      assert.equal(await reachOf(path), 3);
    } finally {
      if (sourced === undefined) delete process.env.AMENT_PREFIX_PATH;
      else process.env.AMENT_PREFIX_PATH = sourced;
    }
  });

  for (const [form, save] of Object.entries(SAVED_FORMS)) {
    it(`are read with ${form}, included files too`, async () => {
      write('part.xacro', save(xacro(arm(0.5))));
      const path = write('arm.xacro', save(xacro('<xacro:include filename="part.xacro"/>')));
      const { chain } = await loadDescription(path);
      assert.equal(chain.tip, 'épaule');
      assertPose(poseOf(chain, [0]), [0.5, 0, 0]);
    });
  }

  it('are read in the code page that they declare', async () => {
    const text = xacro(arm(1).replaceAll('épaule', '\xee\xf1\xfc')).replace(
      '?>',
      ' encoding="windows-1251"?>',
    );
    assert.equal((await loadDescription(write('arm.xacro', Buffer.from(text, 'latin1')))).chain.tip, 'ось');
  });

  const faults = {
    'a missing package': [
      '<xacro:include filename="$(find absent_pkg)/a.xacro"/>',
      /cannot find the package "absent_pkg"/,
    ],
    'a missing file': ['<xacro:include filename="gone.xacro"/>', /No such file.*gone\.xacro/],
    'a missing argument': [arm('$(arg size)'), /needs the argument "size". Give it as size:=VALUE/],
    'an unknown property': [arm('${lenght * 2}'), /lenght/],
    'an unknown macro': ['<xacro:wrist/>', /unknown macro name: xacro:wrist/],
    'malformed XML': ['<link name="a></link>', /not well-formed/],
  };
  for (const [fault, [text, cause]] of Object.entries(faults)) {
    it(`name the included file and the line of ${fault}`, async () => {
      write('part.xacro', xacro('', text));
      const loading = loadDescription(write('arm.xacro', xacro('<xacro:include filename="part.xacro"/>')));
      await assert.rejects(loading, refusal(/part\.xacro, line 4: /));
      await assert.rejects(loading, refusal(cause));
    });
  }

  it('refuse XML entities', async () => {
    const text = xacro(arm('&one;')).replace('<robot', '<!DOCTYPE robot [<!ENTITY one "1">]><robot');
    await assert.rejects(loadDescription(write('arm.xacro', text)), refusal(/line 2: .*never expanded/));
  });

  it('are not run from text, nor from a file that is not named as xacro', async () => {
    const text = withArgument;
    assert.throws(() => parseDescription(text), refusal(/^Line 4: This is unexpanded xacro/));
    await assert.rejects(
      loadDescription(write('arm.urdf', text)),
      refusal(/arm\.urdf, line 4: This is unexpanded xacro/),
    );
  });
});

describeShared("vendors' xacro files", () => {
  for (const { name, file, args, expected } of hasShared
    ? JSON.parse(readShared('robots/xacro/cases.json'))
    : []) {
    it(`${name} gives the chain of its published expansion`, async () => {
      const actual = await loadDescription(sharedPath('robots/xacro', file), {
        xacroArgs: args,
        softLimits: true,
      });
      const wanted = await loadDescription(sharedPath('robots/xacro', expected), { softLimits: true });
      assert.deepEqual(actual.chain, wanted.chain);
      assert.equal(actual.warnings.length, wanted.warnings.length, actual.warnings.join('\n'));
    }).timeout(600_000);
  }
});
