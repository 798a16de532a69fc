export const TURN = 2 * Math.PI;
export const TURNS_PER_RADIAN = 1 / TURN;

/** The same direction, within [-π, π]. */
export function wrapAngle(angle: number): number {
  return angle - TURN * Math.floor(angle / TURN + 0.5);
}
