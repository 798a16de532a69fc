import type { Arm } from '../arm/arm.js';
import type { Goal } from '../ik/types.js';
import type { Pose } from '../math/pose.js';
import { ArmContext } from './arm-context.js';
import { Executor } from './executor.js';
import type { Job } from './jobs/job.js';
import { Move, type MoveRequest } from './jobs/move.js';
import { Stream, type Steering, type StreamCommand } from './jobs/stream.js';
import type { Clock, Collisions, Environment } from './ports.js';
import { Announcer } from './safety/announcer.js';
import { unready, type Unready } from './safety/readiness.js';
import type { JointStateMessage } from './sensing/joint-states.js';
import { Senses, type Reference } from './sensing/senses.js';
import type { Settings } from './settings.js';
import { checkAge, goalOf, refusingErrors } from './targets/goal.js';
import { jointTargetOf } from './targets/joint-target.js';
import { solveRequest, type Solutions, type SolveRequest } from './targets/solve-request.js';
import {
  refusal,
  stopped,
  Ticket,
  type Refusal,
  type Status,
  type Target,
  type TargetKind,
} from './targets/status.js';
import { StreamSource } from './targets/stream-source.js';
import { steerByJog, steerByTwist, type JogRequest, type TwistRequest } from './targets/velocities.js';

export type { MoveRequest };

/** A step back of the clock by more than this, in s, is a reset and not an adjustment. */
const CLOCK_RESET = 0.02;

type Listener = (status: Status) => void;

/** The control layer's front door: it turns each input into a job for the executor, or refuses it. */
export class Commander {
  readonly clock: Clock;
  readonly settings: Settings;
  readonly senses: Senses;
  /** Counts the stops that were asked for or caused by a fault. */
  halts = 0;

  private readonly environment: Environment;
  private executor: Executor | undefined;
  /** A description that waits for the arm to stop; text says why there is none. */
  private nextArm: { arm: Arm | string; collisions: Collisions | undefined } | undefined;
  private noArm: Unready;
  private isClosing = false;
  private lastId = 0;
  private lastTime = 0;
  /** The senders on the stream topics. */
  private readonly sources: Record<'stream' | 'twist' | 'jog', StreamSource>;
  private readonly announcer: Announcer;

  constructor(given: Omit<Environment, 'senses'>) {
    const { clock, settings, reports } = given;
    this.clock = clock;
    this.settings = settings;
    this.senses = new Senses(settings);
    this.environment = { ...given, senses: this.senses };
    const source = (): StreamSource => new StreamSource(settings.streamTimeout);
    this.sources = { stream: source(), twist: source(), jog: source() };
    this.announcer = new Announcer(reports);
    this.noArm = unready(
      'description',
      `Waiting for the robot's description on ${settings.topics.description}.`,
    );
  }

  /** What is known of the arm, once there is one. */
  get context(): ArmContext | undefined {
    return this.executor?.context;
  }

  get arm(): Arm | undefined {
    return this.context?.arm;
  }

  /** The base link, as tf names it. */
  get baseFrame(): string | undefined {
    return this.context?.frames.base;
  }

  get state(): Executor['state'] {
    return this.executor?.state ?? 'idle';
  }

  get controllerSpeed(): number | undefined {
    return this.executor?.controllerSpeed;
  }

  /** The newest target that is being planned or executed. */
  get ticket(): Ticket | undefined {
    return this.executor?.jobs.at(-1)?.ticket;
  }

  /** No target is under way, and no stop that is worth waiting for. */
  get isSettled(): boolean {
    return this.executor?.isSettled ?? true;
  }

  /** Whether the robot's states may be kept until just before the next tick or other input, rather than given as they come. */
  get canStatesWait(): boolean {
    return this.executor?.timesByCycle === false && this.senses.areFrequent(this.clock.now());
  }

  /** Why a target would be refused as NOT_READY. */
  get unready(): Unready | undefined {
    if (this.isClosing) return unready('closing', 'The node is shutting down.');
    if (!this.executor) return this.noArm;
    if (this.nextArm === undefined) return this.executor.unready;
    return unready('changing', "The arm is stopping, as the robot's description changed.");
  }

