// A point of a turning joint's axis keeps its distance from a point of the next axis, whatever the joints do. So a
// string threaded through one point of each axis bounds how far the last can be from the first, and the tighter it is
// pulled, the better the bound. A whole pose says where the last axis is; for any other goal the string ends at the tool.
import { column, type Frame } from '../../math/frame.js';
import { addScaled, distance, dot, norm, subtract, type Vec3 } from '../../math/vec3.js';
import { geometryAt, type Axis } from '../../model/axes.js';
import { armLength, midRange } from '../../model/chain.js';
import type { Kinematics } from '../../model/kinematics.js';
import { Carried, featureIn } from '../analytic/equation.js';
import type { Request } from '../request/request.js';

/** Any points give a true bound. After this many pulls it is within 1% of the best on real arms. */
const PULLS = 24;
/** In arm lengths: at first, a shorter stretch of string pulls less hard, so that points that meet can still part. */
const FIRST_SLACK = 0.1;
const SLACK_DECAY = 0.6;
/** In arm lengths. */
const ROUNDING = 1e-12;

/** A ball that a point of the tool's body cannot leave while the sliders are at mid-range. */
class Ball {
  readonly centre: Vec3;
  readonly radius: number;
  readonly end: Carried;
  /** From the tool to that point. */
  readonly lever: number;

  constructor(points: readonly Vec3[], home: Frame, length: number) {
    const end = { vector: points[points.length - 1], isPoint: true };
    this.centre = points[0];
    this.radius = points.reduce(
      (sum, point, i) => sum + distance(point, points[i - 1] ?? point),
      ROUNDING * length,
    );
    this.end = new Carried(end, home);
    this.lever = norm(featureIn(home, end));
  }
}

/** Spares Newton a long search for a goal that is too far. */
export class Reach {
  private readonly middle: Float64Array;
  /** Each is worked out on first need. */
  private forPoses: Ball | undefined = undefined;
  private forPositions: Ball | undefined = undefined;

  constructor(private readonly kinematics: Kinematics) {
    this.middle = Float64Array.from(kinematics.chain.joints, midRange);
  }

  excludes({ task, joints, tolerance }: Request): boolean {
    if (!task.hasPosition) return false;
    const ball =
      task.conditions === 6
        ? (this.forPoses ??= this.findBall(true))
        : (this.forPositions ??= this.findBall(false));
    const { links } = this.kinematics;
    const { centre, end } = ball;
    let radius = ball.radius + tolerance * (1 + ball.lever);
    for (let i = 0; i < links.length; i++) {
      const { slides, driver, multiplier } = links[i];
      if (!slides || multiplier === 0) continue;
      const { lower, upper } = joints[driver];
      radius += Math.abs(multiplier) * Math.max(upper - this.middle[driver], this.middle[driver] - lower);
    }
    end.carry(task.target);
    return (end.x - centre[0]) ** 2 + (end.y - centre[1]) ** 2 + (end.z - centre[2]) ** 2 > radius * radius;
  }

  private findBall(endsOnLastAxis: boolean): Ball {
    const { axes, home } = geometryAt(this.kinematics, this.middle);
    const length = armLength(this.kinematics.chain);
    const turning = axes.filter((axis) => !axis.slides);
    const points = turning.map((axis) => axis.point);
    if (!endsOnLastAxis || points.length === 0) points.push(column(home, 3));
    for (let pull = 0, slack = FIRST_SLACK * length; pull < PULLS; pull++, slack *= SLACK_DECAY) {
      turning.forEach((axis, i) => (points[i] = pulled(axis, points, i, slack)));
    }
    return new Ball(points, home, length);
  }
}

/** Where on its axis the string's two stretches pull point `index`. Each pulls alike, whatever its length. */
function pulled({ direction }: Axis, points: readonly Vec3[], index: number, slack: number): Vec3 {
  const point = points[index];
  let force = 0;
  let stiffness = 0;
  for (const neighbour of [points[index - 1], points[index + 1]] as (Vec3 | undefined)[]) {
    if (!neighbour) continue;
    const stretch = subtract(neighbour, point);
    const weight = 1 / (norm(stretch) + slack);
    force += weight * dot(stretch, direction);
    stiffness += weight;
  }
  return stiffness > 0 ? addScaled(point, direction, force / stiffness) : point;
}
