// The stretch of a commanded line that lies just ahead of the arm, as a smooth curve through postures on it. Distances
// along it are in joint space, where the curve stays regular even at the edge of the workspace.
import { jointDistance } from '../../path/joint-path.js';
import type { Hindrance } from '../pursuit.js';

/** In rad or m: the distance between points. The curve through them is then within 0.02 mm of the line. */
export const SPACING = 0.05;
/** In a bend, they are close enough for the curve to turn this many radians from one to the next. */
const TURN_PER_SPAN = 0.12;
const LEAST_SPACING = 0.015;

/** Where a constant velocity leads. */
export interface CommandedLine {
  /** About what the last `extend` cost, where 1 is an ordinary solve of 5 µs. */
  readonly cost: number;
  /** Makes one attempt to add a point. Returns why not, where the line goes no further. */
  extend(ahead: LookAhead): Hindrance | undefined;
}

/** A posture on the line. Its last coordinate, after the joints, is the progress: how far the command has got. */
export interface LinePoint {
  readonly distance: number;
  readonly values: number[];
  /** The first and second derivatives by distance, from the parabola through it and its neighbours. */
  readonly tangent: number[];
  readonly curvature: number[];
}

/** Newton's steps to find the nearest place. The arm is within a point or two of the last. */
const PROJECTIONS = 3;

/** The cosine of the sharpest turn between two spans that a curve can round without leaving the line. */
const CORNER = Math.cos(0.6);

export class LookAhead {
  readonly points: LinePoint[] = [];
  /** The curve at the distance last given to `evaluate`. */
  readonly place: LinePoint;

  private readonly size: number;
  private beyondCorner: LinePoint | undefined = undefined;

  constructor(start: readonly number[]) {
    this.size = start.length;
    this.points.push(linePoint(0, [...start, 0]));
    this.place = linePoint(0, [...start, 0]);
  }

  get end(): LinePoint {
    return this.points[this.points.length - 1];
  }

  /** How far on the next point should be: less than SPACING in a bend. */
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
    const { points, end } = this;
    const values = new Array<number>(this.size + 1);
    for (let i = 0; i < this.size; i++) values[i] = joints[i];
    values[this.size] = progress;
    const last = linePoint(end.distance + jointDistance(joints, end.values), values);
    const before = points.at(-2);
    if (before && this.cosineAt(before, end, last) < CORNER) this.beyondCorner = last;
    else this.append(last);
  }

  /** Begins again with the span after the corner. */
  turnCorner(): void {
    this.points.splice(0, this.points.length - 1);
    this.append(this.beyondCorner as LinePoint);
    this.beyondCorner = undefined;
  }

  /** The distance of the place nearest `joints`, starting from `guess`. Evaluates it, and drops what lies behind. */
  locate(joints: readonly number[], guess: number): number {
    const { points, size } = this;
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
      distance = Math.min(Math.max(distance + along / squared, points[0].distance), this.end.distance);
      this.evaluate(distance);
    }
    while (points.length > 3 && points[1].distance < distance) points.shift();
    return distance;
  }

  /** The index of the point that begins the span with `distance` in it. There must be two points. */
  spanAt(distance: number): number {
    const { points } = this;
    let index = 0;
    while (index < points.length - 2 && points[index + 1].distance < distance) index++;
    return index;
  }

  /** Sets `place`, by cubic Hermite interpolation. The curvature is interpolated on its own, to be continuous. */
  evaluate(distance: number): void {
    const index = this.spanAt(distance);
    const from = this.points[index];
    const to = this.points[index + 1];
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

  private cosineAt(before: LinePoint, middle: LinePoint, after: LinePoint): number {
    let product = 0;
    for (let i = 0; i < this.size; i++) {
      product += (middle.values[i] - before.values[i]) * (after.values[i] - middle.values[i]);
    }
    return product / ((middle.distance - before.distance) * (after.distance - middle.distance));
  }

  private append(last: LinePoint): void {
    const { points, end } = this;
    const { values } = last;
    points.push(last);
    const first = points.at(-3);
    for (let i = 0; i < values.length; i++) {
      const slope = (values[i] - end.values[i]) / (last.distance - end.distance);
      const slopeBefore = first ? (end.values[i] - first.values[i]) / (end.distance - first.distance) : slope;
      const curvature = first ? (2 * (slope - slopeBefore)) / (last.distance - first.distance) : 0;
      const turn = (curvature * (last.distance - end.distance)) / 2;
      end.tangent[i] = slope - turn;
      last.tangent[i] = slope + turn;
      end.curvature[i] = last.curvature[i] = curvature;
      if (!first || points.length > 3) continue;
      first.tangent[i] = 2 * slopeBefore - end.tangent[i];
      first.curvature[i] = curvature;
    }
  }
}

function linePoint(distance: number, values: number[]): LinePoint {
  return { distance, values, tangent: values.map(() => 0), curvature: values.map(() => 0) };
}
