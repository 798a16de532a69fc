// Moves and stops among obstacles. Whatever is returned has been proved free as the timed trajectory that it is.
import type { Collision } from '../collision/motion-prover.js';
import type { Contact } from '../collision/pairs.js';
import type { Scene } from '../collision/scene.js';
import { OPTION_KEYS, readScene } from '../ik/request/request.js';
import type { Solver } from '../ik/solver.js';
import type { Failure, Goal, PoseError, Solution, SolveOptions } from '../ik/types.js';
import type { Chain } from '../model/chain.js';
import { checkKeys, readFlag } from '../model/checks.js';
import { InputError, show } from '../model/input-error.js';
import type { Kinematics } from '../model/kinematics.js';
import { concatenate } from '../motion/concatenate.js';
import {
  isList,
  readMotionValues,
  readPreferences,
  readScales,
  readStart,
  restingAt,
  SCALE_KEYS,
} from '../motion/inputs.js';
import { findMoveTarget } from '../motion/move-target.js';
import { Mover } from '../motion/move/mover.js';
import { brakingFailure, fitsAsWell, outsideLimits, planned, showCollision } from '../motion/outcome.js';
import { jointDistance } from '../motion/path/joint-path.js';
import type { Start, State, Trajectory } from '../motion/trajectory.js';
import type { Planned } from '../motion/types.js';
import { findDeparture, type Origin } from './detour/departure.js';
import { findPath, type Attempt, type FoundPath, type PathGoal } from './detour/find-path.js';
import { flyBy } from './detour/fly-by.js';
import type { PlannedMove, SceneMoveOptions, StopOptions } from './types.js';

const SEARCH_KEYS = ['detours', 'searchSteps', 'shouldStop'];
const MOVE_KEYS = [...SCALE_KEYS, ...OPTION_KEYS.filter((key) => key !== 'ignoreLimits'), ...SEARCH_KEYS];
const STOP_KEYS = [...SCALE_KEYS, 'scene'];

/** Giving up after this many steps takes a few seconds. */
const SEARCH_STEPS = 20_000;
const MOST_SEARCH_STEPS = 10_000_000;
/** In rad or m: postures this near are the same. */
const SAME_POSTURE = 1e-6;

/** Where a move may end. */
interface Ending extends PathGoal {
  readonly error?: PoseError;
}

/** The nearest ending, and a way to list it with all the others. */
interface Endings {
  readonly nearest: Ending;
  all(): Ending[];
}

/** Whether the options of a move or a stop name a scene, or anything that goes with one. */
export const speaksOfScene = (options: unknown): boolean =>
  typeof options === 'object' &&
  options !== null &&
  ('scene' in options || 'detours' in options || 'searchSteps' in options || 'shouldStop' in options);

/** Plans one arm's moves with the option `scene`. Bad input throws an InputError. */
export class ScenePlanner {
  private readonly chain: Chain;
  private readonly mover: Mover;

  constructor(
    private readonly kinematics: Kinematics,
    private readonly solver: Solver,
  ) {
    this.chain = solver.chain;
    this.mover = new Mover(this.chain);
  }

  /** The direct move if it is free, and otherwise a detour. */
  planMove(from: Start, to: Goal | ArrayLike<number>, options: SceneMoveOptions): PlannedMove | Failure {
    const { chain, mover } = this;
    checkKeys('options', options, MOVE_KEYS);
    const {
      velocityScale,
      accelerationScale,
      detours,
      searchSteps = SEARCH_STEPS,
      shouldStop,
      ...solving
    } = options;
    const scene = readScene(options.scene, chain);
    const scales = readScales({ velocityScale, accelerationScale });
    const mayDetour = readFlag('detours', detours, true);
    checkSearchOptions(options);
    const start = this.readStart(from);
    const endings = isList(to)
      ? this.jointEnding(scene, to)
      : this.goalEndings(to, mover.stop(start, scales).at(Infinity).positions, solving);
    if ('reason' in endings) return endings;

    const direct = mover.move(start, endings.nearest.joints, scales);
    const collision = scene?.prove(direct, { locate: !mayDetour });
    if (!scene || !collision) return planned(chain, direct, endings.nearest.error);
    const margins = scene.marginsAt(start.positions);
    const [touching] = margins.contacts.keys();
    if (!mayDetour) {
      if (touching && collision.time === 0) return startFailure(collision);
      return refusal(`The direct move would ${showCollision(collision, scene)}, and detours are off.`);
    }

    const locked = readPreferences(solving, chain).locked.map((value) => value !== undefined);
    const origin: Origin = { chain, scene, mover, start, scales, margins, locked };
    const departure = findDeparture(origin);
    if (!departure) {
      const braking = scene.prove(mover.stop(start, scales), { margins, locate: true });
      return braking && !touching
        ? brakingFailure(braking, scene)
        : startFailure(touching?.names ?? collision);
    }
    const found = findPath(chain, scene, {
      start: departure.at(Infinity).positions,
      goals: endings.all(),
      margins: margins.parted(),
      locked,
      mostSteps: searchSteps,
      shouldStop,
    });
    if (!('path' in found)) return noPath(collision, found, found.steps < searchSteps);
    for (const trajectory of timings(origin, departure, found)) {
      if (!scene.prove(trajectory)) return { ...planned(chain, trajectory, found.goal.error), detour: true };
    }
    const message = `A way round ${collision.b} was found, but it is too tight to be proved free once it is timed.`;
    return { ok: false, reason: 'no-path', message };
  }

