// At full stretch, an arm with small offsets nearly meets the goal along a whole curve of postures: a narrow, bent
// and nearly flat valley of the error. Newton's steps overshoot its bends, and cautious ones hardly move. So each
// stride along it is judged only after the posture has settled back onto its floor, and the next stride carries on
// through the last two points of that floor.
import type { Newton } from './newton.js';

/** Damping in proportion to the error, not its square, takes a posture down the sides but not along the floor. Tuned. */
const SETTLING_DAMPING = 0.3;
const SETTLING_STEPS = 8;
/** A posture has settled when a step leaves more than this share of its squared error. */
const SETTLED_RATIO = 0.95;
/** In rad or m: longer strides leave the valley at its bends. */
const LONGEST_STRIDE = 0.2;
/** A stride grows by the first factor after a gain, and by the second after a setback. Tuned. */
const LENGTHEN = 2;
const SHORTEN = 0.1;
/** This many setbacks end a walk. */
const SETBACKS = 4;
/** A walk that leaves more than this share of the squared error has found the lowest point. */
const LOWEST_RATIO = 0.9;
/** A valley takes one or two hundred steps. */
const MOST_STEPS = 1000;

export class Valley {
  private readonly trial: Float64Array;
  private readonly stride: Float64Array;
  /** The least squared error so far. */
  private square = 0.5;
  private lastStep = 0;

  constructor(private readonly newton: Newton) {
    this.trial = new Float64Array(newton.request.size);
    this.stride = new Float64Array(newton.request.size);
  }

  /** Moves `q` to a root or to the valley's lowest point, inside Newton's ranges, and leaves it evaluated. */
  follow(q: Float64Array): void {
    const { newton } = this;
    this.lastStep = newton.steps + MOST_STEPS;
    this.settle(q);
    for (let before = Infinity; newton.square < LOWEST_RATIO * before && !this.isDone;) {
      before = newton.square;
      this.walk(q);
    }
  }

  private get isDone(): boolean {
    return this.newton.converged || this.newton.steps >= this.lastStep;
  }

  /** Sets off from the evaluated `q` with Newton's own step, and leaves the best posture found there, evaluated. */
  private walk(q: Float64Array): void {
    const { newton, trial, stride } = this;
    this.square = newton.square;
    newton.findDampedStep(q);
    for (let i = 0; i < q.length; i++) stride[i] = newton.joints[i].change;
    for (let setbacks = 0; setbacks < SETBACKS && !this.isDone;) {
      this.capStride();
      for (let i = 0; i < q.length; i++) trial[i] = q[i] + stride[i];
      this.settle(trial);
      if (newton.square < this.square) {
        this.square = newton.square;
        for (let i = 0; i < q.length; i++) stride[i] = LENGTHEN * (trial[i] - q[i]);
        q.set(trial);
      } else {
        for (let i = 0; i < q.length; i++) stride[i] *= SHORTEN;
        setbacks++;
      }
    }
    newton.evaluate(q);
  }

  private capStride(): void {
    const { stride } = this;
    let longest = LONGEST_STRIDE;
    for (let i = 0; i < stride.length; i++) longest = Math.max(longest, Math.abs(stride[i]));
    for (let i = 0; i < stride.length; i++) stride[i] *= LONGEST_STRIDE / longest;
  }

  /** Takes `q` down to the floor, and leaves it evaluated. */
  private settle(q: Float64Array): void {
    const { newton } = this;
    newton.clamp(q);
    newton.evaluate(q);
    for (let taken = 0; taken < SETTLING_STEPS && !newton.converged; taken++) {
      const before = newton.square;
      newton.linearise();
      newton.system.damping = SETTLING_DAMPING * Math.sqrt(before);
      newton.findStep(q);
      newton.advance(q, q);
      newton.evaluate(q);
      if (newton.square > SETTLED_RATIO * before) return;
    }
  }
}
