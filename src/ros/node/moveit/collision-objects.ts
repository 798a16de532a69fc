// MoveIt's CollisionObject and AttachedCollisionObject, as changes to the scene and back.
import type { RobotView } from '../../../control/scene/robot-view.js';
import type { ObjectPart, SceneEditor, SceneObject } from '../../../control/scene/scene-editor.js';
import { compose, identityPose, invert, type Pose } from '../../../math/pose.js';
import { normalizeQuat } from '../../../math/quat.js';
import { midRange } from '../../../model/chain.js';
import { InputError, show } from '../../../model/input-error.js';
import { linkPoses, postureValues } from '../../../model/tree.js';
import { fromPose, toPose, toStamp, type PoseMessage } from '../../wire/basics.js';
import { OPERATION, type AttachedCollisionObject, type CollisionObject } from '../../wire/moveit.js';
import { fromMesh, fromPlane, fromPrimitive, toMesh, toPrimitive } from '../../wire/shapes.js';
import { naming, readPose } from '../scene/update-scene.js';

const UPSIDE_DOWN: Pose = { position: [0, 0, 0], orientation: [1, 0, 0, 0] };

/** MoveIt calls a link by its bare name, whatever tf's prefix is, and takes no name to mean the root link. */
export function tfFrame({ frames, root, description }: RobotView, name: string): string {
  return name === '' || description.robot.links.includes(name) ? frames.frameOf(name || root) : name;
}

/** As MoveIt reads a pose: the quaternion is normalised, and one of zeros is no rotation. */
export function moveItPose(message: PoseMessage): Pose {
  const { position, orientation } = toPose(message);
  return readPose({
    position,
    orientation: orientation.every((value) => value === 0) ? [0, 0, 0, 1] : normalizeQuat(orientation),
  });
}

export const bringsObstacle = ({ operation }: CollisionObject): boolean => operation !== OPERATION.remove;

/** Throws an InputError where MoveIt would fail. */
export function applyWorldObject(editor: SceneEditor, message: CollisionObject): void {
  const { id, operation } = message;
  const known = editor.find(id);
  if (operation === OPERATION.remove) {
    // Attaching has taken an object out of the world already, and clients often remove it as well.
    const objects = id === '' ? editor.objects : [editor.get(id)];
    for (const object of objects) if (object.link === undefined) editor.remove(object.id);
    return;
  }
  if (known?.link !== undefined)
    throw new InputError('id', `${show(id)} is attached to ${known.link}. Detach it first.`);
  const { robot } = editor;
  const baseFromFrame = naming(id, () => robot.locate(tfFrame(robot, message.header.frame_id)));
  const object =
    operation === OPERATION.move
      ? moved(editor.get(id), message, baseFromFrame)
      : added(known, message, baseFromFrame);
  editor.put(withPlanesFacingTheArm(object, robot));
}

/** Throws an InputError where MoveIt would fail. */
export function applyAttachedObject(editor: SceneEditor, message: AttachedCollisionObject): void {
  const { link_name: link, object, touch_links } = message;
  const { id, operation } = object;
  if (operation === OPERATION.remove) {
    const objects =
      id === ''
        ? editor.objects.filter((each) => each.link !== undefined && (link === '' || each.link === link))
        : [editor.get(id)];
    for (const each of objects) editor.detach(each.id);
    return;
  }
  if (operation === OPERATION.move)
    throw new InputError('operation', `${show(id)} is attached, and cannot be moved.`);
  const { robot } = editor;
  // Clients list links of the whole robot, or of another version of it.
  const touch = touch_links.filter((name) => robot.description.robot.links.includes(name));
  if (shapeCount(object) === 0) return editor.attach(id, link, touch);

  const [frame, linkFrame] = [tfFrame(robot, object.header.frame_id), tfFrame(robot, link)];
  const linkFromFrame = naming(id, () =>
    frame === linkFrame ? identityPose() : compose(invert(robot.locate(linkFrame)), robot.locate(frame)),
  );
  if (operation === OPERATION.append && editor.find(id)) editor.attach(id, link, editor.get(id).touch ?? []);
  const known = editor.find(id);
  const kept = operation === OPERATION.append ? (known?.touch ?? []) : [];
  editor.put({ ...added(known, object, linkFromFrame), link, touch: [...kept, ...touch] });
}

const shapeCount = ({ primitives, meshes, planes }: CollisionObject): number =>
  primitives.length + meshes.length + planes.length;

