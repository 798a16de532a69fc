// Changes to a running node's scene. An object is one obstacle, or several that share an id, as MoveIt's may.
import type { Obstacle } from '../../collision/obstacle.js';
import type { Scene } from '../../collision/scene.js';
import { compose, identityPose, invert, type Pose } from '../../math/pose.js';
import { InputError, offerChoices, show } from '../../model/input-error.js';
import { linkPoses, postureValues } from '../../model/tree.js';
import type { RobotView } from './robot-view.js';

export interface ObjectPart {
  readonly shape: Obstacle['shape'];
  /** objectFromShape */
  readonly pose: Pose;
}

export interface SceneObject {
  readonly id: string;
  readonly parts: readonly ObjectPart[];
  /** In the base link, or in `link` if it is attached. */
  readonly pose: Pose;
  readonly link?: string;
  readonly touch?: readonly string[];
}

/** The link that standing obstacles are given in, and the posture that places it. */
interface Ground {
  readonly frame: string;
  readonly frameFromBase: Pose;
  readonly at: number[];
}

/** An object's first part is the obstacle with its id. The others are named so. */
const PART_SUFFIX = / \(part \d+\)$/;
const partId = (id: string, index: number): string => (index === 0 ? id : `${id} (part ${index + 1})`);
export const objectIdOf = (obstacleId: string): string => obstacleId.replace(PART_SUFFIX, '');

/** objectFromShape of each first part. A scene keeps a shape through attaching, and through an undone change. */
const firstPartPoses = new WeakMap<Obstacle['shape'], Pose>();

/** The objects that these obstacles make up. */
export function objectsOf(obstacles: readonly Obstacle[]): SceneObject[] {
  const objects = new Map<string, SceneObject & { parts: ObjectPart[] }>();
  for (const { id: obstacleId, shape, pose, link, touch } of obstacles) {
    const id = objectIdOf(obstacleId);
    const objectPose = (): Pose => compose(pose, invert(firstPartPoses.get(shape) ?? identityPose()));
    const object = objects.get(id) ?? { id, parts: [], pose: objectPose(), link, touch };
    object.parts.push({ shape, pose: compose(invert(object.pose), pose) });
    objects.set(id, object);
  }
  return [...objects.values()];
}

/** Each method throws an InputError on bad input. Use it through `SceneKeeper.edit`, which then undoes the rest. */
export class SceneEditor {
  private knownGround: Ground | undefined;

  constructor(
    private readonly scene: Scene,
    readonly robot: RobotView,
  ) {}

  get objects(): SceneObject[] {
    return objectsOf(this.scene.obstacles);
  }

  find(id: string): SceneObject | undefined {
    return objectsOf(this.partsOf(id))[0];
  }

  get(id: string): SceneObject {
    const object = this.find(id);
    if (object) return object;
    const choices = offerChoices(
      id,
      this.objects.map((each) => each.id),
    );
    throw new InputError('id', `There is no obstacle ${show(id)}. ${choices}`);
  }

  /** Adds an object, or replaces the one with its id. What that one was allowed to touch still holds. */
  put({ id, parts, pose, link, touch }: SceneObject): void {
    const { scene } = this;
    if (PART_SUFFIX.test(id))
      throw new InputError('id', `The id ${show(id)} ends as those of an object's parts do.`);
    if (parts.length === 0) throw new InputError('shape', `Obstacle ${show(id)} has no shape.`);
    for (const surplus of this.partsOf(id).slice(parts.length)) scene.remove(surplus.id);
    const { frame, frameFromBase, at } =
      link === undefined
        ? (this.knownGround ??= this.ground())
        : { frame: link, frameFromBase: identityPose(), at: undefined };
    parts.forEach((part, i) => {
      const spec = {
        id: partId(id, i),
        ...part.shape,
        ...compose(frameFromBase, compose(pose, part.pose)),
        frame,
      };
      if (link === undefined) scene.add(spec, { at });
      else scene.attach(spec, link, { touch });
    });
    firstPartPoses.set(this.partsOf(id)[0].shape, parts[0].pose);
  }

  remove(id: string): void {
    this.get(id);
    for (const part of this.partsOf(id)) this.scene.remove(part.id);
  }

  clear(): void {
    for (const { id } of this.scene.obstacles) this.scene.remove(id);
  }

  /** Makes `link` carry an object from where the two are now. */
  attach(id: string, link: string, touch: readonly string[]): void {
    this.get(id);
    const at = this.measuredPosture(`attach ${show(id)}`);
    for (const part of this.partsOf(id)) this.scene.attach(part.id, link, { at, touch });
  }

  /** Leaves an attached object where it is now. */
  detach(id: string): void {
    this.get(id);
    const at = this.measuredPosture(`detach ${show(id)}`);
    for (const part of this.partsOf(id)) this.scene.detach(part.id, { at });
    this.put(this.get(id));
  }

  /** Lets two links or objects touch. */
  allow(a: string, b: string): void {
    const namesOf = (name: string): string[] => {
      const parts = this.partsOf(name);
      return parts.length > 0 ? parts.map(({ id }) => id) : [name];
    };
    const others = namesOf(b);
    for (const one of namesOf(a)) for (const other of others) this.scene.allow(one, other);
  }

  /** Forgets all that `allow` and the scene file have allowed. */
  allowNothing(): void {
    this.scene.restore({ ...this.scene.contents, allowed: [] });
  }

  private partsOf(id: string): Obstacle[] {
    const parts: Obstacle[] = [];
    for (;;) {
      const part = this.scene.obstacle(partId(id, parts.length));
      if (!part) return parts;
      parts.push(part);
    }
  }

  private measuredPosture(purpose: string): number[] {
    const { posture } = this.robot;
    if (posture) return posture;
    throw new InputError(
      'joint_states',
      `Cannot ${purpose}: there are no fresh joint states to say where the arm is.`,
    );
  }

  /** Obstacles stand in the root link, so that they stay put when a joint above the base moves, such as a torso's. */
  private ground(): Ground {
    const { description, frames, root, posture } = this.robot;
    const { robot, chain } = description;
    const at = posture ?? chain.joints.map(() => 0);
    const frame = root !== chain.base && this.robot.isLocated(frames.frameOf(root)) ? root : chain.base;
    const baseFromFrame =
      frame === root
        ? linkPoses(robot, chain.base, postureValues(description, at, this.scene.contents.joints)).get(root)
        : undefined;
    return { frame, frameFromBase: invert(baseFromFrame ?? identityPose()), at };
  }
}
