// RRT-Connect (Kuffner and LaValle). One tree grows from the start and one from the goals. In each step the smaller takes
// a stride towards a random posture, and the other then heads straight for the new node. A node whose stride was blocked
// lies by an obstacle, and from then on answers only samples that are near it (a dynamic domain, after Yershova).
import type { Random } from '../../math/random.js';
import type { JointRanges } from '../../motion/limits.js';
import { between, type FreeSpace, type Posture } from './free-space.js';
import type { Metric } from './metric.js';
import { Tree, wayBack, type TreeNode } from './tree.js';

// Distances are in arm's lengths. All are tuned on MotionBenchMaker's scenes.
const STRIDE = 0.7;
/** This share of the samples is drawn round a node, at most this far off in each joint. That leads out of tight places. */
const NEARBY_SHARE = 0.8;
const NEARBY = 1.4;
/** A blocked node's domain starts at the first, and each further block shrinks it by the factor, down to the least. */
const FIRST_DOMAIN = 3;
const DOMAIN_SHRINK = 0.999;
const LEAST_DOMAIN = 0.75;

export class RrtConnect {
  private readonly fromStart: Tree;
  private readonly fromGoals: Tree;

  constructor(
    private readonly start: Posture,
    space: FreeSpace,
    private readonly metric: Metric,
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
    return space.connects(this.start, goal) ? [this.start, goal] : undefined;
  }

  /** Gives a path from the start to a goal, once the trees meet. There must be a goal. */
  step(): Posture[] | undefined {
    const { fromStart, fromGoals } = this;
    const growsGoals = fromGoals.size <= fromStart.size;
    const added = this.extend(growsGoals ? fromGoals : fromStart);
    const reached = added && this.approach(growsGoals ? fromStart : fromGoals, added.posture);
    if (!reached) return undefined;
    const [ofStart, ofGoal] = growsGoals ? [reached, added] : [added, reached];
    if (!ofGoal.space.connects(reached.posture, added.posture)) return undefined;
    return [...wayBack(ofStart).reverse(), ...wayBack(ofGoal)];
  }

  private extend(tree: Tree): TreeNode | undefined {
    const sample = this.sample(tree);
    const near = tree.nearest(sample);
    const distance = this.metric.distance(near.posture, sample);
    if (distance === 0 || distance > near.domain) return undefined;
    const added = grow(tree, near, between(near.posture, sample, Math.min(1, STRIDE / distance)));
    if (!added) near.domain = Math.max(LEAST_DOMAIN, Math.min(FIRST_DOMAIN, near.domain * DOMAIN_SHRINK));
    return added;
  }

  private sample(tree: Tree): Posture {
    const { random, metric } = this;
    const { lower, upper } = this.ranges;
    const anywhere = lower.map((least, i) => random.between(least, upper[i]));
    if (random.next() >= NEARBY_SHARE) return anywhere;
    // The node nearest a random posture is likely to be on the tree's edge.
    return tree.nearest(anywhere).posture.map((value, i) => {
      const moved = value + random.between(-NEARBY, NEARBY) / metric.weights[i];
      return Math.min(Math.max(moved, lower[i]), upper[i]);
    });
  }

  /** Grows a tree straight towards `target`, and gives the node that is within a stride of it, unless it is blocked first. */
  private approach(tree: Tree, target: Posture): TreeNode | undefined {
    let node: TreeNode | undefined = tree.nearest(target);
    const from = node.posture;
    const strides = Math.ceil(this.metric.distance(from, target) / STRIDE);
    for (let k = 1; node && k < strides; k++) node = grow(tree, node, between(from, target, k / strides));
    return node;
  }
}

function grow(tree: Tree, parent: TreeNode, posture: Posture): TreeNode | undefined {
  const { space } = parent;
  const isFree = space.contains(posture) && space.connects(parent.posture, posture);
  return isFree ? tree.add(posture, parent, space) : undefined;
}
