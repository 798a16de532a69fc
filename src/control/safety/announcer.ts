import type { ReportPort } from '../ports.js';
import type { Unready } from './readiness.js';

/** A reason not to move is worth a line once it has lasted this long, in s. Discovery takes a moment at every start. */
const PATIENCE = 0.5;

/** Says what the node is waiting for, once for each cause, and says when the wait is over. */
export class Announcer {
  private readonly told = new Set<string>();
  private current: { cause: string; since: number } | undefined;
  private hasBeenReady = false;

  constructor(private readonly reports: ReportPort) {}

  update(unready: Unready | undefined, time: number): void {
    if (!unready) {
      if (!this.hasBeenReady || this.told.size > 0) this.reports.log('info', 'Ready for targets.');
      this.hasBeenReady = true;
      this.current = undefined;
      this.told.clear();
      return;
    }
    if (this.current?.cause !== unready.cause) this.current = { cause: unready.cause, since: time };
    if (time - this.current.since < PATIENCE || this.told.has(unready.cause)) return;
    this.told.add(unready.cause);
    this.reports.log('warn', unready.message);
  }
}
