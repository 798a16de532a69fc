// Moving at a commanded velocity. The command's line is traced a braking distance ahead of the arm, a governor picks
// the speed along it, and the follower drives that for a moment; then the plan brakes. The line starts where the arm
// is and is never traced further than it needs to be, so nothing winds up, and an arm that must slow stays on it.
import type { Kinematics } from '../../model/kinematics.js';
import type { MoveTrajectory } from '../move/move-trajectory.js';
import type { Mover } from '../move/mover.js';
import { NODE_SIZE, Profile } from '../move/profile.js';
import { jointDistance } from '../path/joint-path.js';
import type { State } from '../trajectory.js';
import type { Scales } from '../types.js';
import type { AimSettings } from './aim.js';
import { Follower } from './follower.js';
import { JogLine } from './jog-line.js';
import { LookAhead, SPACING, type CommandedLine } from './look-ahead.js';
import type { Hindrance, Pursuit } from './pursuit.js';
import { SpeedGovernor } from './speed-governor.js';
import { TwistLine } from './twist-line.js';
import type { VelocityCommand } from './velocity-command.js';

// In s: how long a plan keeps to the line before it brakes. It covers two steps, or a late one.
const SHORTEST_LEAD_IN = 0.1;
const LONGEST_LEAD_IN = 0.5;
/** The line's bends are sampled at least this often in a lead-in. */
const SAMPLES = 3;
/** What one plan may spend on extending the line: ordinary solves, or their worth. */
const TRACING_BUDGET = 9;
/** Directions whose cosine is above this differ only by rounding. */
const SAME_DIRECTION = 1 - 1e-12;
/** In rad or m. While the arm's sideways motion would carry it further than this, the line starts afresh each time. */
const DRIFT = 2e-4;
/** In s. After this long a larger drift is accepted, since spare joints that lean may never quite settle. */
const LONGEST_JOIN = 0.5;
/** A new line whose cosine to the last is above this, as from a trembling joystick, goes on from the last. */
const NEARLY_SAME = 0.999;
/** In rad or m: an arm this near a line is on it. */
const NEAR_LINE = 0.03;
/** In rad or m: an arm that is stopping this near a corner may turn it. */
const AT_CORNER = 5e-4;
/** In rad or m. A lead-in that ends further than this from the line is too fast for how roughly the line bends. */
const STRAY = 2e-3;
/** In s: about how long sideways motion lasts. */
const DRIFT_TIME = 0.07;

/** In s: a few control cycles at the least. An arm that needs longer than the slowest to turn on to the line brakes. */
const CATCH_UP = { quickest: 0.09, slowest: 2 };

/** A commanded line, and how far the arm and the tracing have got along it. */
interface Course {
  readonly command: VelocityCommand;
  readonly line: CommandedLine;
  readonly ahead: LookAhead;
  distance: number;
  /** Why the line goes no further, once that is known. */
  end: Hindrance | undefined;
  /** Whether the arm has taken up the line's direction, and is held to it from then on. */
  isJoined: boolean;
}

export class VelocityPursuit implements Pursuit {
  isFinished = true;
  hindrance: Hindrance | undefined = undefined;
  heldBackBy: readonly (keyof Scales)[] = [];

  private readonly follower: Follower;
  private readonly governor: SpeedGovernor;
  private readonly twistLine: TwistLine;
  private readonly sampled = new Profile();
  private command: VelocityCommand | undefined = undefined;
  private course: Course | undefined = undefined;
  /** Where the last course was braked to. The next starts there, although the arm may not quite have arrived. */
  private restingPlace: readonly number[] | undefined = undefined;
  /** The seconds since the command changed its direction. */
  private joiningFor = 0;
  private leadIn = SHORTEST_LEAD_IN;

  constructor(
    private readonly kinematics: Kinematics,
    private readonly mover: Mover,
    settings: AimSettings,
  ) {
    this.follower = new Follower(kinematics.chain, CATCH_UP);
    this.governor = new SpeedGovernor(kinematics.chain.joints);
    this.twistLine = new TwistLine(kinematics, settings);
  }

