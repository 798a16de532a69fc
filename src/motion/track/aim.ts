import { Task } from '../../ik/request/task.js';
import type { Goal } from '../../ik/types.js';
import type { Kinematics } from '../../model/kinematics.js';
import type { Preferences } from '../inputs.js';
import { Descent, UNDAMPED, type DescentSettings } from '../../ik/numeric/descent.js';
import { showLimit, showMiss } from '../outcome.js';

/** Stopping within 0.1 mm keeps a sensor's noise from swinging a singular wrist round. */
const SETTINGS: DescentSettings = { nearEnough: 1e-4, calm: 0.01, leastDamping: UNDAMPED };
/** A radian counts as a metre, as in the solver's best fits. */
const TURN_LENGTH = 1;
/** The best fit that counts as met where the arm has too few joints for the goal, in m and rad. */
const BEST_FIT = 1e-3;
/** Evaluations in one call: enough for any target near the last, and a few tens of microseconds. */
const BUDGET = 40;
/** Evaluations for one target, after which the arm rests with what it has. */
const PATIENCE = 4000;
/** In rad or m: enough to put a straight elbow clearly on one side. */
const STEP_BACK = 0.05;

/** Why the target cannot be met. */
export interface Obstacle {
  readonly reason: 'out-of-reach' | 'orientation' | 'joint-limits';
  readonly message: string;
}

/** The posture that a tracker heads for: the last one, moved as little as will meet the newest target. */
export class Aim {
  /** True while more `refine` calls would move `joints`. */
  busy = false;
  /** True once a target was found not to be reachable, and until one is met. */
  missing = false;

  private readonly descent: Descent;
  /** Finds out whether it is the orientation that stands in the way. */
  private readonly positionOnly: Descent;
  private spareTask = new Task();
  private hasTarget = false;
  /** The last posture that met a target. */
  private readonly anchor: Float64Array;
  private readonly freeJoints: number;
  private knownObstacle: Obstacle | undefined = undefined;

  constructor(kinematics: Kinematics, { weights, locked }: Preferences) {
    this.descent = new Descent(kinematics, TURN_LENGTH, SETTINGS);
    this.positionOnly = new Descent(kinematics, TURN_LENGTH, SETTINGS);
    this.anchor = new Float64Array(kinematics.size);
    this.freeJoints = locked.filter((value) => value === undefined).length;
    for (const { lower, upper, model } of [this.descent, this.positionOnly]) {
      model.weights.set(weights);
      kinematics.chain.joints.forEach((joint, i) => {
        lower[i] = locked[i] ?? joint.lower;
        upper[i] = locked[i] ?? joint.upper;
      });
    }
  }

  get joints(): Float64Array {
    return this.descent.joints;
  }

  /** Worked out only when asked for. Call it only while `missing`. */
  get obstacle(): Obstacle {
    return (this.knownObstacle ??= this.findObstacle());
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
    this.missing = false;
    this.busy = this.hasTarget;
  }

  /** False, with nothing changed, where `goal` is the target already. Throws for a bad goal. */
  setTarget(goal: Goal): boolean {
    const { descent, joints, anchor } = this;
    const task = this.spareTask.set(goal);
    if (this.hasTarget && isSameGoal(task, descent.model.task)) return false;
    if (this.missing && !this.busy) {
      // Branches meet at the edge of the workspace. Starting a little way back picks the one that the arm came by.
      for (let i = 0; i < joints.length; i++) {
        joints[i] += Math.min(Math.max(anchor[i] - joints[i], -STEP_BACK), STEP_BACK);
      }
    }
    this.spareTask = descent.model.task;
    descent.model.task = task;
    descent.restart();
    this.hasTarget = this.busy = true;
    return true;
  }

  /** Does a bounded amount of work towards the target. */
  refine(): void {
    const { descent } = this;
    this.busy = descent.run(BUDGET) === 'busy' && descent.model.evaluations < PATIENCE;
    const { task } = descent.model;
    const allowed = this.freeJoints < task.conditions ? BEST_FIT : SETTINGS.nearEnough;
    if (Math.max(task.positionError, task.orientationError) <= allowed) {
      this.missing = false;
      this.anchor.set(this.joints);
    } else if (!this.busy) {
      this.missing = true;
      this.knownObstacle = undefined;
    }
  }

  private findObstacle(): Obstacle {
    const { descent, joints } = this;
    const { task, kinematics } = descent.model;
    const miss = `the nearest pose on this branch is ${showMiss(task)} away`;
    const pressed = joints.findIndex(
      (_, i) => descent.lower[i] < descent.upper[i] && descent.pressesOnBound(i),
    );
    if (pressed >= 0) {
      const limit = showLimit(kinematics.chain.joints[pressed], joints[pressed]);
      return { reason: 'joint-limits', message: `${limit}: ${miss}.` };
    }
    if (!task.hasPosition || (task.hasOrientation && this.reachesPosition())) {
      return { reason: 'orientation', message: `The tool cannot take the target's orientation: ${miss}.` };
    }
    return { reason: 'out-of-reach', message: `The target is out of reach: ${miss}.` };
  }

  private reachesPosition(): boolean {
    const { positionOnly } = this;
    positionOnly.model.task.set({ position: this.descent.model.task.target.subarray(9) });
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
