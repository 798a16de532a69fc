// Proves that a motion is free at every instant. Over an interval of time, each point of a part stays near the straight
// line between its two ends: within the sag, which follows from the joints' travel and falls with the interval's square.
// So a pair is free throughout if the convex hull of the part in both places is more than the sag from the other part.
// Pairs that are proved are dropped, and for the rest the interval is halved, until none is left or one touches.
// This is a numeric kernel: it leaves numbers in fields.
import { identityFrame, type Frame } from '../math/frame.js';
import type { Vec3 } from '../math/vec3.js';
import { alone, type Bundle } from './bundles.js';
import type { Curve } from './curve.js';
import { CONTACT_SLACK, pushed, type Exit } from './exits.js';
import { isBeyond } from './geometry/box.js';
import { Point } from './geometry/point.js';
import { Proximity, TOUCHING } from './geometry/proximity.js';
import { RESOLUTION, type Margins } from './margins.js';
import type { Contact, Pair, View } from './pairs.js';
import type { Placement, Skeleton } from './skeleton.js';

/** Where a motion is not free. */
export interface Collision extends Contact {
  readonly time: number;
}

export interface ProofOptions {
  /** Find the first contact, rather than any. */
  readonly locate?: boolean;
  /** Let a pair that touches at the start still touch at the end, if it goes no deeper. */
  readonly mayStayInContact?: boolean;
}

/** In m. The first contact is located to within this much travel of the part. */
const LOCATED = 1e-5;
/** In m. With more sag than this, halving the interval costs less than comparing hulls. Tuned. */
const MOST_SAG = 0.018;
/** A node is split only if its radius is above this many sags. Otherwise halving the interval helps more. Tuned. */
const SAGS_TO_SPLIT = 50;
/** Halving a time more often than this changes nothing. */
const DEEPEST = 52;
/** A proof that needs more postures than this, some seconds' work, gives up and calls the motion not free. */
const MOST_POSTURES = 2_000_000;
/** At this many even times, a pair that starts in contact is asked whether it has got out. */
const EXIT_SAMPLES = 256;

export class MotionProver {
  /** How many postures all proofs so far have placed: a measure of work that is the same on every machine. */
  postures = 0;

  private readonly proximity = new Proximity();
  /** The pairs not yet proved, for each depth in turn. */
  private readonly stack: Bundle[] = [];
  private readonly strays: Float64Array;
  private readonly buffers = [identityFrame(), identityFrame()];
  private readonly centre = new Point();
  private readonly endCentre = new Point();

  // The proof in hand.
  private curve!: Curve;
  private margins!: Margins;
  private push: Vec3 | undefined = undefined;
  private locates = false;
  private lastPosture = 0;
  private collision: Collision | undefined = undefined;
  /** The view whose frames `proximity` holds. */
  private placed: View | undefined = undefined;
  /** Of the last view bounded: how far a point can be from its chord, and about how far it moves. In m. */
  private sag = 0.5;
  private travel = 0.5;

  constructor(private readonly skeleton: Skeleton) {
    this.strays = new Float64Array(skeleton.size);
  }

  /** Undefined where the curve keeps its margins from time `from` to time `to`. The start is taken to keep them. */
  prove(
    curve: Curve,
    from: number,
    to: number,
    margins: Margins,
    options: ProofOptions = {},
  ): Collision | undefined {
    this.curve = curve;
    this.margins = margins;
    this.locates = options.locate ?? false;
    this.lastPosture = this.postures + MOST_POSTURES;
    let first = this.sweep(margins.bundles, from, to);
    for (const [pair, exits] of margins.contacts) {
      if (first && !this.locates) break;
      const collision = this.leave(pair, exits, from, to, options.mayStayInContact ?? false);
      if (collision && !(first && first.time <= collision.time)) first = collision;
    }
    return first;
  }

  /** The first pair that is within its margin at `time`. Pairs that start in contact are left out. */
  probe(curve: Curve, time: number, margins: Margins): Pair | undefined {
    this.curve = curve;
    this.margins = margins;
    return this.findTooNear(this.placeAt(0, time), margins.bundles, 0, margins.bundles.length);
  }

