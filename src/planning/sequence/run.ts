// A run is the steps between two stops. This file decides how much of each step its blends take, and joins the legs.
import type { Kinematics } from '../../model/kinematics.js';
import { jointDistance, PathSample } from '../../motion/path/joint-path.js';
import type { Leg } from '../../motion/timing/time-legs.js';
import type { Blender } from './blender.js';
import type { RoutedStep } from './router.js';
import { StepPath } from './step-path.js';

/** Between unit directions in joint space, a sum shorter than this is a reversal, which no blend can round. */
const REVERSAL = 0.05;
/** In rad or m. A corner so slight that a blend over half of each step strays less than this gets such a blend. */
const SLIGHT = 1e-5;
/** As shares of a step. Blends that leave less than the first between them are joined, and others leave at least the second. */
const NO_GAP = 1e-3;
const LEAST_GAP = 0.1;
/** What a blend is multiplied by when it fails, and how often before the arm stops there instead. */
const SHRINKING = 0.4;
const MOST_SHRINKINGS = 3;

/** Why a blend is smaller than was asked. */
export type Shortfall = 'overlap' | 'blocked' | 'reversal';

/** The place where two steps meet without a stop. */
export class Corner {
  shortfall: Shortfall | undefined = undefined;
  /** How much of the step before, and of the step after, the blend would like: lengths in joint space. */
  readonly cuts: [number, number];
  private shrinkings = 0;

  constructor(
    kinematics: Kinematics,
    readonly before: StepPath,
    readonly after: StepPath,
    readonly radius: number,
  ) {
    const [ending, starting] = [new PathSample(kinematics.size), new PathSample(kinematics.size)];
    this.cuts = [
      before.reach(kinematics, 'end', radius, ending),
      after.reach(kinematics, 'start', radius, starting),
    ];
    const [from, to] = [before.sample(before.length, ending).first, after.sample(0, starting).first];
    const isSlight =
      (jointDistance(from, to) * Math.max(before.length, after.length)) / 8 < SLIGHT &&
      before.leg.allows !== undefined &&
      after.leg.allows !== undefined &&
      before.leg.linearSpeed === after.leg.linearSpeed &&
      before.leg.angularSpeed === after.leg.angularSpeed;
    if (isSlight)
      this.cuts = [Math.max(this.cuts[0], before.length / 2), Math.max(this.cuts[1], after.length / 2)];
    if (
      jointDistance(
        from,
        to.map((value) => -value),
      ) < REVERSAL
    )
      this.shortfall = 'reversal';
  }

  get stops(): boolean {
    return this.shortfall === 'reversal' || this.shrinkings > MOST_SHRINKINGS;
  }

  /** After its blend has strayed, passed a limit or touched something. */
  shrink(): void {
    this.cuts[0] = SHRINKING * Math.min(this.cuts[0], this.before.length);
    this.cuts[1] = SHRINKING * Math.min(this.cuts[1], this.after.length);
    this.shrinkings++;
    this.shortfall = 'blocked';
  }
}

/** A step that moves the arm, and the corner at its end unless the arm is to stop there. */
export interface Passage extends RoutedStep {
  readonly corner?: Corner;
}

export interface RunLeg {
  readonly leg: Leg;
  /** The step that it is part of; for a blend, the step that ends in it. */
  readonly passage: Passage;
  /** The corners that shape it: one for a blend, and up to two for the rest of a step. */
  readonly corners: readonly Corner[];
  readonly isBlend: boolean;
}

/** The legs of two or more steps that are blended one into the next. */
export function legsOf(run: readonly Passage[], blender: Blender): RunLeg[] {
  const corners = run.slice(0, -1).map(({ corner }) => corner as Corner);
  const parts = run.map((_, k) => share(corners[k - 1], corners[k]));
  const blends = corners.map((corner, k) => {
    const [before, after] = [parts[k], parts[k + 1]];
    const sides = [
      { path: corner.before, cut: before.endCut, meetsBlend: before.isUsedUp && k > 0 },
      { path: corner.after, cut: after.startCut, meetsBlend: after.isUsedUp && k + 1 < corners.length },
    ] as const;
    return blender.blend(...sides, corner.radius, run[k].step.settings.preferences);
  });
  const widthAt = (blend: Leg | undefined, piece: number): number =>
    blend ? jointDistance(blend.points.at(piece)!.joints, blend.points.at(piece + 1)!.joints) : Infinity;
  return run.flatMap((passage, k) => {
    const { path, startCut, endCut, isUsedUp } = parts[k];
    const legs: RunLeg[] = [];
    if (!isUsedUp) {
      const leg = path.between(
        startCut,
        path.length - endCut,
        widthAt(blends[k - 1], -2),
        widthAt(blends[k], 0),
      );
      legs.push({ leg, passage, corners: corners.slice(Math.max(0, k - 1), k + 1), isBlend: false });
    }
    if (blends[k]) legs.push({ leg: blends[k], passage, corners: [corners[k]], isBlend: true });
    return legs;
  });
}

/** Shares a step between the corners at its start and at its end, and notes on them where they overlap. */
function share(start: Corner | undefined, end: Corner | undefined) {
  const path = (start?.after ?? end?.before) as StepPath;
  const { length } = path;
  const wanted = [start?.cuts[1] ?? 0, end?.cuts[0] ?? 0];
  // Each may have half of the step, and whatever the other leaves.
  const cuts = wanted.map((cut, k) => Math.min(cut, Math.max(length / 2, length - wanted[1 - k])));
  [start, end].forEach((corner, k) => {
    if (corner && cuts[k] < (1 - NO_GAP) * wanted[k]) corner.shortfall ??= 'overlap';
  });
  const taken = (cuts[0] + cuts[1]) / length;
  const isUsedUp = taken > 1 - NO_GAP;
  const factor = isUsedUp ? 1 / taken : Math.min(1, (1 - LEAST_GAP) / taken);
  return { path, startCut: factor * cuts[0], endCut: factor * cuts[1], isUsedUp };
}
