// All that the control layer knows of the world outside it. Times are in seconds.
import type { Scene } from '../collision/scene.js';
import type { Description } from '../description/description.js';
import type { State, Trajectory } from '../motion/trajectory.js';
import type { PlanResult, PlanTask } from './planning/tasks.js';
import type { Senses } from './sensing/senses.js';
import type { Settings } from './settings.js';
import type { Status } from './targets/status.js';

export interface Clock {
  /** The time that stamps are in. In a simulation it may pause, or go back. */
  now(): number;
  /** Real time, from any origin. */
  steady(): number;
}

/** The state that is due `time` after the stamp, which is a whole number of nanoseconds. */
export interface Waypoint extends State {
  readonly time: number;
}

export interface TrajectoryCommand {
  /** 0 means whenever the controller picks it up. */
  readonly stamp: number;
  readonly joints: readonly string[];
  readonly points: readonly Waypoint[];
}

export interface SetPoint extends State {
  readonly stamp: number;
  readonly joints: readonly string[];
}

/** What a controller says of itself. */
export interface ControllerFacts {
  readonly joints: readonly string[];
  /** What a forward controller writes its numbers to, such as `position`. */
  readonly interfaceName?: string;
  /** Whether a trajectory controller takes trajectories for only some of its joints. */
  readonly takesPartialGoals?: boolean;
  /** Its `interpolation_method`. */
  readonly interpolation?: string;
  /** Whether it splices a new trajectory into the running one: `allow_trajectory_replacement`. */
  readonly splices?: boolean;
  /** Its cycles in a second. */
  readonly updateRate?: number;
}

/** A FollowJointTrajectory goal that has been sent. */
export interface DriverGoal {
  /** Undefined until the driver has rejected or ended it. `text` is the driver's own reason. */
  readonly end:
    | { readonly outcome: 'rejected' | 'succeeded' | 'aborted' | 'canceled'; readonly text: string }
    | undefined;
  cancel(): void;
}

/** The way to the arm. */
export interface CommandPort {
  /** Why no controller can be commanded, as when the controller manager has none active. */
  objection?(): string | undefined;
  /** Whether anything would receive a command. */
  hasListener(): boolean;
  /** Whether anything advertises the controller's state, silent or not. */
  advertisesState(): boolean;
  /** The same object until the answer changes; `unknown` where there is nobody to ask. */
  controller(): ControllerFacts | 'asking' | 'unknown';
  sendTrajectory(command: TrajectoryCommand): void;
  sendGoal(command: TrajectoryCommand): DriverGoal;
  sendSetPoint(setPoint: SetPoint): void;
  /** Cancels every goal of the controller's action, whoever sent it. */
  cancelGoals(): void;
}

/** The way to the user. */
export interface ReportPort {
  status(status: Status): void;
  /** The trajectory of a move or line, as it is sent. */
  planned?(trajectory: Trajectory): void;
  log(level: 'info' | 'warn' | 'error', text: string): void;
}

/** The robot's body and its surroundings. All three may change at any time; a scene's changes show in its revision. */
export interface Collisions {
  readonly scene: Scene | undefined;
  /** False means that a collision is only warned of. */
  readonly avoids: boolean;
  /** Why nothing may move, as when a mesh is missing. */
  readonly problem: string | undefined;
}

export interface TaskTerms {
  /** The scene to avoid. */
  readonly scene: Scene | undefined;
  /** How long a search may take, in s. */
  readonly timeout: number;
}

/** Plans on another thread, one task at a time. */
export interface PlannerPort {
  /** The robot that later tasks are for. */
  load(description: Description): void;
  /** A scene that later tasks are likely to need. */
  prepare(scene: Scene): void;
  /** Calls `done` later, unless the function that it returns is called first. */
  plan(task: PlanTask, terms: TaskTerms, done: (result: PlanResult) => void): () => void;
}

/** What the commander, the executor and the outputs are given. Jobs get only an `ArmContext`. */
export interface Environment {
  readonly clock: Clock;
  readonly commands: CommandPort;
  readonly reports: ReportPort;
  readonly planner: PlannerPort;
  readonly settings: Settings;
  readonly senses: Senses;
}
