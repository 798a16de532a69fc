// How nearly a posture closes the loop, and Newton's method to close it. The method is built for valleys: near a
// continuum the gap is tiny all along a curve, and a step along it means something only from the valley's floor.
import { identityFrame, type Frame } from '../../math/frame.js';
import { Gauss } from '../../math/gauss.js';
import { Angle } from '../../math/trig.js';
import { jointAfter, JOINTS, type Loop } from './loop.js';

/** A gap, in rad and loop units, that is rounding alone. */
export const CLOSED = 3e-15;
/** A pivot of the Jacobian below this is rounding alone. */
export const FLAT_PIVOT = 1e-12;
/** A direction whose pivot is below this runs along a valley. */
export const WEAK_PIVOT = 3e-3;
/** A pivot above this is used however far the posture is from closing. */
const FIRM_PIVOT = 0.05;
/** A pivot is in doubt while the error is as large as it in a direction this many times firmer. */
const FIRMER = 30;
/** A longer step, in rad, leaves the range in which the Jacobian means anything. */
const MAX_STEP = 0.4;
/** A root further than this along a valley is left for a start that is nearer to it. */
const FAR_ALONG = 0.6;
/** A full step this short leaves only rounding, as the error that it leaves is its square. */
const LAST_STEP = 1e-8;
/** Each step only halves the distance to a double root, and one along a valley takes three more to mend. */
const MAX_STEPS = 40;
/** Full steps in a row that may fail to better the smallest gap. */
const PATIENCE = 3;
/** From one step along a valley, so many more reach its floor; they end early when shorter than `SETTLED`. */
const SETTLING_STEPS = 6;
const SETTLED = 1e-13;

const WIDTH = JOINTS + 1;
/** From one pivot to the next. */
const DIAGONAL = WIDTH + 1;
const IDENTITY = identityFrame();

export class Closure {
  /** By how much the loop fails to close, as each method leaves it. */
  gap = NaN;
  /** After `findDistance`: how far off Newton's method expects a root, in the joint that moves most. */
  distance = NaN;

  private readonly frame = identityFrame();
  private readonly turn = new Angle();
  private readonly system = new Gauss(JOINTS, WIDTH);
  private readonly trial = new Float64Array(JOINTS);
  private readonly change = new Float64Array(JOINTS);

  constructor(private readonly loop: Loop) {}

  /** Sets the turning joint `last` to suit the other five, and measures the gap. */
  finish(q: Float64Array, last: number): void {
    const { frame, loop, turn } = this;
    reset(frame);
    q[last] = 0;
    for (let back = 1; back <= JOINTS; back++) loop.prepend(frame, jointAfter(last, -back), q);
    turn.cos = frame[0];
    turn.sin = -frame[1];
    turn.findDirection();
    q[last] = turn.radians;
    const tilt = frame[6] ** 2 + frame[7] ** 2 + (frame[8] - 1) ** 2;
    this.gap = Math.sqrt(tilt + frame[9] ** 2 + frame[10] ** 2 + frame[11] ** 2);
  }

  /** Moves `q` to the smallest gap that Newton's method finds from it. */
  polish(q: Float64Array): void {
    const { trial } = this;
    trial.set(q);
    let best = Infinity;
    for (let step = 0, idle = 0; step < MAX_STEPS; step++) {
      this.linearise(trial);
      const { gap } = this;
      if (gap < best) {
        best = gap;
        idle = 0;
        q.set(trial);
      }
      if (!(gap > CLOSED)) break;
      const rank = this.trustedRank();
      if ((rank === JOINTS || gap > FIRM_PIVOT) && ++idle > PATIENCE) break;
      this.step(trial, rank);
      const length = this.distance;
      if (rank === JOINTS && length < LAST_STEP) {
        q.set(trial);
        this.gap = Math.min(gap, CLOSED);
        return;
      }
      if (length < CLOSED || (length > FAR_ALONG && gap < WEAK_PIVOT)) break;
    }
    this.gap = best;
  }

  /** Moves `q` to the floor of its valley, but not along it. Leaves it linearised. */
  settle(q: Float64Array): void {
    for (let step = 0; ; step++) {
      this.linearise(q);
      if (step === SETTLING_STEPS) return;
      this.step(q, this.rankAbove(WEAK_PIVOT));
      if (this.distance < SETTLED) return;
    }
  }

