// From a robot's description, and the files that go with it, to a scene.
import { Scene } from '../collision/scene.js';
import { decodeText } from '../description/decode-text.js';
import type { Description } from '../description/description.js';
import { FileError, located, type Place } from '../description/file-error.js';
import { parseSceneFile } from '../description/scene-file.js';
import { readBody } from '../description/shapes/link-shapes.js';
import { MeshFault } from '../description/shapes/mesh-fault.js';
import { MeshLibrary, type MeshSource } from '../description/shapes/mesh-library.js';
import { disabledCollisions, parseSrdf, type Srdf } from '../description/srdf.js';
import { checkKeys } from '../model/checks.js';
import { InputError, offerChoices, show } from '../model/input-error.js';
import { Arm } from './arm.js';

export interface SceneOptions {
  /** The distance that motions keep from obstacles, in m. Default: 0. */
  clearance?: number;
  /** Links to leave out. Any other link whose mesh cannot be read is an error. */
  unchecked?: readonly string[];
}

type Bytes = Uint8Array | ArrayBuffer;
/** Text stands for itself, in UTF-8. */
type Content = string | Bytes;

export interface CreateSceneOptions extends SceneOptions {
  /** An SRDF, for the pairs of links that it turns off. Default: the one that the arm was read with. */
  srdf?: Content;
  /** A scene file. */
  file?: Content;
  /** The content of each mesh file, by the name that the URDF or the scene file gives it. */
  meshes?: Record<string, Content> | ReadonlyMap<string, Content> | ((name: string) => Content | undefined);
}

/** The files of a scene, wherever they come from. */
export interface SceneSources {
  readonly srdf?: Srdf;
  readonly robotMeshes: MeshSource;
  readonly sceneFile?: { readonly text: string; readonly name?: string; readonly meshes: MeshSource };
}

export const SCENE_KEYS = ['srdf', 'file', 'clearance', 'unchecked'];

/** `loadScene` from the contents of files, for a browser. Throws an InputError that names the cause. */
export function createScene(arm: Arm, options: CreateSceneOptions = {}): Scene {
  checkKeys('options', options, [...SCENE_KEYS, 'meshes']);
  const { srdf, file, meshes = {} } = options;
  if (meshes === null || (typeof meshes !== 'object' && typeof meshes !== 'function')) {
    throw new InputError('meshes', `meshes must map each mesh's name to its bytes, but is ${show(meshes)}.`);
  }
  const contentOf = (name: string): unknown => {
    if (typeof meshes === 'function') return meshes(name);
    if (meshes instanceof Map) return meshes.get(name);
    return Object.getOwnPropertyDescriptor(meshes, name)?.value;
  };
  const source: MeshSource = (name) => {
    const content = contentOf(name);
    if (content === undefined) throw new MeshFault('it is not in the option meshes');
    return bytesOf(`The mesh ${show(name)}`, content);
  };
  return buildScene(descriptionOf(arm), options, {
    srdf: srdf === undefined ? undefined : parseSrdf(decodeText(bytesOf('srdf', srdf))),
    robotMeshes: source,
    sceneFile: file === undefined ? undefined : { text: decodeText(bytesOf('file', file)), meshes: source },
  });
}

export function descriptionOf(arm: Arm): Description {
  if (arm instanceof Arm) return arm.description;
  throw new InputError('arm', `arm must be an Arm, from loadArm or parseArm, but is ${show(arm)}.`);
}

function bytesOf(field: string, content: unknown): Uint8Array {
  if (typeof content === 'string') return new TextEncoder().encode(content);
  if (content instanceof Uint8Array) return content;
  if (content instanceof ArrayBuffer) return new Uint8Array(content);
  throw new InputError(field, `${field} must be text or bytes, but is ${show(content)}.`);
}

export function buildScene(description: Description, options: SceneOptions, sources: SceneSources): Scene {
  const { chain, robot } = description;
  const { robotMeshes, sceneFile, srdf = description.srdf } = sources;
  const unchecked = readLinks('unchecked', options.unchecked ?? [], robot.links);
  const cell =
    sceneFile &&
    parseSceneFile(sceneFile.text, sceneFile.name, description, new MeshLibrary(sceneFile.meshes));
  const { shapes, warnings } = readBody(description, new MeshLibrary(robotMeshes), unchecked);
  const allowed = srdf ? disabledPairs(srdf, [...new Set(shapes.map(({ link }) => link))]) : [];
  if (srdf && srdf.disabledPairs.length > 0 && allowed.length === 0 && shapes.length > 0) {
    warnings.push(located(srdf, "None of the pairs that it disables has two of this robot's shaped links."));
  }
  warnings.push(...(cell?.warnings ?? []));

  const scene = new Scene({ chain, robot, shapes, allowed, clearance: options.clearance, warnings });
  if (!cell) return scene;
  for (const joint of cell.joints) blame(joint, () => scene.setJoints({ [joint.name]: joint.value }));
  for (const { place, spec, attachment } of cell.obstacles) {
    if (!attachment) blame(place, () => scene.add(spec));
    else
      blame(attachment, () =>
        scene.attach(spec, attachment.link, { at: attachment.at, touch: attachment.touch }),
      );
  }
  for (const entry of cell.allowed) blame(entry, () => scene.allow(entry.pair[0], entry.pair[1]));
  return scene;
}

function readLinks(field: string, given: unknown, links: readonly string[]): readonly string[] {
  if (!Array.isArray(given)) {
    throw new InputError(field, `${field} must be a list of links, but is ${show(given)}.`);
  }
  const names = given as readonly string[];
  for (const name of names) {
    if (!links.includes(name)) {
      throw new InputError(
        field,
        `${field} has ${show(name)}, which is not a link. ${offerChoices(String(name), links)}`,
      );
    }
  }
  return names;
}

function disabledPairs(srdf: Srdf, links: readonly string[]): [string, string][] {
  const isDisabled = disabledCollisions(srdf);
  return links.flatMap((a, i) =>
    links.slice(0, i).flatMap((b): [string, string][] => (isDisabled(a, b) ? [[a, b]] : [])),
  );
}

/** Gives the scene's own refusal the file and the line. */
function blame(place: Place, change: () => void): void {
  try {
    change();
  } catch (error) {
    throw error instanceof InputError ? new FileError(place, error.field, error.message) : error;
  }
}
