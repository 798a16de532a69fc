import { frameAlong, frameFromPose, identityFrame, inverse, product, type Frame } from '../math/frame.js';
import { noTurn } from '../math/trig.js';
import { flatten, newTwists, type Twist } from '../math/twist.js';
import type { Chain, Segment } from './chain.js';

/** A joint that acts along z, and the rigid body after it. */
class Link {
  readonly slides: boolean;
  readonly driver: number;
  readonly multiplier: number;
  readonly offset: number;
  /** The frame of the next joint, or of the tool, in this one's. */
  readonly next: Frame;

  /** As of the last `update`: how far the joint has turned and slid. */
  readonly turn = noTurn();
  travel = 0;
  /** As of the last `update`: its axis's direction and a point on it, in the base frame. */
  axisX = 0.5;
  axisY = 0.5;
  axisZ = 0.5;
  pointX = 0.5;
  pointY = 0.5;
  pointZ = 0.5;

  constructor(segment: Segment, next: Frame) {
    this.slides = segment.slides;
    this.driver = segment.driver;
    this.multiplier = segment.multiplier;
    this.offset = segment.offset;
    this.next = next;
  }
}

/**
 * Forward kinematics and the Jacobian of one chain, in buffers that it owns. Each joint's frame is turned at
 * load time so that the joint acts along its z, which leaves one fixed frame and one planar turn per joint.
 */
export class Kinematics {
  /** The length of a joint vector. */
  readonly size: number;
  /** baseFromTool, as of the last `update`. */
  readonly tool: Frame = identityFrame();
  /** One for each segment. */
  readonly links: readonly Link[];
  /** Scratch for a Jacobian on its way to a flat array. */
  readonly columns: readonly Twist[];

  private readonly baseFromFirst: Frame;

  constructor(readonly chain: Chain) {
    const { segments } = chain;
    this.size = chain.joints.length;
    this.columns = newTwists(this.size);
    let alignedFromJoint = identityFrame();
    const frames = segments.map((segment) => {
      const jointFromAligned = frameAlong(segment.axis);
      const frame = product(alignedFromJoint, frameFromPose(segment.origin), jointFromAligned);
      alignedFromJoint = inverse(jointFromAligned);
      return frame;
    });
    frames.push(product(alignedFromJoint, frameFromPose(chain.tail)));
    this.baseFromFirst = frames[0];
    this.links = Array.from(segments, (segment, i) => new Link(segment, frames[i + 1]));
  }

  /** Moves the chain to the joint values `q`, which are not checked. Returns `tool`. */
  update(q: Float64Array): Frame {
    const { links } = this;
    for (let i = 0; i < links.length; i++) {
      const link = links[i];
      const value = link.multiplier * q[link.driver] + link.offset;
      if (link.slides) {
        link.travel = value;
      } else {
        link.turn.radians = value;
        link.turn.findCosSin();
      }
    }
    return this.place();
  }

  /** Walks the chain from the base, carrying the present frame's axes and origin in variables. */
  // prettier-ignore
  private place(): Frame {
    const { links, tool, baseFromFirst: first } = this;
    let xx = first[0], xy = first[1], xz = first[2],
        yx = first[3], yy = first[4], yz = first[5],
        zx = first[6], zy = first[7], zz = first[8],
        px = first[9], py = first[10], pz = first[11];
    for (let i = 0; i < links.length; i++) {
      const link = links[i];
      link.axisX = zx; link.axisY = zy; link.axisZ = zz;
      link.pointX = px; link.pointY = py; link.pointZ = pz;

      const { cos, sin } = link.turn;
      const ux = cos * xx + sin * yx, uy = cos * xy + sin * yy, uz = cos * xz + sin * yz,
            vx = cos * yx - sin * xx, vy = cos * yy - sin * xy, vz = cos * yz - sin * xz;

      const { next } = link;
      const along = next[11] + link.travel;
      px += ux * next[9] + vx * next[10] + zx * along;
      py += uy * next[9] + vy * next[10] + zy * along;
      pz += uz * next[9] + vz * next[10] + zz * along;
      xx = ux * next[0] + vx * next[1] + zx * next[2];
      xy = uy * next[0] + vy * next[1] + zy * next[2];
      xz = uz * next[0] + vz * next[1] + zz * next[2];
      // Taking y as z × x would be cheaper, but makes rounding errors grow exponentially along the chain.
      yx = ux * next[3] + vx * next[4] + zx * next[5];
      yy = uy * next[3] + vy * next[4] + zy * next[5];
      yz = uz * next[3] + vz * next[4] + zz * next[5];
      zx = ux * next[6] + vx * next[7] + zx * next[8];
      zy = uy * next[6] + vy * next[7] + zy * next[8];
      zz = uz * next[6] + vz * next[7] + zz * next[8];
    }
    tool[0] = xx; tool[1] = xy; tool[2] = xz;
    tool[3] = yx; tool[4] = yy; tool[5] = yz;
    tool[6] = zx; tool[7] = zy; tool[8] = zz;
    tool[9] = px; tool[10] = py; tool[11] = pz;
    return tool;
  }

  /** Writes the Jacobian at the last `update`: for each joint, the tool's velocity at a unit rate of it. */
  writeColumns(columns: readonly Twist[]): void {
    const { links, tool } = this;
    const toolX = tool[9];
    const toolY = tool[10];
    const toolZ = tool[11];
    for (let i = 0; i < columns.length; i++) columns[i].clear();
    for (let i = 0; i < links.length; i++) {
      const link = links[i];
      const column = columns[link.driver];
      const x = link.multiplier * link.axisX;
      const y = link.multiplier * link.axisY;
      const z = link.multiplier * link.axisZ;
      if (link.slides) {
        column.vx += x;
        column.vy += y;
        column.vz += z;
        continue;
      }
      const leverX = toolX - link.pointX;
      const leverY = toolY - link.pointY;
      const leverZ = toolZ - link.pointZ;
      column.vx += y * leverZ - z * leverY;
      column.vy += z * leverX - x * leverZ;
      column.vz += x * leverY - y * leverX;
      column.wx += x;
      column.wy += y;
      column.wz += z;
    }
  }

  /** The same as numbers, one column of six after another: linear, then angular. */
  jacobian(out: Float64Array): Float64Array {
    this.writeColumns(this.columns);
    return flatten(this.columns, out);
  }
}
