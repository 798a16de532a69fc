// Works out, from any arm's own geometry and limits, a few targets that it can reach and some that it cannot.
import type { Arm } from '../../arm/arm.js';
import type { Scene } from '../../collision/scene.js';
import type { Goal } from '../../ik/types.js';
import type { Pose } from '../../math/pose.js';
import { Random } from '../../math/random.js';
import { rounded } from '../../math/round.js';
import { addScaled, distance, norm, type Vec3 } from '../../math/vec3.js';
import { midRange, type Joint } from '../../model/chain.js';
import { InputError } from '../../model/input-error.js';
import { planObstacleStops } from './obstacle-stops.js';
import type { Stop } from './stop.js';

export interface Tour {
  readonly start: readonly number[];
  /** 'position' for an arm that cannot hold its tool's orientation along the tour's lines. */
  readonly goalType: 'pose' | 'position';
  readonly stops: readonly Stop[];
}

const SCALES = { velocityScale: 0.5, accelerationScale: 0.5 };
/** The node's parameters of the same meaning are set to these. */
export const SPEEDS = { ...SCALES, linearSpeed: 0.25 };

const LINES = 2;
/** Postures tried at each choice; the best conditioned with the tool above the base is taken. */
const CANDIDATES = 24;
/** Postures that touch something are drawn again, up to this many draws in all. */
const MOST_DRAWS = 1000;
/** A joint moves for about this many seconds at most. */
const MOVE_TIME = 1;
/** A line that takes longer, in seconds, is crawling past a singularity. */
const SLOWEST_LINE = 8;
/** Lines to try, as shares of the tool's distance from the base. */
const LINE_LENGTHS = [0.25, 0.1];
const LONGEST_LINE = 0.3;
/** In m. A bare wrist's tool only turns. */
const ON_THE_SPOT = 1e-6;
const DIRECTIONS: [string, Vec3][] = [
  ['down', [0, 0, -1]],
  ['along +y', [0, 1, 0]],
  ['along +x', [1, 0, 0]],
  ['up', [0, 0, 1]],
  ['along -y', [0, -1, 0]],
  ['along -x', [-1, 0, 0]],
];

export function planTour(arm: Arm, scene?: Scene): Tour {
  const full = new TourPlanner(arm, scene, 'pose').plan();
  if (countLines(full) === LINES) return full;
  const partial = new TourPlanner(arm, scene, 'position').plan();
  return countLines(partial) > countLines(full) ? partial : full;
}

const countLines = (tour: Tour): number => tour.stops.filter((stop) => stop.kind === 'linear').length;

/** Half of the part of a joint's range that the tour keeps to: the middle, and less than a turn. */
function halfSpan(joint: Joint): number {
  return Math.min((joint.upper - joint.lower) / 2, joint.type === 'prismatic' ? 0.5 : Math.PI) * 0.6;
}

/** No point of the workspace is further than this from the base. */
function reachBound({ chain }: Arm): number {
  const travel = chain.segments.map(({ origin, slides, driver, multiplier, offset }) => {
    const { lower, upper } = chain.joints[driver];
    const slide = slides ? Math.abs(multiplier) * Math.max(-lower, upper) + Math.abs(offset) : 0;
    return norm(origin.position) + slide;
  });
  return travel.reduce((sum, length) => sum + length, norm(chain.tail.position));
}

class TourPlanner {
  private readonly random = new Random();
  private readonly stops: Stop[] = [];
  private readonly usedAxes = new Set<number>();
  /** Where the arm is after the stops so far. */
  private q: number[];

  constructor(
    private readonly arm: Arm,
    private readonly scene: Scene | undefined,
    private readonly goalType: Tour['goalType'],
  ) {
    this.q = this.bestPosture((joint) => midRange(joint) + halfSpan(joint) * this.random.between(-1, 1));
  }

  plan(): Tour {
    const start = this.q;
    this.addMove('Joint move', this.nearbyPosture());
    for (let line = 0; line < LINES; line++) this.addLine();
    this.addMove('Joint move', this.nearbyPosture());
    this.addObstacleStops();
    this.addUnreachable();
    this.addMove('Joint move back to the start', start);
    return { start, goalType: this.goalType, stops: this.stops };
  }