  /** Measures the gap at `q`. What follows describes the Jacobian at the posture that was last linearised. */
  linearise(q: Float64Array): void {
    this.writeTwists(q);
    this.writeError();
    this.system.eliminate(JOINTS, WIDTH, JOINTS, JOINTS);
  }

  /** The number of pivots above `least`: six unless the posture is singular. */
  rankAbove(least: number): number {
    let rank = 0;
    while (rank < JOINTS && Math.abs(this.system.entries[rank * DIAGONAL]) > least) rank++;
    return rank;
  }

  findDistance(): void {
    this.solve(this.rankAbove(FLAT_PIVOT), JOINTS);
  }

  /** Writes one of the directions that the first `rank` pivots leave free, scaled to 1 in its largest joint. */
  freeDirection(out: Float64Array, rank: number, index: number): void {
    const { columns } = this.system;
    this.solve(rank, rank + index);
    const longest = Math.max(1, this.distance);
    out.fill(0);
    for (let i = 0; i < rank; i++) out[columns[i]] = -this.change[i] / longest;
    out[columns[rank + index]] = 1 / longest;
  }

  /** An error in the firm directions blurs the weak pivots by as much, so it is mended first. */
  private trustedRank(): number {
    const { entries } = this.system;
    for (let rank = 0; rank < JOINTS; rank++) {
      const pivot = Math.abs(entries[rank * DIAGONAL]);
      let blur = FLAT_PIVOT;
      for (let row = 0; row < rank && Math.abs(entries[row * DIAGONAL]) > FIRMER * pivot; row++) {
        blur = Math.max(blur, Math.abs(entries[row * WIDTH + JOINTS]));
      }
      if (!(pivot > Math.min(blur, FIRM_PIVOT))) return rank;
    }
    return JOINTS;
  }

  /** One Newton step in the `rank` firmest directions. `distance` is its length before any shortening. */
  private step(q: Float64Array, rank: number): void {
    this.solve(rank, JOINTS);
    const share = Math.min(1, MAX_STEP / this.distance);
    for (let i = 0; i < rank; i++) q[this.system.columns[i]] -= share * this.change[i];
  }

  /** Sets `change` to the solution for one column as the right-hand side, and `distance` to its largest entry. */
  private solve(rank: number, column: number): void {
    const { change } = this;
    const { entries } = this.system;
    let longest = 0;
    for (let row = rank - 1; row >= 0; row--) {
      let sum = entries[row * WIDTH + column];
      for (let col = row + 1; col < rank; col++) sum -= entries[row * WIDTH + col] * change[col];
      change[row] = sum / entries[row * WIDTH + row];
      longest = Math.max(longest, Math.abs(change[row]));
    }
    this.distance = longest;
  }

  /** Walks the loop into `frame`, and writes each joint's twist in the frame at the loop's end. */
  private writeTwists(q: Float64Array): void {
    const { frame, loop } = this;
    const { entries } = this.system;
    reset(frame);
    for (let joint = JOINTS - 1; joint >= 0; joint--) {
      loop.prepend(frame, joint, q);
      const slides = loop.slides[joint] === 1;
      for (let i = 0; i < 3; i++) {
        const along = frame[3 * i + 2];
        entries[i * WIDTH + joint] = slides ? along : frame[3 * i + 1] * frame[9] - frame[3 * i] * frame[10];
        entries[(3 + i) * WIDTH + joint] = slides ? 0 : along;
      }
    }
  }

  /** Writes the twist by which `frame` misses the identity, and measures the gap. */
  private writeError(): void {
    const { frame } = this;
    const { entries } = this.system;
    let squares = 0;
    for (let i = 0; i < 3; i++) {
      const j = (i + 1) % 3;
      const k = (i + 2) % 3;
      const shift = frame[3 * i] * frame[9] + frame[3 * i + 1] * frame[10] + frame[3 * i + 2] * frame[11];
      const turn = (frame[3 * j + k] - frame[3 * k + j]) / 2;
      entries[i * WIDTH + JOINTS] = shift;
      entries[(3 + i) * WIDTH + JOINTS] = turn;
      // Squared, the diagonal ignores rounding in the links, yet tells a half turn, whose sine is zero, from none.
      squares += shift * shift + turn * turn + ((frame[4 * i] - 1) ** 2) ** 2;
    }
    this.gap = Math.sqrt(squares);
  }
}

function reset(frame: Frame): void {
  for (let i = 0; i < IDENTITY.length; i++) frame[i] = IDENTITY[i];
}
