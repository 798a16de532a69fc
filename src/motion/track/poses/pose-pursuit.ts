// Following a moving pose. Each new target moves the aim, a posture on the same branch, and the arm makes the quickest
// joint move to rest there, so it never passes a target that stays put. To anticipate, it first follows the aim's
// estimated motion until the next target is overdue. Either way, every plan ends at rest on the newest target.
import type { Contact } from '../../../collision/pairs.js';
import type { Goal } from '../../../ik/types.js';
import type { Kinematics } from '../../../model/kinematics.js';
import type { MoveTrajectory } from '../../move/move-trajectory.js';
import type { Mover } from '../../move/mover.js';
import type { State } from '../../trajectory.js';
import type { Scales } from '../../types.js';
import { Aim, type AimSettings } from '../aim.js';
import { Anticipation } from './anticipation.js';
import { LagWatch } from './lag-watch.js';
import { ObstacleApproach } from './obstacle-approach.js';
import type { Hindrance, Pursuit } from '../pursuit.js';
import { collisionHindrance, type SceneGuard } from '../scene-guard.js';
import { LONGEST_INTERVAL } from './target-filter.js';

/** In m and rad. Stopping within 0.1 mm keeps a sensor's noise from swinging a singular wrist round. */
const NEAR_ENOUGH = 1e-4;
/** The share of each new interval between targets in their running mean. */
const LEARNING_RATE = 0.2;
/**
 * In s: how long after it was due a target is given up on. Longer would carry the arm further past a target that
 * stops; and giving up too soon costs little, since the arm takes a while to start braking.
 */
const GRACE = 0.03;
/** In s. A shorter lead-in changes nothing. */
const SHORTEST_LEAD_IN = 1e-3;

export class PosePursuit implements Pursuit {
  private readonly aim: Aim;
  private readonly lagWatch: LagWatch;
  private readonly anticipation: Anticipation | undefined;
  private readonly approach: ObstacleApproach | undefined;
  /** What keeps the arm from going straight to the aim. */
  private collision: Contact | undefined = undefined;
  // Times, on a clock that only `pass` advances.
  private now = 0;
  private arrivedAt = -Infinity;
  private sampledAt = -Infinity;
  /** The mean time between targets; 0 until there have been two. */
  private interval = 0;
  private isNew = false;

  constructor(
    kinematics: Kinematics,
    private readonly mover: Mover,
    settings: AimSettings,
    anticipates: boolean,
    private readonly guard: SceneGuard | undefined,
  ) {
    const { chain } = kinematics;
    this.aim = new Aim(kinematics, settings, NEAR_ENOUGH);
    this.lagWatch = new LagWatch(chain.joints);
    if (anticipates) this.anticipation = new Anticipation(chain, mover);
    if (guard) this.approach = new ObstacleApproach(kinematics, mover, guard, this.aim);
  }

  get isDue(): boolean {
    return this.aim.busy || (this.collision !== undefined && !this.approach?.isFinished);
  }

  get isFinished(): boolean {
    return !this.isDue && !this.aim.isYielding;
  }

  get hindrance(): Hindrance | undefined {
    if (this.collision) return collisionHindrance(this.collision);
    return this.aim.missing ? this.aim.hindrance : undefined;
  }

  get heldBackBy(): readonly (keyof Scales)[] {
    return this.lagWatch.findings(this.now);
  }

  /** Forgets the target. The next is approached from `joints`. */
  clear(joints: readonly number[]): void {
    this.aim.clear(joints);
    this.collision = undefined;
    this.arrivedAt = -Infinity;
  }

  /** `goal` was the target `age` seconds ago. False where it is the target already. Throws for a bad goal. */
  setTarget(goal: Goal, age: number): boolean {
    if (!this.aim.setTarget(goal)) return false;
    const gap = this.now - this.arrivedAt;
    if (gap > LONGEST_INTERVAL) {
      this.interval = 0;
      this.lagWatch.pause();
      this.anticipation?.filter.forget();
    } else if (gap > 0) {
      this.interval += (this.interval > 0 ? LEARNING_RATE : 1) * (gap - this.interval);
    }
    this.arrivedAt = this.now;
    this.sampledAt = this.now - age;
    this.isNew = true;
    this.approach?.restart();
    return true;
  }

  plan(from: State, scales: Required<Scales>, current: MoveTrajectory): MoveTrajectory {
    const { aim, anticipation, guard, isNew } = this;
    this.isNew = false;
    if (aim.busy) aim.refine();
    if (isNew && !aim.busy) anticipation?.filter.observe(aim.joints, this.sampledAt);
    const duration = this.arrivedAt + this.interval + GRACE - this.now;
    const foresees = duration > SHORTEST_LEAD_IN && !this.collision;
    let anticipated = foresees ? anticipation?.plan(from, aim.joints, scales, this.now, duration) : undefined;
    if (anticipated && guard?.findCollision(anticipated.plan)) anticipated = undefined;
    const plan = anticipated?.plan ?? this.mover.move(from, aim.joints, scales);
    this.collision = anticipated ? undefined : guard?.findCollision(plan);
    if (this.collision && this.approach) return this.approach.plan(from, scales, current);
    if (isNew) this.lagWatch.note(this.now, anticipated?.catchUp ?? plan.duration, from, scales);
    return plan;
  }

  pass(dt: number): void {
    this.now += dt;
    if (this.aim.isYielding && this.now - this.arrivedAt > LONGEST_INTERVAL) this.aim.insist();
  }

  moveTo(joints: readonly number[]): void {
    this.aim.moveTo(joints);
  }

  describe(resting: boolean): string {
    return (resting ? 'At rest on the target.' : 'Following the target.') + this.aim.shortfall;
  }
}
