import type { JointRequest } from '../request/joint-request.js';
import type { Request } from '../request/request.js';
import type { MovingJoint } from './moving-joint.js';

/** The wall that `avoidLimits` builds stands this far outside the range, where half the range is 1. */
const WALL = 1.1;
const WALL_HEIGHT = 1;

/**
 * What a self-motion lowers: half the weighted squared distance from the seed, and with `avoidLimits`, a wall at each
 * limit.
 */
export class SeedCost {
  /** As of the last `price`. */
  value = 0.5;

  constructor(
    private readonly request: Request,
    private readonly joints: readonly MovingJoint[],
  ) {}

  /** Sets the slope and the change of each joint that is not held to the cost's steepest way down. */
  findPulls(q: Float64Array): void {
    const { joints, request } = this;
    for (let i = 0; i < joints.length; i++) joints[i].slope = request.joints[i].seed - q[i];
    if (request.avoidLimits) this.pushOffWalls(q);
    for (let i = 0; i < joints.length; i++) {
      const joint = joints[i];
      joint.change = joint.slope = joint.scale > 0 ? joint.slope : 0;
    }
  }

  price(q: Float64Array): void {
    const { joints, avoidLimits } = this.request;
    let cost = 0;
    for (let i = 0; i < joints.length; i++) {
      const { seed, weight } = joints[i];
      cost += (weight * (seed - q[i]) ** 2) / 2;
    }
    this.value = cost;
    if (avoidLimits) this.priceWalls(q);
  }

  private priceWalls(q: Float64Array): void {
    const { joints } = this.request;
    for (let i = 0; i < joints.length; i++) {
      const joint = joints[i];
      if (hasWalls(joint))
        this.value += (joint.weight * WALL_HEIGHT) / (WALL * WALL - placeOf(joint, q[i]) ** 2);
    }
  }

  private pushOffWalls(q: Float64Array): void {
    const { joints } = this;
    for (let i = 0; i < joints.length; i++) {
      const asked = this.request.joints[i];
      if (!hasWalls(asked)) continue;
      const place = placeOf(asked, q[i]);
      const room = WALL * WALL - place * place;
      joints[i].slope -= (2 * WALL_HEIGHT * place) / (room * room * halfRangeOf(asked));
    }
  }
}

const halfRangeOf = (joint: JointRequest): number => (joint.upperLimit - joint.lowerLimit) / 2;
const hasWalls = (joint: JointRequest): boolean => halfRangeOf(joint) > 0 && halfRangeOf(joint) < Infinity;

/** From -1 at the lower limit to 1 at the upper. */
const placeOf = (joint: JointRequest, value: number): number =>
  Math.max(-1, Math.min(1, (value - joint.lowerLimit) / halfRangeOf(joint) - 1));
