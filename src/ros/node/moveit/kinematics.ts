// MoveIt's compute_ik, compute_fk and check_state_validity. Nothing moves, and the scene does not change.
import type { Arm } from '../../../arm/arm.js';
import type { Scene } from '../../../collision/scene.js';
import { objectIdOf } from '../../../control/scene/scene-editor.js';
import type { SceneKeeper } from '../../../control/scene/scene-keeper.js';
import { withParameters } from '../../../control/targets/status.js';
import type { Goal, Priority } from '../../../ik/types.js';
import { compose, invert, type Pose } from '../../../math/pose.js';
import { midRange } from '../../../model/chain.js';
import { InputError, offerChoices, show } from '../../../model/input-error.js';
import { linkPoses, linksFixedTo, postureValues } from '../../../model/tree.js';
import { fromPose, type Header } from '../../wire/basics.js';
import type { PoseStamped } from '../../wire/messages.js';
import {
  MOVEIT_CODE,
  type Constraints,
  type ErrorCode,
  type PositionIkRequest,
  type RobotState,
} from '../../wire/moveit.js';
import { applyAttachedObject, moveItPose, tfFrame } from './collision-objects.js';
import { toRobotState } from './planning-scene.js';

export interface LoadedRobot {
  readonly arm: Arm;
  readonly keeper: SceneKeeper;
  readonly lockedJoints: readonly string[];
  /** The SRDF's groups. Without an SRDF, any name means the arm. */
  readonly groups: readonly string[] | undefined;
  readonly priority: Priority | undefined;
  /** What of baseFromTool counts, by the parameter goal_type. */
  readonly goalOf: (pose: Pose) => Goal;
}

/** The `field` of an InputError that is thrown here says which code it is. */
const CODE_OF_FIELD: Record<string, number | undefined> = {
  group_name: MOVEIT_CODE.invalidGroup,
  constraints: MOVEIT_CODE.invalidConstraints,
  robot_state: MOVEIT_CODE.invalidState,
  link_name: MOVEIT_CODE.invalidLink,
  frame: MOVEIT_CODE.unknownFrame,
  joint_states: MOVEIT_CODE.staleState,
};
/** In m: rounding, between two ways of placing one point. */
const SAME_POINT = 1e-9;
const SUCCESS: ErrorCode = { val: MOVEIT_CODE.success, message: '' };
/** ContactInformation's kinds of body. */
const BODY = { link: 0, standing: 1, attached: 2 };

function withErrorCode<Response>(answer: () => Response): Response | { error_code: ErrorCode } {
  try {
    return answer();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { error_code: { val: CODE_OF_FIELD[error.field] ?? MOVEIT_CODE.failure, message: error.message } };
  }
}

export function computeIk(
  loaded: LoadedRobot,
  request: PositionIkRequest,
): { solution?: RobotState; error_code: ErrorCode } {
  return withErrorCode(() => {
    const { arm, keeper, lockedJoints, groups } = loaded;
    const { group_name: group, constraints, avoid_collisions: avoids } = request;
    if (groups && group !== '' && !groups.includes(group)) {
      throw new InputError(
        'group_name',
        `The SRDF has no group ${show(group)}. ${offerChoices(group, groups)}`,
      );
    }
    checkIsSupported(constraints);
    if (avoids && keeper.problem !== undefined) throw new InputError('scene', keeper.problem);
    const goal = goalFor(loaded, request);
    const values = jointValues(keeper, request.robot_state);
    const seed = arm.joints.map((joint) => values.get(joint.name) ?? midRange(joint));
    const locked = Object.fromEntries(lockedJoints.map((name) => [name, known(values, name)]));
    const result = inState(keeper, request.robot_state, values, (scene) => {
      const options = { seed, locked, priority: loaded.priority, ...(avoids && scene && { scene }) };
      return constraints.joint_constraints.length > 0
        ? arm.solveAll(goal, options)
        : arm.solve(goal, options);
    });
    if (!result.ok)
      return { error_code: { val: MOVEIT_CODE.noSolution, message: withParameters(result.message) } };

    const solved = ('solutions' in result ? result.solutions : [result])
      .map(
        ({ joints }) => new Map([...values, ...arm.joints.map(({ name }, i) => [name, joints[i]] as const)]),
      )
      .find((each) => jointResults(constraints, each).every(({ result }) => result));
    if (!solved)
      return { error_code: { val: MOVEIT_CODE.noSolution, message: 'No solution meets the constraints.' } };
    return { solution: toRobotState(keeper, (joint) => solved.get(joint)), error_code: SUCCESS };
  });
}

/** The goal for the tool that puts the request's link at its pose. */
function goalFor({ arm, keeper: { robot }, goalOf }: LoadedRobot, request: PositionIkRequest): Goal {
  const { pose_stamped_vector: poses, ik_link_names: links } = request;
  if (poses.length > 1)
    throw new InputError('link_name', `The arm has one tip, but the request has ${poses.length} poses.`);
  const [{ header, pose }, name] =
    poses.length > 0 ? [poses[0], links[0] ?? ''] : [request.pose_stamped, request.ik_link_name];
  const link = name || arm.tip;
  if (!linksFixedTo(robot.description.robot, arm.tip).has(link)) {
    throw new InputError('link_name', `The link ${show(link)} is not ${arm.tip}, or fixed to it.`);
  }
  const baseFromLink = compose(robot.locate(tfFrame(robot, header.frame_id)), moveItPose(pose));
  const anyPosture = arm.joints.map(midRange);
  const anyLinkPose = linkPoses(
    robot.description.robot,
    arm.base,
    postureValues(robot.description, anyPosture),
  ).get(link)!;
  const linkFromTool = compose(invert(anyLinkPose), arm.forward(anyPosture));
  const baseFromTool = compose(baseFromLink, linkFromTool);
  // A tool that was free to turn would carry a link at any other point away from its pose.
  return Math.hypot(...linkFromTool.position) < SAME_POINT ? goalOf(baseFromTool) : baseFromTool;
}

