// Times traced postures as one motion from rest to rest, and checks the very curve that a controller will draw.
import type { Scene } from '../../collision/scene.js';
import type { Task } from '../../ik/request/task.js';
import type { Frame } from '../../math/frame.js';
import { lastAtMost } from '../../math/sorted.js';
import type { Kinematics } from '../../model/kinematics.js';
import { jointOutOfRange, type JointRanges, type Rates } from '../limits.js';
import { jointDistance, JointPath, PathSample } from '../path/joint-path.js';
import { keepWithin } from '../path/keep-within.js';
import type { Blockage, PathPoint } from '../path/tracer.js';
import type { Trajectory } from '../trajectory.js';
import { slowed, splineTrajectory } from './spline-trajectory.js';
import { timePath } from './time-path.js';

/** Where the tool is checked in each span of the spline. */
const CHECKED_AT = [0, 0.5];

/** A part of a motion: a line, an arc, a joint move or a blend. */
export interface Leg {
  /** The first is the last of the leg before. */
  readonly points: readonly PathPoint[];
  /** The tool's top speeds, in m/s and rad/s, on the axes that `task` fixes. */
  readonly linearSpeed: number;
  readonly angularSpeed: number;
  readonly task: Task;
  /** Whether the tool may be there, at about this fraction of the leg. Without it, the tool may be anywhere. */
  readonly allows?: (baseFromTool: Frame, fraction: number) => boolean;
}

export interface LegLimits {
  readonly rates: readonly Rates[];
  readonly ranges: JointRanges;
  readonly scene?: Scene;
}

export interface TimedLegs {
  readonly trajectory: Trajectory;
  /** For each leg, when each of its points is passed. */
  readonly times: ReadonlyMap<Leg, readonly number[]>;
}

/** The motion; or, for each leg that strays or touches something, the first such place. Needs four points in all. */
export function timeLegs(
  kinematics: Kinematics,
  legs: readonly Leg[],
  { rates, ranges, scene }: LegLimits,
): TimedLegs | Map<Leg, Blockage> {
  const pieces = legs.flatMap((leg) =>
    leg.points.slice(1).map((to, k) => ({ leg, k, from: leg.points[k], to })),
  );
  const path = keepWithin(
    JointPath.through([pieces[0].from.joints, ...pieces.map(({ to }) => to.joints)]),
    ranges,
  );
  const { grid, spline, slowing } = timePath(path, {
    rates,
    speedShare: (piece, joints, velocities) => speedShare(kinematics, pieces[piece].leg, joints, velocities),
  });

  const { joints, first, second } = new PathSample(path.size);
  const state = { positions: joints, velocities: first, accelerations: second };
  /** Moves `joints` to a `share` of a cell's time, and returns about how far along its leg that is. */
  const visit = (cell: number, share: number): number => {
    const { from, to } = pieces[grid.pieces[cell]];
    spline.evaluate(cell, share, state);
    const along = jointDistance(joints, from.joints) / jointDistance(to.joints, from.joints) || 0;
    return from.fraction + Math.min(along, 1) * (to.fraction - from.fraction);
  };
  const blockages = new Map<Leg, Blockage>();
  const times = new Map<Leg, number[]>();
  grid.pieces.forEach((piece, cell) => {
    const { leg, k } = pieces[piece];
    const passed = times.get(leg) ?? [slowing * spline.times[cell]];
    passed[k + 1] = slowing * spline.times[cell + 1];
    times.set(leg, passed);
    for (const share of CHECKED_AT) {
      if (blockages.has(leg)) return;
      const fraction = visit(cell, share);
      const joint = share === 0 ? jointOutOfRange(spline, cell, ranges) : -1;
      if (joint >= 0) blockages.set(leg, { cause: 'limit', joint, fraction, joints: joints.slice() });
      else if (leg.allows?.(kinematics.update(joints), fraction) === false) {
        blockages.set(leg, { cause: 'jump', fraction, joints: joints.slice() });
      }
    }
  });
  if (blockages.size > 0) return blockages;

  const trajectory = splineTrajectory(slowed(spline, slowing), ranges);
  const contact = scene?.prove(trajectory, { locate: true });
  if (!contact) return { trajectory, times };
  const time = contact.time / slowing;
  const cell = Math.min(lastAtMost(spline.times, time), grid.cells - 1);
  const fraction = visit(cell, (time - spline.times[cell]) / (spline.times[cell + 1] - spline.times[cell]));
  return blockages.set(pieces[grid.pieces[cell]].leg, {
    cause: 'collision',
    a: contact.a,
    b: contact.b,
    fraction,
    joints,
  });
}

/** The share of a leg's speed limits that the tool uses at these joint velocities. */
function speedShare(
  kinematics: Kinematics,
  leg: Leg,
  joints: Float64Array,
  velocities: Float64Array,
): number {
  const { task, linearSpeed, angularSpeed } = leg;
  if (linearSpeed === Infinity && angularSpeed === Infinity) return 0;
  const { columns } = kinematics;
  const baseFromTool = kinematics.update(joints);
  // The columns need a measurement only to know where a free axis points.
  if (task.spins) task.measure(baseFromTool);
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
    Math.sqrt(vx * vx + vy * vy + vz * vz) / linearSpeed,
    Math.sqrt(wx * wx + wy * wy + wz * wz) / angularSpeed,
  );
}
