import type { Collision } from '../collision/motion-prover.js';
import type { Scene } from '../collision/scene.js';
import type { Trajectory } from '../motion/trajectory.js';
import type { Planned } from '../motion/types.js';
import type { ArmContext } from './arm-context.js';
import type { Execution } from './execution/execution.js';
import type { Job } from './jobs/job.js';
import { createOutput } from './outputs/create-output.js';
import type { Output, Splice } from './outputs/output.js';
import { planBrake, UNSCALED } from './planning/braking.js';
import { Planning } from './planning/planning.js';
import type { Environment } from './ports.js';
import { CrossCheck } from './safety/cross-check.js';
import { checkClock, checkJoints, checkScene, type Unready } from './safety/readiness.js';
import { SceneMonitor } from './safety/scene-monitor.js';
import { Watchdog } from './safety/watchdog.js';
import type { Reference } from './sensing/senses.js';
import { Stopping, type StopParts } from './stopping.js';
import { refusingErrors } from './targets/goal.js';
import { refusal, stopped, type Outcome, type Refusal, type Ticket } from './targets/status.js';
import { seconds } from './words.js';

/** A command that has waited goes on once the arm is within this share of the path tolerance. */
const CAUGHT_UP = 0.5;

/** What has the arm. */
type Activity =
  | { readonly name: 'idle' }
  | { readonly name: 'executing'; readonly job: Job; readonly trajectory: Trajectory }
  /** The job's command has been braked, and it will be planned again from rest. */
  | { readonly name: 'waiting'; readonly job: Job }
  | { readonly name: 'stopping'; readonly stopping: Stopping };

/**
 * The one owner of the arm's command. Every job that it is given ends in exactly one final status. A job is planned
 * beside whatever has the arm, and takes over only once its plan is good, so a refusal changes nothing.
 */
export class Executor {
  private activity: Activity = { name: 'idle' };
  /** The jobs being planned. The last is the newest; one before it gets its turn again only if that is refused. */
  private plannings: Planning[] = [];
  private readonly output: Output;
  private readonly crossCheck: CrossCheck;
  private readonly stopParts: StopParts;
  private readonly sceneMonitor: SceneMonitor;
  private preparedScene: Scene | undefined;
  private watchdog: Watchdog;

  /** `onHalt` is called whenever a stop is asked for, or a fault brings one about. */
  constructor(
    readonly context: ArmContext,
    private readonly environment: Environment,
    private readonly onHalt: () => void,
  ) {
    const output = (this.output = createOutput(context, environment));
    const crossCheck = (this.crossCheck = new CrossCheck(context));
    this.sceneMonitor = new SceneMonitor(context);
    this.stopParts = { context, output, crossCheck, reports: environment.reports };
    this.watchdog = new Watchdog(context, output, crossCheck);
  }

  get state(): Activity['name'] | 'planning' {
    return this.activity.name === 'idle' && this.plannings.length > 0 ? 'planning' : this.activity.name;
  }

  /** The jobs that have the arm or are being planned, the newest last. */
  get jobs(): Job[] {
    const planned = this.plannings.map(({ job }) => job);
    return this.job && !planned.includes(this.job) ? [this.job, ...planned] : planned;
  }

  /** Nothing is under way that is worth waiting for. */
  get isSettled(): boolean {
    const { activity } = this;
    return (
      this.plannings.length === 0 && (activity.name === 'stopping' ? activity.stopping.isSettled : !this.job)
    );
  }

  /** The controller's speed scaling, as seen in the motion under way. */
  get controllerSpeed(): number | undefined {
    return this.output.execution?.planClock.speed;
  }

  get timesByCycle(): boolean {
    return this.output.timesByCycle;
  }

  get refusesStreams(): string | undefined {
    return this.output.refusesStreams;
  }

