import assert from 'node:assert/strict';
import fc from 'fast-check';
import { readPlainXml } from '../../src/description/text/plain-xml.js';
import { readAnyXml } from '../../src/description/text/xml.js';
import { mutationsOf } from '../support/mutations.js';
import { twoJoints } from '../support/robot-text.js';

/** Checks each text that the quick reader takes against the full parser, and gives their number. */
function countAgreements(texts) {
  const taken = texts.filter((text) => readPlainXml(text) !== undefined);
  for (const text of taken) assert.deepEqual(readPlainXml(text, 'f'), readAnyXml(text, 'f'), text);
  return taken.length;
}

describe('the quick reader of plain XML', () => {
  it('takes ordinary layouts, and gives what the full parser does', () => {
    const texts = [
      twoJoints(),
      `\n <a x = '1 "2"'\n\ty="a\n\tb>"\n>\n text <b.c:d-e __proto__=""/>é</a\n>\n`,
      '<a><a></a> </a>',
    ];
    assert.equal(countAgreements(texts), texts.length);
  });

  const others = {
    'a reference': '<a x="&amp;"/>',
    'a comment': '<a><!-- b --></a>',
    'a repeated attribute': '<a x="1" x="2"/>',
    'attributes that touch': '<a x="1"y="2"/>',
    'an attribute on an end tag': '<a></a x="1">',
    'crossed tags': '<a><b></a></b>',
    'an unclosed element': '<a><b/>',
    'a stray end tag': '<a/></a>',
    'two roots': '<a/><b/>',
    'text outside the root': '<a/>b',
    'a wide space outside the root': '<a/>\u3000',
    'a control character': '<a>\x01</a>',
    'no element': ' ',
  };
  for (const [name, text] of Object.entries(others)) {
    it(`leaves ${name} to the full parser`, () => assert.equal(readPlainXml(text), undefined));
  }

  it('agrees with it on damaged robots', () => {
    assert.ok(countAgreements(mutationsOf(twoJoints())) > 100);
  });

  it('agrees with it on jumbles of markup', () => {
    const piece = fc.constantFrom(
      ...[
        '<b>',
        '</b>',
        '<b',
        '<c/>',
        '/>',
        '>',
        '<',
        ' x="1"',
        " y='\n'",
        'x',
        '=',
        '"',
        ' ',
        '\n',
        ']]',
        '\xa0',
      ],
    );
    const jumbles = fc.sample(fc.array(piece, { maxLength: 6 }), { seed: 3, numRuns: 10_000 });
    assert.ok(countAgreements(jumbles.map((pieces) => `<a>${pieces.join('')}</a>`)) > 1000);
  });
});
