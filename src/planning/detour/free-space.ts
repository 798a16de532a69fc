import { Segment, SplineCurve } from '../../collision/curve.js';
import type { Margins } from '../../collision/margins.js';
import type { Collision, MotionProver } from '../../collision/motion-prover.js';
import { QuinticSpline } from '../../math/quintic-spline.js';
import type { Trajectory } from '../../motion/trajectory.js';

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
    return this.blockedAt(from, to) === undefined;
  }

  /** A fraction of that line at which it is not free. The proof works from `from`, so it is quickest from the tighter end. */
  blockedAt(from: Posture, to: Posture): number | undefined {
    return this.prover.prove(new Segment(from, to), 0, 1, this.margins)?.time;
  }

  /** Any place where a trajectory is not free. */
  findCollision(trajectory: Trajectory): Collision | undefined {
    const curve = new SplineCurve(QuinticSpline.through(trajectory));
    return this.prover.prove(curve, 0, trajectory.duration, this.margins);
  }
}
