import { groupBy } from '../math/group.js';
import { offerChoices, show } from '../model/input-error.js';
import type { Robot, RobotJoint } from '../model/robot.js';
import type { Draft, DraftJoint } from './draft.js';
import { FileError } from './file-error.js';

function lookUpBy<T>(items: readonly T[], keyOf: (item: T) => string): (key: string) => readonly T[] {
  const groups = groupBy(items, keyOf);
  return (key) => groups.get(key) ?? [];
}

/** How a draft's links and joints connect, which need not be as a tree. */
export class LinkGraph {
  /** The declared links, each once. */
  readonly links: readonly string[];
  readonly jointsFrom: (link: string) => readonly DraftJoint[];
  readonly jointsInto: (link: string) => readonly DraftJoint[];
  readonly jointsNamed: (name: string) => readonly DraftJoint[];
  private readonly linksNamed: (name: string) => Draft['links'];

  constructor(readonly draft: Draft) {
    this.links = [...new Set(draft.links.map(({ name }) => name))].filter((name) => name !== '');
    this.jointsFrom = lookUpBy(draft.joints, (joint) => joint.parent);
    this.jointsInto = lookUpBy(draft.joints, (joint) => joint.child);
    this.jointsNamed = lookUpBy(draft.joints, (joint) => joint.name);
    this.linksNamed = lookUpBy(draft.links, (link) => link.name);
  }

  hasLink(name: string): boolean {
    return this.linksNamed(name).length > 0;
  }

  /** The links that are no joint's child, declared or only named as a parent. */
  roots(): string[] {
    const all = new Set([...this.links, ...this.draft.joints.map((joint) => joint.parent)]);
    return [...all].filter((link) => link === '' || this.jointsInto(link).length === 0);
  }

  /** The joints under `top` that `passes` lets through, parents first. Each link is entered once. */
  jointsBelow(top: string, passes: (joint: DraftJoint) => boolean = () => true): DraftJoint[] {
    const entered = new Set([top]);
    const found: DraftJoint[] = [];
    for (const link of entered) {
      for (const joint of this.jointsFrom(link)) {
        if (entered.has(joint.child) || !passes(joint)) continue;
        // A joint that names no child leads nowhere, and not to the joints that name no parent.
        if (joint.child !== '') entered.add(joint.child);
        found.push(joint);
      }
    }
    return found;
  }

  /** The joints from `top` down to `bottom`, if it is below. */
  pathDown(top: string, bottom: string): DraftJoint[] | undefined {
    const into = new Map(this.jointsBelow(top).map((joint) => [joint.child, joint]));
    const path: DraftJoint[] = [];
    for (let joint = into.get(bottom); joint; joint = into.get(joint.parent)) path.push(joint);
    return bottom === top || path.length > 0 ? path.reverse() : undefined;
  }

  /** `link`, and then the links above it for as far as the joints are fixed. */
  fixedAbove(link: string): string[] {
    const links = new Set([link]);
    for (const each of links) {
      const joint = this.jointsInto(each).at(0);
      if (joint?.type === 'fixed') links.add(joint.parent);
    }
    return [...links];
  }

  /** The first thing that makes a joint's place in the robot, or its motion, unknowable. */
  faultOf(joint: DraftJoint): FileError | undefined {
    return joint.faults[0] ?? this.namingFault(joint) ?? this.parentFault(joint.child);
  }

  /** A fault if `link` is the child of more than one joint. */
  parentFault(link: string): FileError | undefined {
    const parents = this.jointsInto(link);
    if (parents.length < 2) return undefined;
    const [first, second] = parents;
    const below = new Set([link, ...this.jointsBelow(link).map((joint) => joint.child)]);
    const closer = [second, first].find((joint) => below.has(joint.parent));
    if (closer) return this.loopFault(closer);
    return new FileError(
      second,
      'child',
      `Link ${show(link)} has two parents: it is the child of joint ${show(second.name)}, and of joint ${show(first.name)} on line ${first.line}. A URDF must be a tree.`,
    );
  }

  /** The fault of a joint that is known to lie on a loop. */
  loopFault(joint: DraftJoint): FileError {
    return new FileError(
      joint,
      'joint',
      `Joint ${show(joint.name)} closes a loop: it leads from link ${show(joint.parent)} back to ${show(joint.child)}. A URDF must be a tree.`,
    );
  }