  /** For a pair that starts in contact: it goes no deeper until it is out, and then stays out. */
  private leave(
    pair: Pair,
    exits: readonly Exit[],
    from: number,
    to: number,
    mayStay: boolean,
  ): Collision | undefined {
    const isOut = (time: number, gap: number): boolean => {
      this.proximity.margin = gap;
      const frame = pair.view.frame(this.placeAt(0, time), this.buffers[0]);
      return !this.proximity.touches(pair.fixed, pair.moving, frame);
    };
    const stuck = { ...pair.names, time: from };
    if (!mayStay && !isOut(to, RESOLUTION)) return stuck;
    const timeOf = (sample: number): number => from + ((to - from) * sample) / EXIT_SAMPLES;
    let sample = 0;
    while (sample < EXIT_SAMPLES && !isOut(timeOf(sample), CONTACT_SLACK)) sample++;
    const out = timeOf(sample);
    if (sample > 0 && !exits.some(({ push }) => !this.sweep([alone(pair)], from, out, push))) return stuck;
    return sample < EXIT_SAMPLES ? this.sweep([alone(pair)], out, to) : undefined;
  }

  private sweep(bundles: readonly Bundle[], from: number, to: number, push?: Vec3): Collision | undefined {
    this.push = push;
    this.collision = undefined;
    const start = this.placeAt(0, from);
    const end = this.placeAt(1, to);
    this.bisect(from, to, start, end, 2, bundles, 0, bundles.length);
    this.push = undefined;
    return this.collision;
  }

  /** Whether the pairs of `list` from index `first` up to `last` are free between two postures. Sets `collision` if not. */
  private bisect(
    from: number,
    to: number,
    start: Placement,
    end: Placement,
    depth: number,
    list: readonly Bundle[],
    first: number,
    last: number,
  ): boolean {
    const { stack } = this;
    const bottom = list === stack ? last : 0;
    this.curve.stray(from, to, this.strays);
    const top = this.stackUnproved(start, end, list, first, last, bottom);
    if (top === bottom) return true;
    if (this.collision?.time === to && this.travel < LOCATED) return false;
    if (depth > DEEPEST || this.postures > this.lastPosture) return this.collide(stack[bottom].pair, to);

    const time = (from + to) / 2;
    const middle = this.placeAt(depth, time);
    const pair = this.findTooNear(middle, stack, bottom, top);
    if (!pair) {
      return (
        this.bisect(from, time, start, middle, depth + 1, stack, bottom, top) &&
        this.bisect(time, to, middle, end, depth + 1, stack, bottom, top)
      );
    }
    this.collide(pair, time);
    if (this.locates) this.bisect(from, time, start, middle, depth + 1, stack, bottom, top);
    return false;
  }

  private collide({ names }: Pair, time: number): false {
    this.collision = { time, a: names.a, b: names.b };
    return false;
  }

  /** Stacks, from `top` up, the pairs that this interval is too long to prove. Gives the new top. */
  private stackUnproved(
    start: Placement,
    end: Placement,
    list: readonly Bundle[],
    first: number,
    last: number,
    top: number,
  ): number {
    const { centre, endCentre, stack } = this;
    const { clearance } = this.margins;
    let view: View | undefined;
    let reach = 0;
    this.placed = undefined;
    for (let i = first; i < last; i++) {
      let bundle: Bundle | undefined = list[i];
      if (bundle.view !== view) {
        view = bundle.view;
        this.bound(view, start.q, end.q);
        view.centre(start, centre);
        view.centre(end, endCentre);
        const x = (endCentre.x - centre.x) / 2;
        const y = (endCentre.y - centre.y) / 2;
        const z = (endCentre.z - centre.z) / 2;
        centre.set(centre.x + x, centre.y + y, centre.z + z);
        reach = this.push
          ? Infinity
          : view.sphere.radius + Math.sqrt(x * x + y * y + z * z) + this.sag + clearance + TOUCHING;
      }
      if (isBeyond(bundle.box, centre, reach)) continue;
      while (bundle && this.staysApart(bundle.pair, start, end)) bundle = bundle.rest;
      if (bundle) stack[top++] = bundle;
    }
    return top;
  }

