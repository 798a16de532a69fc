// Encoders for what RViz is given to draw. A mesh or a path has too many points for rclnodejs's own conversion.
import { writeHeader, writePose, type Header, type PoseMessage } from './basics.js';
import { encoder, writeList, writeText, type Write } from './codec.js';
import { writePoseStamped, type PoseStamped } from './messages.js';

/** The fields of visualization_msgs/Marker that are used. It is locked to its frame, and never expires. */
export interface Marker {
  header: Header;
  ns: string;
  type: number;
  action: number;
  pose: PoseMessage;
  scale: readonly [x: number, y: number, z: number];
  color: readonly [r: number, g: number, b: number, a: number];
  /** x, y, z for each point. */
  points: ArrayLike<number>;
}

const writeMarker: Write<Marker> = (writer, { header, ns, type, action, pose, scale, color, points }) => {
  writeHeader(writer, header);
  writeText(writer, ns);
  writer.int32(0).int32(type).int32(action); // The first is the id.
  writePose(writer, pose);
  for (const length of scale) writer.float64(length);
  for (const share of color) writer.float32(share);
  writer.int32(0).uint32(0).uint8(1); // lifetime, frame_locked
  writer.sequenceLength(points.length / 3);
  for (let i = 0; i < points.length; i++) writer.float64(points[i]);
  writer.sequenceLength(0).string(''); // colors, texture_resource
  writer.int32(0).uint32(0).string('').string('').sequenceLength(0); // texture
  writer.sequenceLength(0).string('').string(''); // uv_coordinates, text, mesh_resource
  writer.string('').sequenceLength(0).uint8(0); // mesh_file, mesh_use_embedded_materials
};

export const markerArray = encoder<{ markers: readonly Marker[] }>(
  'visualization_msgs/msg/MarkerArray',
  (writer, { markers }) => writeList(writer, markers, writeMarker),
);

export const path = encoder<{ header: Header; poses: readonly PoseStamped[] }>(
  'nav_msgs/msg/Path',
  (writer, { header, poses }) => {
    writeHeader(writer, header);
    writeList(writer, poses, writePoseStamped);
  },
);
