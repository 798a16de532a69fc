// The action ~/move_sequence.
import type { Arm } from '../../arm/arm.js';
import type { Commander } from '../../control/commander.js';
import { Sequence } from '../../control/jobs/sequence.js';
import type { ArmContext } from '../../control/arm-context.js';
import type { PlanResult } from '../../control/planning/tasks.js';
import { checkJoints } from '../../control/safety/readiness.js';
import { refusingErrors } from '../../control/targets/goal.js';
import { stepsOf, type SequenceRequest } from '../../control/targets/sequence-request.js';
import { CODES, refusal, stopped, Ticket, type Outcome, type Refusal } from '../../control/targets/status.js';
import { identityPose } from '../../math/pose.js';
import { restingAt } from '../../motion/inputs.js';
import { stepNamedBy } from '../../planning/sequence/read-steps.js';
import type { PlannedSequence } from '../../planning/sequence/types.js';
import type { ActionGoal } from '../core/action.js';
import type { JointState, PoseStamped } from '../wire/messages.js';
import type { JointTrajectory } from '../wire/trajectory.js';
import { toTrajectoryMessage } from './controller-link.js';
import type { ArmNode } from './parameters.js';
import { measuredPose, toTarget } from './poses.js';
import { WorkerPlanner } from './worker-planner.js';

interface StepMessage {
  motion: string;
  target: PoseStamped;
  joints: JointState;
  via: { x: number; y: number; z: number };
  blend: number;
  linear_speed: number;
}

type SequenceGoal = ActionGoal<
  { steps: StepMessage[]; velocity_scale: number; acceleration_scale: number; plan_only: boolean },
  { step: number; progress: number; current_pose: PoseStamped },
  {
    success: boolean;
    code: number;
    message: string;
    step: number;
    step_times: number[];
    trajectory?: JointTrajectory;
  }
>;

/** In s, for every action of the node. */
export const FEEDBACK_PERIOD = 0.05;
/** Reading this many steps takes long enough to age the joint states. They then get this much longer than state_timeout, in s. */
const MANY_STEPS = 100;
const CATCHING_UP = 0.5;
const CANCELED = stopped('The goal was canceled.');
const NO_TARGET = { stamp: 0, frame: '', pose: identityPose() };

export function connectSequences(node: ArmNode, commander: Commander): void {
  const previews = new Previews(new WorkerPlanner(node), commander);
  node.serveAction('arm_ik/action/MoveSequence', '~/move_sequence', (goal: SequenceGoal) =>
    afterCatchingUp(node, commander, goal, () =>
      goal.request.plan_only ? previews.add(goal) : execute(node, commander, goal),
    ),
  );
}

/**
 * rclnodejs takes about 0.4 ms to read each step, and meanwhile no joint state is read. So a long goal waits for
 * those that have queued up, rather than be refused for their age.
 */
function afterCatchingUp(node: ArmNode, commander: Commander, goal: SequenceGoal, start: () => void): void {
  if (goal.request.steps.length < MANY_STEPS || !commander.unready) return start();
  const { clock, settings, halts, ticket } = commander;
  const deadline = clock.steady() + settings.stateTimeout + CATCHING_UP;
  const stopWaiting = node.every(FEEDBACK_PERIOD, () => {
    if (commander.unready && clock.steady() < deadline) return;
    stopWaiting();
    const isOutdated = commander.ticket !== undefined && commander.ticket !== ticket;
    if (isOutdated) finish(goal, { code: 'PREEMPTED', message: 'A newer target took over.' });
    else if (commander.halts !== halts)
      finish(goal, stopped('The arm was stopped before the sequence began.'));
    else start();
  });
  goal.onCancel(() => {
    stopWaiting();
    finish(goal, CANCELED);
  });
}

function requestOf({ request }: SequenceGoal): SequenceRequest {
  return {
    velocityScale: request.velocity_scale,
    accelerationScale: request.acceleration_scale,
    steps: request.steps.map(({ motion, target, joints, via, blend, linear_speed: linearSpeed }) => ({
      motion,
      target: toTarget(target),
      joints: { names: joints.name, positions: Array.from(joints.position) },
      via: [via.x, via.y, via.z],
      blend,
      linearSpeed,
    })),
  };
}

