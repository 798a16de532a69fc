// A small program on the compiled core, with one of everything and a fault in each.
import { setTimeout as delay } from 'node:timers/promises';
import { parameter } from '../../../dist/ros/core/parameter-kinds.js';
import { reliable } from '../../../dist/ros/core/qos.js';
import { RemoteParameters } from '../../../dist/ros/core/remote-parameters.js';
import { runRosProgram } from '../../../dist/ros/core/run-program.js';
import { stringMessage } from '../../../dist/ros/wire/messages.js';

const parameters = {
  scale: parameter.number(0.25, 'How fast.', { above: 0, most: 1, settable: true }),
  offset: parameter.numbers([0, 0, 0], 'Where.', { length: 3 }),
};

await runRosProgram({ name: 'probe', parameters }, (node) => {
  const out = node.publisher(stringMessage, '~/out', reliable());
  const say = (data) => out.publish({ data });
  const fail = (how) => {
    throw new Error(`failed ${how}`);
  };
  const controller = new RemoteParameters(node, 'controller');
  const states = [];
  node.subscribeToState(stringMessage, '~/state', ({ data }, isLive) => {
    states.push([data, isLive]);
    if (isLive) say(`live ${data}`);
  });
  const orders = {
    batch: () => (node.states.batch(true), say('batching')),
    wake: () => (node.states.batch(false), say('waking')),
    states: () => say(JSON.stringify(states.splice(0))),
    throw: () => fail('at once'),
    reject: async () => fail('later'),
    stray: () => void setImmediate(fail, 'outside any callback'),
    time: () => say(String(node.clock.now())),
    joints: async () => say(controller.available ? JSON.stringify(await controller.ask('joints', 20)) : ''),
  };
  node.subscribe(stringMessage, '~/in', reliable(), ({ data }) => (orders[data] ?? say)(data));
  node.serve('std_srvs/srv/SetBool', '~/check', ({ data }) => (data ? { success: true } : fail('to answer')));

  let open;
  node.serveAction('arm_ik/action/MoveToPose', '~/move', (goal) => {
    const order = goal.request.target.header.frame_id;
    if (order === 'throw') fail('to start');
    if (order === 'succeed') goal.finish('succeeded', { success: true });
    open = goal;
    goal.onCancel(() => goal.finish('canceled', { message: 'as asked' }));
  });
  node.every(0.02, () => open?.feedback({ progress: 0.5 }));

  node.onShutdown(async () => {
    say('braking');
    await delay(200);
    open?.finish('aborted', { message: 'shutting down' });
    say('at rest');
  });
});
