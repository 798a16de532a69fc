import type { ArmContext } from '../arm-context.js';
import { LONGEST_LAG } from '../sensing/measured-arm.js';
import { travel } from '../words.js';
import { unready, type Unready } from './readiness.js';

/**
 * Compares the joint states with the controller's own measurements. A node that merges joint states stamps its
 * defaults, or its last values, as new for ever, whether or not their source is up.
 */
export class CrossCheck {
  private latest: { at: number; doubt: Unready } | undefined;

  constructor(private readonly context: ArmContext) {}

  /** It lasts for state_timeout, so that a second publisher is not believed between its messages. */
  get doubt(): Unready | undefined {
    const { clock, settings } = this.context;
    const { latest } = this;
    return latest && Math.abs(clock.now() - latest.at) <= settings.stateTimeout ? latest.doubt : undefined;
  }

  /** Call it for each joint state. */
  update(now: number): void {
    const { space, settings } = this.context;
    for (const [i, joint] of space.joints.entries()) {
      const gap = this.disagreement(i, now);
      if (gap === 0) continue;
      const message =
        `${settings.topics.jointStates} and the controller's state disagree on ${joint.name} by ${travel(joint, gap)}. ` +
        "Check that the robot's own joint states reach that topic, and that nothing else publishes these joints.";
      this.latest = { at: now, doubt: unready('disagreement', message) };
      return;
    }
  }

  /** How far a joint's state is from the controller's measurement. 0 where being a little old or new explains it. */
  private disagreement(index: number, now: number): number {
    const { space, senses, settings } = this.context;
    const { name, velocity } = space.joints[index];
    const [stated, measured] = [senses.joints.history(name), senses.feedback.history(name)];
    if (!stated || !measured || !senses.feedback.isFresh(name, now)) return 0;
    const offsetOf = (value: number): number => space.difference(index, value, stated.newest);
    const gap = Math.abs(offsetOf(measured.newest));
    const unseen = Math.max(
      0,
      stated.newestTime - measured.newestTime,
      measured.oldestTime - stated.newestTime,
    );
    const allowed = space.inOwnUnit(index, settings.goalTolerance) + velocity * unseen;
    if (gap <= allowed) return 0;
    const offsets = measured.since(stated.newestTime - LONGEST_LAG).map(offsetOf);
    return Math.min(...offsets) <= allowed && Math.max(...offsets) >= -allowed ? 0 : gap;
  }
}
