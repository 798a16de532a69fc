// Where a number stops being believable in metres or radians, and is more likely millimetres or degrees.
import { TURN } from '../math/angle.js';

/** In m. The longest links built, on space-station arms, are about 7 m. */
export const LONGEST_LINK = 20;
/** In m. An arm with no length above this has its metres declared as millimetres. */
export const SHORTEST_ARM = 0.01;
/** A fixed angle is never written as more than a turn; the margin is for 2π rounded up. */
export const LARGEST_FIXED_ANGLE = TURN + 0.02;
/** In rad. Joint ranges of two turns each way are common, and wider ones are rare. */
export const LARGEST_JOINT_ANGLE = 3 * TURN;
/** In rad/s. The fastest wrists reach about 50. */
export const FASTEST_TURN = 55;

/** π/2 or π typed to two decimals is this near the true value. */
const TYPED_PI_SLACK = 0.002;

/** Whether `value` is π/2, π or 2π, as typed. Nobody builds a twist of 1.571°, or stops a joint at 3.142°. */
export const isRadianLike = (value: number): boolean =>
  [0.5, 1, 2].some((share) => Math.abs(Math.abs(value) - share * Math.PI) < share * TYPED_PI_SLACK);
