// Codecs for what goes to and comes from a joint_trajectory_controller.
import { readHeader, readStamp, writeHeader, writeStamp, type Header, type Stamp } from './basics.js';
import {
  codec,
  decoder,
  encoder,
  nameListReader,
  readList,
  readNumbers,
  readText,
  writeList,
  writeNumbers,
  writeText,
  type Encoder,
  type Read,
  type Write,
} from './codec.js';

export interface TrajectoryPoint {
  positions: readonly number[];
  velocities: readonly number[];
  accelerations: readonly number[];
  effort: readonly number[];
  time_from_start: Stamp;
}

const readPoint: Read<TrajectoryPoint> = (reader) => ({
  positions: readNumbers(reader),
  velocities: readNumbers(reader),
  accelerations: readNumbers(reader),
  effort: readNumbers(reader),
  time_from_start: readStamp(reader),
});

const writePoint: Write<TrajectoryPoint> = (writer, point) => {
  writeNumbers(writer, point.positions);
  writeNumbers(writer, point.velocities);
  writeNumbers(writer, point.accelerations);
  writeNumbers(writer, point.effort);
  writeStamp(writer, point.time_from_start);
};

export interface JointTrajectory {
  header: Header;
  joint_names: readonly string[];
  points: readonly TrajectoryPoint[];
}

export const jointTrajectory = codec<JointTrajectory>(
  'trajectory_msgs/msg/JointTrajectory',
  (reader) => ({
    header: readHeader(reader),
    joint_names: readList(reader, readText),
    points: readList(reader, readPoint),
  }),
  (writer, message) => {
    writeHeader(writer, message.header);
    writeList(writer, message.joint_names, writeText);
    writeList(writer, message.points, writePoint);
  },
);

/** The fields that the controller's state begins with in every distribution, and the last one of newer ones. */
export interface ControllerState {
  header: Header;
  joint_names: readonly string[];
  reference: TrajectoryPoint;
  feedback: TrajectoryPoint;
  error: TrajectoryPoint;
  output: TrajectoryPoint;
  /** Undefined where the sender's layout has none, as on Humble. */
  speed_scaling_factor: number | undefined;
}

/** Between `output` and the scaling lie an empty list of names and four empty multi-DOF points: 21 zero words. */
const EMPTY_MULTI_DOF_WORDS = 1 + 4 * 5;

/** Told by the bytes, since the sender's distribution need not be ours. */
const readSpeedScaling: Read<number | undefined> = (reader) => {
  const surplus = reader.byteLength - reader.decodedBytes - 4 * EMPTY_MULTI_DOF_WORDS;
  // A float64, and less than another of padding.
  if (surplus < 8 || surplus >= 16) return undefined;
  for (let i = 0; i < EMPTY_MULTI_DOF_WORDS; i++) if (reader.uint32() !== 0) return undefined;
  return reader.float64();
};

const readControlledNames = nameListReader();

export const controllerState = decoder<ControllerState>(
  'control_msgs/msg/JointTrajectoryControllerState',
  (reader) => ({
    header: readHeader(reader),
    joint_names: readControlledNames(reader),
    reference: readPoint(reader),
    feedback: readPoint(reader),
    error: readPoint(reader),
    output: readPoint(reader),
    speed_scaling_factor: readSpeedScaling(reader),
  }),
);

export interface FullControllerState extends ControllerState {
  speed_scaling_factor: number;
}

const STATE_FIELDS: Record<string, Write<FullControllerState> | undefined> = {
  header: (writer, state) => writeHeader(writer, state.header),
  joint_names: (writer, state) => writeList(writer, state.joint_names, writeText),
  reference: (writer, state) => writePoint(writer, state.reference),
  desired: (writer, state) => writePoint(writer, state.reference),
  feedback: (writer, state) => writePoint(writer, state.feedback),
  actual: (writer, state) => writePoint(writer, state.feedback),
  error: (writer, state) => writePoint(writer, state.error),
  output: (writer, state) => writePoint(writer, state.output),
  multi_dof_joint_names: (writer) => writer.sequenceLength(0),
  speed_scaling_factor: (writer, state) => writer.float64(state.speed_scaling_factor),
};

/** No transforms, velocities or accelerations, at time zero. */
const writeEmptyMultiDofPoint: Write<unknown> = (writer) =>
  writer.sequenceLength(0).sequenceLength(0).sequenceLength(0).int32(0).uint32(0);

/** Writes the state in the layout that is installed, given its fields' names. Undefined if one is unknown. */
export function controllerStateEncoder(fields: readonly string[]): Encoder<FullControllerState> | undefined {
  const writers: Write<FullControllerState>[] = [];
  for (const field of fields) {
    const write = STATE_FIELDS[field] ?? (field.startsWith('multi_dof_') && writeEmptyMultiDofPoint);
    if (!write) return undefined;
    writers.push(write);
  }
  return encoder(controllerState.type, (writer, state) => writers.forEach((write) => write(writer, state)));
}
