import { offerChoices, show } from '../../model/input-error.js';
import type { CheckedOptions } from '../check-options.js';
import type { DraftJoint } from '../draft.js';
import { defaultTip } from './default-tip.js';
import { isNamedAsTip } from './link-names.js';
import { groupEnds } from './srdf-group.js';
import { FileError, located } from '../file-error.js';
import { moves, type LinkGraph } from '../link-graph.js';

export interface Path {
  readonly base: string;
  readonly tip: string;
  /** The fixed joints that lead down to the base from the top of `joints`. None, if the base is above the tip. */
  readonly toBase: readonly DraftJoint[];
  /** Down to the tip, fixed joints too. None has a fault. */
  readonly joints: readonly DraftJoint[];
  /** Warnings about ends that had to be guessed. */
  readonly guesses: readonly string[];
}

/** Settles the base and the tip, and finds the joints between them. */
export function findPath(graph: LinkGraph, options: CheckedOptions, warnings: string[]): Path {
  const { file, ends } = graph.draft;
  for (const end of ['base', 'tip'] as const) {
    const link = options[end];
    if (link === undefined || graph.hasLink(link)) continue;
    const joint = graph.jointsNamed(link).at(0);
    const advice = joint
      ? `That is a joint; its child link is ${show(joint.child)}.`
      : offerChoices(link, graph.links);
    throw new FileError({ file }, end, `The ${end} ${show(link)} is not a link of this robot. ${advice}`);
  }
  const guesses: string[] = [];
  const known = (options.srdf && groupEnds(graph, options.srdf, options, guesses)) ?? ends;
  const base = options.base ?? known?.base ?? rootLink(graph, warnings);
  const named = options.tip ?? known?.tip;
  const top = topOfChain(graph, base, named);
  const tip = named ?? defaultTip(graph, top, guesses);
  if (named === undefined) checkNoTipIsCutOff(graph, top, tip);
  const toBase = jointsBetween(graph, top, base);
  const joints = jointsBetween(graph, top, tip);
  const free = joints.findIndex(({ type }) => type === 'floating' || type === 'planar');
  if (free >= 0) {
    const { name, type, parent, child } = joints[free];
    const advice = joints.slice(free).some(moves)
      ? `Name ${show(child)}, or a link below it, as the base.`
      : `Name ${show(parent)}, or a link above it, as the tip.`;
    const reason = `Joint ${show(name)} is ${type}, and an arm's joints must be revolute, continuous, prismatic or fixed. ${advice}`;
    throw new FileError(joints[free], 'type', reason);
  }
  if (!joints.some(moves)) {
    const reason = `There is no moving joint between the base ${show(base)} and the tip ${show(tip)}.`;
    throw new FileError({ file }, 'tip', reason);
  }
  return { base, tip, toBase, joints, guesses };
}

/**
 * Where the chain starts: at the base, or else at the nearest link above it that it is fixed to and that has the
 * tip below it. Without a tip, any moving joint will do.
 */
export function topOfChain(graph: LinkGraph, base: string, tip?: string): string {
  const leadsToArm = (link: string): boolean =>
    graph.jointsBelow(link).some((joint) => (tip === undefined ? moves(joint) : joint.child === tip));
  return graph.fixedAbove(base).find(leadsToArm) ?? base;
}

/** The root of the one tree that has moving joints. */
function rootLink(graph: LinkGraph, warnings: string[]): string {
  const { file, joints } = graph.draft;
  const roots = graph.roots();
  const moving = roots.filter((root) => graph.jointsBelow(root).some((joint) => joint.type !== 'fixed'));
  if (moving.length === 0) {
    const unreached = joints.find((joint) => joint.type !== 'fixed');
    const loop = unreached && graph.loopAbove(unreached.child);
    throw loop ? graph.loopFault(loop) : new FileError({ file }, 'robot', 'The robot has no moving joint.');
  }
  const rootless = findRootless(graph, roots);
  if (moving.length > 1 || rootless) {
    // A tree falls apart where a link's name is mistyped, and that is the better thing to report.
    const fault = joints.find((joint) => !graph.hasLink(joint.parent) || !graph.hasLink(joint.child));
    const cause = fault ? graph.faultOf(fault) : rootless && graph.loopFault(rootless);
    if (cause) throw cause;
    const reason = `The robot is in separate parts, with the root links ${moving.join(', ')}. Join them, or name the base.`;
    throw new FileError({ file }, 'base', reason);
  }
  const [root] = moving;
  const strays = roots.filter((link) => link !== root && link !== '');
  if (strays.length > 0) {
    warnings.push(located({ file }, `No joint connects ${show(strays)} to the root link ${show(root)}.`));
  }
  return root;
}

