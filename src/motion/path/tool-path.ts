import type { Task } from '../../ik/request/task.js';
import type { Goal, Priority } from '../../ik/types.js';
import { poseFromFrame, type Frame } from '../../math/frame.js';

/** How far from its path the tool may be, in m and rad. */
export const PATH_TOLERANCE = { position: 1e-4, orientation: 1e-3 };
/** The share of that tolerance that the tool may use where it is checked. The rest is for the instants between. */
const CHECKED_SHARE = 0.9;
/** The fraction of a path over which its direction is measured. */
const DIFFERENCE_STEP = 1e-6;
/** One Newton step finds the nearest place on a line, and two on an arc. */
const NEWTON_STEPS = 3;

/** The poses that the tool passes through, with no timing and no joints. */
export interface ToolPath {
  /** What messages call it. */
  readonly name: string;
  /** How far the tool travels, in m, and turns, in rad. */
  readonly length: number;
  readonly angle: number;
  /** Says which parts of the pose matter, and holds the target that was last placed. */
  readonly task: Task;
  /** Puts the task's target a `fraction` of the way along. */
  place(fraction: number): void;
}

/** With the position first, the orientation only follows as nearly as it can. */
export const holdsOrientation = (task: Task, priority: Priority = 'pose'): boolean =>
  priority === 'pose' || !task.hasPosition;

/** The pose a `fraction` of the way along, as a goal of the path's kind. */
export function goalAt(path: ToolPath, fraction: number): Goal {
  const { task } = path;
  path.place(fraction);
  const { position, orientation } = poseFromFrame(task.target);
  return {
    position: task.hasPosition ? position : undefined,
    orientation: task.hasOrientation ? orientation : undefined,
    freeAxis: task.spins ? task.freeAxis : undefined,
  };
}

const residual = new Float64Array(6);

/** Whether the tool is within the tolerance of the path, at a place near the fraction `guess`. */
export function isOnPath(path: ToolPath, baseFromTool: Frame, guess: number, priority?: Priority): boolean {
  const { task } = path;
  const turnTolerance = holdsOrientation(task, priority) ? PATH_TOLERANCE.orientation : Infinity;
  for (let step = 0, fraction = guess; step <= NEWTON_STEPS; step++) {
    path.place(fraction);
    task.measure(baseFromTool);
    const share = Math.max(
      task.positionError / PATH_TOLERANCE.position,
      task.orientationError / turnTolerance,
    );
    if (share <= CHECKED_SHARE) return true;
    residual.set(task.residual);
    path.place(fraction + DIFFERENCE_STEP);
    task.measure(baseFromTool);
    let along = 0;
    let squared = 0;
    for (let k = 0; k < 6; k++) {
      const slope = (task.residual[k] - residual[k]) / DIFFERENCE_STEP;
      const weight = k < 3 ? 1 : (PATH_TOLERANCE.position / turnTolerance) ** 2;
      along += weight * slope * residual[k];
      squared += weight * slope * slope;
    }
    fraction = Math.min(Math.max(fraction - along / squared, 0), 1);
  }
  return false;
}
