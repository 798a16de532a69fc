// Which joints open a gripper or bend a hand, and so are not the arm's. Names say so, or else the shape of the tree.
import { rotate } from '../../math/quat.js';
import { cross, dot, norm } from '../../math/vec3.js';
import { isDriven, moves } from '../link-graph.js';
import { atOrAbove, atOrBelow, isFixed, type Limb } from './limbs.js';
import * as names from './link-names.js';

/** A fork below fewer driven joints than this may be a torso with two arms, or a linkage. */
const FEWEST_JOINTS_ABOVE_HAND = 3;
/** With fewer driven joints than this, an arm's last one is more likely a wrist than a jaw. */
const FEWEST_JOINTS_ABOVE_JAW = 4;
/** In m, from a finger's first joint to its end. Those of hands as large as a person's reach 0.2 m. */
const LONGEST_FINGER = 0.25;
/** The Shadow hand's thumb has five. */
const MOST_FINGER_JOINTS = 5;
/** In rad. Jaws open by up to about 130°; a wrist turns further. */
const WIDEST_JAW = 2.4;
/** The cosine above which two directions count as one, and below which as square to each other. */
const ALONG = 0.9;
const ACROSS = 0.2;
/** In m. Axes that pass nearer than this are meant to meet. */
const AXES_MEET = 0.002;

/** The limbs at which fingers start. `limbs` has parents first. No finger has a conventional tip below it. */
export function findFingers(limbs: readonly Limb[]): Set<Limb> {
  const aboveTip = atOrAbove(limbs, ({ link }) => names.isNamedAsTip(link));
  const named = new Set(namedFingers(limbs).filter((limb) => !aboveTip.has(limb)));
  const branches = new Map<Limb, Limb[]>();
  for (const limb of limbs) {
    if (!limb.carrier || !moves(limb.joint) || aboveTip.has(limb)) continue;
    const others = branches.get(limb.carrier);
    if (others) others.push(limb);
    else branches.set(limb.carrier, [limb]);
  }
  const shaped = [...branches].flatMap(([palm, own]) =>
    own.length === 1 ? own.filter((limb) => isLoneJaw(limb, palm)) : fingersOfFork(own, palm, named),
  );
  return new Set([...named, ...shaped, ...pastToolFrames(limbs).filter((limb) => !aboveTip.has(limb))]);
}

function namedFingers(limbs: readonly Limb[]): Limb[] {
  // Where the maker has named a tip, whatever is named like a finger and does not lead to that tip is one.
  const hasTip = limbs.some(({ link, depth }) => depth > 0 && names.isNamedAsTip(link));
  const carrying = atOrAbove(limbs, ({ joint, link }) => isDriven(joint) || names.isToolFrame(link));
  return limbs.filter((limb) => {
    const { joint, link, children } = limb;
    const isFinger = names.isFinger(joint.name) || names.isFinger(link);
    const isJaw = names.isJaw(joint.name) || names.isJaw(link);
    const opensGripper = moves(joint) && /grip/i.test(joint.name) && !names.isTurning(joint.name);
    if (hasTip) return isFinger || isJaw || opensGripper;
    if (!moves(joint)) return false;
    // A joint named for the gripper may turn all of it, and then has the jaws or the tool frame below it.
    const turnsGripper = joint.type !== 'prismatic' && children.some((child) => carrying.has(child));
    return isFinger || ((opensGripper || (isJaw && !names.isTurning(joint.name))) && !turnsGripper);
  });
}

/** Two or more short branches side by side are a gripper or a hand. */
function fingersOfFork(branches: readonly Limb[], palm: Limb, named: ReadonlySet<Limb>): Limb[] {
  const own = new Set([...atOrBelow(branches)].map(({ joint }) => joint.name));
  const fingers = branches.filter((limb) => {
    const { mimic } = limb.joint;
    const followsArm = mimic !== undefined && !own.has(mimic.joint);
    return !followsArm && !names.isCamera(limb.link) && !isWristRoll(limb) && isFingerSized(limb);
  });
  const areTied =
    fingers.every(({ joint }) => joint.type === 'prismatic') || fingers.some(({ joint }) => joint.mimic);
  const isHand = areTied || palm.depth >= FEWEST_JOINTS_ABOVE_HAND || fingers.some((limb) => named.has(limb));
  return fingers.length > 1 && isHand ? fingers : [];
}

function isFingerSized(first: Limb): boolean {
  const finger = [...atOrBelow([first])];
  const isShort = finger.every(({ reach }) => reach - first.reach <= LONGEST_FINGER);
  const added = finger.reduce((most, { depth }) => Math.max(most, depth - first.depth), 0);
  return added === 0 || (isShort && added < MOST_FINGER_JOINTS);
}

/** A last joint that swings one jaw against another, which is fixed to `palm`. */
function isLoneJaw(limb: Limb, palm: Limb): boolean {
  const { joint, link, mount } = limb;
  const below = [...atOrBelow(limb.children)];
  const carriesMore = below.some((each) => isDriven(each.joint) || names.isToolFrame(each.link));
  if (joint.mimic || carriesMore || names.isToolFrame(link) || names.isTurning(joint.name)) return false;
  if (isAlongItsLink(limb)) return false;
  if (names.isHand(link) && names.isHand(joint.parent)) return true;
  if (/\b(moving|movable|mover)\b/.test(names.wordsOf(link))) return true;
  // Without names: a narrow hinge just past the wrist's roll, and to one side of that axis.
  const across = cross(palm.joint.axis, rotate(mount.orientation, joint.axis));
  const isSquare = Math.abs(dot(palm.joint.axis, rotate(mount.orientation, joint.axis))) < ACROSS;
  const isAside = isSquare && Math.abs(dot(across, mount.position)) > AXES_MEET;
  return palm.depth >= FEWEST_JOINTS_ABOVE_JAW && isWristRoll(palm) && isNarrow(limb) && isAside;
}

/** Joints past the tool frame of a whole arm are the tool's own, if they hang from that frame or hardly move. */
function pastToolFrames(limbs: readonly Limb[]): Limb[] {
  const isFrame = ({ link }: Limb): boolean => names.isNamedAsTip(link) || names.isToolFrame(link);
  const frames = limbs.filter(
    (limb) => isFixed(limb) && limb.depth >= FEWEST_JOINTS_ABOVE_JAW && isFrame(limb),
  );
  const bodies = new Set(frames.map(bodyOf));
  const onFrame = atOrBelow(frames, ({ link }) => names.isNamedAsTip(link) && !names.endsIn(link, 'flange'));
  return limbs.filter(
    (limb) => moves(limb.joint) && bodies.has(limb.carrier) && (onFrame.has(limb) || isNarrow(limb)),
  );
}

/** The limb whose joint moves this one's rigid body. */
const bodyOf = (limb: Limb): Limb | undefined => (isFixed(limb) ? limb.carrier : limb);

function isNarrow({ joint: { type, limits } }: Limb): boolean {
  return type === 'revolute' && (limits.upper ?? Infinity) - (limits.lower ?? -Infinity) <= WIDEST_JAW;
}

function isAlongItsLink({ joint, mount }: Limb): boolean {
  return Math.abs(dot(rotate(mount.orientation, joint.axis), mount.position)) >= ALONG * norm(mount.position);
}

/** Whether the joint turns far about the link that leads to it. One that has no offset gives no such direction. */
const isWristRoll = (limb: Limb): boolean =>
  limb.joint.type !== 'prismatic' && !isNarrow(limb) && norm(limb.mount.position) > 0 && isAlongItsLink(limb);