/** ADD replaces `known`. APPEND adds to its shapes, and keeps its pose. */
function added(known: SceneObject | undefined, message: CollisionObject, parentFromFrame: Pose): SceneObject {
  const { id, operation } = message;
  if (operation !== OPERATION.add && operation !== OPERATION.append) {
    throw new InputError('operation', `Obstacle ${show(id)}: there is no operation ${operation}.`);
  }
  const { parts, pose } = naming(id, () => readShapes(message));
  const parentFromObject = compose(parentFromFrame, pose);
  if (operation === OPERATION.add || !known) return { id, parts, pose: parentFromObject };
  const knownFromObject = compose(invert(known.pose), parentFromObject);
  return {
    ...known,
    parts: [...known.parts, ...parts.map((part) => ({ ...part, pose: compose(knownFromObject, part.pose) }))],
  };
}

function readShapes(message: CollisionObject): Pick<SceneObject, 'parts' | 'pose'> {
  const placed = (parts: ObjectPart[], poses: readonly PoseMessage[]): { part: ObjectPart; pose: Pose }[] => {
    if (poses.length > parts.length) throw new InputError('poses', 'It has more poses than shapes.');
    return parts.map((part, i) => ({ part, pose: i < poses.length ? moveItPose(poses[i]) : identityPose() }));
  };
  const centred = (shape: ObjectPart['shape']): ObjectPart => ({ shape, pose: identityPose() });
  const shapes = [
    ...placed(message.primitives.map(fromPrimitive).map(centred), message.primitive_poses),
    ...placed(message.meshes.map(fromMesh).map(centred), message.mesh_poses),
    ...placed(message.planes.map(fromPlane), message.plane_poses),
  ];
  if (shapes.length === 0) throw new InputError('shape', 'It has no shape.');
  const pose = moveItPose(message.pose);
  // MoveIt makes a lone shape's pose the object's own, which a later MOVE replaces.
  const isIdentity = [...pose.position, ...pose.orientation.slice(0, 3)].every((value) => value === 0);
  if (shapes.length === 1 && isIdentity) return { parts: [shapes[0].part], pose: shapes[0].pose };
  return { parts: shapes.map((each) => ({ ...each.part, pose: compose(each.pose, each.part.pose) })), pose };
}

function moved(known: SceneObject, message: CollisionObject, baseFromFrame: Pose): SceneObject {
  return naming(known.id, () => {
    const poses = [...message.primitive_poses, ...message.mesh_poses, ...message.plane_poses].map(moveItPose);
    if (poses.length > 0 && poses.length !== known.parts.length) {
      throw new InputError(
        'poses',
        `It has ${known.parts.length} shapes, but MOVE gives ${poses.length} poses.`,
      );
    }
    // A plane's own coefficients have become part of its pose, which a new pose would lose.
    if (poses.length > 0 && known.parts.some(({ shape }) => shape.type === 'plane')) {
      throw new InputError(
        'poses',
        "MOVE cannot set a plane's pose within its object. Add the object again.",
      );
    }
    const parts = known.parts.map((part, i) => ({ ...part, pose: poses[i] ?? part.pose }));
    return { ...known, parts, pose: compose(baseFromFrame, moveItPose(message.pose)) };
  });
}

/** MoveIt's plane is a sheet, whose normal may point either way. Ours is solid on the side where the arm's tip is not. */
function withPlanesFacingTheArm(object: SceneObject, { description, posture }: RobotView): SceneObject {
  if (!object.parts.some(({ shape }) => shape.type === 'plane')) return object;
  const { robot, chain } = description;
  const values = postureValues(description, posture ?? chain.joints.map(midRange));
  const baseFromTip = linkPoses(robot, chain.base, values).get(chain.tip) ?? identityPose();
  const parts = object.parts.map((part) => {
    const height = compose(invert(compose(object.pose, part.pose)), baseFromTip).position[2];
    return part.shape.type === 'plane' && height < 0
      ? { ...part, pose: compose(part.pose, UPSIDE_DOWN) }
      : part;
  });
  return { ...object, parts };
}

/** In `frame`, which is the link that `object.pose` is in. */
export function toCollisionObject({ id, parts, pose }: SceneObject, frame: string): CollisionObject {
  const message: CollisionObject = {
    header: { stamp: toStamp(0), frame_id: frame },
    pose: fromPose(pose),
    id,
    primitives: [],
    primitive_poses: [],
    meshes: [],
    mesh_poses: [],
    planes: [],
    plane_poses: [],
    operation: OPERATION.add,
  };
  for (const { shape, pose: objectFromShape } of parts) {
    if (shape.type === 'plane') message.planes.push({ coef: [0, 0, 1, 0] });
    else if (shape.type === 'mesh') message.meshes.push(toMesh(shape));
    else message.primitives.push(toPrimitive(shape));
    const poses =
      shape.type === 'plane'
        ? message.plane_poses
        : shape.type === 'mesh'
          ? message.mesh_poses
          : message.primitive_poses;
    poses.push(fromPose(objectFromShape));
  }
  return message;
}
