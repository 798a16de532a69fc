import assert from 'node:assert/strict';
import { join } from 'node:path';
import { claimPrivateDomain } from '../../../src/ros/core/private-domain.js';
import { until, useRos } from '../../support/ros.js';

const PROBE = join(import.meta.dirname, 'probe.js');
const STRING = 'std_msgs/msg/String';

async function startProbe(ros, parameters = {}, options = {}, name = '/probe') {
  const program = ros.startProgram(PROBE, parameters, options);
  const out = await ros.subscribe(STRING, `${name}/out`);
  const orders = await ros.publisher(STRING, `${name}/in`);
  // An answer proves that both sides have matched; our side's count alone does not.
  await until(async () => (await orders.publish({ data: 'hello' })) ?? out.latest);
  let marks = 0;
  /** What the probe says to `data`. */
  async function ask(data) {
    const mark = `mark ${marks++}`;
    await orders.publish({ data: mark }, { data });
    await out.next((message) => message.data === mark);
    return (await out.next()).data;
  }
  const move = (order) =>
    ros.sendGoal('arm_ik/action/MoveToPose', `${name}/move`, { target: { header: { frame_id: order } } });
  return { program, out, orders, ask, move };
}

describe('a running ROS program', () => {
  const ros = useRos({ shared: true });
  const name = '/left/renamed';
  let probe;
  before(async () => {
    const overrides = ['-p', '/left/renamed:offset:=[1, 2, 3]', '-p', 'other:gains:=[1, 2]', '-p', 'scal:=1'];
    probe = await startProbe(
      ros,
      {},
      { namespace: '/left', args: ['-r', '__node:=renamed', ...overrides] },
      name,
    );
  });
  const parameterService = (type, service, request) =>
    ros.call(`rcl_interfaces/srv/${type}`, `${name}/${service}`, request);

  it('takes parameters under its remapped name, and points out a misspelt one', async () => {
    assert.deepEqual(await ros.getParameter(name, 'offset'), [1, 2, 3]);
    assert.equal(await ros.getParameter(name, 'nothing'), undefined);
    await probe.program.logged(/WARN.*"scal".*Did you mean "scale"/);
  });

  it('reads every state in order, whether each wakes it or they wait', async () => {
    const states = await ros.publisher(STRING, `${name}/state`);
    const heardLive = (data) =>
      until(async () => {
        await states.publish({ data });
        return probe.out.messages.some((message) => message.data === `live ${data}`);
      });
    await heardLive('first');

    await probe.ask('batch');
    const sent = Array.from({ length: 20 }, (_, i) => `state ${i}`);
    await states.publish(...sent.map((data) => ({ data })));
    const read = [];
    await until(async () => {
      read.push(...JSON.parse(await probe.ask('states')));
      return read.at(-1)[0] === sent.at(-1);
    });
    assert.deepEqual(
      read.filter(([data]) => data !== 'first'),
      sent.map((data) => [data, false]),
    );

    await probe.ask('wake');
    await heardLive('last');
  });

  it('lists and describes its parameters', async () => {
    const { result } = await parameterService('ListParameters', 'list_parameters', {});
    assert.deepEqual(result.names, ['scale', 'offset', 'use_sim_time']);
    const request = { names: result.names };
    assert.deepEqual(
      (await parameterService('GetParameterTypes', 'get_parameter_types', request)).types,
      [3, 8, 1],
    );
    const [scale, offset] = (await parameterService('DescribeParameters', 'describe_parameters', request))
      .descriptors;
    assert.deepEqual([scale.description, scale.read_only, offset.read_only], ['How fast.', false, true]);
    assert.deepEqual(scale.floating_point_range, [{ from_value: 0, to_value: 1, step: 0 }]);
  });

  it('lets a double be set to an integer, announces it, and explains a refusal', async () => {
    const events = await ros.subscribe('rcl_interfaces/msg/ParameterEvent', '/parameter_events');
    const isOurs = (event) => event.node === name && event.changed_parameters[0]?.value.double_value === 1;
    await until(async () => (await ros.setParameters(name, { scale: 1n })) && events.messages.some(isOurs));
    assert.match((await ros.setParameters(name, { scale: NaN })).reason, /above 0 and at most 1, but is NaN/);
    assert.equal(await ros.getParameter(name, 'scale'), 1);
    const parameters = [0.5, 2].map((value) => ({ name: 'scale', value: { type: 3, double_value: value } }));
    const { results } = await parameterService('SetParameters', 'set_parameters', { parameters });
    assert.deepEqual([results[0].successful, results[1].successful], [true, false]);
  });

  it("reads another node's parameter", async () => {
    await ros.parameterNode('/left/controller', { joints: ['b', 'a'] });
    assert.deepEqual(JSON.parse(await until(() => probe.ask('joints'))), { value: ['b', 'a'] });
  });

  it('outlives faults in callbacks and bytes that are no message', async () => {
    await probe.orders.publish({ data: 'throw' }, { data: 'reject' }, { data: 'stray' });
    await probe.orders.publishBytes([0, 1, 0, 0, 255, 255, 255, 127]);
    assert.equal((await ros.call('std_srvs/srv/SetBool', `${name}/check`, { data: false })).success, false);
    for (const how of [/failed at once/, /failed outside any callback/, /failed to answer/]) {
      await probe.program.logged(how);
    }
    assert.equal(await probe.ask('alive'), 'alive');
    assert.equal((await ros.call('std_srvs/srv/SetBool', `${name}/check`, { data: true })).success, true);
  });

  it('ends goals as succeeded, aborted and cancelled', async () => {
    const quick = await (await probe.move('succeed')).result();
    assert.deepEqual([quick.status, quick.result.success], ['succeeded', true]);
    assert.equal((await (await probe.move('throw')).result()).status, 'aborted');
    const slow = await probe.move('wait');
    assert.equal((await slow.feedback.next()).progress, 0.5);
    assert.equal(await slow.cancel(), true);
    const { status, result } = await slow.result();
    assert.deepEqual([status, result.message], ['canceled', 'as asked']);
  });

  it("tells the system's time", async () => {
    const before = await ros.now();
    const time = Number(await probe.ask('time'));
    assert.ok(time > before - 0.005 && time < (await ros.now()) + 0.005);
  });
});

