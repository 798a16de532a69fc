// Moving at a commanded velocity. The command's line is traced a braking distance ahead of the arm, a governor picks
// the speed along it, and the lead-in drives that for a moment; then the plan brakes. The line starts where the arm
// is and is never traced further than it needs to be, so nothing winds up, and an arm that must slow stays on it.
import type { Kinematics } from '../../../model/kinematics.js';
import type { MoveTrajectory } from '../../move/move-trajectory.js';
import type { Mover } from '../../move/mover.js';
import { Profile } from '../../move/profile.js';
import { jointDistance } from '../../path/joint-path.js';
import type { State } from '../../trajectory.js';
import type { Scales } from '../../types.js';
import type { AimSettings } from '../aim.js';
import { JogLine } from './jog-line.js';
import { LeadInPlanner } from '../lead-in-planner.js';
import { SPACING, type LookAhead } from './look-ahead.js';
import type { Hindrance, Pursuit } from '../pursuit.js';
import { collisionHindrance, type SceneGuard } from '../scene-guard.js';
import { SpeedGovernor } from './speed-governor.js';
import { TracedLine } from './traced-line.js';
import { TwistLine } from './twist-line.js';
import type { VelocityCommand } from './velocity-command.js';

// In s: how long a plan keeps to the line before it brakes. It covers two steps, or a late one.
const SHORTEST_LEAD_IN = 0.1;
const LONGEST_LEAD_IN = 0.5;
/** The line's bends are sampled at least this often in a lead-in. */
const SAMPLES = 3;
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
/** In s: a few control cycles at the least. An arm that needs longer than the slowest to turn on to the line brakes. */
const CATCH_UP = { quickest: 0.09, slowest: 2 };

export class VelocityPursuit implements Pursuit {
  isFinished = true;
  hindrance: Hindrance | undefined = undefined;
  heldBackBy: readonly (keyof Scales)[] = [];

  private readonly leadInPlanner: LeadInPlanner;
  private readonly governor: SpeedGovernor;
  private readonly twistLine: TwistLine;
  private readonly sampled = new Profile();
  private command: VelocityCommand | undefined = undefined;
  private line: TracedLine | undefined = undefined;
  /** Where the last line was braked to. The next starts there, although the arm may not quite have arrived. */
  private restingPlace: readonly number[] | undefined = undefined;
  /** The seconds since the command changed its direction. */
  private joiningFor = 0;
  private leadIn = SHORTEST_LEAD_IN;

  constructor(
    private readonly kinematics: Kinematics,
    private readonly mover: Mover,
    settings: AimSettings,
    private readonly guard: SceneGuard | undefined,
  ) {
    this.leadInPlanner = new LeadInPlanner(kinematics.chain, CATCH_UP);
    this.governor = new SpeedGovernor(kinematics.chain.joints);
    this.twistLine = new TwistLine(kinematics, settings);
  }

  get isDue(): boolean {
    return !this.isFinished;
  }

  clear(): void {
    this.command = this.line = this.restingPlace = undefined;
  }

  /** False where `command` is the command already. */
  setCommand(command: VelocityCommand): boolean {
    const last = this.command;
    if (last?.rate === command.rate && (last.rate === 0 || cosine(last, command) > SAME_DIRECTION))
      return false;
    this.command = command;
    return true;
  }

  plan(from: State, scales: Required<Scales>, current: MoveTrajectory): MoveTrajectory {
    const plan = this.planAlong(from, scales);
    const collision = this.guard?.findCollision(plan);
    if (!collision) return plan;
    // The line is free, so it is the braking after the lead-in that is not. A slower arm brakes nearer the line.
    this.governor.slowDown();
    this.restingPlace = undefined;
    this.isFinished = current.duration === 0 && this.hindrance !== undefined;
    if (current.duration === 0) this.hindrance = collisionHindrance(collision);
    return current;
  }

  pass(dt: number): void {
    this.governor.recover(dt);
    this.joiningFor += dt;
    if (dt > 0) this.leadIn = Math.min(Math.max(2 * dt, SHORTEST_LEAD_IN), LONGEST_LEAD_IN);
  }

  moveTo(): void {
    this.line = this.restingPlace = undefined;
  }

  describe(resting: boolean): string {
    if (this.command?.rate) return 'Moving at the commanded velocity.';
    return resting ? 'At rest, as commanded.' : 'Braking, as commanded.';
  }

  private planAlong(from: State, scales: Required<Scales>): MoveTrajectory {
    const { governor, mover } = this;
    this.hindrance = undefined;
    this.heldBackBy = [];
    governor.setScales(scales);
    const rate = this.chooseLine(from);
    const { line } = this;
    line?.trace(() => this.isTracedEnough(line, rate), this.guard);
    if (!line || line.ahead.points.length < 2) {
      this.hindrance = line?.hindrance;
      this.finish(rate, rate === 0 || this.hindrance !== undefined);
      return mover.stop(from, scales);
    }
    const plan = this.drive(line, rate, from, scales);
    if (plan) return plan;
    // A corner that the points do not show. Brake, on the line if that can be done, and go on more slowly.
    governor.slowDown();
    const braking = this.drive(line, 0, from, scales) ?? mover.stop(from, scales);
    if (rate > 0) this.line = line;
    return braking;
  }

