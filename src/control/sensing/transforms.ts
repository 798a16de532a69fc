import type { Pose } from '../../math/pose.js';
import { angleBetween, normalizeQuat, slerp } from '../../math/quat.js';
import { addScaled, distance, subtract } from '../../math/vec3.js';
import { History, HISTORY_SPAN } from './history.js';

export interface Transform {
  readonly stamp: number;
  readonly parent: string;
  readonly child: string;
  readonly parentFromChild: Pose;
  /** How many transforms its message held. Default: 1. */
  readonly batchSize?: number;
}

export interface StaticMount {
  readonly parent: string;
  readonly fixed: Pose;
  readonly batchSize: number;
  /** The different static transform that this one replaced. */
  readonly replaced?: StaticMount;
}

/** How one frame hangs from its parent. */
export type Mount = StaticMount | { readonly parent: string; readonly moving: History<Pose> };

/** Frames past this many are not recorded until old ones expire. */
const MOST_FRAMES = 10_000;
/** How far from unit length a quaternion may be, as in tf2. */
const QUATERNION_SLACK = 0.01;
/** A stamp this far before the newest, in s, is not a late message: its publisher's clock has gone back. */
const CLOCK_RESET = 1;

/** Two programs' readings of one URDF origin agree within this many m and rad. */
const SAME_POSE = 1e-9;

export const isMountedAt = (mount: StaticMount, parent: string, pose: Pose): boolean =>
  mount.parent === parent &&
  distance(mount.fixed.position, pose.position) <= SAME_POSE &&
  angleBetween(mount.fixed.orientation, pose.orientation) <= SAME_POSE;

/** tf2 ignores a leading slash. */
export const frameName = (name: string): string => (name.startsWith('/') ? name.slice(1) : name);

export function blendPoses(a: Pose, b: Pose, fraction: number): Pose {
  return {
    position: addScaled(a.position, subtract(b.position, a.position), fraction),
    orientation: slerp(a.orientation, b.orientation, fraction),
  };
}

/** The frames published on tf, each with its recent past. */
export class Transforms {
  private readonly mounts = new Map<string, Mount>();

  /** Replaces what was known of the child frame. Transforms that tf2 would refuse are ignored. */
  add(transform: Transform, isStatic: boolean): void {
    const { stamp } = transform;
    const parent = frameName(transform.parent);
    const child = frameName(transform.child);
    const pose = checkedPose(transform.parentFromChild);
    if (!pose || parent === '' || child === '' || parent === child) return;

    const known = this.mounts.get(child);
    if (!known && !this.hasRoom(stamp)) return;
    const history = known?.parent === parent && 'moving' in known ? known.moving : undefined;
    if (isStatic) {
      const mount = { parent, fixed: pose, batchSize: transform.batchSize ?? 1 };
      const before = known && 'fixed' in known ? known : undefined;
      if (before?.batchSize === mount.batchSize && isMountedAt(before, parent, pose)) return;
      this.mounts.set(child, { ...mount, replaced: before && { ...before, replaced: undefined } });
    } else if (!history || stamp < history.newestTime - CLOCK_RESET) {
      this.mounts.set(child, { parent, moving: new History(stamp, pose) });
    } else if (stamp >= history.newestTime) {
      history.add(stamp, pose);
    }
  }

  mount(child: string): Mount | undefined {
    return this.mounts.get(child);
  }

  get frames(): string[] {
    return [...this.mounts].flatMap(([child, { parent }]) => [parent, child]);
  }

  /** Drops the moving frames that were last published before `time`. */
  clearMoving(time = Infinity): void {
    for (const [child, mount] of this.mounts) {
      if ('moving' in mount && mount.moving.newestTime < time) this.mounts.delete(child);
    }
  }

  private hasRoom(time: number): boolean {
    if (this.mounts.size >= MOST_FRAMES) this.clearMoving(time - HISTORY_SPAN);
    return this.mounts.size < MOST_FRAMES;
  }
}

/** The pose with its quaternion normalised, or undefined where it is not a pose. */
export function checkedPose({ position, orientation }: Pose): Pose | undefined {
  const isValid =
    position.every(Number.isFinite) && Math.abs(Math.hypot(...orientation) - 1) <= QUATERNION_SLACK;
  return isValid ? { position, orientation: normalizeQuat(orientation) } : undefined;
}
