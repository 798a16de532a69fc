import type { Profile } from '../../move/profile.js';
import type { State } from '../../trajectory.js';
import { LookAhead, type CommandedLine } from './look-ahead.js';
import type { Hindrance } from '../pursuit.js';
import { collisionHindrance, STANDOFF, type SceneGuard } from '../scene-guard.js';
import type { VelocityCommand } from './velocity-command.js';

/** What one plan may spend on extending the line: ordinary solves, or their worth. */
const TRACING_BUDGET = 9;
/** In s: about how long sideways motion lasts. */
const DRIFT_TIME = 0.07;
/** In rad or m: the furthest that a line ends before an obstacle which it only grazes. */
const LONGEST_BACK_OFF = 0.03;

/** A commanded line, and how far the arm, the tracing and the proof that it is free have got along it. */
export class TracedLine {
  readonly ahead: LookAhead;
  /** The arm's distance along it, as of the last `locate`. */
  distance = 0;
  /** Why the tracing goes no further, once that is known. */
  private ending: Hindrance | undefined = undefined;
  /** For one revision of the scene: how far the line is free, and what ends that. */
  private clear: { revision: number; to: number; obstacle?: Hindrance } | undefined = undefined;

  /** `isJoined` says whether the arm has taken up the line's direction. From then on it is held to the line. */
  constructor(
    readonly command: VelocityCommand,
    private readonly line: CommandedLine,
    origin: readonly number[],
    public isJoined: boolean,
  ) {
    this.ahead = new LookAhead(origin);
  }

  /** The distance that the arm must be able to stop by. */
  get limit(): number {
    return this.clear?.to ?? this.ahead.end.distance;
  }

  /** Why the line goes no further than `limit`, if it does not. */
  get hindrance(): Hindrance | undefined {
    return this.clear?.obstacle ?? this.ending;
  }

  /** Extends the line until `isEnough` says so, as far as the budget allows. */
  trace(isEnough: () => boolean, guard: SceneGuard | undefined): void {
    const { ahead, line } = this;
    if (guard) this.prove(guard);
    for (
      let spent = 0;
      spent < TRACING_BUDGET && !this.hindrance && !ahead.endsAtCorner;
      spent += line.cost
    ) {
      if (ahead.points.length > 2 && isEnough()) return;
      this.ending = line.extend(ahead);
      if (guard) this.prove(guard);
    }
  }

  /** The posture on the line that is nearest `positions`. */
  nearest(positions: readonly number[]): readonly number[] {
    if (this.ahead.points.length < 2) return positions;
    this.ahead.locate(positions, this.distance);
    return this.ahead.place.values.slice(0, -1);
  }

  /**
   * Begins `out` with the part of the arm's state that lies along the line. The arm has joined the line once its
   * sideways motion would carry it less than `drift`.
   */
  locate({ positions, velocities, accelerations }: State, drift: number, out: Profile): void {
    this.distance = this.ahead.locate(positions, this.distance);
    const { tangent, curvature } = this.ahead.place;
    const along = (rateOf: (joint: number) => number): number => {
      let [sum, squared] = [0, 0];
      for (let i = 0; i < positions.length; i++) {
        sum += rateOf(i) * tangent[i];
        squared += tangent[i] * tangent[i];
      }
      return sum / squared;
    };
    const speed = along((i) => velocities[i]);
    const acceleration = along((i) => accelerations[i] - curvature[i] * speed * speed);
    out.begin(this.distance, speed, acceleration);
    this.isJoined ||=
      speed > -drift &&
      positions.every((_, i) => {
        const sideways = Math.abs(velocities[i] - tangent[i] * speed);
        const swerve = Math.abs(accelerations[i] - tangent[i] * acceleration - curvature[i] * speed * speed);
        return (sideways + (swerve * DRIFT_TIME) / 3) * DRIFT_TIME < drift;
      });
  }

  /** Takes the proof as far as the tracing, or to a standoff before the first obstacle. */
  private prove(guard: SceneGuard): void {
    const { ahead } = this;
    if (this.clear?.revision !== guard.revision) this.clear = { revision: guard.revision, to: this.distance };
    const { clear } = this;
    const end = ahead.end.distance;
    if (clear.obstacle || clear.to >= end) return;
    // The curve as a motion at unit speed, so that a time is a distance.
    const start = Math.max(clear.to, ahead.points[0].distance);
    const knots = [
      0,
      ...ahead.points.map(({ distance }) => distance - start).filter((distance) => distance > 0),
    ];
    const at = (time: number): State => {
      ahead.evaluate(start + time);
      const [positions, velocities, accelerations] = [
        ahead.place.values,
        ahead.place.tangent,
        ahead.place.curvature,
      ].map((values) => values.slice(0, -1));
      return { positions, velocities, accelerations };
    };
    const collision = guard.findCollision({ knots, at }, true);
    clear.to = end;
    if (!collision) return;
    const { positions, velocities } = at(collision.time);
    const pair = guard.nearPairs(positions, 0).find(({ a, b }) => a === collision.a && b === collision.b);
    const closing = Math.abs(velocities.reduce((sum, rate, i) => sum + rate * (pair?.gradient[i] ?? 0), 0));
    clear.to = start + collision.time - Math.min(STANDOFF / closing, LONGEST_BACK_OFF);
    clear.obstacle = collisionHindrance(collision);
  }
}
