import assert from 'node:assert/strict';
import { runCli } from '../support/cli.js';

const REPORTS = 'test/fixtures/reports';
const json = async (args, input?) => JSON.parse((await runCli(`${args} --json`, input)).stdout);

describe('a refusal that names the flag to use', () => {
  const cases = [
    ['priority', `solve ${REPORTS}/five.urdf --position 0.3,0.1,0.1 --rpy 0,0,0`],
    [
      'tolerance',
      `plan ${REPORTS}/six-parked.urdf --from 0,0,0,0,0.5,0 --position 0.35,0,0.402 --rpy 0,0.5,0`,
    ],
  ];
  for (const [name, command] of cases) {
    it(`is cured by that --${name}`, async () => {
      const { code, stdout } = await runCli(command);
      assert.equal(code, 1);
      const [flag] = stdout.match(new RegExp(`--${name} \\S+`));
      assert.ok((await json(`${command} ${flag}`)).error);
    });
  }
});

describe('--free-axis-in base', () => {
  it('leaves the yaw to a five-joint arm, in a goal list too', async () => {
    const solve = `solve ${REPORTS}/five.urdf --free-axis z --free-axis-in base`;
    const one = await json(`${solve} --position 0.3,0.1,0.1 --rpy 0.2,0.5,0`);
    assert.ok(Math.abs(one.joints[3] + one.joints[2] + one.joints[1] - 0.5) < 1e-9);
    assert.equal(one.error, undefined);
    const listed = await json(`${solve} --goals -`, 'x,y,z,roll,pitch,yaw\n0.3,0.1,0.1,0.2,0.5,0\n');
    assert.deepEqual(listed.joints, one.joints);
  });
});
