import { isAtRest } from '../../motion/inputs.js';
import type { Execution } from '../execution/execution.js';
import { ReferenceFollower } from '../execution/reference-follower.js';
import { SpeedEstimator } from '../execution/speed-estimator.js';
import { SLOWEST_SLIDER, SpeedScaling } from '../execution/speed-scaling.js';
import type { Timeline } from '../execution/timeline.js';
import type { ControllerFacts, Waypoint } from '../ports.js';
import type { Gate } from '../safety/gate.js';
import { unready, type Unready } from '../safety/readiness.js';
import type { Reference } from '../sensing/senses.js';
import type { Outcome } from '../targets/status.js';
import { travel } from '../words.js';
import type { Layout } from './layout.js';
import { Output, type Splice } from './output.js';
import { LEAD, Replacing, Splicing, type Cycles, type Stamping } from './stamping.js';
import { waypoints } from './waypoints.js';

/** This much of the lead, in s, must be left after planning, for the trajectory to get to the controller. */
const LEAD_TO_SPARE = 0.012;
/** A trajectory lasts at least this long after now, in s, so that it has not ended by the time it arrives. */
const SHORTEST_LIFE = 0.2;
/** A brake lasts this long past its rest, in s: at its end someone else's goal would succeed, and that must be canceled first. */
const BRAKE_LIFE = 1;
/**
 * A stream's trajectories are at least this far apart, in s and in periods of the controller's state. A controller
 * must run some cycles undisturbed, or its speed slider could neither act nor be seen.
 */
const SEND_INTERVAL = 0.018;
const UNDISTURBED_PERIODS = 1.8;
/** A stream waits no longer than this, in s, for the controller's speed to be borne out. */
const LONGEST_INTERVAL = 0.15;
/** The controller's state is overdue after this many of its periods, and this long in s. */
const OVERDUE_PERIODS = 2;
const OVERDUE = 0.02;
/** A controller that is no further than this along the plan, in s, has not begun it. */
const NOT_BEGUN = 0.002;
/** By this long after it was sent, in s, such a trajectory is taken to be lost. */
const LOST_AFTER = 0.25;
/** How often the controller's speed is estimated from joint states, in s. */
const ESTIMATE_PERIOD = 0.05;

/** Trajectories on the topic of a joint_trajectory_controller. */
export class TrajectoryOutput extends Output {
  readonly needsStamps = true;
  private readonly estimator = new SpeedEstimator(this.context.space, this.context.measured);
  private readonly replacing = new Replacing();
  private readonly splicing = new Splicing();
  private readonly scaling = new SpeedScaling();
  private follower: ReferenceFollower | undefined;
  /** A trajectory is waiting for a good moment. */
  private isUnsent = false;
  private life = SHORTEST_LIFE;
  private sentAt = -Infinity;
  private estimatedAt = -Infinity;
  private shortestPeriod = Infinity;
  private skippedReference = false;

  override get isInCommand(): boolean {
    const { execution, context } = this;
    if (!execution || !this.clocksAgree) return false;
    if (this.hasState) return !this.follower?.isOffPlan;
    return !execution.isOffPath && !(execution.planClock.speed < SLOWEST_SLIDER && context.measured.isAtRest);
  }

  override get isPaused(): boolean {
    return this.scaling.seemsPaused && this.references !== undefined;
  }

  /** Only a controller that replaces its trajectory at full speed may pick a message up in any cycle. */
  override get timesByCycle(): boolean {
    const speed = Math.min(this.expectedSpeed, this.execution?.planClock.speed ?? 1);
    return speed < 1 || this.isUnsent || this.stamping === this.splicing;
  }

  override get hasOtherMotion(): boolean {
    return super.hasOtherMotion || (!this.isInCommand && this.isPaused);
  }

