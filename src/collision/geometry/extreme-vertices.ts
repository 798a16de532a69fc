// Which vertex of a set lies furthest along a direction? Directions are sorted into the cells of a cube map, and each
// cell lists the few vertices that can win in it. A vertex is left out only if one other vertex beats it along all four
// of the cell's corner directions, and so along every direction between them. The answer is therefore exact, and no
// convex hull is ever built. Cells are filled on first use, each from the coarser cell that contains it.
import type { Point } from './point.js';

/** Up to this many vertices, trying all is as quick as finding the cell. */
const FEW_VERTICES = 24;
/** A set that is asked less often than this would not repay the filling of its cells. */
const USES_BEFORE_MAPPING = 24;
/** A cube's face is cut into at most 2^this cells each way. Finer cells were no quicker. */
const FINEST_LEVEL = 4;
/** A set gets one more level for each this many times more vertices. Tuned. */
const GROWTH_PER_LEVEL = 5;

/** For the cell being filled: each corner's direction, and how far each corner's winner lies along each. */
const corners = new Float64Array(4 * 3);
const reaches = new Float64Array(4 * 4);

export class ExtremeVertices {
  private readonly level: number;
  private usesLeft: number;
  /** The cells of all levels, coarsest first. */
  private cells: (number[] | undefined)[] = [];

  /** `coordinates` has x, y, z for each vertex. */
  constructor(readonly coordinates: number[]) {
    const count = coordinates.length / 3;
    this.level = Math.min(FINEST_LEVEL, Math.floor(Math.log(count) / Math.log(GROWTH_PER_LEVEL)));
    this.usesLeft = count > FEW_VERTICES ? USES_BEFORE_MAPPING : -1;
  }

  /** Writes the vertex that lies furthest along `direction` to `out`. */
  find(direction: Point, out: Point): void {
    const list = this.usesLeft === 0 ? this.candidates(direction) : this.all();
    const { x, y, z } = direction;
    let best = 0;
    let furthest = list[0] * x + list[1] * y + list[2] * z;
    for (let at = 3; at < list.length; at += 3) {
      const reach = list[at] * x + list[at + 1] * y + list[at + 2] * z;
      // A processor cannot guess which vertex wins, so arithmetic is quicker than a branch.
      best += (at - best) & -Number(reach > furthest);
      furthest = (reach + furthest + Math.abs(reach - furthest)) * 0.5;
    }
    out.x = list[best];
    out.y = list[best + 1];
    out.z = list[best + 2];
  }

  private all(): number[] {
    if (this.usesLeft > 0 && --this.usesLeft === 0) {
      this.cells = new Array<number[] | undefined>(firstCell(this.level + 1)).fill(undefined);
    }
    return this.coordinates;
  }

  private candidates({ x, y, z }: Point): number[] {
    let axis = 0;
    let major = x;
    let u = y;
    let v = z;
    if (Math.abs(y) > Math.abs(major)) {
      axis = 1;
      major = y;
      u = z;
      v = x;
    }
    if (Math.abs(z) > Math.abs(major)) {
      axis = 2;
      major = z;
      u = x;
      v = y;
    }
    const { level } = this;
    const side = 1 << level;
    const scale = side / 2 / Math.abs(major);
    const face = 2 * axis + (major < 0 ? 1 : 0);
    const row = Math.min(side - 1, (u * scale + side / 2) | 0);
    const column = Math.min(side - 1, (v * scale + side / 2) | 0);
    return this.cells[cellIndex(level, face, row, column)] ?? this.cell(level, face, row, column);
  }

  private cell(level: number, face: number, row: number, column: number): number[] {
    if (level < 0) return this.coordinates;
    const index = cellIndex(level, face, row, column);
    const known = this.cells[index];
    if (known) return known;
    const coarser = this.cell(level - 1, face, row >> 1, column >> 1);
    const axis = face >> 1;
    const width = 2 / (1 << level);
    for (let corner = 0; corner < 4; corner++) {
      corners[3 * corner + axis] = face & 1 ? -1 : 1;
      corners[3 * corner + ((axis + 1) % 3)] = (row + (corner & 1)) * width - 1;
      corners[3 * corner + ((axis + 2) % 3)] = (column + (corner >> 1)) * width - 1;
    }
    return (this.cells[index] = unbeaten(coarser));
  }
}

/** How many cells the levels before `level` have: 6 · (4^level − 1) / 3. */
const firstCell = (level: number): number => 2 * ((1 << (2 * level)) - 1);

const cellIndex = (level: number, face: number, row: number, column: number): number =>
  firstCell(level) + (((face << level) + row) << level) + column;

const reachAlong = (corner: number, list: number[], at: number): number =>
  corners[3 * corner] * list[at] +
  corners[3 * corner + 1] * list[at + 1] +
  corners[3 * corner + 2] * list[at + 2];

/** The vertices that win at one of the `corners`, and those that none of these winners beats at all four. */
function unbeaten(list: number[]): number[] {
  const winners = [0, 0, 0, 0];
  for (let corner = 0; corner < 4; corner++) {
    let furthest = -Infinity;
    for (let at = 0; at < list.length; at += 3) {
      const reach = reachAlong(corner, list, at);
      if (reach <= furthest) continue;
      furthest = reach;
      winners[corner] = at;
    }
    for (let other = 0; other < 4; other++)
      reaches[4 * corner + other] = reachAlong(other, list, winners[corner]);
  }
  const kept: number[] = [];
  for (let at = 0; at < list.length; at += 3) {
    const a = reachAlong(0, list, at);
    const b = reachAlong(1, list, at);
    const c = reachAlong(2, list, at);
    const d = reachAlong(3, list, at);
    let isBeaten = false;
    for (let i = 0; i < reaches.length && !isBeaten; i += 4) {
      isBeaten = reaches[i] >= a && reaches[i + 1] >= b && reaches[i + 2] >= c && reaches[i + 3] >= d;
    }
    if (!isBeaten || at === winners[0] || at === winners[1] || at === winners[2] || at === winners[3])
      kept.push(list[at], list[at + 1], list[at + 2]);
  }
  return kept;
}
