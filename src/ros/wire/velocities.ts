// Codecs for the streams of velocities. Fields keep their ROS names.
import { readHeader, readVector, writeHeader, writeVector, type Header, type Vector3 } from './basics.js';
import { codec, readList, readNumbers, readText, writeList, writeNumbers, writeText } from './codec.js';

export interface TwistStamped {
  header: Header;
  twist: { linear: Vector3; angular: Vector3 };
}

export const twistStamped = codec<TwistStamped>(
  'geometry_msgs/msg/TwistStamped',
  (reader) => ({
    header: readHeader(reader),
    twist: { linear: readVector(reader), angular: readVector(reader) },
  }),
  (writer, { header, twist }) => {
    writeHeader(writer, header);
    writeVector(writer, twist.linear);
    writeVector(writer, twist.angular);
  },
);

export interface JointJog {
  header: Header;
  joint_names: readonly string[];
  displacements: readonly number[];
  velocities: readonly number[];
  duration: number;
}

export const jointJog = codec<JointJog>(
  'control_msgs/msg/JointJog',
  (reader) => ({
    header: readHeader(reader),
    joint_names: readList(reader, readText),
    displacements: readNumbers(reader),
    velocities: readNumbers(reader),
    duration: reader.float64(),
  }),
  (writer, message) => {
    writeHeader(writer, message.header);
    writeList(writer, message.joint_names, writeText);
    writeNumbers(writer, message.displacements);
    writeNumbers(writer, message.velocities);
    writer.float64(message.duration);
  },
);
