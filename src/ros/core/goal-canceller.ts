import type { Endpoints } from './endpoints.js';

/** Seconds to wait for a server to say which goals it cancels. */
const CANCEL_TIMEOUT = 1;

/** Cancels the goals of every client of an action. It needs none of the action's own types. */
export function goalCanceller(
  node: Endpoints,
  action: string,
): { cancelAll(): Promise<number>; close(): void } {
  const client = node.client<object, { goals_canceling: unknown[] }>(
    'action_msgs/srv/CancelGoal',
    `${action}/_action/cancel_goal`,
  );
  return {
    /** Gives how many goals the server is cancelling. A request with no id and no stamp means all. */
    async cancelAll() {
      const response = client.available ? await client.call({}, CANCEL_TIMEOUT) : undefined;
      return response?.goals_canceling.length ?? 0;
    },
    close: () => client.close(),
  };
}
