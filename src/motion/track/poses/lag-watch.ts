import type { Joint } from '../../../model/chain.js';
import type { State } from '../../trajectory.js';
import type { Scales } from '../../types.js';

/** In s. An arm that needs longer to catch up with its target no longer feels attached to it. */
const FAR_BEHIND = 0.45;
/** In s: how long the target must keep moving while the arm is far behind. One leap is no stream. */
const PERSISTENCE = 0.2;
/** In s: how long a finding stands. It bridges the turns of a wave, where the arm briefly catches up. */
const MEMORY = 1;
/** A rate above this share of its limit is held by it. */
const SATURATED = 0.97;

/** Finds out whether the limits hold a stream of poses back, and which of them. Times are on the tracker's clock. */
export class LagWatch {
  private behindSince = Infinity;
  /** When each scale was last found to hold the arm back. */
  private readonly foundAt = { velocityScale: -Infinity, accelerationScale: -Infinity };

  constructor(private readonly joints: readonly Joint[]) {}

  /** The target has stood still. */
  pause(): void {
    this.behindSince = Infinity;
    this.foundAt.velocityScale = this.foundAt.accelerationScale = -Infinity;
  }

  /** The target has moved, and the arm at `state` needs `catchUp` seconds to reach it. */
  note(now: number, catchUp: number, state: State, scales: Required<Scales>): void {
    this.behindSince = catchUp > FAR_BEHIND ? Math.min(this.behindSince, now) : Infinity;
    if (now - this.behindSince < PERSISTENCE) return;
    const isAtFullSpeed = this.joints.some(
      ({ velocity }, i) => Math.abs(state.velocities[i]) > SATURATED * scales.velocityScale * velocity,
    );
    this.foundAt[isAtFullSpeed ? 'velocityScale' : 'accelerationScale'] = now;
  }

  findings(now: number): (keyof Scales)[] {
    const scales = ['velocityScale', 'accelerationScale'] as const;
    return scales.filter((scale) => now - this.foundAt[scale] < MEMORY);
  }
}
