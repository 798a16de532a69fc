/**
 * A fault must be seen on this many ticks running. When this process has itself been held up, everything looks
 * late at the first tick after, until the messages that were waiting have been read.
 */
export const STRIKES = 3;

/** In s. A tick counts for no more than this, so that a step of the clock is not taken for a silence. */
const LONGEST_TICK = 0.05;

/** Tells when something that should keep coming has stopped. It begins silent. */
export class Silence {
  isSilent = true;
  private countedTo = 0;
  private quietFor = 0;
  private strikes = 0;

  constructor(private readonly timeout: number) {}

  hear(now: number): void {
    this.countedTo = now;
    this.quietFor = 0;
    this.strikes = 0;
    this.isSilent = false;
  }

  tick(now: number): void {
    this.quietFor += Math.min(Math.max(now - this.countedTo, 0), LONGEST_TICK);
    this.countedTo = now;
    if (this.quietFor > this.timeout && ++this.strikes >= STRIKES) this.isSilent = true;
  }
}
