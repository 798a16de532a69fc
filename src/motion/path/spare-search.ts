// A search for a way along a tool path that needs the spare joints to move ahead of time. At each place on the path the
// postures that hold the tool form a continuum, the self-motion. The search steps along the path where it can, and
// along the self-motion where it cannot, within the limits and clear of obstacles. What it finds is a staircase, which
// is then pulled smooth like an elastic band, while the limits and the obstacles push it away.
import type { Scene } from '../../collision/scene.js';
import { Descent, UNDAMPED } from '../../ik/numeric/descent.js';
import { Random } from '../../math/random.js';
import type { Kinematics } from '../../model/kinematics.js';
import { jointDistance } from './joint-path.js';
import { PATH_TOLERANCE, type ToolPath } from './tool-path.js';
import { lockedAt, type TraceRules } from './trace-settings.js';
import { isBlockage, type Accept, type PathPoint } from './tracer.js';

/** In rad or m: the search's step, and the size of the cells of which it visits each once. */
const STEP = 0.12;
const CELL = 0.6 * STEP;
/** A posture further than this from the one that it was found from may be on another branch. */
const LONGEST_STEP = 2 * STEP;
/** The path is cut into this many layers. A step along it crosses one, or a part of one where the joints race. */
const LAYERS = 20;
const STRIDES = [1, 0.3, 0.1, 0.02].map((share) => share / LAYERS);
/** The most postures to step on from. It bounds a refusal's time. */
const MOST_EXPANSIONS = 1500;
/** Every so many of them come from a random layer, since a self-motion of several dimensions is never used up. */
const RANDOM_EVERY = 3;
/** The most evaluations for one posture. */
const BUDGET = 20;
/** In m: the error allowed at the end of the path, and before it, where it lets the band round a corner at a singularity. */
const AT_END = 1e-10;
const ON_THE_WAY = 5e-5;
const EXACTLY = { nearEnough: AT_END / 2, calm: 1e-7, leastDamping: UNDAMPED };
const NEARLY = { nearEnough: ON_THE_WAY, calm: 1e-7, leastDamping: 1e-5 };
/** How often the band is smoothed at first, and after each halving of its steps. */
const SWEEPS = [12, 6];
/** Where the timed band strays, as at a sharp corner, this many steps on each side are halved, at most this often. */
const REFINED_REACH = 3;
const MOST_REFINEMENTS = 10;
/** The scales of the steps, in the order tried. Coarser ones get further on one budget, and finer ones through narrower gaps. */
const RESOLUTIONS = [1, 2.5, 0.35];
/** The band is pushed from this near a limit, in rad or m, and from this near an obstacle's clearance, in m. */
const LIMIT_MARGIN = 0.05;
const OBSTACLE_MARGIN = 0.02;
/** The strongest push in one sweep, as a share of a step. It falls with the square of the step, as the band's tension does. */
const PUSH = 0.3;
/** The push grows as the inverse of the distance, until that is this share of the margin. */
const SOFTNESS = 0.05;

interface Node extends PathPoint {
  readonly parent?: Node;
}

export class SpareSearch {
  private readonly descent: Descent;

  constructor(
    kinematics: Kinematics,
    private readonly path: ToolPath,
    private readonly start: Float64Array,
    private readonly rules: TraceRules,
    private readonly scene?: Scene,
  ) {
    this.descent = new Descent(kinematics, PATH_TOLERANCE.position / PATH_TOLERANCE.orientation, NEARLY);
    this.descent.task = path.task;
  }

  /** What `accept` makes of the way that is found, if any. */
  follow<Result extends object>(accept: Accept<Result>): Result | undefined {
    let tooFine = 0;
    for (const resolution of RESOLUTIONS) {
      if (resolution < tooFine) continue;
      let band = this.search(resolution);
      if (band === 'gave up') tooFine = resolution;
      if (typeof band === 'string') continue;
      for (const [level, sweeps] of SWEEPS.entries()) {
        if (level > 0) band = this.halved(band, 0, band.length);
        for (let sweep = 0; sweep < sweeps; sweep++)
          this.smooth(band, (PUSH * STEP * resolution) / 4 ** level);
      }
      for (let tries = 0; tries < MOST_REFINEMENTS; tries++) {
        const outcome = accept(band);
        if (!isBlockage(outcome)) return outcome;
        const gaps = band.map(({ joints }) => jointDistance(joints, outcome.joints));
        const nearest = gaps.indexOf(Math.min(...gaps));
        band = this.halved(band, nearest - REFINED_REACH, nearest + REFINED_REACH);
      }
    }
    return undefined;
  }

