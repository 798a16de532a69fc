import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { parseArm } from '../../src/arm/parse-arm.js';
import { distance } from '../../src/math/vec3.js';
import { useFolders } from '../runtime/processes.js';
import { useRos } from '../support/ros.js';
import { projectRoot } from '../support/shared.js';

/** Half of the height of RViz's view, in rad. */
const HALF_VIEW = Math.PI / 8;

const LARGE_ARM = `<robot name="large">
  <link name="foot"/><link name="upper"/><link name="fore"/><link name="flange"/>
  <joint name="a" type="continuous"><parent link="foot"/><child link="upper"/><origin xyz="0 0 1.5"/><axis xyz="0 0 1"/></joint>
  <joint name="b" type="continuous"><parent link="upper"/><child link="fore"/><origin xyz="1.5 0 0"/><axis xyz="0 1 0"/></joint>
  <joint name="c" type="fixed"><parent link="fore"/><child link="flange"/><origin xyz="1.5 0 0"/></joint>
</robot>`;

describe('arm_ik_rviz', () => {
  const ros = useRos();
  const newFolder = useFolders();

  it('opens RViz on a large arm in a namespace and with a frame prefix, and shows both its base and its tool', async () => {
    const folder = newFolder();
    const robot_file = join(folder, 'large.urdf');
    writeFileSync(robot_file, LARGE_ARM);
    writeFileSync(join(folder, 'rviz2'), '#!/bin/sh\necho "$@" > "$0.args"; cp "$2" "$0.yaml"', {
      mode: 0o755,
    });
    const start = [2.5, -0.3];
    const [frame_prefix, namespace] = ['left/', '/left'];
    ros.startSim({ robot_file, frame_prefix, initial_positions: start }, { namespace });
    ros.startNode({ frame_prefix, state_timeout: 5 }, { namespace });

    const script = [
      join(projectRoot, 'scripts/open-rviz.py'),
      '--template',
      join(projectRoot, 'config/arm_ik.rviz'),
    ];
    const opener = ros.start('python3', [...script, '--fullscreen', '--ros-args', '-r', '__ns:=/left'], {
      PATH: `${folder}:${ros.env.PATH}`,
      TMPDIR: folder,
    });
    assert.equal((await opener.exited).code, 0, opener.output);

    assert.match(
      readFileSync(join(folder, 'rviz2.args'), 'utf8'),
      /^-d \S+ --fullscreen --ros-args -r __ns:=\/left\n$/,
    );
    const config = parse(readFileSync(join(folder, 'rviz2.yaml'), 'utf8'))['Visualization Manager'];
    const display = (name) => config.Displays.find(({ Name }) => Name === name);
    assert.equal(config['Global Options']['Fixed Frame'], 'left/foot');
    assert.equal(display('Robot')['TF Prefix'], 'left');
    assert.equal(display('Robot')['Description Topic'].Value, '/left/robot_description');
    assert.equal(display('Target')['Interactive Markers Namespace'], '/left/arm_ik/marker');
    assert.deepEqual(
      ['Tool', 'Scene', 'Planned path'].map((name) => display(name).Topic.Value),
      ['/left/arm_ik/current_pose', '/left/arm_ik/scene', '/left/arm_ik/planned_path'],
    );
    const view = config.Views.Current;
    const { X, Y, Z } = view['Focal Point'];
    const radius = view.Distance * Math.sin(HALF_VIEW);
    const points = [[0, 0, 0], parseArm(LARGE_ARM).forward(start).position];
    const furthest = Math.max(...points.map((point) => distance(point, [X, Y, Z])));
    assert.ok(
      furthest < radius && furthest > radius / 2,
      `${furthest} m from the middle of a view of ${radius} m`,
    );
  });
});
