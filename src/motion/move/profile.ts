import { topSpeed, type PositionBasedVelocity } from '../../model/position-based-velocity.js';
import { BEYOND, type Rates } from '../limits.js';

/** A node is four numbers: a time, and the position, velocity and acceleration then. */
export const NODE_SIZE = 4;
/** Braking for both position limits, recovering and blending come to about 50 nodes at worst. */
const MOST_NODES = 80;
/** Multiplying is several times quicker than dividing. */
const SIXTH = 1 / 6;
/** In each phase. Between so many, a joint gains far less on a position-based velocity limit than its margin. */
const SAMPLES = 32;
/** In rad/s: less than this is rounding. */
const STILL = 1e-9;

/** One joint's motion, with acceleration linear between nodes. A reusable buffer that grows at its end. */
export class Profile {
  readonly nodes = new Float64Array(NODE_SIZE * MOST_NODES);
  /** How many numbers of `nodes` are in use. */
  length = 0;
  // The last node.
  time = 0;
  position = 0;
  velocity = 0;
  acceleration = 0;
  // The extreme positions and their times, as of the last `measure`.
  lowest = 0;
  lowestAt = 0;
  highest = 0;
  highestAt = 0;

  /** The jerk of the last phase. As a motion comes to rest, that has the sign of its velocity. */
  get lastJerk(): number {
    const { nodes, length } = this;
    return (nodes[length - 1] - nodes[length - 5]) / (nodes[length - 4] - nodes[length - 8]);
  }

  begin(position: number, velocity: number, acceleration: number): this {
    const { nodes } = this;
    nodes[0] = 0;
    nodes[1] = position;
    nodes[2] = velocity;
    nodes[3] = acceleration;
    return this.truncate(NODE_SIZE);
  }

  /** Becomes the first `length` numbers' worth of `other`. */
  copy(other: Profile, length = other.length): this {
    const { nodes } = this;
    const source = other.nodes;
    for (let at = 0; at < length; at++) nodes[at] = source[at];
    return this.truncate(length);
  }

  /** Keeps the first `length` numbers. */
  truncate(length: number): this {
    const { nodes } = this;
    this.length = length;
    this.time = nodes[length - 4];
    this.position = nodes[length - 3];
    this.velocity = nodes[length - 2];
    this.acceleration = nodes[length - 1];
    return this;
  }

  /** Goes on for `duration`, at the constant jerk that ends with `acceleration`. */
  ramp(duration: number, acceleration: number): void {
    if (!(duration > 0)) return;
    const { nodes, length, velocity, acceleration: before } = this;
    nodes[length] = this.time += duration;
    nodes[length + 1] = this.position +=
      duration * (velocity + duration * (2 * before + acceleration) * SIXTH);
    nodes[length + 2] = this.velocity = velocity + duration * (before + acceleration) * 0.5;
    nodes[length + 3] = this.acceleration = acceleration;
    this.length = length + NODE_SIZE;
  }

  /** Drops everything after `time`. */
  cut(time: number): void {
    if (time >= this.time) return;
    let next = NODE_SIZE;
    while (this.nodes[next] <= time) next += NODE_SIZE;
    const acceleration = accelerationBefore(this.nodes, next, time);
    this.truncate(next);
    this.ramp(time - this.time, acceleration);
  }

  /** Cuts it to `duration`, or lets it coast until then. It must end without acceleration. */
  fit(duration: number): void {
    this.ramp(duration - this.time, 0);
    this.cut(duration);
  }

  /** Goes on with a weighted sum of two profiles' accelerations, until both have ended. One that has ended keeps its last. */
  mix(first: Profile, firstWeight: number, second: Profile, secondWeight: number): void {
    const { nodes } = this;
    const a = first.withEndlessPhase();
    const b = second.withEndlessPhase();
    let { length, time, position, velocity, acceleration } = this;
    let i = NODE_SIZE;
    let j = NODE_SIZE;
    while (a[i] <= time) i += NODE_SIZE;
    while (b[j] <= time) j += NODE_SIZE;
    for (let next = Math.min(a[i], b[j]); next < Infinity; next = Math.min(a[i], b[j])) {
      const before = acceleration;
      const mixed =
        firstWeight * accelerationBefore(a, i, next) + secondWeight * accelerationBefore(b, j, next);
      // Which of the two comes next cannot be foreseen, so arithmetic is quicker than a branch.
      i += NODE_SIZE * Number(a[i] === next);
      j += NODE_SIZE * Number(b[j] === next);
      const duration = next - time;
      if (duration === 0) continue;
      acceleration = mixed;
      position += duration * (velocity + duration * (2 * before + acceleration) * SIXTH);
      velocity += duration * (before + acceleration) * 0.5;
      nodes[length] = time = next;
      nodes[length + 1] = position;
      nodes[length + 2] = velocity;
      nodes[length + 3] = acceleration;
      length += NODE_SIZE;
    }
    this.truncate(length);
  }

