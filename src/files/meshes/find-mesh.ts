// Where on disk a mesh's `filename` points.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { spellings } from '../../description/shapes/mesh-formats.js';
import { splitPath } from '../../runtime/paths.js';
import { nearbyPackages, packagesIn } from '../xacro/nearby-packages.js';

export const isPackage = (folder: string): boolean => existsSync(join(folder, 'package.xml'));

/** From a `filename` to the path of that file, or to undefined if there is none. */
export type MeshFinder = (reference: string) => string | undefined;

/**
 * Finds the meshes that `file` names. Without a file, as for a description from a topic, a relative path has no meaning.
 * `packages` are folders that are, or hold, ROS packages.
 */
export function meshFinder(
  file: string | undefined,
  env = process.env,
  packages: readonly string[] = [],
): MeshFinder {
  // A relative path is meant from the file's folder, or else from its package, which holds that folder.
  const around = file === undefined ? [] : [dirname(file), dirname(dirname(file))];
  const bare = around.filter((folder) => !isPackage(folder));
  let given: Map<string, string> | undefined;
  let nearby: Map<string, string> | undefined;
  let renamed: string | undefined;

  const packageFolders = (name: string): string[] => {
    given ??= packagesIn(packages);
    nearby ??= file === undefined ? new Map() : nearbyPackages(file);
    // The copy near the file comes before the one in ROS, as it is the one being worked on.
    const named = [
      given.get(name) ?? [],
      packages.map((folder) => join(folder, name)),
      nearby.get(name) ?? [],
      splitPath(env.AMENT_PREFIX_PATH).map((prefix) => join(prefix, 'share', name)),
      [...splitPath(env.ROS_PACKAGE_PATH), ...bare].map((folder) => join(folder, name)),
    ].flat();
    // The file's own folder may be a package that was copied under another name. It can stand for only one
    // package: a gripper's meshes/base.stl is not the arm's.
    return (renamed ?? name) === name ? [...named, ...bare] : named;
  };

  const find = (reference: string): string | undefined => {
    const [, name, rest] = /^(?:package|model):\/\/([^/]+)\/(.*)$/s.exec(reference) ?? [];
    if (name) {
      const folder = packageFolders(name).find((each) => existsSync(join(each, rest)));
      if (folder !== undefined && bare.includes(folder)) renamed = name;
      return folder && join(folder, rest);
    }
    const path = reference.replace(/^file:\/\/(localhost(?=\/))?/, '');
    return (isAbsolute(path) ? [path] : around.map((folder) => resolve(folder, path))).find(existsSync);
  };
  return (reference) =>
    spellings(reference).reduce<string | undefined>((found, each) => found ?? find(each), undefined);
}
