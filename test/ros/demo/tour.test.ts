import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { loadArm } from '../../../src/files/load-arm.js';
import { loadScene } from '../../../src/files/load-scene.js';
import { planTour, SPEEDS } from '../../../src/ros/demo/tour.js';
import { judge } from '../../../src/ros/demo/verdict.js';
import { describeShared, projectRoot, sharedRobots } from '../../support/shared.js';

/** Plans each stop from the end of the one before, as the node will. */
async function assertTourWorks(path, options = {}, sceneOptions = undefined) {
  const arm = await loadArm(path, { ...options, softLimits: true });
  const scene = sceneOptions && (await loadScene(arm, sceneOptions));
  const { start, goalType, stops } = planTour(arm, scene);
  let q = start;
  for (const { title, kind, pose, expected } of stops) {
    const goal = goalType === 'pose' ? pose : { position: pose.position };
    const { linearSpeed, ...scales } = { ...SPEEDS, scene };
    const planned =
      kind === 'linear' ? arm.planLine(q, goal, { linearSpeed, ...scales }) : arm.planMove(q, goal, scales);
    assert.equal(planned.ok ? 'REACHED' : planned.reason.toUpperCase().replaceAll('-', '_'), expected, title);
    if (!planned.ok) continue;
    if (title.includes('detour')) assert.ok(planned.detour);
    const { duration } = planned.trajectory;
    assert.ok(duration > 0.05 && duration < 60, `${title} takes ${duration} s`);
    q = planned.trajectory.at(duration).positions;
  }
  assert.ok(stops.some((stop) => stop.kind === 'linear'));
  assert.ok(stops.some((stop) => stop.expected !== 'REACHED'));
  return stops.map(({ title }) => title).join('\n');
}

describe("the demo's tour", () => {
  const folder = join(projectRoot, 'urdf');
  for (const file of readdirSync(folder).filter((name) => /\.(urdf|yaml)$/.test(name))) {
    it(`can be made by ${file}`, () => assertTourWorks(join(folder, file)));
  }

  it('goes round the post of the example scene, and is refused a target inside it', async () => {
    const scene = { file: join(folder, 'scenes/example.yaml'), clearance: 0.005 };
    const titles = await assertTourWorks(join(folder, 'example_arm.urdf'), {}, scene);
    assert.match(titles, /detour round the post.*\nA target inside the post/);
  });
});

describeShared("the demo's tour on real robots", () => {
  for (const { name, path, base, tip } of sharedRobots) {
    it(`can be made by ${name}`, () => assertTourWorks(path, { base, tip }));
  }
});

describe("the demo's verdict", () => {
  const at = (x, y = 0, orientation = [0, 0, 0, 1]) => ({ position: [x, y, 0], orientation });
  const passes = (stop, code, path, goalType = 'pose') =>
    judge({ kind: 'joint', pose: at(1), expected: 'REACHED', ...stop }, { code, path }, goalType).ok;

  it('needs both the expected status and the tool on the target', () => {
    assert.ok(passes({}, 'REACHED', [at(0), at(1)]));
    assert.ok(!passes({}, 'STOPPED', [at(0), at(1)]));
    assert.ok(!passes({}, 'REACHED', [at(0), at(0.99)]));
  });

  it('minds the orientation only where it counts', () => {
    const turned = [at(0), at(1, 0, [1, 0, 0, 0])];
    assert.deepEqual(
      [passes({}, 'REACHED', turned), passes({}, 'REACHED', turned, 'position')],
      [false, true],
    );
  });

  it('fails a line that bends or overshoots', () => {
    const line = (middle) => passes({ kind: 'linear' }, 'REACHED', [at(0), middle, at(1)]);
    assert.deepEqual([line(at(0.5)), line(at(0.5, 0.01)), line(at(1.1))], [true, false, false]);
  });

  it('fails a move during which anything touched', () => {
    const scene = { distance: ([gap]) => ({ distance: gap }) };
    const stop = { kind: 'joint', pose: at(1), expected: 'REACHED' };
    const verdict = (...postures) =>
      judge(stop, { code: 'REACHED', path: [at(1)], postures }, 'pose', scene).ok;
    assert.deepEqual([verdict([1], [0.01], [1]), verdict([1], [0], [1])], [true, false]);
  });

  it('fails a refusal during which the arm moved', () => {
    const refusal = (path) => passes({ expected: 'OUT_OF_REACH' }, 'OUT_OF_REACH', path);
    assert.deepEqual([refusal([at(0), at(0)]), refusal([at(0), at(0.1), at(0)])], [true, false]);
  });
});
