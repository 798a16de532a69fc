// The tip of an arm for which none is named. Fingers and cameras are set aside; the arm is then the branch with the
// most driven joints, and its tip is the likeliest tool frame among the links that its last joint carries.
import { norm } from '../../math/vec3.js';
import { show } from '../../model/input-error.js';
import { MOST_CHAIN_JOINTS } from '../caps.js';
import { FileError, located } from '../file-error.js';
import { moves, type LinkGraph } from '../link-graph.js';
import { findFingers } from './find-fingers.js';
import { atOrAbove, atOrBelow, freedoms, isFixed, limbsBelow, type Limb } from './limbs.js';
import * as names from './link-names.js';

const MOST_CANDIDATES_SHOWN = 20;
/** A branch with fewer driven joints of its own is a head, a wheel or a positioner, and not a second arm. */
export const FEWEST_ARM_JOINTS = 4;

/** The end of one branch of the robot. */
interface End {
  /** The branch's last driven joint. */
  readonly last: Limb;
  /** The likeliest tips: one, or several that nothing tells apart. */
  readonly best: readonly Limb[];
  /** Every likely tip, `best` included. */
  readonly likely: readonly Limb[];
}

/** Throws if several links are equally likely. A tip without a conventional name adds to `warnings`. */
export function defaultTip(graph: LinkGraph, base: string, warnings: string[]): string {
  const { file } = graph.draft;
  const limbs = limbsBelow(graph, base);
  // No hand makes a chain this long. It is refused whichever link ends it, and the search below would be slow.
  const tooLong = limbs.findLast(({ depth }) => depth > 2 * MOST_CHAIN_JOINTS);
  if (tooLong) return tooLong.link;
  const { aside, fingers } = setAside(limbs);
  const arm = limbs.filter((limb) => !aside.has(limb));
  checkShortCuts(graph, base, arm, aside);
  if (!arm.some(({ depth, joint }) => depth > 0 || moves(joint))) {
    throw new FileError({ file }, 'tip', `There is no moving joint below link ${show(base)}.`);
  }
  const most = Math.max(...arm.map(({ depth }) => depth));
  const nameless = arm.find(({ depth, link }) => depth === most && link === '');
  if (nameless) throw nameless.joint.faults[0];

  const ends = findEnds(arm, fingers);
  const longest = ends.filter(({ last }) => last.depth === most);
  const candidates = longest.flatMap(({ best }) => best);
  const chosen = byConvention(candidates) ?? candidates;
  const shared = atOrAbove(arm, (limb) => limb === chosen[0]);
  const otherArms = ends
    .filter(
      ({ last }) =>
        [...atOrAbove([last])].filter((limb) => !shared.has(limb) && freedoms(limb.joint) > 0).length >=
        FEWEST_ARM_JOINTS,
    )
    .flatMap(({ best }) => best);
  if (chosen.length > 1) {
    const reason = `The tip is ambiguous: several links end a chain of ${most} joints. Name one as the tip: ${list([...chosen, ...otherArms])}.`;
    throw new FileError({ file }, 'tip', reason);
  }

  const [tip] = chosen;
  const isGuess = !names.isNamedAsTip(tip.link);
  const others = [...(isGuess ? longest.flatMap(({ likely }) => likely) : []), ...otherArms].filter(
    (limb) => limb !== tip,
  );
  if (isGuess || others.length > 0) {
    const offer = others.length > 0 ? ` Other likely ones: ${list(others)}.` : '';
    warnings.push(
      located(
        { file },
        `The tip is taken to be ${show(tip.link)}. Name a tip to confirm or change it.${offer}`,
      ),
    );
  }
  return tip.link;
}

