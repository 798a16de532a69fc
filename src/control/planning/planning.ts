import type { Planned } from '../../motion/types.js';
import type { ArmContext } from '../arm-context.js';
import type { Job } from '../jobs/job.js';
import type { Splice } from '../outputs/output.js';
import type { PlannerPort } from '../ports.js';
import { isSameVersion, versionOf } from '../safety/scene-monitor.js';
import { refusingErrors } from '../targets/goal.js';
import { refusal, type Refusal } from '../targets/status.js';
import { runTask, type PlanResult } from './tasks.js';

/** How long the worker is first given, in s: its plan begins this much later on the motion under way. */
const WORKER_TIME = 0.01;
/** A plan that misses its splice, or that the scene has outdated, is made up to this many times in all. */
const MOST_ATTEMPTS = 3;
/** In s. Rather than let the old motion run on for longer than this, the arm brakes and the plan is made from rest. */
const LONGEST_DELAY = 0.3;

/** The making of one plan for one job, on this thread or in the worker. */
export class Planning {
  readonly usesWorker: boolean;
  /** How far ahead its splice should be, in s. */
  delay: number;
  private attempts = 0;
  private began = 0;
  private cancelTask: (() => void) | undefined;

  /** `job` may be replaced by one that asks for the same. */
  constructor(
    public job: Job,
    isArmMoving: boolean,
    private readonly context: ArmContext,
    private readonly planner: PlannerPort,
  ) {
    // A job that throws here will throw again in planning, where that becomes its refusal.
    const wish = refusingErrors(() => job.usesWorker);
    this.usesWorker = wish === 'while moving' ? isArmMoving : wish === true;
    this.delay = this.usesWorker ? WORKER_TIME : 0;
  }

  get isRunning(): boolean {
    return this.cancelTask !== undefined;
  }

  /** Plans from `splice`. `done` is called before this returns, unless the worker is used. */
  run(splice: Splice, done: (result: Planned | Refusal | 'outdated') => void): void {
    const { context } = this;
    const { arm, scene, clock, settings } = context;
    const version = versionOf(scene);
    const finish = (result: PlanResult): void => {
      this.cancelTask = undefined;
      if (!result.ok) return done(result);
      const { scene: present } = context;
      const collision = isSameVersion(version, versionOf(present))
        ? undefined
        : present?.prove(result.trajectory);
      if (!collision) return done(refusingErrors(() => this.job.review?.(result)) ?? result);
      const message = `The scene kept changing during planning: ${collision.a} would now touch ${collision.b}.`;
      done(this.attempts < MOST_ATTEMPTS ? 'outdated' : refusal('COLLISION', message));
    };
    const timeout = settings.planningTimeout * (this.job.timeouts ?? 1);
    this.attempts++;
    this.began = clock.steady();
    const plan = refusingErrors(() => this.job.plan(splice));
    if ('ok' in plan) finish(plan);
    else if (!this.usesWorker) finish(runTask(arm, plan, { scene }));
    else this.cancelTask = this.planner.plan(plan, { scene, timeout }, finish);
  }

  /** Allows more time, after a plan has missed its splice. False where another attempt is not worth making. */
  extend(): boolean {
    this.delay = Math.max(this.delay, 2 * (this.context.clock.steady() - this.began));
    return this.attempts < MOST_ATTEMPTS && this.delay <= LONGEST_DELAY;
  }

  /** Drops the task that the worker has. It can be run again. */
  cancel(): void {
    this.cancelTask?.();
    this.cancelTask = undefined;
  }
}