  /** Finds the extreme positions, between the nodes too. */
  measure(): void {
    const { nodes, length } = this;
    this.lowest = this.highest = nodes[1];
    this.lowestAt = this.highestAt = 0;
    for (let at = NODE_SIZE; at < length; at += NODE_SIZE) {
      this.visit(nodes[at], nodes[at + 1]);
      const mayTurn = nodes[at - 2] * nodes[at + 2] < 0 || nodes[at - 1] * nodes[at + 3] < 0;
      const endsAtRest = nodes[at + 3] === 0 && Math.abs(nodes[at + 2]) <= STILL;
      if (mayTurn && !endsAtRest) this.visitTurns(at - NODE_SIZE);
    }
  }

  /** Whether the rates are within `limits` at every instant after the start. */
  keepsTo(limits: Rates): boolean {
    const { nodes } = this;
    const rounding = limits.acceleration * (BEYOND - 1);
    for (let at = NODE_SIZE; at < this.length; at += NODE_SIZE) {
      const duration = nodes[at] - nodes[at - 4];
      const before = nodes[at - 1];
      const after = nodes[at + 3];
      const peak =
        before * after < 0 ? nodes[at - 2] + (duration * before * before) / (2 * (before - after)) : 0;
      const within =
        Math.abs(after - before) <= limits.jerk * duration + rounding &&
        Math.abs(after) <= limits.acceleration * BEYOND &&
        Math.max(Math.abs(nodes[at + 2]), Math.abs(peak)) <= limits.velocity * BEYOND;
      if (!within) return false;
    }
    return true;
  }

  /** Whether the velocity is within a limit that depends on the position, after the start. */
  keepsUnder(limit: PositionBasedVelocity): boolean {
    const { nodes } = this;
    for (let at = 0; at + NODE_SIZE < this.length; at += NODE_SIZE) {
      const duration = nodes[at + 4] - nodes[at];
      for (let sample = 1; sample <= SAMPLES; sample++) {
        const t = (duration * sample) / SAMPLES;
        const gained = ((nodes[at + 7] - nodes[at + 3]) * sample) / SAMPLES;
        const velocity = nodes[at + 2] + t * (nodes[at + 3] + gained / 2);
        const position = nodes[at + 1] + t * (nodes[at + 2] + t * (nodes[at + 3] / 2 + gained / 6));
        if (Math.abs(velocity) > topSpeed(limit, position, velocity) + STILL) return false;
      }
    }
    return true;
  }

  /** The nodes, with one more at the end of time, so that a walk along them needs no test for their end. */
  private withEndlessPhase(): Float64Array {
    const { nodes, length } = this;
    nodes[length] = Infinity;
    nodes[length + 3] = 0;
    return nodes;
  }

  private visit(time: number, position: number): void {
    if (position < this.lowest) {
      this.lowest = position;
      this.lowestAt = time;
    } else if (position > this.highest) {
      this.highest = position;
      this.highestAt = time;
    }
  }

  /** Visits the zeros of the velocity in the phase that starts at the node `at`. */
  private visitTurns(at: number): void {
    const { nodes } = this;
    const duration = nodes[at + 4] - nodes[at];
    const velocity = nodes[at + 2];
    const acceleration = nodes[at + 3];
    const jerk = (nodes[at + 7] - acceleration) / duration;
    const root = Math.sqrt(acceleration * acceleration - 2 * jerk * velocity);
    // This form of the two roots loses nothing to cancellation, and is right at zero jerk too.
    const sum = -(acceleration + (acceleration < 0 ? -root : root));
    for (let which = 0; which < 2; which++) {
      const t = which === 0 ? (2 * velocity) / sum : sum / jerk;
      if (!(t > 0 && t < duration)) continue;
      this.visit(nodes[at] + t, nodes[at + 1] + t * (velocity + t * (acceleration / 2 + (t * jerk) / 6)));
    }
  }
}

/** The acceleration at `time`, which lies in the phase that ends at the node `next`. */
function accelerationBefore(nodes: Float64Array, next: number, time: number): number {
  const start = nodes[next - 1];
  return start + ((time - nodes[next - 4]) / (nodes[next] - nodes[next - 4])) * (nodes[next + 3] - start);
}
