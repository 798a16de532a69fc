import assert from 'node:assert/strict';
import { parseDescription } from '../../src/description/parse-description.js';
import { InputError } from '../../src/model/input-error.js';
import { mutationsOf } from '../support/mutations.js';
import { assertPose, poseOf, readReport, refusal } from '../support/robot-text.js';

const chainOf = (text, options = {}) => parseDescription(text, { fileName: 'arm.csv', ...options }).chain;
const standard = (text) => chainOf(text, { convention: 'standard' });
const YAML = `convention: standard
joints:
  - { a: 1.25, alpha: pi/2, d: 0.3, theta: 0 }
  - { a: -0.425, alpha: 0, d: 0, theta: -pi/2 }`;
const SHEET = 'a,alpha (deg),d,theta (deg)\n1.25,90,0.3,0\n-0.425,0,0,-90\n';

describe('a DH table from a spreadsheet', () => {
  it('is read once its convention is given, in any of three ways', () => {
    const text = readReport('dh-table.csv');
    assert.throws(() => chainOf(text), refusal(/no convention.*"convention,standard".*--convention/));
    const inColumn = text.trim().replace(/$/gm, ',standard').replace('standard', 'convention');
    for (const chain of [standard(text), chainOf(`convention,standard,,\n${text}`), chainOf(inColumn)]) {
      assertPose(poseOf(chain, [0, Math.PI / 2]), [0.3, 0.2, 0]);
    }
    assertPose(poseOf(chainOf(`# convention: modified\n${text}`), [Math.PI / 2, 0]), [0.3, 0.2, 0]);
  });

  const forms = {
    'semicolons and decimal commas': SHEET.replaceAll(',', ';').replaceAll('.', ','),
    'quoted decimal commas': SHEET.replace(/(-?\d)\.(\d+)/g, '"$1,$2"'),
    tabs: SHEET.replaceAll(',', '\t'),
    spaces: SHEET.replaceAll(',', '   '),
    'a title, empty rows and a footnote': `My arm,,,\n,,,\n${SHEET},,,\nMeasured in May,,,\n`,
    "a textbook's titles and variables":
      'i,θ_i [°],d_i (mm),a_i (mm),α_i [°]\n1,θ1,300,1250,90\n2,θ2 − 90,0,−425,0',
    'notes with quotes and line breaks':
      'note,a,alpha,d,theta\n"a ""big"",\nheavy one",1.25,pi/2,0.3,0\n5" bolt,-0.425,0,0,-pi/2',
    'a row of units': 'a,alpha,d,offset\nmm,deg,[m],deg\n1250,90,0.3,0\n-425,0,0,-90',
    'units as settings': 'angle unit,deg\nlength_unit,mm\na,alpha,d,theta\n1250,90,300,0\n-425,0,0,-90',
    'columns that are no part of it':
      'a,alpha,d,theta,mass (kg),motor\n1.25,pi/2,0.3,0,3.7,big\n-0.425,0,0,-pi/2,8,small',
  };
  for (const [form, text] of Object.entries(forms)) {
    it(`with ${form} gives the same arm as YAML`, () => assert.deepEqual(standard(text), chainOf(YAML)));
  }

  it('gives names, types and limits', () => {
    const text = 'joint,type,a,alpha,d,theta,min,max,speed (mm/s)\nquill,P,0,0,d1 + 0.1,0,0,0.2,500';
    const chain = standard(text);
    const { name, type, upper, velocity } = chain.joints[0];
    assert.deepEqual([name, type, upper, velocity], ['quill', 'prismatic', 0.2, 0.5]);
    assertPose(poseOf(chain, [0.05]), [0, 0, 0.15]);
  });

  const faults = {
    'an unknown column of numbers': ['a,alpha,d,beta\n1,0,0,0.01', /line 2: The column "beta" is not known/],
    'a bare decimal comma': ['a,alpha,d\n1,5,0,0', /line 2: The row has 4 cells/],
    'a quote left open': ['a,alpha,d,note\n1,0,0,"big\n1,0,0,', /line 2: A quote is opened/],
    'a blank length': ['a,alpha,d\n1,0,', /line 2: .* has no d/],
    'a length that is only a symbol': ['a,alpha,d\n1,0,d1', /line 2: d of .* must be a number/],
    'a row for the tool': [
      'link,a,alpha,d\n1,1,0,0\ntool,0,0,0.1',
      /line 3: The row "tool" does not look like a joint/,
    ],
    'points among decimal commas': ['a (mm);alpha;d (mm)\n1.250;0;0,5', /line 2: .*thousands or decimals/],
    'undeclared degrees': ['a,alpha,d\n1,90,0', /line 2: .*looks like degrees/],
    "the other convention's titles": ['a(i-1),alpha(i-1),d(i)\n1,0,0', /belongs to the modified one/],
    'another convention than the option': [
      `convention,modified\n${SHEET}`,
      /is modified, but the option says standard/,
    ],
  };
  for (const [fault, [text, cause]] of Object.entries(faults)) {
    it(`is refused for ${fault}`, () => assert.throws(() => standard(text), refusal(cause)));
  }

  it('gives an arm or a typed error, however it is damaged', () => {
    for (const text of mutationsOf(SHEET, 300)) {
      try {
        assert.ok(poseOf(standard(text), [0, 0, 0, 0, 0, 0]).position.every(Number.isFinite), text);
      } catch (error) {
        assert.ok(error instanceof InputError, `${error.stack}\n${text}`);
      }
    }
  });
});
