import { column, poseFromFrame } from '../../../math/frame.js';
import { compose, type Pose } from '../../../math/pose.js';
import { fromAxisAngle, multiply, type Quat } from '../../../math/quat.js';
import { addScaled, cross, distance, norm, scale, type Vec3 } from '../../../math/vec3.js';
import type { Kinematics } from '../../../model/kinematics.js';
import { jointDistance } from '../../path/joint-path.js';
import { Aim, type AimSettings } from '../aim.js';
import { SPACING, type CommandedLine, type LookAhead } from './look-ahead.js';
import type { Hindrance } from '../pursuit.js';
import type { VelocityCommand } from './velocity-command.js';

/** In m and rad. So small that a line ends just short of full stretch, where the elbow still knows its side. */
const NEAR_ENOUGH = 1e-7;
// A stride is progress along the twist, in m and rad together.
const LONGEST_STRIDE = 0.05;
const FIRST_STRIDE = 0.01;
/** A line that cannot go on by this much has ended. */
const SHORTEST_STRIDE = 1e-4;
/** Where it can, but the joints race, strides may be as short as this. */
const FINEST_STRIDE = 2e-6;
/** How many times longer one stride may be than the last, so that the points stay evenly spaced. */
const STRIDE_GROWTH = 2;
/** A stride that moves the joints by more than this is shortened. */
const LONG_SPAN = 1.4 * SPACING;
/** The most that they may move at once, where that leaves the tool still. */
const JUMP = 6 * SPACING;
/** In rad: how much of a wrist's roll is taken at once. */
const ROLL = 4 * SPACING;
/** In rad or m. A stride that moves the joints less has been absorbed by an orientation that gives way. */
const LEAST_SPAN = 1e-5;
/** In rad or m. Between closer points, the solver's rounding would look like sharp bends. */
const CLOSEST_POINTS = 4e-3;
/** The share of its way to a limit that a joint may cover in one stride. */
const LIMIT_APPROACH = 0.3;
/** In rad or m: a line ends this far from a limit, so that the curve through its points stays inside. */
const LIMIT_MARGIN = 1e-3;
const POSE_CONDITIONS = 6;
/** The effort for a stride that can be shortened if it fails. */
const BRIEF_EFFORT = 0.5;
/** The effort for one that cannot: enough to leave a straight elbow and a straight wrist at once. */
const FULL_EFFORT = 2;
// What a solve costs beside an ordinary one: with spare joints to lean; and failing, or with the position first.
const LEANING_SOLVE = 1.5;
const HARD_SOLVE = 4;

const JUMPS: Hindrance = {
  reason: 'singular-path',
  message: 'To go on that way, the joints would have to jump.',
};
const CANNOT_TURN: Hindrance = { reason: 'orientation', message: 'The tool can turn no further that way.' };
const OUT_OF_REACH: Hindrance = { reason: 'out-of-reach', message: 'The arm can reach no further that way.' };

/** Where a constant twist leads: the postures along its line, on the branch that the arm is on. */
export class TwistLine implements CommandedLine {
  cost = 1;

  private readonly aim: Aim;
  private linear: Vec3 = [0, 0, 0];
  private angular: Vec3 = [0, 0, 0];
  private inToolFrame = false;
  /** The pose, the posture and the progress that the line has got to. */
  private pose: Pose = { position: [0, 0, 0], orientation: [0, 0, 0, 1] };
  private readonly joints: Float64Array;
  private progress = 0;
  /** It outlasts a line, since a joystick begins a new one with every message. */
  private stride = FIRST_STRIDE;

  constructor(
    private readonly kinematics: Kinematics,
    settings: AimSettings,
  ) {
    this.aim = new Aim(kinematics, settings, NEAR_ENOUGH);
    this.joints = new Float64Array(kinematics.size);
  }

  begin(joints: readonly number[], { direction: d, axes }: VelocityCommand): this {
    this.linear = [d[0], d[1], d[2]];
    this.angular = [d[3], d[4], d[5]];
    this.inToolFrame = axes === 'tool';
    this.joints.set(joints);
    this.pose = poseFromFrame(this.kinematics.update(this.joints));
    this.progress = 0;
    return this;
  }

