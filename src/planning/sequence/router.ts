// Chooses the postures for a whole sequence. A line or an arc stays on the branch that it starts on, so the choice is made
// by the joint step before it. The sequence therefore falls into groups: a joint step, and the lines and arcs up to the next.
// For each, the joint step's possible ends are tried, nearest first, until all of the group can be followed from one.
import { Task } from '../../ik/request/task.js';
import type { Solver } from '../../ik/solver.js';
import type { Failure, PoseError } from '../../ik/types.js';
import { wrapAngle } from '../../math/angle.js';
import type { Kinematics } from '../../model/kinematics.js';
import { LinePlanner, TINY_TRAVEL, travelOf, type Refused } from '../../motion/line-planner.js';
import { findMoveTarget, type MoveTarget } from '../../motion/move-target.js';
import type { Mover } from '../../motion/move/mover.js';
import { fitsAsWell } from '../../motion/outcome.js';
import type { Leg } from '../../motion/timing/time-legs.js';
import type { Trajectory } from '../../motion/trajectory.js';
import type { ScenePlanner } from '../scene-planner.js';
import type { PlannedMove } from '../types.js';
import { pointsOf } from './points-of.js';
import type { CheckedStep } from './read-steps.js';
import type { SequenceOptions } from './types.js';

/** Enough for every branch of a six-joint arm whose joints each turn twice. */
const MOST_ENDS = 1024;
/** With spare joints: how many ends get the slow search, and how many postures are traced backwards from a blocked step. */
const MOST_SEARCHED = 3;
const MOST_BACKWARDS = 12;
/** In a scene, a search for a detour that fails takes seconds. After this many, the step is refused. */
const MOST_FAILED_DETOURS = 2;
/** In rad or m: joint values this near are the same. */
const SAME = 1e-6;

/** A step, and the postures that it passes through. */
export interface RoutedStep {
  readonly step: CheckedStep;
  readonly leg: Leg;
  /** From rest to rest, where that is known already. */
  readonly trajectory?: Trajectory;
  readonly error?: PoseError;
  readonly detour?: true;
}

export interface RefusedStep extends Refused {
  readonly step: CheckedStep;
}

/** One way to begin a group's lines and arcs. */
interface Attempt {
  readonly start: Omit<MoveTarget, 'ok'>;
  /** Whether the spare joints' whole freedom is searched where a step is blocked. */
  readonly searches?: boolean;
  /** For some steps, a posture to lean towards. */
  readonly postures?: ReadonlyMap<CheckedStep, number[]>;
}

interface Setback extends Attempt {
  readonly refused: RefusedStep;
}

export const endOf = ({ leg }: RoutedStep): number[] => Array.from(leg.points[leg.points.length - 1].joints);

const progressOf = ({ step, blockage }: RefusedStep): number => step.index + (blockage?.fraction ?? 0);
const furthestFirst = (setbacks: readonly Setback[]): Setback[] =>
  // Among those that get about as far, the nearest start explains best.
  [...setbacks].sort(
    (a, b) => Math.round(1e3 * progressOf(b.refused)) - Math.round(1e3 * progressOf(a.refused)),
  );

export class Router {
  private readonly lines: LinePlanner;

  constructor(
    private readonly kinematics: Kinematics,
    private readonly solver: Solver,
    mover: Mover,
    private readonly moves: ScenePlanner,
  ) {
    this.lines = new LinePlanner(kinematics, solver, mover);
  }

  route(from: number[], steps: readonly CheckedStep[], options: SequenceOptions): RoutedStep[] | RefusedStep {
    const routed: RoutedStep[] = [];
    for (let first = 0, end = 1; first < steps.length; first = end++) {
      while (end < steps.length && steps[end].motion !== 'joint') end++;
      const start = first > 0 ? endOf(routed[first - 1]) : from;
      const group = this.routeGroup(start, steps.slice(first, end), end === steps.length, options);
      if ('explain' in group) return group;
      for (const step of group) routed.push(step);
    }
    return routed;
  }

