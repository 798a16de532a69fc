// A scene keeper with no ROS and no controller: a planar arm on a lift, with a finger, whose joints a test sets.
import { createScene } from '../../../src/arm/create-scene.js';
import { parseArm } from '../../../src/arm/parse-arm.js';
import { RobotView } from '../../../src/control/scene/robot-view.js';
import { SceneKeeper } from '../../../src/control/scene/scene-keeper.js';
import { Senses } from '../../../src/control/sensing/senses.js';

/** It begins 2 cm from its joint, clear of the link before. */
const rod = (name, length) =>
  `<link name="${name}"><collision><origin xyz="${length / 2 + 0.01} 0 0"/>
   <geometry><box size="${length - 0.02} 0.02 0.02"/></geometry></collision></link>`;
const joint = (name, type, parent, child, x, axis = '0 0 1') =>
  `<joint name="${name}" type="${type}"><parent link="${parent}"/><child link="${child}"/><origin xyz="${x} 0 0"/>
   <axis xyz="${axis}"/><limit lower="-3" upper="3" velocity="2" effort="1"/></joint>`;

/** At zero it lies along x: the hand is at 1 m, and the finger reaches 0.1 m further. */
export const URDF = `<robot name="lifted"><link name="floor"/><link name="base"/><link name="hand"/>
  ${rod('upper', 0.5)}${rod('lower', 0.5)}${rod('finger', 0.1)}
  ${joint('lift', 'prismatic', 'floor', 'base', 0)}
  ${joint('shoulder', 'revolute', 'base', 'upper', 0)}
  ${joint('elbow', 'revolute', 'upper', 'lower', 0.5)}
  ${joint('wrist', 'revolute', 'lower', 'hand', 0.5)}
  ${joint('grip', 'prismatic', 'hand', 'finger', 0, '0 1 0')}
</robot>`;
export const STRAIGHT = [0, 0, 0];

export function sceneBench({
  urdf = URDF,
  options = {},
  loaded = undefined,
  avoids = false,
  previous = undefined,
} = {}) {
  const arm = parseArm(urdf, { base: 'base', tip: 'hand', ...options });
  const settings = { framePrefix: '', stateTimeout: 0.5 };
  const senses = new Senses(settings);
  let now = 100;
  const joints = { lift: 0, shoulder: 0, elbow: 0, wrist: 0, grip: 0 };
  const measure = (changes = {}) => {
    Object.assign(joints, changes);
    now += 0.01;
    senses.joints.add({ stamp: now, names: Object.keys(joints), positions: Object.values(joints) }, now);
  };
  measure();
  const robot = new RobotView(arm.description, { settings, senses, clock: { now: () => now } });
  const keeper = new SceneKeeper(loaded ?? createScene(arm), robot, { avoids, previous });
  return {
    arm,
    keeper,
    measure,
    wait: (seconds) => (now += seconds),
    /** What touches at these joint values, as "a b" with the names sorted. */
    contacts: (q = STRAIGHT) => keeper.scene.check(q).contacts.map(({ a, b }) => [a, b].sort().join(' ')),
  };
}

export const header = (frame_id = '') => ({ stamp: { sec: 0, nanosec: 0 }, frame_id });
export const pose = (x = 0, y = 0, z = 0, orientation = { x: 0, y: 0, z: 0, w: 1 }) => ({
  position: { x, y, z },
  orientation,
});
export const ball = (radius = 0.03) => ({ type: 2, dimensions: [radius] });
