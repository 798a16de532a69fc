import { simulatedClock, systemClock, type Clock } from './clock.js';
import { steadySeconds } from './steady.js';
import { Endpoints } from './endpoints.js';
import { parameter, type ParameterTable } from './parameter-kinds.js';
import { serveParameters } from './parameter-services.js';
import type { ParameterSection } from './parameter-sources.js';
import { Parameters } from './parameters.js';
import type { Rcl, RclNode } from './rclnodejs.js';

const COMMON_PARAMETERS = {
  use_sim_time: parameter.boolean(false, 'Take the time from /clock, as a simulator publishes it.'),
};

/** Messages end the wait at once. This only bounds how long adding an endpoint, or stopping, has to wait. */
const LONGEST_WAIT_MS = 50;

/** What the nodes of one process share. */
export interface RosProcess {
  readonly rcl: Rcl;
  readonly overrides: readonly ParameterSection[];
  readonly nodes: Pick<RosNode, 'spin' | 'finish' | 'close'>[];
  /** Ends the program as a signal would, with this exit code. */
  readonly exit: (code: number) => void;
}

/** rclnodejs's parameters, and with them its clock, are left unused: see `splitArguments`. */
export function createRclNode(rcl: Rcl, name: string, localArguments: string[] = []): RclNode {
  const options = { startParameterServices: false, startTypeDescriptionService: false };
  return new rcl.Node(name, '', undefined, options, localArguments);
}

/** A node with its parameters, clock and timers. */
export class RosNode<Table extends ParameterTable = ParameterTable> extends Endpoints {
  readonly parameters: Parameters<Table & typeof COMMON_PARAMETERS>;
  readonly clock: Clock;
  private readonly timerStops = new Set<() => void>();
  private readonly shutdownHooks: (() => unknown)[] = [];

  constructor(
    private readonly process: RosProcess,
    node: RclNode,
    table: Table,
  ) {
    super(process.rcl, node);
    this.parameters = new Parameters({ ...table, ...COMMON_PARAMETERS }, this.fullName, process.overrides);
    for (const warning of this.parameters.warnings) this.log.warn(warning);
    this.clock = this.parameters.values.use_sim_time ? simulatedClock(this) : systemClock();
    serveParameters(this, this.parameters, this.clock);
    process.nodes.push(this);
  }

  /** Adds a node that only serves the defaults of `table`. `name` is resolved as a topic's would be. */
  addParameterNode(name: string, table: ParameterTable): void {
    const path = (name.startsWith('/') ? name : `${this.node.namespace()}/${name}`)
      .split('/')
      .filter(Boolean);
    const remaps = ['--ros-args', '-r', `__node:=${path.pop()}`, '-r', `__ns:=/${path.join('/')}`];
    new RosNode({ ...this.process, overrides: [] }, createRclNode(this.process.rcl, 'node', remaps), table);
  }

  /** Calls `tick` every `period` seconds of steady time, skipping ticks that were missed. Returns its stop. */
  every(period: number, tick: () => unknown): () => void {
    const guarded = this.guard.wrap('timer', tick);
    let due = steadySeconds();
    let timer: NodeJS.Timeout;
    const schedule = (): void => {
      const now = steadySeconds();
      due += period * Math.max(1, Math.ceil((now - due) / period));
      timer = setTimeout(fire, Math.ceil(1000 * (due - now)));
    };
    const fire = (): void => {
      schedule();
      this.states.catchUp();
      guarded();
    };
    const stop = (): void => {
      clearTimeout(timer);
      this.timerStops.delete(stop);
    };
    schedule();
    this.timerStops.add(stop);
    return stop;
  }

  /** `hook` runs, and is awaited, when the program is told to end, while topics and timers still work. */
  onShutdown(hook: () => unknown): void {
    this.shutdownHooks.push(hook);
  }

  /** Ends the program as a signal would, with this exit code. */
  exit(code: number): void {
    this.process.exit(code);
  }

  spin(): void {
    this.node.spin(LONGEST_WAIT_MS);
  }

  async finish(): Promise<void> {
    for (const hook of this.shutdownHooks) {
      try {
        await hook();
      } catch (error) {
        this.guard.report('shutdown', error);
      }
    }
  }

  close(): void {
    for (const stop of this.timerStops) stop();
    this.closeEndpoints();
    this.node.stop();
  }
}