  private findTooNear(
    placement: Placement,
    list: readonly Bundle[],
    first: number,
    last: number,
  ): Pair | undefined {
    const { centre } = this;
    const { clearance } = this.margins;
    let view: View | undefined;
    let reach = 0;
    this.placed = undefined;
    for (let i = first; i < last; i++) {
      let bundle: Bundle | undefined = list[i];
      if (bundle.view !== view) {
        view = bundle.view;
        view.centre(placement, centre);
        reach = this.push ? Infinity : view.sphere.radius + clearance + RESOLUTION;
      }
      if (isBeyond(bundle.box, centre, reach)) continue;
      for (; bundle; bundle = bundle.rest) if (!this.isApart(bundle.pair, placement)) return bundle.pair;
    }
    return undefined;
  }

  /** Whether the pair is proved free between two postures, with the last `strays` and `sag`. */
  private staysApart({ index, fixed, moving, view, cells }: Pair, start: Placement, end: Placement): boolean {
    const { proximity } = this;
    if (cells?.cover(view.levers, start.q, end.q, this.strays)) return true;
    if (!(this.sag < MOST_SAG)) return false;
    if (!this.placed?.hasFrameOf(view))
      proximity.place(this.frameOf(view, start, 0), this.frameOf(view, end, 1));
    this.placed = view;
    proximity.margin = this.margins.distances[index] + this.sag + TOUCHING;
    proximity.finest = SAGS_TO_SPLIT * this.sag;
    return proximity.areApart(fixed.hull, moving.hull);
  }

  private isApart({ index, fixed, moving, view, cells }: Pair, placement: Placement): boolean {
    const { proximity } = this;
    if (cells?.cover(view.levers, placement.q, placement.q)) return true;
    if (!this.placed?.hasFrameOf(view)) proximity.place(this.frameOf(view, placement, 0));
    this.placed = view;
    proximity.margin = this.margins.distances[index] + RESOLUTION;
    proximity.finest = 0;
    return proximity.areApart(fixed.hull, moving.hull);
  }

  /**
   * Sets `sag` and `travel`. Along a straight line in joint space, a point's acceleration is a sum over pairs of joints:
   * the inner joint's turn times the speed that the outer one gives the point. A curve is within an eighth of its largest
   * acceleration of its chord. To that comes what the joints stray from their straight line.
   */
  private bound({ levers }: View, start: Float64Array, end: Float64Array): void {
    const { strays } = this;
    let speed = 0;
    let acceleration = 0;
    let strayed = 0;
    let slid = 0;
    for (let i = 0; i < levers.length; i++) {
      const { bone, length } = levers[i];
      const { driver, multiplier, offset } = bone;
      const from = multiplier * start[driver] + offset;
      const to = multiplier * end[driver] + offset;
      const change = Math.abs(to - from);
      const stray = Math.abs(multiplier) * strays[driver];
      if (bone.slides) {
        slid += Math.max(Math.abs(from), Math.abs(to)) + stray;
        speed += change;
        strayed += stray;
      } else {
        const lever = length + slid;
        acceleration += change * (change * lever + 2 * speed);
        speed += change * lever;
        strayed += stray * lever;
      }
    }
    this.sag = acceleration / 8 + strayed;
    this.travel = speed + strayed;
  }

  private frameOf(view: View, placement: Placement, buffer: number): Frame {
    const frame = view.frame(placement, this.buffers[buffer]);
    return this.push ? pushed(this.buffers[buffer], frame, this.push) : frame;
  }

  /** The slots are for the two ends, and then for the middle at each depth. */
  private placeAt(slot: number, time: number): Placement {
    const placement = this.skeleton.sharedPlacement(slot);
    this.curve.positions(time, placement.q);
    this.skeleton.place(placement);
    this.postures++;
    return placement;
  }
}
