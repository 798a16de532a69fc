// The viewer with collisions checked, and with the kinds of goal that leave part of the orientation free.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createScene, loadArm, loadScene, parseArm } from '../../src/index.js';
import { angleBetween, fromRpy, rotate } from '../../src/math/quat.js';
import { distance } from '../../src/math/vec3.js';
import { Session } from '../../src/viewer/session.js';
import { readReport } from '../support/robot-text.js';
import { projectRoot } from '../support/shared.js';
import { describeInBrowser, picture, type } from './support/browser.js';
import { textStl } from './support/samples.js';
import { exampleArm, runView, useFolder } from './support/view-command.js';

const exampleScene = join(projectRoot, 'urdf/scenes/example.yaml');
const DOWN = fromRpy([Math.PI, 0, 0]);

describe('a session with a scene', () => {
  let arm, scene, session;
  before(async () => {
    arm = await loadArm(exampleArm);
    scene = await loadScene(arm, { file: exampleScene });
  });
  beforeEach(() => (session = new Session(arm, undefined, scene)));
  afterEach(() => session.close());

  it('opens free of collisions, and has a detour to play', () => {
    assert.ok(scene.check(session.joints).free);
    session.plan('joint');
    assert.ok(scene.checkTrajectory(session.motion.trajectory).free);
    assert.equal(scene.checkTrajectory(session.motion.direct).free, false);
  });

  it('leaves the arm where it is for a target in an obstacle, and tells what would touch', () => {
    const { joints } = session;
    session.setTarget({ position: [0.55, 0, 0.3], orientation: DOWN });
    assert.deepEqual([session.outcome.reason, session.joints], ['collision', joints]);
    assert.ok(distance(arm.forward(session.blocked).position, [0.55, 0, 0.3]) < 1e-9);
    assert.ok(session.contacts.some(({ a, b }) => [a, b].includes('post')));
  });

  it('lists only the branches that are free', () => {
    const crowded = createScene(arm);
    // It is in the way of the upper arm where the shoulder is turned away from the target.
    crowded.add({ id: 'ball', type: 'sphere', radius: 0.03, position: [0.124, -0.044, 0.55] });
    const other = new Session(arm, [0.8, 0.26, 0.52, 0, 0.78, 0], crowded);
    other.close();
    const { solutions } = arm.solveAll(other.goal);
    const free = solutions.filter(({ joints }) => crowded.check(joints).free);
    assert.ok(free.length > 0 && free.length < solutions.length);
    assert.equal(other.branches.length, free.length);
  });

  it('refuses a line through an obstacle', () => {
    session.setTarget({ position: [0.55, -0.3, 0.3], orientation: DOWN });
    session.startHere();
    session.setTarget({ position: [0.55, 0.3, 0.3], orientation: DOWN });
    session.plan('line');
    assert.equal(session.motion, undefined);
    assert.match(session.refusal, /post/);
  });

  it('opens elsewhere if an obstacle is where it would have opened', () => {
    const crowded = createScene(arm);
    crowded.add({ id: 'ball', type: 'sphere', radius: 0.2, position: session.target.position });
    const other = new Session(arm, undefined, crowded);
    other.close();
    assert.ok(crowded.check(other.joints).free && crowded.check(other.start).free);
  });
});

describe('a session of a five-joint arm', () => {
  const arm = parseArm(readReport('five.urdf'));
  const opening = [0, -0.5, 1, -0.3, 0];
  const { position, orientation } = arm.forward(opening);
  const aside = { position: [position[0] - 0.03, 0.1, position[2]], orientation };
  const toolAfter = (kind) => {
    const session = new Session(arm, opening);
    session.setKind(kind);
    session.setTarget(aside);
    session.close();
    return session.outcome.ok ? arm.forward(session.joints) : undefined;
  };

  it('meets a position whose pose it cannot, by giving up the orientation or only the yaw', () => {
    assert.equal(toolAfter('pose'), undefined);
    const [first, yawed] = [toolAfter('position-first'), toolAfter('free-yaw')];
    for (const tool of [first, yawed]) assert.ok(distance(tool.position, aside.position) < 1e-6);
    assert.ok(
      angleBetween(first.orientation, orientation) <= angleBetween(yawed.orientation, orientation) + 1e-6,
    );
    const heightOfX = (turn) => rotate(turn, [1, 0, 0])[2];
    assert.ok(Math.abs(heightOfX(yawed.orientation) - heightOfX(orientation)) < 1e-6);
  });
});

describeInBrowser('the viewer page with a scene', (test) => {
  const { path, write } = useFolder();
  const text = (page, selector) => page.locator(selector).textContent();
  const isRed = (red, green, blue) => red > 1.6 * green && red > 1.6 * blue && Math.abs(green - blue) < 12;
  const isViolet = (red, green, blue) => blue > red + 15 && red > green + 8;

  test('draws a mesh obstacle, marks what touches it, and keeps it in place for another base', async (open) => {
    write({
      'pillar.stl': textStl,
      'cell.yaml': 'obstacles: [{ id: <b>pillar, type: mesh, file: pillar.stl, position: [0.55, 0, 0] }]',
    });
    const { status } = await runView(exampleArm, '--scene', path('cell.yaml'), '--out', path('arm.html'));
    assert.equal(status, 0);
    assert.ok(!readFileSync(path('arm.html'), 'utf8').includes(path()), 'no folder is named');
    const page = await open(pathToFileURL(path('arm.html')).href);
    const before = await picture(page);
    assert.ok(before(isViolet).length > 1000);
    await page.getByRole('button', { name: 'Joint move' }).click();
    await page.locator('#detour').waitFor();
    await page.getByRole('button', { name: 'Close' }).click();

    await type(page, 'joint_1', 0);
    assert.equal(await text(page, '#verdict'), 'In collision');
    assert.match(await text(page, '#reason'), /<b>pillar/);
    const after = await picture(page);
    assert.ok(after(isRed).length > before(isRed).length + 1000);

    // link_1's frame lies above the base, so the pillar must move down in it to stay where it is.
    const gapAboveIt = async () => {
      for (const joint of [2, 3, 4, 5, 6]) await type(page, `joint_${joint}`, joint === 3 ? 0.49 : 0);
      return text(page, '#gap');
    };
    const gap = await gapAboveIt();
    assert.match(gap, /^[\d.]+ mm from <b>pillar/);
    await page.getByLabel('Base link').selectOption('link_1');
    await page.locator('#target-frame', { hasText: 'link_1' }).waitFor();
    assert.equal(await gapAboveIt(), gap);
  });
});
