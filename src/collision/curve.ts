// A motion as the proof sees it: where it is, and how far it can stray from a straight line in joint space.
import type { QuinticSpline } from '../math/quintic-spline.js';

export interface Curve {
  /** Writes the joint values at `time` to `out`. */
  positions(time: number, out: Float64Array): void;
  /** Writes how far, at most, each joint is from where a steady rate between the two times would have it. */
  stray(from: number, to: number, out: Float64Array): void;
}

/** The straight line in joint space, from time 0 to time 1. */
export class Segment implements Curve {
  constructor(
    private readonly start: ArrayLike<number>,
    private readonly end: ArrayLike<number>,
  ) {}

  positions(time: number, out: Float64Array): void {
    const { start, end } = this;
    for (let i = 0; i < out.length; i++) out[i] = start[i] + time * (end[i] - start[i]);
  }

  stray(_from: number, _to: number, out: Float64Array): void {
    for (let i = 0; i < out.length; i++) out[i] = 0;
  }
}

/** The quintics that a controller draws between a trajectory's knots. */
export class SplineCurve implements Curve {
  private readonly velocities: Float64Array;

  constructor(private readonly spline: QuinticSpline) {
    this.velocities = new Float64Array(spline.channels);
  }

  positions(time: number, out: Float64Array): void {
    out.set(this.spline.at(time).positions);
  }

  /** A function is within duration² / 8 times its largest second derivative of its chord. */
  stray(from: number, to: number, out: Float64Array): void {
    this.spline.boundRates(from, to, this.velocities, out);
    for (let i = 0; i < out.length; i++) out[i] *= ((to - from) * (to - from)) / 8;
  }
}
