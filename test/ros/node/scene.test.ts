// The node's scene, from an rclpy client. Contacts are judged on the joint states, by a scene that the test builds itself.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createScene } from '../../../src/arm/create-scene.js';
import { latched, until, useRos } from '../../support/ros.js';
import { projectRoot } from '../../support/shared.js';
import { assertNear, codeOf, EXAMPLE_FILE, HOME, openStation } from './station.js';

const SCENE_FILE = join(projectRoot, 'urdf/scenes/example.yaml');
/** The tool points down, 0.55 m out and low enough for the example scene's post to stand between these two. */
const postureAt = (arm, angle, height) =>
  arm.solve(
    {
      position: [0.55 * Math.cos(angle), 0.55 * Math.sin(angle), height],
      orientation: [-Math.sin(angle / 2), Math.cos(angle / 2), 0, 0],
    },
    { seed: HOME.with(0, angle) },
  ).joints;

const box = (id, [x, y, z], size, frame_id = '') => ({
  id,
  pose: { header: { frame_id }, pose: { position: { x, y, z } } },
  primitive: { type: 1, dimensions: size },
});

describe("the node's scene over ROS", () => {
  const ros = useRos({ shared: true });
  let station, judge, markers, paths;
  const update = (request) => ros.call('arm_ik/srv/UpdateScene', station.name('update_scene'), request);
  const at = (angle, height = 0.25) => postureAt(station.arm, angle, height);

  /** Makes a move, checks each joint state of it for contact, and gives its first status. */
  async function travel(joints, code = 'REACHED', meanwhile = async () => {}) {
    await station.measure();
    const from = station.states.messages.length;
    const status = await station.begin(station.pose(joints));
    await meanwhile();
    const end = await station.ends(status, code);
    await station.rests();
    for (const state of station.states.messages.slice(from)) {
      assert.deepEqual(judge.check(station.positionsIn(state)).contacts, []);
    }
    return { first: status.message, last: end.message };
  }

  before(async () => {
    const node = { scene_file: SCENE_FILE, velocity_scale: 1, acceleration_scale: 1, planning_timeout: 20 };
    station = await openStation(ros, { node });
    judge = createScene(station.arm, { file: readFileSync(SCENE_FILE) });
    markers = await ros.subscribe('visualization_msgs/msg/MarkerArray', station.name('scene'), {
      qos: latched(),
    });
    paths = await ros.subscribe('nav_msgs/msg/Path', station.name('planned_path'), { qos: latched() });
  });

  it("shows the scene file's obstacles to a late subscriber", async () => {
    const [wipe, table, post] = (await markers.next()).markers;
    assert.deepEqual(
      [wipe.action, table.ns, post.ns, post.header.frame_id],
      [3, 'table', 'post', 'base_link'],
    );
    assert.deepEqual([post.type, post.scale, post.pose.position.x], [3, { x: 0.08, y: 0.08, z: 0.46 }, 0.55]);
  });

  it('goes round an obstacle, says so, and shows the way', async () => {
    await travel(at(0.6));
    assert.equal(judge.checkTrajectory(station.arm.planMove(at(0.6), at(-0.6)).trajectory).free, false);
    assert.match((await travel(at(-0.6))).first, /detour/);
    const ends = await until(() => {
      const poses = paths.latest?.poses.map(({ pose }) => Object.values(pose.position));
      return poses?.at(-1)[1] < 0 && [...poses[0], ...poses.at(-1)];
    });
    assertNear(
      ends,
      [at(0.6), at(-0.6)].flatMap((joints) => station.arm.forward(joints).position),
      1e-6,
    );
  });

  it('refuses a target inside an obstacle, by name', async () => {
    const status = await station.send(station.pose(at(0)));
    assert.equal(codeOf(status), 'COLLISION');
    assert.match(status.message, /post/);
  });

  it('refuses a request with one bad obstacle, and changes nothing', async () => {
    const response = await update({ remove: ['post'], add: [box('crate', [1, 1, 1], [0.1, 0, 0.1])] });
    assert.deepEqual([response.success, response.ids], [false, ['table', 'post']]);
    assert.match(response.message, /"crate": dimensions/);
  });

  it('takes another way with a box attached', async () => {
    await travel(at(-0.6, 0.52));
    assert.doesNotMatch((await travel(at(0.6, 0.52))).first, /detour/);
    const request = {
      add: [box('part', [0, 0, 0.06], [0.05, 0.05, 0.1], 'tool0')],
      attach: [{ id: 'part' }],
    };
    assert.equal((await update(request)).success, true);
    judge.attach({ id: 'part', type: 'box', size: [0.05, 0.05, 0.1], position: [0, 0, 0.06] }, 'tool0');
    await until(() =>
      markers.latest.markers.some(({ ns, header }) => ns === 'part' && header.frame_id === 'tool0'),
    );
    assert.match((await travel(at(-0.6, 0.52))).first, /detour/);
    assert.deepEqual((await update({ remove: ['part', 'post'] })).ids, ['table']);
    for (const id of ['part', 'post']) judge.remove(id);
  });

  it('brakes before an obstacle that appears in its way', async () => {
    // So slow that the obstacle is there in time, however busy the machine.
    await ros.setParameters('/arm_ik', { velocity_scale: 0.01 });
    const [position, size] = [
      [0.55 * Math.cos(1.5), 0.55 * Math.sin(1.5), 0.5],
      [0.1, 0.1, 0.4],
    ];
    judge.add({ id: 'crate', type: 'box', position, size });
    const { last } = await travel(at(2.5, 0.52), 'STOPPED', () =>
      update({ add: [box('crate', position, size)] }),
    );
    assert.match(last, /crate/);
  });

  it('takes the request that docs/node-scene.md shows', async () => {
    const [, script] = /```python\n([^]*?)```/.exec(
      readFileSync(join(projectRoot, 'docs/node-scene.md'), 'utf8'),
    );
    const client = ros.start('python3', ['-c', script]);
    assert.equal((await client.exited).code, 0, client.output);
    assert.match(client.output, /The scene has 3 obstacles/);
  });

  it('draws a mesh as its triangles', async () => {
    const mesh = { vertices: [{ x: 3 }, { y: 3 }, { z: 3 }], triangles: [{ vertex_indices: [2, 0, 1] }] };
    assert.deepEqual((await update({ clear: true, add: [{ id: 'sheet', mesh }] })).ids, ['sheet']);
    const { points, type } = await until(() => markers.latest.markers.find(({ ns }) => ns === 'sheet'));
    assert.deepEqual([type, ...points.flatMap(Object.values)], [11, 0, 0, 3, 3, 0, 0, 0, 3, 0]);
  });
});

describe('a robot whose mesh is missing', () => {
  const ros = useRos();
  const robot_description = readFileSync(EXAMPLE_FILE, 'utf8').replace(
    /(<link name="link_2">[^]*?<collision>[^]*?<geometry>)[^]*?<\/geometry>/,
    '$1<mesh filename="package://lost/arm.stl"/></geometry>',
  );

  it('moves until it is to avoid something, and is then NOT_READY, naming the mesh', async () => {
    const station = await openStation(ros, { node: { robot_description } });
    await station.reaches(HOME.with(0, 0.02));
    const response = await ros.call('arm_ik/srv/UpdateScene', station.name('update_scene'), {
      add: [box('crate', [1, 1, 1], [1, 1, 1])],
    });
    assert.equal(response.success, false);
    const status = await station.send(station.pose(HOME));
    assert.equal(codeOf(status), 'NOT_READY');
    assert.match(status.message, /package:\/\/lost\/arm\.stl.*link_2.*unchecked_links/);
  });
});
