// Sliding along obstacles. Of the postures near a free one that keep their distance from everything, to first order, it
// finds the one that brings the tool nearest the aim. That is a small quadratic programme, with a constraint for each
// near pair, which Hildreth's method solves by meeting the constraints in turn.
import { Task } from '../../../ik/request/task.js';
import { choleskyFactor, choleskySolve } from '../../../math/cholesky.js';
import { armLength } from '../../../model/chain.js';
import type { Kinematics } from '../../../model/kinematics.js';
import type { Aim } from '../aim.js';
import { STANDOFF, type SceneGuard } from '../scene-guard.js';

/** In rad or m: the longest step, over which the distances are near enough linear. */
const LONGEST_STEP = 0.1;
/** In m for each radian: how much a joint's distance from the aim counts beside the tool's. It steers spare joints. */
const JOINT_WEIGHT = 0.03;
/** In m for each radian: how much the tool's orientation counts, and how little with the position first. */
const TURN_LENGTH = { pose: 1, position: 0.03 };
const SWEEPS = 30;
/** A step is found again this often at the most, with more damping, until it is short enough. */
const DAMPINGS = 8;
const DAMPING_GROWTH = 4;

/** The step must have a product with `gradient` of at least `least`. */
interface Constraint {
  readonly gradient: readonly number[];
  readonly least: number;
}

export class Slide {
  private readonly task = new Task();
  private readonly size: number;
  /** In m: about how far a step can move a part of the arm. */
  private readonly reach: number;
  private readonly jacobian: Float64Array;
  /** The quadratic to minimise, and the factors of its damped matrix. */
  private readonly hessian: Float64Array;
  private readonly downhill: Float64Array;
  private readonly factors: Float64Array;

  constructor(
    private readonly kinematics: Kinematics,
    private readonly guard: SceneGuard,
    private readonly aim: Aim,
  ) {
    const size = (this.size = kinematics.size);
    this.reach = (LONGEST_STEP * armLength(kinematics.chain)) / 2;
    this.jacobian = new Float64Array(6 * size);
    this.hessian = new Float64Array(size * size);
    this.downhill = new Float64Array(size);
    this.factors = new Float64Array(size * size);
  }

  /** The next posture from `from`. It has yet to be proved free. */
  next(from: readonly number[]): number[] {
    const { lower, upper } = this.aim.range;
    this.linearise(Float64Array.from(from));
    const constraints: Constraint[] = this.guard
      .nearPairs(from, this.reach)
      .map(({ gradient, distance, clearance }) => ({
        gradient,
        least: Math.min(clearance + STANDOFF - distance, STANDOFF),
      }));
    from.forEach((value, i) => {
      const along = (sign: number): number[] => from.map((_, k) => (k === i ? sign : 0));
      if (value - lower[i] < LONGEST_STEP) constraints.push({ gradient: along(1), least: lower[i] - value });
      if (upper[i] - value < LONGEST_STEP) constraints.push({ gradient: along(-1), least: value - upper[i] });
    });
    let step = this.solve(constraints, 0);
    for (let i = 0; i < DAMPINGS && Math.hypot(...step) > LONGEST_STEP; i++) {
      step = this.solve(constraints, JOINT_WEIGHT ** 2 * DAMPING_GROWTH ** (i + 1));
    }
    const share = Math.min(1, LONGEST_STEP / Math.hypot(...step));
    return from.map((value, i) => Math.min(Math.max(value + share * step[i], lower[i]), upper[i]));
  }

  /** Sets the quadratic at `joints`. Its target is the aim's own pose, so that an aim that is out of reach pulls no further. */
  private linearise(joints: Float64Array): void {
    const { task, kinematics, aim, size, jacobian, hessian, downhill } = this;
    task.copy(aim.task).target.set(kinematics.update(aim.joints));
    task.measure(kinematics.update(joints));
    task.jacobian(kinematics, jacobian);
    const turnWeight = TURN_LENGTH[aim.putsPositionFirst ? 'position' : 'pose'] ** 2;
    hessian.fill(0);
    for (let i = 0; i < size; i++) {
      hessian[i * size + i] = JOINT_WEIGHT ** 2;
      downhill[i] = JOINT_WEIGHT ** 2 * (aim.joints[i] - joints[i]);
      for (let k = 0; k < 6; k++) {
        const weighted = (k < 3 ? 1 : turnWeight) * jacobian[6 * i + k];
        downhill[i] += weighted * task.residual[k];
        for (let j = 0; j <= i; j++) hessian[i * size + j] += weighted * jacobian[6 * j + k];
      }
    }
  }

  private solve(constraints: readonly Constraint[], damping: number): Float64Array {
    const { size, factors } = this;
    factors.set(this.hessian);
    for (let i = 0; i < size; i++) factors[i * size + i] += damping;
    choleskyFactor(factors, size);
    const solved = (vector: ArrayLike<number>): Float64Array => {
      const solution = Float64Array.from(vector);
      choleskySolve(factors, size, solution);
      return solution;
    };
    const step = solved(this.downhill);
    const rows = constraints.map(({ gradient, least }) => {
      const response = solved(gradient);
      return { gradient, least, response, gain: dot(gradient, response), force: 0 };
    });
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (const row of rows) {
        const change = Math.max((row.least - dot(row.gradient, step)) / row.gain, -row.force);
        if (change === 0 || !Number.isFinite(change)) continue;
        row.force += change;
        for (let i = 0; i < size; i++) step[i] += change * row.response[i];
      }
    }
    return step;
  }
}

function dot(a: readonly number[], b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
