// One try at the loop, in one order: eliminate, find the eigenvalues, read a posture from each real one, and check
// it. Every root of the loop is among the eigenvalues so long as the equations are regular. So if they are, and
// each real eigenvalue is accounted for by a posture that closes the loop, then no root is missing.
import { Closure } from './closure.js';
import { Cluster } from './cluster.js';
import { angleOf } from './half-angle.js';
import { ALL_PRODUCTS, Halves } from './halves.js';
import { Lift, MAX_COPIES, MAX_LIFTED, MAX_STATES } from './lift.js';
import { jointAfter, JOINTS, type Loop } from './loop.js';
import { Spectrum, WIDEST_RING } from './spectrum.js';

/** One way to read the loop. */
export interface Order {
  /** The joint whose angle is the eigenvalue. It and the joint opposite must turn. */
  readonly hidden: number;
  /** The lifted joints, as steps from the hidden one (±1 or ±2): one, or one from each half. */
  readonly lifted: readonly number[];
}

/** No six-joint arm has more isolated solutions. Eigenvalues beyond these are false ones that a third copy brings. */
const MAX_BRANCHES = 16;
/** A posture that leaves this gap is no root spoilt by rounding, but a false one. */
const FALSE_ROOT_GAP = 1e-3;
/** Rounding splits a double root by up to this over the smallest pivot, in rad. Measured, with a margin. */
const DOUBLE_ROOT_SPLIT = 3e-7;
/** One lifted joint is not enough where the other half's two axes are less skew than this. */
const LEAST_SKEW = 1e-6;
/** Below this pivot the equations are singular, and nothing can be read from them. */
const SINGULAR_PIVOT = 1e-11;

export class Attempt {
  /** The postures that the last `solve` read, with the gap that each leaves in the loop. */
  readonly postures = Array.from({ length: MAX_STATES }, () => new Float64Array(JOINTS));
  readonly gaps = new Float64Array(MAX_STATES);
  count = 0;
  /** The smallest pivot of the last `prepare`: rounding errors grow by about its reciprocal. */
  pivot = NaN;
  /** The largest gap of the last `solve`, or Infinity if an eigenvalue is unexplained. */
  worstGap = NaN;
  /** Whether roots shared the hidden angle, which takes longer. */
  clustered = false;

  private readonly halves = new Halves();
  private readonly lift = new Lift();
  private readonly spectrum = new Spectrum(MAX_STATES, MAX_COPIES);
  private readonly cluster = new Cluster();
  private readonly closure: Closure;
  private readonly lifted = new Float64Array(MAX_LIFTED);
  private readonly products = new Float64Array(ALL_PRODUCTS);
  /** The loop for which the last `prepare` left stages standing, which orders with the same hidden joint share. */
  private version = -1;

  constructor(readonly loop: Loop) {
    this.closure = new Closure(loop);
  }

  /** Eliminates. False if the equations are singular. */
  prepare({ hidden, lifted }: Order): boolean {
    const { halves, lift, loop } = this;
    const otherHalf = jointAfter(hidden, lifted[0] > 0 ? -2 : 1);
    if (lifted.length === 1 && loop.isFlatAfter(otherHalf, LEAST_SKEW)) return false;
    const isNewCut = loop.version !== this.version || hidden !== halves.hidden;
    this.version = loop.version;
    if (isNewCut) halves.cut(loop, hidden);
    if (halves.pivot < SINGULAR_PIVOT) return false;
    const copies = lifted.length + 1;
    if (isNewCut || copies !== lift.copies) lift.chooseStates(halves, copies);
    if (lift.statePivot < SINGULAR_PIVOT) return false;
    lift.tie(halves, loop, lifted);
    this.pivot = Math.min(halves.pivot, lift.statePivot, lift.tiePivot);
    return this.pivot >= SINGULAR_PIVOT;
  }

  /** After `prepare`: reads the postures. */
  solve(): void {
    const { spectrum, lift, gaps } = this;
    this.count = 0;
    this.clustered = false;
    this.worstGap = Infinity;
    spectrum.blur = Math.min(WIDEST_RING, DOUBLE_ROOT_SPLIT / this.pivot);
    if (!lift.solve(spectrum)) return;
    let worst = 0;
    let falseRoots = spectrum.matrix.size - MAX_BRANCHES;
    for (let first = 0, end; first < spectrum.candidateCount; first = end) {
      end = spectrum.clusterEnd(first);
      if (end > first + 1) {
        if (!this.readCluster(first, end)) worst = Infinity;
        continue;
      }
      this.readSingle(spectrum.candidates[first]);
      if (gaps[this.count - 1] > FALSE_ROOT_GAP && falseRoots-- > 0) this.count--;
    }
    for (let i = 0; i < this.count; i++) worst = Math.max(worst, gaps[i]);
    if (!Number.isNaN(worst)) this.worstGap = worst;
  }

  /** After `solve`: replaces the postures by rough ones from the complex eigenvalues, as starts of last resort. */
  readComplex(): void {
    const { imaginary } = this.spectrum.eigenvalues;
    this.count = 0;
    for (let i = 0; i < this.spectrum.matrix.size; i++) if (imaginary[i] > 0) this.readSingle(i);
  }

  private readSingle(index: number): void {
    const { spectrum, lift, halves, lifted, products } = this;
    const q = this.postures[this.count];
    spectrum.vectorOf(index, lifted);
    lift.extend(lifted, 0);
    lift.readProducts(products, lifted);
    halves.readJoints(q, products, this.loop);
    q[halves.hidden] = angleOf(spectrum.matrix.shift);
    this.finish(q);
    this.gaps[this.count++] = this.closure.gap;
  }

  private readCluster(first: number, end: number): boolean {
    const { cluster, lift, halves, lifted, products } = this;
    const separated = cluster.separate(this.spectrum, lift, first, end);
    this.clustered = true;
    for (let i = 0; i < cluster.count; i++) {
      const q = this.postures[this.count];
      cluster.root(i, lifted);
      lift.readProducts(products, lifted);
      halves.readJoints(q, products, this.loop);
      q[halves.hidden] = halves.hiddenAngle(products);
      this.finish(q);
      // A mix of roots can close the loop too, and would hide the others, or a continuum.
      this.gaps[this.count++] = Math.max(halves.misfit, this.closure.gap);
    }
    return separated;
  }

  private finish(q: Float64Array): void {
    this.closure.finish(q, jointAfter(this.halves.hidden, JOINTS / 2));
  }
}
