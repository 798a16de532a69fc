// Codecs for the standard messages on busy topics. Fields keep their ROS names.
import {
  readHeader,
  readPose,
  readStamp,
  writeHeader,
  writePose,
  writeStamp,
  type Header,
  type PoseMessage,
  type Quaternion,
  type Stamp,
  type Vector3,
} from './basics.js';
import {
  codec,
  nameListReader,
  readList,
  readNumbers,
  readText,
  writeList,
  writeNumbers,
  writeText,
  type Read,
  type Write,
} from './codec.js';

export interface PoseStamped {
  header: Header;
  pose: PoseMessage;
}

export const readPoseStamped: Read<PoseStamped> = (reader) => ({
  header: readHeader(reader),
  pose: readPose(reader),
});

export const writePoseStamped: Write<PoseStamped> = (writer, { header, pose }) => {
  writeHeader(writer, header);
  writePose(writer, pose);
};

export const poseStamped = codec('geometry_msgs/msg/PoseStamped', readPoseStamped, writePoseStamped);

export interface JointState {
  header: Header;
  name: readonly string[];
  position: readonly number[];
  velocity: readonly number[];
  effort: readonly number[];
}

const readJointNames = nameListReader();

export const jointState = codec<JointState>(
  'sensor_msgs/msg/JointState',
  (reader) => ({
    header: readHeader(reader),
    name: readJointNames(reader),
    position: readNumbers(reader),
    velocity: readNumbers(reader),
    effort: readNumbers(reader),
  }),
  (writer, message) => {
    writeHeader(writer, message.header);
    writeList(writer, message.name, writeText);
    writeNumbers(writer, message.position);
    writeNumbers(writer, message.velocity);
    writeNumbers(writer, message.effort);
  },
);

/** The layout, which controllers ignore, is skipped on reading and written empty. */
export const float64MultiArray = codec<{ data: readonly number[] }>(
  'std_msgs/msg/Float64MultiArray',
  (reader) => {
    readList(reader, () => ({ label: readText(reader), size: reader.uint32(), stride: reader.uint32() }));
    reader.uint32(); // data_offset
    return { data: readNumbers(reader) };
  },
  (writer, { data }) => writeNumbers(writer.sequenceLength(0).uint32(0), data),
);

export interface TransformStamped {
  header: Header;
  child_frame_id: string;
  transform: { translation: Vector3; rotation: Quaternion };
}

const readTransform: Read<TransformStamped> = (reader) => {
  const header = readHeader(reader);
  const child = readText(reader);
  const { position, orientation } = readPose(reader);
  return { header, child_frame_id: child, transform: { translation: position, rotation: orientation } };
};

const writeTransform: Write<TransformStamped> = (writer, { header, child_frame_id, transform }) => {
  writeHeader(writer, header);
  writeText(writer, child_frame_id);
  writePose(writer, { position: transform.translation, orientation: transform.rotation });
};

export const tfMessage = codec<{ transforms: readonly TransformStamped[] }>(
  'tf2_msgs/msg/TFMessage',
  (reader) => ({ transforms: readList(reader, readTransform) }),
  (writer, { transforms }) => writeList(writer, transforms, writeTransform),
);

export const rosClock = codec<{ clock: Stamp }>(
  'rosgraph_msgs/msg/Clock',
  (reader) => ({ clock: readStamp(reader) }),
  (writer, { clock }) => writeStamp(writer, clock),
);

export const stringMessage = codec<{ data: string }>(
  'std_msgs/msg/String',
  (reader) => ({ data: readText(reader) }),
  (writer, { data }) => writeText(writer, data),
);
