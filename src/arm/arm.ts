import type { Description } from '../description/description.js';
import { Solver } from '../ik/solver.js';
import type { BatchOptions, Failure, Goal, Method, Solved, SolvedAll, SolveOptions } from '../ik/types.js';
import { poseFromFrame } from '../math/frame.js';
import type { Pose } from '../math/pose.js';
import type { Chain, Joint } from '../model/chain.js';
import { readChoice, readJointValues } from '../model/checks.js';
import { Kinematics } from '../model/kinematics.js';
import { jacobianRows } from '../model/rank.js';
import { singularityAt, TOOL_MOTIONS, type Singularity, type ToolMotions } from '../model/singularity.js';
import { Planner } from '../motion/planner.js';
import type { Tracker, TrackOptions } from '../motion/track/types.js';
import type { Start } from '../motion/trajectory.js';
import type { LineOptions, Planned, Scales } from '../motion/types.js';
import { ScenePlanner, speaksOfScene } from '../planning/scene-planner.js';
import { SequencePlanner } from '../planning/sequence/sequence-planner.js';
import type { PlannedSequence, SequenceFailure, SequenceOptions, Step } from '../planning/sequence/types.js';
import type { PlannedMove, SceneMoveOptions, StopOptions } from '../planning/types.js';

/** A serial arm. Metres, radians and seconds; poses are the tool's, in the base link. */
export class Arm {
  readonly name: string;
  readonly base: string;
  readonly tip: string;
  /** Base to tip: the order of every joint vector. */
  readonly joints: readonly Joint[];
  /** What a full pose gets. */
  readonly method: Method;
  /** The shape found, in words. */
  readonly family: string;
  /** What the user should be told once, such as limits that were assumed. */
  readonly warnings: readonly string[];
  /** @internal */
  readonly description: Description;
  /** @internal */
  readonly chain: Chain;

  private readonly kinematics: Kinematics;
  private readonly solver: Solver;
  private readonly planner: Planner;
  private readonly scenePlanner: ScenePlanner;
  private readonly q: Float64Array;
  /** Made on first need. */
  private sequences: SequencePlanner | undefined = undefined;

  /** Use `loadArm` or `parseArm`. */
  constructor(description: Description) {
    const { chain } = description;
    this.description = description;
    this.chain = chain;
    this.name = chain.name;
    this.base = chain.base;
    this.tip = chain.tip;
    this.joints = chain.joints;
    this.warnings = description.warnings;
    this.kinematics = new Kinematics(chain);
    this.solver = new Solver(chain);
    this.planner = new Planner(chain, this.solver);
    this.scenePlanner = new ScenePlanner(this.kinematics, this.solver);
    this.method = this.solver.method;
    this.family = this.solver.family;
    this.q = new Float64Array(chain.joints.length);
  }

  /** The tool's pose at the joint values `q`. */
  forward(q: ArrayLike<number>): Pose {
    return poseFromFrame(this.kinematics.update(this.read(q)));
  }

  /** Six rows, the tool's linear and then angular velocity in the base frame, with a column for each joint. */
  jacobian(q: ArrayLike<number>): number[][] {
    const { kinematics } = this;
    kinematics.update(this.read(q));
    return jacobianRows(kinematics.jacobian(new Float64Array(6 * kinematics.size)), kinematics.size);
  }

  /** How freely the tool can move at `q`. `motions` says which of its motions matter. */
  singularity(q: ArrayLike<number>, motions?: ToolMotions): Singularity {
    return singularityAt(this.kinematics, this.read(q), readChoice('motions', motions, TOOL_MOTIONS));
  }

  /** The joint values nearest the seed that put the tool on the goal. */
  solve(goal: Goal, options?: SolveOptions): Solved | Failure {
    return this.solver.solve(goal, options);
  }

  /** Each branch once, nearest the seed first. */
  solveAll(goal: Goal, options?: SolveOptions): SolvedAll | Failure {
    return this.solver.solveAll(goal, options);
  }

  /**
   * `solve` for many goals, allocating nothing for each. `goals` has x, y, z, qx, qy, qz, qw for each; `joints` receives
   * a row for each, of NaN where there is no answer. Returns how many have one.
   */
  solveBatch(goals: Float64Array, joints: Float64Array, options?: BatchOptions): number {
    return this.solver.solveBatch(goals, joints, options);
  }

  /**
   * The quickest synchronised move to rest at a goal or at joint values; from rest, straight in joint space. With a
   * scene it is proved free, and goes round what is in the way.
   */
  planMove(from: Start, to: Goal | ArrayLike<number>, options?: SceneMoveOptions): PlannedMove | Failure {
    if (options && speaksOfScene(options)) return this.scenePlanner.planMove(from, to, options);
    return this.planner.planMove(from, to, options);
  }

  /** A straight line of the tool, on the branch that the arm is on. A moving arm brakes first. */
  planLine(from: Start, goal: Goal, options?: LineOptions): Planned | Failure {
    return this.planner.planLine(from, goal, options);
  }

  /** Joint moves, lines and arcs as one motion, with the branches chosen so that every step can be made. */
  planSequence(
    from: Start,
    steps: readonly Step[],
    options?: SequenceOptions,
  ): PlannedSequence | SequenceFailure {
    this.sequences ??= new SequencePlanner(this.kinematics, this.solver, this.scenePlanner);
    return this.sequences.plan(from, steps, options);
  }

  /** A tracker for a moving target, at `from` and with no target yet. */
  track(from: Start, options?: TrackOptions): Tracker {
    return this.planner.track(from, options);
  }

  /** The quickest stop, wherever that ends. With a scene it is proved free, or else refused. */
  planStop(from: Start, options?: Scales & { scene?: undefined }): Planned;
  planStop(from: Start, options?: StopOptions): Planned | Failure;
  planStop(from: Start, options?: StopOptions): Planned | Failure {
    if (options && speaksOfScene(options)) return this.scenePlanner.planStop(from, options);
    return this.planner.planStop(from, options);
  }

  private read(q: ArrayLike<number>): Float64Array {
    return readJointValues('joints', q, this.chain, this.q);
  }
}
