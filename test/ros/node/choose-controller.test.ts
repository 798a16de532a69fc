import assert from 'node:assert/strict';
import { chooseController } from '../../../src/ros/node/choose-controller.js';

const DEFAULT = 'joint_trajectory_controller';
const active = (name, claims, rest = {}) => ({ name, state: 'active', claimed_interfaces: claims, ...rest });
const inactive = (name) => ({ name, state: 'inactive', claimed_interfaces: [] });
const ARM = ['pan/position', 'lift/position'];
const OTHERS = [active('joint_state_broadcaster', []), active('gripper', ['finger/position'])];

const choose = (listed, wanted = {}) =>
  chooseController([...OTHERS, ...listed], {
    ...{ name: DEFAULT, isGiven: false, joints: ['pan', 'lift'], sendsGoals: false, isListening: false },
    ...wanted,
  });

describe('choosing a controller', () => {
  it('takes the one that claims the chain, by any interface, where the default is not active', () => {
    assert.deepEqual(choose([inactive(DEFAULT), active('scaled', ARM)], { isListening: true }), {
      name: 'scaled',
    });
    assert.deepEqual(choose([active('fr3', ['lift/effort', 'pan/effort'])]), { name: 'fr3' });
    assert.deepEqual(choose([active(DEFAULT, ARM), active('scaled', ARM)]), { name: DEFAULT });
  });

  it('takes the head of a chain of controllers', () => {
    const head = active('head', ['pid/pan/position', 'pid/lift/position']);
    assert.deepEqual(choose([active('pid', ARM, { is_chained: true }), head]), { name: 'head' });
  });

  it('takes the passthrough controller, which claims no joint, only for goals', () => {
    const listed = [active('passthrough', ['trajectory_passthrough/abort'])];
    assert.deepEqual(choose(listed, { sendsGoals: true }), { name: 'passthrough' });
    assert.match(choose(listed).problem, /No active controller/);
  });

  it('lists the controllers where none, or several, drive the arm', () => {
    const partial = [inactive('scaled'), active('other_arm', ['left_pan/position', 'lift/position'])];
    assert.match(
      choose(partial).problem,
      /No active controller drives pan, lift.*scaled \(inactive\), other_arm \(active\)/,
    );
    assert.match(choose([active('a', ARM), active('b', ARM)]).problem, /Several.*: a, b\./);
  });

  it('never replaces a controller that was asked for', () => {
    const { name, problem } = choose([inactive(DEFAULT), active('scaled', ARM)], {
      isGiven: true,
      isListening: true,
    });
    assert.equal(name, DEFAULT);
    assert.match(problem, /not active, but inactive.*scaled \(active\)/);
  });

  it("has no opinion on a controller that listens, but is not this manager's", () => {
    assert.deepEqual(choose([], { isListening: true }), { name: DEFAULT });
    assert.match(choose([], { isGiven: true }).problem, /not loaded/);
  });
});
