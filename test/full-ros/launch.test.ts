import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { until } from '../support/ros.js';
import { projectRoot } from '../support/shared.js';
import { describeWith, LAUNCH, ROS2_CONTROL } from './support/install.js';
import { useFullRos } from './support/session.js';

const ROBOT_FILE = join(projectRoot, 'urdf/example_arm.urdf');

async function assertRefused(launch, reason) {
  assert.equal((await launch.exited).code, 1);
  assert.match(launch.output, reason);
  assert.doesNotMatch(launch.output, /process started/);
}

describeWith(LAUNCH, 'arm_ik.launch.py', () => {
  const ros = useFullRos();

  it('shares no argument with the file that includes it, nor with the next include', async () => {
    const launch = ros.launch(join(import.meta.dirname, 'fixtures/two_arms.launch.py'));
    assert.equal(await ros.getParameter('/left/first', 'controller'), 'on');
    assert.equal(await ros.getParameter('/cell/right/arm_ik', 'controller'), 'joint_trajectory_controller');
    assert.equal(await ros.getParameter('/cell/right/arm_ik', 'use_sim_time'), true);
    await launch.logged(/afterwards: workcell untouched/);
  });

  for (const key of ['/**', '/left/reach', '/**/reach']) {
    it(`reads a parameter file keyed ${key}, and lets an argument win over it`, async () => {
      const text = `${key}:\n  ros__parameters: {velocity_scale: 1, tool_xyz: [0, 0, 1], controller: filed}\n`;
      ros.launch('arm_ik.launch.py', {
        name: 'reach',
        namespace: 'left',
        params_file: ros.file('my parameters.yaml', text),
        robot_file: ROBOT_FILE,
        controller: 'given',
      });
      assert.equal(await ros.getParameter('/left/reach', 'velocity_scale'), 1);
      assert.deepEqual(await ros.getParameter('/left/reach', 'tool_xyz'), [0, 0, 1]);
      assert.equal(await ros.getParameter('/left/reach', 'controller'), 'given');
    });
  }

  it('comes with an example parameter file that holds the defaults, but avoids collisions', async () => {
    const example = join(projectRoot, 'config/arm_ik.yaml');
    ros.launch('arm_ik.launch.py', { name: 'plain' });
    ros.launch('arm_ik.launch.py', { name: 'configured', params_file: example });
    for (const name of Object.keys(parse(readFileSync(example, 'utf8'))['/**'].ros__parameters)) {
      const value = await ros.getParameter('/plain', name);
      assert.notEqual(value, undefined, name);
      assert.equal(
        await ros.getParameter('/configured', name),
        name === 'collisions' ? 'avoid' : value,
        name,
      );
    }
  });

  it('starts nothing when the parameter file is missing', async () => {
    const launch = ros.launch('arm_ik.launch.py', { params_file: '/no/such.yaml' });
    await assertRefused(launch, /there is no file \/no\/such\.yaml/);
  });

  it('points out a misspelt argument', async () => {
    await ros.launch('arm_ik.launch.py', { arm_ik_tip: 'tool0' }).logged(/has no argument arm_ik_tip;/);
  });
});

describeWith(LAUNCH, 'ros2 run arm_ik arm_ik_node', () => {
  const ros = useFullRos();

  it('starts the node, which Ctrl-C ends cleanly', async () => {
    const run = ros.ros2('run', 'arm_ik', 'arm_ik_node', '--ros-args', '-p', `robot_file:=${ROBOT_FILE}`);
    assert.equal(await ros.getParameter('/arm_ik', 'robot_file'), ROBOT_FILE);
    run.pressCtrlC();
    assert.equal((await run.exited).code, 0);
    await until(() => run.processes().length === 0);
  });
});

describeWith(ROS2_CONTROL, 'demo.launch.py', () => {
  const ros = useFullRos();

  it('names the kinds of hardware when given another', async () => {
    await assertRefused(ros.launch('demo.launch.py', { hardware: 'real' }), /\['mock', 'gazebo'\]/);
  });

  it("lets the node's parameter file win over the demo's own settings", async () => {
    const arm_ik_params_file = ros.file('mine.yaml', '/**:\n  ros__parameters: {collisions: ignore}\n');
    ros.launch('demo.launch.py', { rviz: false, arm_ik_params_file });
    assert.equal(await ros.getParameter('/arm_ik', 'collisions'), 'ignore');
  });

  it("starts nothing when the node's parameter file is missing", async () => {
    const launch = ros.launch('demo.launch.py', { rviz: false, arm_ik_params_file: '/no/such.yaml' });
    await assertRefused(launch, /there is no file \/no\/such\.yaml/);
  });
});
