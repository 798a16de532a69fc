import type { FreeSpace, Posture } from './free-space.js';
import type { Metric } from './metric.js';

/** A free posture, joined to its parent by a free straight line. */
export interface TreeNode {
  readonly posture: Posture;
  readonly parent: TreeNode | undefined;
  /** What lines from here must keep to. Each goal has its own, since a goal may lie within the clearance. */
  readonly space: FreeSpace;
  /** How many strides from here have been blocked. */
  blocks: number;
  /** Its children in the k-d tree, which splits on each joint in turn. */
  below: TreeNode | undefined;
  above: TreeNode | undefined;
}

/** One side of a search: one or more roots and all that has grown from them. */
export class Tree {
  size = 0;
  private top: TreeNode | undefined = undefined;
  private best: TreeNode | undefined = undefined;
  private bestSquare = 0.5;

  constructor(private readonly metric: Metric) {}

  add(posture: Posture, parent: TreeNode | undefined, space: FreeSpace): TreeNode {
    const node = { posture, parent, space, blocks: 0, below: undefined, above: undefined };
    this.size++;
    this.top ??= node;
    for (let at = this.top, joint = 0; at !== node; joint = (joint + 1) % posture.length) {
      at = posture[joint] < at.posture[joint] ? (at.below ??= node) : (at.above ??= node);
    }
    return node;
  }

  /** The first posture. The tree must not be empty. */
  get root(): Posture {
    return (this.top as TreeNode).posture;
  }

  /** The tree must not be empty. */
  nearest(posture: Posture): TreeNode {
    this.bestSquare = Infinity;
    this.visit(this.top, posture, 0);
    return this.best as TreeNode;
  }

  private visit(node: TreeNode | undefined, posture: Posture, joint: number): void {
    const { weights } = this.metric;
    while (node) {
      const own = node.posture;
      let square = 0;
      for (let i = 0; i < weights.length; i++) {
        const part = (posture[i] - own[i]) * weights[i];
        square += part * part;
      }
      if (square < this.bestSquare) {
        this.bestSquare = square;
        this.best = node;
      }
      const across = (posture[joint] - own[joint]) * weights[joint];
      joint = joint + 1 < weights.length ? joint + 1 : 0;
      this.visit(across < 0 ? node.below : node.above, posture, joint);
      if (across * across >= this.bestSquare) return;
      node = across < 0 ? node.above : node.below;
    }
  }
}

/** The postures from a node back to its root. */
export function wayBack(node: TreeNode): Posture[] {
  const postures: Posture[] = [];
  for (let at: TreeNode | undefined = node; at; at = at.parent) postures.push(at.posture);
  return postures;
}