  get takesUpdate(): boolean {
    const { execution, follower } = this;
    const { clock, senses } = this.context;
    const waited = Math.abs(clock.now() - this.sentAt);
    if (waited < Math.max(SEND_INTERVAL, UNDISTURBED_PERIODS * senses.controllerClock.period)) return false;
    if (!execution || !follower || !this.references) return true;
    if (this.isUnsent || this.isPaused) return false;
    const hasEnded = execution.planClock.at(clock.now()) >= execution.timeline.end;
    return follower.isSpeedKnown || hasEnded || waited > LONGEST_INTERVAL;
  }

  override checkController(): Layout | Unready {
    const interpolation = this.facts?.interpolation;
    if (interpolation !== 'none') return super.checkController();
    return unready(
      'interpolation',
      `The controller on ${this.context.settings.topics.commands} has interpolation_method "none", so it would jump ` +
        'from point to point. Set it to "splines".',
    );
  }

  override checkCommand(): Unready | undefined {
    const { measured, space, settings } = this.context;
    const topic = settings.topics.commands;
    const unstamped = super.checkCommand();
    if (unstamped || !this.hasState) return unstamped;
    if (!this.references) {
      const message = `The controller on ${topic} is not active: its controller_state is silent. Activate it, or set controller.`;
      return unready('inactive', message);
    }
    if (this.execution) return undefined;
    const { commanded } = this;
    if (measured.unexplainedGap(commanded) <= settings.pathTolerance) return undefined;
    const { joint, amount } = space.furthest(commanded, measured.positions);
    return unready(
      'apart',
      `The controller on ${topic} commands ${joint.name} ${travel(joint, amount)} from where ${settings.topics.jointStates} ` +
        'has it, which is more than path_tolerance. Check the joint states, and that the arm is free. Restarting the controller brings its command to the arm.',
    );
  }

  /** While the controller's state is overdue, it may have been switched off, and hold somewhere else. */
  override splice(delay?: number): Splice | undefined {
    return this.isOverdue ? undefined : super.splice(delay);
  }

  /** Under a slider each message risks a small step, so none is repeated that the reference is seen to follow. */
  override resend(): void {
    const { execution } = this;
    if (!execution || !this.mayBrake) return;
    const { speed } = execution.planClock;
    const isSlowed = speed > 0 && speed < 1 && !isAtRest(execution.at(this.context.clock.now()));
    if (isSlowed && this.references) return;
    this.transmit(execution, execution.timeline, execution.gate, this.life === BRAKE_LIFE);
  }

  override cancelGoals(): void {
    this.environment.commands.cancelGoals();
  }

  override release(): void {
    if (this.execution) this.scaling.last = this.execution.planClock.speed;
    super.release();
    this.follower = undefined;
    this.isUnsent = false;
  }

  override onReference(reference: Reference, isLive: boolean): void {
    const { execution, follower, startState, scaling } = this;
    const { space } = this.context;
    const zeros = space.names.map(() => 0);
    const positions = startState.pick(
      reference,
      reference.positions,
      execution?.timeline.destination ?? zeros,
    );
    // A change of the reported scaling is taken at its word, until the reference has shown the speed.
    if (scaling.report(reference.speedScaling))
      follower?.expectSpeed(reference.stamp - this.cycles.period, scaling.last);
    const isHolding =
      scaling.reported !== 0 &&
      reference.velocities.length > 0 &&
      space.size(startState.pick(reference, reference.velocities, zeros)) === 0;
    const isUnderWay = reference.velocities.length > 0 && !isHolding;
    scaling.observe({ isStill: this.isAsBefore(positions), isUnderWay }, execution !== undefined);
    if (!execution || !follower || !this.clocksAgree) return;
    // Just after a splice the reference may be on its way in from the measured state. The output never is.
    if (this.stamping === this.splicing && Number.isFinite(reference.output[0])) {
      const output = startState.pick(reference, reference.output, positions);
      const isHeld = isHolding && space.distance(output, positions) === 0;
      follower.update(reference.stamp, output, isHeld, this.cycles.period);
    } else if (!this.isLeadIn(reference, execution, positions)) {
      follower.update(reference.stamp, positions, isHolding);
    }
    if (follower.isSpeedKnown) this.stamping.learn?.(follower.lastFix, execution.planClock.speed);
    if (isLive) this.flush(true);
  }

