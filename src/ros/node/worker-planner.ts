import { Worker } from 'node:worker_threads';
import {
  unpackResult,
  type PackedResult,
  type PlanResult,
  type PlanTask,
} from '../../control/planning/tasks.js';
import type { PlannerPort } from '../../control/ports.js';
import { ownFault } from '../../control/targets/goal.js';
import type { Description } from '../../description/description.js';
import type { Guard } from '../core/guard.js';

interface Request {
  readonly task: PlanTask;
  /** Undefined once it is canceled. */
  done: ((result: PlanResult) => void) | undefined;
}

/** Runs tasks in planning-worker.ts, one at a time. Of those that wait, only the newest is kept. */
export class WorkerPlanner implements PlannerPort {
  private description: Description | undefined;
  private worker: Worker | undefined;
  private running: Request | undefined;
  private waiting: Request | undefined;

  constructor(private readonly guard: Guard) {}

  load(description: Description): void {
    void this.worker?.terminate();
    this.description = description;
    this.running = this.waiting = undefined;
    this.worker = this.spawn();
  }

  plan(task: PlanTask, done: (result: PlanResult) => void): () => void {
    const request: Request = { task, done };
    this.waiting = request;
    this.runNext();
    return () => (request.done = undefined);
  }

  private runNext(): void {
    const { running, waiting } = this;
    if (running || !waiting?.done) return;
    this.running = waiting;
    this.waiting = undefined;
    (this.worker ??= this.spawn()).postMessage(waiting.task);
  }

  private spawn(): Worker {
    const worker = new Worker(new URL('./planning-worker.js', import.meta.url), {
      workerData: this.description,
    });
    const answer = this.guard.wrap('planning', (result: PlanResult) => {
      const done = this.running?.done;
      this.running = undefined;
      this.runNext();
      done?.(result);
    });
    worker.on('message', (packed: PackedResult) => worker === this.worker && answer(unpackResult(packed)));
    worker.on('error', (error) => {
      if (worker !== this.worker) return;
      this.worker = undefined;
      answer(ownFault(error));
    });
    worker.unref();
    return worker;
  }
}
