// Made-up arms and shapes for the collision and detour tests.
import { createScene, parseArm } from '../../src/index.js';
import { fromRpy } from '../../src/math/quat.js';
import { pick } from '../support/generated-arms.js';

/** A closed box as triangles that face outwards, in rows of three. */
export function boxMesh([x, y, z], [cx, cy, cz] = [0, 0, 0]) {
  const side = (corner, bit) => (corner & bit ? 0.5 : -0.5);
  const vertices = [0, 1, 2, 3, 4, 5, 6, 7].map((c) => [
    cx + x * side(c, 1),
    cy + y * side(c, 2),
    cz + z * side(c, 4),
  ]);
  const faces = [
    [0, 2, 3, 1],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 4, 6, 2],
    [1, 3, 7, 5],
    [4, 5, 7, 6],
  ];
  return {
    vertices,
    triangles: faces.flatMap(([a, b, c, d]) => [
      [a, b, c],
      [a, c, d],
    ]),
  };
}

export const joinMeshes = (first, second) => ({
  vertices: [...first.vertices, ...second.vertices],
  triangles: [
    ...first.triangles,
    ...second.triangles.map((row) => row.map((i) => i + first.vertices.length)),
  ],
});

/** A ring round z: a mesh that is far from its convex hull. */
export function torusMesh(radius, thickness, sides = 16) {
  const grid = Array.from({ length: sides * sides }, (_, i) => [Math.floor(i / sides), i % sides]);
  const vertices = grid.map((cell) => {
    const [u, v] = cell.map((step) => (2 * Math.PI * step) / sides);
    const out = radius + thickness * Math.cos(v);
    return [out * Math.cos(u), out * Math.sin(u), thickness * Math.sin(v)];
  });
  const at = (u, v) => (u % sides) * sides + (v % sides);
  const triangles = grid.flatMap(([u, v]) => [
    [at(u, v), at(u + 1, v), at(u + 1, v + 1)],
    [at(u, v), at(u + 1, v + 1), at(u, v + 1)],
  ]);
  return { vertices, triangles };
}

export const objOf = ({ vertices, triangles }) =>
  [
    ...vertices.map((row) => `v ${row.join(' ')}`),
    ...triangles.map((row) => `f ${row.map((i) => i + 1).join(' ')}`),
    '',
  ].join('\n');

export const link = (name, ...shapes) =>
  `<link name="${name}">${shapes
    .map(
      ([geometry, xyz = '0 0 0']) =>
        `<collision><origin xyz="${xyz}"/><geometry>${geometry}</geometry></collision>`,
    )
    .join('')}</link>`;

export const joint = (
  name,
  type,
  parent,
  child,
  { xyz = '0 0 0', rpy = '0 0 0', axis = '0 0 1', range = [-3, 3], more = '' } = {},
) =>
  `<joint name="${name}" type="${type}"><parent link="${parent}"/><child link="${child}"/><origin xyz="${xyz}" rpy="${rpy}"/>
   <axis xyz="${axis}"/><limit lower="${range[0]}" upper="${range[1]}" velocity="1" effort="1"/>${more}</joint>`;

export const robotOf = (elements, options) =>
  parseArm(`<robot name="test">${elements.join('\n')}</robot>`, options);

/** Three sliders, so that the joint values are the place of the link `head`. By default it is a ball of radius 0.1. */
export function gantry(options = {}, geometry = '<sphere radius="0.1"/>') {
  const arm = robotOf([
    ...['base', 'a', 'b'].map((name) => link(name)),
    link('head', [geometry]),
    joint('x', 'prismatic', 'base', 'a', { axis: '1 0 0' }),
    joint('y', 'prismatic', 'a', 'b', { axis: '0 1 0' }),
    joint('z', 'prismatic', 'b', 'head'),
  ]);
  return { arm, scene: createScene(arm, options) };
}

export const triple = (random, bound) => [0, 0, 0].map(() => random.between(-bound, bound));
const MESHES = { 'ring.obj': objOf(torusMesh(0.06, 0.008, 8)) };

/** Thin links on turning joints, sliders and mimics, with a side branch that a mimic drives, among thin walls and rods. */
export function randomCell(random, clearance = 0) {
  const thin = () => [
    pick(random, [
      '<box size="0.2 0.004 0.03"/>',
      '<cylinder radius="0.002" length="0.2"/>',
      '<sphere radius="0.015"/>',
      '<mesh filename="ring.obj"/>',
    ]),
    triple(random, 0.1).join(' '),
  ];
  const hinge = (name, parent, mimics) => {
    const slides = random.next() < 0.3;
    const multiplier = pick(random, [-1, 1]) * (slides ? 0.1 : pick(random, [0.5, 1, 2]));
    return joint(name, slides ? 'prismatic' : 'revolute', parent, name.replace('joint', 'link'), {
      xyz: triple(random, 0.2).join(' '),
      rpy: triple(random, 3).join(' '),
      range: mimics ? [-9, 9] : slides ? [-0.2, 0.5] : [-3, 3],
      more: mimics ? `<mimic joint="joint1" multiplier="${multiplier}" offset="0.1"/>` : '',
    });
  };
  const count = pick(random, [2, 3, 4, 5, 6]);
  const elements = [link('link0', thin()), link('link_side', thin()), hinge('joint_side', 'link1', true)];
  for (let i = 1; i <= count; i++) {
    elements.push(
      link(`link${i}`, thin(), thin()),
      hinge(`joint${i}`, `link${i - 1}`, i > 1 && random.next() < 0.25),
    );
  }
  const arm = robotOf(elements, { base: 'link0', tip: `link${count}` });
  const scene = createScene(arm, { meshes: MESHES, clearance });
  const shapes = [
    { type: 'box', size: [0.4, 0.4, 1e-4] },
    { type: 'cylinder', radius: 2e-4, length: 1 },
    { type: 'cylinder', radius: 2e-4, length: 1 },
    { type: 'mesh', ...torusMesh(0.2, 0.002, 6) },
  ];
  shapes.forEach((shape, i) => {
    scene.add({
      id: `obstacle ${i}`,
      ...shape,
      position: triple(random, 0.5),
      orientation: fromRpy(triple(random, 3)),
    });
  });
  return { arm, scene };
}

/** The times, of `count` even ones, at which `isBad` holds for the posture. */
export const timesWhere = (trajectory, count, isBad) =>
  Array.from({ length: count + 1 }, (_, i) => (trajectory.duration * i) / count).filter((time) =>
    isBad(trajectory.at(time).positions),
  );
