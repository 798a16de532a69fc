// Moves in joint space. From rest, one profile along the straight line drives every joint. From a moving state,
// the slowest joint leads with its time-optimal profile, and the others are slowed to arrive with it: by the same
// linear rule where their limits allow, which keeps a straight path straight, and otherwise each on its own.
import type { Chain } from '../../model/chain.js';
import { Rates } from '../limits.js';
import type { Overrun, State } from '../trajectory.js';
import type { Scales } from '../types.js';
import { GentleFinish } from './gentle-finish.js';
import { JointMotion } from './joint-motion.js';
import { MoveTrajectory } from './move-trajectory.js';
import { Profile } from './profile.js';
import { PushAndStop } from './push-and-stop.js';

/** A correction that would move a joint less than this, in rad or m, is rounding. */
const NEGLIGIBLE_TRAVEL = 1e-13;
/** How far a joint may stray beyond its own quickest motion's range by rounding. */
const RANGE_ROUNDING = 1e-12;

/** Plans moves and stops for one chain. Its input has been checked. */
export class Mover {
  private readonly motions: readonly JointMotion[];
  private readonly hasPositionBasedLimits: boolean;
  private readonly pathLimits = new Rates();
  private readonly pushAndStop = new PushAndStop(this.pathLimits);
  private readonly scratch = new Profile();
  private readonly leaderFinish = new GentleFinish();
  private leaderLastJerk = 0;
  private readonly correction = new GentleFinish();

  constructor(chain: Chain) {
    this.motions = chain.joints.map((joint) => new JointMotion(joint));
    this.hasPositionBasedLimits = chain.joints.some((joint) => joint.positionBasedVelocity);
  }

  /** The quickest synchronised move to rest at `targets`. `fastest` caps the rate of the joint that goes furthest. */
  move(
    from: State,
    targets: ArrayLike<number>,
    scales: Required<Scales>,
    fastest = Infinity,
  ): MoveTrajectory {
    let overruns: Overrun[];
    do {
      overruns = [];
      if (this.begin(from, targets, scales)) this.planMoving(overruns);
      else this.planStraight(fastest);
    } while (this.needsMoreCaution());
    return MoveTrajectory.from(this.motions, overruns);
  }

  /** As `move`, but undefined where a joint would have to exceed the scales or pass a position limit. */
  moveWithin(from: State, targets: ArrayLike<number>, scales: Required<Scales>): MoveTrajectory | undefined {
    const move = this.move(from, targets, scales);
    const isWithin =
      move.overruns.length === 0 && this.motions.every(({ chosen, scaled }) => chosen.keepsTo(scaled));
    return isWithin ? move : undefined;
  }

  /** The quickest stop. Joints that could stop sooner keep time where they can, so the arm stays near its path. */
  stop(from: State, scales: Required<Scales>): MoveTrajectory {
    let overruns: Overrun[];
    do {
      overruns = [];
      this.begin(from, undefined, scales);
      this.planStop(overruns);
    } while (this.needsMoreCaution());
    return MoveTrajectory.from(this.motions, overruns);
  }

  private planMoving(overruns: Overrun[]): void {
    const leader = this.planEach(overruns);
    for (const motion of this.motions) {
      if (motion === leader || motion.quickest.end.time === 0) continue;
      const follows = this.follow(motion, leader, motion.target, motion.turnsRound) && staysInRange(motion);
      if (follows) motion.chosen = motion.paced;
      else motion.stretch(leader.quickest.end.time);
    }
  }

  private planStop(overruns: Overrun[]): void {
    const leader = this.planEach(overruns);
    const { start, end } = leader.quickest;
    const { time } = end;
    // A stop covers velocity · time / 2 + acceleration · reach. Every joint gets the leader's reach.
    const gentleReach = (time * time) / 12;
    const reach = (end.position - start.position - (start.velocity * time) / 2) / start.acceleration;
    const sharedReach = Math.abs(reach) < time * time ? reach : gentleReach;
    for (const motion of this.motions) {
      if (motion === leader || motion.quickest.end.time === 0) continue;
      const { position, velocity, acceleration } = motion.quickest.start;
      const target = position + (velocity * time) / 2 + acceleration * sharedReach;
      if (!this.follow(motion, leader, target, false) || !motion.isInside(motion.paced)) continue;
      motion.chosen = motion.paced;
      motion.target = target;
    }
  }