  override onJointState(): void {
    // Joint states are news of a cycle only if they come as often as the controller's state.
    if (this.isUnsent && !this.references) this.flush(true);
  }

  override tick(): Outcome | undefined {
    const { execution } = this;
    if (!execution) return undefined;
    const { clock, measured } = this.context;
    const now = clock.now();
    const isDue = Math.abs(now - this.estimatedAt) >= ESTIMATE_PERIOD;
    if (isDue && !this.hasState && measured.isFresh(now) && this.clocksAgree) {
      this.estimatedAt = now;
      this.estimator.update(execution.planClock, execution.timeline, execution.sent);
    }
    const isLost = execution.planClock.at(now) < NOT_BEGUN && now - this.sentAt > LOST_AFTER;
    if (isLost && !this.isPaused && !this.isOverdue && !this.follower?.isOffPlan) this.resend();
    this.flush(false);
    return super.tick();
  }

  /** The controller's clock may be ahead of ours. */
  protected get lead(): number {
    return this.clocksAgree ? LEAD + Math.max(0, -(this.context.senses.armClock.offset ?? 0)) : 0;
  }

  /** A paused controller's command is at rest, whatever the trajectory's velocity there. */
  protected override get continues(): boolean {
    const isHalted = this.scaling.isReferenceStill && this.execution?.planClock.speed === 0;
    return this.isInCommand && !this.isPaused && !isHalted;
  }

  protected override get expectedSpeed(): number {
    return this.scaling.expected(this.execution?.planClock.speed, this.references !== undefined);
  }

  protected override spliceToBrake(delay: number): Splice | undefined {
    const { measured, clock } = this.context;
    if (!this.mayBrake || !(this.continues || measured.isFresh(clock.now()))) return undefined;
    return super.splice(delay);
  }

  protected isInTime({ execution, time }: Splice): boolean {
    const { lead } = this;
    return (
      lead === 0 || time >= execution.planClock.at(this.context.clock.now()) + lead - (LEAD - LEAD_TO_SPARE)
    );
  }

  protected transmit(
    execution: Execution,
    timeline: Timeline,
    gate: Gate,
    isBrake: boolean,
  ): string | undefined {
    const life = isBrake ? BRAKE_LIFE : SHORTEST_LIFE;
    const waits = execution === this.execution && !this.isGoodMoment(execution, timeline, false);
    const planNow = execution.planClock.at(this.context.clock.now());
    const fault = waits
      ? gate.checkTrajectory(this.points(execution, timeline, planNow, life))
      : this.publish(execution, timeline, gate, life);
    if (fault) return fault;
    this.isUnsent = waits;
    this.life = life;
    return undefined;
  }

  private get facts(): ControllerFacts | undefined {
    const facts = this.environment.commands.controller();
    return typeof facts === 'string' ? undefined : facts;
  }

  private get stamping(): Stamping {
    return this.facts?.splices ? this.splicing : this.replacing;
  }

  private get references(): { receivedAt: number } | undefined {
    return this.context.senses.references(this.context.clock.now());
  }

  /** Whether the controller says where its command is, or should. */
  private get hasState(): boolean {
    return this.references !== undefined || this.environment.commands.advertisesState();
  }

  private get isOverdue(): boolean {
    const { clock, senses } = this.context;
    const age = clock.now() - (this.references?.receivedAt ?? -Infinity);
    return age > OVERDUE && age > OVERDUE + OVERDUE_PERIODS * senses.controllerClock.period && this.hasState;
  }

  /** Without the controller's state, only an arm that is not seen to stand still is braked. */
  private get mayBrake(): boolean {
    const { measured, clock } = this.context;
    return !this.isOverdue || !measured.isFresh(clock.now()) || measured.isMoving;
  }

