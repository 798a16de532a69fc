import { compose, identityPose, type Pose } from '../../math/pose.js';
import { norm } from '../../math/vec3.js';
import type { DraftJoint } from '../draft.js';
import type { LinkGraph } from '../link-graph.js';

/** A link, the joint that leads to it, and what lies above and below. */
export interface Limb {
  readonly joint: DraftJoint;
  readonly link: string;
  readonly parent?: Limb;
  readonly children: Limb[];
  /** The nearest limb above whose joint is not fixed. This one's joint is mounted on its rigid body. */
  readonly carrier?: Limb;
  /** The joint's frame in the carrier's link. */
  readonly mount: Pose;
  /** How many driven joints lead to the link, its own included. */
  readonly depth: number;
  /** In m, from the first joint that moves to this one, along the links. */
  readonly reach: number;
}

export const isFixed = ({ joint }: Limb): boolean => joint.type === 'fixed';

export const freedoms = (joint: DraftJoint): number => Number(joint.type !== 'fixed' && !joint.mimic);

/** Every link below `base`, parents first. */
export function limbsBelow(graph: LinkGraph, base: string): Limb[] {
  const byLink = new Map<string, Limb>();
  return graph.jointsBelow(base).map((joint) => {
    const parent = byLink.get(joint.parent);
    const onFixed = parent !== undefined && isFixed(parent);
    const carrier = onFixed ? parent.carrier : parent;
    const limb: Limb = {
      joint,
      link: joint.child,
      parent,
      children: [],
      carrier,
      mount: compose(onFixed ? parent.mount : identityPose(), joint.origin),
      depth: (parent?.depth ?? 0) + freedoms(joint),
      reach: parent && carrier ? parent.reach + norm(joint.origin.position) : 0,
    };
    parent?.children.push(limb);
    byLink.set(limb.link, limb);
    return limb;
  });
}

/** The limbs that pass `test`, and all those above them. */
export function atOrAbove(limbs: readonly Limb[], test: (limb: Limb) => boolean = () => true): Set<Limb> {
  const found = new Set(limbs.filter(test));
  // A Set's iterator also visits what is added on the way.
  for (const { parent } of found) if (parent) found.add(parent);
  return found;
}

/** The limbs that pass `test`, and all those below them. */
export function atOrBelow(limbs: readonly Limb[], test: (limb: Limb) => boolean = () => true): Set<Limb> {
  const found = new Set(limbs.filter(test));
  for (const { children } of found) for (const child of children) found.add(child);
  return found;
}
