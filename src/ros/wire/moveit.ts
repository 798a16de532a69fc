// The parts of moveit_msgs that the node reads and writes. Fields keep their ROS names.
import type { Header, PoseMessage } from './basics.js';
import type { JointState, PoseStamped } from './messages.js';
import type { MeshMessage, PlaneMessage, SolidPrimitive } from './shapes.js';

export const OPERATION = { add: 0, remove: 1, append: 2, move: 3 };

/** MoveItErrorCodes */
export const MOVEIT_CODE = {
  success: 1,
  failure: 99999,
  invalidGroup: -15,
  invalidConstraints: -16,
  invalidState: -17,
  invalidLink: -18,
  unknownFrame: -21,
  staleState: -23,
  noSolution: -31,
};

/** Humble's has no `message`, and rclnodejs then leaves it out. */
export interface ErrorCode {
  val: number;
  message: string;
}

export interface CollisionObject {
  header: Header;
  pose: PoseMessage;
  id: string;
  primitives: SolidPrimitive[];
  primitive_poses: PoseMessage[];
  meshes: MeshMessage[];
  mesh_poses: PoseMessage[];
  planes: PlaneMessage[];
  plane_poses: PoseMessage[];
  operation: number;
}

export interface AttachedCollisionObject {
  link_name: string;
  object: CollisionObject;
  touch_links: readonly string[];
}

export interface RobotState {
  joint_state: JointState;
  attached_collision_objects: readonly AttachedCollisionObject[];
}

export interface CollisionMatrix {
  entry_names: readonly string[];
  entry_values: readonly { enabled: readonly boolean[] }[];
  default_entry_names: readonly string[];
  default_entry_values: readonly boolean[];
}

export interface PlanningScene {
  robot_state: RobotState;
  robot_model_name: string;
  allowed_collision_matrix: CollisionMatrix;
  link_padding?: readonly { padding: number }[];
  link_scale?: readonly { scale: number }[];
  world: {
    collision_objects: readonly CollisionObject[];
    octomap?: { octomap: { data: ArrayLike<number> } };
  };
  is_diff: boolean;
}

export interface Constraints {
  joint_constraints: readonly {
    joint_name: string;
    position: number;
    tolerance_above: number;
    tolerance_below: number;
  }[];
  position_constraints: readonly unknown[];
  orientation_constraints: readonly unknown[];
  visibility_constraints: readonly unknown[];
}

export interface PositionIkRequest {
  group_name: string;
  robot_state: RobotState;
  constraints: Constraints;
  avoid_collisions: boolean;
  ik_link_name: string;
  pose_stamped: PoseStamped;
  ik_link_names: readonly string[];
  pose_stamped_vector: readonly PoseStamped[];
}
