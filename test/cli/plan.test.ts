import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { parseXml } from '@rgrove/parse-xml';
import { parse } from 'csv-parse/sync';
import { assertLine, ownArm } from '../motion/support.js';
import { runCli } from '../support/cli.js';
import { assertClose } from '../support/postures.js';
import { joint, scratchFiles, urdf } from '../support/robot-text.js';

const PLAN = 'plan urdf/example_arm.urdf --from 0,0,0,0,1,0';
const GOAL = '--position 0.5,-0.1,0.4 --orientation 0,1,0,0';
const goal = { position: [0.5, -0.1, 0.4], orientation: [0, 1, 0, 0] };

const elementsOf = (node) =>
  (node.children ?? []).flatMap((child) => (child.name ? [child, ...elementsOf(child)] : []));

describe('arm-ik plan', () => {
  const write = scratchFiles();

  it('prints a table from the start to the goal', async () => {
    const { code, stdout } = await runCli(`${PLAN} ${GOAL}`);
    const lines = stdout.trim().split('\n');
    assert.equal(code, 0);
    assert.match(lines[0], /time +joint_1 /);
    assert.match(lines.at(-1), /^Planned: a joint move of [\d.]+ s\.$/);
    const end = lines.at(-2).trim().split(/ +/).map(Number).slice(1);
    assertClose(ownArm('example_arm.urdf').forward(end).position, goal.position, 1e-5);
  });

  it("prints the library's line as JSON, at its knots", async () => {
    const { stdout } = await runCli(`${PLAN} ${GOAL} --line --linear-speed 0.2 --velocity-scale 0.5 --json`);
    const arm = ownArm('example_arm.urdf');
    const options = { linearSpeed: 0.2, velocityScale: 0.5 };
    const { trajectory } = arm.planLine([0, 0, 0, 0, 1, 0], goal, options);
    assertLine(arm, trajectory, goal, options);
    const points = trajectory.knots.map((time) => ({ time, ...trajectory.at(time) }));
    const expected = { ok: true, trajectory: { duration: trajectory.duration, overruns: [], points } };
    assert.equal(stdout, `${JSON.stringify(expected)}\n`);
  });

  it('prints CSV at even times, in degrees if asked', async () => {
    const { stdout } = await runCli(
      'plan urdf/planar_2r.yaml --from 0,0 --from-velocities 10,0 --to 90,-45 --degrees --csv --dt 0.01',
    );
    const rows = parse(stdout, { columns: true, cast: true });
    assert.deepEqual(
      rows.slice(0, 4).map(({ time }) => time),
      [0, 0.01, 0.02, 0.03],
    );
    const [position, velocity] = ['joint1 (deg)', 'joint1_velocity (deg/s)'];
    assertClose([rows[0][velocity], rows.at(-1)[position], rows.at(-1)[velocity]], [10, 90, 0]);
    assertClose([(rows[31][position] - rows[29][position]) / 0.02], [rows[30][velocity]], 0.05);
  });

  it('draws each curve between its limits', async () => {
    const path = write('plot.svg', '');
    await runCli([...`${PLAN} --to 2,0,0,0,1,0 --velocity-scale 0.3 --plot`.split(' '), path]);
    const panels = elementsOf(parseXml(readFileSync(path, 'utf8'))).filter(({ name }) => name === 'g');
    assert.equal(panels.length, 18);
    const gaps = panels.map((panel) => {
      const parts = (kind) => elementsOf(panel).filter(({ attributes }) => attributes.class === kind);
      const [bottom, top] = parts('limit').map(({ attributes }) => Number(attributes.y1));
      const heights = parts('curve')[0]
        .attributes.points.split(' ')
        .map((point) => Number(point.split(',')[1]));
      assert.ok(heights.every((height) => height >= top && height <= bottom));
      return Math.min(...heights) - top;
    });
    assert.ok(gaps[0] > 0 && gaps[1] === 0 && gaps[2] === 0);
  });

  it("keeps a joint's name as text in the plot and the CSV", async () => {
    const robot = write(
      'robot.urdf',
      urdf([joint('=1,&lt;b&gt;&amp;', 'base', 'tool0', { type: 'continuous', inner: '' })]),
    );
    const path = write('plot.svg', '');
    const { stdout } = await runCli(['plan', robot, '--from', '0', '--to', '0', '--csv', '--plot', path]);
    assert.equal(parse(stdout)[0][1], "'=1,<b>&");
    const svg = readFileSync(path, 'utf8');
    assert.ok(elementsOf(parseXml(svg)).some(({ name, text }) => name === 'tspan' && text === '=1,<b>&'));
    assert.doesNotMatch(svg, /NaN|Infinity/);
  });

  it('warns of a limit that cannot be avoided', async () => {
    const { code, stderr } = await runCli(
      'plan urdf/example_arm.urdf --from 2.9,0,0,0,1,0 --from-velocities 3,0,0,0,0,0 --to 0,0,0,0,0,0',
    );
    assert.equal(code, 0);
    assert.match(stderr, /warning: joint_1 is too fast to stop/);
  });

  it('exits 1 for a line that cannot be followed, with no plot and no rows', async () => {
    const path = `${write('other', '')}.svg`;
    const { code, stdout, stderr } = await runCli([
      ...`${PLAN} --position 2,0,0.5 --line --csv --plot`.split(' '),
      path,
    ]);
    assert.deepEqual([code, stdout, existsSync(path)], [1, '', false]);
    assert.match(stderr, /out-of-reach.*% of the way along/);
  });

  for (const [flags, pattern] of [
    ['--json', /Say where to go/],
    [`${GOAL} --linear-speed 0.1`, /need --line/],
    [`${GOAL} --velocity-scale 2`, /--velocity-scale must be/],
    [`${GOAL} --dt 1e-12`, /would print over/],
    ['--to 0,0,0,0,0,0 --line', /cannot be used with/],
    [`${GOAL} --plot no/such/folder.svg`, /folder.svg/],
  ]) {
    it(`exits 2 for ${flags}`, async () => {
      const { code, stdout, stderr } = await runCli(`${PLAN} ${flags}`);
      assert.deepEqual([code, stdout], [2, '']);
      assert.match(stderr, pattern);
    });
  }
});

