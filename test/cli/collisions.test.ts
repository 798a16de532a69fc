import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createScene, loadArm, loadScene, parseArm } from '../../src/index.js';
import { clampToLimits } from '../../src/model/chain.js';
import { runCli } from '../support/cli.js';
import { projectRoot } from '../support/shared.js';

const CELL = 'urdf/example_arm.urdf --scene urdf/scenes/example.yaml';
const json = async (command) => JSON.parse((await runCli(`${command} --json`)).stdout);

describe('the commands, with collisions', () => {
  it('inspect lists the shapes, the obstacles and the pairs that always touch', async () => {
    const { stdout } = await runCli(`inspect ${CELL}`);
    assert.match(stdout, /link_5 +2 × cylinder/);
    assert.match(stdout, /post \(cylinder\)/);
    const { collisions } = await json('inspect urdf/articulated_6r.yaml --collisions');
    assert.ok(collisions.alwaysTouching.some((pair) => pair.toSorted().join() === 'link4,link6'));
  });

  it('fk names what touches, or else what is nearest', async () => {
    assert.match((await runCli(`fk ${CELL} --joints 0,0.3,0.5,0,0.77,0`)).stdout, /link_6 and post touch/);
    const { collisions } = await json(`fk ${CELL} --joints 0,0.2,0.46,0,0.9108,0`);
    // The flange is at z = 0.4738, over a post that is 0.46 high.
    assert.ok(collisions.free && Math.abs(collisions.nearest.distance - 0.0138) < 1e-4);
  });

  it('solve refuses a goal inside an obstacle, and names it', async () => {
    const goal = '--position 0.55,0,0.3 --orientation 0,1,0,0';
    const { code, stdout } = await runCli(`solve ${CELL} ${goal}`);
    assert.equal(code, 1);
    assert.match(stdout, /\(collision\).*post/);
    assert.equal((await runCli(`solve urdf/example_arm.urdf --collisions ${goal}`)).code, 0);
  });

  it('refuses a scene that cannot be had as bad input', async () => {
    for (const flags of ['--scene nowhere.yaml', '--unchecked link_9', '--scene a.yaml --no-collisions']) {
      const { code, stderr } = await runCli(`fk urdf/example_arm.urdf --joints 0,0,0,0,0,0 ${flags}`);
      assert.equal(code, 2, stderr);
    }
  });
});

describe('the example DH tables', () => {
  const tables = readdirSync(join(projectRoot, 'urdf')).filter((name) => name.endsWith('.yaml'));
  for (const name of tables) {
    it(`${name} has a body, converted too, that is free at zero`, async () => {
      const arm = await loadArm(join(projectRoot, 'urdf', name));
      const zero = arm.joints.map((joint) => clampToLimits(joint, 0));
      for (const scene of [await loadScene(arm), createScene(parseArm(arm.description.urdf))]) {
        assert.deepEqual(scene.warnings, []);
        assert.deepEqual(scene.check(zero).contacts, []);
        scene.add({ id: 'ball', type: 'sphere', radius: 0.001, position: arm.forward(zero).position });
        assert.equal(scene.check(zero).free, false);
      }
    });
  }
});
