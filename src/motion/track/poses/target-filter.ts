// How a stream of postures is moving: a Kalman filter for each joint, on a model of constant acceleration. The joints
// are sampled together, so they share one covariance. The noise is learnt from the stream itself, so that clean poses
// are followed closely, and noisy or badly timed ones are smoothed.
import type { Profile } from '../../move/profile.js';

/** In rad²/s⁵: the spectral density of the target's jerk. Tuned on a hand's motion, which has most of it below 1 Hz. */
const JERK_DENSITY = 20;
// The variance of a sample, in rad², summed over the joints.
const FIRST_NOISE = 2e-3 ** 2;
const LEAST_NOISE = 5e-4 ** 2;
/** The share of each new sample in the running means of the noise and of the interval. */
const LEARNING_RATE = 0.1;
// The variances of a target's velocity and acceleration before anything is known: those of a brisk hand.
const FIRST_VELOCITY = 2 ** 2;
const FIRST_ACCELERATION = 3 ** 2;
/** In s. Poses further apart than this are separate targets, and say nothing about a velocity. */
export const LONGEST_INTERVAL = 0.22;
/** A sample this many standard deviations from its prediction is a jump, not a motion. */
const JUMP_DEVIATIONS = 6;
/** In s: how early or late a pose may come without being taken for a jump. */
const JITTER = 0.03;
/** Two samples give a velocity, and a third shows that they were not a jump. */
const LEAST_SAMPLES = 3;

export class TargetFilter {
  private readonly positions: Float64Array;
  private readonly velocities: Float64Array;
  private readonly accelerations: Float64Array;
  /** Each joint's last sample, less its prediction. */
  private readonly innovations: Float64Array;
  /** The upper triangle of the covariance of position (p), velocity (v) and acceleration (a). */
  private readonly covariance = { pp: 0, pv: 0, pa: 0, vv: 0, va: 0, aa: 0 };
  private noise = FIRST_NOISE;
  private samples = 0;
  private sampledAt = -Infinity;

  constructor(size: number) {
    this.positions = new Float64Array(size);
    this.velocities = new Float64Array(size);
    this.accelerations = new Float64Array(size);
    this.innovations = new Float64Array(size);
  }

  get knowsMotion(): boolean {
    return this.samples >= LEAST_SAMPLES;
  }

  forget(): void {
    this.samples = 0;
  }

  /** Takes in that the target was at `joints` at `time`. */
  observe(joints: Float64Array, time: number): void {
    const elapsed = Math.max(0, time - this.sampledAt);
    this.sampledAt = time;
    const continues = this.samples > 0 && elapsed <= LONGEST_INTERVAL;
    if (continues) this.predict(elapsed);
    if (continues && this.compare(joints)) this.correct();
    else this.restart(joints);
  }

  /** Writes to `out` what each joint of the target is expected to do from `time` on, for `duration`. */
  extrapolate(time: number, duration: number, out: readonly Profile[]): void {
    const { positions, velocities, accelerations } = this;
    const t = time - this.sampledAt;
    for (let i = 0; i < out.length; i++) {
      const velocity = velocities[i] + t * accelerations[i];
      out[i].begin(positions[i] + (t * (velocities[i] + velocity)) / 2, velocity, accelerations[i]);
      out[i].ramp(duration, accelerations[i]);
    }
  }

  private restart(joints: Float64Array): void {
    const { covariance: c } = this;
    this.positions.set(joints);
    for (const rates of [this.velocities, this.accelerations, this.innovations]) rates.fill(0);
    c.pp = this.noise;
    c.vv = FIRST_VELOCITY;
    c.aa = FIRST_ACCELERATION;
    c.pv = c.pa = c.va = 0;
    this.samples = 1;
  }

  private predict(t: number): void {
    const { positions, velocities, accelerations, covariance: c } = this;
    const half = (t * t) / 2;
    for (let i = 0; i < positions.length; i++) {
      positions[i] += t * velocities[i] + half * accelerations[i];
      velocities[i] += t * accelerations[i];
    }
    const pp = c.pp + t * c.pv + half * c.pa;
    const pv = c.pv + t * c.vv + half * c.va;
    const pa = c.pa + t * c.va + half * c.aa;
    const va = c.va + t * c.aa;
    const added = JERK_DENSITY * t;
    c.pp = pp + t * pv + half * pa + (added * half * half) / 5;
    c.pv = pv + t * pa + (added * half * t) / 4;
    c.pa = pa + (added * half) / 3;
    c.vv += t * (c.va + va) + (added * t * t) / 3;
    c.va = va + (added * t) / 2;
    c.aa += added;
  }

  /** Sets the innovations, and learns the noise from them. False where the sample is a jump. */
  private compare(joints: Float64Array): boolean {
    const { positions, velocities, innovations } = this;
    let miss = 0;
    let change = 0;
    let speed = 0;
    for (let i = 0; i < joints.length; i++) {
      const innovation = joints[i] - positions[i];
      miss += innovation ** 2;
      change += (innovation - innovations[i]) ** 2;
      speed += velocities[i] ** 2;
      innovations[i] = innovation;
    }
    const expected = this.covariance.pp + this.noise;
    // Noise changes the innovation from one sample to the next. A manoeuvre does not, and must not count as noise.
    const surprise = Math.min(change / (2 * expected), JUMP_DEVIATIONS ** 2);
    if (this.knowsMotion)
      this.noise = Math.max(LEAST_NOISE, this.noise * (1 + LEARNING_RATE * (surprise - 1)));
    return miss <= JUMP_DEVIATIONS ** 2 * expected + JITTER ** 2 * speed;
  }

  private correct(): void {
    const { innovations, covariance: c } = this;
    const { pp, pv, pa } = c;
    const expected = pp + this.noise;
    for (let i = 0; i < innovations.length; i++) {
      const weight = innovations[i] / expected;
      this.positions[i] += pp * weight;
      this.velocities[i] += pv * weight;
      this.accelerations[i] += pa * weight;
    }
    c.pp -= (pp * pp) / expected;
    c.pv -= (pp * pv) / expected;
    c.pa -= (pp * pa) / expected;
    c.vv -= (pv * pv) / expected;
    c.va -= (pv * pa) / expected;
    c.aa -= (pa * pa) / expected;
    this.samples++;
  }
}
