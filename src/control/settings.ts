import type { Pose } from '../math/pose.js';

export const CONTROLLER_TYPES = ['trajectory', 'forward', 'action', 'none'] as const;
export const GOAL_TYPES = ['pose', 'position', 'position_first', 'free_spin', 'free_yaw'] as const;

/** How the arm is to be run. Times are in s. The three speeds may be changed at any time, in place. */
export interface Settings {
  velocityScale: number;
  accelerationScale: number;
  /** The tool's top speed on a line, in m/s. */
  linearSpeed: number;

  readonly controllerType: (typeof CONTROLLER_TYPES)[number];
  /** The controller's joints, in its order. Empty: those that it reports, or else the chain's. */
  readonly controllerJoints: readonly string[];
  readonly lockedJoints: readonly string[];
  /** What tf puts before the names of the robot's links. */
  readonly framePrefix: string;
  /** The tool's own frame: its name on tf, and its pose in the tip link. */
  readonly tool?: { readonly frame: string; readonly pose: Pose };
  readonly goalType: (typeof GOAL_TYPES)[number];
  /** Whether a stream of poses uses the target's own velocity. */
  readonly anticipate: boolean;
  /** What spare joints lean towards, if it is given: a value for each joint of the chain. */
  readonly restPosture?: readonly number[];
  /** In rad; may be Infinity. */
  readonly maxJointTravel: number;
  /** Whether a joint move may go round what is in its way. */
  readonly detours: boolean;
  readonly planningTimeout: number;
  /** In rad; a tenth of it, in m, for a slider. */
  readonly goalTolerance: number;
  /** In the same units as `goalTolerance`. */
  readonly pathTolerance: number;
  readonly stallTimeout: number;
  readonly stateTimeout: number;
  readonly streamTimeout: number;
  /** May be Infinity. */
  readonly maxTargetAge: number;
  /** How often set-points are sent, in Hz. */
  readonly rate: number;
  /** What messages for the user should call the inputs and outputs. */
  readonly topics: { readonly description: string; readonly jointStates: string; readonly commands: string };
}

/** In Hz. However rare the set-points, faults and streams are attended to this often. */
const SLOWEST_TICK_RATE = 50;

export const ticksPerSetPoint = ({ rate }: Settings): number => Math.ceil(SLOWEST_TICK_RATE / rate);

/** How often the control layer must be ticked, in s. */
export const tickPeriod = (settings: Settings): number => 1 / (settings.rate * ticksPerSetPoint(settings));
