// Whether a target did as expected, judged by where the joint states put the tool and not by the node's word alone.
import type { Nearest, Scene } from '../../collision/scene.js';
import type { Pose } from '../../math/pose.js';
import { angleBetween } from '../../math/quat.js';
import { addScaled, distance, dot, subtract, type Vec3 } from '../../math/vec3.js';
import type { Stop } from './stop.js';
import type { Tour } from './tour.js';
import type { Visit } from './tourist.js';

/** In m and rad. Each is the largest that was measured. */
export interface Misses {
  /** From the target, at the end. */
  position?: number;
  orientation?: number;
  /** From the straight line, on the way. */
  line?: number;
  /** From where the tool was, after a refusal. */
  moved?: number;
}

export interface Verdict {
  readonly ok: boolean;
  readonly misses: Misses;
  /** With a scene: the two things that came nearest each other. */
  readonly nearest?: Nearest;
}

/** In m and rad. The simulated arm follows exactly, so any real fault is far above this. */
const TOLERANCE = 1e-3;

export function judge(
  stop: Stop,
  { code, path, postures }: Visit,
  goalType: Tour['goalType'],
  scene?: Scene,
): Verdict {
  const misses = measure(stop, path, goalType);
  const nearest =
    scene && postures.map((q) => scene.distance(q)).reduce((a, b) => (b.distance < a.distance ? b : a));
  const isExact = Object.values(misses).every((miss) => miss <= TOLERANCE);
  return { ok: code === stop.expected && isExact && nearest?.distance !== 0, misses, nearest };
}

function measure({ expected, kind, pose }: Stop, path: readonly Pose[], goalType: Tour['goalType']): Misses {
  const [first, last] = [path[0], path[path.length - 1]];
  const worst = (miss: (point: Vec3) => number): number =>
    path.reduce((most, { position }) => Math.max(most, miss(position)), 0);
  if (expected !== 'REACHED') return { moved: worst((point) => distance(point, first.position)) };
  const misses: Misses = { position: distance(last.position, pose.position) };
  if (goalType === 'pose') misses.orientation = angleBetween(last.orientation, pose.orientation);
  if (kind === 'linear')
    misses.line = worst((point) => distanceToSegment(point, first.position, pose.position));
  return misses;
}

function distanceToSegment(point: Vec3, from: Vec3, to: Vec3): number {
  const along = subtract(to, from);
  const share = dot(subtract(point, from), along) / dot(along, along) || 0;
  return distance(point, addScaled(from, along, Math.max(0, Math.min(1, share))));
}
