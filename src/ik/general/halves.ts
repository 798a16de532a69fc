// Cut the loop at a `hidden` joint and at the one opposite. The two halves must put the opposite axis in the same
// place, which gives fifteen equations in their eighteen products. Seven do not involve the hidden joint, and leave
// eleven products free. The other eight are linear in the hidden joint's half-angle tangent x: x · B w = A w.
import { NullSpace } from '../../math/null-space.js';
import { Angle } from '../../math/trig.js';
import { ORIGIN_COS, ORIGIN_SIN } from './half-angle.js';
import { AXIAL_TERMS, expandHalfLoop, FUNCTIONS, PRODUCTS, TERMS, TURNING_TERMS } from './line-terms.js';
import { jointAfter, type Loop } from './loop.js';

/** The forward half's products, then the backward half's. */
export const ALL_PRODUCTS = 2 * PRODUCTS;
export const FREE = ALL_PRODUCTS - AXIAL_TERMS.length;
export const EQUATIONS = 2 * TURNING_TERMS.length;

export class Halves {
  hidden = 0;
  /** How far the cosines and sines last read are off the unit circle, which tells one root from a mix of several. */
  misfit = NaN;

  private readonly forward = new Float64Array(PRODUCTS * TERMS);
  private readonly backward = new Float64Array(PRODUCTS * TERMS);
  private readonly axial = new NullSpace(AXIAL_TERMS.length, ALL_PRODUCTS);
  private readonly turn = new Angle();
  /** One turning pair in the free products: the forward half's x and y, then the backward half's. */
  private readonly pair = new Float64Array(4 * FREE);

  /** Forms the halves and solves the seven equations. */
  cut(loop: Loop, hidden: number): void {
    const { forward, backward } = this;
    const { equations } = this.axial;
    this.hidden = hidden;
    expandHalfLoop(forward, loop, hidden, 1);
    expandHalfLoop(backward, loop, hidden, -1);
    for (let row = 0; row < AXIAL_TERMS.length; row++) {
      for (let i = 0, at = AXIAL_TERMS[row]; i < PRODUCTS; i++, at += TERMS) {
        equations[row * ALL_PRODUCTS + i] = forward[at];
        equations[row * ALL_PRODUCTS + PRODUCTS + i] = -backward[at];
      }
    }
    this.axial.solve(AXIAL_TERMS.length, ALL_PRODUCTS, ALL_PRODUCTS);
  }

  /** The smallest pivot of the last `cut`. */
  get pivot(): number {
    return this.axial.weakest;
  }

  /**
   * Writes the eight equations, each as a row of B and then one of A. A forward pair F turned by half the hidden
   * angle meets the backward pair G turned back by half: as complex numbers, x · i (F + G) = G − F.
   */
  writeEquations(out: Float64Array): void {
    const { pair } = this;
    for (let index = 0; index < TURNING_TERMS.length; index++) {
      this.restrictPair(TURNING_TERMS[index]);
      for (let i = 0, at = 4 * index * FREE; i < FREE; i++, at++) {
        // The angle is measured from the origin, so each side starts turned by half of that.
        const forwardX = ORIGIN_COS * pair[i] - ORIGIN_SIN * pair[FREE + i];
        const forwardY = ORIGIN_SIN * pair[i] + ORIGIN_COS * pair[FREE + i];
        const backwardX = ORIGIN_COS * pair[2 * FREE + i] + ORIGIN_SIN * pair[3 * FREE + i];
        const backwardY = ORIGIN_COS * pair[3 * FREE + i] - ORIGIN_SIN * pair[2 * FREE + i];
        out[at] = -forwardY - backwardY;
        out[at + FREE] = backwardX - forwardX;
        out[at + 2 * FREE] = forwardX + backwardX;
        out[at + 3 * FREE] = backwardY - forwardY;
      }
    }
  }

  /** Adds to a form in the free products: function `own` of the joint `steps` away, times `other` of its neighbour. */
  addProduct(form: Float64Array, steps: number, own: number, other: number, factor: number): void {
    this.axial.addUnknown(form, 0, productOf(steps, own, other), factor);
  }

  /** Extends a root's free products to all of them, and reads the halves' four joints. */
  readJoints(q: Float64Array, products: Float64Array, loop: Loop): void {
    const { turn } = this;
    this.axial.extend(products, 0);
    const scale = 1 / products[0];
    let misfit = 0;
    for (let steps = -2; steps <= 2; steps++) {
      if (steps === 0) continue;
      const joint = jointAfter(this.hidden, steps);
      const even = scale * products[productOf(steps, 1, 0)];
      const odd = scale * products[productOf(steps, 2, 0)];
      const slides = loop.slides[joint] === 1;
      turn.cos = even;
      turn.sin = odd;
      turn.findDirection();
      q[joint] = slides ? odd : turn.radians;
      misfit = Math.max(
        misfit,
        Math.abs((slides ? (even + 1) / (odd * odd + 1) : even * even + odd * odd) - 1),
      );
    }
    this.misfit = misfit;
  }

  /** The hidden angle of a root, as the turn that takes the forward half's pairs onto the backward half's. */
  hiddenAngle(products: Float64Array): number {
    const { forward, backward } = this;
    let cos = 0;
    let sin = 0;
    for (let index = 0; index < TURNING_TERMS.length; index++) {
      const term = TURNING_TERMS[index];
      const forwardX = evaluate(forward, term, products, 0);
      const forwardY = evaluate(forward, term + 1, products, 0);
      const backwardX = evaluate(backward, term, products, PRODUCTS);
      const backwardY = evaluate(backward, term + 1, products, PRODUCTS);
      cos += forwardX * backwardX + forwardY * backwardY;
      sin += forwardX * backwardY - forwardY * backwardX;
    }
    return Math.atan2(sin, cos);
  }

  private restrictPair(term: number): void {
    const { pair, axial, forward, backward } = this;
    for (let i = 0; i < 4 * FREE; i++) pair[i] = 0;
    for (let i = 0, at = term; i < PRODUCTS; i++, at += TERMS) {
      axial.addUnknownToPair(pair, 0, i, forward[at], forward[at + 1]);
      axial.addUnknownToPair(pair, 2 * FREE, PRODUCTS + i, backward[at], backward[at + 1]);
    }
  }
}

function productOf(steps: number, own: number, other: number): number {
  const isNear = steps === 1 || steps === -1;
  return (steps > 0 ? 0 : PRODUCTS) + (isNear ? FUNCTIONS * other + own : FUNCTIONS * own + other);
}

function evaluate(half: Float64Array, term: number, products: Float64Array, start: number): number {
  let sum = 0;
  for (let i = 0; i < PRODUCTS; i++) sum += half[i * TERMS + term] * products[start + i];
  return sum;
}
