// Following a moving target. Each new target moves the aim, a posture on the same branch, and the arm makes the
// quickest joint move to rest there. So the limits hold whatever the target does, and the arm never needs the next
// target in order to stop, nor passes one that stays put.
import type { Goal } from '../../ik/types.js';
import { checkKeys } from '../../model/checks.js';
import { InputError, show } from '../../model/input-error.js';
import type { Kinematics } from '../../model/kinematics.js';
import { readPreferences, readScales, readStart, restingAt, SCALE_KEYS } from '../inputs.js';
import type { MoveTrajectory } from '../move/move-trajectory.js';
import type { Mover } from '../move/mover.js';
import type { Start, State, Trajectory } from '../trajectory.js';
import type { Scales } from '../types.js';
import { Aim } from './aim.js';
import type { Tracker, TrackerCondition, TrackOptions } from './types.js';

const TRACK_KEYS = [...SCALE_KEYS, 'weights', 'locked'];

export class StreamTracker implements Tracker {
  private readonly aim: Aim;
  private scales: Required<Scales>;
  private plan: MoveTrajectory;
  private stopped = true;

  constructor(
    private readonly kinematics: Kinematics,
    private readonly mover: Mover,
    from: Start,
    options: TrackOptions,
  ) {
    checkKeys('options', options, TRACK_KEYS);
    this.scales = readScales(options);
    const preferences = readPreferences(options, kinematics.chain);
    if (preferences.lockFailure) throw new InputError('locked', preferences.lockFailure.message);
    this.aim = new Aim(kinematics, preferences);
    this.plan = mover.stop(this.readStart(from), this.scales);
    this.aim.clear(this.restingPlace);
  }

  get state(): State {
    return this.plan.at(0);
  }

  get trajectory(): Trajectory {
    return this.plan;
  }

  get resting(): boolean {
    return this.plan.duration === 0 && !this.aim.busy;
  }

  get condition(): TrackerCondition {
    if (this.stopped) return 'stopped';
    if (this.aim.missing) return this.aim.obstacle.reason;
    return this.resting ? 'settled' : 'following';
  }

  get message(): string {
    if (this.stopped) return this.resting ? 'At rest, with no target.' : 'Braking, with no target.';
    if (this.aim.missing) return this.aim.obstacle.message;
    return this.resting ? 'At rest on the target.' : 'Following the target.';
  }

  setTarget(goal: Goal): void {
    if (!this.aim.setTarget(goal)) return;
    this.stopped = false;
    this.pursue(this.state);
  }

  step(dt: number): State {
    if (!(typeof dt === 'number' && dt >= 0 && dt < Infinity)) {
      throw new InputError('dt', `dt must be a finite number of seconds, 0 or more, but is ${show(dt)}.`);
    }
    this.plan = this.plan.after(dt);
    const { state } = this;
    if (this.aim.busy) this.pursue(state);
    return state;
  }

  stop(scales: Scales = {}): void {
    checkKeys('scales', scales, SCALE_KEYS);
    this.plan = this.mover.stop(this.state, readScales(scales, this.scales));
    this.stopped = true;
    this.aim.clear(this.restingPlace);
  }

  reset(from: Start): void {
    const start = this.readStart(from);
    this.plan = this.mover.stop(start, this.scales);
    this.aim.moveTo(this.restingPlace);
    if (!this.stopped) this.pursue(start);
  }

  setScales(scales: Scales): void {
    checkKeys('scales', scales, SCALE_KEYS);
    this.scales = readScales(scales, this.scales);
    if (!this.stopped) this.pursue(this.state);
  }

  private get restingPlace(): number[] {
    return this.plan.at(Infinity).positions;
  }

  private pursue(from: State): void {
    if (this.aim.busy) this.aim.refine();
    this.plan = this.mover.move(from, this.aim.joints, this.scales);
  }

  private readStart(from: Start): State {
    const { chain, size } = this.kinematics;
    return readStart(from, chain, restingAt(new Float64Array(size)));
  }
}