  /** Keeps the line, or starts another. Returns the rate to go along it: 0 to brake, before turning back too. */
  private chooseLine({ positions }: State): number {
    const { line, restingPlace } = this;
    const command = this.command as VelocityCommand;
    const agreement = line ? cosine(line.command, command) : 0;
    const rate = agreement < 0 ? 0 : command.rate;
    if (rate === 0 || agreement > SAME_DIRECTION) {
      if (line && !line.isJoined) this.startLine(line.command, positions, false);
      return rate;
    }
    this.joiningFor = 0;
    const origin = line?.isJoined && agreement > NEARLY_SAME ? line.nearest(positions) : restingPlace;
    if (origin && jointDistance(origin, positions) < NEAR_LINE) this.startLine(command, origin, true);
    else this.startLine(command, positions, false);
    return rate;
  }

  private startLine(command: VelocityCommand, origin: readonly number[], isJoined: boolean): void {
    const commanded =
      command.axes === 'joints'
        ? new JogLine(this.kinematics.chain.joints, command.direction)
        : this.twistLine.begin(origin, command);
    this.line = new TracedLine(command, commanded, origin, isJoined);
    this.restingPlace = undefined;
  }

  /** The plan that goes along the line at `rate` for a lead-in, and then brakes. Nothing, if the limits forbid it. */
  private drive(
    line: TracedLine,
    rate: number,
    from: State,
    scales: Required<Scales>,
  ): MoveTrajectory | undefined {
    const { leadInPlanner, governor } = this;
    const { ahead } = line;
    line.locate(from, this.joiningFor > LONGEST_JOIN ? NEAR_LINE : DRIFT, governor.profile);
    const speed = governor.profile.end.velocity;
    const rests = governor.plan(ahead, line.limit, rate, this.leadIn);
    this.writeReferences(ahead);
    const strays = leadInPlanner.references.some(
      ({ end }, i) => Math.abs(end.position - ahead.place.values[i]) > STRAY,
    );
    if (strays && line.isJoined && speed > 0) governor.slowDown();
    const end = leadInPlanner.plan(from, scales, line.isJoined ? 'positions' : 'velocities');
    this.finish(rate, rests && (rate === 0 || line.hindrance !== undefined));
    if (!end) return undefined;
    if (governor.heldBackBy) this.heldBackBy = [governor.heldBackBy];
    if (rests && rate === 0) this.restingPlace = end.positions;
    else if (rests) this.hindrance = line.hindrance;
    if (rests && ahead.endsAtCorner && ahead.end.distance - line.distance < AT_CORNER) ahead.turnCorner();
    return this.mover.stop(end, scales).withLeadIn(leadInPlanner.leadIns);
  }

  /** Notes whether the arm has come to rest. After braking to turn back, the new command is still to be done. */
  private finish(rate: number, rests: boolean): void {
    if (rests && rate === 0) this.line = undefined;
    this.isFinished = rests && rate === this.command?.rate;
  }

  /** Whether the arm could stop within what has been traced, from its present speed or from the commanded one. */
  private isTracedEnough({ ahead, distance }: TracedLine, rate: number): boolean {
    const { tangent } = ahead.points[1];
    const commanded = rate / Math.abs(tangent[this.kinematics.size]);
    const speed = Math.max(commanded, this.governor.profile.end.velocity);
    return ahead.end.distance - distance > this.governor.reach(tangent, speed, this.leadIn) + SPACING;
  }

  /** Turns the governor's profile into one for each joint. Leaves the look-ahead's place at their end. */
  private writeReferences(ahead: LookAhead): void {
    const { sampled, leadIn } = this;
    const { references } = this.leadInPlanner;
    const { start, end } = this.governor.profile;
    const { values, tangent, curvature } = ahead.place;
    sampled.begin(start.position, start.velocity, start.acceleration);
    const accelerationOf = (i: number): number =>
      tangent[i] * sampled.end.acceleration + curvature[i] * sampled.end.velocity ** 2;
    references.forEach((reference, i) =>
      reference.begin(values[i], tangent[i] * start.velocity, accelerationOf(i)),
    );
    for (let from = start; from !== end; from = from.next) {
      const duration = from.next.time - from.time;
      const change = from.next.acceleration - from.acceleration;
      const pieces = Math.ceil((SAMPLES * duration) / leadIn);
      for (let piece = 1; piece <= pieces; piece++) {
        sampled.ramp(duration / pieces, from.acceleration + (change * piece) / pieces);
        ahead.evaluate(sampled.end.position);
        for (let i = 0; i < references.length; i++) references[i].ramp(duration / pieces, accelerationOf(i));
      }
    }
  }
}

/** Of the angle between two commands' directions; 0 where they are in different axes. */
function cosine(a: VelocityCommand, b: VelocityCommand): number {
  return a.axes === b.axes ? a.direction.reduce((sum, value, i) => sum + value * b.direction[i], 0) : 0;
}
