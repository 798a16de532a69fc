import assert from 'node:assert/strict';
import fc from 'fast-check';
import { secondsBetween, toSeconds, toStamp } from '../../../src/ros/wire/basics.js';
import * as messages from '../../../src/ros/wire/messages.js';
import { status } from '../../../src/ros/wire/status.js';
import {
  controllerState,
  controllerStateEncoder,
  jointTrajectory,
} from '../../../src/ros/wire/trajectory.js';
import { useRos } from '../../support/ros.js';

// Names of every length shift the alignment of what follows; those beyond ASCII have more bytes than characters.
const text = fc.oneof(fc.string({ maxLength: 9 }), fc.constantFrom('épaule', '関節1', '🦾'));
const number = fc.oneof(
  fc.double({ noNaN: true }).map((x) => x + 0),
  fc.constantFrom(NaN, Infinity, -Infinity),
);
const list = (item) => fc.array(item, { maxLength: 4 });
const record = (fields) => fc.record(fields, { noNullPrototype: true });
const stamp = record({ sec: fc.integer(), nanosec: fc.nat(999_999_999) });
const header = record({ stamp, frame_id: text });
const vector = record({ x: number, y: number, z: number });
const quaternion = record({ x: number, y: number, z: number, w: number });
const poseStamped = record({ header, pose: record({ position: vector, orientation: quaternion }) });
const transform = record({ translation: vector, rotation: quaternion });
const numbers = list(number);
const point = record({
  positions: numbers,
  velocities: numbers,
  accelerations: numbers,
  effort: numbers,
  time_from_start: stamp,
});
const leadingState = { header, joint_names: list(text), reference: point, feedback: point };
const HUMBLE_STATE = [
  ...['header', 'joint_names', 'reference', 'feedback', 'error', 'output', 'desired', 'actual'],
  ...['joint_names', 'reference', 'feedback', 'error', 'output', 'desired', 'actual'].map(
    (name) => `multi_dof_${name}`,
  ),
];

const CASES = [
  [messages.poseStamped, poseStamped],
  [
    messages.jointState,
    record({ header, name: list(text), position: numbers, velocity: numbers, effort: numbers }),
  ],
  [messages.float64MultiArray, record({ data: numbers })],
  [messages.tfMessage, record({ transforms: list(record({ header, child_frame_id: text, transform })) })],
  [messages.rosClock, record({ clock: stamp })],
  [messages.stringMessage, record({ data: text })],
  [jointTrajectory, record({ header, joint_names: list(text), points: list(point) })],
  [
    status,
    record({ header, id: fc.nat(), kind: text, target: poseStamped, code: fc.nat(255), message: text }),
  ],
];

const samples = (arbitrary) => fc.sample(arbitrary, { seed: 1, numRuns: 25 });
const pick = (object, like) => Object.fromEntries(Object.keys(like).map((key) => [key, object[key]]));

describe('CDR codecs against rclpy', () => {
  const ros = useRos({ shared: true });

  for (const [codec, arbitrary] of CASES) {
    it(`reads and writes ${codec.type} as rclpy does`, async () => {
      for (const message of samples(arbitrary)) {
        assert.deepEqual(codec.decode(await ros.serialize(codec.type, message)), message);
        assert.deepEqual(pick(await ros.deserialize(codec.type, codec.encode(message)), message), message);
      }
    });
  }

  it('reads the data of an array that has a layout', async () => {
    const message = { layout: { dim: [{ label: 'joints', size: 2, stride: 2 }] }, data: [1.5, -2] };
    const bytes = await ros.serialize(messages.float64MultiArray.type, message);
    assert.deepEqual(messages.float64MultiArray.decode(bytes), { data: [1.5, -2] });
  });

  it('writes a trajectory that outgrows its buffer', async () => {
    const values = Array.from({ length: 7 }, (_, i) => i / 3);
    const points = Array.from({ length: 1000 }, (_, sec) => ({
      positions: values,
      velocities: values,
      accelerations: values,
      effort: [],
      time_from_start: { sec, nanosec: 0 },
    }));
    const message = { header: { stamp: toStamp(1), frame_id: '' }, joint_names: ['a'], points };
    assert.deepEqual(await ros.deserialize(jointTrajectory.type, jointTrajectory.encode(message)), message);
  });

  it("reads a controller's state in any layout, and writes the installed layout whole", async () => {
    const { type } = controllerState;
    const installed = await ros.deserialize(type, await ros.serialize(type, {}));
    const encoder = controllerStateEncoder(Object.keys(installed));
    for (const leading of samples(record(leadingState))) {
      const whole = { ...leading, error: leading.feedback, output: leading.reference };
      const scaling = 'speed_scaling_factor' in installed ? { speed_scaling_factor: 0.3 } : {};
      // rclpy hands out its whole buffer. On the wire, a message ends with its last field.
      const { length } = encoder.encode({ ...whole, ...scaling });
      const bytes = (await ros.serialize(type, { ...whole, ...scaling })).subarray(0, length);
      assert.deepEqual(controllerState.decode(bytes), {
        ...whole,
        speed_scaling_factor: scaling.speed_scaling_factor,
      });
      const fromHumble = controllerStateEncoder(HUMBLE_STATE).encode(whole);
      assert.deepEqual(controllerState.decode(fromHumble), { ...whole, speed_scaling_factor: undefined });
      const read = await ros.deserialize(type, encoder.encode({ ...whole, speed_scaling_factor: 0.3 }));
      assert.deepEqual(pick(read, whole), whole);
      if ('speed_scaling_factor' in installed) assert.equal(read.speed_scaling_factor, 0.3);
    }
  });
});

describe('CDR codecs on malformed bytes', () => {
  for (const [codec, arbitrary] of CASES) {
    it(`refuses every truncation of a ${codec.type}, and survives corruption`, () => {
      for (const message of samples(arbitrary)) {
        const bytes = codec.encode(message);
        for (let end = 0; end < bytes.length; end++) {
          assert.equal(codec.decode(bytes.subarray(0, end)), undefined);
          const corrupt = Buffer.from(bytes).fill(0xff, end, Math.min(end + 4, bytes.length));
          assert.doesNotThrow(() => codec.decode(corrupt));
        }
      }
    });
  }

  it('will not write a layout of controller state that it does not know', () => {
    assert.equal(controllerStateEncoder(['header', 'something_new']), undefined);
  });
});

describe('joint names', () => {
  it('are read afresh whenever they differ from those of the last message', () => {
    const names = fc.array(fc.constantFrom('a', 'b', 'ab', 'joint_1', 'joint_2'), { maxLength: 3 });
    const state = record({ header, name: names, position: numbers, velocity: numbers, effort: numbers });
    const { encode, decode } = messages.jointState;
    const readsBack = (message) => {
      for (let repeat = 0; repeat < 2; repeat++) assert.deepEqual(decode(encode(message)), message);
    };
    fc.assert(fc.property(state, readsBack), { seed: 1, numRuns: 500 });
  });
});

describe('stamps', () => {
  it('keeps nanoseconds within a second, also for negative times and at the carry', () => {
    assert.deepEqual(toStamp(1.9999999999), { sec: 2, nanosec: 0 });
    assert.deepEqual(toStamp(-0.25), { sec: -1, nanosec: 750_000_000 });
    assert.equal(toSeconds(toStamp(-0.25)), -0.25);
  });

  it('tells dates apart that are one nanosecond apart', () => {
    assert.equal(secondsBetween({ sec: 1.8e9, nanosec: 5 }, { sec: 1.8e9, nanosec: 6 }), 1e-9);
  });
});