describe('arm-ik plan --steps', () => {
  const write = scratchFiles();
  const SCENE = '--scene urdf/scenes/example.yaml';

  it("prints the library's sequence", async () => {
    const file = write('steps.csv', 'x,y,z,motion,blend,speed\n0.4,-0.2,0.3,,0.02,\n0.4,0,0.3,line,,0.1\n');
    const { trajectory, stepTimes } = JSON.parse((await runCli(`${PLAN} --steps ${file} --json`)).stdout);
    const expected = ownArm('example_arm.urdf').planSequence(
      [0, 0, 0, 0, 1, 0],
      [
        { to: { position: [0.4, -0.2, 0.3] }, blend: 0.02 },
        { to: { position: [0.4, 0, 0.3] }, motion: 'line', linearSpeed: 0.1 },
      ],
    );
    assert.deepEqual([trajectory.duration, stepTimes], [expected.trajectory.duration, expected.stepTimes]);
  });

  it('plans the example in its scene', async () => {
    const { stdout } = await runCli(`${PLAN} --steps urdf/steps/example.csv ${SCENE}`);
    assert.match(stdout, /Planned: 5 steps in [\d.]+ s\./);
  });

  it("names the file's line of a step that is refused", async () => {
    const { code, stdout } = await runCli(`${PLAN} --steps - --line`, 'x,y,z\n0.4,0,0.4\n\n3,0,0.4\n');
    assert.equal(code, 1);
    assert.match(stdout, /stdin, step 2 \(line 4\): The line fails [\d.]+% of the way along/);
  });

  it('says that a move is a detour, unless those are off', async () => {
    const move = `plan urdf/example_arm.urdf --from -0.6,0.6,0.2,0,0.8,0 --to 0.6,0.6,0.2,0,0.8,0 ${SCENE}`;
    assert.match((await runCli(move)).stdout, /Planned: a detour of/);
    assert.match((await runCli(`${move} --no-detours`)).stdout, /No solution \(collision\).*post/);
  });
});
