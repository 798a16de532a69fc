// Geometry as a tree of convex sets. A leaf is a primitive or one triangle, and any other node is the convex hull of all
// that is below it. A node is known only by its support function: the point that lies furthest along a direction.
import { identityFrame, type Frame } from '../../math/frame.js';
import type { Vec3 } from '../../math/vec3.js';
import type { Primitive } from '../../model/shapes.js';
import { boxAround, type Box } from './box.js';
import { ExtremeVertices } from './extreme-vertices.js';
import { Point } from './point.js';
import type { Surface } from './surface.js';

/** All that lies below its frame's x-y plane. */
export interface Plane {
  readonly type: 'plane';
}

type Kind = Primitive['type'] | Plane['type'] | 'points' | 'group';

const BODY_AXES = identityFrame();
const AXES = [0, 1, 2];
const local = new Point();

/** One node. All kinds share this class, so that V8 sees one shape in the hot loops. Coordinates are the body's. */
export class Hull {
  /** A sphere that encloses the node. */
  readonly centre = new Point();
  readonly radius: number;
  /** The node is all that lies within this distance of what `support` describes: a sphere is a point with a skin. */
  skin = 0.5;
  readonly isLeaf: boolean;
  /** A convex set that lies inside the shape: a primitive itself. Null for none, and undefined for a shell of a mesh until it is sought. */
  core: Hull | null | undefined;

  /** Half the sides of an enclosing box, which lies on `centre` along the axes of `frame`. */
  private readonly half = new Point();
  private halves: readonly [Hull, Hull] | undefined = undefined;

  private constructor(
    readonly kind: Kind,
    readonly frame: Frame,
    centre: Vec3,
    half: Vec3,
    radius: number,
    private readonly extremes?: ExtremeVertices,
    /** Of triangles: their mesh, and their range in it. */
    readonly surface?: Surface,
    readonly first = 0,
    readonly end = 0,
  ) {
    this.centre.set(centre[0], centre[1], centre[2]);
    this.half.set(half[0], half[1], half[2]);
    this.radius = radius;
    this.skin = kind === 'sphere' ? radius : 0;
    this.isLeaf = kind !== 'group' && end - first <= 1;
    this.core = surface?.isShell(first, end) ? undefined : surface || kind === 'group' ? null : this;
  }

  static ofPrimitive(shape: Primitive | Plane, bodyFromShape: Frame): Hull {
    const centre: Vec3 = [bodyFromShape[9], bodyFromShape[10], bodyFromShape[11]];
    const make = (half: Vec3, radius: number): Hull =>
      new Hull(shape.type, bodyFromShape, centre, half, radius);
    switch (shape.type) {
      case 'box':
        return make([shape.size[0] / 2, shape.size[1] / 2, shape.size[2] / 2], Math.hypot(...shape.size) / 2);
      case 'sphere':
        return make([shape.radius, shape.radius, shape.radius], shape.radius);
      case 'cylinder':
        return make(
          [shape.radius, shape.radius, shape.length / 2],
          Math.hypot(shape.radius, shape.length / 2),
        );
      case 'plane':
        return make([Infinity, Infinity, 0], Infinity);
    }
  }

  static ofTriangles(surface: Surface, first = 0, end = surface.triangles.length / 3): Hull {
    return Hull.ofPoints(surface.coordinatesOf(first, end), surface, first, end);
  }

  /** `list` has x, y, z for each point. Without a surface, the hull is a solid leaf. */
  static ofPoints(list: number[], surface?: Surface, first = 0, end = 0): Hull {
    const centre: Vec3 = [0, 0, 0];
    const half: Vec3 = [0, 0, 0];
    for (let axis = 0; axis < 3; axis++) {
      let low = Infinity;
      let high = -Infinity;
      for (let at = axis; at < list.length; at += 3) {
        low = Math.min(low, list[at]);
        high = Math.max(high, list[at]);
      }
      centre[axis] = (low + high) / 2;
      half[axis] = (high - low) / 2;
    }
    let square = 0;
    for (let at = 0; at < list.length; at += 3) {
      const x = list[at] - centre[0];
      const y = list[at + 1] - centre[1];
      const z = list[at + 2] - centre[2];
      square = Math.max(square, x * x + y * y + z * z);
    }
    const extremes = new ExtremeVertices(list);
    return new Hull('points', BODY_AXES, centre, half, Math.sqrt(square), extremes, surface, first, end);
  }

  /** One tree over one or more bounded parts. */
  static ofParts(parts: readonly Hull[]): Hull {
    if (parts.length === 1) return parts[0];
    const ranges = AXES.map((axis) => parts.map((part) => part.rangeAlong(axis)));
    const low = ranges.map((range) => range.reduce((least, [value]) => Math.min(least, value), Infinity));
    const high = ranges.map((range) => range.reduce((most, [, value]) => Math.max(most, value), -Infinity));
    const centre = AXES.map((axis) => (low[axis] + high[axis]) / 2) as Vec3;
    const half = AXES.map((axis) => (high[axis] - low[axis]) / 2) as Vec3;
    const radius = parts.reduce(
      (most, { centre: { x, y, z }, radius }) =>
        Math.max(most, Math.hypot(x - centre[0], y - centre[1], z - centre[2]) + radius),
      0,
    );
    const group = new Hull('group', BODY_AXES, centre, half, Math.min(radius, Math.hypot(...half)));
    const longest = ranges[half.indexOf(Math.max(...half))];
    const sorted = parts
      .map((part, i) => ({ part, place: longest[i][0] + longest[i][1] }))
      .sort((a, b) => a.place - b.place)
      .map(({ part }) => part);
    const middle = parts.length >> 1;
    group.halves = [Hull.ofParts(sorted.slice(0, middle)), Hull.ofParts(sorted.slice(middle))];
    return group;
  }

