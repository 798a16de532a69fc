import { Segment, type Curve } from '../../collision/curve.js';
import type { Margins } from '../../collision/margins.js';
import type { MotionProver } from '../../collision/motion-prover.js';

/** Joint values. A plain array, as it is several times quicker to make than a typed one. */
export type Posture = readonly number[];

/** The point a `fraction` of the way from `from` to `to`. */
export const between = (from: Posture, to: Posture, fraction: number): number[] =>
  from.map((value, i) => value + fraction * (to[i] - value));

/** All that a search knows of the robot and the scene: whether a motion keeps its margins. */
export class FreeSpace {
  constructor(
    private readonly prover: MotionProver,
    private readonly margins: Margins,
  ) {}

  /** For a posture that can be reached without touching: it does not look for one solid inside another. */
  contains(posture: Posture): boolean {
    return !this.prover.probe(new Segment(posture, posture), 0, this.margins);
  }

  /** Whether the straight line in joint space is free. Its ends must be. */
  connects(from: Posture, to: Posture): boolean {
    return this.follows(new Segment(from, to), 0, 1);
  }

  follows(curve: Curve, from: number, to: number): boolean {
    return !this.prover.prove(curve, from, to, this.margins);
  }
}
