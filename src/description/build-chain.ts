import { compose, identityPose, invert } from '../math/pose.js';
import type { Chain, Segment } from '../model/chain.js';
import { MOST_CHAIN_JOINTS } from './caps.js';
import type { CheckedOptions } from './check-options.js';
import { FileError } from './file-error.js';
import { findPath } from './ends/find-path.js';
import { moves, type LinkGraph } from './link-graph.js';
import { settleLimits } from './limits/settle-limits.js';

/** Takes the chain out of a robot, with its fixed joints folded away. Adds to `warnings`. */
export function buildChain(graph: LinkGraph, options: CheckedOptions, warnings: string[]): Chain {
  const { base, tip, toBase, joints: path, guesses } = findPath(graph, options, warnings);
  const moving = path.filter(moves);
  if (moving.length > MOST_CHAIN_JOINTS) {
    const reason = `The chain has ${moving.length} moving joints; the most is ${MOST_CHAIN_JOINTS}.`;
    throw new FileError(moving[MOST_CHAIN_JOINTS], 'joints', reason);
  }
  // A leader that is off the chain stands in the joint vector where its first follower is.
  const leaders = moving.flatMap((joint) => {
    const { leader } = graph.driveOf(joint);
    return leader === joint || !moving.includes(leader) ? [leader] : [];
  });
  const driven = [...new Set(leaders)];

  const segments: Segment[] = [];
  let fixedPart = toBase.reduce(
    (baseFromTop, { origin }) => compose(invert(origin), baseFromTop),
    identityPose(),
  );
  for (const joint of path) {
    fixedPart = compose(fixedPart, joint.origin);
    warnings.push(...joint.warnings);
    if (!moves(joint)) continue;
    const { leader, multiplier, offset } = graph.driveOf(joint);
    segments.push({
      name: joint.name,
      origin: fixedPart,
      axis: joint.axis,
      slides: joint.type === 'prismatic',
      driver: driven.indexOf(leader),
      multiplier,
      offset,
    });
    fixedPart = identityPose();
  }
  const tail = options.tool ? compose(fixedPart, options.tool) : fixedPart;
  const joints = settleLimits(graph, driven, segments, options, warnings);
  warnings.push(...guesses);
  return { name: graph.draft.name, base, tip, joints, segments, tail };
}
