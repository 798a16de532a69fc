import { lastAtMost } from '../../math/sorted.js';
import { concatenate } from '../../motion/concatenate.js';
import { isAtRest } from '../../motion/inputs.js';
import { jointDistance } from '../../motion/path/joint-path.js';
import { ON_PATH, resumeAlong, timeOfPassing } from '../../motion/timing/resume-along.js';
import type { State } from '../../motion/trajectory.js';
import type { Planned, Scales } from '../../motion/types.js';
import { inStep } from '../../planning/sequence/read-steps.js';
import type { PlannedSequence, Step } from '../../planning/sequence/types.js';
import type { ArmContext } from '../arm-context.js';
import type { SplicePoint } from '../execution/timeline.js';
import type { PlanResult, PlanTask } from '../planning/tasks.js';
import { LONGEST_TRAJECTORY } from '../safety/gate.js';
import { priorityOf } from '../targets/goal.js';
import { refusal, refusalOf, type Refusal, type Ticket } from '../targets/status.js';
import { rounded, seconds } from '../words.js';
import type { Job, Progress } from './job.js';
import { checkTravel } from './joint-travel.js';
import { scalesOf } from './move.js';

/** Planning gets planning_timeout for each joint step, and once more for each so many steps. */
const STEPS_IN_TIMEOUT = 200;
/** A status describes the changes of branch in this many joint steps at most. */
const MOST_DESCRIBED = 20;
/** In s of the plan: how far beyond where it was last seen a braked command may rest, and how far behind that the arm may. */
const LONGEST_BRAKING = 10;
const LONGEST_LAG = 1;

/** Several steps as one motion. After a wait for the arm, it goes on along the path that was planned. */
export class Sequence implements Job {
  readonly scales: Required<Scales>;
  readonly keepsToPath = true;
  readonly usesWorker = true;
  readonly mayLoop = true;
  readonly timeouts: number;
  destination: number[] | undefined;
  /** The whole sequence, once it is accepted. */
  planned: PlannedSequence | undefined;
  /** How far into that the command has come, in s. */
  private time = 0;
  /** From the time on the trajectory under way to that on the whole. */
  private timeOnWhole = (elapsed: number): number => elapsed;
  private readonly resumptions = new WeakMap<Planned, (elapsed: number) => number>();

  constructor(
    readonly ticket: Ticket,
    private readonly context: ArmContext,
    scales: Scales,
    private readonly steps: readonly Step[],
  ) {
    this.scales = scalesOf(scales, context);
    const moves = steps.filter(({ motion }) => motion === 'joint').length;
    this.timeouts = Math.max(1, moves) + steps.length / STEPS_IN_TIMEOUT;
  }

  /** The index of the step under way. */
  get step(): number {
    const ends = this.planned?.stepTimes ?? [];
    return this.time >= ends[0] ? Math.min(lastAtMost(ends, this.time) + 1, ends.length - 1) : 0;
  }

  plan({ state }: SplicePoint): PlanResult | PlanTask {
    return this.planned && this.time > 0 ? this.resume(this.planned, state) : this.taskFrom(state);
  }

  taskFrom(from: State): PlanTask {
    const { context, steps } = this;
    const { linearSpeed, detours } = context.settings;
    // A joint step chooses a new posture, as a joint target does.
    const posture = steps.some(({ motion }) => motion === 'joint')
      ? context.settings.restPosture
      : context.restPosture.from(from.positions);
    const options = {
      ...this.scales,
      linearSpeed,
      detours,
      posture,
      priority: priorityOf(context.settings),
      ...context.lockedAt(from.positions),
    };
    return { kind: 'sequence', from, steps, options };
  }

  review(planned: Planned): Refusal | undefined {
    if (this.resumptions.has(planned)) return undefined;
    const { trajectory } = planned;
    if (trajectory.duration < LONGEST_TRAJECTORY) return checkTravel(this.context, trajectory);
    return refusal(
      'INVALID_TARGET',
      `At this speed the sequence would take ${seconds(trajectory.duration)}.`,
    );
  }

  accept(planned: Planned): void {
    const resumption = this.resumptions.get(planned);
    if (resumption) {
      this.timeOnWhole = resumption;
      return;
    }
    const isFirst = !this.planned;
    this.planned = planned as PlannedSequence;
    this.destination = planned.trajectory.at(Infinity).positions;
    if (isFirst) this.ticket.moving(`Moving through ${this.describe(this.planned)}`);
  }

  tick({ elapsed }: Progress): undefined {
    if (elapsed === undefined || !this.planned) return;
    const { duration } = this.planned.trajectory;
    this.time = Math.min(Math.max(this.time, this.timeOnWhole(elapsed)), duration);
    this.ticket.progress = duration > 0 ? this.time / duration : 0;
  }

  /** What follows "Moving through" or "Planned". */
  describe({ trajectory, stepTimes, error, warning, detour }: PlannedSequence): string {
    const { context, steps } = this;
    const moves = [...steps.keys()].filter((index) => steps[index].motion === 'joint');
    const changes = moves.slice(0, MOST_DESCRIBED).map((index) => {
      const { to } = steps[index];
      const [start, end] = [stepTimes[index - 1] ?? 0, stepTimes[index]].map(
        (time) => trajectory.at(time).positions,
      );
      const phrases = 'length' in to ? [] : context.postures.describe(start, end, to);
      return phrases.length > 0 && inStep(index, `This move ${phrases.join(' and ')}.`);
    });
    const sentences = [
      `${steps.length} ${steps.length === 1 ? 'step' : 'steps'}, for ${seconds(trajectory.duration)}.`,
      detour && 'It makes a detour round what is in the way.',
      ...changes,
      error &&
        `One step is a best fit, ${rounded(error.position)} m and ${rounded(error.orientation)} rad off.`,
      warning,
      context.collisionWarning(trajectory),
    ];
    return sentences.filter(Boolean).join(' ');
  }

  /** The rest of the sequence. A command that is off its path, as after the controller held it, first moves back onto it. */
  private resume({ trajectory: whole }: PlannedSequence, from: State): PlanResult {
    const { arm, scene, space, settings } = this.context;
    const { positions } = from;
    const postureAt = (time: number): number[] => whole.at(time).positions;
    let time = timeOfPassing(whole, positions, this.time, this.time + LONGEST_BRAKING);
    const isOnPath = jointDistance(postureAt(time), positions) <= ON_PATH && isAtRest(from);
    if (!isOnPath) time = timeOfPassing(whole, positions, Math.max(0, this.time - LONGEST_LAG), this.time);
    const gap = space.distance(postureAt(time), positions);
    const resumed =
      gap <= settings.goalTolerance ? resumeAlong(arm.chain, whole, time, this.scales) : undefined;
    if (!resumed) {
      return refusal(
        'STOPPED',
        `The sequence cannot go on: the arm is ${rounded(gap)} rad or m off its path.`,
      );
    }
    const back = arm.planMove(from, isOnPath ? positions : postureAt(time), this.scales);
    if (!back.ok) return refusalOf(back);
    const trajectory = concatenate([back.trajectory, resumed.trajectory]);
    const contact = scene?.prove(trajectory);
    if (contact)
      return refusal('COLLISION', `The sequence cannot go on: ${contact.a} would touch ${contact.b}.`);
    const planned: Planned = { ok: true, trajectory };
    this.resumptions.set(planned, (elapsed) =>
      resumed.originalTime(Math.max(0, elapsed - back.trajectory.duration)),
    );
    return planned;
  }
}
