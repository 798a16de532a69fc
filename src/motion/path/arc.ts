import type { Task } from '../../ik/request/task.js';
import type { Goal } from '../../ik/types.js';
import { column, type Frame } from '../../math/frame.js';
import { add, cross, distance, dot, norm, normalize, scale, subtract, type Vec3 } from '../../math/vec3.js';
import { Line } from './line.js';
import { PATH_TOLERANCE, type ToolPath } from './tool-path.js';

/** In m: a middle point this near the straight line between the ends makes the arc that line. */
const STRAIGHT = 1e-9;

/**
 * The tool's way along a circle, from a pose through the point `via` to a goal. It turns as it would on a line. Where
 * the three points give no one circle, the result is the straight line if `via` is on it, and otherwise says why not.
 */
export function arcThrough(baseFromTool: Frame, via: Vec3, goal: Goal): ToolPath | string {
  const line = new Line(baseFromTool, goal);
  const [start, end] = [column(baseFromTool, 3), column(line.task.target, 3)];
  const [toVia, toEnd, onward] = [subtract(via, start), subtract(end, start), subtract(end, via)];
  if (line.length <= PATH_TOLERANCE.position) {
    return 'it ends where it starts, so its plane is unknown. Give a whole circle as two arcs';
  }
  if (Math.min(norm(toVia), norm(onward)) <= PATH_TOLERANCE.position) {
    return 'its via point is at one of its ends, so its circle is unknown';
  }
  const normal = cross(toVia, toEnd);
  const offLine = norm(normal) / distance(start, end);
  const isBetween = dot(toVia, onward) > 0;
  if (isBetween && offLine <= STRAIGHT) return line;
  if (!isBetween && offLine <= PATH_TOLERANCE.position) {
    return 'its three points lie in a straight line, with the via point outside the other two, so no circle passes through them';
  }
  // By the inscribed angle theorem, the chord meets the tangent at half the arc's angle, as the two chords meet at `via`.
  const half = Math.atan2(norm(normal), dot(toVia, onward));
  const along = normalize(toEnd);
  const inwards = normalize(cross(normal, along));
  const turned = (angle: number): Vec3 => add(scale(along, Math.cos(angle)), scale(inwards, Math.sin(angle)));
  return new Arc(line, start, turned(-half), turned(Math.PI / 2 - half), 2 * half);
}

class Arc implements ToolPath {
  readonly name = 'arc';
  readonly length: number;
  readonly angle: number;
  readonly task: Task;
  private readonly radius: number;

  /** From `start` it heads along `tangent`, and bends towards `inwards` through the angle `sweep`. */
  constructor(
    private readonly chord: Line,
    private readonly start: Vec3,
    private readonly tangent: Vec3,
    private readonly inwards: Vec3,
    private readonly sweep: number,
  ) {
    this.radius = chord.length / (2 * Math.sin(sweep / 2));
    this.length = this.radius * sweep;
    this.angle = chord.angle;
    this.task = chord.task;
  }

  place(fraction: number): void {
    const { start, tangent, inwards, radius } = this;
    this.chord.place(fraction);
    const forwards = radius * Math.sin(fraction * this.sweep);
    const sideways = 2 * radius * Math.sin((fraction * this.sweep) / 2) ** 2;
    for (let i = 0; i < 3; i++)
      this.task.target[9 + i] = start[i] + forwards * tangent[i] + sideways * inwards[i];
  }
}
