import type { Margins } from '../../collision/margins.js';
import type { Scene } from '../../collision/scene.js';
import { TURN } from '../../math/angle.js';
import { Random } from '../../math/random.js';
import { armLength, type Chain } from '../../model/chain.js';
import type { JointRanges } from '../../motion/limits.js';
import { FreeSpace, type Posture } from './free-space.js';
import { Metric } from './metric.js';
import { RrtConnect } from './rrt-connect.js';
import { shorten } from './shorten.js';

/** A goal twice as far away as the nearest joins the search after this many steps, and others in proportion. Tuned. */
const PATIENCE = 200;
/** By this step every goal has joined. */
const LAST_JOINING = 1500;

export interface PathGoal {
  readonly joints: Posture;
  /** How far it is from where the arm would like to end, in any unit. */
  readonly distance: number;
}

export interface PathRequest<Goal extends PathGoal> {
  readonly start: Posture;
  /** One or more free postures, the most wanted first. */
  readonly goals: readonly Goal[];
  /** For the start. No pair may touch. */
  readonly margins: Margins;
  /** The joints that must go nowhere but from the start's value to the goal's. */
  readonly locked: readonly boolean[];
  readonly mostSteps: number;
  readonly shouldStop?: () => boolean;
}

/** Straight lines in joint space, each proved free in `space`. */
export interface FoundPath<Goal> {
  readonly path: readonly Posture[];
  readonly goal: Goal;
  readonly space: FreeSpace;
}

/** What a search that failed had tried. */
export interface Attempt {
  readonly steps: number;
  readonly goals: number;
  /** How many free postures it had reached from either side. */
  readonly sizes: { start: number; goals: number };
}

/** A short free path to one of the goals. The same request always gives the same path. */
export function findPath<Goal extends PathGoal>(
  chain: Chain,
  scene: Scene,
  request: PathRequest<Goal>,
): FoundPath<Goal> | Attempt {
  const { start, goals, margins, mostSteps, shouldStop } = request;
  const ranges = searchRanges(chain, request);
  const costs = Metric.ofTime(chain);
  const search = new RrtConnect(
    start,
    new FreeSpace(scene.prover, margins),
    Metric.ofSweep(chain),
    costs,
    ranges,
    new Random(),
  );
  const joinsAt = ({ distance }: Goal): number =>
    distance > goals[0].distance
      ? Math.min(PATIENCE * (distance / goals[0].distance - 1), LAST_JOINING, mostSteps / 2)
      : 0;
  const spaces: FreeSpace[] = [];
  let steps = 0;
  for (; steps < mostSteps && !shouldStop?.(); steps++) {
    const next = goals.at(spaces.length);
    let path: Posture[] | undefined;
    if (next && steps >= joinsAt(next)) {
      const space = new FreeSpace(scene.prover, margins.reaching(next.joints));
      spaces.push(space);
      path = search.addGoal(next.joints, space);
    }
    path ??= search.step();
    if (!path) continue;
    const end = path[path.length - 1];
    const reached = goals.findIndex(({ joints }) => joints === end);
    const space = spaces[reached];
    return { path: shorten(path, space, costs), goal: goals[reached], space };
  }
  return { steps, goals: spaces.length, sizes: search.sizes };
}

/** The joints' limits, but no more than half a turn, or two arm's lengths, beyond the start and the goals. */
function searchRanges(chain: Chain, { start, goals, locked }: PathRequest<PathGoal>): JointRanges {
  const length = armLength(chain);
  const ranges = chain.joints.map(({ type, lower, upper }, i) => {
    const values = [start[i], ...goals.map(({ joints }) => joints[i])];
    const room = locked[i] ? 0 : type === 'prismatic' ? 2 * length : TURN / 2;
    return [Math.max(lower, Math.min(...values) - room), Math.min(upper, Math.max(...values) + room)];
  });
  return { lower: ranges.map(([lower]) => lower), upper: ranges.map(([, upper]) => upper) };
}
