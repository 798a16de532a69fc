// A robot as its file has it, faults and all. A fault stops the load only if the chain runs through it.
import type { PositionBasedVelocity } from '../model/position-based-velocity.js';
import type { RobotJoint } from '../model/robot.js';
import type { FileError, Place } from './file-error.js';

export interface DraftLink extends Place {
  readonly name: string;
}

/** Its `mimic` is as written: the leader may be a mimic too, or may not exist. */
export interface DraftJoint extends RobotJoint, Place {
  readonly softLimits?: { readonly lower?: number; readonly upper?: number };
  readonly positionBasedVelocity?: PositionBasedVelocity;
  /** What makes its pose unknowable. The fields that could not be read hold defaults. */
  readonly faults: readonly FileError[];
  /** What makes its limits unknowable, which does not matter in a mimic joint. */
  readonly limitFaults: readonly FileError[];
  /** For the user, if this joint is on the chain. */
  readonly warnings: readonly string[];
}

export interface Draft {
  readonly file?: string;
  readonly name: string;
  readonly links: readonly DraftLink[];
  readonly joints: readonly DraftJoint[];
  /** Where the format itself says what base and tip are. */
  readonly ends?: { readonly base: string; readonly tip: string };
  readonly warnings: readonly string[];
}
