// Which joint of the robot each entry of a limits file is for. Makers ship one file for an arm with or without its
// gripper, and a launch file may put a prefix before the robot's joint names but not before the file's.
import { distance } from 'fastest-levenshtein';
import { offerChoices, show } from '../../model/input-error.js';
import type { DraftJoint } from '../draft.js';
import { isFinger, isHand } from '../ends/link-names.js';
import { FileError, located } from '../file-error.js';
import type { LinkGraph } from '../link-graph.js';
import type { LimitsEntry } from './parse-limits.js';

/** A prefix usually ends in a separator, or is a launch variable. */
const PREFIX_END = /(^|[^\p{L}\d])$/u;
/** So many names must agree on a prefix that has no such end. */
const FEWEST_FOR_BARE_PREFIX = 3;
/** Names up to this long are nearly the same with one edit between them, and longer ones with two. */
const SHORT_NAME = 4;

/** The file's prefix stands for the robot's. */
interface Renaming {
  readonly from: string;
  readonly to: string;
}

/** The entries by the robot's name for their joint. `driven` are the chain's joints. Adds to `warnings`. */
export function matchLimits(
  graph: LinkGraph,
  driven: readonly DraftJoint[],
  entries: readonly LimitsEntry[],
  warnings: string[],
): Map<string, LimitsEntry> {
  const isJoint = (name: string): boolean => graph.jointsNamed(name).length > 0;
  const matched = new Map(entries.filter(({ name }) => isJoint(name)).map((entry) => [entry.name, entry]));
  let unknown = entries.filter(({ name }) => !isJoint(name));
  const unlisted = driven.map(({ name }) => name).filter((name) => !matched.has(name));

  const renaming =
    2 * unlisted.length > driven.length ? findRenaming(unknown, unlisted, driven.length) : undefined;
  if (renaming) {
    const { from, to } = renaming;
    const renamed = ({ name }: LimitsEntry): string => to + name.slice(from.length);
    const found = unknown.filter(
      (entry) => entry.name.startsWith(from) && isJoint(renamed(entry)) && !matched.has(renamed(entry)),
    );
    for (const entry of found) matched.set(renamed(entry), entry);
    unknown = unknown.filter((entry) => !found.includes(entry));
    const note = `The joints are matched by their names without a prefix: ${show(found[0].name)} is taken for ${show(renamed(found[0]))}.`;
    warnings.push(located(found[0], note));
  }
  if (unknown.length === 0) return matched;

  const moving = graph.draft.joints.filter(({ type }) => type !== 'fixed').map(({ name }) => name);
  const free = moving.filter((name) => !matched.has(name));
  const slip = unknown.find(({ name }) => free.some((real) => isNearly(name, real)));
  if (slip || matched.size === 0) {
    const { name } = slip ?? unknown[0];
    const reason = `There are limits for ${show(name)}, which is not a joint of this robot. ${offerChoices(name, slip ? free : moving)}`;
    throw new FileError(slip ?? unknown[0], 'joint_limits', reason);
  }
  const names = unknown.map(({ name }) => name).join(', ');
  warnings.push(located(unknown[0], `The robot lacks these joints, so their limits are not used: ${names}.`));
  return matched;
}

/** The change of prefix that matches the most of the chain's `unlisted` joints. Throws if two match as many. */
function findRenaming(
  unknown: readonly LimitsEntry[],
  unlisted: readonly string[],
  chainSize: number,
): Renaming | undefined {
  const votes = new Map<string, Renaming & { count: number; entry: LimitsEntry }>();
  for (const entry of unknown) {
    for (const name of unlisted) {
      const renaming = renamingBetween(entry.name, name);
      if (!renaming) continue;
      const key = JSON.stringify(renaming);
      votes.set(key, { ...renaming, entry, count: (votes.get(key)?.count ?? 0) + 1 });
    }
  }
  const [best, second] = [...votes.values()]
    .filter(({ from, to, count }) => {
      const isCommon = 2 * unlisted.filter((name) => name.startsWith(to)).length > chainSize;
      const isPrefix = (PREFIX_END.test(from) && PREFIX_END.test(to)) || count >= FEWEST_FOR_BARE_PREFIX;
      // A gripper's finger_joint1 is not the arm's joint1.
      return isCommon && isPrefix && !isFinger(from) && !isHand(from);
    })
    .sort((a, b) => b.count - a.count) as ((Renaming & { count: number; entry: LimitsEntry }) | undefined)[];
  if (!best || best.count !== second?.count) return best;
  const reason = `The prefixes ${show(best.from)} and ${show(second.from)} could both stand for this arm's joints. Give the joints the robot's own names.`;
  throw new FileError(second.entry, 'joint_limits', reason);
}

/** The shortest prefixes that leave the two names the same: whole words, unless one name ends with the other. */
function renamingBetween(given: string, real: string): Renaming | undefined {
  let shared = 0;
  while (shared < Math.min(given.length, real.length) && given.at(-1 - shared) === real.at(-1 - shared))
    shared++;
  for (; shared > 0; shared--) {
    const [from, to] = [given, real].map((name) => name.slice(0, -shared));
    const isClean = from === '' || to === '' || (PREFIX_END.test(from) && PREFIX_END.test(to));
    if (isClean) return /\p{L}/u.test(real.slice(-shared)) ? { from, to } : undefined;
  }
  return undefined;
}

/** Names with other numbers in them are other joints, as joint_7 is to joint_6. */
function isNearly(given: string, real: string): boolean {
  const digitsOf = (name: string): string => name.replace(/\D/g, '');
  const edits = distance(given.toLowerCase(), real.toLowerCase());
  const isOther = digitsOf(given) !== digitsOf(real) && digitsOf(given).length === digitsOf(real).length;
  return !isOther && edits <= (real.length <= SHORT_NAME ? 1 : 2);
}
