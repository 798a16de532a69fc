import { findPrefix } from '../../runtime/ament.js';
import type { Decoder, Encoder } from '../wire/codec.js';
import { sendGoal, type ActionClient } from './action-client.js';
import { createActionServer, type ActionGoal } from './action.js';
import { Guard } from './guard.js';
import { bestEffort, toRclQos, type Qos } from './qos.js';
import type { Logger, Rcl, RclNode, RclPublisher, RclSubscription } from './rclnodejs.js';
import { STATE_DEPTH, StateReader, type StateReceiver } from './state-reader.js';

export interface Publisher<Message> {
  /** In full, after remapping. */
  readonly topic: string;
  readonly subscriberCount: number;
  publish(message: Message): void;
  close(): void;
}

export interface Subscription {
  /** In full, after remapping. */
  readonly topic: string;
  readonly publisherCount: number;
  close(): void;
}

export interface Client<Request, Response> {
  readonly available: boolean;
  /** Undefined if no answer comes within `timeout` seconds. */
  call(request: Request, timeout: number): Promise<Response | undefined>;
  close(): void;
}

/** How long the last messages may take to be acknowledged at shutdown, all together. */
const FLUSH_NANOSECONDS = 300_000_000n;

/**
 * A node's topics, services and actions. A topic's `kind` is a codec, for raw CDR, or a type's name, for
 * rclnodejs's slower conversion. No callback's fault ends the process.
 */
export class Endpoints {
  readonly log: Logger;
  /** As in '/left/arm_ik'. */
  readonly fullName: string;
  readonly guard: Guard;
  readonly states: StateReader;
  private readonly publishers = new Set<RclPublisher>();
  private closed = false;

  constructor(
    private readonly rcl: Rcl,
    protected readonly node: RclNode,
  ) {
    this.log = node.getLogger();
    this.fullName = node.getFullyQualifiedName();
    this.guard = new Guard(this.log);
    this.states = new StateReader(rcl, node);
  }

  /** A topic's full name, after remapping. */
  resolve(topic: string): string {
    return this.node.resolveTopicName(topic);
  }

  /** Whether a message, service or action type is installed. */
  hasType(type: string): boolean {
    // Asked for a package that is not there, rclnodejs complains on the terminal of each place that it looked in.
    if (findPrefix(type.split('/')[0], process.env) === undefined) return false;
    try {
      return Boolean(this.rcl.require(type));
    } catch {
      return false;
    }
  }

  /** The names of a message type's fields as installed, or undefined where the type is not. */
  fieldsOf(type: string): string[] | undefined {
    return this.hasType(type)
      ? this.rcl.require(type).ROSMessageDef.fields.map((field) => field.name)
      : undefined;
  }

  publisher<Message>(kind: Encoder<Message> | string, topic: string, qos: Qos): Publisher<Message> {
    const isRaw = typeof kind !== 'string';
    const options = { qos: toRclQos(this.rcl, qos) };
    const publisher = this.node.createPublisher(isRaw ? kind.type : kind, topic, options);
    this.publishers.add(publisher);
    const isOpen = (): boolean => !this.closed && this.publishers.has(publisher);
    return {
      topic: publisher.topic,
      get subscriberCount() {
        return isOpen() ? publisher.subscriptionCount : 0;
      },
      publish(message) {
        if (isOpen()) publisher.publish(isRaw ? kind.encode(message) : message);
      },
      close: () => {
        if (isOpen()) this.node.destroyPublisher(publisher);
        this.publishers.delete(publisher);
      },
    };
  }

  subscribe<Message>(
    kind: Decoder<Message> | string,
    topic: string,
    qos: Qos,
    receive: (message: Message) => unknown,
  ): Subscription {
    const isRaw = typeof kind !== 'string';
    const take = isRaw ? this.decoding(kind, topic, receive) : this.guard.wrap(topic, receive);
    const options = { qos: toRclQos(this.rcl, qos), isRaw, enableTypedArray: false };
    return this.opened(
      this.node.createSubscription(
        isRaw ? kind.type : kind,
        topic,
        options,
        (message) => this.closed || take(message),
      ),
    );
  }

