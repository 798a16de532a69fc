// MoveIt's SRDF: a robot's planning groups, and the pairs of links that are not checked for collisions.
import { show } from '../model/input-error.js';
import { FileError, type Place } from './file-error.js';
import { tidyText } from './text/tidy-text.js';
import { childrenNamed, readXml, type Element } from './text/xml.js';
import { checkIsExpanded } from './urdf/unexpanded-xacro.js';

/** A `<group>`. Its members are all that it lists, in any of the four ways. */
export interface SrdfGroup extends Place {
  readonly name: string;
  readonly chains: readonly { readonly base: string; readonly tip: string }[];
  /** Without the SRDF's own virtual joints, which hang the robot in its world. */
  readonly joints: readonly string[];
  readonly links: readonly string[];
  readonly subgroups: readonly string[];
}

/** An `<end_effector>`: the group `group` is a gripper or a tool, mounted on `parentLink`. */
export interface SrdfEndEffector extends Place {
  readonly group: string;
  readonly parentLink: string;
}

export interface SrdfPair extends Place {
  readonly a: string;
  readonly b: string;
}

/** An SRDF, read but not yet matched to a robot: it may name links and joints that the robot lacks. Plain data. */
export interface Srdf {
  readonly file?: string;
  readonly groups: readonly SrdfGroup[];
  readonly endEffectors: readonly SrdfEndEffector[];
  /** `<disable_collisions>` */
  readonly disabledPairs: readonly SrdfPair[];
  /** `<disable_default_collisions>`: links that are checked only against their partners in `enabledPairs`. */
  readonly disabledLinks: readonly string[];
  /** `<enable_collisions>` */
  readonly enabledPairs: readonly SrdfPair[];
}

/** Reads the text of an SRDF. `fileName` is what messages call it. */
export function parseSrdf(text: string, fileName?: string): Srdf {
  const tidy = tidyText(text, fileName);
  if (!tidy.includes('<')) {
    const reason = `An SRDF's text is expected, which is XML, but this is ${show(tidy)}.`;
    throw new FileError({ file: fileName }, 'srdf', reason);
  }
  const root = readXml(tidy, fileName);
  checkIsSrdf(root);
  const virtualJoints = childrenNamed(root, 'virtual_joint').map(({ attributes }) => attributes.name?.trim());
  const pairs = (name: string): SrdfPair[] =>
    childrenNamed(root, name).map((pair) => ({
      ...placeOf(pair),
      a: required(pair, 'link1'),
      b: required(pair, 'link2'),
    }));
  return {
    file: fileName,
    groups: childrenNamed(root, 'group').map((group) => readGroup(group, virtualJoints)),
    endEffectors: childrenNamed(root, 'end_effector').map((effector) => ({
      ...placeOf(effector),
      group: required(effector, 'group'),
      parentLink: required(effector, 'parent_link'),
    })),
    disabledPairs: pairs('disable_collisions'),
    disabledLinks: childrenNamed(root, 'disable_default_collisions').map((each) => required(each, 'link')),
    enabledPairs: pairs('enable_collisions'),
  };
}

/** A test of whether the SRDF turns off the check between two links. As in MoveIt, disabling a pair wins. */
export function disabledCollisions(srdf: Srdf): (a: string, b: string) => boolean {
  const keyOf = (a: string, b: string): string => JSON.stringify([a, b].sort());
  const keysOf = (pairs: readonly SrdfPair[]): Set<string> => new Set(pairs.map(({ a, b }) => keyOf(a, b)));
  const disabled = keysOf(srdf.disabledPairs);
  const enabled = keysOf(srdf.enabledPairs);
  const links = new Set(srdf.disabledLinks);
  return (a, b) => disabled.has(keyOf(a, b)) || ((links.has(a) || links.has(b)) && !enabled.has(keyOf(a, b)));
}

function checkIsSrdf(root: Element): void {
  const refuse = (reason: string): FileError => new FileError(root, 'srdf', reason);
  if (root.name !== 'robot') throw refuse(`The root element is <${root.name}>, but an SRDF's is <robot>.`);
  if (childrenNamed(root, 'link').length > 0) {
    throw refuse(
      "This is a URDF, not an SRDF. The SRDF is in the config folder of the robot's MoveIt package.",
    );
  }
  const own = root.children.filter(({ name }) => !name.startsWith('xacro:'));
  checkIsExpanded(root, 'SRDF', [...own, ...own.flatMap(({ children }) => children)]);
}

function readGroup(group: Element, virtualJoints: readonly (string | undefined)[]): SrdfGroup {
  const names = (kind: string): string[] => childrenNamed(group, kind).map((each) => required(each, 'name'));
  return {
    ...placeOf(group),
    name: required(group, 'name'),
    chains: childrenNamed(group, 'chain').map((chain) => ({
      base: required(chain, 'base_link'),
      tip: required(chain, 'tip_link'),
    })),
    joints: names('joint').filter((name) => !virtualJoints.includes(name)),
    links: names('link'),
    subgroups: names('group'),
  };
}

const placeOf = ({ file, line }: Element): Place => ({ file, line });

function required(element: Element, attribute: string): string {
  const value = element.attributes[attribute]?.trim();
  if (value) return value;
  throw new FileError(element, attribute, `<${element.name}> has no ${attribute}.`);
}
