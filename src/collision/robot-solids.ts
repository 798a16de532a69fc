// The robot's own geometry, and which of its links are checked against each other. None of it changes with the scene.
import { frameFromPose, product } from '../math/frame.js';
import { Random } from '../math/random.js';
import type { Chain } from '../model/chain.js';
import { InputError, show } from '../model/input-error.js';
import type { Robot } from '../model/robot.js';
import type { LinkShape } from '../model/shapes.js';
import { Solid } from './geometry/solid.js';
import { findPairs, type Pair, type Part } from './pairs.js';
import { PostureChecker } from './posture-checker.js';
import { hasValue, Skeleton, type Bodies } from './skeleton.js';

export type NamePair = readonly [string, string];

/** A pair touches in nearly every posture if it is apart in at most `MOST_APART` of `SAMPLES` seeded ones: MoveIt's 95%. */
const SAMPLES = 200;
const MOST_APART = 10;
/** In m. A slider with no limits is sampled this far either way. */
const SLIDER_SPAN = 1;

/** Pairs of names, in either order. */
export class PairSet {
  private readonly partners = new Map<string, Set<string>>();

  constructor(pairs: Iterable<NamePair>) {
    for (const [a, b] of pairs) this.partners.set(a, (this.partners.get(a) ?? new Set<string>()).add(b));
  }

  has(a: string, b: string): boolean {
    return (this.partners.get(a)?.has(b) || this.partners.get(b)?.has(a)) ?? false;
  }
}

export const namesOf = ({ names }: Pair): NamePair => [names.a, names.b];

/** One part for each link that has shapes. */
export function linkParts(shapes: readonly LinkShape[], { mounts }: Bodies): Part[] {
  const byLink = new Map<string, LinkShape[]>();
  for (const shape of shapes) {
    if (!byLink.get(shape.link)?.push(shape)) byLink.set(shape.link, [shape]);
  }
  return Array.from(byLink, ([name, own]): Part => {
    const mount = mounts.get(name);
    if (!mount) {
      const advice = 'List it in unchecked to go without it.';
      throw new InputError(
        'unchecked',
        `Link ${show(name)} is not connected to the base, so its place is unknown. ${advice}`,
      );
    }
    const placed = own.map(({ shape, origin }) => ({
      shape,
      bodyFromShape: product(mount.bodyFromLink, frameFromPose(origin)),
    }));
    return { name, kind: 'link', body: mount.body, solid: new Solid(placed) };
  });
}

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