  private bestPosture(draw: (joint: Joint, index: number) => number): number[] {
    const drawn: number[][] = [];
    for (let tries = 0; drawn.length < CANDIDATES && tries < MOST_DRAWS; tries++) {
      const q = this.arm.joints.map(draw);
      if (this.scene?.check(q).free ?? true) drawn.push(q);
    }
    if (drawn.length === 0)
      throw new InputError(
        'scene',
        'The tour found no posture in which the arm touches nothing. `arm-ik fk --scene` says what touches.',
      );
    const aboveFloor = drawn.filter((q) => this.arm.forward(q).position[2] > 0);
    const postures = aboveFloor.length > 0 ? aboveFloor : drawn;
    const conditions = postures.map((q) => this.arm.singularity(q).conditionNumber);
    return postures[Math.max(0, conditions.indexOf(Math.min(...conditions)))];
  }

  private nearbyPosture(share = 1): number[] {
    return this.bestPosture((joint, i) => {
      const longest = Math.min(halfSpan(joint) / 2, SPEEDS.velocityScale * joint.velocity * MOVE_TIME);
      const step = share * longest * this.random.between(0.5, 1) * (this.random.next() < 0.5 ? -1 : 1);
      const staysInSpan = Math.abs(this.q[i] + step - midRange(joint)) <= halfSpan(joint);
      return this.q[i] + (staysInSpan ? step : Math.sign(midRange(joint) - this.q[i]) * Math.abs(step));
    });
  }

  private goalOf(pose: Pose): Goal {
    return this.goalType === 'pose' ? pose : { position: pose.position };
  }

  private addMove(title: string, posture: readonly number[]): void {
    const pose = this.arm.forward(posture);
    const planned = this.arm.planMove(this.q, this.goalOf(pose), { ...SCALES, scene: this.scene });
    this.q = planned.ok ? planned.trajectory.at(Infinity).positions : [...posture];
    this.stops.push({ title, kind: 'joint', pose, expected: 'REACHED' });
  }

  /** Along an axis of the base if the arm can; otherwise to wherever it can; otherwise not at all. */
  private addLine(): void {
    const here = this.arm.forward(this.q);
    for (const share of LINE_LENGTHS) {
      const length = Math.min(LONGEST_LINE, rounded(share * norm(here.position), 1));
      for (const [name, direction] of length > 0 ? DIRECTIONS : []) {
        const axis = direction.findIndex(Boolean);
        const pose = { ...here, position: addScaled(here.position, direction, length) };
        if (this.usedAxes.has(axis) || !this.tryLine(`Straight line, ${centimetres(length)} ${name}`, pose))
          continue;
        this.usedAxes.add(axis);
        return;
      }
    }
    const pose = this.arm.forward(this.nearbyPosture(0.5));
    const length = distance(here.position, pose.position);
    this.tryLine(
      length < ON_THE_SPOT ? 'A turn on the spot' : `Straight line of ${centimetres(length)}`,
      pose,
    );
  }

  private tryLine(title: string, pose: Pose): boolean {
    const planned = this.arm.planLine(this.q, this.goalOf(pose), { ...SPEEDS, scene: this.scene });
    if (!planned.ok || planned.error) return false;
    const { trajectory } = planned;
    if (!(trajectory.duration > 0 && trajectory.duration <= SLOWEST_LINE)) return false;
    this.q = [...trajectory.at(trajectory.duration).positions];
    this.stops.push({ title, kind: 'linear', pose, expected: 'REACHED' });
    return true;
  }

  private addObstacleStops(): void {
    const outing =
      this.scene && planObstacleStops(this.arm, this.scene, this.q, (pose) => this.goalOf(pose), SCALES);
    this.stops.push(...(outing?.stops ?? []));
    this.q = outing?.end ?? this.q;
  }

  private addUnreachable(): void {
    const beyond = Math.ceil(reachBound(this.arm)) + 1;
    // A slider without limits has no such place.
    if (!Number.isFinite(beyond)) return;
    const pose: Pose = { ...this.arm.forward(this.q), position: [beyond, 0, 0] };
    // Where a slider could reach it by going past its end, that is the reason given.
    const solved = this.arm.solve(this.goalOf(pose), { seed: this.q });
    const expected = !solved.ok && solved.reason === 'joint-limits' ? 'JOINT_LIMITS' : 'OUT_OF_REACH';
    this.stops.push({ title: 'A target out of reach', kind: 'joint', pose, expected });
  }
}

const centimetres = (metres: number): string => `${rounded(100 * metres, 2)} cm`;
