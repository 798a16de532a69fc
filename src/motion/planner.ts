import { OPTION_KEYS } from '../ik/request/request.js';
import type { Failure, Goal } from '../ik/types.js';
import type { Chain } from '../model/chain.js';
import { checkKeys } from '../model/checks.js';
import { Kinematics } from '../model/kinematics.js';
import {
  isAtRest,
  isList,
  readMotionValues,
  readScales,
  readStart,
  restingAt,
  SCALE_KEYS,
  type GoalSolver,
} from './inputs.js';
import { LinePlanner } from './line-planner.js';
import { LINE_KEYS } from './line-settings.js';
import { findMoveTarget } from './move-target.js';
import { Mover } from './move/mover.js';
import { outsideLimits, planned } from './outcome.js';
import { StreamTracker } from './track/stream-tracker.js';
import type { Tracker, TrackOptions } from './track/types.js';
import type { Start, State } from './trajectory.js';
import type { LineOptions, MoveOptions, Planned, Scales } from './types.js';

const MOVE_KEYS = [...SCALE_KEYS, ...OPTION_KEYS.filter((key) => key !== 'ignoreLimits' && key !== 'scene')];

/** Plans one arm's motions. Bad input throws an InputError; a goal that cannot be met is a Failure. */
export class Planner {
  private readonly kinematics: Kinematics;
  private readonly mover: Mover;
  private readonly lines: LinePlanner;
  private readonly start: State;
  private readonly end: number[];

  constructor(
    private readonly chain: Chain,
    private readonly solver: GoalSolver,
  ) {
    this.kinematics = new Kinematics(chain);
    this.mover = new Mover(chain);
    this.lines = new LinePlanner(this.kinematics, solver, this.mover);
    this.end = chain.joints.map(() => 0);
    this.start = restingAt(this.end);
  }

  /** The quickest synchronised move to rest at a goal or at joint values; from rest, straight in joint space. */
  planMove(from: Start, to: Goal | ArrayLike<number>, options: MoveOptions = {}): Planned | Failure {
    const { chain, mover } = this;
    checkKeys('options', options, MOVE_KEYS);
    const scales = readScales(options);
    const start = readStart(from, chain, this.start);
    if (isList(to)) {
      const end = readMotionValues('to', to, chain, this.end);
      return outsideLimits(chain, end) ?? planned(chain, mover.move(start, end, scales));
    }
    const rest = (isAtRest(start) ? start : mover.stop(start, scales).at(Infinity)).positions;
    const { seed, weights, locked, method, tolerance, approximate, avoidLimits, newton, priority } = options;
    const asked = { seed, weights, locked, method, tolerance, approximate, avoidLimits, newton, priority };
    const target = findMoveTarget(this.kinematics, this.solver, rest, to, asked);
    return target.ok ? planned(chain, mover.move(start, target.joints, scales), target.error) : target;
  }

  /** A straight line of the tool, on the branch that the arm is on. A moving arm brakes first. */
  planLine(from: Start, goal: Goal, options: LineOptions = {}): Planned | Failure {
    checkKeys('options', options, LINE_KEYS);
    return this.lines.plan(readStart(from, this.chain, this.start), goal, options);
  }

  /** A tracker at `from`, with no target yet. */
  track(from: Start, options: TrackOptions = {}): Tracker {
    return new StreamTracker(this.kinematics, this.mover, from, options);
  }

  /** The quickest stop, wherever that ends. */
  planStop(from: Start, options: Scales = {}): Planned {
    checkKeys('options', options, SCALE_KEYS);
    return planned(this.chain, this.mover.stop(readStart(from, this.chain, this.start), readScales(options)));
  }
}
