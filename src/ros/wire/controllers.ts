// control_msgs' FollowJointTrajectory and controller_manager_msgs' ListControllers, as far as they are used.
import type { Stamp } from './basics.js';
import type { JointTrajectory } from './trajectory.js';

export const FOLLOW_TRAJECTORY = 'control_msgs/action/FollowJointTrajectory';

export interface FollowGoal {
  trajectory: JointTrajectory;
  goal_tolerance: readonly { name: string; position: number }[];
  goal_time_tolerance: Stamp;
}

export interface FollowResult {
  error_code: number;
  error_string: string;
}

export const FOLLOW_CODES = { SUCCESSFUL: 0, INVALID_GOAL: -1, GOAL_TOLERANCE_VIOLATED: -5 } as const;

export const LIST_CONTROLLERS = 'controller_manager_msgs/srv/ListControllers';

export interface ListedController {
  name: string;
  /** `active`, `inactive` or another lifecycle state. */
  state: string;
  type: string;
  /** Each as `joint/interface`. Empty unless it is active. */
  claimed_interfaces: readonly string[];
  /** Whether another controller feeds it. */
  is_chained?: boolean;
}
