import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { until, useRos } from '../../support/ros.js';
import { projectRoot } from '../../support/shared.js';

/** A file of /proc; empty once the process has ended. */
function readProc(...parts) {
  try {
    return readFileSync(join('/proc', ...parts), 'utf8');
  } catch {
    return '';
  }
}

const commandOf = (pid) => readProc(pid, 'cmdline');

function descendants(pid) {
  const isChild = (other) => readProc(other, 'status').includes(`\nPPid:\t${pid}\n`);
  const children = readdirSync('/proc').filter((name) => /^\d+$/.test(name) && isChild(name));
  return children.flatMap((child) => [child, ...descendants(child)]);
}

describe('arm-ik demo', () => {
  const ros = useRos({ shared: true });
  const demo = (...args) =>
    ros.start(process.execPath, [join(projectRoot, 'dist/cli/main.js'), 'demo', ...args]);

  async function startTouring() {
    const program = demo();
    await program.logged(/MOVING/);
    const started = descendants(program.pid);
    const pidOf = (name) => Number(started.find((pid) => commandOf(pid).includes(`ros/${name}/main.js`)));
    assert.ok(['demo', 'sim', 'node'].every(pidOf));
    return { program, pidOf, allEnded: () => until(() => !started.some(commandOf)) };
  }

  it('tours the example arm, outside the domain that it was started in', async () => {
    const states = await ros.subscribe('sensor_msgs/msg/JointState', '/joint_states', { publishers: 0 });
    const program = demo();
    assert.equal((await program.exited).code, 0, program.output);
    const finals = program.output.match(/^ +(REACHED|OUT_OF_REACH|COLLISION)/gm).map((line) => line.trim());
    assert.deepEqual(finals, [...Array(6).fill('REACHED'), 'COLLISION', 'OUT_OF_REACH', 'REACHED']);
    assert.match(program.output, /Straight line[^]*MOVING.*detour[^]*All 9 targets did as expected/);
    assert.deepEqual(states.messages, []);
  });

  it('tours a short arm from a DH table, with a tool, in JSON', async () => {
    const program = demo(join(projectRoot, 'urdf/articulated_3r.yaml'), '--tool-xyz', '0.05,0,0', '--json');
    assert.equal((await program.exited).code, 0, program.output);
    const results = program.output.match(/^\{.*$/gm).map((line) => JSON.parse(line));
    assert.ok(results.every(({ ok, code, expected }) => ok && code === expected));
    assert.ok(results.some(({ kind, misses }) => kind === 'linear' && misses.line < 1e-3));
  });

  it('leaves no process after Ctrl-C', async () => {
    const { program, allEnded } = await startTouring();
    process.kill(-program.pid, 'SIGINT');
    assert.equal((await program.exited).code, 130, program.output);
    await allEnded();
  });

  it('leaves no process when it is killed', async () => {
    const { pidOf, allEnded } = await startTouring();
    process.kill(pidOf('demo'), 'SIGKILL');
    await allEnded();
  });

  it('fails, and shows the logs, when the arm dies', async () => {
    const { program, pidOf } = await startTouring();
    process.kill(pidOf('sim'), 'SIGKILL');
    assert.equal((await program.exited).code, 1);
    assert.match(program.output, /The simulated arm ended unexpectedly[^]*What the node logged/);
  });

  it('exits 2 for a scene that leaves the arm no room', async () => {
    const program = demo(
      join(projectRoot, 'urdf/articulated_6r.yaml'),
      '--scene',
      join(projectRoot, 'urdf/scenes/example.yaml'),
    );
    assert.equal((await program.exited).code, 2, program.output);
    assert.match(program.output, /error: The tour found no posture/);
  });

  it('exits 2 for a robot that it cannot read', async () => {
    const program = demo('nowhere.urdf');
    assert.equal((await program.exited).code, 2);
    assert.match(program.output, /nowhere\.urdf/);
  });
});