  private routeGroup(
    from: number[],
    group: CheckedStep[],
    isLast: boolean,
    options: SequenceOptions,
  ): RoutedStep[] | RefusedStep {
    const move = group[0].motion === 'joint' ? group[0] : undefined;
    const paths = move ? group.slice(1) : group;
    const refuse = (failure: Failure): RefusedStep => ({ step: group[0], explain: () => failure });
    if (move && (move.joints || paths.length === 0)) {
      const planned = this.planMove(from, move.joints ?? move.goal, move, options);
      if (!planned.ok) return refuse(planned);
      const routed = this.routedMove(move, planned, isLast && paths.length === 0);
      const rest = paths.length > 0 ? this.routeGroup(endOf(routed), paths, isLast, options) : [];
      return 'explain' in rest ? rest : [routed, ...rest];
    }
    const nearest = move
      ? findMoveTarget(this.kinematics, this.solver, from, move.goal, move.settings.solveOptions)
      : { joints: from };
    if ('reason' in nearest) return refuse(nearest);

    const setbacks: Setback[] = [];
    const failedMoves: Failure[] = [];
    for (const attempt of this.attempts(from, nearest, move, paths, setbacks)) {
      const rest = this.follow(paths, attempt, isLast, options);
      if ('explain' in rest) {
        if (options.shouldStop?.()) return rest;
        setbacks.push({ ...attempt, refused: rest });
        continue;
      }
      if (!move) return rest;
      const planned = this.planMove(from, attempt.start.joints, move, options);
      if (planned.ok) return [this.routedMove(move, { ...planned, error: attempt.start.error }), ...rest];
      failedMoves.push(planned);
      if (failedMoves.filter(({ reason }) => reason === 'no-path').length === MOST_FAILED_DETOURS) break;
    }
    return failedMoves.length > 0 ? refuse(failedMoves[0]) : furthestFirst(setbacks)[0].refused;
  }

  /** The ways to try, cheapest first. Each is chosen in the light of the `setbacks` so far, which the caller adds to. */
  private *attempts(
    from: number[],
    nearest: Attempt['start'],
    move: CheckedStep | undefined,
    paths: readonly CheckedStep[],
    setbacks: readonly Setback[],
  ): Generator<Attempt> {
    yield { start: nearest, searches: !move };
    const listed =
      move && this.solver.solveWindings(move.goal, { ...move.settings.solveOptions, seed: from }, MOST_ENDS);
    const ends = listed?.ok ? listed.solutions.filter(({ error }) => fitsAsWell(error, nearest.error)) : [];
    for (const start of ends) {
      if (!setbacks.some((setback) => this.wouldRecur(setback, start.joints))) yield { start };
    }
    const searchable = furthestFirst(setbacks).filter(({ refused }) => refused.blockage?.hasSpareJoints);
    for (const { start } of move ? searchable.slice(0, MOST_SEARCHED) : []) yield { start, searches: true };
    if (setbacks.length > 0 && (searchable.length > 0 || ends.some(({ singular }) => singular))) {
      yield* this.tracedBackwards(furthestFirst(setbacks)[0], move, paths);
    }
  }

  /** Whether `start` is another winding of one that failed, and differs in no joint that was to blame. */
  private wouldRecur({ start: failed, refused: { blockage } }: Setback, start: readonly number[]): boolean {
    const blamed = blockage?.cause === 'limit' ? blockage.joint : -1;
    return this.kinematics.chain.joints.every(({ type }, i) => {
      const gap = start[i] - failed.joints[i];
      return Math.abs(i === blamed || type === 'prismatic' ? gap : wrapAngle(gap)) < SAME;
    });
  }

