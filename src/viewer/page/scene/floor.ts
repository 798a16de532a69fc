// The grid under the arm, and the shadow on it.
import {
  BufferGeometry,
  CircleGeometry,
  Color,
  Float32BufferAttribute,
  Group,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  ShadowMaterial,
} from 'three';
import { rounded } from '../../../math/round.js';

const LINE_COLOUR = new Color('#7c8798');
const LINE_OPACITY = 0.4;

/** In m: 1, 2 or 5 times a power of ten, giving about a dozen squares to `radius`. */
export function gridStep(radius: number): number {
  const wanted = radius / 14;
  const power = 10 ** Math.floor(Math.log10(wanted));
  return rounded(power * ([1, 2, 5].find((factor) => factor * power >= wanted) ?? 10), 1);
}

/** A grid about the origin that fades away towards `radius`. */
export function floor(radius: number): Group {
  const step = gridStep(radius);
  const count = Math.ceil(radius / step);
  const positions: number[] = [];
  const colours: number[] = [];
  const addPoint = (column: number, row: number) => {
    const fade = Math.max(0, 1 - (Math.hypot(column, row) / count) ** 2);
    positions.push(column * step, row * step, 0);
    colours.push(...LINE_COLOUR.toArray(), LINE_OPACITY * fade * fade);
  };
  for (let line = -count; line <= count; line++) {
    for (let along = -count; along < count; along++) {
      for (const end of [along, along + 1]) addPoint(line, end);
      for (const end of [along, along + 1]) addPoint(end, line);
    }
  }
  const geometry = new BufferGeometry()
    .setAttribute('position', new Float32BufferAttribute(positions, 3))
    .setAttribute('color', new Float32BufferAttribute(colours, 4));
  const see = { transparent: true, depthWrite: false };
  const grid = new LineSegments(geometry, new LineBasicMaterial({ vertexColors: true, ...see }));
  const shadow = new Mesh(new CircleGeometry(1.2 * radius), new ShadowMaterial({ opacity: 0.13, ...see }));
  shadow.receiveShadow = true;
  // Before a highlighted ghost, which is see-through too.
  grid.renderOrder = shadow.renderOrder = -2;
  return new Group().add(shadow, grid);
}
