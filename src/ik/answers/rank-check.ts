import { NormalEquations } from '../../math/normal-equations.js';
import { flatten, type Twist } from '../../math/twist.js';
import type { Kinematics } from '../../model/kinematics.js';
import { hasRank, LOST_RATIO, singularValues } from '../../model/rank.js';
import { MovingJoint } from '../numeric/moving-joint.js';
import type { Request } from '../request/request.js';

/** On a continuum the smallest singular value is zero, but rounding can raise it to this share of the largest. */
const CONTINUUM_RATIO = 5e-8;

/** Tells whether the last evaluated posture is singular, for the directions that the goal fixes and the joints that may move. */
export class RankCheck {
  private readonly joints: readonly MovingJoint[];
  private readonly columns: readonly Twist[];
  private readonly equations: NormalEquations;
  private readonly jacobian: Float64Array;

  constructor(
    private readonly kinematics: Kinematics,
    private readonly request: Request,
  ) {
    this.joints = Array.from(request.joints, () => Object.assign(new MovingJoint(), { scale: 1 }));
    this.columns = Array.from(this.joints, (joint) => joint.column);
    this.equations = Object.assign(new NormalEquations(this.joints), { damping: 0 });
    this.jacobian = new Float64Array(6 * request.size);
  }

  /** Whether the Jacobian's rank is below `rank`. */
  isSingular(rank: number): boolean {
    const { joints, columns, request } = this;
    request.task.writeColumns(this.kinematics, columns);
    for (let i = 0; i < joints.length; i++) if (request.joints[i].locked) columns[i].clear();
    if (rank === 6 && this.isClearlyRegular()) return false;
    return !hasRank(flatten(columns, this.jacobian), request.size, rank);
  }

  /** Once `isSingular` has said so: whether a direction is lost so wholly that the posture may lie on a continuum. */
  isFlat(rank: number): boolean {
    const values = singularValues(this.jacobian, this.request.size);
    return values[rank - 1] < CONTINUUM_RATIO * values[0];
  }

  /** Bounds on the weakest and the strongest direction settle nearly every posture, with no search for pivots. */
  private isClearlyRegular(): boolean {
    const { equations } = this;
    if (!equations.factor()) return false;
    equations.estimateWeakest();
    return equations.weakest ** 2 > LOST_RATIO ** 2 * equations.trace;
  }
}
