import type { Arm } from '../arm/arm.js';
import type { Goal } from '../ik/types.js';
import type { Pose } from '../math/pose.js';
import { Announcer } from './announcer.js';
import type { Layout } from './driving/layout.js';
import { atRest } from './driving/timeline.js';
import { Pilot } from './pilot.js';
import type { Clock, Surroundings } from './ports.js';
import { obstacle, type Obstacle } from './readiness.js';
import { Rig } from './rig.js';
import type { JointStateMessage } from './sensing/joint-states.js';
import { Senses, type Reference } from './sensing/senses.js';
import type { Settings } from './settings.js';
import { goalOf, refusingErrors } from './targets/goal.js';
import { Move, planRequest, type MoveRequest } from './targets/move.js';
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
import { Stream } from './targets/stream.js';

export type { MoveRequest };

/** A step back of the clock by more than this, in s, is a reset and not an adjustment. */
const CLOCK_RESET = 0.02;

interface Admitted {
  readonly ok: true;
  readonly pilot: Pilot;
  readonly layout: Layout;
  readonly goal: Goal;
}

/** The control layer's front door: it takes every input, decides what the arm does next, and reports on it. */
export class Commander {
  readonly world: Surroundings;
  /** Counts the stops that were asked for or caused by a fault. */
  halts = 0;

  private pilot: Pilot | undefined;
  /** A description that waits for the arm to stop; text says why there is none. */
  private nextArm: Arm | string | undefined;
  private noArm: Obstacle;
  private isClosing = false;
  private lastId = 0;
  private lastTime = 0;
  private readonly topicSource: StreamSource;
  private readonly announcer: Announcer;

  constructor(given: Omit<Surroundings, 'senses'>) {
    const { settings, reports } = given;
    this.world = { ...given, senses: new Senses(settings) };
    this.topicSource = new StreamSource(settings.streamTimeout);
    this.announcer = new Announcer(reports);
    this.noArm = obstacle(
      'description',
      `Waiting for the robot's description on ${settings.topics.description}.`,
    );
  }

  get rig(): Rig | undefined {
    return this.pilot?.rig;
  }

  get clock(): Clock {
    return this.world.clock;
  }

  get settings(): Settings {
    return this.world.settings;
  }

  get arm(): Arm | undefined {
    return this.rig?.arm;
  }

  /** The base link, as tf names it. */
  get baseFrame(): string | undefined {
    return this.rig?.frames.base;
  }

  /** Why a target would be refused as NOT_READY. */
  get unready(): Obstacle | undefined {
    return this.obstacle;
  }

  /** baseFromFrame now, if it is known. */
  locate(frame: string): Pose | undefined {
    const pose = this.rig?.frames.locate(frame, 0, this.now());
    return typeof pose === 'object' ? pose : undefined;
  }

  /** Why `request` would be refused, from where the arm is. It sends and reports nothing. */
  preview(request: MoveRequest): Refusal | undefined {
    const admitted = this.admit(request.target);
    if (!admitted.ok) return admitted;
    const { rig } = admitted.pilot;
    const planned = refusingErrors(() =>
      planRequest(rig, request, admitted.goal, atRest(rig.measured.positions)),
    );
    return planned.ok ? undefined : planned;
  }

  /** The target that the arm is working on. */
  get ticket(): Ticket | undefined {
    return this.pilot?.job?.ticket;
  }

  /** No target is under way, and no stop that is worth waiting for. */
  get isSettled(): boolean {
    return this.pilot?.isSettled ?? true;
  }

  /** Why a target would be refused as NOT_READY. */
  get obstacle(): Obstacle | undefined {
    const ready = this.checkReady();
    return 'cause' in ready ? ready : undefined;
  }

  /** baseFromTool as measured, while the joint states are fresh. */
  get toolPose(): Pose | undefined {
    const { rig } = this;
    return rig?.measured.isFresh(this.now()) ? rig.arm.forward(rig.measured.positions) : undefined;
  }

  /** Takes a new description, or the reason why the robot has none that can be used. A moving arm is stopped first. */
  setArm(arm: Arm | string): void {
    this.nextArm = arm;
    if (this.ticket) this.pilot?.halt(stopped("The robot's description changed."));
    this.changeArm();
  }

  onJointState(message: JointStateMessage): void {
    this.world.senses.addJointState(message, this.now());
    this.rig?.driver.onJointState();
  }

  onReference(reference: Reference): void {
    if (this.world.senses.addReference(reference, this.now())) this.rig?.driver.onReference(reference);
  }

  /** `listener` is told of this target's statuses, which may come before the call returns. */
  move(request: MoveRequest, listener?: (status: Status) => void): Ticket {
    const ticket = this.openTicket(request.linear ? 'linear' : 'joint', request.target, listener);
    const admitted = this.admit(request.target);
    if (!admitted.ok) ticket.finish(admitted);
    else
      this.begin(ticket, admitted, () =>
        Move.start(ticket, admitted.pilot.rig, admitted.layout, request, admitted.goal),
      );
    return ticket;
  }

