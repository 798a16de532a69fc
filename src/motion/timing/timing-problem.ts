// The limits along a path, as conditions on the coefficients of the squared speed b. With primes for derivatives by
// distance, a joint q has
//   velocity²    = q′² b
//   acceleration = q′ b′/2 + q″ b
//   jerk         = (q′ b″/2 + 3 q″ b′/2 + q‴ b) √b
// Each is linear in b, but for the jerk's last factor.
import { PathSample, type JointPath } from '../path/joint-path.js';
import { Stencil, type Grid, type PathLimits } from './grid.js';

/** A place at which the limits are imposed and the travel time is summed. */
export interface Station {
  /** The first of the three coefficients that matter here. */
  readonly column: number;
  /** Their weights in b. */
  readonly basis: Float64Array;
  /** The station adds this / √b to the travel time. */
  readonly distance: number;
  /** Its rows run from `firstRow` to `endRow`: |row · c| ≤ 1 before `firstJerkRow`, then |row · c| ≤ 1/√b. */
  readonly firstRow: number;
  readonly firstJerkRow: number;
  readonly endRow: number;
}

export interface TimingProblem {
  /** How many coefficients there are. The first and the last are 0. */
  readonly size: number;
  readonly joints: number;
  readonly stations: readonly Station[];
  /** Three weights for each row. */
  readonly rows: Float64Array;
}

/** Simpson's rule: each cell's start, middle and end. */
const STATIONS = [
  { fraction: 0, share: 1 / 6 },
  { fraction: 0.5, share: 2 / 3 },
  { fraction: 1, share: 1 / 6 },
];

/** Each cell is to be passed more slowly than the limits allow, by its factor in `slowings`. */
export function timingProblem(
  path: JointPath,
  grid: Grid,
  { rates, speedShare }: PathLimits,
  slowings: Float64Array,
): TimingProblem {
  const { cells, pieces } = grid;
  const joints = path.size;
  const rows = new Float64Array(3 * (cells + 1) * (4 * joints + 2));
  const stations: Station[] = [];
  const stencil = new Stencil();
  const sample = new PathSample(joints);
  let count = 0;

  const addRow = (value: number, first: number, second: number): void => {
    for (let k = 0; k < 3; k++) {
      rows[3 * count + k] = value * stencil.value[k] + first * stencil.first[k] + second * stencil.second[k];
    }
    count++;
  };
  const addVelocityAndAcceleration = (slowing: number, pieceBefore: number, piece: number): void => {
    // Where two pieces meet, the speed limits of both hold.
    let slowest = speedShare(piece, sample.joints, sample.first);
    if (pieceBefore !== piece)
      slowest = Math.max(slowest, speedShare(pieceBefore, sample.joints, sample.first));
    for (let i = 0; i < joints; i++)
      slowest = Math.max(slowest, Math.abs(sample.first[i]) / rates[i].velocity);
    addRow((slowest * slowing) ** 2, 0, 0);
    for (let i = 0; i < joints; i++) {
      const acceleration = rates[i].acceleration / (slowing * slowing);
      addRow(sample.second[i] / acceleration, sample.first[i] / (2 * acceleration), 0);
    }
  };
  /** In an end cell, b″ is `endBend` · b. */
  const addJerk = (slowing: number, endBend?: number): void => {
    for (let i = 0; i < joints; i++) {
      const jerk = rates[i].jerk / (slowing * slowing * slowing);
      const byBend = sample.first[i] / (2 * jerk);
      const byValue = sample.third[i] / jerk + byBend * (endBend ?? 0);
      addRow(byValue, (1.5 * sample.second[i]) / jerk, endBend === undefined ? byBend : 0);
    }
  };

  for (let cell = 1; cell < cells - 1; cell++) {
    const width = grid.width(cell);
    for (const { fraction, share } of STATIONS) {
      const startsPath = cell === 1 && fraction === 0;
      const endsPath = cell === cells - 2 && fraction === 1;
      path.evaluate(pieces[cell], grid.places[cell] + fraction * width, sample);
      const basis = grid.stencil(cell, fraction, stencil).value.slice();
      const firstRow = count;
      // Only the jerk differs between the end of a cell and the start of the next.
      if (fraction < 1 || endsPath) {
        addVelocityAndAcceleration(slowings[cell], pieces[fraction === 0 ? cell - 1 : cell], pieces[cell]);
      }
      const firstJerkRow = count;
      if (fraction !== 0.5) addJerk(slowings[cell]);
      const endCell = startsPath ? 0 : cells - 1;
      const endWidth = startsPath || endsPath ? grid.width(endCell) : 0;
      if (endWidth > 0) addJerk(slowings[endCell], 4 / (9 * endWidth * endWidth));
      const distance = share * width + 3 * endWidth;
      stations.push({ column: cell - 1, basis, distance, firstRow, firstJerkRow, endRow: count });
    }
  }
  return { size: cells, joints, stations, rows: rows.subarray(0, 3 * count) };
}