  /** The quickest stop if it is free, or else the one at the joints' full limits. It may stay in a contact that it starts in. */
  planStop(from: Start, options: StopOptions): Planned | Failure {
    const { chain, mover } = this;
    checkKeys('options', options, STOP_KEYS);
    const scene = readScene(options.scene, chain);
    const start = this.readStart(from);
    if (!scene) return planned(chain, mover.stop(start, readScales(options)));
    const margins = scene.marginsAt(start.positions);
    let collision: Collision | undefined;
    for (const scales of [readScales(options), readScales({})]) {
      const stop = mover.stop(start, scales);
      collision = scene.prove(stop, { margins: margins.reaching(stop.at(Infinity).positions), locate: true });
      if (!collision) return planned(chain, stop);
    }
    return brakingFailure(collision as Collision, scene);
  }

  private readStart(from: Start): State {
    return readStart(from, this.chain, restingAt(this.chain.joints.map(() => 0)));
  }

  private jointEnding(scene: Scene | undefined, to: ArrayLike<number>): Endings | Failure {
    const joints = readMotionValues(
      'to',
      to,
      this.chain,
      this.chain.joints.map(() => 0),
    );
    const outside = outsideLimits(this.chain, joints);
    if (outside) return outside;
    const contact = scene?.contactAt(joints);
    if (contact) return refusal(`The goal is in collision: ${contact.a} touches ${contact.b}.`);
    const nearest = { joints, distance: 0 };
    return { nearest, all: () => [nearest] };
  }

  private goalEndings(goal: Goal, rest: readonly number[], options: SolveOptions): Endings | Failure {
    const solved = findMoveTarget(this.kinematics, this.solver, rest, goal, options);
    if (!solved.ok) return solved;
    const { seed = rest } = options;
    const ending = ({ joints, error }: Pick<Solution, 'joints' | 'error'>): Ending => ({
      joints,
      error,
      distance: jointDistance(joints, seed),
    });
    const nearest = ending(solved);
    const isOther = ({ joints }: Solution): boolean => jointDistance(joints, solved.joints) > SAME_POSTURE;
    const all = (): Ending[] => {
      const listed = this.solver.solveWindings(goal, { ...options, seed });
      return [
        nearest,
        ...(listed.ok
          ? listed.solutions
              .filter(({ error }) => fitsAsWell(error, solved.error))
              .filter(isOther)
              .map(ending)
          : []),
      ];
    };
    return { nearest, all };
  }
}

/** Ways to follow a departure by its path, the quicker first. The other stops at each corner. */
function* timings(origin: Origin, departure: Trajectory, found: FoundPath<Ending>): Generator<Trajectory> {
  yield flyBy(origin, departure, found);
  const { path } = found;
  const { mover, scales } = origin;
  const lines = path.slice(1).map((corner, k) => mover.move(restingAt(path[k]), corner, scales));
  yield concatenate(departure.duration > 0 ? [departure, ...lines] : lines);
}

export function checkSearchOptions({ searchSteps = SEARCH_STEPS, shouldStop }: SceneMoveOptions): void {
  if (!(Number.isInteger(searchSteps) && searchSteps >= 1 && searchSteps <= MOST_SEARCH_STEPS)) {
    const message = `searchSteps must be a whole number from 1 to ${MOST_SEARCH_STEPS}, but is ${show(searchSteps)}.`;
    throw new InputError('searchSteps', message);
  }
  if (shouldStop !== undefined && typeof shouldStop !== 'function') {
    throw new InputError('shouldStop', `shouldStop must be a function, but is ${show(shouldStop)}.`);
  }
}

const refusal = (message: string): Failure => ({ ok: false, reason: 'collision', message });

const startFailure = ({ a, b }: Contact): Failure =>
  refusal(
    `The start is in collision: ${a} touches ${b}. Only a move that leads straight out of the contact is allowed.`,
  );

function noPath({ a, b }: Contact, { steps, goals, sizes }: Attempt, wasStopped: boolean): Failure {
  const message =
    `No way round was found. On the direct move ${a} meets ${b}. The search ${wasStopped ? 'was stopped' : 'gave up'} after ` +
    `${steps} steps towards ${goals} goal ${goals === 1 ? 'posture' : 'postures'}, ` +
    `having reached ${sizes.start} free postures from the start and ${sizes.goals} from the goal.`;
  return { ok: false, reason: 'no-path', message };
}
