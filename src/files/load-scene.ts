import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Arm } from '../arm/arm.js';
import { buildScene, descriptionOf, SCENE_KEYS, type SceneOptions } from '../arm/create-scene.js';
import type { Scene } from '../collision/scene.js';
import { FileError } from '../description/file-error.js';
import { MeshFault } from '../description/shapes/mesh-fault.js';
import type { MeshSource } from '../description/shapes/mesh-library.js';
import { readerFor } from '../description/shapes/read-mesh.js';
import { checkKeys } from '../model/checks.js';
import { loadSrdf, pathOf } from './load-arm.js';
import { meshFinder } from './meshes/find-mesh.js';
import { NOT_FOUND, openMesh } from './meshes/mesh-file.js';
import { readTextFile } from './read-text-file.js';

type Path = string | URL;

export interface LoadSceneOptions extends SceneOptions {
  /** An SRDF, for the pairs of links that it turns off. Default: the one that the arm was loaded with. */
  srdf?: Path;
  /** A scene file, in YAML or JSON. */
  file?: Path;
  /** Folders that hold ROS packages, besides the sourced ones and those near the robot's file. */
  packages?: Path | readonly Path[];
}

/**
 * The arm's body, from the <collision> shapes of its description, among the obstacles of a scene file. Throws an
 * InputError that names the file, the link and the cause.
 */
export async function loadScene(arm: Arm, options: LoadSceneOptions = {}): Promise<Scene> {
  checkKeys('options', options, [...SCENE_KEYS, 'packages']);
  const description = descriptionOf(arm);
  const packages = [options.packages ?? []].flat().map(packageFolder);
  const file = options.file === undefined ? undefined : pathOf('file', options.file);
  return buildScene(description, options, {
    srdf: options.srdf === undefined ? undefined : await loadSrdf(options.srdf),
    robotMeshes: meshesNamedIn(description.file, packages),
    sceneFile:
      file === undefined
        ? undefined
        : { text: await readTextFile(file), name: file, meshes: meshesNamedIn(resolve(file), packages) },
  });
}

function packageFolder(path: Path): string {
  const folder = pathOf('packages', path);
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return resolve(folder);
  throw new FileError({ file: folder }, 'packages', 'There is no such folder of packages.');
}

function meshesNamedIn(file: string | undefined, packages: readonly string[]): MeshSource {
  const find = meshFinder(file, process.env, packages);
  const findOrAdvise = (reference: string): string | undefined => {
    const path = find(reference);
    if (path !== undefined || !reference.startsWith('package://')) return path;
    throw new MeshFault(`${NOT_FOUND}. Source its package, or give the folder that holds it in packages`);
  };
  return (reference) => openMesh(reference, findOrAdvise, readerFor).bytes;
}
