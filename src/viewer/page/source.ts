// A robot as the page holds it, whether it came inside the page or was dropped on it.
import { decodeText } from '../../description/decode-text.js';
import type { ArmOptions, Description } from '../../description/description.js';
import { MOST_BYTES } from '../../description/caps.js';
import { FileError } from '../../description/file-error.js';
import { isXml, parseDescription } from '../../description/parse-description.js';
import {
  COMPANION_FORMATS,
  extensionOf,
  MESH_FORMATS,
  spellings,
} from '../../description/shapes/mesh-formats.js';
import { compose } from '../../math/pose.js';
import { InputError } from '../../model/input-error.js';
import { linkPoses, postureValues } from '../../model/tree.js';
import { missingMeshNotes } from '../mesh-notes.js';
import { unpackScene } from '../pack-scene.js';
import type { Packed, PageData, Surroundings } from '../page-data.js';
import { meshReferences, readVisuals } from '../visuals.js';
import type { Bytes, MeshFile } from './scene/load-mesh.js';

export interface Source extends Omit<PageData, 'meshes' | 'scene' | 'error'> {
  /** Present if collisions are checked. */
  readonly scene?: Surroundings;
  /** By the `filename` that the URDF gives. */
  readonly meshes: ReadonlyMap<string, MeshFile>;
}

const bytesOf = async (body: Blob | Response): Promise<Bytes> => new Uint8Array(await body.arrayBuffer());

function unpack(packed: Packed): Promise<Bytes> {
  const binary = atob(packed);
  const zipped = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) zipped[i] = binary.charCodeAt(i);
  return bytesOf(new Response(new Blob([zipped]).stream().pipeThrough(new DecompressionStream('gzip'))));
}

export async function embeddedSource(data: PageData): Promise<Source> {
  const meshes = new Map<string, MeshFile>();
  for (const mesh of data.meshes) {
    const companions = new Map<string, Bytes>();
    for (const [name, content] of mesh.companions) companions.set(name, await unpack(content));
    meshes.set(mesh.reference, { content: await unpack(mesh.content), companions });
  }
  return { ...data, meshes, scene: data.scene && (await unpackScene(data.scene, unpack)) };
}

/** A browser tells only a file's name, not its folder, so a path is matched by its last part. */
function named(files: readonly File[], path: string): File | undefined {
  const names = spellings(path).map((spelling) => spelling.split('/').at(-1));
  return files.find((file) => names.includes(file.name));
}

async function droppedMesh(files: readonly File[], file: File): Promise<MeshFile> {
  const content = await bytesOf(file);
  const companions = new Map<string, Bytes>();
  const wanted = new Set(MESH_FORMATS.get(extensionOf(file.name))?.companions?.(content));
  for (const name of wanted) {
    const companion = named(files, name);
    if (!companion) continue;
    const bytes = await bytesOf(companion);
    companions.set(name, bytes);
    for (const more of COMPANION_FORMATS.get(extensionOf(name))?.companions?.(bytes) ?? []) wanted.add(more);
  }
  return { content, companions };
}

/** The meshes that the robot names: from among `files`, or else kept from `earlier` if that is the same robot. */
async function gatherMeshes(description: Description, files: readonly File[], earlier?: Source) {
  const kept = earlier?.description.robot.name === description.robot.name ? earlier.meshes : undefined;
  const meshes = new Map<string, MeshFile>();
  const reasons = new Map<string, string>();
  for (const reference of meshReferences(readVisuals(description.urdf))) {
    const file = named(files, reference);
    const mesh = file ? await droppedMesh(files, file) : kept?.get(reference);
    if (mesh) meshes.set(reference, mesh);
    else reasons.set(reference, 'the page cannot look for files: drop them on it too');
  }
  return { meshes, notes: missingMeshNotes(reasons) };
}

const isPartOfLooks = ({ name }: File): boolean =>
  MESH_FORMATS.has(extensionOf(name)) || COMPANION_FORMATS.has(extensionOf(name));

/** The robot among `files`: a URDF if there is one, as a package holds other YAML than DH tables. */
export function robotFileOf(files: readonly File[]): File | undefined {
  return files.find(({ name }) => extensionOf(name) === 'urdf') ?? files.find((file) => !isPartOfLooks(file));
}

export async function textOf(file: File): Promise<string> {
  if (file.size <= MOST_BYTES) return decodeText(await bytesOf(file));
  throw new FileError({ file: file.name }, 'file', `The file is larger than ${MOST_BYTES / 2 ** 20} MiB.`);
}

/** Throws an InputError for a bad robot file. Meshes that come without a robot are for the one on show. */
export async function droppedSource(files: readonly File[], earlier?: Source, tip?: string): Promise<Source> {
  const file = robotFileOf(files);
  if (!file) {
    const isWanted = (reference: string) => named(files, reference);
    if (earlier && meshReferences(readVisuals(earlier.description.urdf)).some(isWanted)) {
      return { ...earlier, ...(await gatherMeshes(earlier.description, files, earlier)) };
    }
    throw new FileError(
      { file: files[0].name },
      'file',
      "This is not a URDF or DH file, nor one of this robot's meshes.",
    );
  }
  const text = await textOf(file);
  const description = parseDescription(text, { fileName: file.name, tip });
  return {
    description,
    options: {},
    isTable: !isXml(text),
    ...(await gatherMeshes(description, files, earlier)),
  };
}

/** The same robot between other links. Limits that came from a DH table or a limits file are not in its URDF. */
export function rechained(source: Source, ends: Pick<ArmOptions, 'base' | 'tip'>): Source {
  const { urdf, chain } = source.description;
  const options = ends.tip === chain.tip ? source.options : { ...source.options, tool: undefined };
  const description = parseDescription(urdf, { ...options, ...ends });
  const joints = description.chain.joints.map(
    (joint) => chain.joints.find(({ name }) => name === joint.name) ?? joint,
  );
  return {
    ...source,
    options,
    joints: undefined,
    scene: source.scene && movedScene(source.scene, source.description, description),
    description: { ...description, chain: { ...description.chain, joints } },
  };
}

/** The same obstacles in the same places, for another chain of the robot. Where a joint lies between the two bases, it is at rest. */
function movedScene(scene: Surroundings, from: Description, to: Description): Surroundings {
  const { obstacles = [], allowed = [], joints = [] } = scene.contents ?? {};
  const held = joints.filter(([name]) => !to.chain.joints.some((joint) => joint.name === name));
  const atRest = postureValues({ robot: to.robot, chain: { ...to.chain, joints: [] } }, [], held);
  const newFromOld = linkPoses(to.robot, to.chain.base, atRest).get(from.chain.base);
  if (!newFromOld)
    throw new InputError('base', 'That base is not connected to the one that the obstacles are placed in.');
  const moved = obstacles.map((each) =>
    each.link === undefined ? { ...each, pose: compose(newFromOld, each.pose) } : each,
  );
  return { ...scene, alwaysTouching: undefined, contents: { obstacles: moved, allowed, joints: held } };
}
