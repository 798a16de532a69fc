import type { Goal, PoseError, Priority } from '../../ik/types.js';
import { readPositive } from '../../model/checks.js';
import { restingAt } from '../../motion/inputs.js';
import type { State, Trajectory } from '../../motion/trajectory.js';
import type { Planned, Scales } from '../../motion/types.js';
import type { PlannedMove } from '../../planning/types.js';
import type { ArmContext } from '../arm-context.js';
import type { SplicePoint } from '../execution/timeline.js';
import { runTask, type PlanTask } from '../planning/tasks.js';
import { LONGEST_TRAJECTORY } from '../safety/gate.js';
import type { JointTarget, NamedJoints } from '../targets/joint-target.js';
import { priorityOf } from '../targets/goal.js';
import { refusal, type Refusal, type Target, type Ticket } from '../targets/status.js';
import { rounded, seconds } from '../words.js';
import type { Job, Progress } from './job.js';
import { checkTravel } from './joint-travel.js';

export interface MoveRequest {
  readonly target: Target;
  /** Go to these joint values. Only the target's stamp then counts. */
  readonly joints?: NamedJoints;
  readonly linear?: boolean;
  /** 0 or left out means the setting. */
  readonly velocityScale?: number;
  readonly accelerationScale?: number;
  /** Refuse to change branch or unwind a joint. */
  readonly keepPosture?: boolean;
  /** False refuses a move that would have to go round an obstacle, whatever the setting. */
  readonly detours?: boolean;
  /** Meet the position exactly, and the orientation as nearly as may be. */
  readonly positionFirst?: boolean;
}

/** A best fit that misses by less than this, in m or rad, is not worth a mention. */
const NEGLIGIBLE_ERROR = 1e-6;

/** The scales that a request asks for. Throws an InputError for a bad one. */
export function scalesOf(request: Scales, { settings }: ArmContext): Required<Scales> {
  const choose = (field: string, given: number | undefined, setting: number): number =>
    given === undefined || given === 0 ? setting : readPositive(field, given, 1);
  return {
    velocityScale: choose('velocity_scale', request.velocityScale, settings.velocityScale),
    accelerationScale: choose('acceleration_scale', request.accelerationScale, settings.accelerationScale),
  };
}

function describeError({ position, orientation }: PoseError): string | undefined {
  const parts = [
    position > NEGLIGIBLE_ERROR && `${rounded(position)} m`,
    orientation > NEGLIGIBLE_ERROR && `${rounded(orientation)} rad`,
  ].filter(Boolean);
  return parts.length > 0 ? `The nearest that this arm can get is ${parts.join(' and ')} off.` : undefined;
}

/** One joint move or line. */
export class Move implements Job {
  readonly scales: Required<Scales>;
  readonly keepsToPath: boolean;
  destination: number[] | undefined;
  private readonly linearSpeed: number;
  private readonly priority: Priority | undefined;
  /** How far the arm had to go at the start. */
  private length: number | undefined;

  constructor(
    readonly ticket: Ticket,
    private readonly context: ArmContext,
    private readonly request: MoveRequest,
    private readonly goal: Goal | JointTarget,
  ) {
    this.scales = scalesOf(request, context);
    this.priority = request.positionFirst ? 'position' : priorityOf(context.settings);
    this.keepsToPath = request.linear === true;
    this.linearSpeed = context.settings.linearSpeed;
  }

  /** A joint move takes a fraction of a millisecond, but its refusal may take tens. */
  get usesWorker(): Job['usesWorker'] {
    if (this.request.linear || this.context.scene) return true;
    return this.hasQuickAnswer() ? false : 'while moving';
  }

  get key(): string {
    return JSON.stringify([
      this.taskFrom(restingAt(this.context.space.names.map(() => 0))),
      this.request.joints,
    ]);
  }

  plan({ state }: SplicePoint): PlanTask {
    return this.taskFrom(state);
  }

