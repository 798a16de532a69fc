// The part of rclnodejs that we use, typed here so that the project builds without ROS, and loaded on demand.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

export interface Logger {
  info(message: string): void;
  warn(message: string): void;
  error(message: string): void;
}

export interface EntityOptions {
  qos?: unknown;
  isRaw?: boolean;
  enableTypedArray?: boolean;
}

export interface RclPublisher {
  readonly topic: string;
  readonly subscriptionCount: number;
  publish(message: unknown): void;
  waitForAllAcked(nanoseconds: bigint): boolean;
}

export interface RclSubscription {
  readonly topic: string;
  readonly publisherCount: number;
  readonly handle: object;
}

export interface RclClient {
  isServiceServerAvailable(): boolean;
  sendRequestAsync(request: unknown, options: { timeout: number }): Promise<unknown>;
}

export interface RclGoalHandle {
  readonly request: { toPlainObject(typedArrays: boolean): unknown };
  readonly isCancelRequested: boolean;
  publishFeedback(feedback: unknown): void;
  succeed(): void;
  abort(): void;
  canceled(): void;
}

export interface RclSentGoal {
  readonly accepted: boolean;
  cancelGoal(): Promise<unknown>;
  getResult(): Promise<unknown>;
  isSucceeded(): boolean;
  isCanceled(): boolean;
}

export interface RclActionClient {
  isActionServerAvailable(): boolean;
  sendGoal(goal: unknown): Promise<RclSentGoal>;
  destroy(): void;
}

export interface RclNode {
  name(): string;
  namespace(): string;
  getFullyQualifiedName(): string;
  getLogger(): Logger;
  resolveTopicName(name: string): string;
  createPublisher(type: string, topic: string, options: EntityOptions): RclPublisher;
  createSubscription(
    type: string,
    topic: string,
    options: EntityOptions,
    receive: (message: never) => void,
  ): RclSubscription;
  destroyPublisher(publisher: RclPublisher): void;
  destroySubscription(subscription: RclSubscription): void;
  createService(
    type: string,
    name: string,
    options: EntityOptions,
    answer: (request: never, response: { send(response: unknown): void }) => void,
  ): unknown;
  createClient(type: string, name: string, options: EntityOptions): RclClient;
  destroyClient(client: RclClient): void;
  createGuardCondition(triggered: () => void): { trigger(): void };
  spin(longestWaitMs: number): void;
  stop(): void;
  /** Inner parts: the subscriptions that wake it, the call that makes a change to them count, and its dispatcher. */
  _subscriptions: RclSubscription[];
  syncHandles(): void;
  execute(handles: object[]): void;
}

export interface Rcl {
  init(context: undefined, argv: string[]): Promise<void>;
  shutdown(): void;
  removeSignalHandlers(): void;
  require(type: string): { ROSMessageDef: { fields: { name: string }[] } };
  Node: new (
    name: string,
    namespace: string,
    context: undefined,
    options: { startParameterServices: boolean; startTypeDescriptionService: boolean },
    localArguments: string[],
  ) => RclNode;
  QoS: new (history: number, depth: number, reliability: number, durability: number) => unknown;
  ActionServer: new (
    node: RclNode,
    type: string,
    name: string,
    execute: (goal: RclGoalHandle) => Promise<unknown>,
    acceptGoal: (request: unknown) => number,
    startGoal: undefined,
    acceptCancel: (goal: RclGoalHandle) => number,
  ) => unknown;
  ActionClient: new (node: RclNode, type: string, name: string, options: EntityOptions) => RclActionClient;
  GoalResponse: { ACCEPT: number; REJECT: number };
  CancelResponse: { ACCEPT: number; REJECT: number };
  /** From its addon: the oldest message that a subscription has queued. */
  takeRaw(handle: object): Buffer | undefined;
}

/** Imported outside its ROS environment, rclnodejs deletes its own build; so that is checked first. */
export async function loadRclnodejs(): Promise<Rcl> {
  const folder = process.env.ARM_IK_RCLNODEJS;
  const entry = join(folder ?? '', 'dist', 'index.js');
  if (!folder || !process.env.AMENT_PREFIX_PATH || !existsSync(entry)) {
    throw new Error(
      'This program needs the ROS environment that arm-ik sets up: start it with `arm-ik node`, `arm-ik sim` or `arm-ik exec`.',
    );
  }
  const { default: rcl } = (await import(pathToFileURL(entry).href)) as { default: Rcl };
  // Its own handler would destroy every node before a last stop could be sent.
  rcl.removeSignalHandlers();
  const addon = createRequire(entry)('../build/Release/rclnodejs.node') as { rclTakeRaw: Rcl['takeRaw'] };
  return Object.assign(rcl, { takeRaw: addon.rclTakeRaw });
}
