// The least travel time within a path's limits, by a primal-dual interior-point method. Each condition touches three
// neighbouring coefficients, so an iteration is one banded solve and its cost is linear in the path's length.
// The jerk's bound 1/√b is convex, so it lies above its tangent: a step that is safe for the tangent is safe, and
// every iterate keeps to the limits.
import { BandedSystem } from '../../math/banded-system.js';
import { weigh } from './grid.js';
import type { Station, TimingProblem } from './timing-problem.js';

/** The barrier's first and last weights, for up to six joints. The result is slower than the best by about the last. */
const FIRST_BARRIER = 0.1;
const LAST_BARRIER = 0.005;
/** Its first weight from a start that is nearly the answer. Tuned. */
const WARM_BARRIER = 0.02;
/** Each jerk bound's barrier favours standing still. With more joints than this, they would outweigh the time. */
const USUAL_JOINTS = 6;
/** What a whole step multiplies the barrier's weight by. Tuned. */
const BARRIER_SHRINK = 0.3;
/** A step goes this share of the way to the nearest bound. Tuned. */
const TO_BOUND = 0.95;
/** Done when a step at the last barrier would change no squared speed by more than this share. */
const SETTLED = 0.1;
/** About five times the usual number. Stopping early costs only speed. */
const MOST_ITERATIONS = 80;

/** The coefficients of the squared speed. `start`, if given, is nearly the answer and within the limits; it is overwritten. */
export function solveTiming(problem: TimingProblem, start?: Float64Array): Float64Array {
  const solver = new TimingSolver(problem, start);
  let iterations = 1;
  while (solver.iterate() && iterations < MOST_ITERATIONS) iterations++;

  return solver.coefficients;
}

class TimingSolver {
  readonly coefficients: Float64Array;
  private readonly system: BandedSystem;
  // Two numbers for each row: one for its upper bound, one for its lower.
  private readonly inverseSlacks: Float64Array;
  private readonly multipliers: Float64Array;
  private readonly multiplierSteps: Float64Array;
  private barrier: number;
  private readonly lastBarrier: number;
  /** The largest share of a slack, and of a multiplier, that the whole of Newton's step would use up. */
  private slackUsed = 0;
  private multiplierUsed = 0;
  /** The share of `multiplierSteps` that is yet to be applied. */
  private dualShare = 0;

  constructor(
    private readonly problem: TimingProblem,
    start?: Float64Array,
  ) {
    const bounds = (2 * problem.rows.length) / 3;
    const dilution = Math.min(1, USUAL_JOINTS / problem.joints);
    this.barrier = (start ? WARM_BARRIER : FIRST_BARRIER) * dilution;
    this.lastBarrier = LAST_BARRIER * dilution;
    this.coefficients = start ?? cautiousStart(problem);
    this.system = new BandedSystem(problem.size);
    this.inverseSlacks = new Float64Array(bounds);
    this.multipliers = new Float64Array(bounds);
    this.multiplierSteps = new Float64Array(bounds);
  }

  /** False when there is no more to gain. */
  iterate(): boolean {
    const { system, coefficients: c } = this;
    const { stations, size } = this.problem;
    system.clear();
    for (const station of stations) this.assemble(station);
    system.pin(0);
    system.pin(size - 1);
    if (!system.solve()) return false;

    const step = system.vector;
    let change = 0;
    this.slackUsed = this.multiplierUsed = TO_BOUND;
    for (let k = 1; k < size - 1; k++) {
      change = Math.max(change, (3 * Math.abs(step[k])) / (c[k - 1] + c[k] + c[k + 1]));
      this.slackUsed = Math.max(this.slackUsed, -step[k] / c[k]);
    }
    if (!(change < Infinity)) return false;
    for (const station of stations) this.measureStep(station);
    const share = TO_BOUND / this.slackUsed;
    for (let k = 0; k < size; k++) c[k] += share * step[k];
    this.dualShare = TO_BOUND / this.multiplierUsed;

    const isDone = this.barrier === this.lastBarrier && change < SETTLED;
    const shrink = BARRIER_SHRINK ** Math.min(share, this.dualShare);
    this.barrier = Math.max(this.lastBarrier, shrink * this.barrier);
    return !isDone;
  }

