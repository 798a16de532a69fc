// The state of the page, and everything that a user can do to it. It knows nothing of the DOM or of three.js.
import type { Arm } from '../arm/arm.js';
import type { Contact } from '../collision/pairs.js';
import type { Scene } from '../collision/scene.js';
import type { Failure, Goal, Solution, Solved, SolvedAll } from '../ik/types.js';
import type { Pose } from '../math/pose.js';
import { across, add, subtract } from '../math/vec3.js';
import type { Trajectory } from '../motion/trajectory.js';
import { armSize } from './arm-size.js';
import { compareBranches, isSameBranch } from './branches.js';
import { linkFrames } from './frames.js';
import { freedomOf, goalOf, priorityOf, type Freedom, type GoalKind } from './freedom.js';
import { openingPosture, postureNear } from './opening-posture.js';
import { timed } from './timed.js';

export type MotionKind = 'joint' | 'line';

export interface Motion {
  readonly kind: MotionKind;
  readonly trajectory: Trajectory;
  /** If this is a detour: the direct move, which would touch something. */
  readonly direct?: Trajectory;
  time: number;
}

/** In ms. Once the target has rested this long, there is time for work that would make a drag stutter. */
const REST = 150;
/** In ms. A listing of the branches that takes longer is such work. */
const QUICK_LISTING = 6;
/** In ms: how long the solver is then timed for. */
const CAREFUL_TIMING = 30;
/** A straight line crosses this many arm sizes in a second, so that it takes about as long on any arm. */
const LINE_SPEED = 0.3;
/** In s. A shorter motion only takes up rounding. */
const SHORTEST_MOTION = 0.005;

export class Session {
  readonly size: number;
  readonly freedom: Freedom;
  kind: GoalKind;
  target: Pose;
  /** The posture at the target; while that is out of reach, at the last one that was not. */
  joints: number[];
  outcome!: Solved | Failure;
  /** While the target is refused for a collision: the nearest posture that meets it, and touches. */
  blocked?: number[];
  /** Of one `solve`, in ms. */
  solveTime = 0;
  /** In an order that does not depend on which is taken. */
  branches: Solution[] = [];
  /** `stale` while the list is still that of an earlier target. */
  listing: 'complete' | 'partial' | 'stale' = 'stale';
  /** The branch that the pointer or the keyboard is on. */
  previewed?: Solution;
  /** Where motions begin. */
  start: number[];
  motion?: Motion;
  /** Why the motion last asked for is not shown. */
  refusal?: string;

  private readonly listeners: (() => void)[] = [];
  private listingTime = 0;
  private restTimer?: ReturnType<typeof setTimeout>;

  constructor(
    readonly arm: Arm,
    opening?: readonly number[],
    /** With one, only postures and motions that are free of collisions are given. */
    readonly scene?: Scene,
  ) {
    this.size = armSize(arm.chain);
    this.freedom = freedomOf(arm);
    this.kind = this.freedom.kind;
    const joints = opening ?? openingPosture(arm, this.kind, scene);
    this.joints = [...joints];
    this.start = postureNear(arm, joints, this.kind, scene);
    this.target = arm.forward(joints);
    // The first solve also prepares the solver, and is not the one to time.
    arm.solve(this.goal, { seed: joints });
    this.setJoints(joints);
  }

  /** Calls `listener` now, and after every change. */
  watch(listener: () => void): void {
    this.listeners.push(listener);
    listener();
  }

  notify(): void {
    for (const listener of this.listeners) listener();
  }

  close(): void {
    clearTimeout(this.restTimer);
    this.listeners.length = 0;
    this.motion = undefined;
  }

  /** The posture to draw: `joints`, unless a motion is being shown. */
  get posture(): number[] {
    return this.motion ? this.motion.trajectory.at(this.motion.time).positions : this.joints;
  }

  get goal(): Goal {
    return goalOf(this.kind, this.target);
  }

  /** What touches at the `blocked` posture, or else at the one that is drawn. */
  get contacts(): Contact[] {
    return this.scene?.check(this.blocked ?? this.posture).contacts ?? [];
  }

  /** baseFromLink at the joint values `q`, with fingers and the like where the scene holds them. */
  linkFrames(q: readonly number[]): Map<string, Pose> {
    return linkFrames(this.arm.description, q, this.scene?.contents.joints);
  }

  isTaken({ joints }: Solution): boolean {
    return isSameBranch(this.arm.joints, joints, this.joints);
  }

  /** Moves the target, and the arm with it if it can. */
  setTarget(target: Pose): void {
    this.target = target;
    this.solve(true);
  }

