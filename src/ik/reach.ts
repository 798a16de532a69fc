import { norm } from '../math/vec3.js';
import type { Chain } from '../model/chain.js';
import type { Request } from './request.js';

/** A sphere that the tool cannot leave: it spares Newton a long search for a goal that is plainly too far. */
export class Reach {
  private readonly centre: Float64Array;
  /** With every slider at 0. */
  private readonly radius: number;

  constructor(private readonly chain: Chain) {
    const [first, ...others] = chain.segments;
    this.centre = Float64Array.from(first.origin.position);
    this.radius = others.reduce((sum, { origin }) => sum + norm(origin.position), norm(chain.tail.position));
  }

  excludes({ task, joints, tolerance }: Request): boolean {
    if (!task.hasPosition) return false;
    const { segments } = this.chain;
    let radius = this.radius + tolerance;
    for (let i = 0; i < segments.length; i++) {
      const { slides, driver, multiplier, offset } = segments[i];
      if (!slides) continue;
      const { lower, upper } = joints[driver];
      radius += Math.abs(offset) + (Math.abs(multiplier) * Math.max(Math.abs(lower), Math.abs(upper)) || 0);
    }
    let square = 0;
    for (let i = 0; i < 3; i++) square += (task.target[9 + i] - this.centre[i]) ** 2;
    return square > radius * radius;
  }
}
