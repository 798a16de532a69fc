import type { Mesh } from '../../model/shapes.js';
import type { MeshReference } from './geometry.js';
import { checkTriangleCount } from './mesh-builder.js';
import { MeshFault } from './mesh-fault.js';
import { readMesh, scaleMesh } from './read-mesh.js';

/** From a mesh's `filename` to the bytes of that file. Throws a MeshFault. */
export type MeshSource = (reference: string) => Uint8Array;

/** The meshes that one description or scene file names, each read once for each scale. */
export class MeshLibrary {
  private readonly meshes = new Map<string, Mesh>();
  private triangles = 0;

  constructor(private readonly source: MeshSource) {}

  /** `refuse` makes the error to throw from the reason that the mesh cannot be used. */
  get({ reference, scale }: MeshReference, refuse: (reason: string) => Error): Mesh {
    try {
      const key = `${scale.join()} ${reference}`;
      const mesh = this.meshes.get(key) ?? scaleMesh(readMesh(reference, this.source(reference)), scale);
      this.meshes.set(key, mesh);
      checkTriangleCount((this.triangles += mesh.triangles.length / 3), 'the meshes together have');
      return mesh;
    } catch (error) {
      throw error instanceof MeshFault ? refuse(error.message) : error;
    }
  }
}
