import type { Pose } from '../math/pose.js';
import type { Chain, JointLimits } from '../model/chain.js';
import type { Robot } from '../model/robot.js';
import type { LimitsFile } from './limits/parse-limits.js';
import type { Srdf } from './srdf.js';

/** How to take an arm out of a robot description. */
export interface ArmOptions {
  /** The link that poses are given in: one above the arm, or fixed to such a one. Default: the root link. */
  base?: string;
  /** The link to place. Default: the tool frame at the end of the longest arm. */
  tip?: string;
  /** MoveIt's SRDF: its text, or what `parseSrdf` made of it. Its arm's group gives the default base and tip. */
  srdf?: string | Srdf;
  /** The tool's frame in the tip link. */
  tool?: Pose;
  /** Limits that replace the description's and the limits file's, by joint name. */
  limits?: Record<string, Partial<JointLimits>>;
  /** MoveIt's `joint_limits.yaml`, from `parseLimits`. Its limits replace the description's. */
  limitsFile?: LimitsFile;
  /** Narrow the position limits to the URDF's `<safety_controller>`. Default: false. */
  softLimits?: boolean;
  /** For a DH table that does not state its own. */
  convention?: 'standard' | 'modified';
  /** What messages call the text. It also names a DH table that has no `name`. */
  fileName?: string;
}

/** What a URDF or DH text holds. */
export interface Description {
  readonly chain: Chain;
  readonly robot: Robot;
  /** The robot as URDF: the text itself, or a DH table converted. */
  readonly urdf: string;
  /** The absolute path of the file that it was read from. Relative mesh paths start there. */
  readonly file?: string;
  /** The SRDF that was given with it. */
  readonly srdf?: Srdf;
  /** What the user should be told once, such as limits that were assumed. */
  readonly warnings: readonly string[];
}
