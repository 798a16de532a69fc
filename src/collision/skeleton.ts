// The robot as rigid bodies, in a tree that grows from the chain's base. Links that are fixed to each other are one body,
// and each body's frame is turned at load time so that its joint acts along z.
import { frameAlong, frameFromPose, identityFrame, inverse, product, type Frame } from '../math/frame.js';
import type { Pose } from '../math/pose.js';
import { noTurn } from '../math/trig.js';
import type { JointValues, Robot, RobotJoint } from '../model/robot.js';
import { linkPoses } from '../model/tree.js';

/** A body, and the joint that carries it. The joint's value is multiplier · its leader's + offset. */
export interface Body {
  /** An earlier body; -1 for the base. */
  readonly parent: number;
  /** parentFromBody, where the joint's value is 0. */
  readonly origin: Frame;
  readonly slides: boolean;
  readonly leader: string;
  readonly multiplier: number;
  readonly offset: number;
}

export interface Mount {
  readonly body: number;
  readonly bodyFromLink: Frame;
}

export interface Bodies {
  /** The first has the base link's frame. */
  readonly bodies: readonly Body[];
  /** For each link that is connected to the base. */
  readonly mounts: ReadonlyMap<string, Mount>;
}

export function findBodies(robot: Robot, base: string): Bodies {
  const poses = linkPoses(robot, base, () => undefined);
  const frameOf = (link: string): Frame => frameFromPose(poses.get(link) as Pose);
  const jointsAt = new Map<string, RobotJoint[]>(robot.links.map((link) => [link, []]));
  for (const joint of robot.joints)
    for (const link of [joint.parent, joint.child]) jointsAt.get(link)?.push(joint);

  const bodies: Body[] = [
    { parent: -1, origin: identityFrame(), slides: false, leader: '', multiplier: 0, offset: 0 },
  ];
  const bodyFromBase = [identityFrame()];
  const mounts = new Map<string, Mount>([[base, { body: 0, bodyFromLink: identityFrame() }]]);
  // A Map's iterator also visits what is added on the way.
  for (const [link, { body: parent }] of mounts) {
    for (const joint of jointsAt.get(link) ?? []) {
      const next = joint.parent === link ? joint.child : joint.parent;
      if (mounts.has(next)) continue;
      let body = parent;
      if (joint.type !== 'fixed') {
        const baseFromBody = product(frameOf(joint.child), frameAlong(joint.axis));
        // Seen from its child, a joint moves the other way.
        const sign = !hasValue(joint) ? 0 : next === joint.child ? 1 : -1;
        body = bodies.length;
        bodyFromBase.push(inverse(baseFromBody));
        bodies.push({
          parent,
          origin: product(bodyFromBase[parent], baseFromBody),
          slides: joint.type === 'prismatic',
          leader: joint.mimic?.joint ?? joint.name,
          multiplier: sign * (joint.mimic?.multiplier ?? 1),
          offset: sign * (joint.mimic?.offset ?? 0),
        });
      }
      mounts.set(next, { body, bodyFromLink: product(bodyFromBase[body], frameOf(next)) });
    }
  }
  return { bodies, mounts };
}

/** Whether one number places the joint. A floating or planar joint stays at its origin. */
export const hasValue = ({ type }: RobotJoint): boolean =>
  type === 'revolute' || type === 'continuous' || type === 'prismatic';

/** A body whose joint is either driven or held. */
export interface Bone extends Omit<Body, 'leader'> {
  readonly index: number;
  /** The leader's index in a joint vector; -1 where it is held, and its value is then part of `origin`. */
  readonly driver: number;
}

/** A driven joint between a part and the body that it is seen from. */
export interface Lever {
  readonly bone: Bone;
  /** 1 where the joint carries the part, and -1 where it carries the body. */
  readonly sign: number;
  /** No point of the part is ever further from a turning joint's axis, while the sliders between them are at 0. */
  readonly length: number;
}

/** Joint values, and baseFromBody for each body. */
export interface Placement {
  readonly q: Float64Array;
  readonly frames: readonly Frame[];
}

const turn = noTurn();

