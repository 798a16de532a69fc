// What the camera should show, and from where.
import { Box3, Mesh, Vector3, type Object3D } from 'three';
import { scale, subtract, type Vec3 } from '../../../math/vec3.js';
import type { Session } from '../../session.js';
import { BASE_AXES } from './solids.js';

/** In CSS pixels: how far the target's handle reaches. */
const HANDLE_REACH = 100;
/** In arm sizes. It keeps the camera back from a bare wrist. */
const ROOM_AROUND_BASE = 0.25;
/** In arm sizes. A tool nearer than this to the vertical through the first joint reaches in no direction. */
const UPRIGHT = 0.01;
/** In reaches. Showing a target that is further off would shrink the arm to a dot. */
const FURTHEST_SHOWN = 4;
/** In rad: how far round to the arm's right the eye stands. */
const SIDE_ANGLE = 1.3;
/** In rad. Seen from nearer to a base axis, the handle's arrows would hide one another. */
const OFF_AXIS = 0.45;

/** The corners of the box around a mesh, in the base frame. */
function cornersOf({ geometry, matrixWorld }: Mesh): Vector3[] {
  geometry.computeBoundingBox();
  const ends = geometry.boundingBox ? [geometry.boundingBox.min, geometry.boundingBox.max] : [];
  return ends.flatMap(({ x }) =>
    ends.flatMap(({ y }) => ends.map(({ z }) => new Vector3(x, y, z).applyMatrix4(matrixWorld))),
  );
}

/** The figures under `root`, the `obstacles` that are small and within reach, the start, and the target with room for its handle. */
export function pointsToShow(
  { arm, size, target, start }: Session,
  root: Object3D,
  obstacles: readonly Object3D[],
  reach: number,
  canvas: HTMLElement,
): Vector3[] {
  const at = (position: Vec3) => new Vector3(...position).clampLength(0, FURTHEST_SHOWN * reach);
  const points = [at(arm.forward(start).position), at(target.position)];
  points.push(...BASE_AXES.map((axis) => at(scale(axis, ROOM_AROUND_BASE * size))));
  root.traverse((part) => part instanceof Mesh && points.push(...cornersOf(part as Mesh)));
  for (const obstacle of obstacles) {
    const box = new Box3().setFromObject(obstacle);
    // A table or a wall would shrink the arm, and is seen well enough in part.
    const isSmall = box.getSize(new Vector3()).length() < size;
    if (isSmall && box.distanceToPoint(new Vector3()) < reach) points.push(box.min, box.max);
  }
  const extent = new Box3().setFromPoints(points).getSize(new Vector3()).length();
  const room =
    (extent * HANDLE_REACH) / Math.max(Math.min(canvas.clientWidth, canvas.clientHeight), 3 * HANDLE_REACH);
  return [
    ...points,
    ...BASE_AXES.map((axis) => at(target.position).addScaledVector(new Vector3(...axis), room)),
  ];
}

/** The compass direction, in rad, from which the arm is seen nearly in profile. */
export function sideView({ arm, size, joints }: Session): number {
  const [x, y] = subtract(arm.forward(joints).position, arm.chain.segments[0].origin.position);
  const side = (Math.hypot(x, y) > UPRIGHT * size ? Math.atan2(y, x) : 0) - SIDE_ANGLE;
  const nearestAxis = (Math.round(side / (Math.PI / 2)) * Math.PI) / 2;
  const offAxis = Math.max(Math.abs(side - nearestAxis), OFF_AXIS);
  return nearestAxis + (side < nearestAxis ? -offAxis : offAxis);
}
