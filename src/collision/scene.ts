import { frameFromPose, poseFromFrame, product } from '../math/frame.js';
import { compose, invert, type Pose } from '../math/pose.js';
import { restsAtKnot, QuinticSpline } from '../math/quintic-spline.js';
import type { Chain } from '../model/chain.js';
import { checkKeys, readJointValues } from '../model/checks.js';
import { InputError, offerChoices, show } from '../model/input-error.js';
import type { Robot } from '../model/robot.js';
import type { LinkShape } from '../model/shapes.js';
import { postureValues } from '../model/tree.js';
import { SplineCurve } from './curve.js';
import { Solid } from './geometry/solid.js';
import { Margins } from './margins.js';
import { MotionProver, type Collision } from './motion-prover.js';
import {
  MOST_OBSTACLE_TRIANGLES,
  MOST_OBSTACLES,
  readObstacle,
  triangleCount,
  type Obstacle,
  type ObstacleSpec,
} from './obstacle.js';
import { findPairs, type Contact, type Part } from './pairs.js';
import { PostureChecker, type NearPair } from './posture-checker.js';
import { readTrajectory, type TimedMotion } from './read-trajectory.js';
import { findAlwaysTouching, linkParts, namesOf, PairSet, type NamePair } from './robot-solids.js';
import { findBodies, hasValue, Skeleton, type Bodies, type Mount } from './skeleton.js';

/** All that can change in a scene. Plain data. */
export interface SceneContents {
  readonly obstacles: readonly Obstacle[];
  /** What `allow` was given. */
  readonly allowed: readonly NamePair[];
  /** What `setJoints` was given. */
  readonly joints: readonly (readonly [name: string, value: number])[];
}

/** What a scene is built from. Plain data. */
export interface SceneData {
  readonly chain: Chain;
  readonly robot: Robot;
  readonly shapes: readonly LinkShape[];
  /** Pairs of links that are never checked. */
  readonly allowed?: readonly NamePair[];
  readonly clearance?: number;
  readonly warnings?: readonly string[];
  /** From a snapshot, which spares the new scene from sampling them again. */
  readonly alwaysTouching?: readonly NamePair[];
  readonly contents?: SceneContents;
}

export interface PostureCheck {
  free: boolean;
  contacts: Contact[];
}

/** In m; 0 where the two touch. With no pair to check, it is Infinity and there are no names. */
export interface Nearest extends Partial<Contact> {
  distance: number;
}

/** Where the motion is not free, `time` is that of the first contact, or of the first loss of clearance. */
export type TrajectoryCheck =
  ({ free: true } & Partial<Record<keyof Collision, undefined>>) | ({ free: false } & Collision);

/** In m. A clearance above this is surely in other units. */
const MOST_CLEARANCE = 1;
/** In rad or m. */
const LARGEST_JOINT_VALUE = 1e6;

/** An arm's body and the obstacles round it. Metres and radians. Bad input throws an InputError and changes nothing. */
export class Scene {
  /** In m: what a motion keeps from obstacles. */
  readonly clearance: number;
  /** What the user should be told once, such as links that have no shape. */
  readonly warnings: readonly string[];
  /** The joints off the chain, which `setJoints` takes. */
  readonly heldJoints: readonly string[];
  /** The arm that the scene is for. */
  readonly chain: Chain;

  private readonly data: SceneData;
  private readonly bodies: Bodies;
  private readonly links: readonly Part[];
  private readonly neverChecked: PairSet;
  /** Links that touch while the held joints between them are at rest, as closed fingers do. */
  private readonly resting: readonly NamePair[];
  private readonly obstacleParts = new WeakMap<Obstacle, Part>();
  private readonly q: Float64Array;

  private byId = new Map<string, Obstacle>();
  private triangles = 0;
  private allowed: NamePair[] = [];
  private held = new Map<string, number>();
  private changes = 0;
  /** What follows from the contents, once it is asked for. */
  private knownSkeleton: Skeleton | undefined = undefined;
  private knownCheckers: Checkers | undefined = undefined;

