import type { Angle } from '../../../math/trig.js';
import type { Vec3 } from '../../../math/vec3.js';
import type { Vector } from './bundle.js';

/** A vector that turns with a joint about z, so that where it points tells the joint's angle. Only x and y count. */
export class Pointer {
  readonly lengthSquare: number;
  /** The vector at home over its squared length: the dot and cross products with that are a cosine and a sine. */
  private readonly x: number;
  private readonly y: number;

  constructor([x, y]: Vec3) {
    this.lengthSquare = x * x + y * y;
    this.x = x / this.lengthSquare;
    this.y = y / this.lengthSquare;
  }

  /** Writes the cosine and the sine. */
  read({ x, y }: Vector, out: Angle): void {
    out.cos = this.x * x + this.y * y;
    out.sin = this.x * y - this.y * x;
  }
}