  /** The two nodes below one that is no leaf. A mesh is split only as far as queries go. */
  get children(): readonly [Hull, Hull] {
    return this.halves ?? this.split();
  }

  /** Writes the point that lies furthest along the unit vector `direction` to `out`, leaving out the skin. Not for a plane. */
  support(direction: Point, out: Point): void {
    if (this.extremes) this.extremes.find(direction, out);
    else if (this.kind === 'group') this.supportOfGroup(direction, out);
    else this.supportOfPrimitive(direction, out);
  }

  /** Writes the step to `point` from the nearest point of the enclosing box, or of the plane, to `out`. */
  stepTo(point: Point, out: Point): void {
    const { frame, half, centre } = this;
    const x = point.x - centre.x;
    const y = point.y - centre.y;
    const z = point.z - centre.z;
    if (frame === BODY_AXES) {
      out.x = beyond(x, half.x);
      out.y = beyond(y, half.y);
      out.z = beyond(z, half.z);
      return;
    }
    const u = beyond(frame[0] * x + frame[1] * y + frame[2] * z, half.x);
    const v = beyond(frame[3] * x + frame[4] * y + frame[5] * z, half.y);
    let w = beyond(frame[6] * x + frame[7] * y + frame[8] * z, half.z);
    if (half.x === Infinity && w < 0) w = 0;
    out.x = frame[0] * u + frame[3] * v + frame[6] * w;
    out.y = frame[1] * u + frame[4] * v + frame[7] * w;
    out.z = frame[2] * u + frame[5] * v + frame[8] * w;
  }

  /** Whether the node is a box or a cylinder that holds `point`. */
  holds(point: Point): boolean {
    const { kind, half } = this;
    const { x, y, z } = local.placeBack(this.frame, point);
    if (Math.abs(z) > half.z) return false;
    return kind === 'box'
      ? Math.abs(x) <= half.x && Math.abs(y) <= half.y
      : kind === 'cylinder' && x * x + y * y <= half.x * half.x;
  }

  box(): Box {
    const { x, y, z } = this.half;
    return boxAround(this.frame, this.centre, [x, y, z]);
  }

  private supportOfPrimitive({ x, y, z }: Point, out: Point): void {
    const { frame, half, kind } = this;
    let u = frame[0] * x + frame[1] * y + frame[2] * z;
    let v = frame[3] * x + frame[4] * y + frame[5] * z;
    let w = frame[6] * x + frame[7] * y + frame[8] * z < 0 ? -half.z : half.z;
    if (kind === 'box') {
      u = u < 0 ? -half.x : half.x;
      v = v < 0 ? -half.y : half.y;
    } else if (kind === 'cylinder') {
      const across = Math.sqrt(u * u + v * v);
      const scale = across > 0 ? half.x / across : 0;
      u *= scale;
      v *= scale;
    } else {
      u = v = w = 0;
    }
    out.x = frame[0] * u + frame[3] * v + frame[6] * w + frame[9];
    out.y = frame[1] * u + frame[4] * v + frame[7] * w + frame[10];
    out.z = frame[2] * u + frame[5] * v + frame[8] * w + frame[11];
  }

  private supportOfGroup(direction: Point, out: Point): void {
    const { children } = this;
    children[0].supportWithSkin(direction, out);
    const { x, y, z } = out;
    children[1].supportWithSkin(direction, out);
    if ((x - out.x) * direction.x + (y - out.y) * direction.y + (z - out.z) * direction.z > 0)
      out.set(x, y, z);
  }

  private supportWithSkin(direction: Point, out: Point): void {
    this.support(direction, out);
    out.x += this.skin * direction.x;
    out.y += this.skin * direction.y;
    out.z += this.skin * direction.z;
  }

  private rangeAlong(axis: number): number[] {
    return [-1, 1].map((sign) => {
      const [x, y, z] = AXES.map((each) => (each === axis ? sign : 0));
      const point = new Point();
      this.supportWithSkin(new Point().set(x, y, z), point);
      return [point.x, point.y, point.z][axis];
    });
  }

  private split(): readonly [Hull, Hull] {
    const { first, end } = this;
    const surface = this.surface as Surface;
    const border = surface.split(first, end);
    return (this.halves = [Hull.ofTriangles(surface, first, border), Hull.ofTriangles(surface, border, end)]);
  }
}

/** By how much `value` lies outside ±`half`. */
const beyond = (value: number, half: number): number =>
  value > half ? value - half : value < -half ? value + half : 0;