  /** baseFromTool as measured, while the joint states are fresh. */
  get toolPose(): Pose | undefined {
    const now = this.now();
    const { context } = this;
    return context?.measured.isFresh(now) ? context.arm.forward(context.measured.positions) : undefined;
  }

  /** baseFromFrame now, if it is known. */
  locate(frame: string): Pose | undefined {
    const pose = this.context?.frames.locate(frame, 0, this.now());
    return typeof pose === 'object' ? pose : undefined;
  }

  /** Takes a new description, or the reason why the robot has none that can be used. A moving arm is stopped first. */
  setArm(arm: Arm | string, collisions?: Collisions): void {
    this.nextArm = { arm, collisions };
    if (this.ticket) this.executor?.halt(stopped("The robot's description changed."));
    this.changeArm();
  }

  /** A state that has been kept waiting is not live: it is learnt from, but nothing is sent on its cue. */
  onJointState(message: JointStateMessage, isLive = true): void {
    const now = this.now();
    this.senses.addJointState(message, now);
    this.executor?.onJointState(now, isLive);
  }

  onReference(reference: Reference, isLive = true): void {
    if (this.senses.addReference(reference, this.now())) this.executor?.onReference(reference, isLive);
  }

  /** `listener` is told of this target's statuses, which may come before the call returns. */
  move(request: MoveRequest, listener?: Listener): Ticket {
    const kind = request.joints ? 'joints' : request.linear ? 'linear' : 'joint';
    return this.submit(kind, request.target, listener, (ticket, context) =>
      this.makeMove(ticket, context, request),
    );
  }

  /** Why `request` would be refused, from where the arm is. It sends and reports nothing. */
  preview(request: MoveRequest): Refusal | undefined {
    return this.whenReady((executor) => {
      const move = this.makeMove(new Ticket(0, 'joint', request.target, () => {}), executor.context, request);
      return move instanceof Move ? move.preview() : move;
    });
  }

  /** Gives the executor the job that `make` makes of a target. An InputError from `make` refuses the target. */
  submit(
    kind: TargetKind,
    target: Target,
    listener: Listener | undefined,
    make: (ticket: Ticket, context: ArmContext) => Job | Refusal,
  ): Ticket {
    const ticket = this.openTicket(kind, target, listener);
    const job = this.whenReady(({ context }) => make(ticket, context));
    if ('ok' in job) ticket.finish(job);
    else this.executor?.submit(job);
    return ticket;
  }

  /** Takes one pose of a stream. Whoever brings a `source` of their own must tick it. */
  stream(target: Target, source = this.sources.stream): void {
    this.steer('stream', target, source, (context) => {
      const resolved = this.goalOf(target, context);
      return resolved.ok ? (tracker, age) => tracker.setTarget(resolved.goal, { age }) : resolved;
    });
  }

  twist(request: TwistRequest): void {
    if (this.isIdling(this.sources.twist, [...request.linear, ...request.angular])) return;
    this.steer('twist', request.target, this.sources.twist, (context) => steerByTwist(request, context));
  }

  jog(request: JogRequest): void {
    if (this.isIdling(this.sources.jog, [...request.velocities, ...request.displacements])) return;
    this.steer('jog', request.target, this.sources.jog, (context) => steerByJog(request, context));
  }

  /** Takes one message of a stream of any kind. `read` says what it asks of the tracker. */
  steer(
    kind: TargetKind,
    target: Target,
    source: StreamSource,
    read: (context: ArmContext) => Steering | Refusal,
  ): void {
    const now = this.now();
    if (!source.admit(now)) return;
    const stream = this.streamOf(source);
    const refuse = (refused: Refusal): void => {
      if (source.refuse(refused.code, this.clock.now())) this.openTicket(kind, target).finish(refused);
    };
    const command = this.whenReady(({ context, refusesStreams }): StreamCommand | Refusal => {
      const apply = refusesStreams ? refusal('INVALID_TARGET', refusesStreams) : read(context);
      if (typeof apply !== 'function') return apply;
      const command = { target, arrivedAt: now, apply, refuse };
      return (stream ? undefined : Stream.preview(context, command)) ?? command;
    });
    // What makes the node unready ends a stream under way, and is reported as that stream's end.
    if ('ok' in command) return stream && command.code === 'NOT_READY' ? source.accept(now) : refuse(command);
    source.accept(now);
    if (stream) {
      stream.steer(command);
      return this.executor?.prompt();
    }
    this.submit(kind, target, undefined, (ticket, context) => new Stream(ticket, source, context, command));
  }

