import type { Description } from '../../description/description.js';
import { identityPose, type Pose } from '../../math/pose.js';
import { offerChoices, show } from '../../model/input-error.js';
import { jointPose, type RobotJoint } from '../../model/robot.js';
import { frameLocator, linksFixedTo, type Edge } from '../../model/tree.js';
import type { Settings } from '../settings.js';
import { seconds } from '../words.js';
import type { Senses } from './senses.js';
import { blendPoses, frameName, isMountedAt, type Mount, type StaticMount } from './transforms.js';

/** A frame that is asked for "now" may have been published this long ago, in s: some come only once a second. */
const OLDEST_LATEST = 2;

/** A time to look frames up at. */
interface Moment {
  readonly now: number;
  /** 0 for the latest that is known. */
  readonly stamp: number;
}

/** One tree of frames: the description's links, placed by the joint states, and whatever tf hangs them from or on them. */
export class Frames {
  /** The base link, as tf names it. */
  readonly base: string;
  /** The tip link, as tf names it. */
  readonly tip: string;
  /** The frame that the solver places: the tip link, or the tool on it. */
  readonly tool: string;
  private readonly links: Set<string>;
  /** The frames of the description that are fixed to the tool. */
  private readonly onTool: Set<string>;
  private readonly jointAbove: Map<string, RobotJoint>;
  private readonly continuous: Set<string>;
  private readonly fixedJoints: number;

  constructor(
    { robot, chain }: Description,
    private readonly senses: Senses,
    private readonly settings: Settings,
  ) {
    this.base = this.frameOf(chain.base);
    this.tip = this.frameOf(chain.tip);
    this.tool = settings.tool?.frame ?? this.tip;
    this.onTool = new Set([...linksFixedTo(robot, chain.tip)].map((link) => this.frameOf(link))).add(
      this.tool,
    );
    this.links = new Set(robot.links.map((link) => this.frameOf(link)));
    this.jointAbove = new Map(robot.joints.map((joint) => [this.frameOf(joint.child), joint]));
    this.continuous = new Set(robot.joints.filter((j) => j.type === 'continuous').map((j) => j.name));
    this.fixedJoints = robot.joints.filter((joint) => joint.type === 'fixed').length;
  }

  /** baseFromFrame at `stamp`, or a sentence that says why it is not known. An empty name means the base. */
  locate(name: string, stamp: number, now: number): Pose | string {
    const frame = frameName(name);
    if (frame === '' || frame === this.base) return identityPose();

    // The tool is where the solver has it, whatever tf says of the links above, so that a target in it is a relative move.
    const asDescribed = frame === this.settings.tool?.frame;
    const pose = frameLocator(this.base, (child) => this.edgeAbove(child, { stamp, now }, asDescribed))(
      frame,
    );
    if (pose === undefined) return this.explainUnknown(frame);
    return typeof pose === 'string' ? `Cannot place the frame ${show(frame)}: ${pose}.` : pose;
  }

  isOnTool(name: string): boolean {
    return this.onTool.has(frameName(name));
  }

  /** A link, as tf names it. */
  frameOf(link: string): string {
    return frameName(this.settings.framePrefix + link);
  }

  private edgeAbove(frame: string, moment: Moment, asDescribed: boolean): Edge<string> | undefined {
    const { tool } = this.settings;
    if (frame === tool?.frame) return { parent: this.tip, pose: () => tool.pose };
    const joint = this.jointAbove.get(frame);
    const mount = this.senses.transforms.mount(frame);
    const onTf = mount && { parent: mount.parent, pose: () => this.mountPose(frame, mount, moment) };
    if (!joint) return onTf;
    const calibration = joint.type === 'fixed' && !asDescribed && this.calibrationOf(joint, mount);
    if (calibration) return { parent: calibration.parent, pose: () => calibration.fixed };
    const parent = this.frameOf(joint.parent);
    const pose = jointPose(joint, (name) => this.jointValue(name, moment));
    if (pose) return { parent, pose: () => pose };
    const when = moment.stamp === 0 ? 'now' : `at its stamp, ${describeTime(moment)}`;
    const reason = `the position of ${joint.mimic?.joint ?? joint.name} is not known ${when}`;
    return onTf ?? { parent, pose: () => reason };
  }

  /**
   * The static transform that stands in for a fixed joint, as in tf2. robot_state_publisher's copy of the description,
   * known by its values and by coming with all the other fixed joints, never displaces one: a node that starts late
   * gets the two in any order.
   */
  private calibrationOf(joint: RobotJoint, mount: Mount | undefined): StaticMount | undefined {
    if (!mount || !('fixed' in mount)) return undefined;
    const isCopy =
      mount.batchSize >= this.fixedJoints && isMountedAt(mount, this.frameOf(joint.parent), joint.origin);
    return isCopy ? mount.replaced : mount;
  }

  private jointValue(name: string, { stamp, now }: Moment): number | undefined {
    const { joints } = this.senses;
    if (stamp !== 0) return joints.at(name, stamp, this.continuous.has(name));
    return joints.isFresh(name, now) ? joints.history(name)?.newest : undefined;
  }

  private mountPose(frame: string, mount: Mount, moment: Moment): Pose | string {
    if ('fixed' in mount) return mount.fixed;
    const { oldestTime, newestTime, newest } = mount.moving;
    const { stamp, now } = moment;
    const link = `the transform from ${mount.parent} to ${frame}`;
    const last = `was last stamped ${describeTime({ stamp: newestTime, now })}`;
    if (stamp === 0) return Math.abs(now - newestTime) <= OLDEST_LATEST ? newest : `${link} ${last}`;
    const target = `and the target is stamped ${describeTime(moment)}`;
    if (stamp > newestTime + this.settings.stateTimeout) return `${link} ${last}, ${target}`;
    if (stamp < oldestTime) {
      return `${link} is known only since ${describeTime({ stamp: oldestTime, now })}, ${target}`;
    }
    return mount.moving.at(stamp, blendPoses);
  }

  private explainUnknown(frame: string): string {
    const known = [...new Set([this.base, ...this.senses.transforms.frames, ...this.links])];
    return known.includes(frame)
      ? `The frame ${show(frame)} is not connected to ${show(this.base)}. Publish a transform between their trees.`
      : `There is no frame ${show(frame)} in the robot or on tf. ${offerChoices(frame, known)}`;
  }
}

function describeTime({ stamp, now }: Moment): string {
  return stamp <= now ? `${seconds(now - stamp)} ago` : `${seconds(stamp - now)} from now`;
}