function sequenceOf(request: SequenceRequest, ticket: Ticket, context: ArmContext): Sequence | Refusal {
  const steps = stepsOf(request, context);
  return 'ok' in steps ? steps : new Sequence(ticket, context, request, steps);
}

function finish(
  goal: SequenceGoal,
  { code, message }: Outcome,
  more: { step?: number; step_times?: number[]; trajectory?: JointTrajectory } = {},
): void {
  const success = code === 'REACHED';
  const step = success ? -1 : (more.step ?? stepNamedBy(message) ?? -1);
  goal.finish(success ? 'succeeded' : 'canceled', {
    success,
    code: CODES.indexOf(code),
    message,
    step_times: [],
    ...more,
    step,
  });
}

function execute(node: ArmNode, commander: Commander, goal: SequenceGoal): void {
  const request = requestOf(goal);
  let job: Sequence | undefined;
  const sendFeedback = (): void => {
    const pose = measuredPose(commander);
    if (pose && job?.planned)
      goal.feedback({ step: job.step, progress: job.ticket.progress, current_pose: pose });
  };
  const stopFeedback = node.every(FEEDBACK_PERIOD, sendFeedback);
  const listener = ({ code, message }: { code: Outcome['code'] | 'MOVING'; message: string }): void => {
    if (code === 'MOVING') return;
    stopFeedback();
    if (code === 'REACHED') sendFeedback();
    finish(goal, { code, message }, job?.planned && { step: job.step, step_times: job.planned.stepTimes });
  };
  const ticket = commander.submit(
    'sequence',
    request.steps.at(-1)?.target ?? NO_TARGET,
    listener,
    (own, context) => {
      const made = sequenceOf(request, own, context);
      if (made instanceof Sequence) job = made;
      return made;
    },
  );
  goal.onCancel(() => commander.cancel(ticket));
}

/** Answers plan_only goals in turn. It has a worker of its own, started on first need, so that they never delay a motion's planning. */
class Previews {
  private readonly queue: SequenceGoal[] = [];
  private loaded: Arm | undefined;
  private cancelFirst: (() => void) | undefined;

  constructor(
    private readonly planner: WorkerPlanner,
    private readonly commander: Commander,
  ) {}

  add(goal: SequenceGoal): void {
    goal.onCancel(() => this.end(goal, CANCELED));
    if (this.queue.push(goal) === 1) this.planFirst();
  }

  private planFirst(): void {
    const [goal] = this.queue;
    const { context, unready } = this.commander;
    const problem = context
      ? (context.collisions?.problem ?? checkJoints(context, context.space.names)?.message)
      : unready?.message;
    if (!context || problem) return this.end(goal, refusal('NOT_READY', problem ?? ''));
    const ticket = new Ticket(0, 'sequence', NO_TARGET, () => {});
    const job = refusingErrors(() => sequenceOf(requestOf(goal), ticket, context));
    if ('ok' in job) return this.end(goal, job);

    const { arm, scene, settings, space, measured } = context;
    if (this.loaded !== arm) this.planner.load((this.loaded = arm).description);
    const terms = { scene, timeout: settings.planningTimeout * job.timeouts };
    this.cancelFirst = this.planner.plan(
      job.taskFrom(restingAt(measured.positions)),
      terms,
      (result: PlanResult) => {
        const refused = result.ok ? job.review(result) : result;
        if (refused) return this.end(goal, refused);
        const planned = result as PlannedSequence;
        const points = planned.trajectory.knots.map((time) => ({ time, ...planned.trajectory.at(time) }));
        const trajectory = toTrajectoryMessage({ stamp: 0, joints: space.names, points });
        this.end(
          goal,
          { code: 'REACHED', message: `Planned ${job.describe(planned)}` },
          { trajectory, step_times: planned.stepTimes },
        );
      },
    );
  }

  private end(goal: SequenceGoal, outcome: Outcome, more?: Parameters<typeof finish>[2]): void {
    const place = this.queue.indexOf(goal);
    if (place < 0) return;
    this.queue.splice(place, 1);
    finish(goal, outcome, more);
    if (place > 0) return;
    this.cancelFirst?.();
    if (this.queue.length > 0) this.planFirst();
  }
}
