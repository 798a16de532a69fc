// An arm that holds its tool at a target is a closed loop of six joints: Z(q₁) L₁ Z(q₂) L₂ ⋯ Z(q₆) L₆ = I. Each Z
// turns about, or slides along, its own z axis; each link L leads to the next joint, and L₆ leads through the
// tool and the target back to the first. A loop has no first joint and no direction, so it can be read in any.
import { wrapAngle } from '../../math/angle.js';
import { column, composeFrames, frameAlong, identityFrame, invertFrame } from '../../math/frame.js';
import type { Frame } from '../../math/frame.js';
import { Angle } from '../../math/trig.js';
import { addScaled, dot, subtract, type Vec3 } from '../../math/vec3.js';
import type { Axis, Geometry } from '../../model/axes.js';

export const JOINTS = 6;

/** Along the arm from base to tool, or against it. */
export type Direction = 1 | -1;

/** The joint `steps` further round the loop, for `steps` of at least −6. */
export const jointAfter = (joint: number, steps: number): number => (joint + steps + JOINTS) % JOINTS;

/** The loop's length in its own unit. Tuned: near this the powers of length in the equations balance best. */
const PERIMETER = 4;

const sixFrames = (): Frame[] => Array.from({ length: JOINTS }, identityFrame);

const linkLength = (link: Frame): number => Math.sqrt(link[9] ** 2 + link[10] ** 2 + link[11] ** 2);

function nearestOnAxis({ direction, point, slides }: Axis, from: Vec3): Vec3 {
  return slides ? from : addScaled(point, direction, dot(subtract(from, point), direction));
}

export class Loop {
  readonly slides = new Uint8Array(JOINTS);
  /** Metres in one unit of the loop's lengths, its sliders' travel included. */
  unit = 1;
  /** How much further the target is than the links can stretch, in the loop's unit; negative within reach. */
  shortfall = 0;
  /** Changes whenever the links do. */
  version = 0;

  private readonly links = sixFrames();
  private readonly inverseLinks = sixFrames();
  /** The links in metres. */
  private readonly armLinks = sixFrames();
  private readonly lastFromTool = identityFrame();
  private readonly baseFromFirst = identityFrame();
  private readonly scratch = identityFrame();
  private readonly turn = new Angle();

  setGeometry({ axes, home }: Geometry): void {
    // Stepping from axis to axis by the shortest way keeps the links short, wherever the file put its origins.
    let origin = axes.reduceRight((from, axis) => nearestOnAxis(axis, from), column(home, 3));
    const frames = axes.map((axis) => frameAlong(axis.direction, (origin = nearestOnAxis(axis, origin))));
    frames.forEach((frame, joint) => {
      this.slides[joint] = Number(axes[joint].slides);
      const isLast = joint === JOINTS - 1;
      const link = isLast ? this.lastFromTool : this.armLinks[joint];
      composeFrames(link, invertFrame(this.scratch, frame), isLast ? home : frames[joint + 1]);
    });
    this.baseFromFirst.set(frames[0]);
  }

  /** Closes the loop through the target, which is baseFromTool. */
  setTarget(target: Frame): void {
    const { armLinks, links } = this;
    const closing = armLinks[JOINTS - 1];
    composeFrames(closing, invertFrame(this.scratch, target), this.baseFromFirst);
    composeFrames(closing, this.lastFromTool, closing);

    this.version++;
    let perimeter = 0;
    for (let joint = 0; joint < JOINTS; joint++) perimeter += linkLength(armLinks[joint]);
    const unit = (this.unit = perimeter / PERIMETER || 1);
    this.shortfall = this.slides.includes(1) ? -Infinity : (2 * linkLength(closing) - perimeter) / unit;
    for (let joint = 0; joint < JOINTS; joint++) {
      const link = links[joint];
      link.set(armLinks[joint]);
      for (let at = 9; at < 12; at++) link[at] /= unit;
      invertFrame(this.inverseLinks[joint], link);
    }
  }

  /** Becomes `loop` with each link moved by its own small `nudges` frame. */
  setDisturbed(loop: Loop, nudges: readonly Frame[]): void {
    this.version++;
    this.slides.set(loop.slides);
    for (let joint = 0; joint < JOINTS; joint++) {
      composeFrames(this.links[joint], loop.links[joint], nudges[joint]);
      invertFrame(this.inverseLinks[joint], this.links[joint]);
    }
  }

  /** The frame of the next joint in that of `joint`. Against the arm's direction, joints move by −q. */
  link(joint: number, direction: Direction): Frame {
    return direction > 0 ? this.links[joint] : this.inverseLinks[jointAfter(joint, -1)];
  }

  /** Whether this axis and the next lie in a plane: their distance times the sine of their angle is under `skew`. */
  isFlatAfter(joint: number, skew: number): boolean {
    const link = this.links[joint];
    // A slider has no line of its own.
    if (this.slides[joint] || this.slides[jointAfter(joint, 1)]) return false;
    return Math.abs(link[6] * link[10] - link[7] * link[9]) < skew;
  }

  /** a − b for one joint, the short way round. */
  difference(a: Float64Array, b: Float64Array, joint: number): number {
    return this.slides[joint] ? a[joint] - b[joint] : wrapAngle(a[joint] - b[joint]);
  }

  /** Whether two postures differ by at most `distance` in every joint. */
  areWithin(a: Float64Array, b: Float64Array, distance: number): boolean {
    for (let joint = 0; joint < JOINTS; joint++) {
      if (Math.abs(this.difference(a, b, joint)) > distance) return false;
    }
    return true;
  }

  /** Multiplies `frame` from the left by this joint's Z and L, at the posture `q`. */
  prepend(frame: Frame, joint: number, q: Float64Array): void {
    const value = q[joint];
    const link = this.links[joint];
    const slides = this.slides[joint] === 1;
    this.turn.radians = slides ? 0 : value;
    this.turn.findCosSin();
    const { cos, sin } = this.turn;
    // prettier-ignore
    const xx = link[0], xy = link[1], xz = link[2],
          yx = link[3], yy = link[4], yz = link[5],
          zx = link[6], zy = link[7], zz = link[8];
    for (let at = 0; at < 12; at += 3) {
      const a = frame[at];
      const b = frame[at + 1];
      const c = frame[at + 2];
      const isOrigin = at === 9;
      const x = xx * a + yx * b + zx * c + (isOrigin ? link[9] : 0);
      const y = xy * a + yy * b + zy * c + (isOrigin ? link[10] : 0);
      frame[at] = cos * x - sin * y;
      frame[at + 1] = sin * x + cos * y;
      frame[at + 2] = xz * a + yz * b + zz * c;
    }
    frame[11] += link[11] + (slides ? value : 0);
  }
}
