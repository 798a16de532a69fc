// Makes the halves' eight equations in eleven unknowns square, by Sylvester's trick. Solved for eight `states` s,
// they read x · s = M (f, s), with three `inputs` f left over. Write them twice: times the cosine C, and times the
// sine S, of half a `lifted` joint's angle. The two copies have six products in common, as S · C² is C · CS; these
// ties fix the six inputs, and leave x · s = H s for sixteen states.
//
// Where the other half's two axes lie in a plane the ties are dependent, and where both halves' do, so are the eight
// equations. Then a third copy lifts a joint of the other half. Seven states and four inputs each, with twelve
// ties, give 21 states, and the three copies of the eighth equation are surplus.
import { Gauss } from '../../math/gauss.js';
import { NullSpace } from '../../math/null-space.js';
import { ORIGIN_COS, ORIGIN_SIN } from './half-angle.js';
import { EQUATIONS, FREE, type Halves } from './halves.js';
import { FUNCTIONS } from './line-terms.js';
import { jointAfter, type Loop } from './loop.js';
import type { Spectrum } from './spectrum.js';

const TIES = 2 * FUNCTIONS;
export const MAX_COPIES = 3;
/** A lifted vector holds every copy of the first input, then of the next, and so on through the states. */
export const MAX_LIFTED = MAX_COPIES * FREE;
export const MAX_STATES = MAX_LIFTED - (MAX_COPIES - 1) * TIES;

/** C², CS and S² in a joint's three functions, up to a factor. For a slider, C and S stand for 1 and q. */
const TURN_SQUARES = Int8Array.of(1, 1, 0, 0, 0, 1, 1, -1, 0);
const SLIDE_SQUARES = Int8Array.of(1, 0, 0, 0, 0, 1, 0, 1, 0);

/** A row of B, then one of A. */
const WIDTH = 2 * FREE;

export class Lift {
  copies = 0;

  /** How many states, and inputs, one copy has. */
  private states = 0;
  private inputs = 0;
  private readonly equations = new Gauss(EQUATIONS, WIDTH);
  private readonly ties = new NullSpace((MAX_COPIES - 1) * TIES, MAX_LIFTED);
  /** Linear forms: one in the free products, up to three in inputs and states, and one in every copy's states. */
  private readonly productForm = new Float64Array(FREE);
  private readonly forms = new Float64Array(FUNCTIONS * FREE);
  private readonly stateForm = new Float64Array(MAX_STATES);

  /** The smallest pivot of the last `chooseStates`. */
  get statePivot(): number {
    return this.equations.weakest;
  }

  /** The smallest pivot of the last `tie`. */
  get tiePivot(): number {
    return this.ties.weakest;
  }

  /** Solves the equations for the states of `copies` copies. */
  chooseStates(halves: Halves, copies: number): void {
    const { equations } = this;
    this.copies = copies;
    this.inputs = ((copies - 1) * TIES) / copies;
    this.states = FREE - this.inputs;
    halves.writeEquations(equations.entries);
    equations.solve(EQUATIONS, WIDTH, FREE, this.states);
  }

  /** Ties a copy for each lifted joint, given as steps from the hidden one, to the first. */
  tie(halves: Halves, loop: Loop, lifted: readonly number[]): void {
    const { copies, forms } = this;
    const { equations } = this.ties;
    const width = copies * FREE;
    const rows = (copies - 1) * TIES;
    if (copies > 2) equations.fill(0);
    for (let copy = 1, row = 0; copy < copies; copy++) {
      const steps = lifted[copy - 1];
      const squares = loop.slides[jointAfter(halves.hidden, steps)] ? SLIDE_SQUARES : TURN_SQUARES;
      for (let other = 0; other < FUNCTIONS; other++, row += 2 * width) {
        this.writeSquares(halves, steps, other, squares);
        // S · (C², CS) = C · (CS, S²), with C and S measured from the origin.
        for (let i = 0; i < 2 * FREE; i++) {
          const at = row + i * copies;
          equations[at] = ORIGIN_SIN * forms[i] - ORIGIN_COS * forms[FREE + i];
          equations[at + copy] = ORIGIN_COS * forms[i] + ORIGIN_SIN * forms[FREE + i];
        }
      }
    }
    this.ties.solve(rows, width, rows);
  }

