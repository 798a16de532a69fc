import { steadySeconds } from './steady.js';
import type { Logger } from './rclnodejs.js';

/** A fault that comes with every message of a fast topic is logged this often, in seconds. */
const REPEAT_AFTER = 5;

/** Keeps faults in callbacks from ending the process, and from flooding the log. */
export class Guard {
  private readonly lastLogged = new Map<string, number>();

  constructor(private readonly log: Logger) {}

  /** `callback`, with whatever it throws or rejects with logged under `place`. */
  wrap<Given extends unknown[]>(
    place: string,
    callback: (...given: Given) => unknown,
  ): (...given: Given) => void {
    const report = (error: unknown): void => this.report(place, error);
    return (...given) => {
      try {
        const result = callback(...given);
        if (result instanceof Promise) result.catch(report);
      } catch (error) {
        report(error);
      }
    };
  }

  report(place: string, error: unknown): void {
    const now = steadySeconds();
    if (now - (this.lastLogged.get(place) ?? -Infinity) < REPEAT_AFTER) return;
    this.lastLogged.set(place, now);
    this.log.error(`${place}: ${error instanceof Error ? (error.stack ?? error.message) : String(error)}`);
  }
}
