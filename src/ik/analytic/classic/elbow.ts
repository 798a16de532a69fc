// Two parallel joints reach a point in their plane. The elbow lies where the circle that the upper arm sweeps meets a
// circle of the forearm's length about that point: to one side of the line to it, or to the other.
import { Angle, findAllRadians } from '../../../math/trig.js';
import type { Vec3 } from '../../../math/vec3.js';
import { Vector } from './bundle.js';
import { Pointer } from './pointer.js';

/** How far each link has turned from home. */
export class Bend {
  readonly upperArm = new Angle();
  readonly forearm = new Angle();
}

export class Elbow {
  /** After `solve`: the square of twice the area between the links; negative where they cannot reach. */
  square = 0.5;
  readonly bends: readonly Bend[] = [new Bend(), new Bend()];

  private readonly angles = this.bends.flatMap(({ upperArm, forearm }) => [upperArm, forearm]);
  private readonly upperArm: Pointer;
  private readonly forearm: Pointer;
  private readonly link = new Vector();

  /** The links at home. */
  constructor(upperArm: Vec3, forearm: Vec3) {
    this.upperArm = new Pointer(upperArm);
    this.forearm = new Pointer(forearm);
  }

  /** Takes the point to reach, from the first joint's axis. */
  solve({ x, y }: Vector): void {
    const { upperArm, forearm, link } = this;
    const reachSquare = x * x + y * y;
    const overlap = (upperArm.lengthSquare - forearm.lengthSquare + reachSquare) / 2;
    this.square = upperArm.lengthSquare * reachSquare - overlap * overlap;
    if (!(this.square > 0)) return;
    const scale = 1 / reachSquare;
    const along = overlap * scale;
    for (let i = 0, aside = Math.sqrt(this.square) * scale; i < 2; i++, aside = -aside) {
      const bend = this.bends[i];
      link.x = along * x - aside * y;
      link.y = along * y + aside * x;
      upperArm.read(link, bend.upperArm);
      link.x = x - link.x;
      link.y = y - link.y;
      forearm.read(link, bend.forearm);
    }
    findAllRadians(this.angles);
  }
}
