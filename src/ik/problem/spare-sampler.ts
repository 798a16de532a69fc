import { TURN } from '../../math/angle.js';
import { midRange } from '../../model/chain.js';
import { hasRank } from '../../model/rank.js';
import type { Subchain, Subchains } from './subchain.js';
import { Task } from '../request/task.js';

/** How many values of the spare joints are tried. */
export const SPARE_SAMPLES = 24;
/** With more spare joints, the samples are too sparse to help, and there are too many ways to choose which to hold. */
const MOST_SPARE = 3;
/** Increments of a low-discrepancy sequence, which is evenly spread however many points are taken. */
const SPREADS = [0.6180339887498949, 0.7548776662466927, 0.5698402909980532];

/** For an arm with spare joints: the subchains that are left when those are held at sample values. */
export class SpareSampler {
  private readonly known = new Map<number, Subchain | undefined>();

  /** Chooses which joints to hold so that the rest are quickest to solve. Undefined if no choice lets their branches be listed. */
  static choose(
    subchains: Subchains,
    task: Task,
    posture: Float64Array,
    active: readonly number[],
    rank: number,
  ): SpareSampler | undefined {
    if (active.length - rank > MOST_SPARE) return undefined;
    let best: SpareSampler | undefined;
    let bestCost = Infinity;
    for (const held of subsets([...active].reverse(), active.length - rank)) {
      const rest = active.filter((joint) => !held.includes(joint));
      const sampler = new SpareSampler(subchains, new Task().copy(task), posture, held, rest);
      const subchain = sampler.keepsRank() ? sampler.subchain(1) : undefined;
      const cost = !subchain
        ? Infinity
        : !subchain.closedForm
          ? 2
          : Number(subchain.closedForm.isApproximate);
      if (cost < bestCost) [best, bestCost] = [sampler, cost];
      if (cost === 0) break;
    }
    return best;
  }

  private constructor(
    private readonly subchains: Subchains,
    private readonly task: Task,
    private readonly posture: Float64Array,
    private readonly held: readonly number[],
    private readonly rest: readonly number[],
  ) {}

  /** The subchain at sample `index`, worked out on first need. */
  subchain(index: number): Subchain | undefined {
    if (!this.known.has(index)) {
      this.known.set(index, this.subchains.find(this.task, this.postureAt(index), this.rest));
    }
    return this.known.get(index);
  }

  private postureAt(index: number): Float64Array {
    const posture = this.posture.slice();
    this.held.forEach((i, k) => {
      const joint = this.subchains.kinematics.chain.joints[i];
      const span = Math.min(joint.upper - joint.lower, TURN);
      // Starting off the middle avoids the round values at which axes line up.
      const value = midRange(joint) + span * (((0.53 + index * SPREADS[k]) % 1) - 0.5);
      posture[i] = value;
    });
    return posture;
  }

  /** Whether the other joints can still do all that the goal asks: holding the elbow of a 7R arm, they cannot. */
  private keepsRank(): boolean {
    const { task, rest } = this;
    const { kinematics } = this.subchains;
    return [0.7, 1.9].some((start) => {
      const q = this.postureAt(1).map((value, i) => (rest.includes(i) ? start + 0.37 * i : value));
      task.measure(kinematics.update(q));
      const jacobian = task.jacobian(kinematics, new Float64Array(6 * q.length));
      const kept = jacobian.map((entry, at) => (rest.includes(Math.floor(at / 6)) ? entry : 0));
      return hasRank(kept, q.length, rest.length);
    });
  }
}

function subsets(items: readonly number[], size: number): number[][] {
  if (size === 0) return [[]];
  return items.flatMap((item, i) => subsets(items.slice(i + 1), size - 1).map((rest) => [item, ...rest]));
}
