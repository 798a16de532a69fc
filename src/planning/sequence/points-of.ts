import { jointDistance } from '../../motion/path/joint-path.js';
import type { PathPoint } from '../../motion/path/tracer.js';
import type { Trajectory } from '../../motion/trajectory.js';

/** No piece is longer than this, in rad or m, or than this share of the whole path. */
const LONGEST_PIECE = 0.1;
const LONGEST_SHARE = 1 / 6;
/** Near rest the knots crowd. One nearer its neighbour than this share of the longest piece adds only cost. */
const SHORTEST_SHARE = 0.02;

/** Postures along a joint move or a detour, close enough for a spline through them to be its path. */
export function pointsOf(trajectory: Trajectory): PathPoint[] {
  const { knots } = trajectory;
  const postureAt = (time: number): Float64Array => Float64Array.from(trajectory.at(time).positions);
  const corners = knots.map(postureAt);
  const length = corners.reduce(
    (sum, posture, k) => sum + jointDistance(posture, corners[k - 1] ?? posture),
    0,
  );
  const longest = Math.min(LONGEST_PIECE, LONGEST_SHARE * length);
  const end = corners[corners.length - 1];
  const points = [{ fraction: 0, joints: corners[0] }];
  const add = (from: number, to: number, joints: Float64Array): void => {
    const gap = jointDistance(joints, points[points.length - 1].joints);
    const middle = (from + to) / 2;
    if (gap > longest && middle > from && middle < to) {
      add(from, middle, postureAt(middle));
      add(middle, to, joints);
    } else if (
      joints === end ? gap > 0 : Math.min(gap, jointDistance(joints, end)) > SHORTEST_SHARE * longest
    ) {
      points.push({ fraction: to / trajectory.duration, joints });
    }
  };
  for (let k = 1; k < knots.length; k++) add(knots[k - 1], knots[k], corners[k]);
  return points;
}
