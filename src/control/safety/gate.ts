// The gate shares no code with the planners, on purpose: a fault that both had would pass.
import type { JointLimits } from '../../model/chain.js';
import type { State } from '../../motion/trajectory.js';
import type { Waypoint } from '../ports.js';
import { rounded } from '../words.js';

type Limits = JointLimits & { readonly name: string };

/** Rounding allowed on a position, in rad or m. */
const POSITION_SLACK = 1e-9;
/** A rate may be this many times its limit: a line is fitted to the limits only so exactly. */
export const RATE_SLACK = 1.001;
/** Rounding allowed on a change of position, velocity or acceleration between two points, and on a position there. */
const CHANGE_SLACK = 1e-6;
/** The error of a point's position, as a share of its size. Each derivative of a short span magnifies it. */
const POINT_ERROR = 1e-12;
/** A curve that has been halved this often is as good as straight. */
const MOST_HALVINGS = 14;
const RATES = ['velocity', 'acceleration', 'jerk'] as const;

/** In s. Between points any closer, rounding in the positions would show in the controller's acceleration. */
export const CLOSEST_POINTS = 5e-6;
/** In s: over a month, and still a count of nanoseconds that a double holds exactly. */
export const LONGEST_TRAJECTORY = 4e6;

/** The last check on everything that is sent to the arm. Each method says what is wrong, or gives undefined. */
export class Gate {
  /** `joints` are those of the command, in its order. */
  constructor(private readonly joints: readonly Limits[]) {}

  /** A gate that also lets through `state`: a motion that begins outside a limit may come back, but not go further. */
  allowing({ positions, velocities }: State): Gate {
    return new Gate(
      this.joints.map((joint, i) => ({
        ...joint,
        lower: Math.min(joint.lower, positions[i]),
        upper: Math.max(joint.upper, positions[i]),
        velocity: Math.max(joint.velocity, Math.abs(velocities[i])),
      })),
    );
  }

  /** Checks the points, and the quintics that a controller draws between them. */
  checkTrajectory(points: readonly Waypoint[]): string | undefined {
    const last = points.at(-1);
    if (!last) return 'it has no points';
    if (!(points[0].time >= 0 && last.time <= LONGEST_TRAJECTORY)) return 'its times are out of range';
    for (let k = 0; k < points.length; k++) {
      if (k > 0 && !(points[k].time > points[k - 1].time)) return 'its times do not rise';
      const fault = this.checkPoint(points[k], k > 0 ? points[k - 1] : undefined);
      if (fault) return fault;
    }
    if (![...last.velocities, ...last.accelerations].every((rate) => rate === 0))
      return 'it does not end at rest';
    for (let k = 1; k < points.length; k++) {
      for (let i = 0; i < this.joints.length; i++) {
        const fault = checkSpan(this.joints[i], i, points[k - 1], points[k]);
        if (fault) return `${this.joints[i].name} ${fault}`;
      }
    }
    return undefined;
  }

  /** Checks a point, and the step to it from the one before. A NaN fails every comparison, and so the check. */
  checkPoint(point: Waypoint, before: Waypoint | undefined): string | undefined {
    for (let i = 0; i < this.joints.length; i++) {
      const fault =
        checkState(this.joints[i], i, point) ?? (before && checkStep(this.joints[i], i, before, point));
      if (fault) return `${this.joints[i].name} ${fault}`;
    }
    return undefined;
  }
}

function checkState(joint: Limits, i: number, state: State): string | undefined {
  const position = state.positions[i];
  const inRange = position >= joint.lower - POSITION_SLACK && position <= joint.upper + POSITION_SLACK;
  if (!inRange || !Number.isFinite(position)) return describePosition(joint, position);
  return (
    checkRate('velocity', state.velocities[i], joint.velocity) ??
    checkRate('acceleration', state.accelerations[i], joint.acceleration)
  );
}

function checkStep(joint: Limits, i: number, from: Waypoint, to: Waypoint): string | undefined {
  const span = to.time - from.time;
  return (
    checkRate('velocity', meanRate(from.positions[i], to.positions[i], span), joint.velocity) ??
    checkRate('acceleration', meanRate(from.velocities[i], to.velocities[i], span), joint.acceleration) ??
    checkRate('jerk', meanRate(from.accelerations[i], to.accelerations[i], span), joint.jerk)
  );
}

function meanRate(from: number, to: number, span: number): number {
  const change = Math.abs(to - from) - CHANGE_SLACK;
  return change <= 0 ? 0 : change / span;
}

function checkRate(name: string, rate: number, limit: number): string | undefined {
  if (Math.abs(rate) <= limit * RATE_SLACK && Number.isFinite(rate)) return undefined;
  return `would need a ${name} of ${rounded(Math.abs(rate))}, over its limit of ${rounded(limit)}`;
}

function describePosition(joint: Limits, position: number): string {
  return `would be at ${rounded(position)}, outside ${rounded(joint.lower)} to ${rounded(joint.upper)}`;
}

/** The Bézier control points of the span under test, as scratch. */
const curve = new Float64Array(6);

/** Checks one joint's quintic between two points, and its three derivatives. */
function checkSpan(joint: Limits, i: number, from: Waypoint, to: Waypoint): string | undefined {
  const span = to.time - from.time;
  const start = from.positions[i];
  const fifth = span / 5;
  curve[0] = 0;
  curve[1] = fifth * from.velocities[i];
  curve[2] = 2 * curve[1] + 1.25 * fifth * fifth * from.accelerations[i];
  curve[5] = to.positions[i] - start;
  curve[4] = curve[5] - fifth * to.velocities[i];
  curve[3] = 2 * curve[4] - curve[5] + 1.25 * fifth * fifth * to.accelerations[i];
  const offset = findOutside(
    curve,
    5,
    joint.lower - start - CHANGE_SLACK,
    joint.upper - start + CHANGE_SLACK,
  );
  if (offset !== undefined) return describePosition(joint, start + offset);

  let error = POINT_ERROR * Math.max(1, Math.abs(start));
  for (let order = 0; order < RATES.length; order++) {
    const degree = 4 - order;
    for (let k = 0; k <= degree; k++) curve[k] = ((degree + 1) * (curve[k + 1] - curve[k])) / span;
    error *= (2 * (degree + 1)) / span;
    // A change of jerk too near a point to have its own is smeared over the span.
    if (order === 1 && joint.jerk < Infinity) error += 4 * joint.jerk * CLOSEST_POINTS;
    const most = joint[RATES[order]] * RATE_SLACK + error;
    const rate = findOutside(curve, degree, -most, most);
    if (rate !== undefined) return checkRate(RATES[order], rate, joint[RATES[order]]);
  }
  return undefined;
}

/** A value outside `low` to `high` that the Bézier curve takes, if there is one. It lies within its control points. */
function findOutside(
  points: Float64Array,
  degree: number,
  low: number,
  high: number,
  halvings = 0,
): number | undefined {
  let isInside = true;
  for (let k = 0; k <= degree; k++) {
    if (points[k] >= low && points[k] <= high) continue;
    if (k === 0 || k === degree) return points[k];
    isInside = false;
  }
  if (isInside || halvings === MOST_HALVINGS) return undefined;
  const [left, right] = [points.slice(), points.slice()];
  for (let count = degree; count > 0; count--) {
    for (let k = 0; k < count; k++) right[k] = (right[k] + right[k + 1]) / 2;
    left[degree - count + 1] = right[0];
  }
  return (
    findOutside(left, degree, low, high, halvings + 1) ?? findOutside(right, degree, low, high, halvings + 1)
  );
}
