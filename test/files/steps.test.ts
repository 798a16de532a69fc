import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { readStepList } from '../../src/files/goals/read-steps.js';

async function read(text, warnings = []) {
  const options = { file: 'steps.csv', motion: 'joint' as const, warn: (warning) => warnings.push(warning) };
  return readStepList(Readable.from([Buffer.from(text)]), options);
}

describe('a list of steps', () => {
  it('gives an arc its via, which needs no orientation', async () => {
    const { steps, lines } = await read('x,y,z,qx,qy,qz,qw,Motion\n1,2,3,,,,,Via\n4,5,6,0,0,0,1,\n');
    const to = { position: [4, 5, 6], orientation: [0, 0, 0, 1] };
    assert.deepEqual(steps, [
      { to, motion: 'arc', via: [1, 2, 3], blend: undefined, linearSpeed: undefined },
    ]);
    assert.deepEqual(lines, [3]);
  });

  it('reads the units of blends and speeds, in the header or in the cell', async () => {
    for (const text of [
      'x;y;z;blend;speed\n1;2;3;0,02;0,25',
      'x,y,z,Blend [mm],Speed (mm/s)\n1,2,3,20,250',
      'x,y,z,blend_cm,speed_m/min\n1,2,3,2,15',
      'x_mm,y_mm,z_mm,blend,speed\n1,2,3,20 mm,15000 mm/min',
    ]) {
      const [{ blend, linearSpeed }] = (await read(text)).steps;
      assert.deepEqual([blend, linearSpeed], [0.02, 0.25], text);
    }
  });

  it('warns of a column that it does not read', async () => {
    const warnings = [];
    await read('x,y,z,feed\n1,2,3,4', warnings);
    assert.match(warnings.join(), /not "feed"/);
  });

  for (const [text, message] of [
    ['x,y,z,motion\n1,2,3,lin', /line 2: motion is "lin". Did you mean "line"/],
    ['x,y,z,motion\n1,2,3,arc', /line 2: An arc needs a row before it/],
    ['x,y,z,motion\n1,2,3,via\n1,2,4,line', /line 3: The row after a via must be an arc/],
    ['x,y,z,motion\n1,2,3,line\n1,2,4,via', /line 3: No arc follows/],
    ['x,y,z,motion\n1,2,3,line\n1,two,3,line', /line 3: y is "two"/],
    ['x,y,z,speed\n1,2,3,0', /must be above 0/],
    ['x,y,z,speed\n1,2,3,50%', /must be a number/],
    ['x,y,z,speed (%)\n1,2,3,50', /has the unit "%"/],
    ['x,y,z,max speed\n1,2,3,1', /Name one column speed/],
    ['x_mm,y_mm,z_mm,speed\n1,2,3,250', /"x_mm" has a unit, but "speed" has none/],
    ['x,y,z,blend\n1,2,3,-1', /must be 0 or more/],
    ['x,y,z\n', /no steps/],
    [`x,y,z\n${'1,2,3\n'.repeat(20_001)}`, /line 20002: .* 20000 steps at most/],
  ] as const) {
    it(`is refused: ${message.source}`, () => assert.rejects(read(text), message));
  }
});
