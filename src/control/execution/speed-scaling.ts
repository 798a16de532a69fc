/** Below this, an estimated speed is that of an arm that has stuck or been switched off, not of a slider. */
export const SLOWEST_SLIDER = 0.05;

/** What a trajectory controller has shown of its speed slider. It lasts from one motion to the next. */
export class SpeedScaling {
  /** What the controller says. One that does not fill it in leaves it at 0, which is not believed. */
  reported: number | undefined;
  /** The speed at which the last motion ended, or any that has been reported since. */
  last = 1;
  /** A pause shows as a reference that stands still though it has a velocity, and lasts until that moves again. */
  seemsPaused = false;
  isReferenceStill = false;

  /** Takes the scaling in the controller's state. True where that is a change. */
  report(scaling: number | undefined): boolean {
    const isGiven = scaling !== undefined && scaling >= 0 && (scaling > 0 || this.reported !== undefined);
    if (!isGiven || scaling === this.reported) return false;
    this.reported = scaling;
    this.last = Math.min(scaling, 1);
    return true;
  }

  /** Takes the reference: whether it is where it last was, and whether it has a velocity. */
  observe({ isStill, isUnderWay }: { isStill: boolean; isUnderWay: boolean }, hasMotion: boolean): void {
    this.isReferenceStill = isStill;
    if (this.reported === 0 || (isStill && isUnderWay)) this.seemsPaused = true;
    else if (isUnderWay || this.reported !== undefined || !hasMotion) this.seemsPaused = false;
  }

  /** The speed to begin a motion with. `measured` is that of the motion under way, and `isHeard` that the state still comes. */
  expected(measured: number | undefined, isHeard: boolean): number {
    if (isHeard && this.seemsPaused) return 0;
    if (isHeard && this.reported !== undefined && this.reported < 1) return this.reported;
    const speed = measured ?? this.last;
    return speed >= SLOWEST_SLIDER ? speed : 1;
  }
}