/** The bodies, with some joints driven by a joint vector and the others held. */
export class Skeleton {
  readonly bones: readonly Bone[];
  /** The length of a joint vector. */
  readonly size: number;
  /** For each body, the nearest at or above it whose joint is driven; 0 for a body that never moves. */
  readonly carriers: readonly number[];
  private readonly moving: readonly Bone[];
  private readonly placements: Placement[] = [];

  constructor(bodies: readonly Body[], drivers: readonly string[], held: JointValues) {
    this.size = drivers.length;
    this.bones = bodies.map(({ parent, origin, slides, leader, multiplier, offset }, index) => {
      const driver = parent < 0 ? -1 : drivers.indexOf(leader);
      const placed =
        driver < 0 ? frameOfJoint({ origin, slides }, multiplier * (held(leader) ?? 0) + offset) : origin;
      return { index, parent, origin: placed, slides, driver, multiplier, offset };
    });
    const carriers: number[] = [];
    for (const { index, parent, driver } of this.bones)
      carriers.push(driver >= 0 || parent < 0 ? index : carriers[parent]);
    this.carriers = carriers;
    this.moving = this.bones.filter(({ index }) => carriers[index] > 0);
  }

  /** A buffer for `place`. */
  newPlacement(): Placement {
    const frames: Frame[] = [];
    for (const { parent, origin } of this.bones)
      frames.push(parent < 0 ? identityFrame() : product(frames[parent], origin));
    return { q: new Float64Array(this.size), frames };
  }

  /** A buffer for the length of one call. It outlasts changes of the scene, since making one costs as much as a proof. */
  sharedPlacement(slot: number): Placement {
    return (this.placements[slot] ??= this.newPlacement());
  }

  /** Brings a posture's frames to its joint values. */
  place({ q, frames }: Placement): void {
    const { moving } = this;
    for (let i = 0; i < moving.length; i++) {
      const bone = moving[i];
      turn.radians = bone.driver < 0 ? 0 : bone.multiplier * q[bone.driver] + bone.offset;
      placeBody(frames[bone.index], frames[bone.parent], bone.origin, bone.slides);
    }
  }

  /** The joints on the way from body `from` to body `to`. `rises` is true where the way goes from a body to its parent. */
  way(from: number, to: number): { bone: Bone; rises: boolean }[] {
    if (from === to) return [];
    // A parent comes before its children, so the later of two bodies is not above the other.
    const bone = this.bones[Math.max(from, to)];
    return from > to
      ? [{ bone, rises: true }, ...this.way(bone.parent, to)]
      : [...this.way(from, bone.parent), { bone, rises: false }];
  }
}

/** parentFromBody at one value of the joint, as a new frame. */
export function frameOfJoint({ origin, slides }: Pick<Body, 'origin' | 'slides'>, value: number): Frame {
  const frame = identityFrame();
  turn.radians = value;
  placeBody(frame, identityFrame(), origin, slides);
  return frame;
}

/** Writes parent · origin to `out`, slid along its z or turned about that by `turn.radians`. */
function placeBody(out: Frame, parent: Frame, origin: Frame, slides: boolean): void {
  const travel = turn.radians;
  if (slides) turn.radians = 0;
  turn.findCosSin();
  const { cos, sin } = turn;
  // prettier-ignore
  const xx = cos * origin[0] + sin * origin[3], yx = cos * origin[3] - sin * origin[0], zx = origin[6], ox = origin[9],
        xy = cos * origin[1] + sin * origin[4], yy = cos * origin[4] - sin * origin[1], zy = origin[7], oy = origin[10],
        xz = cos * origin[2] + sin * origin[5], yz = cos * origin[5] - sin * origin[2], zz = origin[8], oz = origin[11];
  for (let i = 0; i < 3; i++) {
    const x = parent[i];
    const y = parent[3 + i];
    const z = parent[6 + i];
    out[i] = x * xx + y * xy + z * xz;
    out[3 + i] = x * yx + y * yy + z * yz;
    out[6 + i] = x * zx + y * zy + z * zz;
    out[9 + i] = x * ox + y * oy + z * oz + parent[9 + i];
  }
  if (slides) for (let i = 0; i < 3; i++) out[9 + i] += travel * out[6 + i];
}
