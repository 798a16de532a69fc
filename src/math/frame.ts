// Poses as matrices, for the hot loops.
import { mat3, quat } from 'gl-matrix';
import type { Pose } from './pose.js';
import { normalizeQuat, type Quat } from './quat.js';
import { across, cross, normalize, perpendicular, type Vec3 } from './vec3.js';

/** Twelve numbers: the x, y and z axes, then the origin. The first nine are a gl-matrix mat3. */
export type Frame = Float64Array;
export const FRAME_SIZE = 12;

function frameFromAxes(x: Vec3, y: Vec3, z: Vec3, origin: Vec3): Frame {
  const frame = new Float64Array(FRAME_SIZE);
  for (let i = 0; i < 3; i++) {
    frame[i] = x[i];
    frame[3 + i] = y[i];
    frame[6 + i] = z[i];
    frame[9 + i] = origin[i];
  }
  return frame;
}

export const identityFrame = (): Frame => frameFromAxes([1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 0]);

/** A frame at `origin` whose z axis is the unit vector `z`. */
export function frameAlong(z: Vec3, origin: Vec3 = [0, 0, 0]): Frame {
  const x = perpendicular(z);
  return frameFromAxes(x, cross(z, x), z, origin);
}

/** A rotation whose z axis is the unit vector `z`, and whose x axis is the part of `towards` that lies across that. */
export function frameAcross(towards: Vec3, z: Vec3): Frame {
  const x = normalize(across(towards, z));
  return frameFromAxes(x, cross(z, x), z, [0, 0, 0]);
}

export function frameFromPose(pose: Pose): Frame {
  const frame = new Float64Array(FRAME_SIZE);
  mat3.fromQuat(frame, pose.orientation);
  frame.set(pose.position, 9);
  return frame;
}

/** The quaternion has w ≥ 0. */
export function poseFromFrame(frame: Frame): Pose {
  const [x, y, z, w] = normalizeQuat(quat.fromMat3([0, 0, 0, 1], frame) as Quat);
  // Subtracting from zero, unlike negating, never makes a -0 for users to puzzle over.
  return { position: column(frame, 3), orientation: w < 0 ? [0 - x, 0 - y, 0 - z, -w] : [x, y, z, w] };
}

/** Axis 0, 1 or 2 of the frame, or 3 for its origin. */
export function column(frame: Frame, index: number): Vec3 {
  return [frame[3 * index], frame[3 * index + 1], frame[3 * index + 2]];
}

/** Writes aFromC to `out`, which may be `bFromC` but not `aFromB`. */
export function composeFrames(out: Frame, aFromB: Frame, bFromC: Frame): Frame {
  // prettier-ignore
  const xx = aFromB[0], xy = aFromB[1], xz = aFromB[2],
        yx = aFromB[3], yy = aFromB[4], yz = aFromB[5],
        zx = aFromB[6], zy = aFromB[7], zz = aFromB[8];
  for (let at = 0; at < FRAME_SIZE; at += 3) {
    const x = bFromC[at];
    const y = bFromC[at + 1];
    const z = bFromC[at + 2];
    out[at] = xx * x + yx * y + zx * z;
    out[at + 1] = xy * x + yy * y + zy * z;
    out[at + 2] = xz * x + yz * y + zz * z;
  }
  out[9] += aFromB[9];
  out[10] += aFromB[10];
  out[11] += aFromB[11];
  return out;
}

/** Writes bFromA to `out`, which must be another buffer. */
export function invertFrame(out: Frame, aFromB: Frame): Frame {
  for (let axis = 0; axis < 3; axis++) {
    const x = aFromB[3 * axis];
    const y = aFromB[3 * axis + 1];
    const z = aFromB[3 * axis + 2];
    out[axis] = x;
    out[3 + axis] = y;
    out[6 + axis] = z;
    out[9 + axis] = -(x * aFromB[9] + y * aFromB[10] + z * aFromB[11]);
  }
  return out;
}

/** The product of frames, left to right, as a new frame. */
export function product(...frames: Frame[]): Frame {
  return frames.reduceRight((right, left) => composeFrames(right, left, right), identityFrame());
}

export const inverse = (frame: Frame): Frame => invertFrame(new Float64Array(FRAME_SIZE), frame);
