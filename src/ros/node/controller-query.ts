import type { ControllerFacts } from '../../control/ports.js';
import { steadySeconds } from '../core/steady.js';
import { RemoteParameters } from '../core/remote-parameters.js';
import type { ArmNode } from './parameters.js';

const POLL_PERIOD = 0.05;
/** A controller can be configured anew without its subscription being seen to go, so it is asked again, in s. */
const ASK_AGAIN = 2;
/** How long after its subscription a controller's parameter service may take to be discovered, in s. */
const DISCOVERY = 1.5;
/** A controller that has not answered for this long, in s, is not going to. */
const PATIENCE = 5;
const QUESTIONS = [
  'joints',
  'interface_name',
  'allow_partial_joints_goal',
  'interpolation_method',
  'allow_trajectory_replacement',
  'update_rate',
];

/** Keeps up with what the controller's own parameters say, through its restarts. */
export class ControllerQuery {
  private readonly remote: RemoteParameters;
  private readonly stopPolling: () => void;
  private answer: ControllerFacts | 'unknown' | undefined;
  private listeners = 0;
  private listeningSince = 0;
  private askedAt = -Infinity;
  private isAsking = false;
  /** Counts the times that the listeners have all gone, so that a late answer from before is not believed. */
  private generation = 0;

  /** `isExpected` says whether there is reason to wait for a service that has not been discovered yet. */
  constructor(
    node: ArmNode,
    controller: string,
    private readonly countListeners: () => number,
    private readonly isExpected: () => boolean,
  ) {
    this.remote = new RemoteParameters(node, controller);
    this.stopPolling = node.every(POLL_PERIOD, () => this.poll());
  }

  close(): void {
    this.stopPolling();
    this.remote.close();
  }

  get facts(): ControllerFacts | 'asking' | 'unknown' {
    if (this.answer) return this.answer;
    const isNew = this.listeners === 0 || steadySeconds() - this.listeningSince < DISCOVERY;
    return this.remote.available || (isNew && this.isExpected()) ? 'asking' : 'unknown';
  }

  get isOverdue(): boolean {
    return steadySeconds() - this.listeningSince > PATIENCE;
  }

  private async poll(): Promise<void> {
    const listeners = this.countListeners();
    if (listeners !== this.listeners) this.askedAt = -Infinity;
    this.listeners = listeners;
    if (listeners === 0) {
      this.answer = undefined;
      this.listeningSince = steadySeconds();
      this.generation++;
    }
    const isDue = !this.answer || steadySeconds() - this.askedAt > ASK_AGAIN;
    if (listeners === 0 || !isDue || this.isAsking || !this.remote.available) return;

    const { generation } = this;
    this.isAsking = true;
    this.askedAt = steadySeconds();
    const answer = await this.ask().finally(() => (this.isAsking = false));
    if (answer && generation === this.generation && JSON.stringify(answer) !== JSON.stringify(this.answer)) {
      this.answer = answer;
    }
  }

  /** Undefined where any question goes unanswered. */
  private async ask(): Promise<ControllerFacts | 'unknown' | undefined> {
    const values: unknown[] = [];
    for (const name of QUESTIONS) {
      const reply = await this.remote.ask(name, 1);
      if (!reply) return undefined;
      values.push(reply.value);
    }
    const [joints, interfaceName, takesPartialGoals, interpolation, splices, updateRate] = values;
    if (!Array.isArray(joints) || joints.length === 0) return 'unknown';
    return {
      joints: joints.map(String),
      interfaceName: typeof interfaceName === 'string' && interfaceName !== '' ? interfaceName : undefined,
      takesPartialGoals: takesPartialGoals === true,
      interpolation: typeof interpolation === 'string' ? interpolation : undefined,
      splices: splices === true,
      updateRate: Number(updateRate) > 0 ? Number(updateRate) : undefined,
    };
  }
}
