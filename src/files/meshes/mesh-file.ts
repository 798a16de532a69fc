// A description may come from anyone, over a topic, and can name any path. So nothing is downloaded, and a file is
// opened only if it is a regular file whose name, and the name that it links to, are a mesh's.
import { readFileSync, realpathSync, statSync } from 'node:fs';
import { MeshFault } from '../../description/shapes/mesh-fault.js';
import { extensionOf } from '../../description/shapes/mesh-formats.js';
import { checkFetched, checkMeshSize } from '../../description/shapes/read-mesh.js';
import type { MeshFinder } from './find-mesh.js';

export interface MeshFile {
  /** With links followed. */
  readonly path: string;
  readonly bytes: Buffer;
}

export const NOT_FOUND = 'no such file was found';
export const NOT_A_MESH = 'the file is damaged or is not a mesh';

/** The file that `reference` names. `checkFormat` refuses a name that is not of a wanted format. Throws a MeshFault. */
export function openMesh(
  reference: string,
  find: MeshFinder,
  checkFormat: (name: string) => unknown,
): MeshFile {
  if (/^(?!(file|package|model):)\w+:\/\//i.test(reference)) throw new MeshFault('nothing is downloaded');
  checkFormat(reference);
  const path = find(reference);
  if (path === undefined) throw new MeshFault(NOT_FOUND);
  return readRegularFile(path);
}

/** Throws a MeshFault. */
export function readRegularFile(named: string): MeshFile {
  try {
    const path = realpathSync(named);
    const info = statSync(path);
    if (extensionOf(path) !== extensionOf(named) || !info.isFile()) throw new MeshFault(NOT_A_MESH);
    checkMeshSize(info.size);
    const bytes = readFileSync(path);
    checkFetched(bytes);
    return { path, bytes };
  } catch (error) {
    if (error instanceof MeshFault) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    throw new MeshFault(`the file cannot be read (${code ?? message})`);
  }
}
