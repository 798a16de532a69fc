// A DH table says nothing of bodies, so each link gets a rod to the next joint, a hub on its own axis, and a
// plausible mass. Gazebo needs the masses, the `world` link, and efforts and velocities above zero.
import type { Pose } from '../../math/pose.js';
import { toRpy } from '../../math/quat.js';
import { rounded } from '../../math/round.js';
import { norm, scale, type Vec3 } from '../../math/vec3.js';
import type { Draft, DraftJoint } from '../draft.js';
import { DEFAULT_LIMITS } from '../limits/settle-limits.js';
import { escapeXml } from '../text/xml.js';

/** Rod radius as a share of the arm's length. */
const SLENDERNESS = 0.025;
/** In m: what an arm with no lengths at all, such as a wrist alone, is drawn as. */
const SHORTEST_DRAWN = 0.4;
/** In kg, for every link. */
const LINK_MASS = 1;
const GRAVITY = 9.81;
/** Effort limits are this many times what holds the whole arm out level. */
const EFFORT_MARGIN = 20;
/** In m. A URDF's slider must have limits, so an endless one gets these. */
const ENDLESS_TRAVEL = 10;

const MATERIALS = { rod: '0.75 0.77 0.8 1', hub: '0.95 0.5 0.1 1' };

/** URDF text for a DH table's draft, whose joints run from the world link to the tool. */
export function dhToUrdf(draft: Draft): string {
  const { joints } = draft;
  const reach = joints.reduce((sum, joint) => sum + norm(joint.origin.position) + travelOf(joint), 0);
  const length = Math.max(reach, SHORTEST_DRAWN);
  const effort = Math.ceil(EFFORT_MARGIN * joints.length * LINK_MASS * GRAVITY * Math.max(length, 1));
  const body = [
    ...Object.entries(MATERIALS).map(
      ([name, rgba]) => `<material name="${name}"><color rgba="${rgba}"/></material>`,
    ),
    `<link name="${joints[0].parent}"/>`,
    ...joints.flatMap((joint, i) => [
      ...jointElement(joint, effort),
      ...linkElement(joint, joints.at(i + 1), SLENDERNESS * length),
    ]),
  ];
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<!-- Converted from a DH table by arm-ik. Shapes, masses and efforts are placeholders. -->',
    ...element(`robot name="${escapeXml(draft.name)}"`, body),
    '',
  ].join('\n');
}

function travelOf({ type, limits }: DraftJoint): number {
  return type === 'prismatic' ? Math.max(Math.abs(limits.lower ?? 0), Math.abs(limits.upper ?? 0)) : 0;
}

function element(opening: string, content: string[]): string[] {
  return [`<${opening}>`, ...content.map((line) => `  ${line}`), `</${opening.split(' ')[0]}>`];
}

/** Fifteen decimals keep the kinematics, and drop the noise that would write 0 as 6e-17. */
const exact = (value: number): number => Number(value.toFixed(15)) + 0;
const rough = (value: number): number => rounded(exact(value), 6);

function originElement(xyz: Vec3, rpy: Vec3, round: (value: number) => number): string {
  return `<origin xyz="${xyz.map(round).join(' ')}" rpy="${rpy.map(round).join(' ')}"/>`;
}

const poseElement = (pose: Pose): string => originElement(pose.position, toRpy(pose.orientation), exact);

function jointElement(joint: DraftJoint, effort: number): string[] {
  const content = [
    `<parent link="${joint.parent}"/>`,
    `<child link="${joint.child}"/>`,
    poseElement(joint.origin),
  ];
  if (joint.type !== 'fixed') {
    const defaults =
      joint.type === 'prismatic'
        ? { lower: -ENDLESS_TRAVEL, upper: ENDLESS_TRAVEL, velocity: DEFAULT_LIMITS.slideVelocity }
        : { velocity: DEFAULT_LIMITS.turnVelocity };
    const limits = Object.entries({ ...defaults, ...joint.limits, effort });
    content.push(
      `<axis xyz="${joint.axis.join(' ')}"/>`,
      `<limit ${limits.map(([key, value]) => `${key}="${value}"`).join(' ')}/>`,
    );
  }
  return element(`joint name="${escapeXml(joint.name)}" type="${joint.type}"`, content);
}

/** The link that `joint` carries, reaching to `next`. */
function linkElement(joint: DraftJoint, next: DraftJoint | undefined, radius: number): string[] {
  const opening = `link name="${joint.child}"`;
  if (!next) return [`<${opening}/>`];
  const span = next.origin.position;
  const middle = scale(span, 0.5);
  // A solid ball as wide as the link is long: never too light for a physics engine, whichever way the link lies.
  const moment = rough(0.4 * LINK_MASS * Math.max(norm(middle), 2 * radius) ** 2);
  const inertial = element('inertial', [
    originElement(middle, [0, 0, 0], rough),
    `<mass value="${LINK_MASS}"/>`,
    `<inertia ixx="${moment}" ixy="0" ixz="0" iyy="${moment}" iyz="0" izz="${moment}"/>`,
  ]);
  // A foot that is level with the first joint would be in the way of an arm that works in that plane.
  const hasHub = joint.type !== 'fixed' || Math.abs(span[2]) > radius;
  const content = [
    ...inertial,
    ...(hasHub ? solid([0, 0, 0], [0, 0, 0], hubShape(joint, radius), 'hub') : []),
  ];
  // This ball only marks the tool's point, which has to be free to touch the work.
  if (next.type === 'fixed')
    content.push(...visual(span, [0, 0, 0], `<sphere radius="${rough(radius)}"/>`, 'hub'));
  if (norm(span) > radius) {
    const alongSpan: Vec3 = [
      0,
      Math.atan2(Math.hypot(span[0], span[1]), span[2]),
      Math.atan2(span[1], span[0]),
    ];
    content.push(...solid(middle, alongSpan, cylinder(radius, norm(span)), 'rod'));
  }
  const { lower = 0, upper = 0 } = joint.type === 'prismatic' ? joint.limits : {};
  const ends = [0, -lower * joint.axis[2], -upper * joint.axis[2]];
  const [from, to] = [Math.min(...ends), Math.max(...ends)];
  // The slider's ram reaches back to where it leaves the link before, at any travel.
  if (to > from)
    content.push(...solid([0, 0, (from + to) / 2], [0, 0, 0], cylinder(0.7 * radius, to - from), 'rod'));
  return element(opening, content);
}

const cylinder = (radius: number, length: number): string =>
  `<cylinder radius="${rough(radius)}" length="${rough(length)}"/>`;

function hubShape({ type }: DraftJoint, radius: number): string {
  if (type === 'fixed') return cylinder(3 * radius, radius);
  const side = rough(3 * radius);
  return type === 'prismatic' ? `<box size="${side} ${side} ${side}"/>` : cylinder(1.5 * radius, side);
}

/** A part that is drawn, and is checked for collisions. */
function solid(xyz: Vec3, rpy: Vec3, shape: string, material: keyof typeof MATERIALS): string[] {
  return [...visual(xyz, rpy, shape, material), ...element('collision', placed(xyz, rpy, shape))];
}

function visual(xyz: Vec3, rpy: Vec3, shape: string, material: keyof typeof MATERIALS): string[] {
  return element('visual', [...placed(xyz, rpy, shape), `<material name="${material}"/>`]);
}

const placed = (xyz: Vec3, rpy: Vec3, shape: string): string[] => [
  originElement(xyz, rpy, rough),
  `<geometry>${shape}</geometry>`,
];