  /** `setTarget` for a hand, which cannot keep to the plane or the surface that a short arm's tool is bound to. */
  dragTarget({ position, orientation }: Pose): void {
    const { normal, directions } = this.freedom;
    if (normal) {
      const tool = this.arm.forward(this.joints).position;
      position = add(tool, across(subtract(position, tool), normal));
    } else if (directions < 3 && this.kind !== 'orientation') {
      const nearest = this.arm.solve({ position }, { seed: this.joints, approximate: true });
      if (nearest.ok) position = this.arm.forward(nearest.joints).position;
    }
    this.setTarget({ position, orientation });
  }

  /** Poses the arm, and puts the target where its tool is. */
  setJoints(joints: readonly number[]): void {
    this.joints = [...joints];
    this.target = this.arm.forward(joints);
    this.solve(false);
  }

  setKind(kind: GoalKind): void {
    this.kind = kind;
    if (this.outcome.ok) this.setJoints(this.joints);
    else this.setTarget(this.target);
  }

  takeBranch(branch: Solution): void {
    if (this.listing === 'stale') return;
    this.adopt(branch.joints);
    this.forgetMotion();
    this.notify();
  }

  preview(branch: Solution | undefined): void {
    if (branch === this.previewed) return;
    this.previewed = branch;
    this.notify();
  }

  /** Makes the posture on show the start of motions. */
  startHere(): void {
    this.start = this.posture;
    this.forgetMotion();
    this.notify();
  }

  /** Plans from `start` to the target, and shows the motion's first instant; or sets `refusal`. */
  plan(kind: MotionKind): void {
    const { arm, start, goal, scene } = this;
    const priority = priorityOf(this.kind);
    const isPosed = this.outcome.ok && this.contacts.length === 0;
    const planned =
      kind === 'line'
        ? arm.planLine(start, goal, { linearSpeed: LINE_SPEED * this.size, priority, scene })
        : isPosed
          ? arm.planMove(start, this.joints, { scene })
          : arm.planMove(start, goal, { priority, scene });
    this.forgetMotion();
    if (!planned.ok) {
      this.refusal = planned.message;
    } else if (planned.trajectory.duration < SHORTEST_MOTION) {
      this.refusal = 'The start is already at the target. Move the target first.';
    } else {
      const { trajectory } = planned;
      const end = trajectory.at(trajectory.duration).positions;
      const direct = 'detour' in planned && planned.detour ? arm.planMove(start, end) : undefined;
      this.motion = { kind, trajectory, direct: direct?.ok ? direct.trajectory : undefined, time: 0 };
      // A line stays on the start's branch, whichever was taken.
      this.adopt(end);
    }
    this.notify();
  }

  seek(time: number): void {
    if (this.motion) this.motion.time = Math.min(Math.max(time, 0), this.motion.trajectory.duration);
    this.notify();
  }

  dismissMotion(): void {
    this.forgetMotion();
    this.notify();
  }

  /** Takes a posture that meets the goal. The part of the target that the goal leaves free follows the tool. */
  private adopt(joints: readonly number[]): void {
    this.joints = [...joints];
    const { position, orientation } = this.arm.forward(joints);
    if (this.kind === 'position') this.target = { ...this.target, orientation };
    if (this.kind === 'orientation') this.target = { ...this.target, position };
  }

  private forgetMotion(): void {
    this.motion = this.refusal = this.previewed = undefined;
  }

  /** Solves for the target from the present posture. If the arm `follows`, it takes the answer. */
  private solve(follows: boolean): void {
    const { arm, goal, joints: seed, scene } = this;
    const priority = priorityOf(this.kind);
    const solve = () => arm.solve(goal, { seed, priority, scene });
    [this.outcome, this.solveTime] = timed(solve);
    const isBlocked = !this.outcome.ok && this.outcome.reason === 'collision';
    const unchecked = isBlocked ? arm.solve(goal, { seed, priority }) : undefined;
    this.blocked = unchecked?.ok ? unchecked.joints : undefined;
    if (follows && this.outcome.ok) this.adopt(this.outcome.joints);
    this.forgetMotion();
    this.listing = 'stale';
    if (!this.outcome.ok || this.listingTime < QUICK_LISTING) this.listBranches();
    clearTimeout(this.restTimer);
    this.restTimer = setTimeout(() => {
      [, this.solveTime] = timed(solve, CAREFUL_TIMING);
      if (this.listing === 'stale') this.listBranches();
      this.notify();
    }, REST);
    this.notify();
  }

  private listBranches(): void {
    const { arm, joints: seed, scene } = this;
    const priority = priorityOf(this.kind);
    let all: SolvedAll | Failure | undefined;
    if (this.outcome.ok)
      [all, this.listingTime] = timed(() => arm.solveAll(this.goal, { seed, priority, scene }));
    this.branches = all?.ok
      ? all.solutions.toSorted((a, b) => compareBranches(arm.joints, a.joints, b.joints))
      : [];
    this.listing = all?.ok && all.complete ? 'complete' : 'partial';
  }
}
