import { Descent, UNDAMPED } from '../../ik/numeric/descent.js';
import { BEST_FIT } from '../../ik/request/request.js';
import type { Task } from '../../ik/request/task.js';
import type { Goal, Priority } from '../../ik/types.js';
import { armLength } from '../../model/chain.js';
import type { Kinematics } from '../../model/kinematics.js';
import type { Preferences } from '../inputs.js';
import { showAngle, showLimit, showMiss } from '../outcome.js';
import { PostureBias } from './posture-bias.js';
import type { Hindrance } from './pursuit.js';
import { YieldingTask } from './yielding-task.js';

/** A radian counts as a metre, as in the solver's best fits. */
const TURN_LENGTH = 1;
/** The least damping, as a multiple of the error. */
const CALM = 0.01;
/** Evaluations in one call: enough for any target near the last, and a few tens of microseconds. */
const BUDGET = 40;
/** The same with the position first, which descends three times. */
const POSITION_FIRST_BUDGET = 60;
/** Steps of the spare joints in one call. Only a leap earns more than one. */
const LEAN_STEPS = 6;
/** Evaluations for one target, after which the arm rests with what it has. */
const PATIENCE = 4000;
/** In rad or m: enough to put a straight elbow clearly on one side. */
const STEP_BACK = 0.05;
/** In m and rad. A target this far from the last has leapt: no hand moves so far between two poses. */
const LEAP = 0.2;

export interface AimSettings extends Preferences {
  /** What spare joints lean towards. */
  readonly posture: Float64Array;
  /** By default, the position comes first where there are too few joints for the goal. */
  readonly priority: Priority | undefined;
}

/** The posture that a tracker heads for: the last one, moved as little as will meet the newest target. */
export class Aim {
  /** True while more `refine` calls would move `joints`. */
  busy = false;
  /** True once a target was found not to be reachable, and until one is met. */
  missing = false;
  /** The target. */
  task: YieldingTask;
  /** How many joints are not locked. */
  readonly freeJoints: number;

  private readonly descent: Descent;
  /** Finds out whether it is the orientation that stands in the way. */
  private readonly positionOnly: Descent;
  private readonly bias: PostureBias;
  private spareTask: YieldingTask;
  private hasTarget = false;
  /** The last posture that met a target. */
  private readonly anchor: Float64Array;
  private knownHindrance: Hindrance | undefined = undefined;

  /** A miss of `nearEnough`, in m and rad, counts as met: it is not worth crawling out of a singularity for. */
  constructor(
    private readonly kinematics: Kinematics,
    private readonly settings: AimSettings,
    private readonly nearEnough: number,
  ) {
    const { weights, locked, posture } = settings;
    const descending = { nearEnough, calm: CALM, leastDamping: UNDAMPED };
    this.descent = new Descent(kinematics, TURN_LENGTH, descending);
    this.positionOnly = new Descent(kinematics, TURN_LENGTH, descending);
    this.task = new YieldingTask(armLength(kinematics.chain));
    this.spareTask = new YieldingTask(armLength(kinematics.chain));
    this.bias = new PostureBias(this.descent, posture);
    this.anchor = new Float64Array(kinematics.size);
    this.freeJoints = locked.filter((value) => value === undefined).length;
    for (const descent of [this.descent, this.positionOnly]) {
      descent.weights.set(weights);
      kinematics.chain.joints.forEach((joint, i) => {
        descent.lower[i] = locked[i] ?? joint.lower;
        descent.upper[i] = locked[i] ?? joint.upper;
      });
    }
  }

  get joints(): Float64Array {
    return this.descent.joints;
  }

  /** What the joints must keep within. A locked joint's two bounds are equal. */
  get range(): { readonly lower: Float64Array; readonly upper: Float64Array } {
    return this.descent;
  }

  get isMet(): boolean {
    const { positionError, orientationError, conditions } = this.task;
    if (this.putsPositionFirst) return positionError <= this.nearEnough;
    const allowed = this.freeJoints < conditions ? BEST_FIT : this.nearEnough;
    return Math.max(positionError, orientationError) <= allowed;
  }

  /** Whether the position comes first, so that the orientation may be missed. */
  get putsPositionFirst(): boolean {
    return this.descent.priority === 'position';
  }

  /** Whether the orientation is giving way beside a singularity, until `insist`. */
  get isYielding(): boolean {
    return this.hasTarget && Math.abs(this.task.yielded) > this.nearEnough;
  }

  /** By how much a target that counts as met is missed, in words. Empty where it is exact. */
  get shortfall(): string {
    const { orientationError } = this.task;
    if (!this.putsPositionFirst || orientationError <= BEST_FIT) return '';
    return ` The position comes first, and the orientation is ${showAngle(orientationError)} off.`;
  }

  /** Names a joint's limit that stands in the way, if one does. */
  get pressedLimit(): string | undefined {
    const { descent, joints } = this;
    const pressed = joints.findIndex(
      (_, i) => this.settings.locked[i] === undefined && descent.pressesOnBound(i),
    );
    return pressed < 0 ? undefined : showLimit(this.kinematics.chain.joints[pressed], joints[pressed]);
  }