  /** Takes one pose of a stream. Whoever brings a `source` of their own must tick it. */
  stream(target: Target, source = this.topicSource): void {
    const now = this.now();
    if (!source.admit(now)) return;
    const admitted = this.admit(target);
    const job = this.pilot?.job;
    const stream = job instanceof Stream && job.source === source ? job : undefined;
    if (!admitted.ok) {
      // What makes the node unready ends a stream under way, and is reported as that stream's end.
      if (stream && admitted.code === 'NOT_READY') source.accept(now);
      else if (source.refuse(admitted.code, now)) this.openTicket('stream', target).finish(admitted);
      return;
    }
    source.accept(now);
    const { pilot, layout, goal } = admitted;
    if (stream) {
      stream.aim(target, goal);
      return pilot.prompt();
    }
    const ticket = this.openTicket('stream', target);
    if (!this.begin(ticket, admitted, () => Stream.start(ticket, source, pilot.rig, layout, goal)))
      source.block();
  }

  solve(request: SolveRequest): Solutions | Refusal {
    const { rig } = this;
    return rig ? refusingErrors(() => solveRequest(rig, request)) : refusal('NOT_READY', this.noArm.message);
  }

  /** Brakes whatever is moving the arm. */
  stop(message: string): void {
    this.now();
    if (this.pilot) this.pilot.haltAnything(stopped(message));
    else this.onHalt();
  }

  /** Brakes, if the arm is still working on that target. */
  cancel(ticket: Ticket): void {
    this.now();
    if (this.ticket === ticket) this.pilot?.halt(stopped('The goal was canceled.'));
  }

  /** Brakes, and refuses every later target. Keep ticking until `isSettled`. */
  close(): void {
    this.now();
    this.isClosing = true;
    this.pilot?.halt(stopped('The node is shutting down.'));
  }

  /** Call it every `tickPeriod`. */
  tick(): void {
    this.topicSource.tick(this.now());
    this.pilot?.tick();
    this.changeArm();
    if (!this.isClosing) this.announcer.update(this.obstacle, this.world.clock.steady());
  }

  /** Every input reads the time here first, so that none acts on what was known before a reset. */
  private now(): number {
    const now = this.world.clock.now();
    const isReset = now < this.lastTime - CLOCK_RESET;
    this.lastTime = now;
    if (isReset) {
      this.world.senses.forget();
      const outcome = stopped('The clock went back, as when a simulation is reset.');
      if (this.world.settings.controllerType === 'trajectory') this.pilot?.abandon(outcome);
      else if (this.ticket) this.pilot?.halt(outcome);
    }
    return now;
  }

  private checkReady(): { pilot: Pilot; layout: Layout } | Obstacle {
    const { pilot } = this;
    if (this.isClosing) return obstacle('closing', 'The node is shutting down.');
    if (!pilot) return this.noArm;
    if (this.nextArm !== undefined)
      return obstacle('changing', "The arm is stopping, as the robot's description changed.");
    const layout = pilot.rig.readiness.check();
    return 'cause' in layout ? layout : { pilot, layout };
  }

  private admit(target: Target): Admitted | Refusal {
    const now = this.now();
    const ready = this.checkReady();
    if ('cause' in ready) return refusal('NOT_READY', ready.message);
    const resolved = refusingErrors(() => goalOf(target, ready.pilot.rig.frames, this.world.settings, now));
    return resolved.ok ? { ...ready, ...resolved } : resolved;
  }

  private begin(ticket: Ticket, { pilot }: Admitted, start: () => Move | Stream | Refusal): boolean {
    const job = refusingErrors(start);
    if ('ok' in job) {
      ticket.finish(job);
      return false;
    }
    // A stream is one target: once it has lost to a newer one, the rest of it must not win the arm back.
    if (pilot.job instanceof Stream) pilot.job.source.block();
    pilot.begin(job);
    ticket.moving(job.describe());
    return true;
  }

  private openTicket(kind: TargetKind, target: Target, listener?: (status: Status) => void): Ticket {
    return new Ticket(++this.lastId, kind, target, (status) => {
      this.world.reports.status(status);
      listener?.(status);
    });
  }

  private onHalt(): void {
    this.halts++;
    this.topicSource.block();
    const job = this.pilot?.job;
    if (job instanceof Stream) job.source.block();
  }

  private changeArm(): void {
    const arm = this.nextArm;
    if (arm === undefined || !this.isSettled) return;
    this.nextArm = undefined;
    if (typeof arm === 'string') {
      this.pilot = undefined;
      this.noArm = obstacle(arm, arm);
      return;
    }
    this.pilot = new Pilot(new Rig(arm, this.world), () => this.onHalt());
    this.world.senses.keepTimeBy(arm.joints[0].name);
  }
}
