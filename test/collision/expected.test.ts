// Verdicts and distances on real robots, against those of coal.
import assert from 'node:assert/strict';
import { loadArm, loadScene } from '../../src/index.js';
import { linksFixedTo } from '../../src/model/tree.js';
import { collisionRobots, expectedOf, packages, withUrdf } from '../support/collision-robots.js';
import { describeShared } from '../support/shared.js';

const keyOf = (a, b) => [a, b].sort().join(' and ');

/** Whether the build of the robot leaves a pair to be checked. `b` may be an obstacle. */
function checkedPairs({ robot, chain }) {
  const bodyOf = new Map(robot.links.map((link) => [link, [...linksFixedTo(robot, link)].sort()[0]]));
  const jointed = new Set(
    robot.joints.map(({ parent, child }) => keyOf(bodyOf.get(parent), bodyOf.get(child))),
  );
  return (a, b) =>
    bodyOf.has(b)
      ? bodyOf.get(a) !== bodyOf.get(b) && !jointed.has(keyOf(bodyOf.get(a), bodyOf.get(b)))
      : bodyOf.get(a) !== bodyOf.get(chain.base);
}

describeShared('collisions on real robots', () => {
  for (const robot of collisionRobots) {
    it(`finds coal's contacts and nearest distance in 300 postures of ${robot.name}`, async () => {
      const { root, joints, links, obstacles, postures, cutoff } = expectedOf(robot);
      const [arm, scene] = await withUrdf(robot, async (path) => {
        const loaded = await loadArm(path, { base: robot.base, tip: robot.tip });
        return [loaded, await loadScene(loaded, { packages })];
      });
      obstacles.forEach((obstacle, i) => scene.add({ ...obstacle, id: `obstacle ${i}`, frame: root }));
      const isChecked = checkedPairs(arm.description);

      for (const { q, self, scene: near, inside = [] } of postures) {
        const valueOf = (name) => q[joints.indexOf(name)];
        scene.setJoints(Object.fromEntries(scene.heldJoints.map((name) => [name, valueOf(name)])));
        const expected = [
          ...[...self, ...inside].map(([a, b, distance = 0]) => [links[a], links[b], distance]),
          ...near.map(([link, obstacle, distance]) => [links[link], `obstacle ${obstacle}`, distance]),
        ].filter(([a, b]) => isChecked(a, b));
        const touching = new Set(expected.filter(([, , gap]) => gap === 0).map(([a, b]) => keyOf(a, b)));

        const posture = arm.joints.map(({ name }) => valueOf(name));
        const { free, contacts } = scene.check(posture);
        assert.deepEqual(contacts.map(({ a, b }) => keyOf(a, b)).sort(), [...touching].sort());
        assert.equal(free, touching.size === 0);
        const least = Math.min(cutoff, ...expected.map(([, , distance]) => distance));
        const { distance } = scene.distance(posture);
        assert.ok(
          Math.abs(Math.min(distance, cutoff) - least) <= 1e-6,
          `${distance} is not ${least} at ${q}`,
        );
      }
    });
  }
});
