// Branches of the inverse kinematics are separated by singularities. So a move changes branch where the Jacobian
// turns inside out on the way, which shows as a negative det(J·Kᵀ) for the Jacobians J and K of two postures close
// together. That holds for any number of joints, and needs no knowledge of the arm's shape.
import { determinant, Matrix } from 'ml-matrix';
import { Task } from '../../ik/request/task.js';
import type { Goal } from '../../ik/types.js';
import type { Chain } from '../../model/chain.js';
import { Kinematics } from '../../model/kinematics.js';
import { travel } from '../words.js';

/** The way is sampled at least this finely, in rad, so that two singularities rarely share a step and cancel. */
const LONGEST_STEP = 0.15;
const MOST_STEPS = 64;
/** A posture this near a singularity, in rad, belongs to the branches on both sides of it. */
const END_MARGIN = 0.02;
/** Added to the diagonal, so that directions which the arm never has, or the goal leaves free, do not count. */
const RIDGE = 1e-9;
/** Keeps the samples off the middle of the way, which is exactly where a symmetric flip is singular. */
const SKEW = 1.07;

/** Finds what would surprise someone watching a joint move: a flip of the arm, or a joint going the long way round. */
export class PostureChanges {
  private readonly kinematics: Kinematics;
  private readonly task = new Task();

  constructor(
    private readonly chain: Chain,
    private readonly locked: readonly string[],
  ) {
    this.kinematics = new Kinematics(chain);
  }

  /** Phrases that complete "This move …"; none for an ordinary move. */
  describe(from: readonly number[], to: readonly number[], goal: Goal): string[] {
    const phrases = this.changesBranch(from, to, goal) ? ['changes branch'] : [];
    this.chain.joints.forEach((joint, i) => {
      const turn = Math.abs(to[i] - from[i]);
      if (joint.type !== 'prismatic' && turn > Math.PI + END_MARGIN) {
        phrases.push(`unwinds ${joint.name} by ${travel(joint, turn)}`);
      }
    });
    return phrases;
  }

  private changesBranch(from: readonly number[], to: readonly number[], goal: Goal): boolean {
    const length = Math.max(...from.map((value, i) => Math.abs(to[i] - value)));
    if (length <= 2 * END_MARGIN) return false;
    this.task.set(goal);
    const margin = END_MARGIN / length;
    const steps = Math.min(Math.ceil(length / LONGEST_STEP), MOST_STEPS);
    let before: Matrix | undefined;
    for (let step = 0; step <= steps; step++) {
      const fraction = margin + (1 - 2 * margin) * (step / steps) ** SKEW;
      const columns = this.jacobianColumns(Float64Array.from(from, (v, i) => v + fraction * (to[i] - v)));
      if (
        before &&
        determinant(
          before
            .transpose()
            .mmul(columns)
            .add(Matrix.eye(6, 6, RIDGE)),
        ) < 0
      )
        return true;
      before = columns;
    }
    return false;
  }

  /** One row for each joint that may move. */
  private jacobianColumns(q: Float64Array): Matrix {
    const { task, kinematics } = this;
    task.measure(kinematics.update(q));
    const flat = task.jacobian(kinematics, new Float64Array(6 * q.length));
    this.chain.joints.forEach((joint, i) => {
      if (this.locked.includes(joint.name)) flat.fill(0, 6 * i, 6 * i + 6);
    });
    return Matrix.from1DArray(q.length, 6, flat);
  }
}
