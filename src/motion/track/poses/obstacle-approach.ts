import type { Kinematics } from '../../../model/kinematics.js';
import type { MoveTrajectory } from '../../move/move-trajectory.js';
import type { Mover } from '../../move/mover.js';
import { jointDistance } from '../../path/joint-path.js';
import type { State } from '../../trajectory.js';
import type { Scales } from '../../types.js';
import type { Aim } from '../aim.js';
import type { SceneGuard } from '../scene-guard.js';
import { Slide } from './slide.js';

/** Steps of the slide in one plan. */
const STEPS = 3;
/** In rad or m: a slide this short has arrived. */
const ARRIVED = 1e-4;
/** The shares of the way to the slide's end that are tried, in turn, until one is proved free. */
const SHARES = [1, 0.4, 0.1];
/** Moves towards one aim, after which the arm waits where it is. A slide can rock between two edges for ever. */
const PATIENCE = 300;

/** Brings the arm as near as it can get to an aim that it cannot go straight to. */
export class ObstacleApproach {
  /** Whether it has got there. */
  isFinished = false;

  private readonly slide: Slide;
  private moves = 0;

  constructor(
    kinematics: Kinematics,
    private readonly mover: Mover,
    private readonly guard: SceneGuard,
    aim: Aim,
  ) {
    this.slide = new Slide(kinematics, guard, aim);
  }

  /** For a new aim. */
  restart(): void {
    this.moves = 0;
  }

  /** A free plan that ends nearer the aim than the free plan `current` does; or else that one. */
  plan(from: State, scales: Required<Scales>, current: MoveTrajectory): MoveTrajectory {
    const start = current.at(Infinity).positions;
    let end = start;
    for (let i = 0, moved = Infinity; i < STEPS && moved > ARRIVED; i++) {
      const next = this.slide.next(end);
      moved = jointDistance(next, end);
      end = next;
    }
    this.isFinished = this.moves > PATIENCE || jointDistance(start, end) <= ARRIVED;
    if (this.isFinished) return current;
    for (const share of SHARES) {
      const plan = this.mover.move(
        from,
        start.map((value, i) => value + share * (end[i] - value)),
        scales,
      );
      if (this.guard.findCollision(plan)) continue;
      this.moves++;
      return plan;
    }
    // A moving arm may find the way clear once it has gone further.
    this.isFinished = current.duration === 0;
    return current;
  }
}
