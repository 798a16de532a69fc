import { column, type Frame } from '../../math/frame.js';
import { distance, dot, scale, subtract, type Vec3 } from '../../math/vec3.js';
import type { Feature, Invariant } from './invariants.js';
import type { Root } from './step.js';

/** The feature's coordinates in `frame`. */
export function featureIn(frame: Frame, { vector, isPoint }: Feature): Vec3 {
  const offset = isPoint ? subtract(vector, column(frame, 3)) : vector;
  return [dot(column(frame, 0), offset), dot(column(frame, 1), offset), dot(column(frame, 2), offset)];
}

/** A feature of the far end of the chain, and where the goal puts it. */
export class Carried {
  /** Its place in the near frame, as of the last `carry`. */
  x = 0.5;
  y = 0.5;
  z = 0.5;

  private readonly farX: number;
  private readonly farY: number;
  private readonly farZ: number;
  /** 1 for a point and 0 for a direction. */
  readonly weight: number;

  constructor(feature: Feature, far: Frame) {
    [this.farX, this.farY, this.farZ] = featureIn(far, feature);
    this.weight = feature.isPoint ? 1 : 0;
  }

  carry(rest: Frame): void {
    const { farX, farY, farZ, weight } = this;
    this.x = rest[0] * farX + rest[3] * farY + rest[6] * farZ + rest[9] * weight;
    this.y = rest[1] * farX + rest[4] * farY + rest[7] * farZ + rest[10] * weight;
    this.z = rest[2] * farX + rest[5] * farY + rest[8] * farZ + rest[11] * weight;
  }
}

/**
 * An invariant as an equation in one joint: with that joint undone, the feature must measure what it does at home.
 * For a turn it reads a·cos q + b·sin q + c = 0, and for a slide a·q + b·q² + c = 0.
 */
export class Equation {
  /** As of the last `update`. */
  a = 0.5;
  b = 0.5;
  c = 0.5;
  /** The square of its slope at its roots; negative where they are complex. */
  discriminant = 0.5;
  /** As of the last `tryRoot`: its left side. */
  value = 0.5;

  private readonly feature: Carried;
  private readonly normalX: number;
  private readonly normalY: number;
  private readonly normalZ: number;
  private readonly curvature: number;
  private readonly atHome: number;

  constructor(
    invariant: Invariant,
    private readonly slides: boolean,
    near: Frame,
    far: Frame,
  ) {
    this.feature = new Carried(invariant.feature, far);
    const home = featureIn(near, invariant.feature);
    let normal: Vec3;
    if ('centre' in invariant) {
      this.curvature = 1 / distance(invariant.centre, invariant.feature.vector);
      normal = scale(featureIn(near, { vector: invariant.centre, isPoint: true }), this.curvature);
    } else {
      this.curvature = 0;
      normal = featureIn(near, { vector: invariant.normal, isPoint: false });
    }
    [this.normalX, this.normalY, this.normalZ] = normal;
    this.atHome = dot(normal, home) - (this.curvature * dot(home, home)) / 2;
  }

  update(rest: Frame): void {
    const { feature, normalX, normalY, normalZ, curvature } = this;
    feature.carry(rest);
    const { x, y, z } = feature;
    const along = normalZ * z - (curvature * (x * x + y * y + z * z)) / 2 - this.atHome;
    const around = normalX * x + normalY * y;
    if (this.slides) {
      this.a = feature.weight * (curvature * z - normalZ);
      this.b = -curvature / 2;
      this.c = along + around;
    } else {
      this.a = around;
      this.b = normalX * y - normalY * x;
      this.c = along;
    }
    const { a, b, c } = this;
    this.discriminant = this.slides ? a * a - 4 * b * c : a * a + b * b - c * c;
  }

  tryRoot({ turn, travel }: Root): void {
    const { a, b, c } = this;
    this.value = this.slides ? (a + b * travel) * travel + c : a * turn.cos + b * turn.sin + c;
  }
}
