// Using a target's own velocity. An arm that is near the target follows its estimated motion. One that is far from it,
// or cannot match it within the limits, only heads for a point a little ahead of it: to chase a motion that it
// cannot make would swing it far beyond the target's path.
import { clampToLimits, type Chain } from '../../../model/chain.js';
import type { MoveTrajectory } from '../../move/move-trajectory.js';
import type { Mover } from '../../move/mover.js';
import type { State } from '../../trajectory.js';
import type { Scales } from '../../types.js';
import { finalState, LeadInPlanner } from '../lead-in-planner.js';
import { TargetFilter } from './target-filter.js';

/**
 * In s. Closing an error more quickly would pass more of a sensor's noise on to the joints. One that takes longer to
 * close is not followed, since a hand's motion cannot be foreseen so far ahead.
 */
const CATCH_UP = { quickest: 0.15, slowest: 0.35 };
/** In s: how far ahead of the target the arm heads then. It is about the lag of a plain move. */
const LEAD = 0.15;

export interface Anticipated {
  readonly plan: MoveTrajectory;
  /** The seconds that the arm needs to reach the target. */
  readonly catchUp: number;
}

export class Anticipation {
  readonly filter: TargetFilter;
  private readonly leadInPlanner: LeadInPlanner;

  constructor(
    private readonly chain: Chain,
    private readonly mover: Mover,
  ) {
    this.filter = new TargetFilter(chain.joints.length);
    this.leadInPlanner = new LeadInPlanner(chain, CATCH_UP);
  }

  /** Anticipates for `duration` seconds from `now`, and then goes to `aim`. Nothing, while the target's motion is unknown. */
  plan(
    from: State,
    aim: Float64Array,
    scales: Required<Scales>,
    now: number,
    duration: number,
  ): Anticipated | undefined {
    const { filter, leadInPlanner, mover } = this;
    const { references, leadIns } = leadInPlanner;
    if (!filter.knowsMotion) return undefined;
    filter.extrapolate(now, duration, references);
    const end = leadInPlanner.plan(from, scales, 'positions');
    if (end) {
      // By then the arm has passed the aim. Stopping before it turns back keeps it on the target's path.
      const stop = mover.stop(end, scales);
      stop.writeLeadIn(stop.duration, references);
      const back = mover.move(stop.at(Infinity), aim, scales);
      return { plan: back.withLeadIn(references).withLeadIn(leadIns), catchUp: 0 };
    }
    filter.extrapolate(now, LEAD, references);
    const ahead = this.chain.joints.map((joint, i) => clampToLimits(joint, references[i].end.position));
    const move = mover.move(from, ahead, scales);
    if (move.overruns.length > 0) return undefined;
    move.writeLeadIn(duration, leadIns);
    return { plan: mover.move(finalState(leadIns), aim, scales).withLeadIn(leadIns), catchUp: move.duration };
  }
}
