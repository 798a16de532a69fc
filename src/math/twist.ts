/** A small motion or a velocity of the tool, in the base frame: its linear part v, and its angular part w. */
export class Twist {
  vx = 0.5;
  vy = 0.5;
  vz = 0.5;
  wx = 0.5;
  wy = 0.5;
  wz = 0.5;

  clear(): void {
    this.vx = this.vy = this.vz = this.wx = this.wy = this.wz = 0;
  }

  copy({ vx, vy, vz, wx, wy, wz }: Twist): void {
    this.vx = vx;
    this.vy = vy;
    this.vz = vz;
    this.wx = wx;
    this.wy = wy;
    this.wz = wz;
  }

  add({ vx, vy, vz, wx, wy, wz }: Twist): void {
    this.vx += vx;
    this.vy += vy;
    this.vz += vz;
    this.wx += wx;
    this.wy += wy;
    this.wz += wz;
  }

  dot({ vx, vy, vz, wx, wy, wz }: Twist): number {
    return this.vx * vx + this.vy * vy + this.vz * vz + this.wx * wx + this.wy * wy + this.wz * wz;
  }

  /** Writes its six numbers from `out[at]` on. */
  write(out: Float64Array, at: number): void {
    out[at] = this.vx;
    out[at + 1] = this.vy;
    out[at + 2] = this.vz;
    out[at + 3] = this.wx;
    out[at + 4] = this.wy;
    out[at + 5] = this.wz;
  }
}

export const newTwists = (count: number): Twist[] => Array.from({ length: count }, () => new Twist());

/** Writes the twists one after another. */
export function flatten(twists: readonly Twist[], out: Float64Array): Float64Array {
  for (let i = 0; i < twists.length; i++) twists[i].write(out, 6 * i);
  return out;
}
