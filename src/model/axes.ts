import type { Frame } from '../math/frame.js';
import type { Vec3 } from '../math/vec3.js';
import type { Kinematics } from './kinematics.js';

/** A joint's line in space. A slider has only a direction; its point means nothing. */
export interface Axis {
  readonly direction: Vec3;
  readonly point: Vec3;
  readonly slides: boolean;
}

/**
 * An arm's geometry, free of how its file was written: its axes and its tool in the base frame at one posture.
 * Moving the joints by q from there puts the tool at M₁(q₁) ⋯ Mₙ(qₙ) · home, where Mᵢ turns about, or slides
 * along, axis i as it lies here.
 */
export interface Geometry {
  readonly axes: readonly Axis[];
  readonly home: Frame;
}

/** The geometry at the posture `q`, with one axis for each segment. */
export function geometryAt(kinematics: Kinematics, q: Float64Array): Geometry {
  const home = kinematics.update(q).slice();
  const axes = kinematics.links.map((link): Axis => ({
    direction: [link.axisX, link.axisY, link.axisZ],
    point: [link.pointX, link.pointY, link.pointZ],
    slides: link.slides,
  }));
  return { axes, home };
}
