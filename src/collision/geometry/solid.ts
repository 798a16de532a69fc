import type { Frame } from '../../math/frame.js';
import type { Shape } from '../../model/shapes.js';
import type { Box } from './box.js';
import { Hull, type Plane } from './hull.js';
import { encloses } from './inside.js';
import { Point } from './point.js';
import { Surface } from './surface.js';

const point = new Point();

/** The shapes of one link or obstacle, in the frame of the body that carries them. */
export class Solid {
  readonly hull: Hull;
  readonly box: Box;
  readonly triangles: number;
  private readonly meshes: readonly Hull[];
  /** One point of each connected piece. */
  private readonly pieces: readonly Point[];

  /** A plane must be the only shape. */
  constructor(shapes: readonly { shape: Shape | Plane; bodyFromShape: Frame }[]) {
    const parts = shapes.map(({ shape, bodyFromShape }) =>
      shape.type === 'mesh'
        ? Hull.ofTriangles(new Surface(shape, bodyFromShape))
        : Hull.ofPrimitive(shape, bodyFromShape),
    );
    this.hull = Hull.ofParts(parts);
    this.box = this.hull.box();
    this.meshes = parts.filter(({ surface }) => surface);
    this.triangles = this.meshes.reduce((sum, { end }) => sum + end, 0);
    this.pieces = parts.flatMap(({ surface, centre }) => surface?.pieces.map(({ point }) => point) ?? centre);
  }

  /** Whether a piece of either lies inside a mesh of the other, given that their surfaces do not meet. One point of it then tells. */
  static areNested(a: Solid, b: Solid, aFromB: Frame): boolean {
    for (let i = 0; a.meshes.length > 0 && i < b.pieces.length; i++) {
      if (a.encloses(point.place(aFromB, b.pieces[i]))) return true;
    }
    for (let i = 0; b.meshes.length > 0 && i < a.pieces.length; i++) {
      if (b.encloses(point.placeBack(aFromB, a.pieces[i]))) return true;
    }
    return false;
  }

  private encloses(point: Point): boolean {
    return this.meshes.some((mesh) => encloses(mesh, point));
  }
}