describe("a ROS program's start and end", () => {
  const ros = useRos();

  for (const signal of ['SIGINT', 'SIGTERM']) {
    it(`finishes its last words on ${signal}, sent twice, and exits 0`, async () => {
      const { program, out, ask, move } = await startProbe(ros);
      const result = (await move('wait')).result();
      await ask('the result is asked for');
      program.signal(signal);
      await out.next(({ data }) => data === 'braking');
      program.signal(signal);
      await out.next(({ data }) => data === 'at rest');
      assert.equal((await result).result.message, 'shutting down');
      assert.deepEqual(await program.exited, { code: 0, signal: null });
    });
  }

  it('follows /clock, paused or reset, with use_sim_time', async () => {
    const { ask } = await startProbe(ros, { use_sim_time: true });
    assert.equal(await ask('time'), '0');
    const clock = await ros.simulateClock({ start: 500, speed: 0 });
    await until(async () => (await ask('time')) === '500');
    await clock.jumpTo(2);
    await until(async () => (await ask('time')) === '2');
  });

  it('exits 2 on a bad parameter, remap or flag, naming it', async () => {
    const cases = [
      [['-p', 'scale:=3'], /scale must be a number above 0 and at most 1, but is 3/],
      [['-r', '__node:=no good'], /no good/],
      [['--frobnicate'], /--frobnicate/],
    ];
    for (const [args, pattern] of cases) {
      const program = ros.startProgram(PROBE, {}, { args });
      assert.deepEqual(await program.exited, { code: 2, signal: null }, program.output);
      assert.match(program.output, pattern);
    }
  });

  it('says how to start it when there is no ROS environment', async () => {
    const program = ros.startProgram(PROBE, {}, { env: { ARM_IK_RCLNODEJS: '' } });
    assert.equal((await program.exited).code, 1);
    assert.match(program.output, /start it with `arm-ik node`/);
  });

  it('ends when the parent that named itself is killed', async () => {
    const parent = ros.start('sh', ['-c', 'ARM_IK_PARENT_PID=$$ "$0" "$1" & wait', process.execPath, PROBE]);
    await ros.serviceReady('std_srvs/srv/SetBool', '/probe/check');
    // The orphan holds the parent's output open, so this resolves only once both have ended.
    assert.equal((await parent.stop('SIGKILL')).signal, 'SIGKILL');
  });
});

describe('a private domain', () => {
  it('is never given out twice, and keeps discovery on this machine', async () => {
    const [first, second] = [await claimPrivateDomain(), await claimPrivateDomain()];
    const env = first.confine({ ROS_DOMAIN_ID: '0', ROS_STATIC_PEERS: 'localhost', HOME: 'kept' });
    first.release();
    second.release();
    assert.notEqual(first.id, second.id);
    assert.deepEqual(env, {
      HOME: 'kept',
      ROS_DOMAIN_ID: String(first.id),
      ROS_AUTOMATIC_DISCOVERY_RANGE: 'LOCALHOST',
    });
  });
});
