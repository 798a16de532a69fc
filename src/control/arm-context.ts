import type { Arm } from '../arm/arm.js';
import type { Scene } from '../collision/scene.js';
import { clampToLimits } from '../model/chain.js';
import type { Trajectory } from '../motion/trajectory.js';
import type { Scales } from '../motion/types.js';
import { JointSpace } from './joint-space.js';
import type { Clock, Collisions, Environment } from './ports.js';
import { Frames } from './sensing/frames.js';
import { MeasuredArm } from './sensing/measured-arm.js';
import type { Senses } from './sensing/senses.js';
import type { Settings } from './settings.js';
import { PostureChanges } from './targets/posture-changes.js';
import { RestPosture } from './targets/rest-posture.js';

/** What is known of one arm, made anew when the description changes. Nothing in it can move the arm. */
export class ArmContext {
  readonly clock: Clock;
  readonly settings: Settings;
  readonly senses: Senses;
  readonly space: JointSpace;
  readonly measured: MeasuredArm;
  readonly frames: Frames;
  readonly postures: PostureChanges;
  readonly restPosture: RestPosture;

  constructor(
    readonly arm: Arm,
    { clock, settings, senses }: Environment,
    readonly collisions?: Collisions,
  ) {
    const { chain } = arm.description;
    this.clock = clock;
    this.settings = settings;
    this.senses = senses;
    this.space = new JointSpace(chain.joints);
    this.measured = new MeasuredArm(this.space, senses.joints, settings.goalTolerance);
    this.frames = new Frames(arm.description, senses, settings);
    this.postures = new PostureChanges(chain, settings.lockedJoints);
    this.restPosture = new RestPosture(this.space, settings);
  }

  /** The scene that motions must be free in, if collisions are avoided. */
  get scene(): Scene | undefined {
    return this.collisions?.avoids ? this.collisions.scene : undefined;
  }

  /** A sentence for the status, where collisions are not avoided and `trajectory` would have one. */
  collisionWarning(trajectory: Trajectory): string | undefined {
    const collision = this.collisions?.avoids === false && this.collisions.scene?.prove(trajectory);
    if (!collision) return undefined;
    return `Warning: ${collision.a} collides with ${collision.b} on the way. Set collisions to avoid, to keep clear of that.`;
  }

  /** The speed settings as they are now. */
  get scales(): Required<Scales> {
    const { velocityScale, accelerationScale } = this.settings;
    return { velocityScale, accelerationScale };
  }

  /** The solver's option that keeps the locked joints at their values in `positions`, or their limits. */
  lockedAt(positions: readonly number[]): { locked?: Record<string, number> } {
    const { lockedJoints } = this.settings;
    if (lockedJoints.length === 0) return {};
    const entries = this.space.joints
      .map((joint, i) => [joint.name, clampToLimits(joint, positions[i])] as const)
      .filter(([name]) => lockedJoints.includes(name));
    return { locked: Object.fromEntries(entries) };
  }
}
