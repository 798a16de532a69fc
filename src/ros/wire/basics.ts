// The parts that most messages share: times, headers and poses.
import type { Pose } from '../../math/pose.js';
import { readText, writeText, type Read, type Write } from './codec.js';

/** A time or a duration. */
export interface Stamp {
  sec: number;
  nanosec: number;
}

export interface Header {
  stamp: Stamp;
  frame_id: string;
}

export interface Vector3 {
  x: number;
  y: number;
  z: number;
}

export interface Quaternion extends Vector3 {
  w: number;
}

export interface PoseMessage {
  position: Vector3;
  orientation: Quaternion;
}

const NANOSECONDS = 1e9;

export const toSeconds = (stamp: Stamp): number => stamp.sec + stamp.nanosec / NANOSECONDS;

/** later - earlier in seconds, free of the 0.2 µs rounding that a date in seconds has. */
export const secondsBetween = (earlier: Stamp, later: Stamp): number =>
  later.sec - earlier.sec + (later.nanosec - earlier.nanosec) / NANOSECONDS;

/** To the nearest nanosecond. */
export function toStamp(seconds: number): Stamp {
  const sec = Math.floor(seconds);
  const nanosec = Math.round((seconds - sec) * NANOSECONDS);
  return nanosec < NANOSECONDS ? { sec, nanosec } : { sec: sec + 1, nanosec: 0 };
}

export const toPose = ({ position: p, orientation: q }: PoseMessage): Pose => ({
  position: [p.x, p.y, p.z],
  orientation: [q.x, q.y, q.z, q.w],
});

export const fromPose = ({ position: p, orientation: q }: Pose): PoseMessage => ({
  position: { x: p[0], y: p[1], z: p[2] },
  orientation: { x: q[0], y: q[1], z: q[2], w: q[3] },
});

export const readStamp: Read<Stamp> = (reader) => ({ sec: reader.int32(), nanosec: reader.uint32() });

export const writeStamp: Write<Stamp> = (writer, stamp) => {
  writer.int32(stamp.sec).uint32(stamp.nanosec);
};

export const readHeader: Read<Header> = (reader) => ({
  stamp: readStamp(reader),
  frame_id: readText(reader),
});

export const writeHeader: Write<Header> = (writer, header) => {
  writeStamp(writer, header.stamp);
  writeText(writer, header.frame_id);
};

export const readVector: Read<Vector3> = (reader) => ({
  x: reader.float64(),
  y: reader.float64(),
  z: reader.float64(),
});

export const writeVector: Write<Vector3> = (writer, { x, y, z }) => {
  writer.float64(x).float64(y).float64(z);
};

export const readPose: Read<PoseMessage> = (reader) => ({
  position: readVector(reader),
  orientation: { x: reader.float64(), y: reader.float64(), z: reader.float64(), w: reader.float64() },
});

export const writePose: Write<PoseMessage> = (writer, { position, orientation }) => {
  writeVector(writer, position);
  writer.float64(orientation.x).float64(orientation.y).float64(orientation.z).float64(orientation.w);
};
