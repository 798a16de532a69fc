// Tells a drag from a click. RViz does not: while a handle is held it sends a pose on every frame, the press
// itself shifts that pose by about a pixel, and the size of a pixel depends on a zoom that we are not told.
import type { Pose } from '../../math/pose.js';
import { angleBetween } from '../../math/quat.js';
import { distance } from '../../math/vec3.js';

/** Travel is in sizes of the marker. A turn counts as this much a radian, a little more than a ring's radius. */
const TRAVEL_PER_RADIAN = 1;
/** Less travel than this is RViz's rounding to single precision. */
const ROUNDING = 2e-4;
/** More travel than this is a drag, however it came about. A press gives up to 0.04 at the usual zoom. */
const LONGEST_CLICK = 0.12;
/** Less is a drag too once it is this many times the smallest step, which is a pixel or more. A hand shakes less. */
const FEWEST_STEPS = 4;

/** One press of the mouse on a handle, and the poses that follow it. */
export class Gesture {
  isDrag = false;
  private latest: Pose;
  /** The pose after the shift that the press itself makes. */
  private origin: Pose | undefined;
  private steps = 0;
  private smallestStep = Infinity;

  /** `size` is the marker's, in m. */
  constructor(
    private readonly pressedAt: Pose,
    private readonly size: number,
  ) {
    this.latest = pressedAt;
  }

  /** Takes the next pose, and says whether it is a movement of a drag. */
  add(pose: Pose): boolean {
    const step = this.travel(this.latest, pose);
    if (step < ROUNDING) return false;
    this.latest = pose;
    if (this.origin) {
      this.steps++;
      this.smallestStep = Math.min(this.smallestStep, step);
    }
    this.origin ??= pose;
    const isSteady =
      this.steps >= FEWEST_STEPS && this.travel(this.origin, pose) >= FEWEST_STEPS * this.smallestStep;
    this.isDrag ||= isSteady || this.travel(this.pressedAt, pose) > LONGEST_CLICK;
    return this.isDrag;
  }

  private travel(from: Pose, to: Pose): number {
    const turn = angleBetween(from.orientation, to.orientation);
    return distance(from.position, to.position) / this.size + TRAVEL_PER_RADIAN * turn;
  }
}
