// The topics and services through which MoveIt's clients reach the scene and the solver.
import type { SceneKeeper } from '../../../control/scene/scene-keeper.js';
import { InputError } from '../../../model/input-error.js';
import type { Endpoints } from '../../core/endpoints.js';
import { reliable } from '../../core/qos.js';
import {
  MOVEIT_CODE,
  type AttachedCollisionObject,
  type CollisionObject,
  type PlanningScene,
  type PositionIkRequest,
} from '../../wire/moveit.js';
import { applyAttachedObject, applyWorldObject, bringsObstacle } from './collision-objects.js';
import { checkValidity, computeFk, computeIk, type LoadedRobot } from './kinematics.js';
import { applyPlanningScene, toPlanningScene } from './planning-scene.js';

/** As in MoveIt. Clients publish a whole cell in one burst, and no object may be lost. */
const SCENE_DEPTH = 1024;
const NO_ROBOT = "The node has no robot's description yet.";

export interface MoveItSource {
  /** Undefined while there is no robot. */
  readonly loaded: LoadedRobot | undefined;
  /** Runs `change` now, or once there is a robot. */
  whenLoaded(change: (keeper: SceneKeeper) => void): void;
}

export function connectMoveIt(
  node: Endpoints,
  source: MoveItSource,
  { services }: { services: boolean },
): void {
  if (!node.hasType('moveit_msgs/msg/PlanningScene')) {
    if (!services) return;
    throw new InputError(
      'moveit_services',
      'moveit_services needs the ROS package moveit_msgs, which is not sourced.',
    );
  }
  const report = (place: string, faults: readonly (string | undefined)[]): void => {
    for (const fault of faults)
      if (fault !== undefined) node.log.error(`Refused a change on ${place}: ${fault}`);
  };
  const take = <Message>(
    type: string,
    topic: string,
    apply: (keeper: SceneKeeper, message: Message) => (string | undefined)[],
  ): void => {
    node.subscribe(`moveit_msgs/msg/${type}`, topic, reliable(SCENE_DEPTH), (message: Message) =>
      source.whenLoaded((keeper) => report(topic, apply(keeper, message))),
    );
  };
  take('CollisionObject', 'collision_object', (keeper, object: CollisionObject) => [
    keeper.edit((editor) => applyWorldObject(editor, object), { adds: bringsObstacle(object) }),
  ]);
  take(
    'AttachedCollisionObject',
    'attached_collision_object',
    (keeper, attached: AttachedCollisionObject) => [
      keeper.edit((editor) => applyAttachedObject(editor, attached), {
        adds: bringsObstacle(attached.object),
      }),
    ],
  );
  take('PlanningScene', 'planning_scene', applyPlanningScene);
  if (!services) return;

  /** `unanswered` is the response where there is no robot, or `answer` throws an InputError. */
  const serve = <Request>(
    type: string,
    name: string,
    answer: (loaded: LoadedRobot, request: Request) => object,
    unanswered: object,
  ): void =>
    node.serve(`moveit_msgs/srv/${type}`, name, (request: Request) => {
      try {
        if (source.loaded) return answer(source.loaded, request);
        throw new InputError('robot_description', NO_ROBOT);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        node.log.error(`${name}: ${error.message}`);
        return unanswered;
      }
    });
  const failure = { error_code: { val: MOVEIT_CODE.failure, message: NO_ROBOT } };
  serve(
    'GetPositionIK',
    'compute_ik',
    (loaded, request: { ik_request: PositionIkRequest }) => computeIk(loaded, request.ik_request),
    failure,
  );
  serve('GetPositionFK', 'compute_fk', computeFk, failure);
  serve('GetStateValidity', 'check_state_validity', checkValidity, { valid: false });
  serve('GetPlanningScene', 'get_planning_scene', ({ keeper }) => ({ scene: toPlanningScene(keeper) }), {});
  serve(
    'ApplyPlanningScene',
    'apply_planning_scene',
    ({ keeper }, { scene }: { scene: PlanningScene }) => {
      const faults = applyPlanningScene(keeper, scene);
      report('apply_planning_scene', faults);
      return { success: faults.length === 0 };
    },
    { success: false },
  );
}
