import { column } from '../../math/frame.js';
import { addScaled, type Vec3 } from '../../math/vec3.js';
import { geometryAt, type Axis, type Geometry } from '../../model/axes.js';
import { armLength, isPlain } from '../../model/chain.js';
import type { Kinematics } from '../../model/kinematics.js';
import { ClosedForm } from '../analytic/closed-form.js';
import { SLOTS } from './candidates.js';
import { GeneralFinder, SharedGeneralSolver } from '../general/general-finder.js';
import { GeneralSolver } from '../general/general-solver.js';
import type { Task } from '../request/task.js';

/** The ways to list every branch for some of a chain's joints, with the others held. */
export interface Subchain {
  /** The joints that it finds, in the order of its axes. */
  readonly joints: readonly number[];
  /** The posture that it starts from: 0 for those joints, and the others where they are held. */
  readonly posture: Float64Array;
  /** At least one of the two is there. */
  readonly closedForm: ClosedForm | undefined;
  readonly general: GeneralFinder | undefined;
}

/** Recognises the shapes of one chain. */
export class Subchains {
  private readonly generalSolvers = new Map<string, SharedGeneralSolver>();

  constructor(readonly kinematics: Kinematics) {}

  /** Undefined where only Newton can solve the task for `joints`, none of which may be spare. */
  find(task: Task, posture: Float64Array, joints: readonly number[]): Subchain | undefined {
    const { kinematics } = this;
    if (!isPlain(kinematics.chain) || joints.length === 0) return undefined;
    const geometry = geometryFor(task, geometryAt(kinematics, posture), joints);
    if (geometry.axes.length > SLOTS) return undefined;
    const wanted = task.hasOrientation ? geometry.axes.length : joints.length;
    const closedForm = ClosedForm.derive(geometry, wanted, armLength(kinematics.chain));
    const wantsGeneral = (closedForm?.isApproximate ?? true) && GeneralSolver.supports(geometry);
    const general = wantsGeneral ? new GeneralFinder(geometry, this.generalSolver(task, joints)) : undefined;
    return closedForm || general ? { joints, posture, closedForm, general } : undefined;
  }

  private generalSolver(task: Task, joints: readonly number[]): SharedGeneralSolver {
    const key = `${task.conditions} ${task.spins ? task.freeAxis.join() : ''} ${joints.join()}`;
    let solver = this.generalSolvers.get(key);
    if (!solver) {
      // Built from a fixed posture, so that no answer depends on which call came first.
      const typical = new Float64Array(this.kinematics.size).map((_, i) =>
        joints.includes(i) ? 0 : TYPICAL_VALUE,
      );
      solver = new SharedGeneralSolver(geometryFor(task, geometryAt(this.kinematics, typical), joints));
      if (this.generalSolvers.size === MOST_REMEMBERED) this.generalSolvers.clear();
      this.generalSolvers.set(key, solver);
    }
    return solver;
  }
}

/** How many worked-out problems or solvers a chain keeps, so that ever-changing options do not fill the memory. */
export const MOST_REMEMBERED = 64;
/** A value at which a held joint lines nothing up. */
const TYPICAL_VALUE = 0.9;

/**
 * Turns a partial goal into a whole pose for another arm. Freedom of the tool becomes imaginary joints at the tool;
 * without a position, the arm shrinks to a point.
 */
function geometryFor(task: Task, whole: Geometry, joints: readonly number[]): Geometry {
  const { home } = whole;
  const toolAxes = [0, 1, 2].map((i) => column(home, i));
  const freeAxis = toolAxes.reduce((sum, axis, i) => addScaled(sum, axis, task.freeAxis[i]), [0, 0, 0]);
  const freedoms = !task.hasOrientation ? toolAxes : task.spins ? [freeAxis] : [];
  const axes: Axis[] = [
    ...joints.map((joint) => whole.axes[joint]),
    ...freedoms.map((direction) => ({ direction, point: column(home, 3), slides: false })),
  ];
  if (task.hasPosition) return { axes, home };
  const point: Vec3 = [0, 0, 0];
  return { axes: axes.map((axis) => ({ ...axis, point })), home: home.fill(0, 9) };
}
