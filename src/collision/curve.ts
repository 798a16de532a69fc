// A motion as the proof sees it: where it is, and how far it can stray from a straight line in joint space.
import type { QuinticSpline } from '../math/quintic-spline.js';
import { lastAtMost } from '../math/sorted.js';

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
  /** For each span, a bound on each joint's acceleration. */
  private readonly accelerations: readonly number[];

  constructor(private readonly spline: QuinticSpline) {
    const { times, channels } = spline;
    const bounds: number[] = [];
    for (let span = 0; span < times.length - 1; span++) {
      for (let i = 0; i < channels; i++) bounds.push(spline.boundAcceleration(span, i));
    }
    this.accelerations = bounds;
  }

  positions(time: number, out: Float64Array): void {
    this.spline.writePositions(time, out);
  }

  /** A function is within duration² / 8 times its largest second derivative of its chord. */
  stray(from: number, to: number, out: Float64Array): void {
    const { accelerations } = this;
    const { times } = this.spline;
    out.fill(0);
    for (let span = lastAtMost(times, from); span < times.length - 1 && times[span] < to; span++) {
      for (let i = 0; i < out.length; i++) out[i] = Math.max(out[i], accelerations[span * out.length + i]);
    }
    for (let i = 0; i < out.length; i++) out[i] *= ((to - from) * (to - from)) / 8;
  }
}
