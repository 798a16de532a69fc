import { column, type Frame } from '../../math/frame.js';
import { addScaled, type Vec3 } from '../../math/vec3.js';
import { geometryAt, type Axis, type Geometry } from '../../model/axes.js';
import { armLength, isPlain } from '../../model/chain.js';
import type { Kinematics } from '../../model/kinematics.js';
import { ClosedForm } from '../analytic/closed-form.js';
import { GeneralFinder, SharedGeneralSolver } from '../general/general-finder.js';
import { GeneralSolver } from '../general/general-solver.js';
import type { Task } from '../request/task.js';
import { SLOTS, type BranchFinder } from './candidates.js';
import { CoupledFinder, Coupling } from './coupling.js';

/** How many worked-out problems or solvers a chain keeps, so that ever-changing options do not fill the memory. */
export const MOST_REMEMBERED = 64;
/** A value at which a held joint lines nothing up. */
const TYPICAL_VALUE = 0.9;

/** Some of a chain's joints, with the others held, and the ways to list all their branches. */
export interface Subchain {
  /** The joints that it finds, in the order of a candidate's values. */
  readonly joints: readonly number[];
  /** The posture that it starts from: 0 for those joints, and the others where they are held. */
  readonly posture: Float64Array;
  /** At least one of the two is there. */
  readonly closedForm: BranchFinder | undefined;
  readonly general: BranchFinder | undefined;
}

/** Works out the subchains of one chain. */
export class Subchains {
  private readonly generalSolvers = new Map<string, SharedGeneralSolver>();

  constructor(readonly kinematics: Kinematics) {}

  /** Undefined where only Newton can solve the task for `joints`, none of which may be spare. */
  find(task: Task, posture: Float64Array, joints: readonly number[]): Subchain | undefined {
    const { kinematics } = this;
    if (joints.length === 0) return undefined;
    if (!isPlain(kinematics.chain)) return this.findCoupled(task, posture, joints);
    const geometry = this.geometryOf(task, posture, joints);
    const closedForm = this.derive(geometry, task.hasOrientation ? geometry.axes.length : joints.length);
    const wantsGeneral = (closedForm?.isApproximate ?? true) && GeneralSolver.supports(geometry);
    const general = wantsGeneral ? new GeneralFinder(geometry, this.generalSolver(task, joints)) : undefined;
    return closedForm || general ? { joints, posture, closedForm, general } : undefined;
  }

  private findCoupled(task: Task, posture: Float64Array, joints: readonly number[]): Subchain | undefined {
    const { axes: segmentAxes, home } = geometryAt(this.kinematics, posture);
    const coupling = Coupling.of(this.kinematics.chain, segmentAxes, joints);
    if (!coupling) return undefined;
    const { axes, turnDirections } = coupling;
    // A palletiser keeps its tool level, so a position alone says as much as a pose with a free yaw.
    const staysLevel = !task.hasOrientation && turnDirections.length <= 1;
    const freedoms = staysLevel ? turnDirections : freedomsOf(task, home);
    const geometry = asWholePose(task, { axes, home }, freedoms);
    const derived = this.derive(
      geometry,
      task.hasOrientation || staysLevel ? geometry.axes.length : axes.length,
    );
    const closedForm = derived && new CoupledFinder(coupling, derived, staysLevel ? home.slice() : undefined);
    return closedForm && { joints, posture, closedForm, general: undefined };
  }

  private derive(geometry: Geometry, wanted: number): ClosedForm | undefined {
    if (geometry.axes.length > SLOTS) return undefined;
    return ClosedForm.derive(geometry, wanted, armLength(this.kinematics.chain));
  }

  private geometryOf(task: Task, posture: Float64Array, joints: readonly number[]): Geometry {
    const { axes, home } = geometryAt(this.kinematics, posture);
    return asWholePose(task, { axes: joints.map((joint) => axes[joint]), home }, freedomsOf(task, home));
  }

  private generalSolver(task: Task, joints: readonly number[]): SharedGeneralSolver {
    const key = `${task.conditions} ${task.spins ? task.freeAxis.join() : ''} ${joints.join()}`;
    let solver = this.generalSolvers.get(key);
    if (!solver) {
      // Built from a fixed posture, so that no answer depends on which call came first.
      const typical = new Float64Array(this.kinematics.size).map((_, i) =>
        joints.includes(i) ? 0 : TYPICAL_VALUE,
      );
      solver = new SharedGeneralSolver(this.geometryOf(task, typical, joints));
      if (this.generalSolvers.size === MOST_REMEMBERED) this.generalSolvers.clear();
      this.generalSolvers.set(key, solver);
    }
    return solver;
  }
}

/** The directions, in the base frame, about which the task lets a tool at `home` turn. */
function freedomsOf(task: Task, home: Frame): Vec3[] {
  const toolAxes = [0, 1, 2].map((i) => column(home, i));
  const freeAxis = toolAxes.reduce((sum, axis, i) => addScaled(sum, axis, task.freeAxis[i]), [0, 0, 0]);
  return !task.hasOrientation ? toolAxes : task.spins ? [freeAxis] : [];
}

/**
 * Turns a partial goal into a whole pose for another arm. Each freedom of the tool becomes an imaginary joint at the
 * tool; without a position, the arm shrinks to a point.
 */
function asWholePose(task: Task, { axes: real, home }: Geometry, freedoms: readonly Vec3[]): Geometry {
  const axes: Axis[] = [
    ...real,
    ...freedoms.map((direction) => ({ direction, point: column(home, 3), slides: false })),
  ];
  if (task.hasPosition) return { axes, home };
  const point: Vec3 = [0, 0, 0];
  return { axes: axes.map((axis) => ({ ...axis, point })), home: home.fill(0, 9) };
}
