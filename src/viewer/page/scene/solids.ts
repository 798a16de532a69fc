// Small pieces that the skeleton and the markers are built from.
import {
  BoxGeometry,
  BufferAttribute,
  BufferGeometry,
  CapsuleGeometry,
  CylinderGeometry,
  Group,
  Mesh,
  MeshBasicMaterial,
  MeshPhongMaterial,
  SphereGeometry,
  Vector3,
  type ColorRepresentation,
  type Material,
  type Object3D,
} from 'three';
import type { Geometry, MeshReference } from '../../../description/shapes/geometry.js';
import type { Pose } from '../../../math/pose.js';
import { scale, type Vec3 } from '../../../math/vec3.js';
import type { Mesh as Triangles } from '../../../model/shapes.js';

/** Sides of a round shape. */
export const ROUNDNESS = 32;
export const BASE_AXES: readonly Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const AXIS_COLOURS = ['#e5484d', '#22a559', '#3b82f6'];

export const paint = (color: ColorRepresentation): MeshPhongMaterial =>
  new MeshPhongMaterial({ color, specular: '#2a2a2a', shininess: 30 });

export function place<Placed extends Object3D>(object: Placed, { position, orientation }: Pose): Placed {
  object.position.set(...position);
  object.quaternion.set(...orientation);
  return object;
}

export function primitiveGeometry(shape: Exclude<Geometry, MeshReference>): BufferGeometry {
  if (shape.type === 'box') return new BoxGeometry(...shape.size);
  if (shape.type === 'sphere') return new SphereGeometry(shape.radius, ROUNDNESS, ROUNDNESS / 2);
  const { radius, length } = shape;
  const alongY =
    shape.type === 'capsule'
      ? new CapsuleGeometry(radius, length, ROUNDNESS / 4, ROUNDNESS)
      : new CylinderGeometry(radius, radius, length, ROUNDNESS);
  return alongY.rotateX(Math.PI / 2);
}

/** Flat-shaded. */
export function meshGeometry({ vertices, triangles }: Triangles): BufferGeometry {
  const geometry = new BufferGeometry()
    .setAttribute('position', new BufferAttribute(Float32Array.from(vertices), 3))
    .setIndex(new BufferAttribute(triangles, 1))
    .toNonIndexed();
  geometry.computeVertexNormals();
  return geometry;
}

/** A cylinder between two points; a square bar with `sides` of 4. */
export function rod(from: Vec3, to: Vec3, radius: number, material: Material, sides = ROUNDNESS): Mesh {
  const span = new Vector3(...to).sub(new Vector3(...from));
  let geometry = new CylinderGeometry(radius, radius, span.length(), sides, 1, false, Math.PI / sides);
  if (sides === 4) {
    geometry = geometry.toNonIndexed() as CylinderGeometry;
    geometry.computeVertexNormals();
  }
  const mesh = new Mesh(geometry, material);
  mesh.position.set(...from).addScaledVector(span, 0.5);
  mesh.quaternion.setFromUnitVectors(new Vector3(0, 1, 0), span.normalize());
  return mesh;
}

export function ball(centre: Vec3, radius: number, material: Material): Mesh {
  const mesh = new Mesh(new SphereGeometry(radius, ROUNDNESS / 2, ROUNDNESS / 2), material);
  mesh.position.set(...centre);
  return mesh;
}

/** A frame's x, y and z. */
export function triad(length: number, armSize: number): Group {
  const axes = BASE_AXES.map((axis, i) =>
    rod([0, 0, 0], scale(axis, length), armSize / 500, new MeshBasicMaterial({ color: AXIS_COLOURS[i] }), 8),
  );
  return new Group().add(...axes);
}
