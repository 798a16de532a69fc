// Interpolation between two trajectory points, as joint_trajectory_controller does it. It shares nothing with the
// planner on purpose: a fault that both had would never show.

/** Velocities and accelerations may be empty. */
export interface Sample {
  readonly positions: readonly number[];
  readonly velocities: readonly number[];
  readonly accelerations: readonly number[];
}

/** `time` counts from the trajectory's start. */
export type TimedSample = Sample & { readonly time: number };

/**
 * Hermite bases on 0..1: for each of the start's and end's position, then velocity, then acceleration, the
 * coefficients of the polynomial that weighs it, lowest power first.
 */
const LINEAR = [
  [1, -1],
  [0, 1],
];
const CUBIC = [
  [1, 0, -3, 2],
  [0, 0, 3, -2],
  [0, 1, -2, 1],
  [0, 0, -1, 1],
];
const QUINTIC = [
  [1, 0, 0, -10, 15, -6],
  [0, 0, 0, 10, -15, 6],
  [0, 1, 0, -6, 8, -3],
  [0, 0, 0, -4, 7, -3],
  [0, 0, 0.5, -1.5, 1.5, -0.5],
  [0, 0, 0, 0.5, -1, 0.5],
];

const derive = (polynomial: number[]): number[] => polynomial.slice(1).map((c, power) => c * (power + 1));
const evaluate = (polynomial: number[], x: number): number =>
  polynomial.reduceRight((sum, c) => sum * x + c, 0);

/** The state `time` seconds into a segment that lasts `duration`. */
export function interpolate(from: Sample, to: Sample, duration: number, time: number): Sample {
  const hasVelocities = from.velocities.length > 0 && to.velocities.length > 0;
  const hasAccelerations = from.accelerations.length > 0 && to.accelerations.length > 0;
  if (hasAccelerations && !hasVelocities) {
    // The real controller has no case for this, and leaves its output at zero.
    return atRest(from.positions.map(() => 0));
  }
  const basis = hasAccelerations ? QUINTIC : hasVelocities ? CUBIC : LINEAR;
  // Measured from the start, so that large positions lose no digits in a short segment.
  const travel = to.positions.map((position, joint) => position - from.positions[joint]);
  const ends = [
    travel.map(() => 0),
    travel,
    from.velocities,
    to.velocities,
    from.accelerations,
    to.accelerations,
  ];

  const derivative = (order: number, polynomials: number[][]): number[] => {
    const weights = polynomials.map((p, i) => evaluate(p, time / duration) * duration ** ((i >> 1) - order));
    return travel.map((_, joint) => weights.reduce((sum, weight, i) => sum + weight * ends[i][joint], 0));
  };
  const slopes = basis.map(derive);
  return {
    positions: derivative(0, basis).map((moved, joint) => from.positions[joint] + moved),
    velocities: derivative(1, slopes),
    accelerations: derivative(2, slopes.map(derive)),
  };
}

export function atRest(positions: readonly number[]): Sample {
  const zeros = positions.map(() => 0);
  return { positions, velocities: zeros, accelerations: zeros };
}

/** With zeros for the derivatives that it lacks. */
export function completed(point: Sample): Sample {
  const { velocities, accelerations } = atRest(point.positions);
  return {
    positions: point.positions,
    velocities: point.velocities.length > 0 ? point.velocities : velocities,
    accelerations: point.accelerations.length > 0 ? point.accelerations : accelerations,
  };
}
