// RRT-Connect (Kuffner and LaValle). One tree grows from the start and one from the goals. In each step the smaller takes
// a stride towards a random posture, and the new node is tried in a straight line to the other tree. The first strides
// lean towards the other end, since the way round is seldom far from the direct one. A node that is often blocked lies
// in a tight place, and takes shorter strides.
import type { Random } from '../../math/random.js';
import type { JointRanges } from '../../motion/limits.js';
import { between, type FreeSpace, type Posture } from './free-space.js';
import type { Metric } from './metric.js';
import { Tree, wayBack, type TreeNode } from './tree.js';

// Distances are in arm's lengths. All are tuned on MotionBenchMaker's scenes.
const STRIDE = 0.7;
/** This share of the samples is drawn round a node, at most this far off in each joint. That leads out of tight places. */
const NEARBY_SHARE = 0.85;
const NEARBY = 1.4;
/** Such a sample is at first the best of this many, after so many steps of half as many, and in the end of one. */
const FIRST_DRAWS = 10;
const HALVING_STEPS = 15;
/** A stride is scaled by a random fraction, to a power that rises by 1 with this many blocks, up to the highest. */
const BLOCKS_PER_POWER = 150;
const HIGHEST_POWER = 2;
/** Where the line from a new node is blocked this far from the other tree, its own tree is the one that is hemmed in. */
const FAR_FROM_OTHER = 2 * STRIDE;

export class RrtConnect {
  private readonly fromStart: Tree;
  private readonly fromGoals: Tree;
  private steps = 0;
  /** How many nodes more than the start's tree the goals' may have, and still be the one to grow. */
  private lead = 0;

  constructor(
    private readonly start: Posture,
    space: FreeSpace,
    /** Of sweep, for distances. */
    private readonly metric: Metric,
    /** Of time, for costs. */
    private readonly costs: Metric,
    /** Where samples are drawn. */
    private readonly ranges: JointRanges,
    private readonly random: Random,
  ) {
    this.fromStart = new Tree(metric);
    this.fromGoals = new Tree(metric);
    this.fromStart.add(start, undefined, space);
  }

  /** How many free postures each tree holds. */
  get sizes(): { start: number; goals: number } {
    return { start: this.fromStart.size, goals: this.fromGoals.size };
  }

  /** Gives the straight path to the goal, if that is free. */
  addGoal(goal: Posture, space: FreeSpace): Posture[] | undefined {
    this.fromGoals.add(goal, undefined, space);
    return space.connects(goal, this.start) ? [this.start, goal] : undefined;
  }

  /** Gives a path from the start to a goal, once the trees meet. There must be a goal. */
  step(): Posture[] | undefined {
    const { fromStart, fromGoals } = this;
    this.steps++;
    const growsGoals = fromGoals.size <= fromStart.size + this.lead;
    const [tree, other] = growsGoals ? [fromGoals, fromStart] : [fromStart, fromGoals];
    const added = this.extend(tree, other.root);
    if (!added) return undefined;
    const near = other.nearest(added.posture);
    const [ofStart, ofGoal] = growsGoals ? [near, added] : [added, near];
    const blocked = ofGoal.space.blockedAt(added.posture, near.posture);
    if (blocked === undefined) return [...wayBack(ofStart).reverse(), ...wayBack(ofGoal)];
    if ((1 - blocked) * this.metric.distance(near.posture, added.posture) > FAR_FROM_OTHER)
      this.lead += growsGoals ? 1 : -1;
    return undefined;
  }

  private extend(tree: Tree, end: Posture): TreeNode | undefined {
    const sample = this.sample(tree, end);
    const near = tree.nearest(sample);
    const { posture, space } = near;
    const distance = this.metric.distance(posture, sample);
    if (distance === 0) return undefined;
    const stride = STRIDE * this.random.next() ** Math.min(near.blocks / BLOCKS_PER_POWER, HIGHEST_POWER);
    const next = between(posture, sample, Math.min(1, stride / distance));
    if (space.contains(next) && space.connects(posture, next)) return tree.add(next, near, space);
    near.blocks++;
    return undefined;
  }

  private sample(tree: Tree, end: Posture): Posture {
    const { random, metric, costs } = this;
    const { lower, upper } = this.ranges;
    const sample = lower.map((least, i) => random.between(least, upper[i]));
    if (random.next() >= NEARBY_SHARE) return sample;
    // The node nearest a random posture is likely to be on the tree's edge.
    const { posture } = tree.nearest(sample);
    const [drawn, next] = [sample.slice(), sample.slice()];
    let leastCost = Infinity;
    for (let draws = (FIRST_DRAWS * HALVING_STEPS) / (HALVING_STEPS + this.steps); draws > 0; draws--) {
      for (let i = 0; i < drawn.length; i++) {
        const moved = posture[i] + random.between(-NEARBY, NEARBY) / metric.weights[i];
        drawn[i] = moved < lower[i] ? lower[i] : moved > upper[i] ? upper[i] : moved;
      }
      const share = Math.min(1, STRIDE / metric.distance(posture, drawn));
      for (let i = 0; i < drawn.length; i++) next[i] = posture[i] + share * (drawn[i] - posture[i]);
      const cost = costs.cost(posture, next) + costs.cost(next, end);
      if (!(cost < leastCost)) continue;
      leastCost = cost;
      for (let i = 0; i < drawn.length; i++) sample[i] = drawn[i];
    }
    return sample;
  }
}