/** A joint of a loop that hangs from no root and carries moving joints. */
function findRootless(graph: LinkGraph, roots: string[]): DraftJoint | undefined {
  const reached = new Set([
    ...roots,
    ...roots.flatMap((root) => graph.jointsBelow(root)).map((j) => j.child),
  ]);
  const lost = graph.draft.joints.find((joint) => moves(joint) && !reached.has(joint.parent));
  return lost && graph.loopAbove(lost.parent);
}

/** A mistyped link name that cuts off the end of the arm must not quietly make a shorter one the default. */
function checkNoTipIsCutOff(graph: LinkGraph, base: string, tip: string): void {
  const own = new Set([base, ...graph.jointsBelow(base).map((joint) => joint.child)]);
  for (const joint of graph.draft.joints) {
    if (graph.hasLink(joint.parent) || own.has(joint.child)) continue;
    const part = [joint, ...graph.jointsBelow(joint.child)];
    if (part.some(({ child }) => child === base)) continue;
    const matters = part.some(moves) || !isNamedAsTip(tip) || part.some(({ child }) => isNamedAsTip(child));
    const fault = matters ? graph.faultOf(joint) : undefined;
    if (fault) throw fault;
  }
  const stray = graph.draft.links.find(
    ({ name }) => isNamedAsTip(name) && name !== base && graph.jointsInto(name).length === 0,
  );
  if (stray && !isNamedAsTip(tip) && graph.jointsFrom(stray.name).length === 0) {
    const reason = `Link ${show(stray.name)} looks like the tip, but no joint leads to it. Add the joint, or name the tip.`;
    throw new FileError(stray, 'tip', reason);
  }
}

function jointsBetween(graph: LinkGraph, base: string, tip: string): DraftJoint[] {
  const joints = graph.pathDown(base, tip);
  if (!joints) throw notBelow(graph, base, tip);
  for (const joint of joints) {
    const fault = graph.faultOf(joint);
    if (fault) throw fault;
  }
  const onChain = new Set(joints.map((joint) => joint.child));
  const closer = graph.jointsInto(base).find((joint) => onChain.has(joint.parent));
  if (closer) throw graph.loopFault(closer);
  return joints;
}

function notBelow(graph: LinkGraph, base: string, tip: string): FileError {
  const loop = graph.loopAbove(tip);
  if (loop) return graph.loopFault(loop);
  const above = [tip];
  for (let joint = graph.jointsInto(tip).at(0); joint; joint = graph.jointsInto(joint.parent).at(0)) {
    const fault = graph.hasLink(joint.parent) ? undefined : graph.faultOf(joint);
    if (fault) return fault;
    above.push(joint.parent);
  }
  const childless = graph.jointsBelow(base).find((joint) => !graph.hasLink(joint.child));
  const gap = childless && graph.faultOf(childless);
  if (gap && !graph.jointsBelow(above.at(-1) ?? tip).some((joint) => joint.child === base)) return gap;
  const advice = graph.jointsBelow(tip).some((joint) => joint.child === base)
    ? 'It is above it: are the two swapped?'
    : `The links above the tip are: ${above.slice(1).join(', ') || 'none'}.`;
  const reason = `The tip ${show(tip)} is not below the base ${show(base)}. ${advice}`;
  return new FileError({ file: graph.draft.file }, 'tip', reason);
}