  /** Why the move would be refused from where the arm is measured. It never searches: a free goal is taken to have a way. */
  preview(): Refusal | undefined {
    const { arm, measured, scene } = this.context;
    const from = restingAt(measured.positions);
    const direct = runTask(arm, this.taskFrom(from, false), { scene });
    if (direct.ok) return this.review(direct);
    if (direct.code !== 'COLLISION' || !this.mayDetour || typeof this.goal === 'function') return direct;
    const options = {
      seed: from.positions,
      scene,
      priority: this.priority,
      ...this.context.lockedAt(from.positions),
    };
    return arm.solve(this.goal, options).ok ? undefined : direct;
  }

  review({ trajectory }: Planned): Refusal | undefined {
    if (!(trajectory.duration < LONGEST_TRAJECTORY)) {
      return refusal('INVALID_TARGET', `At this speed the move would take ${seconds(trajectory.duration)}.`);
    }
    const tooFar = checkTravel(this.context, trajectory);
    if (tooFar) return tooFar;
    const changes = this.request.keepPosture ? this.postureChanges(trajectory) : undefined;
    return changes ? refusal('TOO_FAR', `${changes} The marker's menu can allow that.`) : undefined;
  }

  accept(planned: Planned): void {
    const isFirst = !this.destination;
    this.destination = planned.trajectory.at(Infinity).positions;
    if (isFirst) this.ticket.moving(this.describe(planned));
  }

  tick({ positions }: Progress): undefined {
    const { destination = positions, ticket } = this;
    // Not `JointSpace.distance`: a continuous joint may have more than half a turn to go.
    const remaining = this.context.space.size(positions.map((value, i) => value - destination[i]));
    this.length ??= remaining;
    if (this.length > 0) ticket.progress = Math.max(ticket.progress, 1 - remaining / this.length);
  }

  /** Asks the closed form, by the one call that does not go on to explain a failure. */
  private hasQuickAnswer(): boolean {
    const { goal, context } = this;
    if (typeof goal === 'function') return true;
    const { position, orientation, freeAxis, freeAxisIn } = goal;
    if (context.arm.method !== 'analytic' || !position || !orientation) return false;
    const seed = context.measured.positions;
    const pose = Float64Array.of(...Array.from(position), ...Array.from(orientation));
    const options = { seed, freeAxis, freeAxisIn, ...context.lockedAt(seed) };
    return context.arm.solveBatch(pose, new Float64Array(seed.length), options) === 1;
  }

  private get mayDetour(): boolean {
    return this.context.settings.detours && this.request.detours !== false && !this.request.linear;
  }

  private taskFrom(from: State, detours = this.mayDetour): PlanTask {
    const { goal, linearSpeed, priority } = this;
    const options = { priority, ...this.scales, ...this.context.lockedAt(from.positions) };
    if (this.request.linear && typeof goal !== 'function') {
      const posture = this.context.restPosture.from(from.positions);
      return { kind: 'line', from, to: goal, options: { linearSpeed, posture, ...options } };
    }
    // After a wait it goes on to the posture that was announced, not to whichever is nearest by then.
    const to = this.destination ?? (typeof goal === 'function' ? goal(from.positions) : goal);
    return { kind: 'move', from, to, options: { detours, ...options } };
  }

  private describe({ trajectory, error, warning, detour }: PlannedMove): string {
    const way = this.request.linear
      ? ' in a straight line'
      : detour
        ? ' by a detour round what is in the way'
        : '';
    const sentences = [
      `Moving${way}, for ${seconds(trajectory.duration)}.`,
      this.postureChanges(trajectory),
      error && describeError(error),
      warning,
      this.context.collisionWarning(trajectory),
    ];
    return sentences.filter(Boolean).join(' ');
  }

  /** A line stays on its branch by construction, and joint values are the very posture that was asked for. */
  private postureChanges(trajectory: Trajectory): string | undefined {
    if (this.request.linear || typeof this.goal === 'function') return undefined;
    const [from, to] = [0, trajectory.duration].map((time) => trajectory.at(time).positions);
    const phrases = this.context.postures.describe(from, to, this.goal);
    return phrases.length > 0 ? `This move ${phrases.join(' and ')}.` : undefined;
  }
}
