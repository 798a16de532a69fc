// A scene as it travels in the page. JSON has no typed arrays, so each mesh's two become packed bytes.
import type { Obstacle } from '../collision/obstacle.js';
import type { SceneContents, SceneData } from '../collision/scene.js';
import type { LinkShape, Mesh, Shape } from '../model/shapes.js';
import type { Packed, PackedScene, Surroundings } from './page-data.js';

function mapMeshes(scene: Surroundings, change: (mesh: Mesh) => Mesh): Surroundings {
  const convert = <Holder extends LinkShape | Obstacle>(holder: Holder): Holder =>
    holder.shape.type === 'mesh'
      ? { ...holder, shape: { type: 'mesh', ...change(holder.shape) } satisfies Shape }
      : holder;
  const shapes = scene.shapes.map(convert);
  const contents: SceneContents | undefined = scene.contents && {
    ...scene.contents,
    obstacles: scene.contents.obstacles.map(convert),
  };
  return { ...scene, shapes, contents };
}

export async function packScene(
  { shapes, allowed, clearance, alwaysTouching, contents }: SceneData,
  pack: (bytes: Uint8Array) => Promise<Packed>,
): Promise<PackedScene> {
  const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView) =>
    new Uint8Array(buffer, byteOffset, byteLength);
  const meshes: Promise<[Packed, Packed]>[] = [];
  const surroundings = mapMeshes(
    { shapes, allowed, clearance, alwaysTouching, contents },
    ({ vertices, triangles }) => {
      meshes.push(Promise.all([pack(bytesOf(vertices)), pack(bytesOf(triangles))]));
      return { vertices: new Float64Array(), triangles: new Uint32Array() };
    },
  );
  return { surroundings, meshes: await Promise.all(meshes) };
}

/** `unpack` must give bytes that fill their buffer. */
export async function unpackScene(
  { surroundings, meshes }: PackedScene,
  unpack: (packed: Packed) => Promise<Uint8Array>,
): Promise<Surroundings> {
  const unpacked = await Promise.all(meshes.map((parts) => Promise.all(parts.map(unpack))));
  let next = 0;
  return mapMeshes(surroundings, () => {
    const [vertices, triangles] = unpacked[next++];
    return { vertices: new Float64Array(vertices.buffer), triangles: new Uint32Array(triangles.buffer) };
  });
}
