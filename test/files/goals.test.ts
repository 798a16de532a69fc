import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { readGoals } from '../../src/files/goals/read-goals.js';
import { InputError } from '../../src/model/input-error.js';
import { mutationsOf } from '../support/mutations.js';
import { assertPose, refusal, SAVED_FORMS } from '../support/robot-text.js';

const QUIET = { file: 'goals.csv', warn: () => undefined };

async function rowsOf(content, { chunkSize = Infinity, ...options } = {}) {
  const bytes = Buffer.from(content);
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunkSize) chunks.push(bytes.subarray(at, at + chunkSize));
  const rows = [];
  for await (const row of (await readGoals(Readable.from(chunks), { ...QUIET, ...options })).rows)
    rows.push(row);
  return rows;
}

const CLEAN = 'label,x,y,z,qx,qy,qz,qw\nprès,1.25,-0.5,0.125,0,0,1,0\nfar,0,2,0,0,0,0,1\n';
function assertClean(rows) {
  assert.deepEqual(
    rows.map(({ row, extras, error }) => [row, extras[0], error]),
    [
      [1, 'près', undefined],
      [2, 'far', undefined],
    ],
  );
  assertPose(rows[0].goal, [1.25, -0.5, 0.125], [0, 0, 1, 0]);
  assertPose(rows[1].goal, [0, 2, 0], [0, 0, 0, 1]);
}
const underHeader = (header) => CLEAN.replace(/.*/, header);
const MM_DEGREES = 'près,1250,-500,125,0,0,180\nfar,0,2000,0,0,0,0\n';

