import type { Pose } from '../../math/pose.js';
import type { Commander, MoveRequest } from '../commander.js';
import type { Code, Target } from '../targets/status.js';
import { reasonFor, REMEDIES } from './reasons.js';

/** What the marker's menu can allow a move to do. */
export interface Allowances {
  /** Change branch or unwind a joint. */
  readonly flips: boolean;
  /** Go round obstacles. */
  readonly detours: boolean;
}

const EVERYTHING: Allowances = { flips: true, detours: true };
/** How many joints a goal takes to meet. The goal types that are not listed put the position first anyway. */
const JOINTS_NEEDED: Partial<Record<string, number>> = { pose: 6, free_spin: 5, free_yaw: 5 };

/** A move to where the marker is, which has not been asked for yet. */
export class Proposal {
  readonly target: Target;

  constructor(
    private readonly commander: Commander,
    pose: Pose,
    private readonly allowed: Allowances,
  ) {
    this.target = { stamp: 0, frame: commander.baseFrame ?? '', pose };
  }

  request({ flips, detours } = this.allowed): MoveRequest {
    const { arm, settings } = this.commander;
    const freeJoints = arm?.joints.filter(({ name }) => !settings.lockedJoints.includes(name)) ?? [];
    // A hand never hits one of the few poses that a short arm can take exactly.
    const positionFirst = freeJoints.length < (JOINTS_NEEDED[settings.goalType] ?? 0);
    return { target: this.target, keepPosture: !flips, detours, positionFirst };
  }

  /** Why it would be refused. */
  problem(): string | undefined {
    const refusal = this.commander.preview(this.request());
    return refusal && this.explain(refusal.code);
  }

  /** Why it would be refused even if the menu allowed everything. */
  lastingProblem(): string | undefined {
    const refusal = this.commander.preview(this.request(EVERYTHING));
    return refusal && reasonFor(refusal.code);
  }

  /** Puts its refusal into words, which point to the menu only where the menu would help. */
  explain(code: Code): string {
    const { flips, detours } = this.allowed;
    if (code === 'TOO_FAR' && !flips) return this.lastingProblem() ?? REMEDIES.flips;
    if (code === 'COLLISION' && !detours) return this.lastingProblem() ?? REMEDIES.detours;
    return reasonFor(code);
  }
}
