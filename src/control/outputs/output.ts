import { isAtRest, restingAt } from '../../motion/inputs.js';
import type { ArmContext } from '../arm-context.js';
import { Execution } from '../execution/execution.js';
import { PlanClock } from '../execution/plan-clock.js';
import { StartState, type Observed } from '../execution/start-state.js';
import { coast, Timeline, type Motion, type SplicePoint } from '../execution/timeline.js';
import type { ControllerFacts, Environment, Waypoint } from '../ports.js';
import { Gate } from '../safety/gate.js';
import { checkJoints, checkStamps, unready, type Unready } from '../safety/readiness.js';
import type { Reference } from '../sensing/senses.js';
import { ticksPerSetPoint } from '../settings.js';
import { refusal, stopped, type Outcome, type Refusal } from '../targets/status.js';
import { chooseLayout, type Layout } from './layout.js';

/** Where a new trajectory takes over. */
export interface Splice extends SplicePoint {
  /** The execution under way, or one that would begin here. */
  readonly execution: Execution;
  /** Its timeline when the splice was chosen. */
  readonly timeline: Timeline;
  /** In plan time. */
  readonly time: number;
}

/** A splice this near the last one, in s, replaces it, so that a burst of targets does not pile up points. */
const SAME_SPLICE = 0.005;
/** In rad: two resting commands this near are the same. */
const SAME_POSTURE = 1e-9;
/** Someone else's motion is extrapolated for no longer than this, in s. */
const LONGEST_COAST = 0.15;
/** For this long after a controller comes back, in s, a motion that we see may be news from before it went. */
const RETURN_TIME = 0.1;
/** A brake that was planned too slowly is planned from a later splice, up to this many times in all. */
const BRAKE_ATTEMPTS = 3;

/**
 * One way of moving the arm. It keeps the command continuous while one trajectory replaces another, lets nothing out
 * that has not passed the gate, and reports what became of it. It has no opinion on where to go. Only the executor
 * may call it.
 */
export abstract class Output {
  /** The motion under way. */
  execution: Execution | undefined;
  /** Why it cannot follow a stream, if it cannot. */
  readonly refusesStreams: string | undefined;
  /** Whether the timeline is tied to the clock, so that it means nothing once that has been reset. */
  abstract readonly needsStamps: boolean;

  protected readonly startState: StartState;
  /** Whether the controller matches joints by their place in the command, not by name. */
  protected readonly isOrdered: boolean = false;
  protected readonly listenerHint: string = ' Start the controller, or set controller and controller_type.';
  private chosen: { facts: ControllerFacts | undefined; layout: Layout | string } | undefined;
  private lastStamp: number | undefined;
  private lostAt = -Infinity;
  private ticks = 0;

  constructor(
    protected readonly context: ArmContext,
    protected readonly environment: Environment,
  ) {
    this.startState = new StartState(context);
  }

  /** Whether the controller is still on our timeline, as far as can be told. */
  get isInCommand(): boolean {
    return this.execution !== undefined;
  }

  /** Whether the controller's speed scaling holds the motion still. */
  get isPaused(): boolean {
    return false;
  }

  /** Whether it must hear of the controller's cycles as they happen, to time its messages by them. */
  get timesByCycle(): boolean {
    return false;
  }

  /** Whether the controller has a motion that is not ours. */
  get hasOtherMotion(): boolean {
    return !this.isInCommand && !isAtRest(this.startState.chain(this.context.clock.now()).state);
  }

  /** Whether a stream should replace its trajectory now. */
  abstract get takesUpdate(): boolean;

  /** Where the command is now. */
  get commanded(): number[] {
    const now = this.context.clock.now();
    return (this.execution && this.isInCommand ? this.execution.at(now) : this.startState.chain(now).state)
      .positions;
  }

  /** Whether the command has come to the end of its timeline by `time`, and the set-points have too. */
  hasFinished(time: number): boolean {
    const { execution } = this;
    if (!execution) return true;
    return (
      Math.min(execution.planClock.at(time), execution.lastSetPoint?.time ?? -Infinity) >=
      execution.timeline.end
    );
  }

  /** The layout to command with, if there is a controller that fits. */
  checkController(): Layout | Unready {
    const { commands, settings } = this.environment;
    const topic = settings.topics.commands;
    const objection = commands.objection?.();
    if (objection !== undefined || !commands.hasListener()) {
      this.startState.forget();
      if (objection !== undefined) return unready(objection, objection);
      this.lostAt = this.context.clock.steady();
      return unready('listener', `Waiting for something to subscribe to ${topic}.${this.listenerHint}`);
    }
    const answer = commands.controller();
    if (answer === 'asking') {
      return unready('asking', `Waiting for the controller on ${topic} to say which joints it has.`);
    }
    const facts = answer === 'unknown' ? undefined : answer;
    if (!this.chosen || this.chosen.facts !== facts) {
      this.chosen = {
        facts,
        layout: chooseLayout(this.context.arm.description, facts, settings, this.isOrdered),
      };
    }
    const { layout } = this.chosen;
    return typeof layout === 'string' ? unready(layout, layout) : layout;
  }

