import type { ReportPort } from '../../control/ports.js';
import { CODES, type Code, type Status } from '../../control/targets/status.js';
import type { Trajectory } from '../../motion/trajectory.js';
import { steadySeconds } from '../core/steady.js';
import type { Publisher } from '../core/endpoints.js';
import { reliable } from '../core/qos.js';
import { toStamp } from '../wire/basics.js';
import { status as statusCodec, type StatusMessage } from '../wire/status.js';
import type { ArmNode } from './parameters.js';
import { fromTarget } from './poses.js';

/** Each target of a burst has two statuses, and a slow subscriber should still get them all. */
const STATUS_DEPTH = 2000;
/** The log shows each code at most this often, in s. */
const LOG_INTERVAL = 1;
const UNREMARKABLE: readonly Code[] = ['MOVING', 'REACHED', 'PREEMPTED'];

/** Publishes every status, and logs those that someone watching the terminal would want to see. */
export class Reporter implements ReportPort {
  latest: Status | undefined;
  baseFrame: () => string = () => '';
  planned: (trajectory: Trajectory) => void = () => {};
  private readonly statuses: Publisher<StatusMessage>;
  private readonly loggedAt = new Map<Code, number>();

  constructor(private readonly node: ArmNode) {
    this.statuses = node.publisher(statusCodec, '~/status', reliable(STATUS_DEPTH));
  }

  status(status: Status): void {
    const { id, kind, target, code, message } = status;
    this.latest = status;
    const header = { stamp: toStamp(this.node.clock.now()), frame_id: this.baseFrame() };
    this.statuses.publish({
      header,
      id,
      kind,
      target: fromTarget(target),
      code: CODES.indexOf(code),
      message,
    });

    const now = steadySeconds();
    if (UNREMARKABLE.includes(code) || now - (this.loggedAt.get(code) ?? -Infinity) < LOG_INTERVAL) return;
    this.loggedAt.set(code, now);
    // What the node is waiting for has been logged already.
    const reason = code === 'NOT_READY' ? '.' : `: ${message}`;
    this.log(code === 'STOPPED' ? 'info' : 'warn', `Target ${id}: ${code}${reason}`);
  }

  log(level: 'info' | 'warn' | 'error', text: string): void {
    this.node.log[level](text);
  }
}
