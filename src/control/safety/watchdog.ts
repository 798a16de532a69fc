import type { ArmContext } from '../arm-context.js';
import type { Execution } from '../execution/execution.js';
import type { Output } from '../outputs/output.js';
import { STRIKES } from '../silence.js';
import { REACHED, stopped, type Outcome } from '../targets/status.js';
import { seconds, travel } from '../words.js';
import type { CrossCheck } from './cross-check.js';
import { checkJoints, checkScene } from './readiness.js';

/** An advance along the plan, in s, that is more than the jitter of its estimate. */
const SOME_ADVANCE = 0.02;

/** What the watchdog may know of the output. */
type Watched = Pick<Output, 'checkCommand' | 'commanded' | 'isPaused' | 'isInCommand' | 'hasFinished'>;

/** Watches the arm for as long as it has a target, across pre-emptions. Slowness alone is never a fault. */
export class Watchdog {
  private strikes = 0;
  /** How things stood when the arm last made progress. */
  private mark:
    | { at: number; execution: Execution; positions: number[]; plan: number; armTime: number; gap: number }
    | undefined;
  /** The nearest that the arm has come to the end of the timeline, once the command is there. */
  private nearest = Infinity;

  constructor(
    private readonly context: ArmContext,
    private readonly output: Watched,
    private readonly crossCheck: CrossCheck,
  ) {}

  /** A fault is suspected, so nothing should be planned on what is known of the arm. */
  get hasDoubts(): boolean {
    return this.strikes > 0;
  }

  /** How the job that ends at `destination` must end, if it must. Call it once in each tick. */
  check(execution: Execution, destination: readonly number[] | undefined): Outcome | undefined {
    const { context, output } = this;
    const blind =
      checkJoints(context, [...context.space.names, ...execution.layout.held]) ??
      output.checkCommand() ??
      checkScene(context);
    const doubt = blind ?? (execution.isOffPath ? undefined : this.crossCheck.doubt);
    const fault = doubt
      ? stopped(doubt.message)
      : (this.checkPath(execution) ?? this.checkProgress(execution, destination));
    this.strikes = fault ? this.strikes + 1 : 0;
    if (fault) return this.strikes >= STRIKES ? fault : undefined;
    const hasArrived =
      destination && output.hasFinished(context.measured.time) && this.isAt(destination, execution);
    return hasArrived ? REACHED : undefined;
  }

  /** Whether the arm is at rest at `destination`, and its command is there and will stay. */
  private isAt(destination: readonly number[], execution: Execution): boolean {
    const { measured, space, settings } = this.context;
    const places = [measured.positions, this.output.commanded, execution.timeline.destination];
    return (
      places.every((place) => space.distance(place, destination) <= settings.goalTolerance) &&
      measured.isAtRest
    );
  }

  private checkPath(execution: Execution): Outcome | undefined {
    if (!execution.isOffPath) return undefined;
    const { settings, clock } = this.context;
    const gap = this.describeGap(execution.at(clock.now()).positions, 'where it should be');
    const message = `The arm left its path by more than path_tolerance (${settings.pathTolerance}): ${gap}.`;
    return { code: 'NOT_FOLLOWING', message };
  }

  private checkProgress(
    execution: Execution,
    destination: readonly number[] | undefined,
  ): Outcome | undefined {
    const { measured, space, settings, clock } = this.context;
    const { goalTolerance, stallTimeout, topics } = settings;
    if (clock.now() - this.lastProgress(execution, destination === undefined) <= stallTimeout)
      return undefined;
    // A move so small that the arm does not stir looks like a controller that has stood still.
    if (destination && this.isAt(destination, execution)) return REACHED;

    const end = destination ?? execution.timeline.destination;
    const timeout = `${seconds(stallTimeout)} (stall_timeout)`;
    const message =
      space.distance(measured.positions, end) <= goalTolerance && !measured.isAtRest
        ? `The arm did not come to rest at the target within ${timeout}.`
        : `The arm made no progress for ${timeout}: ${this.describeGap(end, 'its target')}. ` +
          `Check that it is free to move, and that the controller on ${topics.commands} is active.`;
    return { code: 'NOT_FOLLOWING', message };
  }

  /** When the arm last made progress. With `canIdle`, staying at the end of the timeline counts. */
  private lastProgress(execution: Execution, canIdle: boolean): number {
    const { measured, space, settings, clock } = this.context;
    const now = clock.now();
    const { positions } = measured;
    const { timeline, armTime } = execution;
    const plan = execution.planClock.at(now);
    const gap = space.distance(positions, timeline.at(plan).positions);
    const present = { at: now, execution, positions, plan, armTime, gap };
    // Beginning again is no progress, or a target that is sent over and over would hide a stuck arm.
    let mark = this.mark ?? present;
    if (mark.execution !== execution) mark = { ...present, at: mark.at, positions: mark.positions };

    const isClose = gap <= settings.goalTolerance;
    let progresses = this.output.isPaused;
    if (plan < timeline.end) {
      const keepsUp = isClose && plan > mark.plan + SOME_ADVANCE && this.output.isInCommand;
      const comesBack = gap < mark.gap - measured.restBand;
      mark.gap = Math.max(mark.gap, gap);
      progresses ||= keepsUp || comesBack || space.distance(positions, mark.positions) > measured.restBand;
      this.nearest = gap;
    } else {
      // Movement alone no longer counts, or an arm that shakes about its target would never be given up on.
      const closesIn = gap < this.nearest - measured.restBand;
      if (closesIn) this.nearest = gap;
      progresses ||= closesIn || armTime > mark.armTime + SOME_ADVANCE || (canIdle && isClose);
    }
    this.mark = progresses ? present : mark;
    return this.mark.at;
  }

  private describeGap(due: readonly number[], place: string): string {
    const { space, measured } = this.context;
    const { joint, amount } = space.furthest(measured.positions, due);
    return `${joint.name} is ${travel(joint, amount)} from ${place}`;
  }
}