  /**
   * Where the postures form a continuum, as with spare joints or at a straight wrist, the right one may not be among those
   * listed. Going backwards from the blocked step's end finds postures from which that end can be reached.
   */
  private *tracedBackwards(
    { start, refused }: Setback,
    move: CheckedStep | undefined,
    paths: readonly CheckedStep[],
  ): Generator<Attempt> {
    const { goal, settings } = refused.step;
    const found = this.solver.solveWindings(
      goal,
      { ...settings.solveOptions, seed: refused.blockage?.joints ?? start.joints },
      MOST_ENDS,
    );
    const solutions = found.ok ? found.solutions : [];
    const count = Math.min(MOST_BACKWARDS, solutions.length);
    for (let n = 0; n < count; n++) {
      // The nearest are much alike, so later tries stride ever further down the list.
      let { joints } = solutions[n + Math.floor((solutions.length - count) * (n / count) ** 2)];
      const postures = new Map<CheckedStep, number[]>();
      let k = paths.indexOf(refused.step);
      for (; k >= 0; k--) {
        postures.set(paths[k], joints);
        const before = paths[k - 1] ?? move;
        const back =
          before &&
          this.lines.follow(joints, before.goal, settings, {
            via: paths[k].via,
            isQuick: true,
            isTimedLater: true,
          });
        if (!back || 'explain' in back) break;
        joints = endOf({ ...back, step: before });
      }
      if (k < 0) yield { start: { joints, error: start.error }, postures, searches: true };
      else if (postures.size > 1) yield { start, postures, searches: true };
    }
  }

  private follow(
    paths: readonly CheckedStep[],
    attempt: Attempt,
    isLast: boolean,
    { shouldStop }: SequenceOptions,
  ): RoutedStep[] | RefusedStep {
    const routed: RoutedStep[] = [];
    let { joints } = attempt.start;
    for (const step of paths) {
      if (shouldStop?.())
        return { step, explain: () => ({ ok: false, reason: 'no-path', message: 'Planning was stopped.' }) };
      const settings = {
        ...step.settings,
        posture: attempt.postures?.get(step) ?? step.joints ?? step.settings.posture,
      };
      const outcome = this.lines.follow(joints, step.goal, settings, {
        via: step.via,
        isTimedLater: true,
        isQuick: !attempt.searches,
      });
      if ('explain' in outcome) return { ...outcome, step };
      routed.push(withoutTinyStep({ ...outcome, step }, isLast && step === paths[paths.length - 1]));
      joints = endOf(routed[routed.length - 1]);
    }
    return routed;
  }

  private planMove(
    from: number[],
    to: CheckedStep['goal'] | number[],
    { settings }: CheckedStep,
    options: SequenceOptions,
  ): PlannedMove | Failure {
    const { detours, searchSteps, shouldStop } = options;
    return this.moves.planMove(from, to, {
      ...settings.scales,
      ...settings.solveOptions,
      detours,
      searchSteps,
      shouldStop,
    });
  }

  /** Where the steps after it have been traced from its end, `mustArrive` stays true. */
  private routedMove(
    step: CheckedStep,
    { trajectory, error, detour }: PlannedMove,
    mustArrive = true,
  ): RoutedStep {
    const { linearSpeed, angularSpeed } = step.settings;
    const leg = { points: pointsOf(trajectory), linearSpeed, angularSpeed, task: WHOLE_POSE };
    const isTimed = Math.min(linearSpeed, angularSpeed) === Infinity || travelOf(leg.points) < TINY_TRAVEL;
    return withoutTinyStep(
      { step, leg, trajectory: isTimed ? trajectory : undefined, error, detour },
      mustArrive,
    );
  }
}

/** A joint step's speed limits hold for every motion of the tool. */
const WHOLE_POSE = new Task();

/** A blended step that is too short to have a direction, such as a repeated point, is not made. */
function withoutTinyStep(routed: RoutedStep, mustArrive: boolean): RoutedStep {
  const { step, leg } = routed;
  if (mustArrive || step.blend === 0 || travelOf(leg.points) >= TINY_TRAVEL) return routed;
  return { ...routed, leg: { ...leg, points: leg.points.slice(0, 1) }, trajectory: undefined };
}
