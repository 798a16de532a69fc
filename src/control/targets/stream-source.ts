import { Silence } from '../silence.js';
import type { Code } from './status.js';

/** A sender of streamed poses or velocities. All that it sends without a pause is one target. */
export class StreamSource {
  private readonly messages: Silence;
  private readonly usable: Silence;
  private isBlocked = false;
  private refusals = new Map<Code, Silence>();

  constructor(private readonly timeout: number) {
    this.messages = new Silence(timeout);
    this.usable = new Silence(timeout);
  }

  /** No message that could be followed has come for the timeout. */
  get hasLapsed(): boolean {
    return this.usable.isSilent;
  }

  /** Notes a message. False where it belongs to a stream that has been ended and has not paused since. */
  admit(now: number): boolean {
    if (this.messages.isSilent) this.isBlocked = false;
    this.messages.hear(now);
    return !this.isBlocked;
  }

  accept(now: number): void {
    this.usable.hear(now);
  }

  /** Notes a refusal. True where it is news: the same one is not reported again while it keeps coming. */
  refuse(code: Code, now: number): boolean {
    const silence = this.refusals.get(code) ?? new Silence(this.timeout);
    const isNews = silence.isSilent;
    silence.hear(now);
    this.refusals.set(code, silence);
    return isNews;
  }

  block(): void {
    this.isBlocked = true;
  }

  unblock(): void {
    this.isBlocked = false;
  }

  tick(now: number): void {
    for (const silence of [this.messages, this.usable, ...this.refusals.values()]) silence.tick(now);
  }
}
