// The service ~/update_scene.
import type { ObjectPart, SceneEditor, SceneObject } from '../../../control/scene/scene-editor.js';
import { objectsOf } from '../../../control/scene/scene-editor.js';
import type { SceneKeeper } from '../../../control/scene/scene-keeper.js';
import { compose, identityPose, type Pose } from '../../../math/pose.js';
import { readNumbers, readQuaternion } from '../../../model/checks.js';
import { InputError, show } from '../../../model/input-error.js';
import { toPose, toSeconds } from '../../wire/basics.js';
import type { PoseStamped } from '../../wire/messages.js';
import {
  fromMesh,
  fromPlane,
  fromPrimitive,
  type MeshMessage,
  type PlaneMessage,
  type SolidPrimitive,
} from '../../wire/shapes.js';

/** msg/Obstacle.msg */
interface ObstacleMessage {
  id: string;
  pose: PoseStamped;
  primitive: SolidPrimitive;
  mesh: MeshMessage;
  plane: PlaneMessage;
}

/** srv/UpdateScene.srv */
export interface UpdateRequest {
  clear: boolean;
  detach: readonly string[];
  remove: readonly string[];
  add: readonly ObstacleMessage[];
  attach: readonly { id: string; link: string; touch_links: readonly string[] }[];
  allow: readonly { a: string; b: string }[];
}

export interface UpdateResponse {
  success: boolean;
  message: string;
  ids: string[];
}

export function updateScene(keeper: SceneKeeper, request: UpdateRequest): UpdateResponse {
  const change = (editor: SceneEditor): void => {
    const { tip } = editor.robot.description.chain;
    for (const id of request.detach) editor.detach(id);
    for (const id of request.remove) editor.remove(id);
    for (const obstacle of request.add) editor.put(naming(obstacle.id, () => objectOf(obstacle, editor)));
    for (const { id, link, touch_links } of request.attach) editor.attach(id, link || tip, touch_links);
    for (const { a, b } of request.allow) editor.allow(a, b);
  };
  const fault = keeper.edit(change, { adds: request.add.length > 0, clears: request.clear });
  const ids = objectsOf(keeper.scene?.obstacles ?? []).map(({ id }) => id);
  const message =
    fault === undefined
      ? `The scene has ${ids.length} obstacle${ids.length === 1 ? '' : 's'}.`
      : `Nothing was changed. ${fault}`;
  return { success: fault === undefined, message, ids };
}

function objectOf(
  { id, pose: { header, pose }, primitive, mesh, plane }: ObstacleMessage,
  { robot }: SceneEditor,
): SceneObject {
  const parts: ObjectPart[] = [];
  if (primitive.type !== 0 || primitive.dimensions.length > 0)
    parts.push({ shape: fromPrimitive(primitive), pose: identityPose() });
  if (mesh.vertices.length + mesh.triangles.length > 0)
    parts.push({ shape: fromMesh(mesh), pose: identityPose() });
  if (Array.from(plane.coef).some((value) => value !== 0)) parts.push(fromPlane(plane));
  if (parts.length !== 1) {
    throw new InputError('shape', `Give exactly one of primitive, mesh and plane; it has ${parts.length}.`);
  }
  return {
    id,
    parts,
    pose: compose(robot.locate(header.frame_id, toSeconds(header.stamp)), readPose(toPose(pose))),
  };
}

/** Throws an InputError where it is not a pose. */
export function readPose({ position, orientation }: Pose): Pose {
  const pose = identityPose();
  readNumbers('position', position, 3, 'x, y, z in metres', pose.position);
  readQuaternion('orientation', orientation, pose.orientation);
  return pose;
}

/** Puts the obstacle's id into an InputError that `read` throws. */
export function naming<Value>(id: string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(error.field, `Obstacle ${show(id)}: ${error.message}`)
      : error;
  }
}
