// The quickest timing of a joint path from rest to rest, within velocity, acceleration and jerk limits.
import { QuinticSpline } from '../../math/quintic-spline.js';
import { topSpeed } from '../../model/position-based-velocity.js';
import { restingAt } from '../inputs.js';
import { PathSample, type JointPath } from '../path/joint-path.js';
import type { State } from '../trajectory.js';
import { Grid, Stencil, weigh, type PathLimits } from './grid.js';
import { SPEED_MARGIN } from './spline-trajectory.js';
import { timingProblem } from './timing-problem.js';
import { solveTiming } from './timing-solver.js';

/** An excess up to this is cheaper to remove by slowing the whole path than by timing it again. */
const SMALL_EXCESS = 1.02;
/** In rad/s: what a joint that starts beyond its range may creep further at, by rounding, without holding up the rest. */
const CREEP = 1e-3;
const MOST_ROUNDS = 6;
/** A round starts from this share of the last one's squared speeds, so as to be clear of the limits. Tuned. */
const WARM_START = 0.9;

export interface TimedPath {
  readonly grid: Grid;
  /** Has a span for each cell of the grid. */
  readonly spline: QuinticSpline;
  /** The factor by which it must still be slowed, so that the limits hold at every instant. */
  readonly slowing: number;
}

/** The limits are imposed at three places in each cell. A cell that breaks them in between gets tighter ones in the next round. */
export function timePath(path: JointPath, given: PathLimits): TimedPath {
  const limits = withPositionBasedLimits(given);
  const grid = new Grid(path, limits);
  const slowings = new Float64Array(grid.cells).fill(1);
  const sample = new PathSample(path.size);
  const state = { positions: sample.joints, velocities: sample.first, accelerations: sample.second };
  let start: Float64Array | undefined;
  for (let round = 1; ; round++) {
    const coefficients = solveTiming(timingProblem(path, grid, limits, slowings), start);
    const spline = splineFor(path, grid, coefficients);
    let excess = 1;
    for (let cell = 0; cell < grid.cells; cell++) {
      const speedShare = (fraction: number): number => {
        spline.evaluate(cell, fraction, state);
        return limits.speedShare(grid.pieces[cell], state.positions, state.velocities);
      };
      const own = Math.max(1, spline.excess(cell, limits.rates), peakOf(speedShare));
      slowings[cell] *= own;
      excess = Math.max(excess, own);
    }
    if (!(excess > SMALL_EXCESS) || round === MOST_ROUNDS)
      return { grid, spline, slowing: excess * SPEED_MARGIN };
    // Slowed all over by the excess, this timing keeps the next round's limits.
    start = coefficients.map((coefficient) => (WARM_START * coefficient) / (excess * excess));
  }
}

/** Counts the joints' position-based velocity limits among the further speed limits. */
function withPositionBasedLimits(limits: PathLimits): PathLimits {
  const { rates, speedShare } = limits;
  if (!rates.some(({ positionBased }) => positionBased)) return limits;
  return {
    rates,
    speedShare: (piece, joints, velocities) =>
      rates.reduce(
        (share, { positionBased }, i) => {
          const top = positionBased ? topSpeed(positionBased, joints[i], velocities[i]) : Infinity;
          return Math.max(share, Math.abs(velocities[i]) / Math.max(top, CREEP));
        },
        speedShare(piece, joints, velocities),
      ),
  };
}

/** The greatest value between 0 and 1 of a smooth function that is 0 throughout or nowhere inside, by a parabola in each half. */
function peakOf(valueAt: (fraction: number) => number): number {
  const middle = valueAt(0.5);
  if (middle === 0) return 0;
  const peak = (start: number, centre: number, end: number): number => {
    const [slope, bend] = [(end - start) / 2, start - 2 * centre + end];
    return Math.abs(slope) < -bend ? centre - (slope * slope) / (2 * bend) : Math.max(start, end);
  };
  return Math.max(peak(valueAt(0), valueAt(0.25), middle), peak(middle, valueAt(0.75), valueAt(1)));
}

/** The states at the cells' boundaries, and their times. */
function splineFor(path: JointPath, grid: Grid, coefficients: Float64Array): QuinticSpline {
  const stencil = new Stencil();
  const sample = new PathSample(path.size);
  const times = [0];
  const states = [restingAt(path.postures[0])];

  const weighted = (weights: Float64Array, cell: number): number => weigh(weights, 0, coefficients, cell - 1);
  /** Adds the state at the start (0) or the end (1) of a cell, and returns the speed there. */
  const addState = (cell: number, fraction: number): number => {
    grid.stencil(cell, fraction, stencil);
    const { joints, first, second } = path.evaluate(grid.pieces[cell], grid.places[cell + fraction], sample);
    const speed = Math.sqrt(weighted(stencil.value, cell));
    const acceleration = weighted(stencil.first, cell) / 2;
    const state: State = { positions: [], velocities: [], accelerations: [] };
    for (let i = 0; i < path.size; i++) {
      state.positions.push(joints[i]);
      state.velocities.push(first[i] * speed);
      state.accelerations.push(first[i] * acceleration + second[i] * speed * speed);
    }
    states.push(state);
    return speed;
  };

  let speed = addState(1, 0);
  let time = (3 * grid.width(0)) / speed;
  times.push(time);
  for (let cell = 1; cell < grid.cells - 1; cell++) {
    const before = speed;
    speed = addState(cell, 1);
    time += crossingTime(grid.width(cell), before + speed, weighted(stencil.second, cell) / 2);
    times.push(time);
  }
  times.push(time + (3 * grid.width(grid.cells - 1)) / speed);
  states.push(restingAt(path.postures[path.postures.length - 1]));
  return new QuinticSpline(times, states);
}

/** The exact time across a cell in which the acceleration rises by `stiffness` for each unit of distance. */
function crossingTime(width: number, sumOfEndSpeeds: number, stiffness: number): number {
  const half = width / sumOfEndSpeeds;
  const phase = Math.sqrt(Math.abs(stiffness)) * half;
  if (phase === 0) return 2 * half;
  return (2 * half * (stiffness > 0 ? Math.atanh(phase) : Math.atan(phase))) / phase;
}
