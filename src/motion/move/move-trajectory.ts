import {
  knotsFrom,
  readTime,
  wholeDuration,
  type Overrun,
  type State,
  type Trajectory,
} from '../trajectory.js';
import type { JointMotion } from './joint-motion.js';
import type { Knot, Profile } from './profile.js';

/** Each joint's record opens with its position range and the index of its last knot; its knots follow. */
const HEADER_SIZE = 3;
/** A knot is four numbers: a time, and the position, velocity and acceleration then. */
const KNOT_SIZE = 4;

/** A trajectory of piecewise constant jerk. */
export class MoveTrajectory implements Trajectory {
  private knownKnots: number[] | undefined = undefined;

  private constructor(
    /** One record for each joint. A plain array, as it is several times quicker to make than a typed one. */
    private readonly records: number[],
    /** The time, on the records' clock, at which this trajectory begins. */
    private readonly offset: number,
    /** The time on that clock at which the last joint comes to rest. */
    private readonly end: number,
    readonly duration: number,
    readonly overruns: readonly Overrun[],
  ) {}

  /** Copies the joints' chosen profiles. */
  static from(motions: readonly JointMotion[], overruns: readonly Overrun[]): MoveTrajectory {
    let size = 0;
    for (const { chosen } of motions) size += HEADER_SIZE + KNOT_SIZE * (chosen.end.index + 1);
    const records = new Array<number>(size);
    let at = 0;
    let end = 0;
    for (const { chosen, lower, upper, target } of motions) {
      const last = at + HEADER_SIZE + KNOT_SIZE * chosen.end.index;
      records[at++] = lower;
      records[at++] = upper;
      records[at++] = last;
      for (let knot = chosen.start; at <= last; knot = knot.next) at = write(knot, records, at);
      records[last + 1] = target;
      end = Math.max(end, chosen.end.time);
    }
    return new MoveTrajectory(records, 0, end, wholeDuration(end), overruns);
  }

  /** This trajectory, as newly planned, after a lead-in for each joint. They all end at one time, at its start. */
  withLeadIn(leadIns: readonly Profile[]): MoveTrajectory {
    const { records } = this;
    const delay = leadIns[0].end.time;
    let size = records.length;
    for (const { end } of leadIns) size += KNOT_SIZE * end.index;
    const joined = new Array<number>(size);
    let at = 0;
    let header = 0;
    for (const { start, end } of leadIns) {
      const last = records[header + 2];
      joined[at] = Math.min(records[header], start.position);
      joined[at + 1] = Math.max(records[header + 1], start.position);
      joined[at + 2] = at + KNOT_SIZE * end.index + last - header;
      at += HEADER_SIZE;
      for (let knot = start; knot !== end; knot = knot.next) at = write(knot, joined, at);
      for (let own = header + HEADER_SIZE; own <= last; own += KNOT_SIZE) {
        joined[at++] = records[own] + delay;
        for (let i = 1; i < KNOT_SIZE; i++) joined[at++] = records[own + i];
      }
      header = last + KNOT_SIZE;
    }
    const end = this.end + delay;
    return new MoveTrajectory(joined, 0, end, wholeDuration(end), this.overruns);
  }

  /** Writes the first `duration` seconds of this trajectory, as newly planned, to a profile for each joint. */
  writeLeadIn(duration: number, out: readonly Profile[]): void {
    const { records } = this;
    let header = 0;
    for (const profile of out) {
      let at = header + HEADER_SIZE;
      profile.begin(records[at + 1], records[at + 2], records[at + 3]);
      for (; at < records[header + 2]; at += KNOT_SIZE) {
        profile.ramp(records[at + KNOT_SIZE] - records[at], records[at + KNOT_SIZE + 3]);
      }
      profile.fit(duration);
      header = at + KNOT_SIZE;
    }
  }

  /** What is left after `time` seconds. */
  after(time: number): MoveTrajectory {
    const offset = time < this.duration ? this.offset + time : Math.max(this.offset, this.end);
    const duration = wholeDuration(this.end - offset);
    return new MoveTrajectory(this.records, offset, this.end, duration, duration > 0 ? this.overruns : []);
  }

  get knots(): readonly number[] {
    return (this.knownKnots ??= knotsFrom(this.switchTimes(), this.duration));
  }

  at(time: number): State {
    const { records } = this;
    const now = readTime(time) < this.duration ? this.offset + Math.max(0, time) : Infinity;
    const state: State = { positions: [], velocities: [], accelerations: [] };
    for (let header = 0; header < records.length; header = records[header + 2] + KNOT_SIZE) {
      const last = records[header + 2];
      let at = header + HEADER_SIZE;
      while (at < last && records[at + KNOT_SIZE] <= now) at += KNOT_SIZE;
      let position = records[at + 1];
      let velocity = 0;
      let acceleration = 0;
      if (at < last) {
        const elapsed = now - records[at];
        const before = records[at + 3];
        acceleration = before + ((records[at + 7] - before) * elapsed) / (records[at + 4] - records[at]);
        velocity = records[at + 2] + (elapsed * (before + acceleration)) / 2;
        position += elapsed * (records[at + 2] + (elapsed * (2 * before + acceleration)) / 6);
      }
      state.positions.push(Math.min(Math.max(position, records[header]), records[header + 1]));
      state.velocities.push(velocity);
      state.accelerations.push(acceleration);
    }
    return state;
  }

  private switchTimes(): number[] {
    const { records } = this;
    const times: number[] = [];
    for (let header = 0; header < records.length; header = records[header + 2] + KNOT_SIZE) {
      for (let at = header + HEADER_SIZE; at <= records[header + 2]; at += KNOT_SIZE) {
        times.push(records[at] - this.offset);
      }
    }
    return times;
  }
}

/** Writes a knot, and returns the place after it. */
function write({ time, position, velocity, acceleration }: Knot, records: number[], at: number): number {
  records[at] = time;
  records[at + 1] = position;
  records[at + 2] = velocity;
  records[at + 3] = acceleration;
  return at + KNOT_SIZE;
}
