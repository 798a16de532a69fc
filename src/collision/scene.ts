import { poseFromFrame, product } from '../math/frame.js';
import { compose, invert, type Pose } from '../math/pose.js';
import { QuinticSpline } from '../math/quintic-spline.js';
import type { Chain } from '../model/chain.js';
import { checkKeys, readJointValues } from '../model/checks.js';
import { InputError, offerChoices, show } from '../model/input-error.js';
import type { Margins } from './margins.js';
import type { Collision, MotionProver } from './motion-prover.js';
import {
  MOST_OBSTACLE_TRIANGLES,
  MOST_OBSTACLES,
  readObstacle,
  triangleCount,
  type Obstacle,
  type ObstacleSpec,
} from './obstacle.js';
import type { Contact } from './pairs.js';
import type { NearPair } from './posture-checker.js';
import { readTrajectory, type TimedMotion } from './read-trajectory.js';
import type { NamePair } from './pair-set.js';
import { RobotSolids, type RobotData } from './robot-solids.js';
import { SceneChecker, type Nearest, type PostureCheck, type SceneProofOptions } from './scene-checker.js';
import type { Skeleton } from './skeleton.js';

export type { Nearest, PostureCheck };

/** All that can change in a scene. Plain data. */
export interface SceneContents {
  readonly obstacles: readonly Obstacle[];
  /** What `allow` was given. */
  readonly allowed: readonly NamePair[];
  /** What `setJoints` was given. */
  readonly joints: readonly (readonly [name: string, value: number])[];
}

/** What a scene is built from. Plain data. */
export interface SceneData extends RobotData {
  readonly clearance?: number;
  readonly warnings?: readonly string[];
  readonly contents?: SceneContents;
}

/** Where the motion is not free, `time` is that of the first contact, or of the first loss of clearance. */
export type TrajectoryCheck =
  ({ free: true } & Partial<Record<keyof Collision, undefined>>) | ({ free: false } & Collision);

/** In m. A clearance above this is surely in other units. */
const MOST_CLEARANCE = 1;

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
  private readonly robot: RobotSolids;
  private readonly q: Float64Array;

  private byId = new Map<string, Obstacle>();
  private triangles = 0;
  private allowed: NamePair[] = [];
  private held = new Map<string, number>();
  private changes = 0;
  /** What follows from the contents, once it is asked for. */
  private knownSkeleton: Skeleton | undefined = undefined;
  private knownChecker: SceneChecker | undefined = undefined;

  /** Use `loadScene` or `createScene`. */
  constructor(data: SceneData) {
    const { chain, clearance = 0 } = data;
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
    this.robot = new RobotSolids(data);
    this.heldJoints = this.robot.heldJoints;
    this.data = { ...data, alwaysTouching: this.robot.alwaysTouching };
    if (data.contents) this.restore(data.contents);
  }

  /** In the order in which they were first added. */
  get obstacles(): Obstacle[] {
    return [...this.byId.values()];
  }

  /** The pairs of links that are not checked because they touch in nearly every posture. */
  get alwaysTouching(): NamePair[] {
    return [...this.robot.alwaysTouching, ...this.robot.resting];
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
    const anchor =
      frame === this.chain.base || this.carrierOf('frame', frame) > 0 ? undefined : { link: frame, pose };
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
    this.robot.mountOf('link', link);
    const { touch = [], at } = options;
    if (!Array.isArray(touch))
      throw new InputError('touch', `touch must be a list of links, but is ${show(touch)}.`);
    for (const name of touch as string[]) this.robot.mountOf('touch', name);
    const frame = isNew ? (obstacle.frame ?? link) : (given.link ?? this.chain.base);
    const isRigid = this.carrierOf('frame', frame) === this.carrierOf('link', link);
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
      if (this.byId.has(name) || this.robot.mounts.has(name)) continue;
      const choices = offerChoices(String(name), [...this.byId.keys(), ...this.robot.mounts.keys()]);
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
    for (const [name, value] of entries) this.robot.checkHeldJoint(name, value);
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
    return this.checker.check(this.read('joints', q));
  }

  /** The two things that are nearest each other at the joint values `q`. */
  distance(q: ArrayLike<number>): Nearest {
    return this.checker.distance(this.read('joints', q));
  }

  /** Proves that nothing touches at any instant, and that the clearance is kept. */
  checkTrajectory(trajectory: TimedMotion): TrajectoryCheck {
    const collision = this.checker.prove(readTrajectory(trajectory, this.chain), { locate: true });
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
    return this.checker.moving.moveTo(q).firstContact()?.names;
  }

  /** @internal The pairs that are at most `within` m apart, nearest first. */
  nearPairs(q: ArrayLike<number>, within: number): NearPair[] {
    return this.checker.moving.moveTo(q).nearPairs(within, this.clearance);
  }

  /** @internal What a motion from `q` must keep. It holds until the next change. */
  marginsAt(q: ArrayLike<number>): Margins {
    return this.checker.marginsAt(q);
  }

  /** @internal `checkTrajectory` for a trajectory of our own making. Undefined where it is free. */
  prove(trajectory: TimedMotion, options: SceneProofOptions = {}): Collision | undefined {
    return this.checker.prove(QuinticSpline.through(trajectory), options);
  }

  /** @internal It holds until the next change. */
  get prover(): MotionProver {
    return this.checker.prover;
  }

  private get skeleton(): Skeleton {
    return (this.knownSkeleton ??= this.robot.holding(this.held));
  }

  private get checker(): SceneChecker {
    return (this.knownChecker ??= new SceneChecker(
      this.robot,
      this.skeleton,
      this.obstacles,
      this.allowed,
      this.clearance,
    ));
  }

  /** The nearest body at or above the link that the chain turns or slides; 0 for a link that never moves. */
  private carrierOf(field: string, link: string): number {
    return this.skeleton.carriers[this.robot.mountOf(field, link).body];
  }

  /** baseFromLink, with the arm `at` these joint values. A link that the chain does not move needs none. */
  private linkPose(field: string, link: string, at?: ArrayLike<number>): Pose {
    if (at === undefined && this.carrierOf(field, link) > 0) {
      throw new InputError(
        'at',
        `${show(link)} moves with the arm, so the option at must give the arm's joint values.`,
      );
    }
    const { body, bodyFromLink } = this.robot.mountOf(field, link);
    if (body === 0 && at === undefined) return poseFromFrame(bodyFromLink);
    const placement = this.skeleton.newPlacement();
    if (at !== undefined) placement.q.set(this.read('at', at));
    this.skeleton.place(placement);
    return poseFromFrame(product(placement.frames[body], bodyFromLink));
  }

  private readNew(spec: ObstacleSpec): ReturnType<typeof readObstacle> {
    const obstacle = readObstacle(spec);
    if (!this.robot.mounts.has(obstacle.id)) return obstacle;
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
    this.knownChecker = undefined;
  }

  /** Returns the function that puts the scene back as it is now. */
  private checkpoint(): () => void {
    const { contents, changes, knownSkeleton, knownChecker } = this;
    return () => {
      this.restore(contents);
      Object.assign(this, { changes, knownSkeleton, knownChecker });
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

  private read(field: string, q: ArrayLike<number>): Float64Array {
    return readJointValues(field, q, this.chain, this.q);
  }
}
