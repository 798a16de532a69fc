// Roots that share the hidden angle, as the two wrists of one elbow do, have one eigenvalue between them, and any
// mix of their vectors is an eigenvector. But in a true root's vector the copies stand in one ratio, the lifted
// joint's half-angle tangent. That is a second, small eigenvalue problem on the space which the cluster spans, and
// its eigenvectors are the roots.
import type { Eigenvalues } from '../../math/eigenvalues.js';
import { Gauss } from '../../math/gauss.js';
import { Random } from '../../math/random.js';
import { FREE } from './halves.js';
import { MAX_LIFTED, type Lift } from './lift.js';
import { Spectrum, WIDEST_RING } from './spectrum.js';

/** The ratio gives eleven equations, and some must be left over to check the rest. */
const MAX_SIZE = 8;
/**
 * The shift stands off by a multiple of the cluster's radius, within bounds: further keeps a double root from
 * swamping the simple ones beside it, and nearer converges sooner. Tuned.
 */
const STAND_OFF = { radii: 1e3, least: 1e-8, most: 1e-5 };
/** The shift also moves by this share of the radius, as a member of the cluster often lies at its very centre. */
const OFF_CENTRE = 0.3;
/** Inverse iteration runs until other eigenvectors have faded to this share, or for `MAX_ROUNDS`. */
const FADED = 1e-13;
const MAX_ROUNDS = 20;
/** A space that misses the ratio by more than this, against its smallest pivot, holds something other than roots. */
const MAX_MISMATCH = 1e-5;
/** The weight of the second lifted joint's tangent, where there is one. Arbitrary, so that no two roots tie. */
const BLEND = 0.7391;

const random = new Random();
const STARTS = Float64Array.from({ length: MAX_SIZE * MAX_LIFTED }, () => random.between(-1, 1));

export class Cluster {
  /** How many real, or nearly real, roots the last `separate` found. */
  count = 0;

  private readonly equations = new Gauss(FREE, 2 * MAX_SIZE);
  private readonly ratios = new Spectrum(MAX_SIZE);
  /** The space, as one vector after another, `MAX_LIFTED` apart. */
  private readonly basis = new Float64Array(MAX_SIZE * MAX_LIFTED);
  private readonly mix = new Float64Array(MAX_SIZE);
  private size = 0;
  private length = 0;

  /** Separates the candidates from `first` to before `end`. False if they are not just a set of roots. */
  separate(spectrum: Spectrum, lift: Lift, first: number, end: number): boolean {
    const { basis } = this;
    const size = (this.size = end - first);
    this.count = 0;
    this.length = lift.copies * FREE;
    if (size > MAX_SIZE) return false;
    this.span(spectrum, first, end);
    for (let at = 0; at < size * MAX_LIFTED; at += MAX_LIFTED) {
      spectrum.restore(basis, at);
      lift.extend(basis, at);
    }
    orthonormalise(basis, size, this.length);
    this.solveRatio(lift.copies);
    const pivot = this.equations.weakest;
    this.ratios.blur = size > 2 ? WIDEST_RING : spectrum.blur;
    if (!(pivot > 0) || !this.ratios.solve(size, 0)) return false;
    this.count = this.ratios.candidateCount;
    return this.meetsOtherEquations();
  }

  /** Writes the lifted vector of one of the roots to `out`. */
  root(index: number, out: Float64Array): void {
    const { basis, mix, size, length } = this;
    this.ratios.vectorOf(this.ratios.candidates[index], mix);
    for (let i = 0; i < length; i++) {
      let sum = 0;
      for (let k = 0; k < size; k++) sum += mix[k] * basis[k * MAX_LIFTED + i];
      out[i] = sum;
    }
  }

  /** Finds the cluster's invariant space by inverse iteration on as many vectors as it has eigenvalues. */
  private span({ matrix, eigenvalues, candidates }: Spectrum, first: number, end: number): void {
    const { basis, size } = this;
    const { real, imaginary } = eigenvalues;
    const centre = (real[candidates[first]] + real[candidates[end - 1]]) / 2;
    let radius = 0;
    for (let i = first; i < end; i++)
      radius = Math.max(radius, offCentre(eigenvalues, candidates[i], centre));
    const scale = 1 + centre * centre;
    const standOff = Math.min(
      STAND_OFF.most * scale,
      Math.max(STAND_OFF.least * scale, STAND_OFF.radii * radius),
    );
    const shift = centre + OFF_CENTRE * radius + standOff;
    let nearestOther = Infinity;
    for (let i = 0; i < matrix.size; i++) {
      if (offCentre(eigenvalues, i, centre) <= radius) continue;
      nearestOther = Math.min(nearestOther, Math.sqrt((real[i] - shift) ** 2 + imaginary[i] ** 2));
    }
    const fade = (shift - centre + radius) / nearestOther;

    basis.set(STARTS);
    matrix.shift = shift;
    matrix.factorShifted();
    for (let round = 0, left = 1; round < MAX_ROUNDS && left > FADED; round++, left *= fade) {
      if (round > 0) orthonormalise(basis, size, matrix.size);
      for (let k = 0; k < size; k++) matrix.solveShifted(basis, k * MAX_LIFTED);
    }
  }

  /** Solves ratio · (first copy) = (later copies) for the ratio times the mix. */
  private solveRatio(copies: number): void {
    const { equations, basis, size } = this;
    const { entries, columns } = equations;
    for (let row = 0; row < FREE; row++) {
      for (let col = 0, at = row * copies; col < size; col++, at += MAX_LIFTED) {
        entries[2 * row * size + col] = basis[at];
        entries[(2 * row + 1) * size + col] = basis[at + 1] + (copies > 2 ? BLEND * basis[at + 2] : 0);
      }
    }
    equations.solve(FREE, 2 * size, size, size);
    for (let row = 0; row < size; row++) {
      for (let col = 0; col < size; col++) {
        this.ratios.matrix.entries[columns[row] * size + col] = entries[(2 * row + 1) * size + col];
      }
    }
  }

  /** Whether little is left of the equations that `solveRatio` did not need. */
  private meetsOtherEquations(): boolean {
    const { size } = this;
    let largest = 0;
    for (let row = size; row < FREE; row++) {
      for (let col = 0; col < size; col++) {
        largest = Math.max(largest, Math.abs(this.equations.entries[(2 * row + 1) * size + col]));
      }
    }
    return largest < MAX_MISMATCH * this.equations.weakest;
  }
}

function offCentre({ real, imaginary }: Eigenvalues, index: number, centre: number): number {
  return Math.abs(real[index] - centre) + Math.abs(imaginary[index]);
}

/** Gram and Schmidt's method, on `count` vectors that lie `MAX_LIFTED` apart. */
function orthonormalise(vectors: Float64Array, count: number, length: number): void {
  for (let at = 0; at < count * MAX_LIFTED; at += MAX_LIFTED) {
    for (let earlier = 0; earlier < at; earlier += MAX_LIFTED) {
      const shared = dotAt(vectors, at, earlier, length);
      for (let i = 0; i < length; i++) vectors[at + i] -= shared * vectors[earlier + i];
    }
    const scale = 1 / Math.sqrt(dotAt(vectors, at, at, length));
    for (let i = 0; i < length; i++) vectors[at + i] *= scale;
  }
}

function dotAt(vectors: Float64Array, a: number, b: number, length: number): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += vectors[a + i] * vectors[b + i];
  return sum;
}
