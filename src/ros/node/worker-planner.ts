import { Worker } from 'node:worker_threads';
import type { Scene } from '../../collision/scene.js';
import { SceneSender } from '../../control/planning/scene-transfer.js';
import {
  unpackResult,
  type PackedResult,
  type PlanResult,
  type PlanTask,
} from '../../control/planning/tasks.js';
import type { PlannerPort, TaskTerms } from '../../control/ports.js';
import { ownFault } from '../../control/targets/goal.js';
import type { Description } from '../../description/description.js';
import type { Endpoints } from '../core/endpoints.js';
import type { WorkerOrder, WorkerStart } from './planning-worker.js';

/** A canceled task that keeps another waiting for this long, in ms, is ended with its thread. A new one takes less. */
const PATIENCE = 2000;

interface Request {
  readonly task: PlanTask;
  readonly terms: TaskTerms;
  /** Undefined once it is canceled. */
  done: ((result: PlanResult) => void) | undefined;
}

interface Thread {
  readonly worker: Worker;
  readonly canceled: Int32Array;
  readonly scenes: SceneSender;
}

/** Runs tasks in planning-worker.ts, one at a time. Of those that wait, only the newest is kept. */
export class WorkerPlanner implements PlannerPort {
  private description: Description | undefined;
  private thread: Thread | undefined;
  private running: Request | undefined;
  private waiting: Request | undefined;
  private impatience: NodeJS.Timeout | undefined;

  constructor(private readonly node: Endpoints) {}

  load(description: Description): void {
    this.description = description;
    this.waiting = undefined;
    this.restart();
  }

  prepare(scene: Scene): void {
    const { thread } = this;
    thread?.worker.postMessage({ news: thread.scenes.newsOf(scene) } satisfies WorkerOrder);
  }

  plan(task: PlanTask, terms: TaskTerms, done: (result: PlanResult) => void): () => void {
    const request: Request = { task, terms, done };
    this.waiting = request;
    if (this.running) this.impatience ??= setTimeout(() => this.restart(), PATIENCE).unref();
    this.runNext();
    return () => {
      request.done = undefined;
      if (this.running === request && this.thread) Atomics.store(this.thread.canceled, 0, 1);
    };
  }

  private restart(): void {
    void this.thread?.worker.terminate();
    this.thread = this.spawn();
    this.running = undefined;
    this.runNext();
  }

  private runNext(): void {
    const { waiting } = this;
    if (this.running) return;
    clearTimeout(this.impatience);
    this.impatience = this.waiting = undefined;
    const thread = waiting?.done && (this.thread ??= this.spawn());
    if (!thread) return;
    this.running = waiting;
    const { task, terms } = waiting;
    const work = { task, usesScene: terms.scene !== undefined, timeout: terms.timeout };
    Atomics.store(thread.canceled, 0, 0);
    thread.worker.postMessage({ news: thread.scenes.newsOf(terms.scene), work } satisfies WorkerOrder);
  }

  private spawn(): Thread | undefined {
    const { description } = this;
    if (!description) return undefined;
    const canceled = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    const workerData: WorkerStart = { description, canceled };
    const worker = new Worker(new URL('./planning-worker.js', import.meta.url), { workerData });
    const answer = this.node.guard.wrap('planning', (result: PlanResult) => {
      this.node.states.catchUp();
      const done = this.running?.done;
      this.running = undefined;
      this.runNext();
      done?.(result);
    });
    worker.on(
      'message',
      (packed: PackedResult) => worker === this.thread?.worker && answer(unpackResult(packed)),
    );
    worker.on('error', (error) => {
      if (worker !== this.thread?.worker) return;
      this.thread = undefined;
      answer(ownFault(error));
    });
    worker.unref();
    return { worker, canceled, scenes: new SceneSender() };
  }
}