  /** Use `loadScene` or `createScene`. */
  constructor(data: SceneData) {
    const { chain, robot, clearance = 0, allowed = [] } = data;
    if (!(typeof clearance === 'number' && clearance >= 0 && clearance <= MOST_CLEARANCE)) {
      throw new InputError(
        'clearance',
        `clearance must be from 0 to ${MOST_CLEARANCE} m, but is ${show(clearance)}.`,
      );
    }
    this.chain = chain;
    this.clearance = clearance;
    this.warnings = data.warnings ?? [];
    this.q = new Float64Array(chain.joints.length);
    this.heldJoints = robot.joints
      .filter(
        (joint) => hasValue(joint) && !joint.mimic && !chain.joints.some(({ name }) => name === joint.name),
      )
      .map(({ name }) => name);
    this.bodies = findBodies(robot, chain.base);
    this.links = linkParts(data.shapes, this.bodies);
    const alwaysTouching =
      data.alwaysTouching ?? findAlwaysTouching(data, this.bodies, this.links, new PairSet(allowed));
    this.data = { ...data, alwaysTouching };
    this.neverChecked = new PairSet([...allowed, ...alwaysTouching]);
    this.resting = this.stillChecker(this.neverChecked).contacts().map(namesOf);
    if (data.contents) this.restore(data.contents);
  }

  /** In the order in which they were first added. */
  get obstacles(): Obstacle[] {
    return [...this.byId.values()];
  }

  /** The pairs of links that are not checked because they touch in nearly every posture. */
  get alwaysTouching(): NamePair[] {
    return [...(this.data.alwaysTouching ?? []), ...this.resting];
  }

  /** Grows with each change. */
  get revision(): number {
    return this.changes;
  }

  /** Adds an obstacle, or replaces the one with its id. Where the chain moves its `frame`, `at` says where that is now. */
  add(obstacle: ObstacleSpec, options: { at?: ArrayLike<number> } = {}): void {
    checkKeys('options', options, ['at']);
    const { id, shape, pose } = this.readNew(obstacle);
    const { frame = this.chain.base } = obstacle;
    const baseFromFrame = this.linkPose('frame', frame, options.at);
    const anchor = frame === this.chain.base || this.moves(frame) ? undefined : { link: frame, pose };
    this.put({ id, shape, pose: compose(baseFromFrame, pose), touch: [], ...(anchor && { anchor }) });
  }

  /** Removes an obstacle, attached or not, and forgets what it was allowed to touch. */
  remove(id: string): void {
    this.triangles -= triangleCount(this.find(id).shape);
    this.byId.delete(id);
    this.allowed = this.allowed.filter((pair) => !pair.includes(id));
    this.change();
  }

  /**
   * Makes `link` carry an obstacle, from where it lies when the arm is `at` these joint values. It may `touch` those
   * links. Instead of an id this takes a new obstacle, whose default frame is then `link`.
   */
  attach(
    obstacle: string | ObstacleSpec,
    link: string,
    options: { at?: ArrayLike<number>; touch?: readonly string[] } = {},
  ): void {
    checkKeys('options', options, ['at', 'touch']);
    const isNew = typeof obstacle === 'object';
    const given: Omit<Obstacle, 'touch'> = isNew ? this.readNew(obstacle) : this.find(obstacle);
    const { id, shape } = given;
    if (shape.type === 'plane')
      throw new InputError('id', `${show(id)} is a plane, which has no end and cannot be carried.`);
    this.mountOf('link', link);
    const { touch = [], at } = options;
    if (!Array.isArray(touch))
      throw new InputError('touch', `touch must be a list of links, but is ${show(touch)}.`);
    for (const name of touch as string[]) this.mountOf('touch', name);
    const frame = isNew ? (obstacle.frame ?? link) : (given.link ?? this.chain.base);
    const isRigid =
      this.skeleton.carriers[this.mountOf('frame', frame).body] ===
      this.skeleton.carriers[this.mountOf('link', link).body];
    const q = at ?? (isRigid ? this.q : undefined);
    const linkFromFrame = compose(invert(this.linkPose('link', link, q)), this.linkPose('frame', frame, q));
    const pose = frame === link ? given.pose : compose(linkFromFrame, given.pose);
    this.put({ id, shape, pose, link, touch: [...(touch as string[])] });
  }

