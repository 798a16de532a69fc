import { TURN } from '../../math/angle.js';
import { armLength } from '../../model/chain.js';
import type { Kinematics } from '../../model/kinematics.js';
import type { Request } from '../request/request.js';
import { DampedEngine } from './damped-engine.js';

/** The lever, as a share of the arm's length, at which an error in position weighs as much as one in angle. Tuned. */
const LEVER_SHARE = 0.3;
/** A goal this many levers away, about two arm lengths, can be reached only by sliders. */
const DISTANT_LEVERS = 7;
/** A joint with this range, in rad, is more often caught on the wrong limit than out of range. Tuned. */
const MOST_OF_A_TURN = 4.5;
/** Damping is this share of the squared error: strong far away, and gone in time for quadratic convergence. Tuned. */
const DAMPING_SHARE = 0.05;
/** A descent is stuck after this many steps that each leave more than STALL_RATIO of its best squared error. */
const STALL_STEPS = 3;
const STALL_RATIO = 0.8;
/** Below this squared error a descent is close to a root, usually within three steps. Tuned. */
const CLOSE_SQUARE = 1e-4;
/** A descent that is close and yet slow is following a narrow valley beside a singularity, and is given more steps. */
const CLOSE_STALL_STEPS = 12;
/** At a double root each step only halves the distance, and 1e-5 is ten halvings from 1e-8. */
const SHARPEN_STEPS = 12;
const ROUNDING_SQUARE = 1e-29;
/** Keeps sharpening from chasing rounding noise along a continuum. */
const SHARPEN_DAMPING = 1e-18;
/** A least-squares fit has settled when a step gains less than this share of the squared error. */
const SETTLED_GAIN = 1e-12;

/**
 * The range that each joint keeps to. Locked joints stay locked in all of them.
 * - `limits`: as the request says.
 * - `windings`: the same, but a joint that can reach every angle turns without end.
 * - `gaps`: so does a joint that can reach most angles, through the gap between its limits.
 * - `none`: no joint has limits.
 */
type Ranges = 'limits' | 'windings' | 'gaps' | 'none';

/** Damped Newton-Raphson for a request's goal: quick to reach a root from far away, on whichever branch it lands. */
export class Newton extends DampedEngine {
  /** Where set, each iterate is appended. */
  iterates: number[][] | undefined = undefined;
  /** The length, in m, by which errors in position are divided. */
  readonly lever: number;

  private readonly trial = new Float64Array(this.size);
  private predictedSquare = 0.5;

  constructor(
    kinematics: Kinematics,
    readonly request: Request,
  ) {
    super(kinematics, request.task);
    this.lever = LEVER_SHARE * armLength(kinematics.chain);
    this.positionScale = 1 / this.lever;
  }

  /** Takes on the request's settings, sets the joints' ranges, and makes them all equally mobile. */
  prepare(ranges: Ranges): void {
    const { request } = this;
    const widest = ranges === 'gaps' ? MOST_OF_A_TURN : ranges === 'windings' ? TURN : NaN;
    for (let i = 0; i < this.size; i++) {
      const joint = this.joints[i];
      const asked = request.joints[i];
      const free = ranges === 'none' ? !asked.locked : asked.periodic && asked.upper - asked.lower >= widest;
      joint.lower = free ? -Infinity : asked.lower;
      joint.upper = free ? Infinity : asked.upper;
      joint.scale = joint.mobility = asked.slides ? this.lever : 1;
    }
    this.smallestStep = request.smallestStep;
    this.setMovableCount(this.size - request.lockedCount);
  }

  /** Whether the last `evaluate` was within the request's aim. */
  get converged(): boolean {
    const { task, aim } = this.request;
    return task.positionError <= aim && task.orientationError <= aim;
  }

  get isClose(): boolean {
    return this.square < CLOSE_SQUARE;
  }

  /**
   * Moves `q` towards a root until a stopping rule holds or it is stuck, and leaves it evaluated at the best posture
   * seen. Steps that raise the error are taken too: refusing them makes it crawl along the curved valleys beside singularities.
   * True if it has converged. With `roughly`, it also stops once it `isClose`.
   */
  descend(q: Float64Array, roughly = false): boolean {
    const { request, trial: bestPosture } = this;
    this.clamp(q);
    this.evaluate(q);
    let best = Infinity;
    let stalls = 0;
    let moved = true;
    for (let taken = 0; !this.converged; taken++) {
      if (roughly && this.isClose && taken > 0) return false;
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

  /** The step from the linearised `q`, at the system's damping. */
  findStep(q: Float64Array): void {
    const { joints, request } = this;
    // Damping grows with the squared error, and would slow a long slider, such as a mobile base's, to a crawl.
    const isDistant = this.task.positionError > DISTANT_LEVERS * this.lever;
    const isFar = !this.isClose;
    for (let i = 0; i < joints.length; i++) {
      const joint = joints[i];
      // Far from a root, a joint that the last step held stays held while the error pushes it on: that saves a solve.
      if (isFar && joint.scale === 0) {
        joint.follow(this.residual);
        if (joint.isBlockedAt(q, i)) continue;
      }
      joint.release();
      if (isDistant && request.joints[i].slides) joint.scale *= this.task.positionError / this.lever;
    }
    this.solveWithinLimits(q, this.system, this.residual);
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
    const { joints, residual } = this;
    for (let i = 0; i < joints.length; i++) joints[i].change = to[i] - from[i];
    const motion = this.predictMotion();
    const linear =
      (residual.vx - motion.vx) ** 2 + (residual.vy - motion.vy) ** 2 + (residual.vz - motion.vz) ** 2;
    const angular =
      (residual.wx - motion.wx) ** 2 + (residual.wy - motion.wy) ** 2 + (residual.wz - motion.wz) ** 2;
    this.predictedSquare = linear + angular;
  }
}
