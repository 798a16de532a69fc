import type { Planned } from '../../motion/types.js';
import type { Job } from '../jobs/job.js';
import type { Splice } from '../outputs/output.js';
import type { Environment } from '../ports.js';
import { refusingErrors } from '../targets/goal.js';
import type { Refusal } from '../targets/status.js';
import type { PlanResult } from './tasks.js';

/** How long the worker is first given, in s: its plan begins this much later on the motion under way. */
const WORKER_TIME = 0.025;
/** A plan that misses its splice is made again from a later one, up to this many times in all. */
const MOST_ATTEMPTS = 3;
/** In s. Rather than let the old motion run on for longer than this, the arm brakes and the plan is made from rest. */
const LONGEST_DELAY = 0.3;

/** The making of one plan for one job, on this thread or in the worker. */
export class Planning {
  /** How far ahead its splice should be, in s. */
  delay: number;
  private attempts = 0;
  private began = 0;
  private cancelTask: (() => void) | undefined;

  constructor(
    readonly job: Job,
    private readonly environment: Pick<Environment, 'clock' | 'planner'>,
  ) {
    this.delay = job.usesWorker ? WORKER_TIME : 0;
  }

  get isRunning(): boolean {
    return this.cancelTask !== undefined;
  }

  /** Plans from `splice`. `done` is called before this returns, unless the job needs the worker. */
  run(splice: Splice, done: (result: Planned | Refusal) => void): void {
    const { job, environment } = this;
    const finish = (result: PlanResult): void => {
      this.cancelTask = undefined;
      done((result.ok && refusingErrors(() => job.review?.(result))) || result);
    };
    this.attempts++;
    this.began = environment.clock.steady();
    const plan = refusingErrors(() => job.plan(splice));
    if ('ok' in plan) finish(plan);
    else this.cancelTask = environment.planner.plan(plan, finish);
  }

  /** Allows more time, after a plan has missed its splice. False where another attempt is not worth making. */
  extend(): boolean {
    this.delay = Math.max(this.delay, 2 * (this.environment.clock.steady() - this.began));
    return this.attempts < MOST_ATTEMPTS && this.delay <= LONGEST_DELAY;
  }

  /** Drops the task that the worker has. It can be run again. */
  cancel(): void {
    this.cancelTask?.();
    this.cancelTask = undefined;
  }
}