  /** Leaves an attached obstacle where it is when the arm is `at` these joint values. */
  detach(id: string, options: { at?: ArrayLike<number> } = {}): void {
    checkKeys('options', options, ['at']);
    const { shape, pose, link } = this.find(id);
    if (link === undefined) throw new InputError('id', `${show(id)} is not attached to any link.`);
    this.put({ id, shape, pose: compose(this.linkPose('link', link, options.at), pose), touch: [] });
  }

  /** Lets two links or obstacles touch each other. */
  allow(a: string, b: string): void {
    for (const [field, name] of Object.entries({ a, b })) {
      if (this.byId.has(name) || this.bodies.mounts.has(name)) continue;
      const choices = offerChoices(String(name), [...this.byId.keys(), ...this.bodies.mounts.keys()]);
      throw new InputError(field, `There is no link or obstacle ${show(name)}. ${choices}`);
    }
    if (this.allowed.some(([one, other]) => (one === a && other === b) || (one === b && other === a))) return;
    this.allowed.push([a, b]);
    this.change();
  }

  /** Sets joints off the chain, such as fingers, by name. Until then each is at 0, or at its nearest limit. */
  setJoints(values: Readonly<Record<string, number>>): void {
    if (typeof values !== 'object' || values === null || Array.isArray(values) || values instanceof Map) {
      throw new InputError(
        'joints',
        `joints must be an object from names to values, but is ${show(values)}.`,
      );
    }
    const entries = Object.entries(values);
    for (const [name, value] of entries) this.checkHeldJoint(name, value);
    if (entries.every(([name, value]) => this.held.get(name) === value)) return;
    this.held = new Map([...this.held, ...entries]);
    this.knownSkeleton = undefined;
    this.change();
    for (const obstacle of this.obstacles) {
      if (!obstacle.anchor) continue;
      const pose = compose(this.linkPose('frame', obstacle.anchor.link), obstacle.anchor.pose);
      if (JSON.stringify(pose) !== JSON.stringify(obstacle.pose)) this.put({ ...obstacle, pose });
    }
  }

  /** Makes the changes that `change` makes, all or none: if it throws, the scene is as it was. */
  update(change: () => void): void {
    const undo = this.checkpoint();
    try {
      change();
    } catch (error) {
      undo();
      throw error;
    }
  }

  /** Whether anything touches at the joint values `q`, and all that does. The clearance plays no part. */
  check(q: ArrayLike<number>): PostureCheck {
    const { moving, stillContacts } = this.checkers;
    const contacts = moving
      .moveTo(this.read('joints', q))
      .contacts()
      .map(({ names }) => ({ ...names }));
    for (const contact of stillContacts) contacts.push({ ...contact });
    return { free: contacts.length === 0, contacts };
  }

  /** The two things that are nearest each other at the joint values `q`. */
  distance(q: ArrayLike<number>): Nearest {
    const [contact] = this.check(q).contacts;
    if (contact) return { distance: 0, ...contact };
    let nearest: Nearest = { distance: Infinity };
    for (const checker of [this.checkers.moving, this.checkers.still]) {
      for (const pair of checker.pairs) {
        const distance = checker.distance(pair, nearest.distance);
        if (distance > 0 && distance < nearest.distance) nearest = { distance, ...pair.names };
      }
    }
    return nearest;
  }

  /** Proves that nothing touches at any instant, and that the clearance is kept. */
  checkTrajectory(trajectory: TimedMotion): TrajectoryCheck {
    const collision = this.proveSpline(readTrajectory(trajectory, this.chain), { locate: true });
    return collision ? { free: false, ...collision } : { free: true };
  }

  /** @internal */
  get contents(): SceneContents {
    return { obstacles: this.obstacles, allowed: [...this.allowed], joints: [...this.held] };
  }

  /** @internal Takes the `contents` of this scene, or of another of the same robot. */
  restore({ obstacles, allowed, joints }: SceneContents): void {
    this.byId = new Map(obstacles.map((obstacle) => [obstacle.id, obstacle]));
    this.triangles = obstacles.reduce((sum, { shape }) => sum + triangleCount(shape), 0);
    this.allowed = [...allowed];
    this.held = new Map(joints);
    this.knownSkeleton = undefined;
    this.change();
  }

  /** @internal */
  obstacle(id: string): Obstacle | undefined {
    return this.byId.get(id);
  }

