// The client's side of an action.
import type { GoalOutcome } from './action.js';
import type { RclActionClient, RclSentGoal } from './rclnodejs.js';

export type GoalEnd<Result> = { outcome: 'rejected' } | { outcome: GoalOutcome; result: Result };

export interface SentGoal<Result> {
  /** Both promises stay pending if the server dies. */
  readonly accepted: Promise<boolean>;
  readonly ended: Promise<GoalEnd<Result>>;
  /** May be called before the server has answered. The goal then ends as usual. */
  cancel(): void;
}

export interface ActionClient<Goal, Result> {
  readonly available: boolean;
  send(goal: Goal): SentGoal<Result>;
  close(): void;
}

export function sendGoal<Result>(
  client: RclActionClient,
  goal: unknown,
  isOpen: () => boolean,
): SentGoal<Result> {
  let handle: RclSentGoal | undefined;
  let isCanceled = false;
  const cancel = (): void => {
    isCanceled = true;
    if (handle?.accepted && isOpen()) void handle.cancelGoal();
  };
  const answered = client.sendGoal(goal).then((answer) => {
    handle = answer;
    if (isCanceled) cancel();
    return answer;
  });
  const ended = answered.then(async (answer): Promise<GoalEnd<Result>> => {
    if (!answer.accepted || !isOpen()) return { outcome: 'rejected' };
    const result = (await answer.getResult()) as Result;
    return {
      outcome: answer.isSucceeded() ? 'succeeded' : answer.isCanceled() ? 'canceled' : 'aborted',
      result,
    };
  });
  return { accepted: answered.then((answer) => answer.accepted), ended, cancel };
}
