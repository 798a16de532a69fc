import { TURN, TURNS_PER_RADIAN } from '../../math/angle.js';
import type { JointRequest } from '../request/joint-request.js';
import type { Request } from '../request/request.js';

/** Adding whole turns rounds an angle by no more than this, in rad. */
const ROUNDING = 2e-14;
/** How far a computed angle may fall beyond a limit that the true one is exactly on, beside a singularity too. */
const GRAZE = 1e-6;
/** A flipped wrist is exactly half a turn either way. This much bias settles the tie, whatever the rounding. */
const TIE = 5e-10;

/**
 * Chooses among the whole turns of each joint: the one place where answers are held to the limits. It runs for every
 * candidate, so it leaves what it measures in fields.
 */
export class JointWrapper {
  /** After `wrap`: how far out of range the furthest joint is. */
  excess = 0.5;
  /** After `wrap`: whether some joint's nearest winding was given up for being only just out of range. */
  grazes = false;
  /** After `wrap`: the weighted squared distance from the seed, by which answers are ranked. */
  distance = 0.5;

  constructor(private readonly request: Request) {}

  /**
   * Gives each joint of `q` its in-range winding nearest the seed, or else the winding least far out of range. Returns
   * whether all are in range. The values come `from` elsewhere, if that is given.
   */
  wrap(q: Float64Array, from = q): boolean {
    const { joints } = this.request;
    this.excess = 0;
    this.grazes = false;
    let distance = 0;
    for (let i = 0; i < joints.length; i++) {
      const joint = joints[i];
      let value = nearestWinding(joint, from[i]);
      if (value >= joint.lower && value <= joint.upper) {
        q[i] = value;
      } else {
        this.bringBack(q, from, i);
        value = q[i];
      }
      distance += joint.weight * (value - joint.seed) ** 2;
    }
    this.distance = distance;
    return this.excess === 0;
  }

  /** Puts each joint whose nearest winding is only just out of range on that limit. */
  wrapOntoLimits(q: Float64Array): void {
    const { joints } = this.request;
    for (let i = 0; i < joints.length; i++) {
      const value = nearestWinding(joints[i], q[i]);
      const inRange = Math.min(joints[i].upper, Math.max(joints[i].lower, value));
      if (Math.abs(inRange - value) <= GRAZE) q[i] = inRange;
    }
  }

  private bringBack(q: Float64Array, from: Float64Array, i: number): void {
    const joint = this.request.joints[i];
    const { lower, upper, periodic } = joint;
    const given = from[i];
    q[i] = nearestWinding(joint, given);
    const isAbove = q[i] > upper;
    let excess = isAbove ? q[i] - upper : lower - q[i];
    const roughly = isAbove ? q[i] - TURN : q[i] + TURN;
    // Adding a turn and taking it off again could round a joint off its limit, so the given value is used if it is that winding.
    const turned = Math.abs(roughly - given) < Math.PI ? given : roughly;
    const excessIfTurned = Math.max(0, lower - turned, turned - upper);
    if (periodic && excess > ROUNDING && excessIfTurned < excess) {
      if (excess <= GRAZE) this.grazes = true;
      q[i] = turned;
      excess = excessIfTurned;
    }
    if (excess <= ROUNDING) q[i] = Math.min(upper, Math.max(lower, q[i]));
    else this.excess = Math.max(this.excess, excess);
  }
}

function nearestWinding(joint: JointRequest, value: number): number {
  return value - joint.period * Math.floor((value - joint.wanted - TIE) * TURNS_PER_RADIAN + 0.5);
}
