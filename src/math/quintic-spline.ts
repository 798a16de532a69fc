import { lastAtMost } from './sorted.js';

/** A position, a velocity and an acceleration for each channel. */
export interface SplineState<List = number[]> {
  positions: List;
  velocities: List;
  accelerations: List;
}

/** The most that one channel may do, either way. */
export interface RateLimits {
  readonly velocity: number;
  readonly acceleration: number;
  readonly jerk: number;
}

/** What half a nanosecond's rounding of a knot's time leaves of a rest, at the highest jerk. */
const RESTING_VELOCITY = 1e-12;
const RESTING_ACCELERATION = 1e-4;

/** Whether the state at a knot is a rest. */
export const restsAtKnot = ({ velocities, accelerations }: SplineState): boolean =>
  velocities.every(
    (velocity, i) =>
      Math.abs(velocity) < RESTING_VELOCITY && Math.abs(accelerations[i]) < RESTING_ACCELERATION,
  );

/** Bézier control points, as scratch. A curve lies between the least and the greatest of its control points. */
const points = new Float64Array(6);
/** Each halving of a span brings its control points four times nearer the curve. */
const MOST_HALVINGS = 5;

/** The curve that a controller draws through timed states: in each span between two, a quintic for each channel. */
export class QuinticSpline {
  readonly channels: number;

  /** `times` rise, and each has a state. */
  constructor(
    readonly times: readonly number[],
    readonly states: readonly SplineState[],
  ) {
    this.channels = states[0].positions.length;
  }

  /** The spline through a trajectory's states at its knots. */
  static through(trajectory: { knots: readonly number[]; at(time: number): SplineState }): QuinticSpline {
    const states = trajectory.knots.map((time) => trajectory.at(time));
    return new QuinticSpline(trajectory.knots, states);
  }

  /** The state at `time`; outside the spline, that of its nearer end. */
  at(time: number): SplineState {
    const span = lastAtMost(this.times, time);
    const { positions, velocities, accelerations } = this.states[span];
    const state = {
      positions: positions.slice(),
      velocities: velocities.slice(),
      accelerations: accelerations.slice(),
    };
    if (time > this.times[span] && span < this.times.length - 1) {
      this.evaluate(span, (time - this.times[span]) / this.duration(span), state);
    }
    return state;
  }

  /** Writes the positions of `at(time)` to `out`. */
  writePositions(time: number, out: Float64Array): void {
    const span = lastAtMost(this.times, time);
    const { positions } = this.states[span];
    const isInside = time > this.times[span] && span < this.times.length - 1;
    const fraction = isInside ? (time - this.times[span]) / this.duration(span) : 0;
    for (let i = 0; i < this.channels; i++) {
      out[i] = positions[i];
      if (!isInside) continue;
      this.loadPoints(span, i);
      reduce(0, fraction);
      out[i] += points[0];
    }
  }

  /** Writes the state a `fraction` of the way through a span to `out`. */
  evaluate(span: number, fraction: number, out: SplineState<number[] | Float64Array>): void {
    const duration = this.duration(span);
    const start = this.states[span].positions;
    for (let i = 0; i < this.channels; i++) {
      this.loadPoints(span, i);
      reduce(2, fraction);
      const rise = points[1] - points[0];
      const bend = points[2] - points[1] - rise;
      out.positions[i] = start[i] + points[0] + fraction * (2 * rise + fraction * bend);
      out.velocities[i] = (5 * (rise + fraction * bend)) / duration;
      out.accelerations[i] = (20 * bend) / (duration * duration);
    }
  }

  /** An upper bound on the size of a channel's acceleration throughout a span. */
  boundAcceleration(span: number, channel: number): number {
    const duration = this.duration(span);
    this.loadPoints(span, channel);
    differentiate(5, duration);
    return differentiate(4, duration);
  }

  /** A factor by which slowing a span is sure to bring every channel within its limits. At most 1 if it is within them. */
  excess(span: number, limits: readonly RateLimits[]): number {
    const duration = this.duration(span);
    let velocity = 0;
    let acceleration = 0;
    let jerk = 0;
    for (let i = 0; i < this.channels; i++) {
      this.loadPoints(span, i);
      velocity = Math.max(velocity, differentiate(5, duration) / limits[i].velocity);
      acceleration = Math.max(acceleration, differentiate(4, duration) / limits[i].acceleration);
      jerk = Math.max(jerk, differentiate(3, duration) / limits[i].jerk);
    }
    return Math.max(velocity, Math.sqrt(acceleration), Math.cbrt(jerk));
  }

  /** Whether a channel is sure to stay between `lower` and `upper` throughout a span. */
  staysBetween(span: number, channel: number, lower: number, upper: number): boolean {
    const offset = this.states[span].positions[channel];
    const holds = (start: number, end: number, halvings: number): boolean => {
      this.loadPoints(span, channel);
      if (halvings > 0) cut(start, end);
      if (points.every((point) => offset + point >= lower && offset + point <= upper)) return true;
      const middle = (start + end) / 2;
      return (
        halvings < MOST_HALVINGS && holds(start, middle, halvings + 1) && holds(middle, end, halvings + 1)
      );
    };
    return holds(0, 1, 0);
  }

  private duration(span: number): number {
    return this.times[span + 1] - this.times[span];
  }

  /** Loads the control points of one span of one channel, less its first value. */
  private loadPoints(span: number, channel: number): void {
    const from = this.states[span];
    const to = this.states[span + 1];
    const fifth = this.duration(span) / 5;
    points[0] = 0;
    points[1] = fifth * from.velocities[channel];
    points[2] = 2 * points[1] + 1.25 * fifth * fifth * from.accelerations[channel];
    points[5] = to.positions[channel] - from.positions[channel];
    points[4] = points[5] - fifth * to.velocities[channel];
    points[3] = 2 * points[4] - points[5] + 1.25 * fifth * fifth * to.accelerations[channel];
  }
}

/** De Casteljau's construction, down to the points that give the value at `fraction` and so many derivatives. */
function reduce(derivatives: number, fraction: number): void {
  for (let count = 5; count > derivatives; count--) {
    for (let k = 0; k < count; k++) points[k] += fraction * (points[k + 1] - points[k]);
  }
}

/** Replaces the points of a curve of `degree` by those of its derivative, and returns the size of the largest. */
function differentiate(degree: number, duration: number): number {
  let largest = 0;
  for (let k = 0; k < degree; k++) {
    points[k] = (degree * (points[k + 1] - points[k])) / duration;
    largest = Math.max(largest, Math.abs(points[k]));
  }
  return largest;
}

/** Replaces the points of a quintic by those of its part between two fractions. */
function cut(start: number, end: number): void {
  for (let first = 1; first <= 5; first++) {
    for (let k = 5; k >= first; k--) points[k] += (1 - end) * (points[k - 1] - points[k]);
  }
  reduce(0, end > 0 ? start / end : 0);
}
