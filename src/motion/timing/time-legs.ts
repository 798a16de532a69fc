// Times traced postures as one motion from rest to rest, and checks the very curve that a controller will draw.
import type { Task } from '../../ik/request/task.js';
import type { Frame } from '../../math/frame.js';
import type { Kinematics } from '../../model/kinematics.js';
import { jointOutOfRange, type JointRanges, type Rates } from '../limits.js';
import { JointPath, PathSample } from '../path/joint-path.js';
import type { Blockage, PathPoint } from '../path/tracer.js';
import type { Trajectory } from '../trajectory.js';
import { slowed, splineTrajectory } from './spline-trajectory.js';
import { timePath } from './time-path.js';

/** Where the tool is checked in each span of the spline. */
const CHECKED_AT = [0, 0.5];

/** The tool's top speeds, in m/s and rad/s, on the axes that `task` fixes. */
export interface SpeedLimit {
  readonly task: Task;
  readonly linear: number;
  readonly angular: number;
}

/** A part of a motion: a line, an arc, a joint move or a blend. */
export interface Leg {
  /** The first is the last of the leg before. */
  readonly points: readonly PathPoint[];
  readonly speedLimit?: SpeedLimit;
  /** Whether the tool may be there, at about this fraction of the leg. Without it, the tool may be anywhere. */
  readonly allows?: (baseFromTool: Frame, fraction: number) => boolean;
}

export interface TimedLegs {
  readonly trajectory: Trajectory;
  /** When each leg ends. */
  readonly endTimes: readonly number[];
}

/** The motion; or, for each leg in which the tool or a joint strays, the first such place. Needs four points in all. */
export function timeLegs(
  kinematics: Kinematics,
  legs: readonly Leg[],
  rates: readonly Rates[],
  ranges: JointRanges,
): TimedLegs | Map<Leg, Blockage> {
  const pieces = legs.flatMap((leg, index) =>
    leg.points.slice(1).map((to, k) => ({ leg, index, from: leg.points[k], to })),
  );
  const path = JointPath.through([pieces[0].from.joints, ...pieces.map(({ to }) => to.joints)]);
  const { grid, spline, slowing } = timePath(path, {
    rates,
    speedShare: (piece, joints, velocities) => speedShare(kinematics, pieces[piece].leg, joints, velocities),
  });

  const { joints, first, second } = new PathSample(path.size);
  const state = { positions: joints, velocities: first, accelerations: second };
  const blockages = new Map<Leg, Blockage>();
  const endTimes: number[] = [];
  grid.pieces.forEach((piece, cell) => {
    const { leg, index, from, to } = pieces[piece];
    endTimes[index] = slowing * spline.times[cell + 1];
    for (const sample of CHECKED_AT) {
      if (blockages.has(leg)) return;
      const offset = grid.places[cell] + sample * grid.width(cell) - path.places[piece];
      const share = offset / (path.places[piece + 1] - path.places[piece]);
      const fraction = from.fraction + share * (to.fraction - from.fraction);
      spline.evaluate(cell, sample, state);
      const joint = sample === 0 ? jointOutOfRange(spline, cell, ranges) : -1;
      if (joint >= 0) blockages.set(leg, { cause: 'limit', joint, fraction, joints: joints.slice() });
      else if (leg.allows?.(kinematics.update(joints), fraction) === false) {
        blockages.set(leg, { cause: 'jump', fraction, joints: joints.slice() });
      }
    }
  });
  if (blockages.size > 0) return blockages;
  return { trajectory: splineTrajectory(slowed(spline, slowing), ranges), endTimes };
}

/** The share of a leg's speed limit that the tool uses at these joint velocities. */
function speedShare(
  kinematics: Kinematics,
  { speedLimit }: Leg,
  joints: Float64Array,
  velocities: Float64Array,
): number {
  if (!speedLimit) return 0;
  const { task, linear, angular } = speedLimit;
  const { columns } = kinematics;
  task.measure(kinematics.update(joints));
  task.writeColumns(kinematics, columns);
  let [vx, vy, vz, wx, wy, wz] = [0, 0, 0, 0, 0, 0];
  for (let i = 0; i < columns.length; i++) {
    const column = columns[i];
    const rate = velocities[i];
    vx += column.vx * rate;
    vy += column.vy * rate;
    vz += column.vz * rate;
    wx += column.wx * rate;
    wy += column.wy * rate;
    wz += column.wz * rate;
  }
  return Math.max(
    Math.sqrt(vx * vx + vy * vy + vz * vz) / linear,
    Math.sqrt(wx * wx + wy * wy + wz * wz) / angular,
  );
}
