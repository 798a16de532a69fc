// Branches of the inverse kinematics are separated by singularities. So a move changes branch where the Jacobian
// turns inside out on the way, which shows as a negative det(J·Kᵀ) for the Jacobians J and K of two postures close
// together. An elbow and a wrist that flip together cancel in its sign, but it still dips to zero between the two.
// That holds for any number of joints, and needs no knowledge of the arm's shape.
import { Task } from '../../ik/request/task.js';
import type { Goal } from '../../ik/types.js';
import { determinant } from '../../math/determinant.js';
import type { Chain } from '../../model/chain.js';
import { Kinematics } from '../../model/kinematics.js';
import { travel } from '../words.js';

/** The way is sampled at least this finely, in rad. */
const LONGEST_STEP = 0.15;
const MOST_STEPS = 64;
/** A step in which the determinant dips to this share is halved, up to so many times, to look for two singularities. */
const DIP = 0.5;
const MOST_HALVINGS = 5;
/** A posture this near a singularity, in rad, belongs to the branches on both sides of it. */
const END_MARGIN = 0.02;
/** Added to the diagonal, so that directions which the arm never has, or the goal leaves free, do not count. */
const RIDGE = 1e-13;
/** Keeps the samples off the middle of the way, which is exactly where a symmetric flip is singular. */
const SKEW = 1.07;

const product = new Float64Array(36);

interface Sample {
  /** Of the way. */
  readonly fraction: number;
  readonly columns: Float64Array;
}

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
    const sampleAt = (fraction: number): Sample => ({
      fraction,
      columns: this.jacobianColumns(Float64Array.from(from, (v, i) => v + fraction * (to[i] - v))),
    });
    const crosses = (a: Sample, b: Sample, halvings: number): boolean => {
      const middle = sampleAt((a.fraction + b.fraction) / 2);
      const [first, half, last] = [a, middle, b].map(({ columns }) => volume(a.columns, columns));
      if (half < 0 || last < 0) return true;
      if (lowestBetween(first, half, last) > DIP * Math.min(first, last)) return false;
      if (halvings === MOST_HALVINGS) return true;
      return crosses(a, middle, halvings + 1) || crosses(middle, b, halvings + 1);
    };
    let before = sampleAt(margin);
    for (let step = 1; step <= steps; step++) {
      const after = sampleAt(margin + (1 - 2 * margin) * (step / steps) ** SKEW);
      if (crosses(before, after, 0)) return true;
      before = after;
    }
    return false;
  }

  /** Six numbers for each joint, which are 0 for a locked one. */
  private jacobianColumns(q: Float64Array): Float64Array {
    const { task, kinematics } = this;
    task.measure(kinematics.update(q));
    const flat = task.jacobian(kinematics, new Float64Array(6 * q.length));
    this.chain.joints.forEach((joint, i) => {
      if (this.locked.includes(joint.name)) flat.fill(0, 6 * i, 6 * i + 6);
    });
    return flat;
  }
}

/** det(J·Kᵀ), for two Jacobians given by their columns. */
function volume(before: Float64Array, after: Float64Array): number {
  for (let row = 0; row < 6; row++) {
    for (let column = 0; column < 6; column++) {
      let sum = row === column ? RIDGE : 0;
      for (let at = 0; at < before.length; at += 6) sum += before[at + row] * after[at + column];
      product[6 * row + column] = sum;
    }
  }
  return determinant(product, 6);
}

/** The least value, between the first and the last, of the parabola through three evenly spaced values. */
function lowestBetween(first: number, half: number, last: number): number {
  const slope = (last - first) / 2;
  const bend = first - 2 * half + last;
  return bend > Math.abs(slope) ? half - (slope * slope) / (2 * bend) : Math.min(first, half, last);
}