  /** For a topic that a robot sends in every cycle. It takes any publisher, and `states` says when it is read. */
  subscribeToState<Message>(
    kind: Decoder<Message>,
    topic: string,
    receive: StateReceiver<Message>,
  ): Subscription {
    const options = { qos: toRclQos(this.rcl, bestEffort(STATE_DEPTH)), isRaw: true };
    const subscription = this.node.createSubscription(kind.type, topic, options, (bytes) =>
      this.states.read(subscription, bytes),
    );
    this.states.add(subscription, this.decoding(kind, topic, receive));
    return this.opened(subscription);
  }

  /** Where `answer` throws, the client gets a response of default values rather than none. */
  serve<Request, Response>(
    type: string,
    name: string,
    answer: (request: Request) => Response | Promise<Response>,
  ): void {
    const respond = async (request: Request, client: { send(response: unknown): void }): Promise<void> => {
      let response: unknown = {};
      try {
        response = await answer(request);
      } finally {
        if (!this.closed) client.send(response);
      }
    };
    preload(this.rcl.require(type));
    this.node.createService(type, name, { enableTypedArray: false }, (request, client) => {
      respond(request, client).catch((error: unknown) => this.guard.report(name, error));
    });
  }

  client<Request, Response>(type: string, name: string): Client<Request, Response> {
    const client = this.node.createClient(type, name, { enableTypedArray: false });
    let closed = false;
    const isOpen = (): boolean => !closed && !this.closed;
    return {
      get available() {
        return isOpen() && client.isServiceServerAvailable();
      },
      async call(request, timeout) {
        if (!isOpen()) return undefined;
        try {
          return (await client.sendRequestAsync(request, { timeout: Math.ceil(1000 * timeout) })) as Response;
        } catch (error) {
          if ((error as Error).name === 'TimeoutError') return undefined;
          throw error;
        }
      },
      close: () => {
        if (isOpen()) this.node.destroyClient(client);
        closed = true;
      },
    };
  }

  actionClient<Goal, Result>(type: string, name: string): ActionClient<Goal, Result> {
    const client = new this.rcl.ActionClient(this.node, type, name, { enableTypedArray: false });
    let closed = false;
    const isOpen = (): boolean => !closed && !this.closed;
    return {
      get available() {
        return isOpen() && client.isActionServerAvailable();
      },
      send: (goal) => sendGoal(client, goal, isOpen),
      close() {
        if (isOpen()) client.destroy();
        closed = true;
      },
    };
  }

  serveAction<Request, Feedback, Result>(
    type: string,
    name: string,
    start: (goal: ActionGoal<Request, Feedback, Result>) => void,
    accepts: (request: Request) => boolean = () => true,
  ): void {
    preload(this.rcl.require(type));
    createActionServer({ rcl: this.rcl, node: this.node, guard: this.guard }, type, name, start, accepts);
  }

  /** Lets the last messages arrive. Afterwards the endpoints do nothing, so late callers do no harm. */
  protected closeEndpoints(): void {
    this.closed = true;
    this.states.close();
    const deadline = process.hrtime.bigint() + FLUSH_NANOSECONDS;
    for (const publisher of this.publishers) {
      const left = deadline - process.hrtime.bigint();
      if (left > 0n) publisher.waitForAllAcked(left);
    }
  }

  private decoding<Message, Rest extends unknown[]>(
    kind: Decoder<Message>,
    topic: string,
    receive: (message: Message, ...rest: Rest) => unknown,
  ): (bytes: Buffer, ...rest: Rest) => void {
    return this.guard.wrap(topic, (bytes: Buffer, ...rest: Rest) => {
      const message = kind.decode(bytes);
      if (message !== undefined) return receive(message, ...rest);
      return this.guard.report(topic, `dropped a message whose bytes are not a ${kind.type}.`);
    });
  }

  private opened(subscription: RclSubscription): Subscription {
    let closed = false;
    const isOpen = (): boolean => !closed && !this.closed;
    return {
      topic: subscription.topic,
      get publisherCount() {
        return isOpen() ? subscription.publisherCount : 0;
      },
      close: () => {
        this.states.remove(subscription);
        if (isOpen()) this.node.destroySubscription(subscription);
        closed = true;
      },
    };
  }
}

/** rclnodejs reads the files of a service or an action at its first use, which would hold up a first stop by some 10 ms. */
function preload(type: object): void {
  for (const name of [
    'Request',
    'Response',
    'impl',
    'SendGoalService',
    'GetResultService',
    'FeedbackMessage',
  ]) {
    const part = (type as Record<string, object | undefined>)[name];
    if (part) preload(part);
  }
}
