import { QuinticSpline } from '../../math/quintic-spline.js';
import { lastAtMost } from '../../math/sorted.js';
import type { State, Trajectory } from '../trajectory.js';

/** Gauss-Legendre quadrature with four points, on the interval from 0 to 1. */
const QUADRATURE = [-1, 1].flatMap((side) => [
  { at: 0.5 + side * 0.1699905217924281, weight: 0.3260725774312731 },
  { at: 0.5 + side * 0.4305681557970263, weight: 0.1739274225687269 },
]);
/** In rad or m. A place is found this exactly, since its error over a short span is a jerk. */
const EXACT = 1e-13;
const MOST_NEWTON_STEPS = 30;

/** A distance along a path in joint space, and its first two derivatives by time. */
export interface Progress {
  readonly distance: number;
  readonly speed: number;
  readonly acceleration: number;
}

/** The path that a trajectory takes between two times, so that it can be travelled with another timing. */
export class TravelledPath {
  readonly start: State;
  readonly startProgress: Progress;
  /** The knots that have been needed so far, and the state at and distance to each. */
  private readonly times: number[];
  private readonly states: State[];
  private readonly distances = [0];
  private readonly spline: QuinticSpline;
  private readonly scratch: State;

  constructor(
    private readonly trajectory: Trajectory,
    from: number,
    private readonly to: number,
  ) {
    this.times = [from];
    this.start = trajectory.at(from);
    this.states = [this.start];
    this.spline = new QuinticSpline(this.times, this.states);
    this.scratch = trajectory.at(from);
    this.startProgress = { distance: 0, ...ratesAlong(this.start) };
  }

  /** The state with this progress. None if that is past the end, or over `fastest` times the trajectory's own speed there. */
  stateAt({ distance, speed, acceleration }: Progress, fastest: number): State | undefined {
    const time = this.timeAt(distance);
    if (time === undefined) return undefined;
    const state = this.trajectory.at(time);
    const own = ratesAlong(state);
    // The first two derivatives of the trajectory's time by the new one.
    const rate = speed / own.speed;
    const change = (acceleration - own.acceleration * rate * rate) / own.speed;
    if (!(rate <= fastest)) return undefined;
    return {
      positions: state.positions,
      velocities: state.velocities.map((velocity) => velocity * rate),
      accelerations: state.accelerations.map(
        (value, i) => value * rate * rate + state.velocities[i] * change,
      ),
    };
  }

  private timeAt(distance: number): number | undefined {
    const { times, distances, trajectory } = this;
    for (let last = times.length - 1; !(distances[last] > distance); last++) {
      if (times[last] >= this.to) return undefined;
      times.push(trajectory.knots[lastAtMost(trajectory.knots, times[last]) + 1]);
      this.states.push(trajectory.at(times[last + 1]));
      distances.push(distances[last] + this.distanceInto(last, 1));
    }
    const span = lastAtMost(distances, distance);
    const left = distance - distances[span];
    let fraction = left / (distances[span + 1] - distances[span]);
    for (let step = 0; step < MOST_NEWTON_STEPS; step++) {
      const error = left - this.distanceInto(span, fraction);
      if (Math.abs(error) < EXACT) break;
      const next = fraction + error / this.slopeAt(span, fraction);
      fraction = Math.min(Math.max(next, fraction / 2), (fraction + 1) / 2);
    }
    return times[span] + fraction * (times[span + 1] - times[span]);
  }

  private distanceInto(span: number, fraction: number): number {
    let sum = 0;
    for (const { at, weight } of QUADRATURE) sum += weight * this.slopeAt(span, at * fraction);
    return sum * fraction;
  }

  /** The derivative of the distance by the fraction of a span. */
  private slopeAt(span: number, fraction: number): number {
    this.spline.evaluate(span, fraction, this.scratch);
    return ratesAlong(this.scratch).speed * (this.times[span + 1] - this.times[span]);
  }
}

function ratesAlong({ velocities, accelerations }: State): Omit<Progress, 'distance'> {
  let squared = 0;
  let power = 0;
  for (let i = 0; i < velocities.length; i++) {
    squared += velocities[i] * velocities[i];
    power += velocities[i] * accelerations[i];
  }
  const speed = Math.sqrt(squared);
  return { speed, acceleration: power / speed };
}