export function computeFk(
  { arm, keeper }: LoadedRobot,
  request: { header: Header; fk_link_names: readonly string[]; robot_state: RobotState },
): { pose_stamped?: PoseStamped[]; fk_link_names?: string[]; error_code: ErrorCode } {
  return withErrorCode(() => {
    const { robot } = keeper;
    const { header, fk_link_names: names } = request;
    if (names.length === 0) throw new InputError('link_name', 'fk_link_names is empty.');
    const values = jointValues(keeper, request.robot_state);
    const q = arm.joints.map(({ name }) => known(values, name));
    const poses = linkPoses(robot.description.robot, arm.base, postureValues(robot.description, q, values));
    const frameFromBase = invert(robot.locate(tfFrame(robot, header.frame_id)));
    const found = names.flatMap((name) => {
      const pose = poses.get(name);
      return pose ? { name, pose: fromPose(compose(frameFromBase, pose)) } : [];
    });
    const unknown = names.find((name) => !poses.has(name));
    return {
      pose_stamped: found.map(({ pose }) => ({
        header: { ...header, frame_id: header.frame_id || robot.root },
        pose,
      })),
      fk_link_names: found.map(({ name }) => name),
      error_code:
        unknown === undefined
          ? SUCCESS
          : { val: MOVEIT_CODE.invalidLink, message: `There is no link ${show(unknown)}.` },
    };
  });
}

export interface Validity {
  valid: boolean;
  contacts: { contact_body_1: string; body_type_1: number; contact_body_2: string; body_type_2: number }[];
  constraint_result: { result: boolean; distance: number }[];
}

/** As in MoveIt, joint limits are not checked. Throws an InputError where there is no answer, as the response has no code. */
export function checkValidity(
  { arm, keeper }: LoadedRobot,
  request: { robot_state: RobotState; constraints: Constraints },
): Validity {
  const problem = keeper.unloaded ?? keeper.problem;
  if (problem !== undefined) throw new InputError('scene', problem);
  checkIsSupported(request.constraints);
  const values = jointValues(keeper, request.robot_state);
  const q = arm.joints.map(({ name }) => known(values, name));
  const contacts = inState(keeper, request.robot_state, values, (scene) => {
    const kindOf = (name: string): number => {
      const obstacle = scene?.obstacle(name);
      return !obstacle ? BODY.link : obstacle.link === undefined ? BODY.standing : BODY.attached;
    };
    return (scene?.check(q).contacts ?? []).map(({ a, b }) => ({
      contact_body_1: objectIdOf(a),
      body_type_1: kindOf(a),
      contact_body_2: objectIdOf(b),
      body_type_2: kindOf(b),
    }));
  });
  const results = jointResults(request.constraints, values);
  return {
    valid: contacts.length === 0 && results.every(({ result }) => result),
    contacts,
    constraint_result: results,
  };
}

/** The measured joints, overlaid by the request's. */
function jointValues(
  { robot }: SceneKeeper,
  { joint_state: { name: names, position } }: RobotState,
): Map<string, number> {
  if (names.length !== position.length || !position.every(Number.isFinite)) {
    throw new InputError(
      'robot_state',
      `robot_state needs a finite position for each of its ${names.length} names, but has ${show(position)}.`,
    );
  }
  const entries = robot.description.robot.joints.flatMap(({ name }): [string, number][] => {
    const value = position[names.indexOf(name)] ?? robot.position(name);
    return value === undefined ? [] : [[name, value]];
  });
  return new Map(entries);
}

function known(values: ReadonlyMap<string, number>, joint: string): number {
  const value = values.get(joint);
  if (value !== undefined) return value;
  throw new InputError('joint_states', `${joint} is neither in robot_state nor in a fresh joint state.`);
}

/** Asks the scene with the request's attached objects, and its joints off the chain. */
function inState<Answer>(
  keeper: SceneKeeper,
  state: RobotState,
  values: ReadonlyMap<string, number>,
  ask: (scene?: Scene) => Answer,
): Answer {
  return keeper.suppose((scene, editor) => {
    const given = scene.heldJoints.filter((name) => state.joint_state.name.includes(name));
    scene.setJoints(Object.fromEntries(given.map((name) => [name, known(values, name)])));
    for (const attached of state.attached_collision_objects) applyAttachedObject(editor, attached);
  }, ask);
}

/** An answer that ignored a constraint would be taken to meet it. */
function checkIsSupported({
  position_constraints,
  orientation_constraints,
  visibility_constraints,
}: Constraints): void {
  if (position_constraints.length + orientation_constraints.length + visibility_constraints.length === 0)
    return;
  throw new InputError('constraints', 'Only joint constraints are supported.');
}

function jointResults(
  { joint_constraints }: Constraints,
  values: ReadonlyMap<string, number>,
): Validity['constraint_result'] {
  return joint_constraints.map(({ joint_name, position, tolerance_above, tolerance_below }) => {
    const offset = known(values, joint_name) - position;
    return { result: offset <= tolerance_above && -offset <= tolerance_below, distance: Math.abs(offset) };
  });
}
