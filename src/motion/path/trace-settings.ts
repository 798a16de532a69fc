import type { Preferences } from '../inputs.js';
import type { JointRanges } from '../limits.js';

export interface TraceSettings extends Preferences, JointRanges {
  /** The largest error at the end of the path, in m and rad. */
  readonly tolerance: number;
  /** At most 1. Scales every step. */
  readonly fineness: number;
  /** Use some of the tolerance, rather than swing the joints beside a singularity. */
  readonly isLenient: boolean;
  /** Spend spare joints on keeping clear of the limits, rather than on moving least. */
  readonly avoidsLimits: boolean;
}