  /** Adds the station's travel time and its bounds to Newton's equations. */
  private assemble({ column, basis, distance, firstRow, firstJerkRow, endRow }: Station): void {
    const { coefficients: c, multipliers, multiplierSteps, inverseSlacks, system, dualShare } = this;
    const { rows } = this.problem;
    const squaredSpeed = weigh(basis, 0, c, column);
    const slowness = 1 / Math.sqrt(squaredSpeed);
    /** Minus the derivative of the slowness by b. */
    const fall = slowness / (2 * squaredSpeed);
    // Weighting each barrier by its station's time makes the method blind to the scale of the speeds.
    const target = this.barrier * distance * slowness;
    let stiffness = (1.5 * distance * fall) / squaredSpeed;
    let force = distance * fall;

    for (let row = firstRow; row < endRow; row++) {
      const bound = row < firstJerkRow ? 1 : slowness;
      const value = weigh(rows, 3 * row, c, column);
      const up = 2 * row;
      const down = up + 1;
      const above = (inverseSlacks[up] = 1 / (bound - value));
      const below = (inverseSlacks[down] = 1 / (bound + value));
      multipliers[up] = dualShare === 0 ? target * above : multipliers[up] + dualShare * multiplierSteps[up];
      multipliers[down] =
        dualShare === 0 ? target * below : multipliers[down] + dualShare * multiplierSteps[down];
      const upper = multipliers[up] * above;
      const lower = multipliers[down] * below;
      // The two bounds have the gradients ±row + shift · basis. Their sum of squares is one square along
      // row + lean · basis, and another along the basis.
      const shift = row < firstJerkRow ? 0 : fall;
      const lean = (shift * (upper - lower)) / (upper + lower);
      const push = target * (below - above);
      const x = rows[3 * row] + lean * basis[0];
      const y = rows[3 * row + 1] + lean * basis[1];
      const z = rows[3 * row + 2] + lean * basis[2];
      system.add(column, x, y, z, upper + lower, push);
      stiffness += (upper + lower) * (shift * shift - lean * lean);
      force -= target * shift * (above + below) + lean * push;
    }
    system.add(column, basis[0], basis[1], basis[2], stiffness, force);
    // Keeping the coefficients positive keeps the speed so between the stations.
    const own = c[column + 1];
    system.add(column, 0, 1, 0, target / (own * own), target / own);
  }

  /** Finds the multipliers' steps, and how much of the step the station's bounds allow. */
  private measureStep({ column, basis, distance, firstRow, firstJerkRow, endRow }: Station): void {
    const { multipliers, multiplierSteps, inverseSlacks } = this;
    const { rows } = this.problem;
    const step = this.system.vector;
    const squaredSpeed = weigh(basis, 0, this.coefficients, column);
    const slowness = 1 / Math.sqrt(squaredSpeed);
    const boundFall = (slowness / (2 * squaredSpeed)) * weigh(basis, 0, step, column);
    const target = this.barrier * distance * slowness;
    let { slackUsed, multiplierUsed } = this;
    for (let row = firstRow; row < endRow; row++) {
      const shift = row < firstJerkRow ? 0 : boundFall;
      let rise = weigh(rows, 3 * row, step, column);
      for (let at = 2 * row; at < 2 * row + 2; at++, rise = -rise) {
        const used = (rise + shift) * inverseSlacks[at];
        const change = (multiplierSteps[at] = target * inverseSlacks[at] + multipliers[at] * (used - 1));
        if (used > slackUsed) slackUsed = used;
        if (-change > multiplierUsed * multipliers[at]) multiplierUsed = -change / multipliers[at];
      }
    }
    this.slackUsed = slackUsed;
    this.multiplierUsed = multiplierUsed;
  }
}

/** Coefficients so small that each row holds whatever the signs of its weights. */
function cautiousStart({ size, stations, rows }: TimingProblem): Float64Array {
  const start = new Float64Array(size).fill(Infinity);
  for (const { column, firstRow, firstJerkRow, endRow } of stations) {
    let plain = 0;
    let jerk = 0;
    for (let row = firstRow; row < endRow; row++) {
      const sum = Math.abs(rows[3 * row]) + Math.abs(rows[3 * row + 1]) + Math.abs(rows[3 * row + 2]);
      if (row < firstJerkRow) plain = Math.max(plain, sum);
      else jerk = Math.max(jerk, sum);
    }
    const most = TO_BOUND / Math.max(plain, Math.cbrt(jerk * jerk));
    for (let k = column; k < column + 3; k++) start[k] = Math.min(start[k], most);
  }
  start[0] = start[size - 1] = 0;
  return start;
}