  /** @internal Gives what `ask` gives, and undoes every change that it made, to the revision too. */
  tryOut<Answer>(ask: () => Answer): Answer {
    const undo = this.checkpoint();
    try {
      return ask();
    } finally {
      undo();
    }
  }

  /** @internal What `new Scene` needs to make this scene again, in another thread too. */
  snapshot(): SceneData {
    return { ...this.data, contents: this.contents };
  }

  /** For the solver: the first pair that touches, of those that the chain can move. `q` is not checked. */
  contactAt(q: ArrayLike<number>): Contact | undefined {
    return this.checkers.moving.moveTo(q).nextContact()?.names;
  }

  /** @internal The pairs that are at most `within` m apart, nearest first. */
  nearPairs(q: ArrayLike<number>, within: number): NearPair[] {
    return this.checkers.moving.moveTo(q).nearPairs(within, this.clearance);
  }

  /** @internal What a motion from `q` must keep. It holds until the next change. */
  marginsAt(q: ArrayLike<number>): Margins {
    return Margins.from(this.checkers.moving, this.clearance, q);
  }

  /** @internal `checkTrajectory` for a trajectory of our own making. Undefined where it is free. */
  prove(trajectory: TimedMotion, options: SceneProofOptions = {}): Collision | undefined {
    return this.proveSpline(QuinticSpline.through(trajectory), options);
  }

  /** @internal It holds until the next change. */
  get prover(): MotionProver {
    return this.checkers.prover;
  }

  private proveSpline(
    spline: QuinticSpline,
    { from = 0, margins, locate }: SceneProofOptions,
  ): Collision | undefined {
    const { moving, prover } = this.checkers;
    if (margins && !margins.areOf(moving))
      throw new Error('The scene has changed since these margins were made.');
    const end = spline.times[spline.times.length - 1];
    const curve = new SplineCurve(spline);
    const options = { locate, mayStayInContact: margins !== undefined };
    let start = Math.min(from, end);
    for (const stop of [...(margins ? [] : this.stopsIn(spline, from)), end]) {
      const kept = margins ?? this.marginsAt(spline.at(start).positions).reaching(spline.at(stop).positions);
      const collision = prover.prove(curve, start, stop, kept, options);
      if (collision) return collision;
      start = stop;
    }
    return undefined;
  }

  /** When the arm rests on the way, touching nothing. For the clearance, one motion ends there and another starts. */
  private stopsIn({ times, states }: QuinticSpline, from: number): number[] {
    if (this.clearance === 0) return [];
    return times
      .slice(0, -1)
      .filter((time, k) => time > from && restsAtKnot(states[k]) && !this.contactAt(states[k].positions));
  }

  private get skeleton(): Skeleton {
    const { chain, data, bodies, q, held } = this;
    return (this.knownSkeleton ??= new Skeleton(
      bodies.bodies,
      chain.joints.map(({ name }) => name),
      postureValues(data, q, held),
    ));
  }

  private get checkers(): Checkers {
    return (this.knownCheckers ??= this.buildCheckers());
  }

  private buildCheckers(): Checkers {
    const { skeleton, obstacles, neverChecked } = this;
    const touches = obstacles.flatMap(({ id, touch }) => touch.map((link): NamePair => [id, link]));
    const allowed = new PairSet([...this.allowed, ...touches]);
    const isAllowed = { has: (a: string, b: string) => allowed.has(a, b) || neverChecked.has(a, b) };
    const parts = [...obstacles.map((obstacle) => this.partOf(obstacle)), ...this.links];
    const pairs = findPairs(
      skeleton,
      parts,
      (a, b) => !isAllowed.has(a.name, b.name) && !this.areStill(a, b),
    );
    const still = this.stillChecker(isAllowed);
    const resting = new PairSet(this.resting);
    const stillContacts = still
      .contacts()
      .map(({ names }) => names)
      .filter(({ a, b }) => !resting.has(a, b));
    return {
      moving: new PostureChecker(skeleton, pairs),
      prover: new MotionProver(skeleton),
      still,
      stillContacts,
    };
  }

  /** Whether these are two links that only held joints move against each other. */
  private areStill(a: Part, b: Part): boolean {
    const { carriers } = this.skeleton;
    return a.kind === 'link' && b.kind === 'link' && carriers[a.body] === carriers[b.body];
  }

