// A tracker among obstacles takes a plan only once all of it, down to rest, is proved free. If none is, it keeps the
// plan that it has. So it always has a free way to stop, for as long as the scene stays as it is.
import type { Margins } from '../../collision/margins.js';
import type { Collision } from '../../collision/motion-prover.js';
import type { Contact } from '../../collision/pairs.js';
import type { NearPair } from '../../collision/posture-checker.js';
import type { TimedMotion } from '../../collision/read-trajectory.js';
import type { Scene } from '../../collision/scene.js';
import type { Hindrance } from './pursuit.js';

/** In m: how far beyond the clearance the arm waits. It leaves room for a path that sags, on the way along or back. */
export const STANDOFF = 0.002;

export const collisionHindrance = ({ a, b }: Contact): Hindrance => ({
  reason: 'collision',
  message: `${a} would touch ${b}, so the arm keeps clear of it.`,
});

export class SceneGuard {
  /** The revision of the scene that the proofs are for. */
  revision: number;
  private margins: Margins;
  /** Whether they allow less than the clearance, because the arm had less when they were made. */
  private areRelaxed = false;

  constructor(
    private readonly scene: Scene,
    positions: readonly number[],
  ) {
    this.revision = scene.revision;
    this.margins = this.marginsAt(positions);
  }

  get hasSceneChanged(): boolean {
    return this.revision !== this.scene.revision;
  }

  /** Follows the arm and the scene. Margins are kept for as long as they hold, or each plan could creep a little nearer. */
  update(positions: readonly number[]): void {
    if (this.hasSceneChanged || (this.areRelaxed && this.hasClearance(positions))) this.restart(positions);
  }

  /** For an arm that has been put at `positions`. */
  restart(positions: readonly number[]): void {
    this.revision = this.scene.revision;
    this.margins = this.marginsAt(positions);
  }

  /** Nothing where the motion is proved free. With `locate`, the first contact, and otherwise any. */
  findCollision(motion: TimedMotion, locate = false): Collision | undefined {
    return this.scene.prove(motion, { margins: this.margins, locate });
  }

  /** The pairs that are at most `reach` m from where the arm would wait, nearest first. */
  nearPairs(positions: ArrayLike<number>, reach: number): NearPair[] {
    return this.scene.nearPairs(positions, this.scene.clearance + STANDOFF + reach);
  }

  private marginsAt(positions: readonly number[]): Margins {
    this.areRelaxed = !this.hasClearance(positions);
    return this.scene.marginsAt(positions);
  }

  private hasClearance(positions: readonly number[]): boolean {
    return this.nearPairs(positions, 0).every(({ distance, clearance }) => distance > clearance);
  }
}
