import assert from 'node:assert/strict';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { MOST_BYTES } from '../../src/description/caps.js';
import { decodeText } from '../../src/description/decode-text.js';
import { loadDescription } from '../../src/files/load-arm.js';
import { refusal, SAVED_FORMS, scratchFiles, twoJoints } from '../support/robot-text.js';

const URDF = `<?xml version="1.0" encoding="UTF-8"?>\n${twoJoints().replace('j2', 'épaule')}`;
const YAML = '# Größe\nconvention: standard\njoints:\n  - name: épaule\n    a: 1\n    alpha: 90°\n    d: 0\n';
const JSON_TABLE = JSON.stringify(
  { convention: 'standard', joints: [{ name: 'épaule', a: 1, alpha: 0, d: 0 }] },
  null,
  '\t',
);
const LIMITS = 'joint_limits:\n  épaule:\n    max_velocity: 0.5\n';

describe('loading from disk', () => {
  const write = scratchFiles();

  for (const [form, save] of Object.entries(SAVED_FORMS)) {
    it(`reads robots and limits with ${form}`, async () => {
      for (const [name, text] of [
        ['ARM.URDF', URDF],
        ['Arm.Yml', YAML],
        ['arm.JSON', JSON_TABLE],
      ]) {
        const clean = await loadDescription(write(name, text), { limitsFile: write('limits.yaml', LIMITS) });
        const saved = await loadDescription(write(name, save(text)), {
          limitsFile: write('limits.yaml', save(LIMITS)),
        });
        assert.deepEqual(saved.chain, clean.chain);
        assert.equal(saved.chain.joints.find((joint) => joint.name === 'épaule').velocity, 0.5);
        assert.ok(saved.urdf.startsWith('<?xml'));
      }
    });
  }

  it("takes the chain from an SRDF's file", async () => {
    const srdf = write(
      'arm.srdf',
      '<robot><group name="g"><chain base_link="a" tip_link="b"/></group></robot>',
    );
    const { chain } = await loadDescription(write('arm.urdf', URDF), { srdf });
    assert.deepEqual([chain.base, chain.tip], ['a', 'b']);
  });

  it('decodes Windows-1252, and the code page that an XML file declares', () => {
    assert.equal(decodeText(Uint8Array.of(0x96, 0x39, 0x30, 0xb0, 0x80)), '–90°€');
    const declaration = '<?xml version="1.0" encoding="windows-1251"?>';
    assert.equal(decodeText(Buffer.from(`${declaration}\xee\xf1\xfc`, 'latin1')), `${declaration}ось`);
  });

  it('keeps the UTF-8 in a file that has one stray byte', () => {
    assert.equal(
      decodeText(Buffer.concat([Buffer.from('\uFEFFépaule π '), Uint8Array.of(0xb0)])),
      'épaule π °',
    );
  });

  it('warns when a guessed code page bears on a name', async () => {
    const guesses = async (text) => {
      const { warnings } = await loadDescription(write('arm.yaml', Buffer.from(text, 'latin1')));
      return warnings.filter((warning) => warning.includes('not UTF-8'));
    };
    assert.match((await guesses(YAML)).join(), /"épaule"/);
    assert.deepEqual(await guesses(YAML.replace('épaule', 'shoulder')), []);
  });

  it('takes file URLs', async () => {
    assert.equal((await loadDescription(pathToFileURL(write('a b.urdf', URDF)))).chain.tip, 'tool0');
  });

  it('warns that xacro arguments do nothing for a URDF', async () => {
    const { warnings } = await loadDescription(write('arm.urdf', URDF), { xacroArgs: { size: 2 } });
    assert.match(warnings[0], /no effect: size/);
  });

  it('names the file that cannot be read, and why', async () => {
    const path = write('arm.urdf', URDF);
    await assert.rejects(loadDescription(`${path}x`), refusal(/arm\.urdfx: There is no such file/));
    await assert.rejects(
      loadDescription(path, { limitsFile: `${path}x` }),
      refusal(/arm\.urdfx: There is no such/),
    );
    await assert.rejects(loadDescription(dirname(path)), refusal(/is a folder/));
    await assert.rejects(loadDescription(URDF), refusal(/use parseArm/));
    await assert.rejects(
      loadDescription(write('big.urdf', Buffer.alloc(MOST_BYTES + 1))),
      refusal(/big\.urdf: .*16 MiB/),
    );
    await assert.rejects(
      loadDescription(write('wide.urdf', Uint8Array.of(255, 254, 0, 0))),
      refusal(/wide\.urdf: .*UTF-32/),
    );
  });
});
