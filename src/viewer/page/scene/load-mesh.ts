// A mesh file's bytes as a three.js object, placed as RViz would place it. Nothing here makes a request.
import { Group, Light, Line, LoadingManager, Mesh, Points, type Object3D } from 'three';
import { ColladaLoader } from 'three/addons/loaders/ColladaLoader.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { MTLLoader } from 'three/addons/loaders/MTLLoader.js';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { extensionOf, MESH_FORMATS } from '../../../description/shapes/mesh-formats.js';
import { readMesh } from '../../../description/shapes/read-mesh.js';
import { meshGeometry } from './solids.js';

export type Bytes = Uint8Array<ArrayBuffer>;

export interface MeshFile {
  readonly content: Bytes;
  /** By the name that the mesh uses. */
  readonly companions: ReadonlyMap<string, Bytes>;
}

export interface LoadedMesh {
  readonly object: Object3D;
  /** False where the file gives only a shape, for the URDF to colour. */
  readonly hasMaterials: boolean;
}

/** One white pixel, to stand in for a texture that is missing. */
const BLANK_IMAGE = 'data:image/gif;base64,R0lGODlhAQABAIAAAP///wAAACwAAAAAAQABAAACAkQBADs=';

const text = (bytes: Bytes): string => new TextDecoder().decode(bytes);

/** Answers every name that a loader asks for from `companions`. `onLoad` follows the last texture. */
function localFiles(companions: MeshFile['companions'], onLoad: () => void): LoadingManager {
  const urls: string[] = [];
  const manager = new LoadingManager(() => {
    for (const url of urls.splice(0)) URL.revokeObjectURL(url);
    onLoad();
  });
  return manager.setURLModifier((name) => {
    if (/^(data|blob):/.test(name)) return name;
    const bytes = companions.get(name.trim());
    if (!bytes) return BLANK_IMAGE;
    urls.push(URL.createObjectURL(new Blob([bytes])));
    return urls[urls.length - 1];
  });
}

/** A shape alone is read as it is for collisions. three.js's loaders are for files with materials. */
function loadPlain(name: string, content: Bytes): LoadedMesh {
  return { object: new Mesh(meshGeometry(readMesh(name, content))), hasMaterials: false };
}

function loadCollada({ content }: MeshFile, manager: LoadingManager): LoadedMesh {
  const source = text(content)
    // ROS takes the coordinates as they stand, whichever axis the file calls up.
    .replace(/<up_axis>[^<]*<\/up_axis>/g, '')
    // TGA textures are not carried, and three.js would read the blank image as one.
    .replace(/\.tga(?=\s*<\/init_from>)/gi, '');
  const collada = new ColladaLoader(manager).parse(source, '');
  if (!collada) throw new Error('it is not well-formed XML');
  return { object: collada.scene, hasMaterials: source.includes('<instance_material') };
}

function loadObj({ content, companions }: MeshFile, manager: LoadingManager): LoadedMesh {
  const libraries = [...companions].filter(([name]) => extensionOf(name) === 'mtl');
  const materials = libraries.map(([, bytes]) => text(bytes)).join('\n');
  if (!materials) return loadPlain('.obj', content);
  const loader = new OBJLoader(manager).setMaterials(new MTLLoader(manager).parse(materials, ''));
  // One line or point among an object's faces makes three.js take them all for lines.
  return { object: loader.parse(text(content).replace(/^[lp]\s.*$/gm, '')), hasMaterials: true };
}

async function loadGltf(file: MeshFile, manager: LoadingManager): Promise<LoadedMesh> {
  const { scene, parser } = await new GLTFLoader(manager).parseAsync(file.content.slice().buffer, '');
  scene.traverse((object) => {
    // Metal shows only what it reflects, and there is nothing around the arm: it would be black.
    const { material } = object as Partial<Mesh>;
    if (material && 'metalness' in material) material.metalness = Math.min(Number(material.metalness), 0.2);
  });
  // glTF's y is up, and ROS's z.
  return { object: scene.rotateX(Math.PI / 2), hasMaterials: 'materials' in parser.json };
}

type Loader = (file: MeshFile, manager: LoadingManager) => LoadedMesh | Promise<LoadedMesh>;
const LOADERS: Record<string, Loader> = {
  stl: ({ content }) => loadPlain('.stl', content),
  dae: loadCollada,
  obj: loadObj,
  gltf: loadGltf,
  glb: loadGltf,
};

/** Throws where the file cannot be drawn. `onTextures` is called if textures arrive later. */
export async function loadMesh(name: string, file: MeshFile, onTextures: () => void): Promise<LoadedMesh> {
  const extension = extensionOf(name);
  const format = MESH_FORMATS.get(extension);
  if (!format?.matches(file.content)) throw new Error('it is not a mesh of a known format');
  const lost = format
    .companions?.(file.content)
    .find((n) => extensionOf(n) === 'bin' && !file.companions.has(n));
  if (lost !== undefined) throw new Error(`its buffer ${lost} is missing`);
  const { object, hasMaterials } = await LOADERS[extension](file, localFiles(file.companions, onTextures));

  // Exporters leave their scene's lamps and construction lines in the file.
  const clutter: Object3D[] = [];
  let vertices = 0;
  object.traverse((part) => {
    if (part instanceof Light || part instanceof Line || part instanceof Points) clutter.push(part);
    if (part instanceof Mesh) vertices += (part as Mesh).geometry.getAttribute('position')?.count ?? 0;
  });
  for (const part of clutter) part.removeFromParent();
  if (vertices === 0) throw new Error('it has no triangles');
  return { object: new Group().add(object), hasMaterials };
}
