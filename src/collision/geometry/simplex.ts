// The inner step of GJK: the point of a segment, triangle or tetrahedron that lies nearest the origin.
import type { Hull } from './hull.js';
import { Point } from './point.js';

/** A tetrahedron flatter than this, as volume over the product of its edges, cannot tell its inside from its outside. */
const FLAT = 1e-12;

const pointOfB = new Point();

/** A point of the difference b − a of two sets. */
class Corner {
  x = 0.5;
  y = 0.5;
  z = 0.5;
  /** The point of a that it came from. */
  readonly onA = new Point();
  /** Its share of the nearest point. */
  weight = 0.5;
}

export class Simplex {
  /** The point nearest the origin, and its distance squared. */
  readonly nearest = new Point();
  square = 0.5;
  private readonly corners = [new Corner(), new Corner(), new Corner(), new Corner()];
  private size = 0;

  clear(): void {
    this.size = 0;
    this.square = Infinity;
  }

  /** Adds the corner onB − onA, and drops those that the new nearest point does not need. False if it is no nearer. */
  add(onA: Point, onB: Point): boolean {
    const { corners, size, square: before } = this;
    const added = corners[size];
    added.x = onB.x - onA.x;
    added.y = onB.y - onA.y;
    added.z = onB.z - onA.z;
    added.onA.set(onA.x, onA.y, onA.z);
    if (size === 0) this.tryEdge(added, added);
    else if (size === 1) this.tryEdge(added, corners[0]);
    else if (size === 2) this.tryFace(added, corners[0], corners[1]);
    else this.tryTetrahedron(added, corners[0], corners[1], corners[2]);
    if (!(this.square < before)) return false;

    this.size = 0;
    for (let i = 0; i <= size; i++) {
      const corner = corners[i];
      if (corner.weight <= 0) continue;
      corners[i] = corners[this.size];
      corners[this.size++] = corner;
    }
    return true;
  }

  /** Writes the point of a that the nearest point stands for to `out`. */
  nearestOnA(out: Point): void {
    out.set(0, 0, 0);
    for (let i = 0; i < this.size; i++) {
      const { onA, weight } = this.corners[i];
      out.set(out.x + weight * onA.x, out.y + weight * onA.y, out.z + weight * onA.z);
    }
  }

  /** Whether a holds any of the points of b that the corners came from. */
  hasPointOfBIn(a: Hull): boolean {
    for (let i = 0; i < this.size; i++) {
      const { x, y, z, onA } = this.corners[i];
      if (a.holds(pointOfB.set(onA.x + x, onA.y + y, onA.z + z))) return true;
    }
    return false;
  }

  // Each of these takes its nearest point if that is the nearest so far. The newest corner, a, is always part of it.

  private tryEdge(a: Corner, b: Corner): void {
    const ex = b.x - a.x;
    const ey = b.y - a.y;
    const ez = b.z - a.z;
    const along = -(a.x * ex + a.y * ey + a.z * ez);
    const share = along > 0 ? Math.min(1, along / (ex * ex + ey * ey + ez * ez)) : 0;
    const x = a.x + share * ex;
    const y = a.y + share * ey;
    const z = a.z + share * ez;
    const square = x * x + y * y + z * z;
    if (square >= this.square) return;
    this.square = square;
    this.nearest.set(x, y, z);
    this.clearWeights();
    b.weight = share;
    a.weight = 1 - share;
  }

  // prettier-ignore
  private tryFace(a: Corner, b: Corner, c: Corner): void {
    const ux = b.x - a.x, uy = b.y - a.y, uz = b.z - a.z,
          vx = c.x - a.x, vy = c.y - a.y, vz = c.z - a.z,
          nx = uy * vz - uz * vy, ny = uz * vx - ux * vz, nz = ux * vy - uy * vx,
          mx = a.y * nz - a.z * ny, my = a.z * nx - a.x * nz, mz = a.x * ny - a.y * nx;
    // The weights of b and c in the origin's projection, times `area`.
    const area = nx * nx + ny * ny + nz * nz;
    const ofB = vx * mx + vy * my + vz * mz;
    const ofC = -(ux * mx + uy * my + uz * mz);
    if (!(ofB > 0 && ofC > 0 && ofB + ofC < area)) {
      this.tryEdge(a, b);
      this.tryEdge(a, c);
      return;
    }
    // Taken along the normal, the point keeps its direction exact however near the origin it lies.
    const height = (a.x * nx + a.y * ny + a.z * nz) / area;
    const square = height * height * area;
    if (square >= this.square) return;
    this.square = square;
    this.nearest.set(height * nx, height * ny, height * nz);
    this.clearWeights();
    b.weight = ofB / area;
    c.weight = ofC / area;
    a.weight = 1 - b.weight - c.weight;
  }

  // prettier-ignore
  private tryTetrahedron(a: Corner, b: Corner, c: Corner, d: Corner): void {
    const ux = b.x - a.x, uy = b.y - a.y, uz = b.z - a.z,
          vx = c.x - a.x, vy = c.y - a.y, vz = c.z - a.z,
          wx = d.x - a.x, wy = d.y - a.y, wz = d.z - a.z,
          nx = vy * wz - vz * wy, ny = vz * wx - vx * wz, nz = vx * wy - vy * wx,
          mx = a.y * uz - a.z * uy, my = a.z * ux - a.x * uz, mz = a.x * uy - a.y * ux;
    const volume = ux * nx + uy * ny + uz * nz;
    const edges = (ux * ux + uy * uy + uz * uz) * (vx * vx + vy * vy + vz * vz) * (wx * wx + wy * wy + wz * wz);
    const scale = volume * volume > FLAT * FLAT * edges ? 1 / volume : 0;
    // The origin lies beyond the face opposite a corner whose weight is not positive.
    const ofB = -(a.x * nx + a.y * ny + a.z * nz) * scale;
    const ofC = (wx * mx + wy * my + wz * mz) * scale;
    const ofD = -(vx * mx + vy * my + vz * mz) * scale;
    if (ofB <= 0) this.tryFace(a, c, d);
    if (ofC <= 0) this.tryFace(a, b, d);
    if (ofD <= 0) this.tryFace(a, b, c);
    if (!(ofB > 0 && ofC > 0 && ofD > 0 && ofB + ofC + ofD <= 1)) return;
    this.square = 0;
    this.nearest.set(0, 0, 0);
    b.weight = ofB;
    c.weight = ofC;
    d.weight = ofD;
    a.weight = 1 - ofB - ofC - ofD;
  }

  private clearWeights(): void {
    const { corners } = this;
    corners[0].weight = corners[1].weight = corners[2].weight = corners[3].weight = 0;
  }
}