  private stillChecker(allowed: Pick<PairSet, 'has'>): PostureChecker {
    const pairs = findPairs(
      this.skeleton,
      this.links,
      (a, b) => this.areStill(a, b) && !allowed.has(a.name, b.name),
    );
    return new PostureChecker(this.skeleton, pairs);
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

  private readNew(spec: ObstacleSpec): ReturnType<typeof readObstacle> {
    const obstacle = readObstacle(spec);
    if (!this.bodies.mounts.has(obstacle.id)) return obstacle;
    throw new InputError('id', `${show(obstacle.id)} is the name of a link. Give the obstacle another id.`);
  }

  private put(obstacle: Obstacle): void {
    const { id, shape } = obstacle;
    const replaced = this.byId.get(id);
    if (!replaced && this.byId.size >= MOST_OBSTACLES) {
      throw new InputError(
        'id',
        `Obstacle ${show(id)} is one too many: a scene holds at most ${MOST_OBSTACLES}.`,
      );
    }
    const triangles = this.triangles + triangleCount(shape) - (replaced ? triangleCount(replaced.shape) : 0);
    if (triangles > MOST_OBSTACLE_TRIANGLES) {
      const reason = `would bring the obstacles to ${triangles} triangles; the most is ${MOST_OBSTACLE_TRIANGLES}`;
      throw new InputError('triangles', `Obstacle ${show(id)} ${reason}.`);
    }
    this.triangles = triangles;
    this.byId.set(id, obstacle);
    this.change();
  }

  private change(): void {
    this.changes++;
    this.knownCheckers = undefined;
  }

  /** Returns the function that puts the scene back as it is now. */
  private checkpoint(): () => void {
    const { contents, changes, knownSkeleton, knownCheckers } = this;
    return () => {
      this.restore(contents);
      Object.assign(this, { changes, knownSkeleton, knownCheckers });
    };
  }

  private find(id: string): Obstacle {
    const obstacle = this.byId.get(id);
    if (obstacle) return obstacle;
    throw new InputError(
      'id',
      `There is no obstacle ${show(id)}. ${offerChoices(String(id), [...this.byId.keys()])}`,
    );
  }

  private mountOf(field: string, link: string): Mount {
    const { mounts } = this.bodies;
    const mount = mounts.get(link);
    if (mount) return mount;
    throw new InputError(
      field,
      `${field} names no link: ${show(link)}. ${offerChoices(String(link), [...mounts.keys()])}`,
    );
  }

  private moves(link: string): boolean {
    return this.skeleton.carriers[this.mountOf('link', link).body] > 0;
  }

  /** baseFromLink, with the arm `at` these joint values. A link that the chain does not move needs none. */
  private linkPose(field: string, link: string, at?: ArrayLike<number>): Pose {
    const { body, bodyFromLink } = this.mountOf(field, link);
    if (at === undefined && this.moves(link)) {
      throw new InputError(
        'at',
        `${show(link)} moves with the arm, so the option at must give the arm's joint values.`,
      );
    }
    const posture = this.skeleton.newPosture();
    if (at !== undefined) posture.q.set(this.read('at', at));
    this.skeleton.place(posture);
    return poseFromFrame(product(posture.frames[body], bodyFromLink));
  }

  private checkHeldJoint(name: string, value: unknown): void {
    const field = `joints.${name}`;
    if (!this.heldJoints.includes(name)) {
      const leader = this.data.robot.joints.find((joint) => joint.name === name)?.mimic?.joint;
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

  private read(field: string, q: ArrayLike<number>): Float64Array {
    return readJointValues(field, q, this.chain, this.q);
  }
}

/** @internal */
export interface SceneProofOptions {
  /** In s: where the proof begins. */
  readonly from?: number;
  /** Instead of those that the start and the end would give. A pair that touches in them may then end in contact. */
  readonly margins?: Margins;
  /** Find the first contact, rather than any. */
  readonly locate?: boolean;
}

interface Checkers {
  /** For the pairs that the chain can move. */
  readonly moving: PostureChecker;
  readonly prover: MotionProver;
  /** For links that only held joints move against each other. No motion of the arm changes them, so none is refused for them. */
  readonly still: PostureChecker;
  readonly stillContacts: readonly Contact[];
}
