import type { Description } from '../../description/description.js';
import type { Pose } from '../../math/pose.js';
import { InputError } from '../../model/input-error.js';
import { jointsAbove } from '../../model/robot.js';
import type { Clock } from '../ports.js';
import { Frames } from '../sensing/frames.js';
import type { Senses } from '../sensing/senses.js';
import type { Settings } from '../settings.js';

/** Where the whole robot, and the frames round it, are measured to be now. */
export class RobotView {
  readonly frames: Frames;
  /** The top of the base link's tree: MoveIt's model frame. */
  readonly root: string;

  constructor(
    readonly description: Description,
    private readonly world: { clock: Clock; senses: Senses; settings: Settings },
  ) {
    const { robot, chain } = description;
    this.frames = new Frames(description, world.senses, world.settings);
    this.root = jointsAbove(robot, chain.base)[0]?.parent ?? chain.base;
  }

  /** baseFromFrame at `stamp`, which is 0 for now. Throws an InputError that says why it is not known. */
  locate(frame: string, stamp = 0): Pose {
    const pose = this.frames.locate(frame, stamp, this.world.clock.now());
    if (typeof pose === 'string') throw new InputError('frame', pose);
    return pose;
  }

  isLocated(frame: string): boolean {
    return typeof this.frames.locate(frame, 0, this.world.clock.now()) !== 'string';
  }

  /** Undefined where the joint's state is missing or stale. */
  position(joint: string): number | undefined {
    const { joints } = this.world.senses;
    return joints.isFresh(joint, this.world.clock.now()) ? joints.history(joint)?.newest : undefined;
  }

  /** The chain's joints, if all are known. */
  get posture(): number[] | undefined {
    const values = this.description.chain.joints.map(({ name }) => this.position(name));
    return values.every((value) => value !== undefined) ? values : undefined;
  }
}
