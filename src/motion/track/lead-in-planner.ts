// Keeping up with a reference that moves. Each joint takes the reference's acceleration, plus a gentle finish of its
// own error. All the finishes take the same time, the shortest that the limits leave room for, so the error shrinks
// along a straight line. Only the first part, the lead-in, is ever driven: the caller adds a way to rest.
import type { Chain, Joint } from '../../model/chain.js';
import { Rates } from '../limits.js';
import { GentleFinish } from '../move/gentle-finish.js';
import { Profile } from '../move/profile.js';
import { changeVelocity } from '../move/velocity-change.js';
import type { State } from '../trajectory.js';
import type { Scales } from '../types.js';

/** Each time that is tried for a finish is this multiple of the last. */
const CATCH_UP_GROWTH = 1.15;

class JointLeadIn {
  readonly reference = new Profile();
  readonly leadIn = new Profile();
  readonly scaled = new Rates();
  /** The jerk, and the range of accelerations, that can be added to the reference. */
  readonly room = { jerk: 0, lowest: 0, highest: 0 };
  readonly finish = new GentleFinish();
  /** Whether the last `canStop` found the joint too near a position limit for its speed. */
  nearsLimit = false;

  constructor(readonly joint: Joint) {}

  measureRoom({ velocityScale, accelerationScale }: Required<Scales>): void {
    const { start, end } = this.reference;
    const { acceleration, jerk } = this.scaled.set(this.joint, velocityScale, accelerationScale);
    const { room } = this;
    room.jerk = room.highest = Infinity;
    room.lowest = -Infinity;
    for (let from = start; from !== end; from = from.next) {
      const to = from.next;
      const change = Math.abs(to.acceleration - from.acceleration);
      const duration = to.time - from.time;
      room.lowest = Math.max(room.lowest, -acceleration - to.acceleration);
      room.highest = Math.min(room.highest, acceleration - to.acceleration);
      if (duration > 0) room.jerk = Math.min(room.jerk, jerk - change / duration);
    }
  }

  /** Whether the joint keeps every limit during the lead-in, and during the quickest stop after it. */
  canStop(): boolean {
    const { leadIn, scaled, joint } = this;
    const { start, end } = leadIn;
    changeVelocity(leadIn, 0, scaled);
    leadIn.measure();
    this.nearsLimit =
      leadIn.lowest < Math.min(joint.lower, start.position) ||
      leadIn.highest > Math.max(joint.upper, start.position) ||
      (scaled.positionBased !== undefined && !leadIn.keepsUnder(scaled.positionBased));
    const canStop = !this.nearsLimit && leadIn.keepsTo(scaled);
    leadIn.truncate(end);
    return canStop;
  }

  /** Makes the lead-in the first `duration` seconds of the quickest stop. */
  brake(duration: number): void {
    const leadIn = this.leadIn.rewind();
    changeVelocity(leadIn, 0, this.scaled);
    leadIn.fit(duration);
  }
}

/** Plans lead-ins for one chain, in buffers that it owns. */
export class LeadInPlanner {
  /** What each joint should do. The caller writes these, all of one duration, before `plan`. */
  readonly references: readonly Profile[];
  /** What each joint will do, as of the last `plan` that succeeded. */
  readonly leadIns: readonly Profile[];

  private readonly joints: readonly JointLeadIn[];
  private readonly scratch = new Profile();

  /** `catchUp` bounds the seconds in which an error is closed. It gives up on one that would take longer. */
  constructor(
    chain: Chain,
    private readonly catchUp: { quickest: number; slowest: number },
  ) {
    this.joints = chain.joints.map((joint) => new JointLeadIn(joint));
    this.references = this.joints.map(({ reference }) => reference);
    this.leadIns = this.joints.map(({ leadIn }) => leadIn);
  }

  /**
   * Plans the lead-ins, and returns the state at their end; or nothing, where the limits do not allow it. With
   * `match` as `velocities`, the joints only take up the references' speed, wherever that leaves them.
   */
  plan(from: State, scales: Required<Scales>, match: 'positions' | 'velocities'): State | undefined {
    const { joints, leadIns } = this;
    for (const joint of joints) joint.measureRoom(scales);
    let catchUp = this.catchUp.quickest;
    while (!this.fitFinishes(from, catchUp, match === 'positions')) {
      catchUp *= CATCH_UP_GROWTH;
      if (catchUp > this.catchUp.slowest) return undefined;
    }
    for (let i = 0; i < joints.length; i++) {
      const joint = joints[i];
      const { leadIn, reference, finish } = joint;
      leadIn.begin(from.positions[i], from.velocities[i], from.accelerations[i]);
      leadIn.mix(reference, 1, finish.write(this.scratch), 1);
      leadIn.cut(reference.end.time);
      if (joint.canStop()) continue;
      if (!joint.nearsLimit) return undefined;
      // A joint that rides on its position limit must not stop the others.
      joint.brake(reference.end.time);
      if (!joint.canStop()) return undefined;
    }
    return finalState(leadIns);
  }

  /** Sets each joint's finish to take `time` seconds. False if one has no room for that. */
  private fitFinishes(
    { positions, velocities, accelerations }: State,
    time: number,
    matchesPositions: boolean,
  ): boolean {
    for (let i = 0; i < this.joints.length; i++) {
      const { reference, finish, room } = this.joints[i];
      const velocity = velocities[i] - reference.start.velocity;
      const acceleration = accelerations[i] - reference.start.acceleration;
      const gentlestDistance = (velocity * time) / 2 + (acceleration * time * time) / 12;
      const distance = matchesPositions ? reference.start.position - positions[i] : gentlestDistance;
      finish.set(distance, velocity, acceleration, time);
      if (!finish.keepsTo(room.jerk, room.lowest, room.highest)) return false;
    }
    return true;
  }
}

/** The state at the end of a profile for each joint. */
export function finalState(profiles: readonly Profile[]): State {
  return {
    positions: profiles.map(({ end }) => end.position),
    velocities: profiles.map(({ end }) => end.velocity),
    accelerations: profiles.map(({ end }) => end.acceleration),
  };
}
