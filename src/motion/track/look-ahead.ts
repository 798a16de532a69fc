// The stretch of a commanded line that lies just ahead of the arm, as a smooth curve through postures on it. Distances
// along it are in joint space, where the curve stays regular even at the edge of the workspace.
import { jointDistance } from '../path/joint-path.js';
import type { Hindrance } from './pursuit.js';

/** In rad or m: the distance between waypoints. The curve through them is then within 0.02 mm of the line. */
export const SPACING = 0.05;
/** In a bend, they are close enough for the curve to turn this many radians from one to the next. */
const TURN_PER_SPAN = 0.12;
const LEAST_SPACING = 0.015;

/** Where a constant velocity leads. */
export interface CommandedLine {
  /** About what the last `extend` cost, where 1 is an ordinary solve of 5 µs. */
  readonly cost: number;
  /** Makes one attempt to add a waypoint. Returns why not, where the line goes no further. */
  extend(ahead: LookAhead): Hindrance | undefined;
}

/** A posture on the line. Its last coordinate, after the joints, is the progress: how far the command has got. */
export interface Waypoint {
  readonly distance: number;
  readonly values: number[];
  /** The first and second derivatives by distance, from the parabola through it and its neighbours. */
  readonly tangent: number[];
  readonly curvature: number[];
}

/** Newton's steps to find the nearest place. The arm is within a waypoint or two of the last. */
const PROJECTIONS = 3;

/** The cosine of the sharpest turn between two spans that a curve can round without leaving the line. */
const CORNER = Math.cos(0.6);

export class LookAhead {
  readonly waypoints: Waypoint[] = [];
  /** The curve at the distance last given to `evaluate`. */
  readonly place: Waypoint;

  private readonly size: number;
  private beyondCorner: Waypoint | undefined = undefined;

  constructor(start: readonly number[]) {
    this.size = start.length;
    this.waypoints.push(waypoint(0, [...start, 0]));
    this.place = waypoint(0, [...start, 0]);
  }

  get end(): Waypoint {
    return this.waypoints[this.waypoints.length - 1];
  }

  /** How far on the next waypoint should be: less than SPACING in a bend. */
  get spacing(): number {
    const { curvature } = this.end;
    let squared = 0;
    for (let i = 0; i < this.size; i++) squared += curvature[i] * curvature[i];
    return Math.max(LEAST_SPACING, Math.min(SPACING, TURN_PER_SPAN / Math.sqrt(squared)));
  }

  /** Whether the stretch ends at a corner. The arm must stop there, and then `turnCorner`. */
  get endsAtCorner(): boolean {
    return this.beyondCorner !== undefined;
  }

  /** Adds a posture, which must differ from the last. */
  add(joints: ArrayLike<number>, progress: number): void {
    const { waypoints, end } = this;
    const values = new Array<number>(this.size + 1);
    for (let i = 0; i < this.size; i++) values[i] = joints[i];
    values[this.size] = progress;
    const last = waypoint(end.distance + jointDistance(joints, end.values), values);
    const before = waypoints.at(-2);
    if (before && this.cosineAt(before, end, last) < CORNER) this.beyondCorner = last;
    else this.append(last);
  }

  /** Begins again with the span after the corner. */
  turnCorner(): void {
    this.waypoints.splice(0, this.waypoints.length - 1);
    this.append(this.beyondCorner as Waypoint);
    this.beyondCorner = undefined;
  }

  /** The distance of the place nearest `joints`, starting from `guess`. Evaluates it, and drops what lies behind. */
  locate(joints: readonly number[], guess: number): number {
    const { waypoints, size } = this;
    const { values, tangent } = this.place;
    let distance = guess;
    this.evaluate(distance);
    for (let round = 0; round < PROJECTIONS; round++) {
      let along = 0;
      let squared = 0;
      for (let i = 0; i < size; i++) {
        along += (joints[i] - values[i]) * tangent[i];
        squared += tangent[i] * tangent[i];
      }
      distance = Math.min(Math.max(distance + along / squared, waypoints[0].distance), this.end.distance);
      this.evaluate(distance);
    }
    while (waypoints.length > 3 && waypoints[1].distance < distance) waypoints.shift();
    return distance;
  }

  /** The index of the waypoint that begins the span with `distance` in it. There must be two waypoints. */
  spanAt(distance: number): number {
    const { waypoints } = this;
    let index = 0;
    while (index < waypoints.length - 2 && waypoints[index + 1].distance < distance) index++;
    return index;
  }

  /** Sets `place`, by cubic Hermite interpolation. The curvature is interpolated on its own, to be continuous. */
  evaluate(distance: number): void {
    const index = this.spanAt(distance);
    const from = this.waypoints[index];
    const to = this.waypoints[index + 1];
    const { values, tangent, curvature } = this.place;
    const length = to.distance - from.distance;
    const u = Math.min(Math.max((distance - from.distance) / length, 0), 1);
    for (let i = 0; i < this.size; i++) {
      const slope = (to.values[i] - from.values[i]) / length;
      const square = 3 * slope - 2 * from.tangent[i] - to.tangent[i];
      const cube = from.tangent[i] + to.tangent[i] - 2 * slope;
      values[i] = from.values[i] + length * u * (from.tangent[i] + u * (square + u * cube));
      tangent[i] = from.tangent[i] + u * (2 * square + 3 * u * cube);
      curvature[i] = from.curvature[i] + u * (to.curvature[i] - from.curvature[i]);
    }
  }

  private cosineAt(before: Waypoint, middle: Waypoint, after: Waypoint): number {
    let product = 0;
    for (let i = 0; i < this.size; i++) {
      product += (middle.values[i] - before.values[i]) * (after.values[i] - middle.values[i]);
    }
    return product / ((middle.distance - before.distance) * (after.distance - middle.distance));
  }

  private append(last: Waypoint): void {
    const { waypoints, end } = this;
    const { values } = last;
    waypoints.push(last);
    const first = waypoints.at(-3);
    for (let i = 0; i < values.length; i++) {
      const slope = (values[i] - end.values[i]) / (last.distance - end.distance);
      const slopeBefore = first ? (end.values[i] - first.values[i]) / (end.distance - first.distance) : slope;
      const curvature = first ? (2 * (slope - slopeBefore)) / (last.distance - first.distance) : 0;
      const turn = (curvature * (last.distance - end.distance)) / 2;
      end.tangent[i] = slope - turn;
      last.tangent[i] = slope + turn;
      end.curvature[i] = last.curvature[i] = curvature;
      if (!first || waypoints.length > 3) continue;
      first.tangent[i] = 2 * slopeBefore - end.tangent[i];
      first.curvature[i] = curvature;
    }
  }
}

function waypoint(distance: number, values: number[]): Waypoint {
  return { distance, values, tangent: values.map(() => 0), curvature: values.map(() => 0) };
}