  /** Why the controller's command cannot be known or trusted, if it cannot. The chain must have been measured. */
  checkCommand(): Unready | undefined {
    return checkStamps(this.context, this.needsStamps);
  }

  /** The earliest place, at least `delay` from now, at which a trajectory can take over. Undefined means ask again. */
  splice(delay = 0): Splice | undefined {
    const now = this.context.clock.now();
    const { execution, lead } = this;
    if (!execution || !this.continues) return this.spliceAnew(this.startState.chain(now));
    const { timeline } = execution;
    const earliest = execution.planClock.at(now + delay) + lead;
    const isSame = lead > 0 && Math.abs(earliest - timeline.lastSplice) < SAME_SPLICE;
    const time = isSame ? timeline.lastSplice : earliest;
    const ahead = time - execution.planClock.at(now);
    return { execution, timeline, time, ahead, ...timeline.splicePoint(time) };
  }

  /** Lets `motion` take over at `splice`, unless that has been missed. Neither a miss nor a refusal changes anything. */
  send(splice: Splice, motion: Motion): 'sent' | 'missed' | Refusal {
    const renewed = this.renew(splice);
    return renewed ? this.commit(renewed, motion) : 'missed';
  }

  /** Brakes by `plan`. Gives how long that takes, or undefined where nothing can safely be sent now. */
  brake(plan: (from: SplicePoint) => Motion): number | Refusal | undefined {
    const { clock } = this.context;
    for (let attempt = 1, delay = 0; ; attempt++) {
      const began = clock.steady();
      const splice = this.spliceToBrake(delay);
      if (!splice) return undefined;
      const motion = plan(splice);
      if (attempt === BRAKE_ATTEMPTS || isAtRest(splice.state) || this.isInTime(splice)) {
        const result = this.commit(splice, motion, true);
        return result === 'sent' ? motion.trajectory.duration : result;
      }
      delay += 2 * (clock.steady() - began);
    }
  }

  /** The last resort: holds the command where it is now, without braking. */
  freeze(): void {
    const splice = this.spliceAnew({ time: this.context.clock.now(), state: restingAt(this.commanded) });
    if (splice) this.transmit(splice.execution, splice.timeline, splice.execution.gate, true);
    this.execution = splice?.execution;
  }

  /** Sends the motion under way again, in case it was lost. */
  resend(): void {}

  /** Ends the goals that others have given the controller. */
  cancelGoals(): void {}

  /** Sends nothing more. What the controller already has runs on. */
  release(): void {
    const { execution } = this;
    if (execution && this.isInCommand) {
      const { positions } = execution.expand(restingAt(execution.timeline.destination));
      this.startState.remember(execution.layout.names, positions);
    }
    this.execution = undefined;
  }

  onReference?(reference: Reference, isLive: boolean): void;

  onJointState?(): void;

  /** Follows the arm along the timeline, and sends a set-point. An outcome means that the motion cannot go on. */
  tick(): Outcome | undefined {
    const { execution } = this;
    if (!execution) return undefined;
    const lost = this.checkSameController(execution.layout);
    if (lost) return stopped(lost);
    const { clock, measured, space, settings } = this.context;
    const now = clock.now();
    if (measured.isFresh(now) && this.clocksAgree) {
      execution.followArm(space, Math.max(now, measured.time), measured.positions, settings.pathTolerance);
    }
    const fault = this.ticks++ % ticksPerSetPoint(settings) === 0 && this.sendSetPoint(execution, now);
    return fault ? stopped(`A set-point was not sent, because ${fault}.`) : undefined;
  }

  /** How far ahead of the command a splice must be, in s, for a trajectory to get there first. */
  protected abstract get lead(): number;

  /** Whether a trajectory that is sent now can still take over at `splice`. */
  protected abstract isInTime(splice: Splice): boolean;

  /** Sends `timeline` in place of the execution's, or says why `gate` objects. */
  protected abstract transmit(
    execution: Execution,
    timeline: Timeline,
    gate: Gate,
    isBrake: boolean,
  ): string | undefined;

  /** The set-point that the next must follow on from, where set-points are what moves the arm. */
  protected setPointBefore?(execution: Execution): Waypoint | undefined;

  /** Whether the next trajectory is spliced into the timeline under way, rather than beginning a new one. */
  protected get continues(): boolean {
    return this.isInCommand;
  }

  /** The controller's speed scaling, as far as it is known before a motion begins. */
  protected get expectedSpeed(): number {
    return 1;
  }

  protected get clocksAgree(): boolean {
    return this.context.senses.armClock.agrees ?? !this.needsStamps;
  }