describe('reading a goal list', () => {
  for (const [form, save] of Object.entries(SAVED_FORMS)) {
    it(`reads ${form}, however the bytes arrive`, async () => {
      for (const chunkSize of [1, 7, Infinity]) assertClean(await rowsOf(save(CLEAN), { chunkSize }));
    });
  }

  const forms = {
    'semicolons and decimal commas': CLEAN.replaceAll(',', ';').replaceAll('.', ','),
    'tabs and decimal commas': CLEAN.replaceAll(',', '\t').replaceAll('.', ','),
    'quoted decimal commas': CLEAN.replace(/(-?\d)\.(\d+)/g, '"$1,$2"'),
    'every cell quoted': CLEAN.replace(/[^,\n]+/g, '"$&"'),
    "NumPy's comment header and spaces": `# ${CLEAN.replaceAll(',', '  ')}`,
    'titles, comments and empty rows': `sep=,\nPick points, x and y in plan\n,,,\n\n${CLEAN.replace('far', ',,,,,,,\n\n# aside\nfar')}\n`,
    'trailing delimiters': CLEAN.replace(/(\d)\n/g, '$1,\n'),
    'a repeated header': CLEAN.replace('far', `${CLEAN.split('\n')[0]}\nfar`),
    'capitals and spaces in the header': underHeader('Label, X ,Y,Z,QX,Q_Y,quat z,Qw'),
    "ROS's field names": underHeader(
      `id,${[...'xyz'].map((a) => `pose.position.${a}`)},${[...'xyzw'].map((a) => `pose.orientation.${a}`)}`,
    ),
    'columns in another order': 'qw,z,y,x,label,qx,qy,qz\n0,0.125,-0.5,1.25,près,0,0,1\n1,0,2,0,far,0,0,0',
    'units in the header': `label,x (mm),Y [mm],z_mm,roll/deg,pitch (°),yaw [deg]\n${MM_DEGREES}`,
    'full-width characters': `label,ｘ（mm）,y （mm）,z mm,roll°,pitch°,yaw°\n${MM_DEGREES.replace('-500', '－５００')}`,
    'a code fence and a rule': `\`\`\`csv\n${CLEAN.replace('\n', `\n${',---'.repeat(7)}\n`)}\`\`\``,
    'units both in and under the header': `label,x mm,y mm,z mm,roll,pitch,yaw\n,mm,-,,deg,deg,deg\n${MM_DEGREES}`,
    'a row of units': `label,x,y,z,roll,pitch,yaw\n,mm,mm,[mm],deg,deg,deg\n${MM_DEGREES}`,
    'units, pi and typeset signs in cells':
      'label,x,y,z,roll,pitch,yaw\nprès,1250 mm,−.5,1.25E-1,0,0,pi\nfar,0,+2,0,0,0,0°',
    'thousands marks that leave no doubt':
      'label;x (mm);y (mm);z (mm);qx;qy;qz;qw\nprès;1.250,0;-500;125;0;0;1;0\nfar;0;2 000;0;0;0;0;1',
  };
  for (const [form, text] of Object.entries(forms)) {
    it(`reads ${form}`, async () => assertClean(await rowsOf(text)));
  }

  it('takes degrees on request, unless the header says otherwise', async () => {
    assertClean(await rowsOf(`label,x mm,y mm,z mm,roll,pitch,yaw\n${MM_DEGREES}`, { degrees: true }));
    const [{ goal }] = await rowsOf(`roll (rad),pitch (rad),yaw (rad)\n0,0,${Math.PI}`, { degrees: true });
    assertPose({ position: [0, 0, 0], ...goal }, [0, 0, 0], [0, 0, 1, 0]);
    assert.equal(goal.position, undefined);
  });

  describe('with angles that have no unit', () => {
    const list = (...yaws) => ['roll,pitch,yaw', ...yaws.map((yaw) => `0,0,${yaw}`)].join('\n');
    const answered = async (...yaws) => (await rowsOf(list(...yaws))).map(({ goal }) => goal !== undefined);

    it('refuses the small ones, before and after one that is plainly in degrees', async () => {
      assert.deepEqual(await answered(5, 0, '1 rad', 90, 2.5, ''), [false, true, true, false, false, false]);
      const [{ error }] = await rowsOf(list(5, 90, ''));
      assert.match(error.message, /line 2: yaw is "5", which may be in degrees, as line 3 seems to be/);
    });

    it('refuses only the large one among radians', async () => {
      assert.deepEqual(await answered(1.5708, 90, 0.3), [true, false, true]);
      assert.deepEqual(await answered(6.1, 6.4), [true, false]);
    });

    it('warns if all are small whole numbers', async () => {
      const warnings = [];
      for (const last of [4.5, 5]) await rowsOf(list(0, 2, last), { warn: (each) => warnings.push(each) });
      assert.equal(warnings.length, 1);
      assert.match(warnings[0], /all whole numbers/);
    });
  });

  it('keeps extra cells as text', async () => {
    const rows = await rowsOf('id,x,y,z,note\n007,1,2,3,"a, ""b""\nc"\n#2,1,2,3,5" bolt\n1e3,1,2,3');
    assert.deepEqual(
      rows.map(({ extras }) => extras),
      [
        ['007', 'a, "b"\nc'],
        ['#2', '5" bolt'],
        ['1e3', ''],
      ],
    );
    assert.deepEqual(
      rows.map(({ line, goal }) => [line, goal]),
      [2, 4, 5].map((line) => [line, { position: [1, 2, 3] }]),
    );
  });

  const badRows = {
    text: ['1,two,3,0,0,0,5', /y is "two", but must be a number/],
    'an empty cell': ['1,,3,0,0,0,5', /y is empty/],
    'a spreadsheet error': ['#DIV/0!,2,3,0,0,0,5', /x is "#DIV\/0!"/],
    hexadecimal: ['0x10,2,3,0,0,0,5', /must be a number/],
    infinity: ['1e999,2,3,0,0,0,5', /must be a number/],
    'a lost cell': ['1,3,0,0,0,5', /has 6 cells, but the header has 7/],
    'a bare decimal comma': ['1,5,2,3,0,0,0,', /has 8 cells.*decimal comma/],
    'a stray quote': ['"1,2,3,0,0,0,5', /never closed/],
    'undeclared degrees': ['1,2,3,0,90,0,5', /pitch is "90", which looks like degrees/],
    'an angle for a length': ['1°,2,3,0,0,0,5', /cannot be in deg/],
    'no end': ['1'.repeat(200_000), /more than 65536 characters/],
  };
  for (const [fault, [text, cause]] of Object.entries(badRows)) {
    it(`reports a row with ${fault} by its line, and loses no other`, async () => {
      const rows = await rowsOf(
        `x,y,z,roll,pitch,yaw,speed\n1,0,0,0,0,0,5\n${text}\n2,0,0,0,0,0,"5"\n3,0,0,0,0,0,5`,
        { chunkSize: 1000 },
      );
      assert.deepEqual(
        rows.map(({ goal }) => goal?.position[0]),
        [1, undefined, 2, 3],
      );
      assert.match(rows[1].error.message, /^goals\.csv, line 3: /);
      assert.match(rows[1].error.message, cause);
    });
  }

  it('reads 1,250 and 1.250 in millimetres only as far as the table shows its decimal mark', async () => {
    const x = async (delimiter, ...cells) => {
      const [{ goal, error }] = await rowsOf(
        ['x (mm),y (mm),z (mm)'.split(','), cells].map((row) => row.join(delimiter)).join('\n'),
      );
      return goal?.position[0] ?? error.message;
    };
    assert.equal(await x(';', '1,250', '0', '0'), 0.00125);
    assert.equal(await x(';', '1.250', '300.000', '0'), 0.00125);
    assert.equal(await x(',', '1.250', '0', '0'), 0.00125);
    assert.match(await x(';', '1.250', '300', '0'), /thousands or decimals/);
    assert.match(await x('\t', '1,250', '0', '0'), /thousands or decimals/);
    assert.equal(await x(',', '"1,250"', '0.5', '0'), 1.25);
    assert.equal(await x(';', '1.250', '0,5', '0'), 1.25);
  });

  const badHeaders = {
    'no header': ['1,2,3\n4,5,6', /line 1: .*needs a header/],
    'unknown names': ['east,north,up\n1,2,3', /Line 1, "east,north,up", is not one/],
    'nothing at all': ['', /needs a header/],
    'a missing column': ['x,y,z,rol,pitch,yaw', /no column roll/],
    'a column twice': ['x,y,z,X (mm)', /columns 1 \(x\) and 4 \(X \(mm\)\) mean the same/],
    'two orientations': ['qx,qy,qz,qw,roll,pitch,yaw', /both/],
    'an unknown unit': ['x (ft),y (ft),z (ft)', /the unit "ft"/],
    'a unit on only some columns': ['x (mm),y,z', /"x \(mm\)" has a unit, but "y" has none/],
    "another maker's angles": ['X,Y,Z,A,B,C', /a, b, c look like an orientation/],
    'a rotation vector': ['x,y,z,rx [rad],ry [rad],rz [rad]', /rx, ry, rz look like an orientation/],
    'a position under other names': ['x1,y1,z1,roll,pitch,yaw', /seems to have a position/],
    'a second, different table': ['x,y,z\n1,2,3\nx (mm),y (mm),z (mm)\n1,2,3', /line 3: Another header/],
    'units that disagree': ['x (mm),y (mm),z (mm)\nm,m,m', /line 2: .*is given the unit "m"/],
    'a workbook': ['PK\x03\x04\x14\0', /Save the sheet as CSV/],
  };
  for (const [fault, [text, cause]] of Object.entries(badHeaders)) {
    it(`refuses ${fault}`, () => assert.rejects(rowsOf(text), refusal(cause)));
  }

  it('warns of a unit that only a title gives', async () => {
    const warnings = [];
    await rowsOf('All in mm\nx,y,z\n1,2,3', { warn: (warning) => warnings.push(warning) });
    assert.match(warnings.join(), /line 1: Units in a title are not read/);
  });

  it('warns once when it guesses at a code page, and takes one that is named', async () => {
    const bytes = Buffer.from('x,y,z,label\n1,2,3,\xee\xf1\xfc\n1,2,3,\xee', 'latin1');
    const warnings = [];
    const warn = (warning) => warnings.push(warning);
    assert.equal((await rowsOf(bytes, { warn, encoding: 'windows-1251' }))[0].extras[0], 'ось');
    assert.equal((await rowsOf(bytes, { warn }))[0].extras[0], 'îñü');
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /line 2: This is not UTF-8/);
    await assert.rejects(rowsOf(bytes, { encoding: 'klingon' }), refusal(/"klingon" is not known/));
  });

  it('does not take a row of totals for a goal', async () => {
    assert.match(
      (await rowsOf(`${CLEAN}Total,1.25,1.5,0.125,0,0,1,1`))[2].error.message,
      /line 4: .*taken for a sum/,
    );
  });

  it('takes no more input than the rows asked for', async () => {
    let sent = 0;
    async function* endless() {
      yield Buffer.from('x,y,z\n');
      for (;;) yield Buffer.from(`${++sent},0,0\n`);
    }
    for await (const { row } of (await readGoals(endless(), QUIET)).rows) if (row === 50) break;
    assert.equal(sent, 50);
  });

  it('gives only finite goals or InputErrors for mutated lists', async () => {
    let goals = 0;
    for (const text of [CLEAN, forms['a row of units']].flatMap((sample) => mutationsOf(sample))) {
      const rows = await rowsOf(text).catch((error) => (assert.ok(error instanceof InputError, error), []));
      for (const { goal } of rows.filter(({ error }) => !error)) {
        assert.ok(Object.values(goal).flat().every(Number.isFinite), text);
        goals++;
      }
    }
    assert.ok(goals > 100);
  });
});
