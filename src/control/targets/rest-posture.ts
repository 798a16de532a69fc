import type { JointSpace } from '../joint-space.js';
import type { Settings } from '../settings.js';
import type { TargetKind } from './status.js';

/** These keep the arm's posture. Every other kind of target chooses a new one. */
const KEEPS_POSTURE: readonly TargetKind[] = ['linear', 'stream', 'twist'];

/** What spare joints lean towards: the setting, or else where the last joint move, or someone else, left the arm. */
export class RestPosture {
  private kept: readonly number[] | undefined;
  /** Where the arm was when we last moved it. */
  private leftAt: readonly number[] = [];

  constructor(
    private readonly space: JointSpace,
    private readonly settings: Settings,
  ) {}

  /** The posture for a line or a stream that starts at `positions`. */
  from(positions: readonly number[]): number[] {
    return this.space.beside(this.settings.restPosture ?? this.kept ?? positions, positions);
  }

  /** Call it in every tick, with the kind of target that has the arm, and the arm as measured. */
  update(activity: TargetKind | 'stopping' | 'idle', positions: readonly number[]): void {
    if (activity === 'idle') {
      if (this.kept && this.space.distance(positions, this.leftAt) <= this.settings.goalTolerance) return;
      this.kept = positions;
    } else if (activity !== 'stopping') {
      // Until the arm is idle again, the posture is wherever the next target finds it.
      this.kept = KEEPS_POSTURE.includes(activity) ? (this.kept ?? positions) : undefined;
    }
    this.leftAt = positions;
  }
}