function list(limbs: readonly Limb[]): string {
  const links = [...new Set(limbs.map(({ link }) => link))];
  const rest = links.length - MOST_CANDIDATES_SHOWN;
  return links.slice(0, MOST_CANDIDATES_SHOWN).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** What is no part of an arm: fingers, cameras, and frames that float. `fingers` has each finger's first limb. */
function setAside(limbs: readonly Limb[]): { aside: Set<Limb>; fingers: Set<Limb> } {
  const fingers = findFingers(limbs);
  const aboveArm = atOrAbove(limbs, ({ joint, link }) => moves(joint) || names.isNamedAsTip(link));
  // A camera's joint is the arm's own, unless it is to one side of something else.
  const tiltsCamera = ({ link, parent }: Limb): boolean =>
    names.isCamera(link) && parent?.children.length !== 1;
  const aboveWork = atOrAbove(
    limbs,
    (limb) =>
      names.isNamedAsTip(limb.link) ||
      names.isToolFrame(limb.link) ||
      (moves(limb.joint) && !tiltsCamera(limb)),
  );
  const floats = (limb: Limb): boolean => !isFixed(limb) && !aboveArm.has(limb);
  const isCamera = (limb: Limb): boolean => names.isCamera(limb.link) && !aboveWork.has(limb);
  const aside = atOrBelow(limbs, (limb) => fingers.has(limb) || isCamera(limb) || floats(limb));
  // A hand by itself has no arm above its fingers, and a camera's gimbal has nothing but the camera.
  const deepest = (some: Iterable<Limb>): number => Math.max(0, ...Array.from(some, ({ depth }) => depth));
  const kept = limbs.filter((limb) => !aside.has(limb) && moves(limb.joint));
  const onBase = atOrBelow([...fingers], (limb) => !limb.carrier);
  if (kept.length > 0 && (onBase.size === 0 || deepest(kept) > deepest(onBase))) return { aside, fingers };
  return { aside: atOrBelow(limbs, floats), fingers: new Set() };
}

/** One for each driven joint that has none below it. */
function findEnds(arm: readonly Limb[], fingers: ReadonlySet<Limb>): End[] {
  const isKept = new Set(arm);
  const aboveDriven = atOrAbove(arm, ({ joint }) => freedoms(joint) > 0);
  const palms = new Set(Array.from(fingers, palmOf));
  // A chain of mimic joints alone is driven from elsewhere.
  const lasts =
    aboveDriven.size > 0
      ? arm.filter((limb) => aboveDriven.has(limb) && !limb.children.some((child) => aboveDriven.has(child)))
      : arm.filter((limb) => !isFixed(limb) && !limb.carrier);
  return lasts.map((last) => {
    const carried = [...atOrBelow([last])].filter((limb) => isKept.has(limb));
    return { last, ...rankTips(carried, palms) };
  });
}

/** The link that a finger is mounted on, past any socket of the finger's own. */
function palmOf({ parent }: Limb): Limb | undefined {
  const isSocket = parent && isFixed(parent) && parent.children.length < 2 && names.isAccessory(parent.link);
  return isSocket ? parent.parent : parent;
}

/** `carried` is the link of a branch's last driven joint, and then the links below it. */
function rankTips(carried: readonly Limb[], palms: ReadonlySet<Limb | undefined>): Omit<End, 'last'> {
  const [last] = carried;
  const isTool = (limb: Limb): boolean => limb === last || palms.has(limb) || !names.isAccessory(limb.link);
  // A branch that is itself a finger or a camera has nothing else to end in.
  const useful = names.isAccessory(last.link) ? new Set(carried) : atOrAbove(carried, isTool);
  const leaves = carried.filter(
    (limb) => useful.has(limb) && !limb.children.some((child) => useful.has(child)),
  );
  const toolFrames = names.TOOL_FRAMES.map((pattern) =>
    carried.filter(({ link }) => names.isToolFrame(link) && pattern.test(names.wordsOf(link))),
  );
  const ownPalms = carried.filter((limb) => palms.has(limb));
  const only = (limbs: Limb[]): Limb[] => (limbs.length === 1 ? limbs : []);
  const ranks = [
    byConvention(carried) ?? [],
    // Where the links run on in a single line, its end is what the maker built them for.
    carried.every(({ children }) => children.length < 2)
      ? leaves.filter(({ children }) => children.length === 0)
      : [],
    ...toolFrames.slice(0, -1).map(furthest),
    only(toolFrames.at(-1)?.filter((limb) => leaves.includes(limb)) ?? []),
    only(leaves),
    only(ownPalms),
    // A frame on the last joint itself only holds a shape.
    only(leaves.filter((limb) => !isFixed(limb) || norm(limb.mount.position) > 0)),
    leaves,
  ];
  const best = ranks.find((rank) => rank.length > 0) ?? leaves;
  return { best, likely: [...best, ...toolFrames.flat(), ...leaves, ...ownPalms, last] };
}

/** Those of `limbs` that have no other of them below. */
function furthest(limbs: Limb[]): Limb[] {
  const above = atOrAbove(limbs.flatMap(({ parent }) => parent ?? []));
  return limbs.filter((limb) => !above.has(limb));
}

/** Those of `limbs` that have the best of the conventional names. A camera's counts only if no other has that name. */
function byConvention(limbs: readonly Limb[]): Limb[] | undefined {
  const ranks = names.TIP_ENDINGS.flatMap((ending) => {
    const named = limbs.filter(({ link }) => names.endsIn(link, ending));
    return [named.filter(({ link }) => !names.isCamera(link)), named];
  });
  return ranks.find((rank) => rank.length > 0);
}

/** A link with two parents was counted by its shorter way. Throws if its other way could have led to the tip. */
function checkShortCuts(
  graph: LinkGraph,
  base: string,
  arm: readonly Limb[],
  aside: ReadonlySet<Limb>,
): void {
  const depths = new Map([[base, 0], ...arm.map(({ link, depth }) => [link, depth] as const)]);
  const skipped = new Set(Array.from(aside, ({ joint }) => joint));
  // For each link, the best claim to be the tip at or below it. A name counts for less than a joint.
  const claims = new Map(
    Array.from(depths, ([link, depth]) => [link, depth + (names.isNamedAsTip(link) ? 0.5 : 0)]),
  );
  for (const { parent, child } of arm.map(({ joint }) => joint).reverse()) {
    claims.set(parent, Math.max(claims.get(parent) ?? 0, claims.get(child) ?? 0));
  }
  const best = Math.max(...claims.values());
  for (const joint of graph.draft.joints) {
    const [above, below] = [depths.get(joint.parent), depths.get(joint.child)];
    if (above === undefined || below === undefined || skipped.has(joint)) continue;
    const gain = above + freedoms(joint) - below;
    const matters = gain > 0 && (claims.get(joint.child) ?? 0) + gain >= best;
    const fault = matters ? graph.parentFault(joint.child) : undefined;
    if (fault) throw fault;
  }
}