  get isDue(): boolean {
    return !this.isFinished;
  }

  clear(): void {
    this.command = this.course = this.restingPlace = undefined;
  }

  /** False where `command` is the command already. */
  setCommand(command: VelocityCommand): boolean {
    const last = this.command;
    if (last?.rate === command.rate && (last.rate === 0 || cosine(last, command) > SAME_DIRECTION))
      return false;
    this.command = command;
    return true;
  }

  plan(from: State, scales: Required<Scales>): MoveTrajectory {
    const { governor, mover } = this;
    this.hindrance = undefined;
    this.heldBackBy = [];
    governor.setScales(scales);
    const rate = this.chooseCourse(from);
    const { course } = this;
    if (course) this.trace(course, rate);
    if (!course || course.ahead.waypoints.length < 2) {
      this.hindrance = course?.end;
      this.finish(rate, rate === 0 || this.hindrance !== undefined);
      return mover.stop(from, scales);
    }
    const plan = this.drive(course, rate, from, scales);
    if (plan) return plan;
    // A corner that the waypoints do not show. Brake, on the line if that can be done, and go on more slowly.
    governor.slowDown();
    const braking = this.drive(course, 0, from, scales) ?? mover.stop(from, scales);
    if (rate > 0) this.course = course;
    return braking;
  }

  pass(dt: number): void {
    this.governor.recover(dt);
    this.joiningFor += dt;
    if (dt > 0) this.leadIn = Math.min(Math.max(2 * dt, SHORTEST_LEAD_IN), LONGEST_LEAD_IN);
  }

  moveTo(): void {
    this.course = this.restingPlace = undefined;
  }

  describe(resting: boolean): string {
    if (this.command?.rate) return 'Moving at the commanded velocity.';
    return resting ? 'At rest, as commanded.' : 'Braking, as commanded.';
  }

  /** Keeps the course, or starts another. Returns the rate to go along it: 0 to brake, before turning back too. */
  private chooseCourse({ positions }: State): number {
    const { course, restingPlace } = this;
    const command = this.command as VelocityCommand;
    const agreement = course ? cosine(course.command, command) : 0;
    const rate = agreement < 0 ? 0 : command.rate;
    if (rate === 0 || agreement > SAME_DIRECTION) {
      if (course && !course.isJoined) this.startCourse(course.command, positions, false);
      return rate;
    }
    this.joiningFor = 0;
    const origin =
      course?.isJoined && agreement > NEARLY_SAME ? this.placeOn(course, positions) : restingPlace;
    if (origin && jointDistance(origin, positions) < NEAR_LINE) this.startCourse(command, origin, true);
    else this.startCourse(command, positions, false);
    return rate;
  }

  /** The posture on the course's line that is nearest `positions`. */
  private placeOn({ ahead, distance }: Course, positions: readonly number[]): readonly number[] {
    if (ahead.waypoints.length < 2) return positions;
    ahead.locate(positions, distance);
    return ahead.place.values.slice(0, -1);
  }

  private startCourse(command: VelocityCommand, origin: readonly number[], isJoined: boolean): void {
    const line =
      command.axes === 'joints'
        ? new JogLine(this.kinematics.chain.joints, command.direction)
        : this.twistLine.begin(origin, command);
    this.course = { command, line, ahead: new LookAhead(origin), distance: 0, end: undefined, isJoined };
    this.restingPlace = undefined;
  }

