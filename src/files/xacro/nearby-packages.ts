// Lets $(find pkg) and package:// work in a folder that was only cloned or unpacked, and never built.
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { decodeText } from '../../description/decode-text.js';

/** A file in src/repository/group/package/robots/model/urdf is this many folders below its workspace's `src`. */
const MOST_LEVELS_UP = 7;
/** Packages lie in a folder beside the file's, or in a repository there; in a workspace, one level deeper still. */
const LEVELS_DOWN = { workspace: 3, other: 2 };
/** Keeps the search short for a file that lies among very many folders. */
const MOST_FOLDERS = 5000;
const PACKAGE_NAME = /^\w[\w-]*$/;
const SKIPPED = /^(\.|node_modules$|build$|install$|log$)/;

/** The folders of the packages above and beside `file`, by name. Of two with one name, the nearer wins. */
export function nearbyPackages(file: string): Map<string, string> {
  const ancestors = ancestorsOf(file);
  return packagesIn(ancestors, (folder) => LEVELS_DOWN[basename(folder) === 'src' ? 'workspace' : 'other']);
}

/** The packages that these folders are or hold, by name. Of two with one name, the earlier wins. */
export function packagesIn(
  folders: readonly string[],
  levelsDown: (folder: string) => number = () => LEVELS_DOWN.workspace,
): Map<string, string> {
  const packages = new Map<string, string>();
  const add = (name: string | undefined, folder: string): void => {
    if (name !== undefined && PACKAGE_NAME.test(name) && !packages.has(name)) packages.set(name, folder);
  };
  for (const folder of folders) add(packageName(folder), folder);

  let budget = MOST_FOLDERS;
  const search = (parent: string, levels: number): void => {
    for (const folder of subfolders(parent)) {
      if (budget-- <= 0) return;
      if (folders.includes(folder) || existsSync(join(folder, 'COLCON_IGNORE'))) continue;
      const name = packageName(folder);
      add(name, folder);
      if (name === undefined && levels > 1) search(folder, levels - 1);
    }
  };
  for (const folder of folders) search(folder, levelsDown(folder));
  // A description copied out of its package often comes without the manifest.
  for (const folder of folders) add(basename(folder), folder);
  return packages;
}

/** Nearest first, up to a workspace's `src` or the home folder, and short of the root. */
function ancestorsOf(file: string): string[] {
  const folders = [dirname(file)];
  for (let last = folders[0]; folders.length < MOST_LEVELS_UP; last = dirname(last)) {
    const parent = dirname(last);
    if (basename(last) === 'src' || last === homedir() || parent === dirname(parent)) break;
    folders.push(parent);
  }
  return folders;
}

function subfolders(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter((entry) => (entry.isDirectory() || entry.isSymbolicLink()) && !SKIPPED.test(entry.name))
      .map((entry) => join(folder, entry.name))
      .sort();
  } catch {
    // A folder that cannot be listed offers no packages.
    return [];
  }
}

function packageName(folder: string): string | undefined {
  try {
    const manifest = decodeText(readFileSync(join(folder, 'package.xml')));
    return /<name>\s*([^<\s]+)\s*<\/name>/.exec(manifest.replace(/<!--.*?-->/gs, ''))?.[1];
  } catch {
    return undefined;
  }
}

/** Fills the empty folder `prefix` so that, on AMENT_PREFIX_PATH, it offers these packages. */
export function writePrefix(prefix: string, packages: ReadonlyMap<string, string>): void {
  const index = join(prefix, 'share/ament_index/resource_index/packages');
  mkdirSync(index, { recursive: true });
  for (const [name, folder] of packages) {
    if (name === 'ament_index') continue;
    writeFileSync(join(index, name), '');
    symlinkSync(folder, join(prefix, 'share', name));
  }
}