  /** The first condition for moving that is not met. */
  get unready(): Unready | undefined {
    const { context, output, activity } = this;
    const unmeasured =
      checkClock(context) ?? checkJoints(context, context.space.names) ?? checkScene(context);
    if (unmeasured) return unmeasured;
    const layout = output.checkController();
    if ('cause' in layout) return layout;
    const doubt = checkJoints(context, layout.held) ?? this.crossCheck.doubt ?? output.checkCommand();
    return doubt ?? (activity.name === 'stopping' ? activity.stopping.unready : undefined);
  }

  /** Plans `job`, and gives it the arm unless it is refused. */
  submit(job: Job): void {
    const previous = this.plannings.at(-1);
    if (
      previous?.isRunning &&
      previous.job !== this.job &&
      job.key !== undefined &&
      job.key === previous.job.key
    ) {
      previous.job.ticket.endUnplanned(preemptedBy(job));
      previous.job = job;
      return;
    }
    const planning = this.planningOf(job);
    // A quick job is answered before the worker could be, so the one before it is only interrupted if it succeeds.
    if (planning.usesWorker) previous?.cancel();
    for (const { job: older } of this.plannings.slice(0, -1)) this.dropPlanning(older, preemptedBy(job));
    this.plannings.push(planning);
    this.plan();
  }

  /** Brakes, and ends every job with `outcome`. */
  halt(outcome: Outcome): void {
    this.onHalt();
    for (const { job } of this.plannings) this.dropPlanning(job, stopped(outcome.message));
    this.stopJob(outcome);
  }

  /** Also brakes a motion that is not ours, such as another client's, or one left by this node before a restart. */
  haltAnything(outcome: Outcome): void {
    const { context, output } = this;
    this.halt(outcome);
    if (!output.execution && context.measured.isFresh(context.clock.now()) && output.hasOtherMotion) {
      this.become({ name: 'stopping', stopping: new Stopping(this.stopParts, outcome) });
    }
    // A cancel makes the controller hold at once, so for a moving arm it comes after the braking.
    if (this.activity.name === 'stopping') this.activity.stopping.cancelsGoals = true;
    else output.cancelGoals();
  }

  /** Ends that one target, if it has not ended. */
  cancel(ticket: Ticket, outcome: Outcome): void {
    const job = this.jobs.find((candidate) => candidate.ticket === ticket);
    if (!job) return;
    this.dropPlanning(job, outcome);
    if (job !== this.job) return;
    this.onHalt();
    this.stopJob(outcome);
  }

  /** For when the clock has gone back. */
  onClockReset(outcome: Outcome): void {
    if (this.output.needsStamps) this.abandon(outcome);
    else if (this.jobs.length > 0) this.halt(outcome);
  }

  onJointState(now: number, isLive: boolean): void {
    this.crossCheck.update(now);
    if (isLive) this.output.onJointState?.();
  }

  onReference(reference: Reference, isLive: boolean): void {
    this.output.onReference?.(reference, isLive);
    if (isLive) this.prompt();
  }

  tick(): void {
    const fault = this.output.tick();
    if (fault) this.abandon(fault);
    this.prepareScene();
    const collision = this.sceneMonitor.check(this.output.isInCommand ? this.output.execution : undefined);
    if (collision) this.avoid(collision);
    const { job, output } = this;
    if (job && output.execution) this.supervise(job, output.execution);
    if (this.activity.name === 'stopping') {
      const progress = this.activity.stopping.tick();
      if (progress) output.release();
      if (progress === 'over') this.become({ name: 'idle' });
    }
    this.prompt();
  }

  /** Plans whatever is waiting to be planned, without waiting for the next tick. */
  prompt(): void {
    const { activity, output } = this;
    if (this.plannings.length > 0) return this.plan();
    if (activity.name !== 'executing' || !activity.job.wantsNewPlan) return;
    if (this.watchdog.hasDoubts || !output.takesUpdate) return;
    this.plannings.push(this.planningOf(activity.job));
    this.plan();
  }

  private get job(): Job | undefined {
    return 'job' in this.activity ? this.activity.job : undefined;
  }

