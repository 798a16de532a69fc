// The base and the tip that an SRDF gives: those of the planning group that is the arm.
import { show } from '../../model/input-error.js';
import type { DraftJoint } from '../draft.js';
import { FileError, located } from '../file-error.js';
import { isDriven, type LinkGraph } from '../link-graph.js';
import type { Srdf, SrdfGroup } from '../srdf.js';
import { FEWEST_ARM_JOINTS } from './default-tip.js';
import { findFingers } from './find-fingers.js';
import { atOrBelow, limbsBelow } from './limbs.js';

interface Ends {
  readonly base: string;
  readonly tip: string;
}

/** A group whose joints are in series. */
interface SerialGroup extends Ends {
  readonly group: SrdfGroup;
  readonly driven: readonly DraftJoint[];
}

/**
 * The ends of the first group that is an arm and agrees with the `given` ends; undefined if there is none. Throws if
 * there are two arms. Adds to `warnings`.
 */
export function groupEnds(
  graph: LinkGraph,
  srdf: Srdf,
  given: Partial<Ends>,
  warnings: string[],
): Ends | undefined {
  if (given.base !== undefined && given.tip !== undefined) return undefined;
  const serial = srdf.groups.flatMap((group) => serialGroup(graph, srdf, group, warnings) ?? []);
  const arms = likelyArms(
    graph,
    srdf,
    serial.filter((group) => agrees(graph, group, given)),
  );
  const chosen = arms.at(0);
  if (!chosen) {
    if (srdf.groups.length > 0 && given.tip === undefined) {
      warnings.push(
        located(srdf, 'No group of the SRDF is an arm of this robot, so it gives no base or tip.'),
      );
    }
    return undefined;
  }
  const describe = ({ group, base, tip }: SerialGroup): string =>
    `${show(group.name)}, from ${base} to ${tip}`;
  if (
    arms.some(
      ({ driven }) =>
        !driven.includes(chosen.driven.at(-1) as DraftJoint) &&
        !chosen.driven.includes(driven.at(-1) as DraftJoint),
    )
  ) {
    const reason = `The SRDF has several arms. Name the tip of one of these groups: ${arms.map(describe).join('; ')}.`;
    throw new FileError(srdf, 'tip', reason);
  }
  const differs = (other: Ends): boolean =>
    (['base', 'tip'] as const).some((end) => given[end] === undefined && other[end] !== chosen[end]);
  const others = arms.filter(differs);
  if (others.length > 0) {
    const note = `The arm is taken to be the group ${describe(chosen)}. Name a base and a tip to confirm or change it. Other likely ones: ${others.map(describe).join('; ')}.`;
    warnings.push(located(chosen.group, note));
  }
  const root = given.base === undefined ? displacedFrom(graph, chosen.base) : undefined;
  if (root !== undefined) {
    const note = `Poses are in ${show(chosen.base)}, where the SRDF's arm starts, and not in the root link ${show(root)}. Name a base to confirm or change it.`;
    warnings.push(located(chosen.group, note));
  }
  return chosen;
}

/** The root link, where `link` lies elsewhere. An SRDF that is added only for collisions then moves every goal. */
function displacedFrom(graph: LinkGraph, link: string): string | undefined {
  const displaces = ({ type, origin }: DraftJoint): boolean =>
    type !== 'fixed' || [...origin.position, ...origin.orientation.slice(0, 3)].some((value) => value !== 0);
  return graph.roots().find((root) => graph.pathDown(root, link)?.some(displaces));
}

/** Whether a given tip hangs on the group's last joint, and a given base is not past its first. */
function agrees(graph: LinkGraph, { driven, tip }: SerialGroup, given: Partial<Ends>): boolean {
  if (given.tip !== undefined)
    return graph.pathDown(driven[driven.length - 1].child, given.tip) !== undefined;
  const { base } = given;
  return (
    base === undefined || graph.fixedAbove(base).some((link) => graph.pathDown(link, tip)?.some(isDriven))
  );
}

