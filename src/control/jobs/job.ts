import type { Planned, Scales } from '../../motion/types.js';
import type { SplicePoint } from '../execution/timeline.js';
import type { PlanResult, PlanTask } from '../planning/tasks.js';
import type { Outcome, Refusal, Ticket } from '../targets/status.js';

/** How far the arm has come. */
export interface Progress {
  /** As measured, with each continuous joint wound as it is commanded. */
  readonly positions: readonly number[];
  /** How far into the job's latest plan the command is, in s. Undefined while it is on another trajectory. */
  readonly elapsed: number | undefined;
}

/** One target, as the executor sees it. A job plans and reports; it never sends. */
export interface Job {
  readonly ticket: Ticket;
  /** The limits that it moves within, and waits for the arm within. */
  readonly scales: Required<Scales>;
  /** Whether braking must keep to the path of its trajectory. */
  readonly keepsToPath: boolean;
  /** Whether its tasks go to the worker. A quick one need go there only while there is a motion to attend to. */
  readonly usesWorker: boolean | 'while moving';
  /** Equal for two jobs that ask for the same, so that a target that is sent again does not restart its search. */
  readonly key?: string;
  /** How many times planning_timeout its planning may take. Default: 1. */
  readonly timeouts?: number;
  /** Whether its trajectory may go far away, and yet end where it starts. */
  readonly mayLoop?: boolean;
  /** Where it is REACHED. A job without one, such as a stream, goes on until something ends it. */
  readonly destination?: readonly number[];
  /** Whether it goes on from rest after braking for an obstacle. Other jobs end there. */
  readonly waitsAtObstacles?: boolean;
  /** Whether it would like `plan` to be called again, as a stream does for each new pose. */
  readonly wantsNewPlan?: boolean;

  /**
   * The way to rest from `from`, or the task that will give it. It is called again if the result comes too late to be
   * sent, and to go on after the command has waited for the arm.
   */
  plan(from: SplicePoint): PlanResult | PlanTask;
  /** Why a plan must not be sent, if it must not. */
  review?(planned: Planned): Refusal | undefined;
  /** Called with each plan that the executor accepts. After the first, the job must have reported MOVING. */
  accept(planned: Planned): void;
  /** Called in every tick while it has the arm. An outcome stops the arm. */
  tick(progress: Progress): Outcome | undefined;
  /** Called when it is refused or stopped, or loses the arm to another job. */
  onInterrupted?(): void;
}