  /** Why the target cannot be met. Worked out only when asked for: call it only while `missing`. */
  get hindrance(): Hindrance {
    return (this.knownHindrance ??= this.findHindrance());
  }

  /** Forgets the target, and goes on from `joints` when there is another. */
  clear(joints: ArrayLike<number>): void {
    this.hasTarget = false;
    this.moveTo(joints);
  }

  /** Goes on from `joints`, towards the same target. */
  moveTo(joints: ArrayLike<number>): void {
    this.joints.set(joints);
    this.descent.restart();
    this.anchor.set(this.joints);
    this.bias.visit(this.joints);
    this.missing = false;
    this.busy = this.hasTarget;
  }

  /** Narrows the range of a joint that is not locked. */
  setRange(joint: number, lower: number, upper: number): void {
    if (this.settings.locked[joint] !== undefined) return;
    this.descent.lower[joint] = lower;
    this.descent.upper[joint] = upper;
  }

  /** False, with nothing changed, where `goal` is the target already. Throws for a bad goal. */
  setTarget(goal: Goal): boolean {
    const { descent, joints, kinematics } = this;
    const task = this.spareTask.set(goal);
    if (this.hasTarget && isSameGoal(task, this.task)) return false;
    this.spareTask = this.task;
    descent.task = this.task = task;
    const isShort = this.freeJoints < task.conditions;
    const priority = this.settings.priority ?? (isShort ? 'position' : 'pose');
    descent.priority = task.hasPosition && task.hasOrientation ? priority : 'pose';

    task.insist();
    const distance = this.distanceFrom(joints);
    if (this.missing && !this.busy) this.stepBack();
    if (distance < LEAP) {
      if (!isShort) task.yieldAt(kinematics, joints, descent.lower, descent.upper);
    } else if (this.distanceFrom(this.bias.home) < distance / 2) {
      // A descent across a leap may end on any branch, so one that leaps back starts from where the arm was then.
      joints.set(this.bias.home);
    }
    descent.restart();
    this.hasTarget = this.busy = true;
    return true;
  }

  /** Stops giving way, now that the target has stopped. */
  insist(): void {
    this.task.insist();
    this.descent.restart();
    this.busy = true;
  }

  /** Does a bounded amount of work towards the target: `effort` times the usual. */
  refine(effort = 1): void {
    const { anchor, joints, bias, task } = this;
    this.descend(effort);
    if (this.isMet) {
      if (this.freeJoints > task.conditions) {
        bias.earn(anchor);
        for (let i = 0; i < LEAN_STEPS && bias.isDue; i++) bias.step(this.nearEnough);
        if (task.yielded !== 0) this.descend(effort);
        this.busy ||= bias.isDue;
      }
      this.missing = false;
      anchor.set(joints);
      bias.visit(joints);
    } else if (!this.busy) {
      this.missing = true;
      this.knownHindrance = undefined;
    }
  }

  private descend(effort: number): void {
    const { descent } = this;
    const budget = effort * (this.putsPositionFirst ? POSITION_FIRST_BUDGET : BUDGET);
    let progress = descent.run(budget);
    if (this.task.tighten()) {
      descent.restart();
      progress = descent.run(budget);
    }
    this.busy = progress === 'busy' && descent.evaluations < PATIENCE;
  }

  /** How far the target is from the tool at `joints`. */
  private distanceFrom(joints: Float64Array): number {
    const { task } = this;
    task.measure(this.kinematics.update(joints));
    return task.positionError + (this.putsPositionFirst ? 0 : TURN_LENGTH * task.orientationError);
  }

  /** Branches meet at the edge of the workspace. Starting a little way back picks the one that the arm came by. */
  private stepBack(): void {
    const { joints, anchor } = this;
    for (let i = 0; i < joints.length; i++) {
      joints[i] += Math.min(Math.max(anchor[i] - joints[i], -STEP_BACK), STEP_BACK);
    }
  }

  private findHindrance(): Hindrance {
    const { task, pressedLimit } = this;
    const miss = `the nearest pose on this branch is ${showMiss(task)} away`;
    if (pressedLimit) return { reason: 'joint-limits', message: `${pressedLimit}: ${miss}.` };
    if (!task.hasPosition || (task.hasOrientation && !this.putsPositionFirst && this.reachesPosition())) {
      return { reason: 'orientation', message: `The tool cannot take the target's orientation: ${miss}.` };
    }
    return { reason: 'out-of-reach', message: `The target is out of reach: ${miss}.` };
  }

  private reachesPosition(): boolean {
    const { positionOnly } = this;
    positionOnly.task.set({ position: this.task.target.subarray(9) });
    positionOnly.joints.set(this.joints);
    positionOnly.restart();
    positionOnly.run(2 * BUDGET);
    return positionOnly.error <= BEST_FIT;
  }
}

function isSameGoal(a: Task, b: Task): boolean {
  if (a.hasPosition !== b.hasPosition || a.hasOrientation !== b.hasOrientation || a.spins !== b.spins)
    return false;
  for (let i = a.hasOrientation ? 0 : 9; i < (a.hasPosition ? 12 : 9); i++) {
    if (a.target[i] !== b.target[i]) return false;
  }
  return !a.spins || a.freeAxis.every((value, i) => value === b.freeAxis[i]);
}
