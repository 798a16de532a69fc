// Waking the process costs more than reading a message does. So topics that a robot sends in every cycle can be left
// to queue, and be read together whenever the node is about to act. rclnodejs has no way to read a subscription on
// demand, so this file alone uses its inner parts. Its version is locked.
import type { Rcl, RclNode, RclSubscription } from './rclnodejs.js';

/** Several publishers at 1 kHz do not fill this queue between two ticks, so they cannot crowd out a slow one. */
export const STATE_DEPTH = 100;

/** A live message has just woken the node, and no later one is at hand. */
export type StateReceiver<Message> = (message: Message, isLive: boolean) => void;

/** Reads a node's raw state topics, a whole queue at a time. */
export class StateReader {
  private readonly topics = new Map<RclSubscription, StateReceiver<Buffer>>();
  private readonly waker: { trigger(): void };
  private isBatching = false;
  private shouldBatch = false;

  constructor(
    private readonly rcl: Rcl,
    private readonly node: RclNode,
  ) {
    this.waker = node.createGuardCondition(() => this.arrange());
    // Every callback of a topic, a service or an action is called from here.
    const execute = node.execute.bind(node);
    node.execute = (handles) => {
      this.catchUp();
      execute(handles);
    };
  }

  /** The subscription's own callback must call `read`. */
  add(subscription: RclSubscription, receive: StateReceiver<Buffer>): void {
    this.topics.set(subscription, receive);
    if (this.shouldBatch) this.waker.trigger();
  }

  remove(subscription: RclSubscription): void {
    this.topics.delete(subscription);
  }

  close(): void {
    this.topics.clear();
  }

  /** Whether states wait for `catchUp`, rather than each waking the node. */
  batch(shouldBatch: boolean): void {
    if (shouldBatch !== this.shouldBatch) this.waker.trigger();
    this.shouldBatch = shouldBatch;
  }

  /** Reads the states that have been left waiting. */
  catchUp(): void {
    if (!this.isBatching) return;
    for (const subscription of this.topics.keys()) this.read(subscription);
  }

  /** Hands on `first` and what is queued behind it. The count is bounded, so that a flood cannot hold the thread. */
  read(subscription: RclSubscription, first = this.rcl.takeRaw(subscription.handle)): void {
    for (let message = first, count = 1; message; count++) {
      const next = count > STATE_DEPTH ? undefined : this.rcl.takeRaw(subscription.handle);
      this.topics.get(subscription)?.(message, next === undefined && !this.isBatching);
      message = next;
    }
  }

  /** Only inside a ROS callback can the wait set be changed at once. Elsewhere that blocks until the wait ends. */
  private arrange(): void {
    const { node, topics } = this;
    this.isBatching = this.shouldBatch;
    const others = node._subscriptions.filter((subscription) => !topics.has(subscription));
    node._subscriptions = this.isBatching ? others : [...topics.keys(), ...others];
    node.syncHandles();
  }
}