  /** `resolution` scales every step. */
  private search(resolution: number): PathPoint[] | 'none' | 'gave up' {
    const random = new Random();
    const visited = new Set<string>();
    const queues: Node[][] = Array.from({ length: LAYERS + 1 }, () => []);
    const add = (parent: Node, point: PathPoint | undefined): boolean => {
      if (!point || jointDistance(point.joints, parent.joints) > LONGEST_STEP * resolution) return false;
      const layer = Math.floor(point.fraction * LAYERS + 1e-9);
      const cell = `${layer} ${point.joints.map((value) => Math.round(value / (CELL * resolution))).join()}`;
      if (!visited.has(cell)) queues[layer].push({ ...point, parent });
      visited.add(cell);
      return true;
    };
    queues[0].push({ fraction: 0, joints: this.start });
    for (let count = 1; queues[LAYERS].length === 0; count++) {
      const open = queues.filter((queue) => queue.length > 0);
      if (open.length === 0) return 'none';
      if (count > MOST_EXPANSIONS) return 'gave up';
      const index = count % RANDOM_EVERY === 0 ? Math.floor(random.next() * open.length) : open.length - 1;
      const node = open[index].shift() as Node;
      const { fraction, joints } = node;
      STRIDES.some((stride) =>
        add(node, this.project(fraction + stride > 1 - 1e-9 ? 1 : fraction + stride, joints)),
      );
      const motion = this.selfMotion(
        node,
        joints.map(() => random.between(-1, 1)),
      );
      const size = Math.hypot(...motion);
      for (const scale of [1, -1].map((sense) => (sense * STEP * resolution) / size)) {
        add(
          node,
          this.project(
            fraction,
            joints.map((value, i) => value + scale * motion[i]),
          ),
        );
      }
    }
    const way: PathPoint[] = [];
    for (let node: Node | undefined = queues[LAYERS][0]; node; node = node.parent) way.push(node);
    return way.reverse();
  }

  /** Moves each posture towards the middle of its neighbours, and away from what is near. The last keeps its place on the path. */
  private smooth(band: PathPoint[], strength: number): void {
    for (let k = 1; k < band.length; k++) {
      const own = band[k];
      const pulled =
        k + 1 < band.length ? midpoint(own, midpoint(band[k - 1], band[k + 1])) : midpoint(own, band[k - 1]);
      this.push(pulled, strength);
      const moved = k + 1 < band.length ? this.project(pulled.fraction, pulled.joints) : undefined;
      band[k] = moved ?? this.project(own.fraction, pulled.joints) ?? own;
    }
  }

  /** Adds the self-motion that takes a posture away from the limits and the obstacles that it is near. */
  private push(point: PathPoint, strength: number): void {
    const { joints } = point;
    const { lower, upper } = this.rules;
    /** What is near: the direction away from it, and how far away it is as a share of its margin. */
    const near: { away: Float64Array; room: number }[] = [];
    joints.forEach((value, i) => {
      const room = Math.min(value - lower[i], upper[i] - value);
      const inwards = room === value - lower[i] ? 1 : -1;
      if (room < LIMIT_MARGIN)
        near.push({ away: joints.map((_, k) => (k === i ? inwards : 0)), room: room / LIMIT_MARGIN });
    });
    for (const { distance, clearance, gradient } of this.scene?.nearPairs(
      joints,
      this.scene.clearance + OBSTACLE_MARGIN,
    ) ?? []) {
      near.push({ away: Float64Array.from(gradient), room: (distance - clearance) / OBSTACLE_MARGIN });
    }
    const force = new Float64Array(joints.length);
    for (const { away, room } of near) {
      const size = Math.max(0, 1 - room) / (SOFTNESS + Math.max(0, room));
      for (let i = 0; i < force.length; i++) force[i] += size * away[i];
    }
    if (near.length === 0) return;
    this.selfMotion(point, force);
    const scale = strength / Math.max(1, Math.hypot(...force));
    for (let i = 0; i < joints.length; i++) joints[i] += scale * force[i];
  }

  /** Halves the steps between the postures `first` and `last`. */
  private halved(band: readonly PathPoint[], first: number, last: number): PathPoint[] {
    return band.flatMap((point, k) => {
      if (k === 0 || k <= first || k > last) return [point];
      const middle = midpoint(band[k - 1], point);
      return [this.project(middle.fraction, middle.joints) ?? middle, point];
    });
  }

  /** The posture nearest `seed` that puts the tool at `fraction`. It is within the limits, and free. */
  private project(fraction: number, seed: Float64Array): PathPoint | undefined {
    const { descent } = this;
    this.prepare(fraction, false);
    descent.settings = fraction < 1 ? NEARLY : EXACTLY;
    descent.joints.set(seed);
    descent.restart();
    descent.run(BUDGET);
    if (!(descent.error <= (fraction < 1 ? ON_THE_WAY : AT_END)) || this.scene?.contactAt(descent.joints))
      return undefined;
    return { fraction, joints: descent.joints.slice() };
  }

  private selfMotion({ fraction, joints }: PathPoint, motion: Float64Array): Float64Array {
    this.prepare(fraction, true);
    this.descent.keepSpare(joints, motion);
    return motion;
  }

  private prepare(fraction: number, ignoresLimits: boolean): void {
    const { descent, rules } = this;
    this.path.place(fraction);
    for (let i = 0; i < descent.joints.length; i++) {
      const held = lockedAt(rules, i, this.start, fraction);
      descent.lower[i] = held ?? (ignoresLimits ? -Infinity : rules.lower[i]);
      descent.upper[i] = held ?? (ignoresLimits ? Infinity : rules.upper[i]);
    }
  }
}

function midpoint(a: PathPoint, b: PathPoint): PathPoint {
  return {
    fraction: (a.fraction + b.fraction) / 2,
    joints: a.joints.map((value, i) => (value + b.joints[i]) / 2),
  };
}
