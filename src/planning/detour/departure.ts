// A search starts from a free posture at rest. An arm that is moving, or that touches something, has to get there first.
import type { Margins } from '../../collision/margins.js';
import type { Scene } from '../../collision/scene.js';
import { Random } from '../../math/random.js';
import { clampToLimits, type Chain } from '../../model/chain.js';
import { isAtRest } from '../../motion/inputs.js';
import type { Mover } from '../../motion/move/mover.js';
import type { State, Trajectory } from '../../motion/trajectory.js';
import type { Scales } from '../../motion/types.js';
import type { Posture } from './free-space.js';

/** In m. A deeper contact is no resting touch or measuring noise: the scene is wrong, or the arm has crashed. */
const DEEPEST_TOUCH = 0.005;
/** In m: how far the arm backs out of a contact, the roomiest first. */
const BACKING_GAPS = [0.01, 0.002, 0.0005];
const BACKING_STEPS = 12;
/** In rad or m. A pair that needs a longer step than this is one that the joints can hardly part. */
const LONGEST_BACKING_STEP = 0.2;
/** How many other places to stop are tried where braking would touch. */
const SWERVES = 48;

export interface Origin {
  readonly chain: Chain;
  readonly scene: Scene;
  readonly mover: Mover;
  readonly start: State;
  readonly scales: Required<Scales>;
  /** For the start. */
  readonly margins: Margins;
  /** The joints that are not to move for the sake of a detour. */
  readonly locked: readonly boolean[];
}

/** A free motion from the start to rest at a free posture, if one is found. */
export function findDeparture(origin: Origin): Trajectory | undefined {
  const { scene, margins } = origin;
  for (const trajectory of departures(origin)) {
    if (!scene.contactAt(trajectory.at(Infinity).positions) && !scene.prove(trajectory, { margins }))
      return trajectory;
  }
  return undefined;
}

function* departures(origin: Origin): Generator<Trajectory> {
  const { chain, mover, start, scales, margins, locked } = origin;
  const stop = mover.stop(start, scales);
  const rest = stop.at(Infinity).positions;
  yield stop;
  for (const gap of margins.contacts.size > 0 ? BACKING_GAPS : []) {
    const out = backOut(origin, rest, gap);
    if (out) yield mover.move(start, out, scales);
  }
  if (isAtRest(start)) return;
  const random = new Random();
  for (let swerve = 1; swerve <= SWERVES; swerve++) {
    // At the most, as far as each joint could go in the time of the stop.
    const time = (stop.duration * swerve) / SWERVES;
    const aside = chain.joints.map((joint, i) => {
      const reach = locked[i] ? 0 : joint.velocity * scales.velocityScale * time;
      return clampToLimits(joint, rest[i] + random.between(-reach, reach));
    });
    yield mover.move(start, aside, scales);
  }
}

/** A posture near `from` at which the pairs that touch at the start are about `gap` apart, by Newton's steps. */
function backOut({ chain, scene, margins, locked }: Origin, from: Posture, gap: number): Posture | undefined {
  const touching = Array.from(margins.contacts.keys(), ({ names }) => names);
  let posture = from;
  for (let step = 0; step < BACKING_STEPS; step++) {
    const nearest = scene
      .nearPairs(posture, gap / 2)
      .find(
        ({ a, b, distance }) => distance <= 0 || touching.some((names) => names.a === a && names.b === b),
      );
    if (!nearest) return posture;
    const gradient = nearest.gradient.map((rate, i) => (locked[i] ? 0 : rate));
    const size = Math.hypot(...gradient);
    const length = (gap - nearest.distance) / size;
    if (nearest.distance < -DEEPEST_TOUCH || !(length < LONGEST_BACKING_STEP)) return undefined;
    posture = posture.map((value, i) =>
      clampToLimits(chain.joints[i], value + (length * gradient[i]) / size),
    );
  }
  return undefined;
}