  private get cycles(): Cycles {
    const { senses, clock } = this.context;
    const { armClock, controllerClock } = senses;
    const source = this.references ? controllerClock : armClock;
    // The controller's state may be published more rarely than it cycles, and so may the joint states.
    const rate = this.facts?.updateRate;
    this.shortestPeriod = Math.min(this.shortestPeriod, source.period, armClock.period);
    const period = rate ? 1 / rate : this.shortestPeriod;
    return {
      now: clock.now() - (source.offset ?? 0),
      period,
      last: source.lastStamp ?? 0,
      next: (time) => source.nextCycle(time, period),
    };
  }

  /** The moment that a trajectory waits for may never come, so it goes in any case once its splice is near. */
  private isGoodMoment(execution: Execution, timeline: Timeline, isAfterCycle: boolean): boolean {
    const { planClock } = execution;
    const untilSplice = timeline.lastSplice - planClock.at(this.context.clock.now());
    const isUrgent = untilSplice > 0 ? untilSplice < this.lead - LEAD + LEAD_TO_SPARE : this.isUnsent;
    return isUrgent || !this.clocksAgree || this.stamping.isGoodMoment(execution, this.cycles, isAfterCycle);
  }

  private flush(isAfterCycle: boolean): void {
    const { execution } = this;
    if (!execution || !this.isUnsent || !this.isGoodMoment(execution, execution.timeline, isAfterCycle))
      return;
    this.isUnsent = false;
    if (!this.isInCommand) return;
    const fault = this.publish(execution, execution.timeline, execution.gate, this.life);
    if (fault) this.environment.reports.log('error', `A trajectory was not sent, because ${fault}.`);
  }

  /** The commanded joints' points, from plan time `from` until at least `life` from now. */
  private points(execution: Execution, timeline: Timeline, from: number, life: number): Waypoint[] {
    const start = life === BRAKE_LIFE ? timeline.end : from;
    const until = Math.max(start, execution.planClock.at(this.context.clock.now())) + life;
    return waypoints(timeline, from, until).map((point) => execution.expand(point));
  }

  private publish(execution: Execution, timeline: Timeline, gate: Gate, life: number): string | undefined {
    const { planClock, layout } = execution;
    const { stamping, clocksAgree } = this;
    const now = this.context.clock.now();
    // For a stop when the clocks disagree. With no point at time 0, the controller leads in from where the arm is.
    const unstamped = { stamp: 0, from: planClock.at(now), firstTime: 0, pickUp: now };
    const timing = clocksAgree ? stamping.time(execution, this.cycles) : unstamped;
    const points = this.points(execution, timeline, timing.from, life).filter(
      ({ time }) => clocksAgree || time >= LEAD,
    );
    const fault = gate.checkTrajectory(points);
    if (fault) return fault;

    const { stamp, from, firstTime, pickUp } = timing;
    this.environment.commands.sendTrajectory({
      stamp,
      joints: layout.names,
      points: firstTime === 0 ? points : points.map((point) => ({ ...point, time: point.time + firstTime })),
    });
    stamping.onSent(
      execution,
      timing,
      points.map(({ time }) => from + time),
    );
    this.sentAt = now;
    if (execution !== this.execution) this.follower = new ReferenceFollower(this.context.space, execution);
    this.follower?.expectPickUp(pickUp);
    execution.sent = { clock: pickUp, plan: planClock.at(pickUp) };
    return undefined;
  }

  /** Whether the reference before the latest was at `positions` too. */
  private isAsBefore(positions: number[]): boolean {
    const { senses, space, clock } = this.context;
    const previous = senses.references(clock.now())?.previous;
    const before = previous && this.startState.pick(previous, previous.positions, positions);
    return before !== undefined && space.distance(before, positions) === 0;
  }

  /** In the cycle that splices, a controller may give the measured position as its reference. */
  private isLeadIn(reference: Reference, execution: Execution, positions: number[]): boolean {
    const { space } = this.context;
    const isSuspect =
      this.stamping === this.splicing &&
      !this.skippedReference &&
      space.distance(this.startState.pick(reference, reference.feedback, positions), positions) === 0 &&
      !isAtRest(execution.at(reference.stamp));
    this.skippedReference =
      isSuspect && space.distance(execution.at(reference.stamp).positions, positions) > 1e-6;
    return this.skippedReference;
  }
}
