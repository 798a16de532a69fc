// A blend overlaps the end of one step with the start of the next. As the first slows to its end and the second speeds
// away, their displacements from the corner are added. That is done in joint space, so it joins steps of any kind. Between
// lines and arcs the tool's poses are added in the same way, and the joints are corrected to match: a blend between two
// lines then stays in their plane, and keeps an orientation that they share.
import { Descent, UNDAMPED } from '../../ik/numeric/descent.js';
import { Task } from '../../ik/request/task.js';
import { column, composeFrames, FRAME_SIZE, invertFrame, type Frame } from '../../math/frame.js';
import { distance } from '../../math/vec3.js';
import type { Kinematics } from '../../model/kinematics.js';
import type { Preferences } from '../../motion/inputs.js';
import { jointDistance, PathSample } from '../../motion/path/joint-path.js';
import { PATH_TOLERANCE } from '../../motion/path/tool-path.js';
import type { PathPoint } from '../../motion/path/tracer.js';
import type { Leg } from '../../motion/timing/time-legs.js';
import type { StepPath } from './step-path.js';

/** A piece of a blend is halved while it is longer than this, in rad or m, or turns by more than this, in rad. */
const LONGEST_PIECE = 0.06;
const SHARPEST_TURN = 0.15;
const MOST_HALVINGS = 14;
/** A blend's curvature rises from a straight part, which takes this many halvings to draw. */
const EASED_HALVINGS = 2;
/** The terms in x³, x⁴ and x⁵ of that rise. Tuned so that a right angle is nearly a pair of clothoids, which jerks least. */
const EASED = [3.75, -4, 1.25];
/** The correction is a fixed number of damped steps, so that it varies smoothly and stays small beside a singularity. */
const CORRECTIONS = 3;
const DAMPING = 1e-5;
/** In m, what a radian of the tool's turn counts as in the correction. */
const TURN_LENGTH = 0.3;

/** The part of one step that a blend takes. */
export interface BlendSide {
  readonly path: StepPath;
  /** Its length, in joint space. */
  readonly cut: number;
  /** Whether another blend begins where this one ends. */
  readonly meetsBlend: boolean;
}

export class Blender {
  private readonly descent: Descent;
  private readonly samples: readonly [PathSample, PathSample];
  private readonly change: Float64Array;

  constructor(private readonly kinematics: Kinematics) {
    this.descent = new Descent(kinematics, TURN_LENGTH, { nearEnough: 0, calm: 0, leastDamping: UNDAMPED });
    this.samples = [new PathSample(kinematics.size), new PathSample(kinematics.size)];
    this.change = new Float64Array(kinematics.size);
  }

  /** The leg from `before.cut` short of one step's end to `after.cut` into the next. It keeps the lower of their speed limits. */
  blend(before: BlendSide, after: BlendSide, radius: number, preferences: Preferences): Leg {
    const [first, second] = [before.path.leg, after.path.leg];
    const corner = second.points[0].joints;
    const baseFromCorner = this.kinematics.update(corner).slice();
    const task = first.allows && second.allows ? sharedTask(first.task, second.task) : undefined;
    const [ending, starting] = this.samples;

    const stateAt = (fraction: number): { joints: Float64Array; direction: Float64Array } => {
      const [left, gone] = [ramp(1 - fraction, after.meetsBlend), ramp(fraction, before.meetsBlend)];
      before.path.sample(before.path.length - before.cut * left.value, ending);
      after.path.sample(after.cut * gone.value, starting);
      return {
        joints: corner.map((value, i) => ending.joints[i] + (starting.joints[i] - value)),
        direction: corner.map(
          (_, i) => before.cut * left.slope * ending.first[i] + after.cut * gone.slope * starting.first[i],
        ),
      };
    };
    type State = ReturnType<typeof stateAt>;
    const [start, end] = [stateAt(0), stateAt(1)];
    const points: PathPoint[] = [{ fraction: 0, joints: start.joints }];
    const fewest = before.meetsBlend && after.meetsBlend ? 0 : EASED_HALVINGS;
    const add = (from: State, to: State, fraction: number, halvings: number): void => {
      const isFine =
        jointDistance(from.joints, to.joints) <= LONGEST_PIECE &&
        turnBetween(from.direction, to.direction) <= SHARPEST_TURN;
      if ((isFine && halvings >= fewest) || halvings === MOST_HALVINGS) {
        points.push({ fraction, joints: to.joints });
        return;
      }
      const half = fraction - 0.5 ** (halvings + 1);
      const middle = stateAt(half);
      if (task) this.correct(middle.joints, task, baseFromCorner, preferences);
      add(from, middle, half, halvings + 1);
      add(middle, to, fraction, halvings + 1);
    };
    add(start, end, 1, 0);

    const centre = column(baseFromCorner, 3);
    return {
      points,
      linearSpeed: Math.min(first.linearSpeed, second.linearSpeed),
      angularSpeed: Math.min(first.angularSpeed, second.angularSpeed),
      task: first.task.conditions > second.task.conditions ? first.task : second.task,
      allows: (baseFromTool) =>
        distance(column(baseFromTool, 3), centre) <= radius + PATH_TOLERANCE.position / 10 ||
        [first, second].some((leg, k) => leg.allows?.(baseFromTool, 1 - k)),
    };
  }

  /** Moves `joints` so that the tool's displacement from the corner is the sum of those of the last two samples. */
  private correct(
    joints: Float64Array,
    task: Task,
    baseFromCorner: Frame,
    { weights, locked }: Preferences,
  ): void {
    const { descent, kinematics, change } = this;
    const [ending, starting] = this.samples.map((sample) => kinematics.update(sample.joints).slice());
    const cornerFromStarting = composeFrames(
      new Float64Array(FRAME_SIZE),
      invertFrame(task.target, baseFromCorner),
      starting,
    );
    composeFrames(task.target, ending, cornerFromStarting);
    for (let i = 9; i < FRAME_SIZE; i++) task.target[i] = ending[i] + starting[i] - baseFromCorner[i];
    descent.task = task;
    descent.weights.set(weights);
    joints.forEach((value, i) => {
      descent.lower[i] = locked[i] === undefined ? -Infinity : value;
      descent.upper[i] = locked[i] === undefined ? Infinity : value;
    });
    for (let step = 0; step < CORRECTIONS; step++) {
      task.measure(kinematics.update(joints));
      descent.jointMotionFor(joints, task.residual.slice(), DAMPING, change);
      for (let i = 0; i < joints.length; i++) joints[i] += change[i];
    }
  }
}

/**
 * Rises from 0 to 1. It starts with no slope and no curvature, as a straight part ends; but where it
 * `meetsBlend` it is a parabola, so that a chain of blends through close points bends evenly.
 */
function ramp(x: number, meetsBlend: boolean): { value: number; slope: number } {
  if (meetsBlend) return { value: x * x, slope: 2 * x };
  const [a, b, c] = EASED;
  return { value: x * x * x * (a + x * (b + x * c)), slope: x * x * (3 * a + x * (4 * b + 5 * x * c)) };
}

function turnBetween(a: Float64Array, b: Float64Array): number {
  const cosine = a.reduce((sum, value, i) => sum + value * b[i], 0) / Math.hypot(...a) / Math.hypot(...b);
  return Math.acos(Math.min(1, Math.max(-1, cosine)));
}

/** The task with the fewer conditions. */
const sharedTask = (a: Task, b: Task): Task => new Task().copy(a.conditions < b.conditions ? a : b);
