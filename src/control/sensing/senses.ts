import type { Settings } from '../settings.js';
import { JointStates, type JointStateMessage } from './joint-states.js';
import { RemoteClock } from './remote-clock.js';
import { Transforms } from './transforms.js';

/** A trajectory controller's state at `stamp`. Lists that it does not give are empty. */
export interface Reference {
  readonly stamp: number;
  readonly names: readonly string[];
  /** Its place on the trajectory that it holds, with the trajectory's own rates, whatever the speed scaling. */
  readonly positions: ArrayLike<number>;
  readonly velocities: ArrayLike<number>;
  readonly accelerations: ArrayLike<number>;
  /** Where it measures the joints. */
  readonly feedback: ArrayLike<number>;
  /** The positions that it gave the hardware, which may be a cycle further along. */
  readonly output: ArrayLike<number>;
  readonly speedScaling?: number;
}

export interface References {
  readonly reference: Reference;
  readonly previous?: Reference;
  readonly receivedAt: number;
}

/** In s. A clock's offset, as seen in states that were kept waiting, is too large by up to their period. */
const FREQUENT_PERIOD = 0.003;

/** All that has been heard from the robot. It outlives any one description of it. */
export class Senses {
  readonly joints: JointStates;
  /** The joints as the controller measures them. */
  readonly feedback: JointStates;
  readonly transforms = new Transforms();
  /** The clock that stamps the arm's joint states. */
  readonly armClock: RemoteClock;
  readonly controllerClock: RemoteClock;
  /** Where our last motion left each joint's command, and where the joint was measured then. */
  leftAt = new Map<string, { commanded: number; measured: number | undefined }>();
  /** A joint of the arm. Other publishers, such as a gripper's, may keep another time. */
  private timekeeper: string | undefined;
  private latest: References | undefined;

  constructor(private readonly settings: Settings) {
    this.joints = new JointStates(settings.stateTimeout);
    this.feedback = new JointStates(settings.stateTimeout);
    this.armClock = new RemoteClock(settings.stateTimeout);
    this.controllerClock = new RemoteClock(settings.stateTimeout);
  }

  keepTimeBy(joint: string): void {
    this.timekeeper = joint;
  }

  addJointState(message: JointStateMessage, now: number): void {
    this.joints.add(message, now);
    if (this.timekeeper === undefined || message.names.includes(this.timekeeper)) {
      this.armClock.add(message.stamp, now);
    }
  }

  /** False where it is ignored. */
  addReference(reference: Reference, now: number): boolean {
    const { names, positions } = reference;
    if (positions.length !== names.length || !Array.from(positions).every(Number.isFinite)) return false;
    // A reference means something only on the clock of the arm's joint states.
    const skew = now - reference.stamp - (this.armClock.offset ?? 0);
    if (!(Math.abs(skew) <= this.settings.stateTimeout)) return false;
    this.latest = { reference, previous: this.latest?.reference, receivedAt: now };
    this.feedback.add({ stamp: reference.stamp, names, positions: reference.feedback }, now);
    this.controllerClock.add(reference.stamp, now);
    return true;
  }

  /** The controller's reference and the one before it, if it is still publishing them. */
  references(now: number): References | undefined {
    const { latest } = this;
    return latest && now - latest.receivedAt <= this.settings.stateTimeout ? latest : undefined;
  }

  /** Whether the newest state is always only just made, whenever it is read. */
  areFrequent(now: number): boolean {
    const isFrequent = ({ period }: RemoteClock): boolean => period <= FREQUENT_PERIOD;
    return isFrequent(this.armClock) && (!this.references(now) || isFrequent(this.controllerClock));
  }

  /** Drops all that is tied to a time, for when the clock has gone back. */
  forget(): void {
    this.joints.clear();
    this.feedback.clear();
    this.transforms.clearMoving();
    this.armClock.clear();
    this.controllerClock.clear();
    this.latest = undefined;
  }
}
