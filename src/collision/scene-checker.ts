import { restsAtKnot, type QuinticSpline } from '../math/quintic-spline.js';
import { SplineCurve } from './curve.js';
import { Margins } from './margins.js';
import { MotionProver, type Collision } from './motion-prover.js';
import type { Obstacle } from './obstacle.js';
import { PairSet, type NamePair } from './pair-set.js';
import type { Contact } from './pairs.js';
import { PostureChecker } from './posture-checker.js';
import type { RobotSolids } from './robot-solids.js';
import type { Skeleton } from './skeleton.js';

export interface PostureCheck {
  free: boolean;
  contacts: Contact[];
}

/** In m; 0 where the two touch. With no pair to check, it is Infinity and there are no names. */
export interface Nearest extends Partial<Contact> {
  distance: number;
}

export interface SceneProofOptions {
  /** In s: where the proof begins. */
  readonly from?: number;
  /** Instead of those that the start and the end would give. A pair that touches in them may then end in contact. */
  readonly margins?: Margins;
  /** Find the first contact, rather than any. */
  readonly locate?: boolean;
}

/** Answers a scene's questions, for as long as its contents stay the same. Its input has been checked. */
export class SceneChecker {
  /** For the pairs that the chain can move. */
  readonly moving: PostureChecker;
  readonly prover: MotionProver;
  /** For links that only held joints move against each other. No motion of the arm changes them, so none is refused for them. */
  private readonly still: PostureChecker;
  private readonly stillContacts: readonly Contact[];

  constructor(
    robot: RobotSolids,
    skeleton: Skeleton,
    obstacles: readonly Obstacle[],
    allowedPairs: readonly NamePair[],
    private readonly clearance: number,
  ) {
    const touches = obstacles.flatMap(({ id, touch }) => touch.map((link): NamePair => [id, link]));
    const allowed = new PairSet([...allowedPairs, ...touches]);
    this.moving = new PostureChecker(skeleton, robot.movingPairs(skeleton, obstacles, allowed));
    this.prover = new MotionProver(skeleton);
    this.still = new PostureChecker(skeleton, robot.stillPairs(skeleton, allowed));
    const resting = new PairSet(robot.resting);
    this.stillContacts = this.still
      .contacts()
      .map(({ names }) => names)
      .filter(({ a, b }) => !resting.has(a, b));
  }

  check(q: ArrayLike<number>): PostureCheck {
    const contacts: Contact[] = [];
    for (const { names } of this.moving.moveTo(q).contacts()) contacts.push({ a: names.a, b: names.b });
    for (const { a, b } of this.stillContacts) contacts.push({ a, b });
    return { free: contacts.length === 0, contacts };
  }

  distance(q: ArrayLike<number>): Nearest {
    const contact = this.moving.moveTo(q).firstContact()?.names ?? this.stillContacts.at(0);
    if (contact) return { distance: 0, ...contact };
    let nearest: Nearest = { distance: Infinity };
    for (const checker of [this.moving, this.still]) {
      for (const pair of checker.pairs) {
        // Only fingers that rest on each other can be at 0 here.
        const distance = checker.distance(pair, nearest.distance);
        if (distance > 0 && distance < nearest.distance) nearest = { distance, ...pair.names };
      }
    }
    return nearest;
  }

  marginsAt(q: ArrayLike<number>): Margins {
    return Margins.from(this.moving, this.clearance, q);
  }

  /** Undefined where the spline is free. */
  prove(spline: QuinticSpline, { from = 0, margins, locate }: SceneProofOptions): Collision | undefined {
    const { moving, prover } = this;
    if (margins && !margins.areOf(moving))
      throw new Error('The scene has changed since these margins were made.');
    const end = spline.times[spline.times.length - 1];
    const curve = new SplineCurve(spline);
    const options = { locate, mayStayInContact: margins !== undefined };
    let start = Math.min(from, end);
    for (const stop of [...(margins ? [] : this.stopsIn(spline, from)), end]) {
      const kept = margins ?? this.marginsAt(spline.at(start).positions).reaching(spline.at(stop).positions);
      const collision = prover.prove(curve, start, stop, kept, options);
      if (collision) return collision;
      start = stop;
    }
    return undefined;
  }

  /** When the arm rests on the way, touching nothing. For the clearance, one motion ends there and another starts. */
  private stopsIn({ times, states }: QuinticSpline, from: number): number[] {
    if (this.clearance === 0) return [];
    return times
      .slice(0, -1)
      .filter(
        (time, k) =>
          time > from && restsAtKnot(states[k]) && !this.moving.moveTo(states[k].positions).firstContact(),
      );
  }
}
