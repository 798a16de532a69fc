// The tracker always holds a plan from its present state to rest. Whichever pursuit has the newest command, of poses
// or of velocities, replaces that plan. So the limits hold whatever is commanded, and the arm never needs the next
// command in order to stop.
import { readPriority, readScene } from '../../ik/request/request.js';
import type { Goal } from '../../ik/types.js';
import { checkKeys, readFlag } from '../../model/checks.js';
import { InputError, show } from '../../model/input-error.js';
import type { Kinematics } from '../../model/kinematics.js';
import {
  readMotionValues,
  readPreferences,
  readScales,
  readStart,
  restingAt,
  SCALE_KEYS,
} from '../inputs.js';
import type { MoveTrajectory } from '../move/move-trajectory.js';
import type { Mover } from '../move/mover.js';
import type { Start, State, Trajectory } from '../trajectory.js';
import type { Scales } from '../types.js';
import type { AimSettings } from './aim.js';
import { PosePursuit } from './poses/pose-pursuit.js';
import type { Pursuit } from './pursuit.js';
import { SceneGuard } from './scene-guard.js';
import type { JointVelocities, ToolTwist, Tracker, TrackerCondition, TrackOptions } from './types.js';
import { readJointVelocities, readTwist, type VelocityCommand } from './velocities/velocity-command.js';
import { VelocityPursuit } from './velocities/velocity-pursuit.js';

const TRACK_KEYS = [...SCALE_KEYS, 'weights', 'locked', 'posture', 'anticipate', 'priority', 'scene'];
const TARGET_KEYS = ['age'];
const UNSCALED = readScales({});

export class StreamTracker implements Tracker {
  private readonly settings: AimSettings;
  private readonly guard: SceneGuard | undefined;
  private readonly poses: PosePursuit;
  private velocities: VelocityPursuit | undefined = undefined;
  /** The one of those two that has the newest command; none after a stop. */
  private pursuit: Pursuit | undefined = undefined;
  private scales: Required<Scales>;
  private plan: MoveTrajectory;
  /** Whether time has passed since the pursuit was last asked. It is asked only when needed: a command may come first. */
  private hasStepped = false;
  /** Whether the scene has changed since then, so that an obstacle may have gone. */
  private isSceneNew = false;
  /** The scales of a stop that was not free when it was asked for. The plan goes on until it is. */
  private pendingStop: Required<Scales> | undefined = undefined;

  constructor(
    private readonly kinematics: Kinematics,
    private readonly mover: Mover,
    from: Start,
    options: TrackOptions,
  ) {
    const { chain } = kinematics;
    checkKeys('options', options, TRACK_KEYS);
    this.scales = readScales(options);
    const preferences = readPreferences(options, chain);
    if (preferences.lockFailure) throw new InputError('locked', preferences.lockFailure.message);
    const start = this.readStart(from);
    const posture = Float64Array.from(start.positions);
    if (options.posture !== undefined) readMotionValues('posture', options.posture, chain, posture);
    const priority = readPriority(options.priority);
    this.settings = { ...preferences, posture, priority };
    const anticipates = readFlag('anticipate', options.anticipate, false);
    const scene = readScene(options.scene, chain);
    this.guard = scene && new SceneGuard(scene, start.positions);
    this.poses = new PosePursuit(kinematics, mover, this.settings, anticipates, this.guard);
    this.plan = this.safestStop(start);
  }

  get state(): State {
    return this.plan.at(0);
  }

  get trajectory(): Trajectory {
    this.refresh();
    return this.plan;
  }

  get resting(): boolean {
    this.refresh();
    const { pursuit } = this;
    const mayGoOn = this.isSceneNew && pursuit?.hindrance?.reason === 'collision';
    return this.plan.duration === 0 && (pursuit?.isFinished ?? true) && !mayGoOn;
  }

  get limitedBy(): readonly (keyof Scales)[] {
    return this.heldBackBy.filter((scale) => this.scales[scale] < 1);
  }

  get condition(): TrackerCondition {
    const { resting } = this;
    if (!this.pursuit) return 'stopped';
    if (this.pursuit.hindrance) return this.pursuit.hindrance.reason;
    if (resting) return 'settled';
    return this.limitedBy.length > 0 ? 'limited' : 'following';
  }

  get message(): string {
    const { pursuit, resting, limitedBy } = this;
    if (!pursuit) return resting ? 'At rest, with no target.' : 'Braking, with no target.';
    if (pursuit.hindrance) return pursuit.hindrance.message;
    if (this.heldBackBy.length === 0) return pursuit.describe(resting);
    if (limitedBy.length === 0) return "The arm cannot keep up: the joints' own limits hold it back.";
    const scales = limitedBy.map((scale) => `${scale} ${this.scales[scale]}`).join(' and ');
    return `The arm cannot keep up: it is held back by the limits, as scaled by ${scales}.`;
  }

