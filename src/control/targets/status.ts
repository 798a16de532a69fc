import { renameOption } from '../../ik/explain/remedy.js';
import type { Failure, FailureReason } from '../../ik/types.js';
import type { Pose } from '../../math/pose.js';

/** A pose as someone sent it. Nothing about it has been checked. */
export interface Target {
  /** 0 means now. */
  readonly stamp: number;
  /** Empty means the base. */
  readonly frame: string;
  readonly pose: Pose;
}

export type TargetKind = 'joint' | 'joints' | 'linear' | 'stream' | 'twist' | 'jog' | 'sequence';

/** A code's place in this list is its number in the Status message. */
export const CODES = [
  'MOVING',
  'REACHED',
  'PREEMPTED',
  'STOPPED',
  'NOT_FOLLOWING',
  'INVALID_TARGET',
  'UNKNOWN_FRAME',
  'NOT_READY',
  'OUT_OF_REACH',
  'ORIENTATION',
  'JOINT_LIMITS',
  'NO_CONVERGENCE',
  'SINGULAR_PATH',
  'TOO_FAR',
  'COLLISION',
  'NO_PATH',
] as const;
export type Code = (typeof CODES)[number];

/** How a target ends. */
export interface Outcome {
  readonly code: Exclude<Code, 'MOVING'>;
  readonly message: string;
}

export interface Status {
  readonly id: number;
  readonly kind: TargetKind;
  /** The very object that was given. */
  readonly target: Target;
  readonly code: Code;
  readonly message: string;
}

export interface Refusal extends Outcome {
  readonly ok: false;
}

export const refusal = (code: Outcome['code'], message: string): Refusal => ({ ok: false, code, message });

export const REACHED: Outcome = { code: 'REACHED', message: 'At the target.' };

export const stopped = (message: string): Outcome => ({ code: 'STOPPED', message });

const FAILURE_CODES: Record<FailureReason, Outcome['code']> = {
  'out-of-reach': 'OUT_OF_REACH',
  orientation: 'ORIENTATION',
  'joint-limits': 'JOINT_LIMITS',
  'no-convergence': 'NO_CONVERGENCE',
  'singular-path': 'SINGULAR_PATH',
  collision: 'COLLISION',
  'no-path': 'NO_PATH',
};

/** A solver's message, naming the node's parameter in place of the library's option. The node has none for a tolerance. */
export const withParameters = (message: string): string =>
  renameOption(message, (name) =>
    name === 'priority' ? 'The parameter goal_type: position_first' : undefined,
  );

export const refusalOf = ({ reason, message }: Failure): Refusal =>
  refusal(FAILURE_CODES[reason], withParameters(message));

/** Reports a target's statuses, and exactly one final one. */
export class Ticket {
  /** From 0 to 1; it never falls. */
  progress = 0;
  private isOpen = true;

  constructor(
    readonly id: number,
    readonly kind: TargetKind,
    public target: Target,
    private readonly report: (status: Status) => void,
  ) {}

  moving(message: string): void {
    if (this.isOpen)
      this.report({ id: this.id, kind: this.kind, target: this.target, code: 'MOVING', message });
  }

  /** Ends a target that was stopped or pre-empted while it was planned. Those codes always follow a MOVING. */
  endUnplanned(outcome: Outcome): void {
    this.moving('Planning.');
    this.finish(outcome);
  }

  finish({ code, message }: Outcome): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    this.report({ id: this.id, kind: this.kind, target: this.target, code, message });
  }
}
