import { frameFromPose, product } from '../math/frame.js';
import type { Chain } from '../model/chain.js';
import { InputError, offerChoices, show } from '../model/input-error.js';
import type { Robot } from '../model/robot.js';
import type { LinkShape } from '../model/shapes.js';
import { postureValues } from '../model/tree.js';
import { findAlwaysTouching } from './always-touching.js';
import { Solid } from './geometry/solid.js';
import type { Obstacle } from './obstacle.js';
import { PairSet, type NamePair } from './pair-set.js';
import { findPairs, namesOf, type Pair, type Part } from './pairs.js';
import { PostureChecker } from './posture-checker.js';
import { findBodies, hasValue, Skeleton, type Bodies, type Mount } from './skeleton.js';

export interface RobotData {
  readonly chain: Chain;
  readonly robot: Robot;
  readonly shapes: readonly LinkShape[];
  /** Pairs of links that are never checked. */
  readonly allowed?: readonly NamePair[];
  /** From a snapshot, which spares the new scene from sampling them again. */
  readonly alwaysTouching?: readonly NamePair[];
}

/** In rad or m. */
const LARGEST_JOINT_VALUE = 1e6;

/** The robot's own geometry, and which of its links are checked against each other. None of it changes with the scene. */
export class RobotSolids {
  /** The joints off the chain that have a value of their own. */
  readonly heldJoints: readonly string[];
  readonly mounts: Bodies['mounts'];
  readonly alwaysTouching: readonly NamePair[];
  /** Links that touch while the held joints between them are at rest, as closed fingers do. */
  readonly resting: readonly NamePair[];

  private readonly chain: Chain;
  private readonly robot: Robot;
  private readonly bodies: Bodies;
  private readonly links: readonly Part[];
  private readonly neverChecked: PairSet;
  /** An obstacle's tree is kept for as long as the obstacle is. */
  private readonly obstacleParts = new WeakMap<Obstacle, Part>();

  constructor(data: RobotData) {
    const { chain, robot, allowed = [] } = data;
    this.chain = chain;
    this.robot = robot;
    this.heldJoints = robot.joints
      .filter(
        (joint) => hasValue(joint) && !joint.mimic && !chain.joints.some(({ name }) => name === joint.name),
      )
      .map(({ name }) => name);
    this.bodies = findBodies(robot, chain.base);
    this.mounts = this.bodies.mounts;
    this.links = linkParts(data.shapes, this.bodies);
    this.alwaysTouching =
      data.alwaysTouching ?? findAlwaysTouching(data, this.bodies, this.links, new PairSet(allowed));
    this.neverChecked = new PairSet([...allowed, ...this.alwaysTouching]);
    const atRest = this.holding([]);
    this.resting = new PostureChecker(atRest, this.stillPairs(atRest, new PairSet([])))
      .contacts()
      .map(namesOf);
  }

  /** The bodies, with the chain's joints driven, and the others at these values or else at rest. */
  holding(held: Iterable<readonly [string, number]>): Skeleton {
    const { chain, robot } = this;
    const drivers = chain.joints.map(({ name }) => name);
    return new Skeleton(
      this.bodies.bodies,
      drivers,
      postureValues(
        { robot, chain },
        drivers.map(() => 0),
        held,
      ),
    );
  }

  /** The pairs of links and obstacles that a motion of the arm has to keep apart. */
  movingPairs(skeleton: Skeleton, obstacles: readonly Obstacle[], allowed: PairSet): Pair[] {
    const parts = [...obstacles.map((obstacle) => this.partOf(obstacle)), ...this.links];
    return findPairs(skeleton, parts, (a, b) => !areStill(skeleton, a, b) && this.isChecked(a, b, allowed));
  }

  /** The pairs of links that only held joints move against each other. */
  stillPairs(skeleton: Skeleton, allowed: PairSet): Pair[] {
    return findPairs(
      skeleton,
      this.links,
      (a, b) => areStill(skeleton, a, b) && this.isChecked(a, b, allowed),
    );
  }

  mountOf(field: string, link: string): Mount {
    const { mounts } = this;
    const mount = mounts.get(link);
    if (mount) return mount;
    throw new InputError(
      field,
      `${field} names no link: ${show(link)}. ${offerChoices(String(link), [...mounts.keys()])}`,
    );
  }

  checkHeldJoint(name: string, value: unknown): void {
    const field = `joints.${name}`;
    if (!this.heldJoints.includes(name)) {
      const leader = this.robot.joints.find((joint) => joint.name === name)?.mimic?.joint;
      const fault = this.chain.joints.some((joint) => joint.name === name)
        ? 'is on the chain, and is given with each posture'
        : leader
          ? `mimics ${show(leader)}, and follows it`
          : 'is not a moving joint';
      throw new InputError(field, `${show(name)} ${fault}. ${offerChoices(name, this.heldJoints)}`);
    }
    if (!(typeof value === 'number' && Math.abs(value) <= LARGEST_JOINT_VALUE)) {
      throw new InputError(
        field,
        `${name} must be a number within ±${LARGEST_JOINT_VALUE}, but is ${show(value)}.`,
      );
    }
  }

  private isChecked(a: Part, b: Part, allowed: PairSet): boolean {
    return !allowed.has(a.name, b.name) && !this.neverChecked.has(a.name, b.name);
  }

  private partOf(obstacle: Obstacle): Part {
    const known = this.obstacleParts.get(obstacle);
    if (known) return known;
    const { id, shape, pose, link } = obstacle;
    const { body, bodyFromLink } = this.mountOf('link', link ?? this.chain.base);
    const solid = new Solid([{ shape, bodyFromShape: product(bodyFromLink, frameFromPose(pose)) }]);
    const part: Part = { name: id, kind: link === undefined ? 'obstacle' : 'attached', body, solid };
    this.obstacleParts.set(obstacle, part);
    return part;
  }
}

const areStill = ({ carriers }: Skeleton, a: Part, b: Part): boolean =>
  a.kind === 'link' && b.kind === 'link' && carriers[a.body] === carriers[b.body];

/** One part for each link that has shapes. */
function linkParts(shapes: readonly LinkShape[], { mounts }: Bodies): Part[] {
  const byLink = new Map<string, LinkShape[]>();
  for (const shape of shapes) {
    if (!byLink.get(shape.link)?.push(shape)) byLink.set(shape.link, [shape]);
  }
  return Array.from(byLink, ([name, own]): Part => {
    const mount = mounts.get(name);
    if (!mount) {
      const advice = 'List it in unchecked to go without it.';
      throw new InputError(
        'unchecked',
        `Link ${show(name)} is not connected to the base, so its place is unknown. ${advice}`,
      );
    }
    const placed = own.map(({ shape, origin }) => ({
      shape,
      bodyFromShape: product(mount.bodyFromLink, frameFromPose(origin)),
    }));
    return { name, kind: 'link', body: mount.body, solid: new Solid(placed) };
  });
}
