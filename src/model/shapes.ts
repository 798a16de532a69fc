// Solid geometry, in metres. Each shape is centred on its own frame.
import type { Pose } from '../math/pose.js';
import type { Vec3 } from '../math/vec3.js';

export interface Mesh {
  /** x, y, z for each vertex. */
  readonly vertices: Float64Array;
  /** Three vertex indices for each triangle. */
  readonly triangles: Uint32Array;
}

export type Primitive =
  /** `size` is the full length of each side. */
  | { readonly type: 'box'; readonly size: Vec3 }
  | { readonly type: 'sphere'; readonly radius: number }
  /** Flat-ended, with its `length` along z. */
  | { readonly type: 'cylinder'; readonly radius: number; readonly length: number };

export type Shape = Primitive | ({ readonly type: 'mesh' } & Mesh);

/** One piece of a link's collision geometry. Plain data. */
export interface LinkShape {
  readonly link: string;
  /** linkFromShape */
  readonly origin: Pose;
  readonly shape: Shape;
}
