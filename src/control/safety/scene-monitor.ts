import type { Collision } from '../../collision/motion-prover.js';
import type { Scene } from '../../collision/scene.js';
import { restsAtKnot } from '../../math/quintic-spline.js';
import type { ArmContext } from '../arm-context.js';
import type { Execution } from '../execution/execution.js';

/** No more knots than this are proved in one tick, so that a long trajectory does not hold up the set-points. */
const KNOTS_PER_TICK = 100;

/** One state of the scene that is avoided. */
export interface SceneVersion {
  readonly scene: Scene | undefined;
  readonly revision: number | undefined;
}

export const versionOf = (scene: Scene | undefined): SceneVersion => ({ scene, revision: scene?.revision });

export const isSameVersion = (a: SceneVersion, b: SceneVersion): boolean =>
  a.scene === b.scene && a.revision === b.revision;

/** Proves what is left of a motion again, whenever the scene changes under it. */
export class SceneMonitor {
  private version = versionOf(undefined);
  /** The execution that was under way at the last change, how far along it the proof has got, and its next stop. */
  private proof: { execution: Execution; until: number; stop: number } | undefined;

  constructor(private readonly context: ArmContext) {}

  /** What the motion would now touch. Call it in every tick. */
  check(execution: Execution | undefined): Collision | undefined {
    const { scene, clock } = this.context;
    const version = versionOf(scene);
    if (!isSameVersion(version, this.version))
      this.proof = execution && { execution, until: -Infinity, stop: -Infinity };
    this.version = version;
    const { proof } = this;
    if (!scene || !execution || proof?.execution !== execution) return undefined;

    const { timeline, planClock } = execution;
    const now = planClock.at(clock.now());
    const from = Math.max(proof.until, now);
    const knots = timeline.knotsAfter(from);
    // A sequence may stop nearer an obstacle than the clearance, as any motion may end there.
    if (proof.stop <= from) proof.stop = knots.find((time) => restsAtKnot(timeline.at(time))) ?? Infinity;
    const times = knots.slice(0, KNOTS_PER_TICK).filter((time) => time <= proof.stop);
    proof.until = times.at(-1) ?? Infinity;
    if (times.length === 0) return (this.proof = undefined);

    const rest = {
      knots: [0, ...times.map((time) => time - from)],
      at: (time: number) => timeline.at(from + time),
    };
    const margins = scene.marginsAt(timeline.at(from).positions).reaching(timeline.at(proof.stop).positions);
    const collision = scene.prove(rest, { margins, locate: true });
    if (collision) this.proof = undefined;
    return collision && { ...collision, time: collision.time + from - now };
  }
}
