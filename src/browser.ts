// Everything that needs no Node API.
export { Arm } from './arm/arm.js';
export { parseArm } from './arm/parse-arm.js';
export { decodeText } from './description/decode-text.js';
export type { ArmOptions } from './description/description.js';
export { FileError } from './description/file-error.js';
export { parseLimits, type LimitsFile } from './description/parse-limits.js';
export { parseSrdf, type Srdf } from './description/srdf.js';
export type * from './ik/types.js';
export type { Pose } from './math/pose.js';
export type { Quat } from './math/quat.js';
export type { Vec3 } from './math/vec3.js';
export type { Joint, JointLimits } from './model/chain.js';
export { InputError } from './model/input-error.js';
export type { Singularity, SingularityKind, ToolMotions } from './model/singularity.js';
export type * from './motion/track/types.js';
export type { Overrun, Start, State, Trajectory } from './motion/trajectory.js';
export type * from './motion/types.js';
