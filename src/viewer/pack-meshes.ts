// Reads a robot's meshes for the page. A page gets passed around, so a file is taken only if its content, too, says
// that it is a mesh.
import { realpath } from 'node:fs/promises';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { MeshFault } from '../description/shapes/mesh-fault.js';
import {
  COMPANION_FORMATS,
  extensionOf,
  MESH_FORMATS,
  spellings,
  type FileFormat,
} from '../description/shapes/mesh-formats.js';
import { isPackage, meshFinder, type MeshFinder } from '../files/meshes/find-mesh.js';
import { NOT_A_MESH, openMesh, readRegularFile, type MeshFile } from '../files/meshes/mesh-file.js';
import { missingMeshNotes } from './mesh-notes.js';
import type { Packed, PackedMesh } from './page-data.js';
import { meshReferences, readVisuals } from './visuals.js';

/** For all of a robot's files together. In base64, more might not fit in one JavaScript string. */
const MOST_MIB = 300;

interface CheckedFile extends MeshFile {
  readonly format: FileFormat;
}

export const pack = async (bytes: Uint8Array): Promise<Packed> =>
  (await promisify(gzip)(bytes)).toString('base64');

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

function packageAround(folder: string): string | undefined {
  if (isPackage(folder)) return folder;
  return dirname(folder) === folder ? undefined : packageAround(dirname(folder));
}

function checkDrawable(name: string): void {
  if (!MESH_FORMATS.has(extensionOf(name))) throw new MeshFault('the format is not STL, DAE, OBJ or glTF');
}

class MeshReader {
  private bytesLeft = MOST_MIB * 2 ** 20;

  constructor(private readonly find: MeshFinder) {}

  async mesh(reference: string): Promise<PackedMesh> {
    const file = this.accept(openMesh(reference, this.find, checkDrawable), MESH_FORMATS);

    // A mesh may draw on the files of its own package; outside a package, on those of its own folder.
    const folder = dirname(file.path);
    const home = packageAround(folder) ?? folder;
    const companions = new Map<string, Packed>();
    await this.addCompanions(file, home, companions);
    return { reference, content: await pack(file.bytes), companions: [...companions] };
  }

  private async addCompanions(file: CheckedFile, home: string, found: Map<string, Packed>): Promise<void> {
    for (const name of file.format.companions?.(file.bytes) ?? []) {
      for (const spelling of spellings(name)) {
        if (found.has(name)) break;
        // The page does without a texture, and says so if it is a buffer that is missing.
        const companion = await this.companion(resolve(dirname(file.path), spelling), home).catch(
          () => undefined,
        );
        if (!companion) continue;
        found.set(name, await pack(companion.bytes));
        await this.addCompanions(companion, home, found);
      }
    }
  }

  private async companion(named: string, home: string): Promise<CheckedFile | undefined> {
    const isWanted = COMPANION_FORMATS.has(extensionOf(named)) && isInside(home, await realpath(named));
    return isWanted ? this.accept(readRegularFile(named), COMPANION_FORMATS) : undefined;
  }

  private accept(file: MeshFile, formats: ReadonlyMap<string, FileFormat>): CheckedFile {
    const format = formats.get(extensionOf(file.path));
    if (file.bytes.length > this.bytesLeft)
      throw new MeshFault(`the meshes come to more than ${MOST_MIB} MiB`);
    if (!format?.matches(file.bytes)) throw new MeshFault(NOT_A_MESH);
    this.bytesLeft -= file.bytes.length;
    return { ...file, format };
  }
}

/** The meshes of the URDF's visuals, and notes on those that had to be left out. */
export async function packMeshes(
  urdf: string,
  robotFile: string,
  packages?: readonly string[],
): Promise<{ meshes: PackedMesh[]; notes: string[] }> {
  const reader = new MeshReader(meshFinder(robotFile, process.env, packages));
  const meshes: PackedMesh[] = [];
  const reasons = new Map<string, string>();
  for (const reference of meshReferences(readVisuals(urdf))) {
    try {
      meshes.push(await reader.mesh(reference));
    } catch (error) {
      if (!(error instanceof MeshFault)) throw error;
      reasons.set(reference, error.message);
    }
  }
  return { meshes, notes: missingMeshNotes(reasons) };
}