  setTarget(goal: Goal, options: { age?: number } = {}): void {
    const { poses } = this;
    checkKeys('options', options, TARGET_KEYS);
    const age = readSeconds('age', options.age ?? 0);
    if (this.pursuit !== poses) poses.clear(this.brakingPlace());
    if (!poses.setTarget(goal, age)) return;
    this.pursuit = poses;
    this.replan(this.state);
  }

  setTwist(twist: ToolTwist): void {
    this.setVelocity(readTwist(twist));
  }

  setJointVelocities(velocities: JointVelocities): void {
    this.setVelocity(readJointVelocities(velocities, this.kinematics.chain, this.settings.locked));
  }

  step(dt: number): State {
    readSeconds('dt', dt);
    this.refresh();
    this.plan = this.plan.after(dt);
    this.pursuit?.pass(dt);
    this.hasStepped = true;
    return this.state;
  }

  stop(scales: Scales = {}): void {
    checkKeys('scales', scales, SCALE_KEYS);
    this.pendingStop = readScales(scales, this.scales);
    this.pursuit = undefined;
    this.replan(this.state);
  }

  reset(from: Start): void {
    const start = this.readStart(from);
    this.guard?.restart(start.positions);
    this.plan = this.safestStop(start);
    this.pendingStop = undefined;
    this.pursuit?.moveTo(this.plan.at(Infinity).positions);
    this.replan(start);
  }

  setScales(scales: Scales): void {
    checkKeys('scales', scales, SCALE_KEYS);
    this.scales = readScales(scales, this.scales);
    this.replan(this.state);
  }

  private get heldBackBy(): readonly (keyof Scales)[] {
    return this.pursuit && !this.resting ? this.pursuit.heldBackBy : [];
  }

  /** Where the arm would come to rest, if it braked now. */
  private brakingPlace(): number[] {
    const stop = this.pursuit ? this.mover.stop(this.state, this.scales) : this.plan;
    return stop.at(Infinity).positions;
  }

  private setVelocity(command: VelocityCommand): void {
    const velocities = (this.velocities ??= new VelocityPursuit(
      this.kinematics,
      this.mover,
      this.settings,
      this.guard,
    ));
    if (this.pursuit !== velocities) velocities.clear();
    if (!velocities.setCommand(command)) return;
    this.pursuit = velocities;
    this.replan(this.state);
  }

  /** Makes the plan that is due, if one is. Between steps, the plan changes only if the scene no longer allows it. */
  private refresh(): void {
    const mustReplan = this.guard?.hasSceneChanged && this.checkScene(this.state);
    const isDue = this.pursuit?.isDue || this.pendingStop || this.isSceneNew;
    if (mustReplan || (this.hasStepped && isDue)) this.replan(this.state);
  }

  /** Brakes, and returns true, where a change to the scene has blocked the plan. */
  private checkScene(state: State): boolean {
    const { guard } = this;
    const hasChanged = guard?.hasSceneChanged;
    guard?.update(state.positions);
    if (!hasChanged) return false;
    this.isSceneNew = true;
    if (!guard.findCollision(this.plan)) return false;
    this.plan = this.safestStop(state);
    return true;
  }

  private replan(from: State): void {
    const { pursuit, pendingStop } = this;
    this.checkScene(from);
    this.hasStepped = this.isSceneNew = false;
    this.pendingStop = undefined;
    if (pursuit) {
      this.plan = pursuit.plan(from, this.scales, this.plan);
    } else if (pendingStop) {
      const stop = this.freeStop(from, pendingStop);
      if (stop) this.plan = stop;
      else if (this.plan.duration > 0) this.pendingStop = pendingStop;
    }
  }

  /** The stop at `scales`, or else at the full limits, if either is free. */
  private freeStop(from: State, scales: Required<Scales>): MoveTrajectory | undefined {
    for (const tried of [scales, UNSCALED]) {
      const stop = this.mover.stop(from, tried);
      if (!this.guard?.findCollision(stop)) return stop;
    }
    return undefined;
  }

  /** For when there is no free plan to keep: a free stop, or else the hardest. */
  private safestStop(from: State): MoveTrajectory {
    return this.freeStop(from, this.scales) ?? this.mover.stop(from, UNSCALED);
  }

  private readStart(from: Start): State {
    const { chain, size } = this.kinematics;
    return readStart(from, chain, restingAt(new Float64Array(size)));
  }
}

function readSeconds(field: string, value: unknown): number {
  if (typeof value === 'number' && value >= 0 && value < Infinity) return value;
  throw new InputError(
    field,
    `${field} must be a finite number of seconds, 0 or more, but is ${show(value)}.`,
  );
}