/** Leaves out grippers, and then heads and the like, as long as some group remains. */
function likelyArms(graph: LinkGraph, srdf: Srdf, groups: readonly SerialGroup[]): readonly SerialGroup[] {
  const limbs = graph.roots().flatMap((root) => limbsBelow(graph, root));
  const fingers = new Set(Array.from(atOrBelow([...findFingers(limbs)]), ({ joint }) => joint));
  const effectors = srdf.endEffectors.map(({ group }) => group);
  const preferences = [
    ({ driven }: SerialGroup) => driven.length >= FEWEST_ARM_JOINTS,
    ({ group }: SerialGroup) => !withSubgroups(srdf, group).some(({ name }) => effectors.includes(name)),
    ({ driven }: SerialGroup) => !driven.some((joint) => fingers.has(joint)),
  ];
  return preferences.reduce(
    (kept, prefers) => (kept.some(prefers) ? kept.filter(prefers) : kept),
    groups.filter(({ driven }) => !driven.every((joint) => fingers.has(joint))),
  );
}

function withSubgroups(srdf: Srdf, group: SrdfGroup): SrdfGroup[] {
  const groups = new Set([group]);
  for (const { subgroups } of groups) {
    for (const other of srdf.groups) if (subgroups.includes(other.name)) groups.add(other);
  }
  return [...groups];
}

function serialGroup(
  graph: LinkGraph,
  srdf: Srdf,
  group: SrdfGroup,
  warnings: string[],
): SerialGroup | undefined {
  const parts = withSubgroups(srdf, group);
  const chains = parts.flatMap((part) => part.chains);
  const links = parts.flatMap((part) => part.links);
  const joints = parts.flatMap((part) => part.joints);
  const unknown =
    [...chains.flatMap(({ base, tip }) => [base, tip]), ...links].find((link) => !graph.hasLink(link)) ??
    joints.find((joint) => graph.jointsNamed(joint).length === 0);
  if (unknown !== undefined) {
    warnings.push(
      located(group, `The group ${show(group.name)} has ${show(unknown)}, which this robot lacks.`),
    );
    return undefined;
  }
  // As in MoveIt, a link stands for the joint that leads to it.
  const members = new Set([
    ...chains.flatMap(
      ({ base, tip }) =>
        graph
          .fixedAbove(base)
          .map((top) => graph.pathDown(top, tip))
          .find(Boolean) ?? [],
    ),
    ...links.flatMap((link) => graph.jointsInto(link)),
    ...joints.flatMap((joint) => graph.jointsNamed(joint)),
  ]);
  const ordered = graph
    .roots()
    .flatMap((root) => graph.jointsBelow(root))
    .filter((joint) => members.has(joint));
  const driven = ordered.filter(isDriven);
  const [first, last] = [driven.at(0), driven.at(-1)];
  if (!first || !last) return undefined;
  const path = graph.pathDown(first.parent, last.child)?.filter(isDriven);
  if (path?.length !== driven.length || !path.every((joint) => members.has(joint))) return undefined;

  const isAtEnd = (link: string): boolean =>
    graph.pathDown(last.child, link)?.every((joint) => !isDriven(joint)) ?? false;
  const isAtStart = (link: string): boolean =>
    graph.fixedAbove(link).some((top) => graph.fixedAbove(first.parent).includes(top));
  const tips = [
    ...chains.map(({ tip }) => tip),
    ...srdf.endEffectors.map(({ parentLink }) => parentLink),
    ...ordered.map(({ child }) => child).reverse(),
  ];
  const bases = [...chains.map(({ base }) => base), ...ordered.map(({ parent }) => parent)];
  return {
    group,
    driven,
    base: bases.find(isAtStart) ?? first.parent,
    tip: tips.find(isAtEnd) ?? last.child,
  };
}
