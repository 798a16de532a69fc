import { lastAtMost } from '../../math/sorted.js';
import type { State, Trajectory } from '../../motion/trajectory.js';
import type { Scales } from '../../motion/types.js';

/** Ten seconds of a stream. Only the check that the arm is on its path looks that far back. */
const MOST_MOTIONS = 512;

/** A trajectory, and how to brake from it. */
export interface Motion {
  readonly trajectory: Trajectory;
  /** Whether braking must keep to its path. */
  readonly keepsToPath: boolean;
  /** The limits that it was planned within. */
  readonly scales: Required<Scales>;
}

/** The place where a new trajectory joins the old. */
export interface SplicePoint {
  readonly state: State;
  /** How far ahead of the present command it lies, in s, where it is on a motion of ours. */
  readonly ahead?: number;
  /** The motion of ours that the command is on there, and the time into it. */
  readonly along?: Motion & { readonly time: number };
}

/** The state `time` seconds later, or earlier, at the same acceleration. */
export function coast({ positions, velocities, accelerations }: State, time: number): State {
  return {
    positions: positions.map((value, i) => value + time * (velocities[i] + (time * accelerations[i]) / 2)),
    velocities: velocities.map((value, i) => value + time * accelerations[i]),
    accelerations: [...accelerations],
  };
}

/**
 * One unbroken motion, made of trajectories that are each spliced into the one before. Its own time, "plan time", is 0
 * where the first begins; before that, the arm coasts into its starting state. It never changes once made.
 */
export class Timeline {
  /** Each of the `motions` begins at its plan time in `starts`. */
  constructor(
    private readonly origin: State,
    private readonly motions: readonly Motion[] = [],
    private readonly starts: readonly number[] = [],
  ) {}

  /** The earliest plan time that is still remembered. */
  get start(): number {
    return this.starts.length < MOST_MOTIONS ? -Infinity : this.starts[0];
  }

  /** The plan time at which the newest trajectory begins. */
  get lastSplice(): number {
    return this.starts.at(-1) ?? 0;
  }

  /** The plan time from which the arm is at rest. */
  get end(): number {
    return this.lastSplice + (this.motions.at(-1)?.trajectory.duration ?? 0);
  }

  /** Exactly where the motion ends. */
  get destination(): number[] {
    const last = this.motions.at(-1)?.trajectory;
    return (last ? last.at(last.duration) : this.origin).positions;
  }

  at(time: number): State {
    const index = this.indexAt(time);
    if (index < 0) return coast(this.origin, time - (this.starts[0] ?? 0));
    return this.motions[index].trajectory.at(time - this.starts[index]);
  }

  splicePoint(time: number): SplicePoint {
    const index = this.indexAt(time);
    const along = index < 0 ? undefined : { time: time - this.starts[index], ...this.motions[index] };
    return { state: this.at(time), along };
  }

  /** The same up to `time`, and `motion` from there on. */
  splice(time: number, motion: Motion): Timeline {
    const end = this.starts.findLastIndex((start) => start < time) + 1;
    const first = Math.max(0, end + 1 - MOST_MOTIONS);
    const motions = this.motions.slice(first, end).concat(motion);
    return new Timeline(motions[0].trajectory.at(0), motions, this.starts.slice(first, end).concat(time));
  }

  /** The times after `time` at which the motion's formula changes, rising. */
  knotsAfter(time: number): number[] {
    const knots: number[] = [];
    for (let i = Math.max(0, this.indexAt(time)); i < this.starts.length; i++) {
      const start = this.starts[i];
      const until = this.starts[i + 1] ?? Infinity;
      for (const knot of this.motions[i].trajectory.knots) {
        if (start + knot >= until) break;
        if (start + knot > time) knots.push(start + knot);
      }
    }
    return knots;
  }

  /** -1 before the first motion. */
  private indexAt(time: number): number {
    return this.starts[0] <= time ? lastAtMost(this.starts, time) : -1;
  }
}
