// Two links with only two turning joints between them often pass close by each other in every posture, as round a wrist.
// Their distance depends on those two angles alone, so the answer is kept, in a grid of cells over the angles. Within a
// cell, each point of one link stays near the blend of its places at the four corners: an arc is within an eighth of
// its radius times its angle squared of its chord. Cells are tried as questions come. One that is not proved says nothing.
import { TURN } from '../math/angle.js';
import { inverse, product, type Frame } from '../math/frame.js';
import { Proximity } from './geometry/proximity.js';
import { Solid } from './geometry/solid.js';
import { frameOfJoint, type Lever } from './skeleton.js';

/** In m. The links are further apart than this throughout a free cell. It is more than any proof asks of two links. */
export const CELL_GAP = 1e-6;
/** In one turn. A row of cells is then the bits of one integer. */
const CELLS = 32;
const WIDTH = TURN / CELLS;
/** A node is split only if its radius is above this many sags. A cell that needs more is left to the usual tests. Tuned. */
const SAGS_TO_SPLIT = 10;

const proximity = new Proximity();

export class FreeCells {
  /** They outlast changes of the scene, and go when either solid does. */
  private static readonly known = new WeakMap<Solid, WeakMap<Solid, FreeCells>>();

  private readonly tried = new Int32Array(CELLS);
  private readonly free = new Int32Array(CELLS);

  /** `levers` are all the joints between the two. Undefined unless they are two that turn. */
  static between(fixed: Solid, moving: Solid, levers: readonly Lever[]): FreeCells | undefined {
    if (levers.length !== 2 || levers.some(({ bone }) => bone.slides)) return undefined;
    const own = FreeCells.known.get(fixed) ?? new WeakMap<Solid, FreeCells>();
    FreeCells.known.set(fixed, own);
    if (!own.has(moving)) own.set(moving, new FreeCells(fixed, moving));
    return own.get(moving);
  }

  private constructor(
    private readonly fixed: Solid,
    private readonly moving: Solid,
  ) {}

  /** Whether the links are surely apart wherever each joint is between its two values, or up to its stray beyond them. */
  cover(levers: readonly Lever[], start: Float64Array, end: Float64Array, strays?: Float64Array): boolean {
    const { tried, free } = this;
    const firstColumn = cellAt(levers[1], start, end, strays, -1);
    const columns = cellAt(levers[1], start, end, strays, 1) - firstColumn + 1;
    const firstRow = cellAt(levers[0], start, end, strays, -1);
    const rows = cellAt(levers[0], start, end, strays, 1) - firstRow + 1;
    if (!(rows <= CELLS && columns <= CELLS)) return false;
    // Shifts count modulo 32, so the columns wrap round as the angle does.
    const run = -1 >>> -columns;
    const wanted = (run << firstColumn) | (run >>> -firstColumn);
    // One new cell costs about as much as the usual test, so a call tries no more than that.
    for (let i = 0, mayTry = true; i < rows; i++) {
      const row = (firstRow + i) & (CELLS - 1);
      const open = wanted & ~free[row];
      if (open === 0) continue;
      if (!mayTry || (open & tried[row]) !== 0) return false;
      mayTry = false;
      this.tryCell(levers, row, 31 - Math.clz32(open));
      if ((open & ~free[row]) !== 0) return false;
    }
    return true;
  }

  private tryCell(levers: readonly Lever[], row: number, column: number): void {
    const { fixed, moving } = this;
    const [first, second, ...others] = [0, 1, 2, 3].map((corner) =>
      product(across(levers[1], column + (corner >> 1)), across(levers[0], row + (corner & 1))),
    );
    const sag = ((levers[0].length + levers[1].length) * WIDTH * WIDTH) / 8;
    this.tried[row] |= 1 << column;
    proximity.place(first, second, others);
    proximity.margin = sag + CELL_GAP;
    proximity.finest = SAGS_TO_SPLIT * sag;
    if (proximity.areApart(fixed.hull, moving.hull) && !Solid.areNested(fixed, moving, first))
      this.free[row] |= 1 << column;
  }
}

/** The frame on the moving link's side of a joint, in that on the other, where a cell begins. */
function across({ bone, sign }: Lever, cell: number): Frame {
  const parentFromBody = frameOfJoint(bone, cell * WIDTH);
  return sign > 0 ? parentFromBody : inverse(parentFromBody);
}

/** The cell of the joint's least (-1) or greatest (1) angle. */
function cellAt(
  { bone }: Lever,
  start: Float64Array,
  end: Float64Array,
  strays: Float64Array | undefined,
  side: number,
): number {
  const { driver, multiplier, offset } = bone;
  const reach =
    Math.abs(multiplier) * (Math.abs(end[driver] - start[driver]) / 2 + (strays ? strays[driver] : 0));
  return Math.floor(((multiplier * (start[driver] + end[driver])) / 2 + offset + side * reach) * (1 / WIDTH));
}