  protected spliceToBrake(delay: number): Splice | undefined {
    const { measured, clock } = this.context;
    return this.continues || measured.isFresh(clock.now()) ? this.splice(delay) : undefined;
  }

  /** The start of an execution that takes over from `observed`, and whose plan time is 0 after the lead. */
  protected spliceAnew({ time, state }: Observed): Splice | undefined {
    const layout = this.execution?.layout ?? this.checkController();
    if ('cause' in layout || (!this.execution && checkJoints(this.context, layout.held))) return undefined;
    const { clock } = this.context;
    if (!isAtRest(state) && clock.steady() - this.lostAt < RETURN_TIME) return undefined;
    const now = clock.now();
    const { lead } = this;
    const age = this.clocksAgree ? Math.max(0, now - time) * this.expectedSpeed : 0;
    const origin = coast(state, Math.min(age, LONGEST_COAST) + lead);
    const held = this.execution?.held ?? layout.held.map((name) => this.startState.hold(name, now));
    const velocities = state.velocities.map(
      (v, i) => Math.abs(v) + Math.abs(state.accelerations[i]) * LONGEST_COAST,
    );
    const gate = [{ ...state, velocities }, origin, coast(state, -LONGEST_COAST)].reduce(
      (widened, reached) => widened.allowing(layout.expand(reached, held)),
      new Gate(layout.limits),
    );
    const timeline = new Timeline(origin);
    const planClock = new PlanClock({ clock: now, plan: -lead }, this.expectedSpeed);
    return {
      execution: new Execution(timeline, planClock, gate, layout, held, now),
      timeline,
      time: 0,
      state: origin,
    };
  }

  /** `splice` if it still holds, or a later one at the same state. */
  private renew(splice: Splice): Splice | undefined {
    const { space, measured, clock } = this.context;
    const { execution, timeline, state } = splice;
    const isCurrent = execution === this.execution && this.continues;
    const isUnbegun = splice.along === undefined && execution !== this.execution && !this.continues;
    const isValid = isCurrent ? execution.timeline === timeline : isUnbegun && !isAtRest(state);
    if (isValid && this.isInTime(splice)) return splice;

    const later = isAtRest(state) ? this.splice() : undefined;
    if (!later || !isAtRest(later.state)) return undefined;
    const gap = space.distance(later.state.positions, state.positions);
    if (later.execution === this.execution) return gap <= SAME_POSTURE ? later : undefined;
    // A start that was taken from the joint states changes with their noise.
    return gap <= measured.restBand ? this.spliceAnew({ time: clock.now(), state }) : undefined;
  }

  private commit({ execution, timeline, time }: Splice, motion: Motion, isBrake = false): 'sent' | Refusal {
    const { names } = this.context.space;
    const { trajectory } = motion;
    // A joint that is too fast to stop short of a limit is better braked than not.
    const gate = trajectory.overruns.reduce((widened, { joint, reaches }) => {
      const furthest = trajectory.at(0).positions.with(names.indexOf(joint), reaches);
      return widened.allowing(execution.expand(restingAt(furthest)));
    }, execution.gate);
    const spliced = timeline.splice(time, motion);
    const fault = this.transmit(execution, spliced, gate, isBrake);
    if (fault) return refusal('JOINT_LIMITS', `The motion was not sent, because ${fault}.`);
    execution.timeline = spliced;
    execution.gate = gate;
    this.execution = execution;
    return 'sent';
  }

  /** A controller that comes back, or has other joints, must not be given the rest of an old motion. */
  private checkSameController({ names }: Layout): string | undefined {
    const layout = this.checkController();
    if ('cause' in layout)
      return layout.cause === 'asking' ? undefined : `The controller was lost. ${layout.message}`;
    const isSame =
      layout.names.length === names.length &&
      layout.names.every((name, i) => name === names[i] || (!this.isOrdered && names.includes(name)));
    return isSame ? undefined : "The controller's joints changed.";
  }

  /** Sends nothing while the clock stands still. Text is the gate's objection. */
  private sendSetPoint(execution: Execution, stamp: number): string | undefined {
    if (stamp === this.lastStamp) return undefined;
    const { planClock, timeline, layout, lastSetPoint } = execution;
    const time = Math.max(planClock.at(stamp), lastSetPoint?.time ?? -Infinity);
    const point = execution.expand({ time, ...timeline.at(time) });
    const fault = execution.gate.checkPoint(point, this.setPointBefore?.(execution));
    if (fault) return fault;

    this.lastStamp = stamp;
    execution.lastSetPoint = point;
    this.environment.commands.sendSetPoint({
      stamp,
      joints: layout.names,
      positions: point.positions,
      velocities: point.velocities.map((velocity) => velocity * planClock.speed),
      accelerations: point.accelerations.map((acceleration) => acceleration * planClock.speed ** 2),
    });
    return undefined;
  }
}
