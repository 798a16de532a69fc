import type { State, Trajectory } from '../../motion/trajectory.js';
import type { Scales } from '../../motion/types.js';

/** Ten seconds of a stream. Only the check that the arm is on its path looks that far back. */
const MOST_PIECES = 512;

/** A trajectory, and how to brake from it. */
export interface Motion {
  readonly trajectory: Trajectory;
  /** Whether braking must keep to its path. */
  readonly keepsToPath: boolean;
  /** The limits that it was planned within. */
  readonly scales: Required<Scales>;
}

interface Piece extends Motion {
  readonly start: number;
}

/** The place where a new trajectory joins the old. */
export interface SplicePoint {
  readonly state: State;
  /** How far ahead of the present command it lies, in s, where it is on a motion of ours. */
  readonly ahead?: number;
  /** The motion of ours that the command is on there, and the time into it. */
  readonly along?: Motion & { readonly time: number };
}

export function atRest(positions: readonly number[]): State {
  return {
    positions: [...positions],
    velocities: positions.map(() => 0),
    accelerations: positions.map(() => 0),
  };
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
  constructor(
    private readonly origin: State,
    private readonly pieces: readonly Piece[] = [],
  ) {}

  /** The earliest plan time that is still remembered. */
  get start(): number {
    return this.pieces.length < MOST_PIECES ? -Infinity : this.pieces[0].start;
  }

  /** The plan time at which the newest trajectory begins. */
  get lastSplice(): number {
    return this.pieces.at(-1)?.start ?? 0;
  }

  /** The plan time from which the arm is at rest. */
  get end(): number {
    const last = this.pieces.at(-1);
    return last ? last.start + last.trajectory.duration : 0;
  }

  /** Exactly where the motion ends. */
  get destination(): number[] {
    const last = this.pieces.at(-1)?.trajectory;
    return (last ? last.at(last.duration) : this.origin).positions;
  }

  at(time: number): State {
    const index = this.indexAt(time);
    if (index < 0) return coast(this.origin, time - (this.pieces[0]?.start ?? 0));
    const { start, trajectory } = this.pieces[index];
    return trajectory.at(time - start);
  }

  splicePoint(time: number): SplicePoint {
    const piece = this.pieces[this.indexAt(time)] as Piece | undefined;
    return { state: this.at(time), along: piece && { ...piece, time: time - piece.start } };
  }

  /** The same up to `time`, and `motion` from there on. */
  splice(time: number, motion: Motion): Timeline {
    const kept = this.pieces.filter((piece) => piece.start < time).slice(1 - MOST_PIECES);
    const pieces = [...kept, { ...motion, start: time }];
    return new Timeline(pieces[0].trajectory.at(0), pieces);
  }

  /** The times after `time` at which the motion's formula changes, rising. */
  knotsAfter(time: number): number[] {
    const knots: number[] = [];
    for (let i = Math.max(0, this.indexAt(time)); i < this.pieces.length; i++) {
      const { start, trajectory } = this.pieces[i];
      const until = this.pieces[i + 1]?.start ?? Infinity;
      for (const knot of trajectory.knots) {
        if (start + knot >= until) break;
        if (start + knot > time) knots.push(start + knot);
      }
    }
    return knots;
  }

  private indexAt(time: number): number {
    return this.pieces.findLastIndex((piece) => piece.start <= time);
  }
}
