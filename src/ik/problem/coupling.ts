// Mimic joints, as in the parallelograms of a palletiser. Each moving joint, driven or not, is taken for an axis of its
// own, and neighbours on one line are merged. The closed form of that looser arm lists its branches. The driven joints
// then follow from some of the axes, and a branch is kept only if the other axes are where those joints put them.
import { wrapAngle } from '../../math/angle.js';
import type { Frame } from '../../math/frame.js';
import { dot, type Vec3 } from '../../math/vec3.js';
import type { Axis } from '../../model/axes.js';
import { armLength, isPeriodic, type Chain } from '../../model/chain.js';
import { areParallel, distanceFromAxis } from '../analytic/invariants.js';
import { SLOTS, type BranchFinder, type Candidate, type Candidates } from './candidates.js';

/** In rad and m. Axes that a description means to be on one line are so but for rounding. */
const SAME_LINE = 1e-11;

/** An axis whose value is Σ rates[k] · (the value of the subchain's joint k). */
interface CoupledAxis extends Axis {
  readonly rates: readonly number[];
}

/** How the joints of a subchain move the axes of a chain that has mimic joints. */
export class Coupling {
  private constructor(
    readonly axes: readonly CoupledAxis[],
    /** In the order in which they can be worked out: each joint, and the axis that gives its value. */
    private readonly order: readonly { joint: number; axis: number }[],
    /** The most that a unit of any axis moves the tool, in m and rad. */
    private readonly lever: number,
  ) {}

  /** `segmentAxes` has an axis for each of the chain's segments. Undefined where the axes do not fix the `joints`. */
  static of(chain: Chain, segmentAxes: readonly Axis[], joints: readonly number[]): Coupling | undefined {
    const axes: CoupledAxis[] = [];
    chain.segments.forEach(({ driver, multiplier }, i) => {
      let axis = { ...segmentAxes[i], rates: joints.map((joint) => (joint === driver ? multiplier : 0)) };
      const last = axes.at(-1);
      if (last && isOneLine(last, axis)) axis = { ...last, rates: sumOfRates(axes.splice(-1).concat(axis)) };
      if (moves(axis.rates)) axes.push(axis);
    });
    const order: { joint: number; axis: number }[] = [];
    const unknownsOf = ({ rates }: CoupledAxis): number[] =>
      [...rates.keys()].filter((k) => rates[k] !== 0 && !order.some(({ joint }) => joint === k));
    while (order.length < joints.length) {
      // An angle is known only up to whole turns, so it fixes only a joint that turns with it one for one.
      const axis = axes.findIndex((own) => {
        const [k, ...others] = unknownsOf(own);
        if (k === undefined || others.length > 0) return false;
        return own.slides || (Math.abs(own.rates[k]) === 1 && isPeriodic(chain, joints[k]));
      });
      if (axis < 0) return undefined;
      order.push({ joint: unknownsOf(axes[axis])[0], axis });
    }
    return new Coupling(axes, order, Math.max(1, 2 * armLength(chain)));
  }

  /** The directions about which the tool can turn: parallel axes whose turns cancel, as in a parallelogram, give none. */
  get turnDirections(): Vec3[] {
    const runs: CoupledAxis[][] = [];
    for (const axis of this.axes.filter(({ slides }) => !slides)) {
      const run = runs.at(-1);
      if (run && areParallel(run[0].direction, axis.direction, SAME_LINE)) run.push(axis);
      else runs.push([axis]);
      if (!moves(sumOfRates(runs[runs.length - 1]))) runs.pop();
    }
    return runs.map(([first]) => first.direction);
  }

  /** Writes the axes' values at these values of the joints. */
  writeAxisValues(joints: Float64Array, out: Float64Array): void {
    out.fill(0);
    for (let axis = 0; axis < this.axes.length; axis++) out[axis] = this.valueOf(axis, joints);
  }

  /** Turns a candidate's values from the axes' into the joints'. False if no values of the joints give it. */
  convert(candidate: Candidate, joints: Float64Array): boolean {
    const { axes, order } = this;
    const { values } = candidate;
    joints.fill(0);
    for (const { joint, axis } of order)
      joints[joint] = (values[axis] - this.valueOf(axis, joints)) / axes[axis].rates[joint];
    let mismatch = 0;
    for (let axis = 0; axis < axes.length; axis++) {
      const difference = values[axis] - this.valueOf(axis, joints);
      mismatch += Math.abs(axes[axis].slides ? difference : wrapAngle(difference));
    }
    values.set(joints);
    candidate.error += mismatch * this.lever;
    candidate.spread *= axes.length;
    return mismatch <= candidate.spread || candidate.continuum > 0;
  }

  private valueOf(axis: number, joints: Float64Array): number {
    const { rates } = this.axes[axis];
    let value = 0;
    for (let k = 0; k < rates.length; k++) value += rates[k] * joints[k];
    return value;
  }
}

/** Lists the branches of coupled joints through a finder for their axes. */
export class CoupledFinder implements BranchFinder {
  private readonly hints = new Float64Array(SLOTS);
  private readonly joints = new Float64Array(SLOTS);

  /** `implied` has an orientation to use for goals that are only a position. */
  constructor(
    private readonly coupling: Coupling,
    private readonly finder: BranchFinder,
    private readonly implied: Frame | undefined,
  ) {}

  get isApproximate(): boolean {
    return this.finder.isApproximate;
  }

  find(target: Frame, out: Candidates): void {
    const { coupling, hints, implied } = this;
    if (implied) for (let i = 9; i < 12; i++) implied[i] = target[i];
    hints.set(out.hints);
    coupling.writeAxisValues(hints, out.hints);
    this.finder.find(implied ?? target, out);
    out.hints.set(hints);
    for (let i = out.count - 1; i >= 0; i--) if (!coupling.convert(out.at(i), this.joints)) out.remove(i);
    // An axis that is free on the looser arm need not be on this one, so Newton's method has to look too.
    if (out.freeAxes !== 0) out.complete = false;
    out.freeAxes = 0;
  }
}

const moves = (rates: readonly number[]): boolean => rates.some((rate) => rate !== 0);

const isOneLine = (a: Axis, b: Axis): boolean =>
  a.slides === b.slides &&
  areParallel(a.direction, b.direction, SAME_LINE) &&
  (a.slides || distanceFromAxis(a.point, b) <= SAME_LINE);

/** Of parallel axes, about the direction of the first. */
const sumOfRates = (axes: readonly CoupledAxis[]): number[] =>
  axes[0].rates.map((_, k) =>
    axes.reduce(
      (sum, { rates, direction }) => sum + rates[k] * Math.sign(dot(direction, axes[0].direction)),
      0,
    ),
  );
