// MoveIt's PlanningScene, as changes to the scene and back.
import type { Scene } from '../../../collision/scene.js';
import { objectIdOf, objectsOf, type SceneEditor } from '../../../control/scene/scene-editor.js';
import type { SceneKeeper } from '../../../control/scene/scene-keeper.js';
import { InputError } from '../../../model/input-error.js';
import { toStamp } from '../../wire/basics.js';
import type { CollisionMatrix, PlanningScene, RobotState } from '../../wire/moveit.js';
import {
  applyAttachedObject,
  applyWorldObject,
  bringsObstacle,
  toCollisionObject,
} from './collision-objects.js';

const NO_MATRIX: CollisionMatrix = {
  entry_names: [],
  entry_values: [],
  default_entry_names: [],
  default_entry_values: [],
};

/**
 * Returns what was refused. As in MoveIt, a bad object leaves the others to apply. The joint values in the message are
 * not used: the robot is where it is measured to be.
 */
export function applyPlanningScene(keeper: SceneKeeper, message: PlanningScene): string[] {
  const { robot_state, world, allowed_collision_matrix: matrix, is_diff: isDiff } = message;
  const attachments = robot_state.attached_collision_objects.map(
    (each) => () =>
      keeper.edit((editor) => applyAttachedObject(editor, each), { adds: bringsObstacle(each.object) }),
  );
  const objects = world.collision_objects.map(
    (each) => () => keeper.edit((editor) => applyWorldObject(editor, each), { adds: bringsObstacle(each) }),
  );
  const hasMatrix = matrix.entry_names.length + matrix.default_entry_names.length > 0;
  const faults = [
    isDiff ? undefined : keeper.edit((editor) => editor.allowNothing(), { clears: true }),
    // An attachment may take its object from the world: that of the scene before in a diff, and otherwise the new one.
    ...(isDiff ? [...attachments, ...objects] : [...objects, ...attachments]).map((apply) => apply()),
    hasMatrix ? keeper.edit((editor) => applyMatrix(editor, matrix)) : undefined,
    ...unsupported(message),
  ];
  return [...new Set(faults.filter((fault) => fault !== undefined))];
}

function unsupported({ world, link_padding = [], link_scale = [] }: PlanningScene): (string | undefined)[] {
  const isResized =
    link_padding.some(({ padding }) => padding !== 0) || link_scale.some(({ scale }) => scale !== 1);
  return [
    world.octomap?.octomap.data.length
      ? 'An octomap is not supported, and the arm will not avoid it.'
      : undefined,
    isResized ? 'Link padding and scaling are not supported. Use the parameter clearance.' : undefined,
  ];
}

/** Replaces what is allowed. Names that are neither a link nor an obstacle are skipped. */
function applyMatrix(editor: SceneEditor, matrix: CollisionMatrix): void {
  const { entry_names: names, entry_values: rows, default_entry_names: defaults } = matrix;
  if (rows.length !== names.length || rows.some(({ enabled }) => enabled.length !== names.length)) {
    throw new InputError(
      'allowed_collision_matrix',
      `The collision matrix is not ${names.length} by ${names.length}.`,
    );
  }
  const known = new Set([...editor.robot.description.robot.links, ...editor.objects.map(({ id }) => id)]);
  const entry = (a: string, b: string): boolean | undefined =>
    rows[names.indexOf(a)]?.enabled[names.indexOf(b)];
  const byDefault = (name: string): boolean | undefined =>
    matrix.default_entry_values[defaults.indexOf(name)];
  editor.allowNothing();
  for (const a of new Set([...names, ...defaults])) {
    for (const b of known.has(a) ? known : []) {
      // Without an entry, a pair is allowed if it has a default and no default forbids it.
      if (a !== b && (entry(a, b) ?? (byDefault(a) === true && byDefault(b) !== false))) editor.allow(a, b);
    }
  }
}

/** The whole scene. Applied again, it changes nothing. */
export function toPlanningScene(keeper: SceneKeeper): PlanningScene {
  const { scene, robot } = keeper;
  const { chain, robot: tree } = robot.description;
  const standing = objectsOf(scene?.obstacles ?? []).filter(({ link }) => link === undefined);
  return {
    robot_model_name: tree.name,
    robot_state: toRobotState(keeper, (joint) => robot.position(joint)),
    allowed_collision_matrix: scene ? toMatrix(scene, tree.links) : NO_MATRIX,
    world: { collision_objects: standing.map((object) => toCollisionObject(object, chain.base)) },
    is_diff: false,
  };
}

/** The joints that `position` knows, with their mimics, and the attached objects. */
export function toRobotState(
  { scene, robot }: SceneKeeper,
  position: (joint: string) => number | undefined,
): RobotState {
  const joints = robot.description.robot.joints.flatMap(({ name, mimic }) => {
    const value = position(mimic?.joint ?? name);
    return value === undefined
      ? []
      : { name, value: mimic ? mimic.multiplier * value + mimic.offset : value };
  });
  return {
    joint_state: {
      header: { stamp: toStamp(0), frame_id: robot.root },
      name: joints.map(({ name }) => name),
      position: joints.map(({ value }) => value),
      velocity: [],
      effort: [],
    },
    attached_collision_objects: objectsOf(scene?.obstacles ?? []).flatMap((object) => {
      const { link, touch = [] } = object;
      return link === undefined
        ? []
        : { link_name: link, object: toCollisionObject(object, link), touch_links: touch };
    }),
  };
}

function toMatrix(scene: Scene, links: readonly string[]): CollisionMatrix {
  const pairs = [...(scene.snapshot().allowed ?? []), ...scene.contents.allowed].map((pair) =>
    pair.map(objectIdOf),
  );
  const names = [...new Set([...links, ...pairs.flat()])];
  const rows = names.map(() => names.map(() => false));
  for (const [i, j] of pairs.map((pair) => pair.map((name) => names.indexOf(name))))
    rows[i][j] = rows[j][i] = true;
  return { ...NO_MATRIX, entry_names: names, entry_values: rows.map((enabled) => ({ enabled })) };
}
