// An action server whose goals are ended by a call, whenever and however often that comes.
import type { Guard } from './guard.js';
import type { Rcl, RclGoalHandle, RclNode } from './rclnodejs.js';

export type GoalOutcome = 'succeeded' | 'aborted' | 'canceled';

export interface ActionGoal<Request, Feedback, Result> {
  readonly request: Request;
  /** Dropped once the goal is being cancelled or has ended. */
  feedback(feedback: Feedback): void;
  /** Every cancel request is accepted. The goal stays open until `finish`. */
  onCancel(listener: () => void): void;
  /** Only the first call counts. 'canceled' becomes 'aborted' where the client did not ask for it. */
  finish(outcome: GoalOutcome, result: Result): void;
}

class OpenGoal<Request, Feedback, Result> implements ActionGoal<Request, Feedback, Result> {
  readonly request: Request;
  readonly result: Promise<Partial<Result>>;
  ended = false;
  cancelListener = (): void => {};
  private resolve!: (result: Partial<Result>) => void;

  constructor(private readonly handle: RclGoalHandle) {
    this.request = handle.request.toPlainObject(false) as Request;
    this.result = new Promise((resolve) => (this.resolve = resolve));
  }

  feedback(feedback: Feedback): void {
    if (!this.ended && !this.handle.isCancelRequested) this.handle.publishFeedback(feedback);
  }

  onCancel(listener: () => void): void {
    this.cancelListener = listener;
  }

  finish(outcome: GoalOutcome, result: Partial<Result>): void {
    if (this.ended) return;
    this.ended = true;
    // rclnodejs applies an accepted cancel a moment after accepting it, and throws if the goal ended in between.
    setImmediate(() => {
      if (outcome === 'succeeded') this.handle.succeed();
      else if (outcome === 'canceled' && this.handle.isCancelRequested) this.handle.canceled();
      else this.handle.abort();
      this.resolve(result);
    });
  }
}

/** Hands each goal that it `accepts` to `start`. A goal whose `start` throws is aborted. */
export function createActionServer<Request, Feedback, Result>(
  { rcl, node, guard }: { rcl: Rcl; node: RclNode; guard: Guard },
  type: string,
  name: string,
  start: (goal: ActionGoal<Request, Feedback, Result>) => void,
  accepts: (request: Request) => boolean,
): void {
  const goals = new WeakMap<RclGoalHandle, OpenGoal<Request, Feedback, Result>>();

  const execute = (handle: RclGoalHandle): Promise<unknown> => {
    const goal = new OpenGoal<Request, Feedback, Result>(handle);
    goals.set(handle, goal);
    try {
      start(goal);
    } catch (error) {
      guard.report(name, error);
      goal.finish('aborted', {});
    }
    return goal.result;
  };

  const acceptCancel = (handle: RclGoalHandle): number => {
    const goal = goals.get(handle);
    if (!goal || goal.ended) return rcl.CancelResponse.REJECT;
    setImmediate(guard.wrap(name, () => goal.ended || goal.cancelListener()));
    return rcl.CancelResponse.ACCEPT;
  };

  const acceptGoal = (request: unknown): number => {
    try {
      if (accepts(request as Request)) return rcl.GoalResponse.ACCEPT;
    } catch (error) {
      guard.report(name, error);
    }
    return rcl.GoalResponse.REJECT;
  };

  new rcl.ActionServer(node, type, name, execute, acceptGoal, undefined, acceptCancel);
}
