import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PARAMETERS } from '../../../src/ros/node/parameters.js';
import { latched, until, useRos } from '../../support/ros.js';
import { projectRoot } from '../../support/shared.js';
import { assertNear, codeOf, EXAMPLE_FILE, HOME, LEFT, openStation, RIGHT, Station } from './station.js';

const FAST = { velocity_scale: 1, acceleration_scale: 1 };
const JOINTS = ['joint_1', 'joint_2', 'joint_3', 'joint_4', 'joint_5', 'joint_6'];

describe('the node, as it is set up', () => {
  const ros = useRos();
  let folder;
  before(() => (folder = mkdtempSync(join(tmpdir(), 'arm-ik-node-'))));
  after(() => rmSync(folder, { recursive: true }));
  const write = (name, text) => (writeFileSync(join(folder, name), text), join(folder, name));

  it('says once what it is waiting for, refuses meanwhile, and goes on through restarts of the robot', async () => {
    const station = new Station(ros, { node: FAST });
    station.startNode();
    await station.node.logged(/Waiting for the robot's description on \/robot_description/);
    await station.listen();
    assert.equal(codeOf(await station.send(station.pose(LEFT))), 'NOT_READY');

    station.startSim();
    await station.node.logged(/Ready for targets/);
    assertNear(await station.rests(), HOME, 0);
    await station.reaches(LEFT);

    await station.sim.stop();
    await station.node.logged(/Ready for targets[^]*Waiting for something to subscribe/);
    station.startSim({ initial_positions: RIGHT, joints: JOINTS.toReversed() });
    await station.node.logged(/Ready for targets[^]*Ready for targets/);
    assertNear(await station.rests(), RIGHT, 0);
    await station.reaches(HOME);
    assert.equal(station.node.output.match(/Waiting for the robot's description/g).length, 1);
  });

  it('refuses a target sent before any joint state, naming the topic', async () => {
    const station = new Station(ros, {
      node: { ...FAST, robot_file: EXAMPLE_FILE },
      sim: { publish_joint_states: false },
    });
    station.startSim();
    station.startNode();
    await station.listen();
    const status = await station.send(station.pose(LEFT));
    assert.deepEqual(
      [codeOf(status), status.message],
      ['NOT_READY', 'Waiting for joint states on /joint_states.'],
    );
    await station.fault({ publish_joint_states: true });
    assertNear(await station.rests(), HOME, 0);
    await station.reaches(RIGHT);
  });

  it('can itself be restarted, and stops the motion that it left running', async () => {
    const station = await openStation(ros, { node: { velocity_scale: 0.01 } });
    await station.underWay(HOME.with(0, 2.9));
    station.node.signal('SIGKILL');
    await station.node.exited;
    // Under the old name, the dead node's services would linger in the graph until its lease ran out.
    const node = ros.startNode({}, { args: ['-r', '__node:=again'] });
    await node.logged(/Ready for targets/);
    await ros.call('std_srvs/srv/Trigger', '/again/stop');
    assert.ok((await station.rests())[0] < 2.8);
  });

  it('takes up a changed description, and refuses once its tip is gone', async () => {
    const station = await openStation(ros, { tip: 'tool0', node: FAST });
    const description = await ros.publisher('std_msgs/msg/String', '/robot_description', { qos: latched() });
    const urdf = readFileSync(EXAMPLE_FILE, 'utf8');
    await description.publish({ data: urdf.replaceAll('tool0', 'gripper') });
    await station.node.logged(/"tool0" is not a link/);
    assert.match((await station.send(station.pose(LEFT))).message, /"tool0" is not a link/);

    await description.publish({
      data: urdf.replace('upper="2.967"', 'upper="0.5"').replace('"example_arm"', '"narrow"'),
    });
    await station.node.logged(/narrow: 6 joints/);
    await station.reaches(RIGHT);
    const { solutions } = await ros.call('arm_ik/srv/SolveIk', '/arm_ik/solve_ik', {
      target: station.pose(LEFT),
      all: true,
    });
    assert.ok(solutions.every(({ position }) => position[0] <= 0.5));
  });

  it("forwards positions in the controller's own order", async () => {
    const node = { ...FAST, controller_type: 'forward', controller: 'forward_controller' };
    const station = await openStation(ros, {
      node,
      sim: { controller: 'forward_controller', joints: JOINTS.toReversed() },
    });
    await station.reaches(LEFT);
    assertNear(await station.measure(), LEFT, 0.01);
  });

  it('forwards nothing to a controller that commands velocities', async () => {
    const station = new Station(ros, {
      node: { controller_type: 'forward' },
      sim: { interface_name: 'velocity' },
    });
    station.startSim();
    station.startNode();
    await station.node.logged(/interface_name "velocity"/);
    await station.listen();
    assert.equal(codeOf(await station.send(station.pose(LEFT))), 'NOT_READY');
  });

  it('drives hardware by set-points alone', async () => {
    await (await openStation(ros, { node: { ...FAST, controller_type: 'none' } })).reaches(LEFT);
  });

  it('drives two arms side by side, one through remapped topics', async () => {
    const left = await openStation(ros, { namespace: '/left', node: FAST });
    const right = await openStation(ros, {
      namespace: '/cell/right',
      sim: { controller: 'other' },
      simArgs: ['-r', 'joint_states:=states'],
      statesTopic: '/cell/right/states',
      node: FAST,
      nodeArgs: [
        '-r',
        'joint_states:=states',
        '-r',
        'joint_trajectory_controller/joint_trajectory:=other/joint_trajectory',
      ],
    });
    await Promise.all([left.reaches(LEFT), right.reaches(RIGHT)]);
  });

  it('takes parameters from a file as launch writes it, with a tool and a limits file', async () => {
    const limits = write(
      'limits.yaml',
      'joint_limits:\n  joint_1: {has_velocity_limits: true, max_velocity: 0.9}\n',
    );
    const parameters = write(
      'parameters.yaml',
      `/other: {ros__parameters: {counts: [1, 2, 3]}}
/**/arm_ik: {ros__parameters: {acceleration_scale: 1}}
/left/arm_ik:
  ros__parameters:
    velocity_scale: 1
    limits_file: ${limits}
    tool_rpy: [0, 0, 0]
    tool_xyz: !!python/tuple [0.0, 0.0, 0.1]
`,
    );
    const station = await openStation(ros, { namespace: '/left', nodeArgs: ['--params-file', parameters] });
    assert.equal(await ros.getParameter('/left/arm_ik', 'acceleration_scale'), 1);
    const trajectories = await station.trajectories();
    await station.ends(
      await station.begin({ pose: { position: { x: 0.2, y: 0.5, z: 0.4 }, orientation: { y: 1, w: 0 } } }),
      'REACHED',
    );
    await station.assertToolAt([0.2, 0.5, 0.5]);
    const { points } = await trajectories.next();
    assertNear([Math.max(...points.map(({ velocities }) => velocities[0]))], [0.9], 1e-6);

    assert.match((await ros.setParameters('/left/arm_ik', { velocity_scale: 1.5 })).reason, /at most 1/);
    assert.equal((await ros.setParameters('/left/arm_ik', { tip_link: 'link_3' })).successful, false);
  });

  it('expands a xacro file with its arguments, but never text from the topic', async () => {
    const xacro = `<robot name="made" xmlns:xacro="http://www.ros.org/wiki/xacro"><xacro:arg name="tip" default="end"/>
      <link name="base"/><link name="$(arg tip)"/>
      <joint name="turn" type="continuous"><parent link="base"/><child link="$(arg tip)"/></joint></robot>`;
    await ros
      .startNode({ robot_file: write('arm.xacro', xacro), xacro_args: ['tip:=pen'] })
      .logged(/from base to pen/);

    const node = ros.startNode({}, { namespace: '/other' });
    await (
      await ros.publisher('std_msgs/msg/String', '/other/robot_description', { qos: latched() })
    ).publish({ data: xacro });
    await node.logged(/ERROR.*xacro/);
    assert.doesNotMatch(node.output, /from base to/);
  });

  it('does not start with a bad value, and says which and why', async () => {
    const robot_file = EXAMPLE_FILE;
    const cases = [
      [{ velocity_scale: 2 }, /velocity_scale.*above 0 and at most 1/],
      [{ controller_type: 'effort' }, /controller_type.*trajectory, forward, action, none/],
      [{ robot_file: join(folder, 'missing.urdf') }, /missing\.urdf/],
      [{ robot_file, tip_link: 'tool' }, /Did you mean "tool0"/],
      [{ robot_file, locked_joints: ['joint6'] }, /locked_joints.*"joint_6"/],
      [
        {
          robot_file,
          limits_file: write('bad.yaml', 'joint_limits:\n  jiont_1: {has_velocity_limits: false}\n'),
        },
        /"joint_1"/,
      ],
    ];
    for (const [parameters, message] of cases) {
      const node = ros.startNode(parameters);
      assert.equal((await node.exited).code, 2, node.output);
      await until(() => message.test(node.output), `${message} in ${node.output}`);
    }
  });
});

describe('the table of parameters in docs/ros-interface.md', () => {
  it('has each parameter, with its default', () => {
    const section = readFileSync(join(projectRoot, 'docs/ros-interface.md'), 'utf8')
      .split('## Parameters')[1]
      .split('\n## ')[0];
    const documented = [...section.matchAll(/^\| `(\w+)` +\| `(.*?)` +\|/gm)].map(([, name, value]) => [
      name,
      value,
    ]);
    const asYaml = (value) =>
      Array.isArray(value)
        ? `[${value.join(', ')}]`
        : value === Infinity
          ? '.inf'
          : value === ''
            ? "''"
            : String(value);
    const declared = Object.entries(PARAMETERS).map(([name, spec]) => [name, asYaml(spec.default)]);
    assert.deepEqual(documented, [...declared, ['use_sim_time', 'false']]);
  });
});