  extend(ahead: LookAhead): Hindrance | undefined {
    const { aim, joints, stride } = this;
    const pose = this.poseAfter(stride);
    const isShortest = stride <= SHORTEST_STRIDE;
    this.easeIntoLimits();
    let span = this.solve(pose, joints);
    if (isShortest && span > (aim.isMet ? JUMP : SPACING)) {
      // A straight wrist that has given way as far as it may must roll. Begin that roll, and it can give way again.
      const share = ROLL / span;
      span = this.solve(
        pose,
        joints.map((value, i) => value + share * (aim.joints[i] - value)),
      );
    }
    if (!aim.isMet) {
      if (isShortest) return this.explain();
      this.stride = Math.max(stride / STRIDE_GROWTH, SHORTEST_STRIDE);
      return undefined;
    }
    if (span > LONG_SPAN && !(isShortest && span < JUMP && this.holdsStill(pose))) {
      if (stride <= FINEST_STRIDE) return JUMPS;
      this.stride = Math.max((stride * SPACING) / span, isShortest ? FINEST_STRIDE : SHORTEST_STRIDE);
      return undefined;
    }
    if (span < LEAST_SPAN && stride >= LONGEST_STRIDE) return CANNOT_TURN;
    this.progress += stride;
    joints.set(aim.joints);
    // An orientation that is missed for good is given up, or it would wind up.
    this.pose = aim.putsPositionFirst ? poseFromFrame(this.kinematics.update(joints)) : pose;
    if (jointDistance(joints, ahead.end.values) >= CLOSEST_POINTS) ahead.add(joints, this.progress);
    const next = stride * Math.min(STRIDE_GROWTH, ahead.spacing / span);
    this.stride = Math.min(Math.max(next, FINEST_STRIDE), LONGEST_STRIDE);
    return undefined;
  }

  /** Where other joints can take over from one that nears its limit, makes them do so gradually: the path then has no corner. */
  private easeIntoLimits(): void {
    const { aim, joints } = this;
    const share = aim.freeJoints > POSE_CONDITIONS || aim.putsPositionFirst ? LIMIT_APPROACH : 1;
    this.kinematics.chain.joints.forEach(({ lower, upper }, i) => {
      const below = Math.max(0, joints[i] - lower - LIMIT_MARGIN);
      const above = Math.max(0, upper - LIMIT_MARGIN - joints[i]);
      aim.setRange(i, joints[i] - share * below, joints[i] + share * above);
    });
  }

  /** Whether the tool stays at `pose`'s position while the joints go straight to the aim, as when a wrist rolls. */
  private holdsStill({ position }: Pose): boolean {
    const halfWay = this.joints.map((value, i) => (value + this.aim.joints[i]) / 2);
    return distance(column(this.kinematics.update(halfWay), 3), position) < 2 * SHORTEST_STRIDE;
  }

  /** Aims at `pose` from `seed`. Returns how far that takes the joints from where the line has got to. */
  private solve(pose: Pose, seed: Float64Array): number {
    const { aim } = this;
    aim.clear(seed);
    aim.setTarget(pose);
    aim.refine(this.stride > SHORTEST_STRIDE ? BRIEF_EFFORT : FULL_EFFORT);
    const ordinary = aim.freeJoints > POSE_CONDITIONS ? LEANING_SOLVE : 1;
    this.cost = aim.isMet && !aim.putsPositionFirst ? ordinary : HARD_SOLVE;
    return jointDistance(aim.joints, this.joints);
  }

  private explain(): Hindrance {
    const { pressedLimit } = this.aim;
    if (pressedLimit) return { reason: 'joint-limits', message: `${pressedLimit}.` };
    return norm(this.linear) > 0 ? OUT_OF_REACH : CANNOT_TURN;
  }

  /** In the base's axes the tool goes straight. In its own, its path turns with it, along a screw. */
  private poseAfter(stride: number): Pose {
    const { linear, angular, pose } = this;
    const turnRate = norm(angular);
    const axis = turnRate > 0 ? scale(angular, 1 / turnRate) : angular;
    const angle = turnRate * stride;
    const turn: Quat = fromAxisAngle(axis, angle);
    if (!this.inToolFrame) {
      return {
        position: addScaled(pose.position, linear, stride),
        orientation: multiply(turn, pose.orientation),
      };
    }
    let position = scale(linear, stride);
    if (angle > 0) {
      const sideways = cross(axis, position);
      position = addScaled(position, sideways, (2 * Math.sin(angle / 2) ** 2) / angle);
      position = addScaled(position, cross(axis, sideways), 1 - Math.sin(angle) / angle);
    }
    return compose(pose, { position, orientation: turn });
  }
}
