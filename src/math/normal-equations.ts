// The six equations (J·S²·Jᵀ + damping) y = e, whose solution gives x = S²·Jᵀ·y, at a cost that grows linearly with the
// number of J's columns. The six rows are called a to f. Each round of elimination removes row a, and the rows below it
// move up a letter, so that every round is the same and the whole matrix stays in variables.
import type { Twist } from './twist.js';

/** One column of J, with its entry of S (0 leaves it out) and its part of x. */
export interface Unknown {
  readonly column: Twist;
  readonly scale: number;
  change: number;
}

const ROWS = 6;
/** The normal equations square the condition number; with pivots this far apart, they have seven digits left. */
const LEAST_PIVOT_RATIO = 1e-9;

/** What one round leaves: its pivot's reciprocal, and the share of row a that it took from each row below. */
class Round {
  reciprocal = 0.5;
  b = 0.5;
  c = 0.5;
  d = 0.5;
  e = 0.5;
  f = 0.5;
  /** Row a's right-hand side over the pivot, as of the last `solve`. */
  rest = 0.5;
}

export class NormalEquations {
  /** These two are as DampedSystem's. */
  damping = 0.5;
  weakest = 0.5;
  /** After `factor`: the sum of the matrix's diagonal, which is at least its largest eigenvalue. */
  trace = 0.5;

  private readonly rounds = Array.from({ length: ROWS }, () => new Round());

  constructor(private readonly unknowns: readonly Unknown[]) {}

  /** False if the equations are too ill-conditioned. A positive definite matrix needs no row exchanges. */
  // prettier-ignore
  factor(): boolean {
    const { unknowns, rounds, damping } = this;
    let aa = damping, ab = 0, ac = 0, ad = 0, ae = 0, af = 0,
                bb = damping, bc = 0, bd = 0, be = 0, bf = 0,
                        cc = damping, cd = 0, ce = 0, cf = 0,
                                dd = damping, de = 0, df = 0,
                                        ee = damping, ef = 0,
                                                ff = damping;
    for (let i = 0; i < unknowns.length; i++) {
      const { column, scale } = unknowns[i];
      const a = scale * column.vx, b = scale * column.vy, c = scale * column.vz,
            d = scale * column.wx, e = scale * column.wy, f = scale * column.wz;
      aa += a * a; ab += a * b; ac += a * c; ad += a * d; ae += a * e; af += a * f;
                   bb += b * b; bc += b * c; bd += b * d; be += b * e; bf += b * f;
                                cc += c * c; cd += c * d; ce += c * e; cf += c * f;
                                             dd += d * d; de += d * e; df += d * f;
                                                          ee += e * e; ef += e * f;
                                                                       ff += f * f;
    }
    this.trace = aa + bb + cc + dd + ee + ff;
    const least = LEAST_PIVOT_RATIO * this.trace;
    for (let i = 0; i < ROWS; i++) {
      if (!(aa > least)) return false;
      const round = rounds[i];
      const reciprocal = (round.reciprocal = 1 / aa);
      const b = ab, c = ac, d = ad, e = ae, f = af;
      round.b = b * reciprocal; round.c = c * reciprocal; round.d = d * reciprocal;
      round.e = e * reciprocal; round.f = f * reciprocal;
      aa = bb - round.b * b; ab = bc - round.b * c; ac = bd - round.b * d; ad = be - round.b * e; ae = bf - round.b * f;
                             bb = cc - round.c * c; bc = cd - round.c * d; bd = ce - round.c * e; be = cf - round.c * f;
                                                    cc = dd - round.d * d; cd = de - round.d * e; ce = df - round.d * f;
                                                                           dd = ee - round.e * e; de = ef - round.e * f;
                                                                                                  ee = ff - round.f * f;
      af = bf = cf = df = ef = ff = 0;
    }
    return true;
  }

  // prettier-ignore
  solve(twist: Twist): void {
    const { unknowns, rounds } = this;
    let { vx: a, vy: b, vz: c, wx: d, wy: e, wz: f } = twist;
    for (let i = 0; i < ROWS; i++) {
      const round = rounds[i];
      const top = a;
      round.rest = top * round.reciprocal;
      a = b - round.b * top; b = c - round.c * top; c = d - round.d * top; d = e - round.e * top; e = f - round.f * top;
      f = 0;
    }
    for (let i = ROWS - 1; i >= 0; i--) {
      const round = rounds[i];
      f = e; e = d; d = c; c = b; b = a;
      a = round.rest - round.f * f - round.e * e - round.d * d - round.c * c - round.b * b;
    }
    for (let i = 0; i < unknowns.length; i++) {
      const unknown = unknowns[i];
      const { vx, vy, vz, wx, wy, wz } = unknown.column;
      unknown.change = (vx * a + vy * b + vz * c + (wx * d + wy * e + wz * f)) * (unknown.scale * unknown.scale);
    }
  }

  /** From the trace of the inverse, which is at least its largest eigenvalue. Eliminating a unit vector gives one entry. */
  // prettier-ignore
  estimateWeakest(): void {
    let trace = 0;
    for (let first = 0; first < ROWS; first++) {
      let a = 1, b = 0, c = 0, d = 0, e = 0;
      for (let i = first; i < ROWS; i++) {
        const round = this.rounds[i];
        const top = a;
        trace += top * top * round.reciprocal;
        a = b - round.b * top; b = c - round.c * top; c = d - round.d * top; d = e - round.e * top; e = -round.f * top;
      }
    }
    this.weakest = 1 / Math.sqrt(trace);
  }
}
