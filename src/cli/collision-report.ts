// What `inspect --collisions` says of a scene: what is checked, and what is not.
import type { Scene } from '../collision/scene.js';
import { formatTable } from './format.js';

export interface CollisionReport {
  /** The links that have collision shapes. */
  links: { name: string; shapes: string[]; triangles: number }[];
  obstacles: { id: string; type: string; attachedTo?: string }[];
  /** Pairs of links that are not checked, since they touch in nearly every posture. */
  alwaysTouching: (readonly string[])[];
  /** Pairs of links that the SRDF turns off. */
  disabled: (readonly string[])[];
  warnings: readonly string[];
}

export function collisionReport(scene: Scene): CollisionReport {
  const { shapes, allowed = [] } = scene.snapshot();
  const links = [...new Set(shapes.map(({ link }) => link))].map((name) => {
    const own = shapes.filter(({ link }) => link === name).map(({ shape }) => shape);
    const triangles = own.reduce(
      (sum, shape) => sum + (shape.type === 'mesh' ? shape.triangles.length / 3 : 0),
      0,
    );
    return { name, shapes: own.map(({ type }) => type), triangles };
  });
  return {
    links,
    obstacles: scene.obstacles.map(({ id, shape, link }) => ({ id, type: shape.type, attachedTo: link })),
    alwaysTouching: scene.alwaysTouching,
    disabled: [...allowed],
    warnings: scene.warnings,
  };
}

export function describeCollisions({ links, obstacles, alwaysTouching, disabled }: CollisionReport): string {
  const shapeRows = links.map(({ name, shapes, triangles }) => {
    const counts = [...new Set(shapes)].map(
      (type) => `${shapes.filter((each) => each === type).length} × ${type}`,
    );
    return [name, counts.join(', '), triangles > 0 ? String(triangles) : ''];
  });
  const list = (label: string, items: string[]): string[][] =>
    (items.length > 0 ? items : ['none']).map((item, i) => [i === 0 ? label : '', item]);
  const summary = formatTable([
    ...list(
      'obstacles',
      obstacles.map(
        ({ id, type, attachedTo }) => `${id} (${type}${attachedTo ? `, held by ${attachedTo}` : ''})`,
      ),
    ),
    ['off in the SRDF', `${disabled.length} pairs`],
    ...list(
      'always touching',
      alwaysTouching.map((pair) => `${pair.join(' and ')}: not checked`),
    ),
  ]);
  return `${formatTable([['link', 'collision shapes', 'triangles'], ...shapeRows], 2)}\n\n${summary}`;
}