  /** Whether the plan must be made again, as a joint is too fast near its limit. If not, the next plan starts afresh. */
  private needsMoreCaution(): boolean {
    if (!this.hasPositionBasedLimits) return false;
    if (this.motions.filter((motion) => motion.addCaution()).length > 0) return true;
    for (const motion of this.motions) motion.caution = 0;
    return false;
  }

  /** Returns whether any joint is moving. */
  private begin(from: State, targets: ArrayLike<number> | undefined, scales: Required<Scales>): boolean {
    const { positions, velocities, accelerations } = from;
    const { velocityScale, accelerationScale } = scales;
    let moving = false;
    for (let i = 0; i < this.motions.length; i++) {
      const motion = this.motions[i];
      motion.scaled.scale(motion.full, velocityScale, accelerationScale);
      motion.begin(positions[i], velocities[i], accelerations[i], targets ? targets[i] : NaN);
      if (motion.caution > 0) motion.takeCaution();
      moving ||= velocities[i] !== 0 || accelerations[i] !== 0;
    }
    return moving;
  }

  /** Gives each joint its quickest motion, and returns the slowest. */
  private planEach(overruns: Overrun[]): JointMotion {
    let leader = this.motions[0];
    for (const motion of this.motions) {
      motion.planQuickest(overruns);
      if (motion.quickest.end.time > leader.quickest.end.time) leader = motion;
    }
    const { start, end } = leader.quickest;
    this.leaderFinish.set(leader.target - start.position, start.velocity, start.acceleration, end.time);
    this.leaderLastJerk = leader.quickest.lastJerk;
    return leader;
  }

  private planStraight(fastest: number): void {
    const { motions, pathLimits, scratch: path } = this;
    let longest = 0;
    for (const { quickest, target } of motions)
      longest = Math.max(longest, Math.abs(target - quickest.end.position));
    if (longest < NEGLIGIBLE_TRAVEL) return;
    pathLimits.clear().velocity = fastest;
    for (const { quickest, target, scaled } of motions) {
      pathLimits.respect(scaled, Math.abs(target - quickest.end.position) / longest);
    }
    this.pushAndStop.from(path.begin(0, 0, 0).end, 1).toPosition(path, longest);
    for (const { quickest, target } of motions) {
      if (target !== quickest.end.position)
        quickest.mix(path, (target - quickest.end.position) / longest, path, 0);
    }
  }

  /**
   * Writes to `motion.paced`, measured, a multiple of the leader's profile plus the gentle correction that ends at
   * `target`. False if that breaks a rate limit, arrives from beyond the target, or needs a correction where `onlyExact`.
   */
  private follow(motion: JointMotion, leader: JointMotion, target: number, onlyExact: boolean): boolean {
    if (motion.stopsFirst) return false;
    const { position, velocity, acceleration } = motion.quickest.start;
    const lead = leader.quickest;
    const correction = this.correction.set(target - position, velocity, acceleration, lead.end.time);
    const share = correction.remove(this.leaderFinish);
    const isExact = correction.size * lead.end.time * Math.max(1, lead.end.time) < NEGLIGIBLE_TRAVEL;
    if (onlyExact && !isExact) return false;
    if (!isExact && motion.direction * (share * this.leaderLastJerk + correction.lastJerk) < 0) return false;
    const paced = motion.paced.begin(position, velocity, acceleration);
    if (isExact) paced.mix(lead, share, lead, 0);
    else paced.mix(lead, share, correction.write(this.scratch), 1);
    if (!paced.keepsTo(motion.scaled)) return false;
    paced.measure();
    return true;
  }
}

/** Whether the paced motion goes nowhere that the quickest would not. */
function staysInRange({ paced, quickest }: JointMotion): boolean {
  return (
    paced.lowest >= quickest.lowest - RANGE_ROUNDING && paced.highest <= quickest.highest + RANGE_ROUNDING
  );
}