  /** Writes H and any surplus equations to `spectrum`, and solves it. False if that failed. */
  solve(spectrum: Spectrum): boolean {
    const { copies, states } = this;
    const size = copies * states;
    for (let state = 0; state < states; state++) {
      this.rewrite(0, this.equations.entries, state * WIDTH + FREE);
      for (let copy = 0; copy < copies; copy++) {
        this.writeCopy(spectrum.matrix.entries, (state * copies + copy) * size, copy);
      }
    }
    const hasSurplus = states < EQUATIONS;
    if (hasSurplus) this.writeSurplus(spectrum);
    return spectrum.solve(size, hasSurplus ? copies : 0);
  }

  /** Replaces every copy's states, at `start`, by a lifted vector. */
  extend(vector: Float64Array, start: number): void {
    this.ties.extend(vector, start);
  }

  /** Writes the free products of a root's lifted vector, up to a factor. */
  readProducts(out: Float64Array, lifted: Float64Array): void {
    const { copies, states, inputs } = this;
    const { entries, columns } = this.equations;
    const copy = this.largestCopy(lifted);
    for (let i = 0; i < inputs; i++) out[columns[states + i]] = lifted[i * copies + copy];
    for (let state = 0; state < states; state++) {
      let sum = lifted[(inputs + state) * copies + copy];
      for (let i = 0; i < inputs; i++) sum -= entries[state * WIDTH + states + i] * lifted[i * copies + copy];
      out[columns[state]] = sum;
    }
  }

  /** Sets `forms` to C², CS and S² of the joint `steps` away, each times one function of its neighbour. */
  private writeSquares(halves: Halves, steps: number, other: number, squares: Int8Array): void {
    const { productForm } = this;
    for (let square = 0; square < FUNCTIONS; square++) {
      for (let i = 0; i < FREE; i++) productForm[i] = 0;
      for (let own = 0; own < FUNCTIONS; own++) {
        const factor = squares[square * FUNCTIONS + own];
        if (factor !== 0) halves.addProduct(productForm, steps, own, other, factor);
      }
      this.rewrite(square * FREE, productForm, 0);
    }
  }

  /** Rewrites a form in the free products, at `from` in `source`, as one in inputs and states, at `to` in `forms`. */
  private rewrite(to: number, source: Float64Array, from: number): void {
    const { forms, states, inputs } = this;
    const { entries, columns } = this.equations;
    const first = to + inputs;
    for (let state = 0; state < states; state++) forms[first + state] = source[from + columns[state]];
    for (let i = 0; i < inputs; i++) {
      let sum = source[from + columns[states + i]];
      for (let state = 0; state < states; state++)
        sum -= forms[first + state] * entries[state * WIDTH + states + i];
      forms[to + i] = sum;
    }
  }

  /** Writes one copy of the first of `forms` in every copy's states. */
  private writeCopy(out: Float64Array, start: number, copy: number): void {
    const { forms, copies, inputs, states } = this;
    this.ties.writeSum(out, start, copy, copies, inputs, forms);
    for (let state = 0; state < states; state++) out[start + state * copies + copy] += forms[inputs + state];
  }

  /** The eighth equation is x · (b · f) = a · (f, s). The ties give f in states, and H gives x times those. */
  private writeSurplus({ matrix, surplus }: Spectrum): void {
    const { copies, states, inputs, ties, stateForm } = this;
    const { entries } = this.equations;
    const size = copies * states;
    this.rewrite(0, entries, states * WIDTH + FREE);
    for (let copy = 0; copy < copies; copy++) {
      this.writeCopy(surplus.equations, copy * size, copy);
      stateForm.fill(0);
      for (let i = 0; i < inputs; i++) {
        ties.addUnknown(stateForm, 0, i * copies + copy, entries[states * WIDTH + states + i]);
      }
      for (let col = 0; col < size; col++) {
        let sum = 0;
        for (let row = 0; row < size; row++) sum += stateForm[row] * matrix.entries[row * size + col];
        surplus.equations[copy * size + col] -= sum;
      }
    }
  }

  /** A lifted joint can make any copy vanish, but not all of them. */
  private largestCopy(lifted: Float64Array): number {
    const { copies } = this;
    let best = 0;
    let largest = 0;
    for (let copy = 0; copy < copies; copy++) {
      let size = 0;
      for (let at = copy; at < copies * FREE; at += copies) size += Math.abs(lifted[at]);
      if (size > largest) {
        largest = size;
        best = copy;
      }
    }
    return best;
  }
}
