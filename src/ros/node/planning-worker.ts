// The thread that plans. It must not load rclnodejs, which is tied to the main thread.
import { parentPort, workerData } from 'node:worker_threads';
import { Arm } from '../../arm/arm.js';
import { rehearseMoves } from '../../control/planning/rehearse.js';
import { SceneReceiver, type SceneNews } from '../../control/planning/scene-transfer.js';
import { packResult, runTask, type PlanTask } from '../../control/planning/tasks.js';
import type { Description } from '../../description/description.js';
import { steadySeconds } from '../core/steady.js';

export interface WorkerStart {
  readonly description: Description;
  /** Shared between the threads. Its one number is not 0 once the running task is canceled. */
  readonly canceled: Int32Array;
}

export interface WorkerOrder {
  readonly news: SceneNews | undefined;
  /** Without one, there is no answer. */
  readonly work?: { readonly task: PlanTask; readonly usesScene: boolean; readonly timeout: number };
}

const { description, canceled } = workerData as WorkerStart;
const arm = new Arm(description);
const scenes = new SceneReceiver();
rehearseMoves(arm);

parentPort?.on('message', ({ news, work }: WorkerOrder) => {
  const scene = scenes.take(news);
  if (!work) return rehearseMoves(arm, scene);
  const deadline = steadySeconds() + work.timeout;
  const shouldStop = (): boolean => Atomics.load(canceled, 0) !== 0 || steadySeconds() > deadline;
  const result = runTask(arm, work.task, { scene: work.usesScene ? scene : undefined, shouldStop });
  parentPort?.postMessage(packResult(result));
});
