// A trajectory as the points of one FollowJointTrajectory goal, within the rules of the drivers that take nothing else:
// MotoROS2 takes 200 points on whole milliseconds and draws cubics between them, and UR's passthrough draws quintics.
import type { Joint } from '../../model/chain.js';
import type { Trajectory } from '../../motion/trajectory.js';
import type { JointSpace } from '../joint-space.js';
import type { Waypoint } from '../ports.js';
import { RATE_SLACK } from '../safety/gate.js';
import { rounded } from '../words.js';

const MOST_POINTS = 200;
const TICKS_PER_SECOND = 1000;
/** In ticks. A goal needs two points even if the arm is to stay where it is. */
const SHORTEST_GOAL = 10;
/** Points are added until a cubic between them is this near the plan, in rad, and as near its accelerations, as a share of their peak. */
const FINE_POSITION = 2e-5;
const FINE_ACCELERATION = 0.005;
/** In rad: half a millimetre at a metre's reach. Where 200 points cannot keep this near the plan, it is not sent. */
const LARGEST_ERROR = 5e-4;
/** Where points are scarce, a span that is far off the path comes before every span that is merely rough. */
const URGENT = 1e6;

interface Span {
  readonly from: Waypoint;
  readonly to: Waypoint;
  /** The cubic's greatest distance from the plan. */
  readonly error: number;
  /** Above 1, it should be split. */
  readonly need: number;
}

/** The points of `trajectory`, played at least `stretch` times as slowly; or why it cannot be put in one goal. */
export function goalPoints(
  trajectory: Omit<Trajectory, 'overruns'>,
  space: JointSpace,
  stretch: number,
): Waypoint[] | string {
  const ticks = Math.max(SHORTEST_GOAL, Math.ceil(trajectory.duration * stretch * TICKS_PER_SECOND));
  const duration = ticks / TICKS_PER_SECOND;
  const speed = trajectory.duration / duration;
  const at = (time: number): Waypoint => {
    const { positions, velocities, accelerations } = trajectory.at(time < duration ? time * speed : Infinity);
    return {
      time,
      positions,
      velocities: velocities.map((velocity) => velocity * speed),
      accelerations: accelerations.map((acceleration) => acceleration * speed ** 2),
    };
  };
  const knots = speed > 0 ? trajectory.knots.map((knot) => at(knot / speed)) : [];
  const share = (accelerations: readonly number[]): number =>
    Math.max(...accelerations.map((value, i) => Math.abs(value) / space.joints[i].acceleration));
  const peak = knots.reduce((most, knot) => Math.max(most, share(knot.accelerations)), Number.MIN_VALUE);
  const knotsIn = (from: Waypoint, to: Waypoint): Waypoint[] =>
    knots.filter(({ time }) => time > from.time && time < to.time);

  const measure = (from: Waypoint, to: Waypoint): Span => {
    const quarters = [0.25, 0.5, 0.75].map((part) => at(from.time + part * (to.time - from.time)));
    let [error, roughness] = [0, 0];
    for (const planned of [from, ...quarters, ...knotsIn(from, to), to]) {
      const drawn = cubicAt(from, to, planned.time);
      error = Math.max(error, space.distance(drawn.positions, planned.positions));
      roughness = Math.max(
        roughness,
        share(drawn.accelerations.map((value, i) => value - planned.accelerations[i])),
      );
    }
    const need = Math.max(error / FINE_POSITION, roughness / peak / FINE_ACCELERATION);
    const canSplit = tickOf(to) - tickOf(from) > 1;
    return {
      from,
      to,
      error,
      need: !canSplit ? 0 : error > LARGEST_ERROR / 2 ? (URGENT * error) / FINE_POSITION : need,
    };
  };

  const spans = [measure(at(0), at(duration))];
  while (spans.length + 1 < MOST_POINTS) {
    const worst = spans.reduce((most, span) => (span.need > most.need ? span : most));
    if (!(worst.need > 1)) break;
    const middle = at(splitTick(worst, knotsIn(worst.from, worst.to)) / TICKS_PER_SECOND);
    spans.splice(spans.indexOf(worst), 1, measure(worst.from, middle), measure(middle, worst.to));
  }
  const error = Math.max(...spans.map((span) => span.error));
  if (error <= LARGEST_ERROR) return [spans[0].from, ...spans.map((span) => span.to)];
  return `the ${MOST_POINTS} points of one goal would leave its path by ${rounded(error)} rad. Send it in shorter parts`;
}

const tickOf = ({ time }: Waypoint): number => Math.round(time * TICKS_PER_SECOND);

/** Beside the knot that is nearest the span's middle, so that a change of jerk ends up alone in one tick. */
function splitTick({ from, to }: Span, knots: readonly Waypoint[]): number {
  const [first, last] = [tickOf(from), tickOf(to)];
  const middle = (first + last) / 2;
  const candidates = knots
    .flatMap(({ time }) => [Math.floor(time * TICKS_PER_SECOND), Math.ceil(time * TICKS_PER_SECOND)])
    .filter((tick) => tick > first && tick < last);
  const nearer = (a: number, b: number): number => (Math.abs(b - middle) < Math.abs(a - middle) ? b : a);
  return candidates.length > 0 ? candidates.reduce(nearer) : Math.floor(middle);
}

/** The state on the cubic through two points' positions and velocities. */
function cubicAt(from: Waypoint, to: Waypoint, time: number): Waypoint {
  const span = to.time - from.time;
  const t = time - from.time;
  const state: Waypoint = { time, positions: [], velocities: [], accelerations: [] };
  from.positions.forEach((start, i) => {
    const [v0, v1, mean] = [from.velocities[i], to.velocities[i], (to.positions[i] - start) / span];
    const [square, cube] = [(3 * mean - 2 * v0 - v1) / span, (v0 + v1 - 2 * mean) / span ** 2];
    state.positions.push(start + t * (v0 + t * (square + t * cube)));
    state.velocities.push(v0 + t * (2 * square + 3 * t * cube));
    state.accelerations.push(2 * square + 6 * t * cube);
  });
  return state;
}

/** What the cubics between the points would break, if anything. The gate checks the quintics. */
export function checkCubics(points: readonly Waypoint[], joints: readonly Joint[]): string | undefined {
  for (let k = 1; k < points.length; k++) {
    const [from, to] = [points[k - 1], points[k]];
    const [first, last] = [
      cubicAt(from, to, from.time).accelerations,
      cubicAt(from, to, to.time).accelerations,
    ];
    for (const [i, joint] of joints.entries()) {
      // The acceleration is linear, and the velocity peaks where that changes sign.
      const turn = first[i] * last[i] < 0 ? ((to.time - from.time) * first[i]) / (first[i] - last[i]) : 0;
      const fastest = Math.abs(from.velocities[i] + (first[i] * turn) / 2);
      if (fastest > joint.velocity * RATE_SLACK)
        return `${joint.name} would pass its velocity limit between two points`;
      if (Math.max(Math.abs(first[i]), Math.abs(last[i])) > joint.acceleration * RATE_SLACK) {
        return `${joint.name} would pass its acceleration limit between two points`;
      }
    }
  }
  return undefined;
}
