import { Random } from '../math/random.js';
import type { Chain } from '../model/chain.js';
import type { Robot } from '../model/robot.js';
import type { NamePair, PairSet } from './pair-set.js';
import { findPairs, namesOf, type Part } from './pairs.js';
import { PostureChecker } from './posture-checker.js';
import { hasValue, Skeleton, type Bodies } from './skeleton.js';

/** A pair touches in nearly every posture if it is apart in at most `MOST_APART` of `SAMPLES` seeded ones: MoveIt's 95%. */
const SAMPLES = 200;
const MOST_APART = 10;
/** In m. A slider with no limits is sampled this far either way. */
const SLIDER_SPAN = 1;

/** The pairs of links that touch nearly wherever the robot's joints are, those off the chain too. */
export function findAlwaysTouching(
  { robot, chain }: { robot: Robot; chain: Chain },
  { bodies }: Bodies,
  links: readonly Part[],
  allowed: PairSet,
): NamePair[] {
  const joints = robot.joints.filter((joint) => hasValue(joint) && !joint.mimic);
  const ranges = joints.map(({ name, type, limits }) => {
    const { lower = -Infinity, upper = Infinity } =
      chain.joints.find((joint) => joint.name === name) ?? limits;
    const span = type === 'prismatic' ? SLIDER_SPAN : Math.PI;
    const low = Number.isFinite(lower) ? lower : Math.min(-span, upper - 2 * span);
    return [low, Number.isFinite(upper) ? upper : low + 2 * span];
  });
  const skeleton = new Skeleton(
    bodies,
    joints.map(({ name }) => name),
    () => undefined,
  );
  const checker = new PostureChecker(
    skeleton,
    findPairs(skeleton, links, (a, b) => !allowed.has(a.name, b.name)),
  );
  const random = new Random();
  let suspects = checker.pairs.map((pair) => ({ pair, apart: 0 }));
  for (let sample = 0; sample < SAMPLES && suspects.length > 0; sample++) {
    checker.moveTo(ranges.map(([low, high]) => random.between(low, high)));
    suspects = suspects.filter((suspect) => checker.touches(suspect.pair) || ++suspect.apart <= MOST_APART);
  }
  return suspects.map(({ pair }) => namesOf(pair));
}
