// This folder is a numeric kernel. Its functions leave their numbers in fields, because V8 allocates for a number
// that crosses a call it has not inlined.
import type { Frame } from '../../math/frame.js';

/** A point or a direction that is overwritten in place. */
export class Point {
  x = 0.5;
  y = 0.5;
  z = 0.5;

  set(x: number, y: number, z: number): this {
    this.x = x;
    this.y = y;
    this.z = z;
    return this;
  }

  /** Becomes the point `inB`, in frame a. It may be this very point. */
  place(aFromB: Frame, inB: Point): this {
    const { x, y, z } = inB;
    this.x = aFromB[0] * x + aFromB[3] * y + aFromB[6] * z + aFromB[9];
    this.y = aFromB[1] * x + aFromB[4] * y + aFromB[7] * z + aFromB[10];
    this.z = aFromB[2] * x + aFromB[5] * y + aFromB[8] * z + aFromB[11];
    return this;
  }

  /** Becomes the point `inA`, in frame b. It may be this very point. */
  placeBack(aFromB: Frame, inA: Point): this {
    const x = inA.x - aFromB[9];
    const y = inA.y - aFromB[10];
    const z = inA.z - aFromB[11];
    this.x = aFromB[0] * x + aFromB[1] * y + aFromB[2] * z;
    this.y = aFromB[3] * x + aFromB[4] * y + aFromB[5] * z;
    this.z = aFromB[6] * x + aFromB[7] * y + aFromB[8] * z;
    return this;
  }
}