  solve(request: SolveRequest): Solutions | Refusal {
    const { context } = this;
    return context
      ? refusingErrors(() => solveRequest(context, request))
      : refusal('NOT_READY', this.noArm.message);
  }

  /** Brakes whatever is moving the arm. */
  stop(message: string): void {
    this.now();
    if (this.executor) this.executor.haltAnything(stopped(message));
    else this.onHalt();
  }

  /** Ends that target, if it is still being planned or executed. */
  cancel(ticket: Ticket): void {
    this.now();
    this.executor?.cancel(ticket, stopped('The goal was canceled.'));
  }

  /** Brakes, and refuses every later target. Keep ticking until `isSettled`. */
  close(): void {
    this.now();
    this.isClosing = true;
    this.executor?.halt(stopped('The node is shutting down.'));
  }

  /** Call it every `tickPeriod`. */
  tick(): void {
    const now = this.now();
    for (const source of Object.values(this.sources)) source.tick(now);
    this.executor?.tick();
    this.watchPosture(now);
    this.changeArm();
    if (!this.isClosing) this.announcer.update(this.unready, this.clock.steady());
  }

  /** Every input reads the time here first, so that none acts on what was known before a reset. */
  private now(): number {
    const now = this.clock.now();
    const isReset = now < this.lastTime - CLOCK_RESET;
    this.lastTime = now;
    if (isReset) {
      this.senses.forget();
      this.executor?.onClockReset(stopped('The clock went back, as when a simulation is reset.'));
    }
    return now;
  }

  private whenReady<Result>(attempt: (executor: Executor) => Result): Result | Refusal {
    this.now();
    const { executor, unready } = this;
    if (unready || !executor) return refusal('NOT_READY', (unready ?? this.noArm).message);
    return refusingErrors(() => attempt(executor));
  }

  private goalOf(target: Target, { frames }: ArmContext): { ok: true; goal: Goal } | Refusal {
    return goalOf(target, frames, this.settings, this.clock.now());
  }

  private makeMove(ticket: Ticket, context: ArmContext, request: MoveRequest): Move | Refusal {
    if (request.joints) {
      const stale = checkAge(request.target, this.settings, this.clock.now());
      return stale ?? new Move(ticket, context, request, jointTargetOf(request.joints, context));
    }
    const resolved = this.goalOf(request.target, context);
    return resolved.ok ? new Move(ticket, context, request, resolved.goal) : resolved;
  }

  private openTicket(kind: TargetKind, target: Target, listener?: Listener): Ticket {
    return new Ticket(++this.lastId, kind, target, (status) => {
      this.environment.reports.status(status);
      listener?.(status);
    });
  }

  private streamOf(source: StreamSource): Stream | undefined {
    return this.executor?.jobs.find((job): job is Stream => job instanceof Stream && job.source === source);
  }

  /** A joystick at rest keeps sending zeros. They take the arm from nobody, and count as the pause after a stop. */
  private isIdling(source: StreamSource, rates: readonly number[]): boolean {
    return rates.every((rate) => rate === 0) && !this.streamOf(source);
  }

  private watchPosture(now: number): void {
    if (!this.executor?.context.measured.isFresh(now)) return;
    const { context, state, jobs } = this.executor;
    const activity =
      state === 'executing' || state === 'waiting'
        ? jobs[0].ticket.kind
        : state === 'stopping'
          ? state
          : 'idle';
    context.restPosture.update(activity, context.measured.positions);
  }

  private onHalt(): void {
    this.halts++;
    for (const source of Object.values(this.sources)) source.block();
  }

  private changeArm(): void {
    if (this.nextArm === undefined || !this.isSettled) return;
    const { arm, collisions } = this.nextArm;
    this.nextArm = undefined;
    if (typeof arm === 'string') {
      this.executor = undefined;
      this.noArm = unready(arm, arm);
      return;
    }
    const { environment } = this;
    environment.planner.load(arm.description);
    this.executor = new Executor(new ArmContext(arm, environment, collisions), environment, () =>
      this.onHalt(),
    );
    this.senses.keepTimeBy(arm.joints[0].name);
  }
}
