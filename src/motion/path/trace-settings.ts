import type { Priority } from '../../ik/types.js';
import type { Preferences } from '../inputs.js';
import type { JointRanges } from '../limits.js';

/** A posture that spare joints move towards. Over the whole path they close all but exp(-gain) of the gap to it. */
export interface Lean {
  readonly posture: ArrayLike<number>;
  readonly gain: number;
}

/** What the caller asks of the joints along a path. */
export interface TraceRules extends Preferences, JointRanges {
  /** The largest error at the end of the path, in m and rad. */
  readonly tolerance: number;
  readonly priority: Priority;
}

/** One way of trying to keep those rules. */
export interface TraceSettings extends TraceRules {
  /** At most 1. Scales every step. */
  readonly fineness: number;
  /** Use some of the tolerance, rather than swing the joints beside a singularity. */
  readonly isLenient: boolean;
  /** Spend spare joints on keeping clear of the limits, rather than on moving least. */
  readonly avoidsLimits: boolean;
  readonly lean?: Lean;
}

/** The value of a joint at a `fraction` of the path, if it is locked. One that starts elsewhere moves there steadily. */
export function lockedAt(
  { locked }: TraceRules,
  joint: number,
  start: ArrayLike<number>,
  fraction: number,
): number | undefined {
  const value = locked[joint];
  return value === undefined ? undefined : value + (1 - fraction) * (start[joint] - value);
}
