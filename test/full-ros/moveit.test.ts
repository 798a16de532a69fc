import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { assertNear, LEFT, openStation } from '../ros/node/station.js';
import { useRos } from '../support/ros.js';
import { projectRoot } from '../support/shared.js';
import { describeWith } from './support/install.js';

describeWith(['moveit_msgs'], "MoveIt's interfaces", () => {
  const ros = useRos();

  it('serve an unchanged pymoveit2', async function () {
    if (spawnSync('python3', ['-c', 'import pymoveit2'], { env: ros.env }).status !== 0) this.skip();
    const station = await openStation(ros, { node: { moveit_services: true } });
    const client = ros.start('python3', [join(projectRoot, 'test/full-ros/fixtures/pymoveit2_client.py')]);
    assert.equal((await client.exited).code, 0, client.output);
    const seen = JSON.parse(/^\{.*$/m.exec(client.output)[0]);

    assertNear(seen.position, station.arm.forward(LEFT).position, 1e-12);
    assertNear(seen.free, LEFT, 1e-9);
    assert.equal(seen.blocked, null);
    assert.ok(seen.contacts.includes('box') && seen.contacts.includes('link_6'), `${seen.contacts}`);
    assert.deepEqual([seen.allowed, seen.forbidden], [[], seen.contacts]);
    assert.equal(seen.held[0], 'tool0');
    assertNear([seen.held[1], ...seen.sheet], [0.3, 3, 3, 3], 1e-9);
    assert.deepEqual(seen.cleared, [[], []]);
  });
});
