// Whatever the next joint does, it keeps a vector's height along its axis, so this joint alone must get that height
// right. The joint turns about z, and the next axis is z twisted about x. With the turn undone, the height fixes the
// vector's y, and its distance from z then fixes its x but for the sign: two roots.
import { Angle } from '../../../math/trig.js';
import { cross, dot, norm, type Vec3 } from '../../../math/vec3.js';
import type { Vector } from './bundle.js';

export class Pivot {
  /** After `solve`: the square of the height's slope at the roots; negative where there are none. */
  square = 0.5;
  readonly roots: readonly Angle[] = [new Angle(), new Angle()];

  private readonly cosTwist: number;
  private readonly sinTwist: number;
  private readonly cosecant: number;

  /** The two joints' frames share their x axis, `axis` × `next`. */
  constructor(
    axis: Vec3,
    next: Vec3,
    private readonly height: number,
  ) {
    this.cosTwist = dot(axis, next);
    this.sinTwist = norm(cross(axis, next));
    this.cosecant = 1 / this.sinTwist;
  }

  /** Finds the cosine and the sine of the first `count` of the two roots. */
  solve({ x, y, z }: Vector, count: number): void {
    const radiusSquare = x * x + y * y;
    const aside = (this.cosTwist * z - this.height) * this.cosecant;
    const aheadSquare = radiusSquare - aside * aside;
    this.square = aheadSquare * this.sinTwist * this.sinTwist;
    if (!(aheadSquare > 0)) return;
    const scale = 1 / radiusSquare;
    for (let i = 0, ahead = Math.sqrt(aheadSquare); i < count; i++, ahead = -ahead) {
      const root = this.roots[i];
      root.cos = (ahead * x + aside * y) * scale;
      root.sin = (ahead * y - aside * x) * scale;
    }
  }

  /** Writes a vector in the next joint's frame: undoes the root's turn, and then the twist. */
  carry({ x, y, z }: Vector, { cos, sin }: Angle, out: Vector): void {
    const aside = cos * y - sin * x;
    out.x = cos * x + sin * y;
    out.y = this.cosTwist * aside + this.sinTwist * z;
    out.z = this.cosTwist * z - this.sinTwist * aside;
  }
}