  private planningOf(job: Job): Planning {
    return new Planning(job, this.output.execution !== undefined, this.context, this.environment.planner);
  }

  /** A new scene is slow at its first use, so both threads use it once before a target has to wait for that. */
  private prepareScene(): void {
    const { collisions, space } = this.context;
    const scene = this.activity.name === 'idle' ? collisions?.scene : undefined;
    if (!scene || scene === this.preparedScene) return;
    this.preparedScene = scene;
    this.environment.planner.prepare(scene);
    scene.contactAt(space.names.map(() => 0));
  }

  /** Brakes, as the scene has changed and the motion under way is no longer free. */
  private avoid({ a, b, time }: Collision): void {
    const { activity, job } = this;
    if (activity.name === 'stopping') return activity.stopping.replan();
    if (activity.name === 'executing' && activity.job.waitsAtObstacles && this.wait(activity.job, true))
      return;
    if (!job) return;
    // A newer target that is being planned may yet lead round it.
    const outcome = stopped(`The scene changed: ${a} would have met ${b} in ${seconds(time)}.`);
    this.cancel(job.ticket, outcome);
  }

  private become(activity: Activity): void {
    if (this.activity.name === 'stopping') this.activity.stopping.conclude();
    this.activity = activity;
  }

  /** Watches over the job that has the arm: ends it, makes its command wait for the arm, or lets it go on. */
  private supervise(job: Job, execution: Execution): void {
    const { output, watchdog, activity } = this;
    const { measured, settings } = this.context;
    const outcome =
      watchdog.check(execution, job.destination) ??
      (watchdog.hasDoubts ? undefined : this.tickJob(job, execution));
    if (outcome?.code === 'REACHED') {
      this.dropPlanning(job, outcome);
      output.release();
      this.become({ name: 'idle' });
      job.ticket.progress = 1;
      job.ticket.finish(outcome);
    } else if (outcome) {
      this.halt(outcome.code === 'NOT_FOLLOWING' ? outcome : stopped(outcome.message));
    } else if (watchdog.hasDoubts) {
      return;
    } else if (activity.name === 'executing') {
      if (this.leavesArmBehind(job, activity.trajectory)) this.wait(job);
    } else if (this.plannings.length === 0 && (output.hasFinished(measured.time) || !output.isInCommand)) {
      if (this.armGap <= CAUGHT_UP * settings.pathTolerance) this.plannings.push(this.planningOf(job));
    }
  }

  private tickJob(job: Job, { timeline, planClock, armTime }: Execution): Outcome | undefined {
    const { activity } = this;
    const { space, measured, clock } = this.context;
    const positions = space.beside(measured.positions, timeline.at(armTime).positions);
    const { along } = timeline.splicePoint(planClock.at(clock.now()));
    const isOnPlan = activity.name === 'executing' && along?.trajectory === activity.trajectory;
    return refusingErrors(() => job.tick({ positions, elapsed: isOnPlan ? along.time : undefined }));
  }

  /** How much further the arm is behind its command than a servo's lag explains. */
  private get armGap(): number {
    const { measured } = this.context;
    const { execution, isInCommand } = this.output;
    return execution && isInCommand ? measured.unexplainedGap(execution.at(measured.time).positions) : 0;
  }

  /** Whether the arm is too far behind to be given `trajectory`. One that goes straight to the arm may always be sent. */
  private leavesArmBehind({ mayLoop }: Job, trajectory: Trajectory): boolean {
    const { space, measured, settings } = this.context;
    if (this.armGap <= settings.pathTolerance) return false;
    if (mayLoop) return true;
    return space.distance(trajectory.at(Infinity).positions, measured.positions) > settings.pathTolerance;
  }

  /** Brakes the command, and keeps the arm for `job`. False where that cannot be done now. */
  private wait(job: Job, isUrgent = false): boolean {
    if (this.activity.name !== 'waiting') {
      const braked = refusingErrors(() =>
        this.output.brake((from) =>
          planBrake(this.context, from, (!isUrgent && from.along?.scales) || UNSCALED),
        ),
      );
      if (typeof braked !== 'number') return false;
    }
    this.handOver({ name: 'waiting', job });
    return true;
  }

