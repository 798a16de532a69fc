// The thread that plans. It must not load rclnodejs, which is tied to the main thread.
import { parentPort, workerData } from 'node:worker_threads';
import { Arm } from '../../arm/arm.js';
import { rehearse } from '../../control/planning/rehearse.js';
import { packResult, runTask, type PlanTask } from '../../control/planning/tasks.js';
import type { Description } from '../../description/description.js';

const arm = new Arm(workerData as Description);
rehearse(arm);
parentPort?.on('message', (task: PlanTask) => parentPort?.postMessage(packResult(runTask(arm, task))));