  /** The plan that goes along the course at `rate` for a lead-in, and then brakes. Nothing, if the limits forbid it. */
  private drive(
    course: Course,
    rate: number,
    from: State,
    scales: Required<Scales>,
  ): MoveTrajectory | undefined {
    const { follower, governor } = this;
    const { ahead } = course;
    this.locate(course, from);
    const speed = governor.profile.velocity;
    const rests = governor.plan(ahead, rate, this.leadIn);
    this.writeReferences(ahead);
    const strays = follower.references.some(
      ({ position }, i) => Math.abs(position - ahead.place.values[i]) > STRAY,
    );
    if (strays && course.isJoined && speed > 0) governor.slowDown();
    const end = follower.follow(from, scales, course.isJoined ? 'positions' : 'velocities');
    this.finish(rate, rests && (rate === 0 || course.end !== undefined));
    if (!end) return undefined;
    if (governor.heldBackBy) this.heldBackBy = [governor.heldBackBy];
    if (rests && rate === 0) this.restingPlace = end.positions;
    else if (rests) this.hindrance = course.end;
    if (rests && ahead.endsAtCorner && ahead.end.distance - course.distance < AT_CORNER) ahead.turnCorner();
    return this.mover.stop(end, scales).withLeadIn(follower.leadIns);
  }

  /** Notes whether the arm has come to rest. After braking to turn back, the new command is still to be done. */
  private finish(rate: number, rests: boolean): void {
    if (rests && rate === 0) this.course = undefined;
    this.isFinished = rests && rate === this.command?.rate;
  }

  /** Extends the line until the arm could stop within it, from its present speed or from the commanded one. */
  private trace(course: Course, rate: number): void {
    const { ahead, line } = course;
    for (let spent = 0; spent < TRACING_BUDGET && !course.end && !ahead.endsAtCorner; spent += line.cost) {
      if (ahead.waypoints.length > 2) {
        const { tangent } = ahead.waypoints[1];
        const commanded = rate / Math.abs(tangent[this.kinematics.size]);
        const speed = Math.max(commanded, this.governor.profile.velocity);
        const needed = this.governor.reach(tangent, speed, this.leadIn) + SPACING;
        if (ahead.end.distance - course.distance > needed) return;
      }
      course.end = line.extend(ahead);
    }
  }

  /** Begins the governor's profile with the part of the arm's state that lies along the line. */
  private locate(course: Course, { positions, velocities, accelerations }: State): void {
    course.distance = course.ahead.locate(positions, course.distance);
    const { tangent, curvature } = course.ahead.place;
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
    this.governor.profile.begin(course.distance, speed, acceleration);
    const drift = this.joiningFor > LONGEST_JOIN ? NEAR_LINE : DRIFT;
    course.isJoined ||=
      speed > -drift &&
      positions.every((_, i) => {
        const sideways = Math.abs(velocities[i] - tangent[i] * speed);
        const swerve = Math.abs(accelerations[i] - tangent[i] * acceleration - curvature[i] * speed * speed);
        return (sideways + (swerve * DRIFT_TIME) / 3) * DRIFT_TIME < drift;
      });
  }

  /** Turns the governor's profile into one for each joint. Leaves the look-ahead's place at their end. */
  private writeReferences(ahead: LookAhead): void {
    const { sampled, leadIn } = this;
    const { references } = this.follower;
    const { nodes, length } = this.governor.profile;
    const { values, tangent, curvature } = ahead.place;
    sampled.begin(nodes[1], nodes[2], nodes[3]);
    const accelerationOf = (i: number): number =>
      tangent[i] * sampled.acceleration + curvature[i] * sampled.velocity ** 2;
    references.forEach((reference, i) =>
      reference.begin(values[i], tangent[i] * nodes[2], accelerationOf(i)),
    );
    for (let at = NODE_SIZE; at < length; at += NODE_SIZE) {
      const duration = nodes[at] - nodes[at - NODE_SIZE];
      const pieces = Math.ceil((SAMPLES * duration) / leadIn);
      for (let piece = 1; piece <= pieces; piece++) {
        sampled.ramp(duration / pieces, nodes[at - 1] + ((nodes[at + 3] - nodes[at - 1]) * piece) / pieces);
        ahead.evaluate(sampled.position);
        for (let i = 0; i < references.length; i++) references[i].ramp(duration / pieces, accelerationOf(i));
      }
    }
  }
}

/** Of the angle between two commands' directions; 0 where they are in different axes. */
function cosine(a: VelocityCommand, b: VelocityCommand): number {
  return a.axes === b.axes ? a.direction.reduce((sum, value, i) => sum + value * b.direction[i], 0) : 0;
}
