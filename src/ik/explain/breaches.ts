import { rounded } from '../../math/round.js';
import { unitOf, type Chain } from '../../model/chain.js';

export interface Breach {
  name: string;
  excess: number;
  /** The joint's value, and by how much it is past which limit. */
  text: string;
}

/** The joints of `q` that are outside their limits, the furthest first. */
export function breaches(chain: Chain, q: Float64Array): Breach[] {
  return chain.joints
    .flatMap((joint, i) => {
      const side = q[i] > joint.upper ? 'upper' : 'lower';
      const excess = Math.max(q[i] - joint.upper, joint.lower - q[i]);
      const unit = unitOf(joint);
      const text = `${rounded(q[i])} ${unit}, ${rounded(excess)} ${unit} past its ${side} limit of ${rounded(joint[side])}`;
      return excess > 0 ? [{ name: joint.name, excess, text }] : [];
    })
    .sort((a, b) => b.excess - a.excess);
}