  /** A joint on a loop at or above `link`, following each link's first parent. */
  loopAbove(link: string): DraftJoint | undefined {
    const seen = new Set([link]);
    for (let joint = this.jointsInto(link).at(0); joint; joint = this.jointsInto(joint.parent).at(0)) {
      if (seen.has(joint.parent)) return joint;
      seen.add(joint.parent);
    }
    return undefined;
  }

  /** What drives a joint: itself, or the joint at the end of its line of mimics. Throws if that line is broken. */
  driveOf(joint: DraftJoint): { leader: DraftJoint; multiplier: number; offset: number } {
    const drive = { leader: joint, multiplier: 1, offset: 0 };
    const seen = new Set([joint]);
    for (let mimic = joint.mimic; mimic; mimic = drive.leader.mimic) {
      const { leader: follower } = drive;
      const opening = `Joint ${show(follower.name)} mimics ${show(mimic.joint)}`;
      const refuse = (reason: string): FileError => new FileError(follower, 'mimic', `${opening}, ${reason}`);
      const leader = this.jointsNamed(mimic.joint).at(0);
      if (!leader) {
        const others = this.draft.joints.filter((other) => isDriven(other)).map(({ name }) => name);
        throw refuse(`which does not exist. ${offerChoices(mimic.joint, others)}`);
      }
      if (seen.has(leader)) throw refuse('which closes a loop of mimic joints.');
      if (!moves(leader)) throw refuse(`which is a ${leader.type} joint.`);
      const fault = leader.faults[0] ?? this.namingFault(leader);
      if (fault) throw fault;
      seen.add(leader);
      drive.offset += drive.multiplier * mimic.offset;
      drive.multiplier *= mimic.multiplier;
      drive.leader = leader;
    }
    return drive;
  }

  /** The robot without its faulty joints, so that no frame is ever placed by a guess. */
  soundRobot(): Robot {
    const sound = (joint: DraftJoint): boolean =>
      this.jointsInto(joint.child).length === 1 && joint.faults.length === 0 && this.isNamedSoundly(joint);
    // Coming down from the links that have no sound joint above them leaves out every loop.
    const tops = this.links.filter((link) => !this.jointsInto(link).some(sound));
    const reached = new Set(tops.flatMap((top) => this.jointsBelow(top, sound)));
    const joints = this.draft.joints.flatMap((joint) => (reached.has(joint) ? this.resolved(joint) : []));
    return { name: this.draft.name, links: this.links, joints };
  }

  private resolved(joint: DraftJoint): RobotJoint[] {
    const { name, type, parent, child, origin, axis, limits } = joint;
    const plain = { name, type, parent, child, origin, axis, limits };
    if (!joint.mimic) return [plain];
    try {
      const { leader, multiplier, offset } = this.driveOf(joint);
      return [{ ...plain, mimic: { joint: leader.name, multiplier, offset } }];
    } catch (error) {
      if (error instanceof FileError) return [];
      throw error;
    }
  }

  private isNamedSoundly({ name, parent, child }: DraftJoint): boolean {
    return [this.jointsNamed(name), this.linksNamed(parent), this.linksNamed(child)].every(
      (found) => found.length === 1,
    );
  }

  private namingFault(joint: DraftJoint): FileError | undefined {
    const twice = (kind: string, [first, second]: Draft['links']): FileError | undefined =>
      second &&
      new FileError(
        second,
        'name',
        `Duplicate ${kind} name ${show(second.name)}: it is already used on line ${first.line}.`,
      );
    for (const role of ['parent', 'child'] as const) {
      const link = joint[role];
      const fault = this.hasLink(link)
        ? twice('link', this.linksNamed(link))
        : new FileError(
            joint,
            role,
            `Joint ${show(joint.name)} has the ${role} ${show(link)}, but there is no such link. ${offerChoices(link, this.links)}`,
          );
      if (fault) return fault;
    }
    return twice('joint', this.jointsNamed(joint.name));
  }
}

/** Whether the joint's motion is one number. */
export const moves = ({ type }: RobotJoint): boolean =>
  type === 'revolute' || type === 'continuous' || type === 'prismatic';

export const isDriven = (joint: RobotJoint): boolean => moves(joint) && !joint.mimic;
