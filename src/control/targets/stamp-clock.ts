/** In s. A pose that seems older than this on arrival was stamped by another clock, or is too stale to extrapolate. */
const LONGEST_DELAY = 0.15;

/** Finds when each pose of a stream was true, by our clock. Stamps take the network's jitter out of that. */
export class StampClock {
  private lastStamp = -Infinity;
  /** The least time that a pose of this stream seemed to take to arrive. */
  private leastDelay = Infinity;

  /** A stamp that is zero, or that does not advance, means now. */
  timeOf(stamp: number, arrival: number): number {
    const advances = stamp !== 0 && stamp > this.lastStamp;
    this.lastStamp = stamp;
    if (!advances) return arrival;
    this.leastDelay = Math.min(this.leastDelay, arrival - stamp);
    // Another clock's stamps still say how far apart the poses are.
    const offset = this.leastDelay >= 0 && this.leastDelay <= LONGEST_DELAY ? 0 : this.leastDelay;
    return Math.max(stamp + offset, arrival - LONGEST_DELAY);
  }
}