  private plan(): void {
    const { activity } = this;
    const planning = this.plannings.at(-1);
    if (!planning || planning.isRunning || (activity.name === 'stopping' && activity.stopping.mustFinish))
      return;
    const unready = planning.job === this.job ? undefined : this.unready;
    if (unready) return this.refuse(planning, refusal('NOT_READY', unready.message));
    const splice = this.output.splice(planning.delay);
    if (!splice) return;
    planning.run(splice, (result) => {
      if (result === 'outdated') this.plan();
      else if (result.ok) this.join(planning, splice, result);
      else this.refuse(planning, result);
    });
  }

  /** Checks a plan again where it joins the present motion, and sends it. */
  private join(planning: Planning, splice: Splice, planned: Planned): void {
    const { job } = planning;
    const { trajectory } = planned;
    if (planning !== this.plannings.at(-1)) return;
    const unready = planning.usesWorker ? this.unready : undefined;
    if (unready) return this.refuse(planning, refusal('NOT_READY', unready.message));

    const mustWait = this.leavesArmBehind(job, trajectory);
    const sent = mustWait
      ? 'missed'
      : this.output.send(splice, { trajectory, keepsToPath: job.keepsToPath, scales: job.scales });
    if (typeof sent === 'object') return this.refuse(planning, sent);
    if (sent === 'sent') this.handOver({ name: 'executing', job, trajectory });
    else if (!mustWait && planning.extend()) return this.plan();
    else if (!this.wait(job)) return;
    if (sent === 'sent' && job.wantsNewPlan === undefined) this.environment.reports.planned?.(trajectory);
    job.accept(planned);
  }

  /** Gives the arm to a job, which ends all that came before it. */
  private handOver(activity: Extract<Activity, { job: Job }>): void {
    const { job } = activity;
    const before = this.job;
    const place = this.plannings.findIndex((planning) => planning.job === job);
    const older = this.plannings.slice(0, Math.max(0, place));
    this.plannings = this.plannings.filter((planning) => planning.job !== job);
    if (!before) this.watchdog = new Watchdog(this.context, this.output, this.crossCheck);
    this.become(activity);
    if (before && before !== job) {
      before.onInterrupted?.();
      before.ticket.finish(preemptedBy(job));
    }
    for (const planning of older) this.dropPlanning(planning.job, preemptedBy(job));
  }

  private refuse(planning: Planning, result: Refusal): void {
    const { job } = planning;
    this.plannings = this.plannings.filter((other) => other !== planning);
    if (job === this.job) return this.halt(stopped(result.message));
    job.onInterrupted?.();
    job.ticket.finish(result);
    this.plan();
  }

  /** Stops planning for `job`. One that never had the arm ends with `outcome`. */
  private dropPlanning(job: Job, outcome: Outcome): void {
    const planning = this.plannings.find((candidate) => candidate.job === job);
    if (!planning) return;
    planning.cancel();
    this.plannings = this.plannings.filter((other) => other !== planning);
    if (job === this.job) return;
    job.onInterrupted?.();
    job.ticket.endUnplanned(outcome);
  }

  private stopJob(outcome: Outcome): void {
    const { job } = this;
    if (!job) return;
    job.onInterrupted?.();
    this.become({ name: 'stopping', stopping: new Stopping(this.stopParts, outcome, job.ticket) });
  }

  /** For when nothing more may be sent along the present timeline. The arm is braked anew once that is possible. */
  private abandon(outcome: Outcome): void {
    this.output.release();
    if (this.jobs.length > 0) this.halt(outcome);
    if (this.activity.name === 'stopping') this.activity.stopping.conclude();
  }
}

const preemptedBy = ({ ticket }: Job): Outcome => ({
  code: 'PREEMPTED',
  message: `Target ${ticket.id} took over.`,
});
