import {
  column,
  frameAcross,
  frameAlong,
  frameFromPose,
  identityFrame,
  inverse,
  product,
  type Frame,
} from '../math/frame.js';
import { noTurn } from '../math/trig.js';
import { flatten, newTwists, Twist } from '../math/twist.js';
import { cross, norm, type Vec3 } from '../math/vec3.js';
import type { Chain, Segment } from './chain.js';

const X_AXIS: Vec3 = [1, 0, 0];
const Z_AXIS: Vec3 = [0, 0, 1];
/** Axes that are parallel to within this, in rad, are so but for rounding, and have no normal of their own. */
const PARALLEL = 1e-17;

/** A joint that acts along z, and the rigid body after it. */
class Link {
  readonly slides: boolean;
  readonly driver: number;
  readonly multiplier: number;
  readonly offset: number;
  /** Whether an earlier joint has the same driver. */
  readonly sharesDriver: boolean;
  /** The way to the next joint, or to the tool: a turn about z, then a shift, then a twist about x. */
  readonly turnCos: number;
  readonly turnSin: number;
  readonly shiftX: number;
  readonly shiftY: number;
  readonly shiftZ: number;
  readonly twistCos: number;
  readonly twistSin: number;
  /** The frame that was given as `next`, in the one that those three lead to: a turn about z. */
  readonly leftOver: Frame;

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

  /** `next` is the frame of the next joint, or of the tool, in this one's. */
  constructor(segment: Segment, next: Frame, sharesDriver: boolean) {
    this.slides = segment.slides;
    this.driver = segment.driver;
    this.multiplier = segment.multiplier;
    this.offset = segment.offset;
    this.sharesDriver = sharesDriver;
    const normal = cross(Z_AXIS, column(next, 2));
    const turn = frameAcross(norm(normal) > PARALLEL ? normal : X_AXIS, Z_AXIS);
    const turned = product(inverse(turn), next);
    [this.turnCos, this.turnSin] = turn;
    [this.shiftX, this.shiftY, this.shiftZ] = column(turned, 3);
    [this.twistCos, this.twistSin] = [turned[8], -turned[7]];
    const cos = turned[0];
    const sin = -turned[3];
    this.leftOver = frameAcross([cos, sin, 0], Z_AXIS);
  }
}

/**
 * Forward kinematics and the Jacobian of one chain, in buffers that it owns. Each joint's frame is turned at
 * load time so that the joint acts along its z, and its x is normal to the next axis, as in Denavit and Hartenberg's
 * convention. That leaves two planar turns and a shift for each joint.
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

  private readonly mimicColumn = new Twist();
  private readonly baseFromFirst: Frame;
  /** The tool's frame in the one that the last link leads to: a turn about z. */
  private readonly lastTurn: Frame;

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
    let leftOver = identityFrame();
    this.links = Array.from(segments, (segment, i) => {
      const sharesDriver = segments.findIndex(({ driver }) => driver === segment.driver) < i;
      const link = new Link(segment, product(leftOver, frames[i + 1]), sharesDriver);
      leftOver = link.leftOver;
      return link;
    });
    this.lastTurn = leftOver;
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

      const { turn, turnCos, turnSin, shiftX, shiftY, twistCos, twistSin } = link;
      const cos = turn.cos * turnCos - turn.sin * turnSin, sin = turn.sin * turnCos + turn.cos * turnSin;
      const vx = cos * yx - sin * xx, vy = cos * yy - sin * xy, vz = cos * yz - sin * xz;
      xx = cos * xx + sin * yx; xy = cos * xy + sin * yy; xz = cos * xz + sin * yz;

      const along = link.shiftZ + link.travel;
      px += xx * shiftX + vx * shiftY + zx * along;
      py += xy * shiftX + vy * shiftY + zy * along;
      pz += xz * shiftX + vz * shiftY + zz * along;

      yx = twistCos * vx + twistSin * zx; yy = twistCos * vy + twistSin * zy; yz = twistCos * vz + twistSin * zz;
      zx = twistCos * zx - twistSin * vx; zy = twistCos * zy - twistSin * vy; zz = twistCos * zz - twistSin * vz;
    }
    const cos = this.lastTurn[0], sin = this.lastTurn[1];
    tool[0] = cos * xx + sin * yx; tool[1] = cos * xy + sin * yy; tool[2] = cos * xz + sin * yz;
    tool[3] = cos * yx - sin * xx; tool[4] = cos * yy - sin * xy; tool[5] = cos * yz - sin * xz;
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
    for (let i = 0; i < links.length; i++) {
      const link = links[i];
      const column = link.sharesDriver ? this.mimicColumn : columns[link.driver];
      const x = link.multiplier * link.axisX;
      const y = link.multiplier * link.axisY;
      const z = link.multiplier * link.axisZ;
      if (link.slides) {
        column.vx = x;
        column.vy = y;
        column.vz = z;
        column.wx = column.wy = column.wz = 0;
      } else {
        const leverX = toolX - link.pointX;
        const leverY = toolY - link.pointY;
        const leverZ = toolZ - link.pointZ;
        column.vx = y * leverZ - z * leverY;
        column.vy = z * leverX - x * leverZ;
        column.vz = x * leverY - y * leverX;
        column.wx = x;
        column.wy = y;
        column.wz = z;
      }
      if (link.sharesDriver) columns[link.driver].add(column);
    }
  }

  /** The same as numbers, one column of six after another: linear, then angular. */
  jacobian(out: Float64Array): Float64Array {
    this.writeColumns(this.columns);
    return flatten(this.columns, out);
  }
}
