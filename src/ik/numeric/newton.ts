import { Twist } from '../../math/twist.js';
import { Stepper } from './stepper.js';

/** Damping is this share of the squared error: strong far away, and gone in time for quadratic convergence. Tuned. */
const DAMPING_SHARE = 0.05;
/** A descent is stuck after this many steps that each leave more than STALL_RATIO of its best squared error. */
const STALL_STEPS = 3;
const STALL_RATIO = 0.8;
/** This close, a slow descent is following a narrow valley beside a singularity, and is given more steps. */
const CLOSE_SQUARE = 1e-4;
const CLOSE_STALL_STEPS = 12;
/** At a double root each step only halves the distance, and 1e-5 is ten halvings from 1e-8. */
const SHARPEN_STEPS = 12;
const ROUNDING_SQUARE = 1e-29;
/** Keeps sharpening from chasing rounding noise along a continuum. */
const SHARPEN_DAMPING = 1e-18;
/** A least-squares fit has settled when a step gains less than this share of the squared error. */
const SETTLED_GAIN = 1e-12;

/** Damped Newton-Raphson inside the joints' ranges, on whatever its request now asks. */
export class Newton extends Stepper {
  /** Where set, each iterate is appended. */
  iterates: number[][] | undefined = undefined;

  private readonly trial = new Float64Array(this.size);
  private readonly motion = new Twist();
  private predictedSquare = 0.5;

  /** Whether the last `evaluate` was within the request's aim. */
  get converged(): boolean {
    const { task, aim } = this.request;
    return task.positionError <= aim && task.orientationError <= aim;
  }

  /**
   * Moves `q` towards a root until a stopping rule holds or it is stuck, and leaves it evaluated at the best posture
   * seen. Steps that raise the error are taken too: refusing them makes it crawl along the curved valleys beside singularities.
   */
  descend(q: Float64Array): boolean {
    const { request, trial: bestPosture } = this;
    this.clamp(q);
    this.evaluate(q);
    let best = Infinity;
    let stalls = 0;
    let moved = true;
    for (let taken = 0; !this.converged; taken++) {
      stalls = this.square < STALL_RATIO * best ? 0 : stalls + 1;
      if (this.square < best || taken === 0) {
        best = this.square;
        for (let i = 0; i < this.size; i++) bestPosture[i] = q[i];
      }
      const stuck = request.damped && stalls >= (best < CLOSE_SQUARE ? CLOSE_STALL_STEPS : STALL_STEPS);
      if (stuck || !moved || taken >= request.maxIterations) {
        q.set(bestPosture);
        this.evaluate(q);
        return false;
      }
      this.findDampedStep(q);
      moved = this.advance(q, q);
      this.evaluate(q);
      this.iterates?.push(Array.from(q));
    }
    return true;
  }

  /** Sets the joints' changes to a descent's step from the evaluated `q`. */
  findDampedStep(q: Float64Array): void {
    this.linearise();
    this.system.damping = this.request.damped ? DAMPING_SHARE * this.square : 0;
    this.findStep(q);
  }

  /** Takes an evaluated root on to the limit of rounding: beside a singularity, a small error is a large angle. */
  sharpen(q: Float64Array): void {
    const { trial } = this;
    for (let taken = 0; taken < SHARPEN_STEPS && this.square > ROUNDING_SQUARE; taken++) {
      const before = this.square;
      this.linearise();
      this.system.damping = Math.max(DAMPING_SHARE * before, SHARPEN_DAMPING);
      this.findStep(q);
      this.advance(q, trial);
      this.evaluate(trial);
      if (!(this.square < STALL_RATIO * before)) return this.evaluate(q);
      q.set(trial);
    }
  }

  /**
   * Moves `q` downhill to the nearest minimum of error² in m² + rad², by Levenberg-Marquardt, in at most
   * `mostSteps`, and leaves it evaluated.
   */
  fit(q: Float64Array, mostSteps: number): void {
    const { trial } = this;
    this.positionScale = 1;
    this.clamp(q);
    this.evaluate(q);
    let share = DAMPING_SHARE;
    for (let taken = 0; taken < mostSteps && !this.converged; taken++) {
      const before = this.square;
      this.linearise();
      this.system.damping = share * before;
      this.findStep(q);
      const moved = this.advance(q, trial);
      this.predictSquare(q, trial);
      const promised = before - this.predictedSquare;
      this.evaluate(trial);
      const gain = before - this.square;
      if (gain > 0) q.set(trial);
      else this.evaluate(q);
      if (!moved || (promised >= 0 && promised < SETTLED_GAIN * before)) break;
      // Trust the linear model as far as it has just proved right.
      share *= gain > 0 ? Math.max(1 / 3, 1 - ((2 * gain) / Math.abs(promised) - 1) ** 3) : 8;
    }
    this.positionScale = 1 / this.lever;
  }

  /** Sets `predictedSquare` to the squared error that the move would leave, if the arm were linear. */
  private predictSquare(from: Float64Array, to: Float64Array): void {
    const { joints, motion, residual } = this;
    for (let i = 0; i < joints.length; i++) joints[i].change = to[i] - from[i];
    this.predictMotion(motion);
    const linear =
      (residual.vx - motion.vx) ** 2 + (residual.vy - motion.vy) ** 2 + (residual.vz - motion.vz) ** 2;
    const angular =
      (residual.wx - motion.wx) ** 2 + (residual.wy - motion.wy) ** 2 + (residual.wz - motion.wz) ** 2;
    this.predictedSquare = linear + angular;
  }
}
