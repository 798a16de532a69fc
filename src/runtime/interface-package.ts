import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { findPrefix, indexPath } from './ament.js';

/** The definitions of one ROS package's messages, services and actions. */
export interface InterfacePackage {
  name: string;
  /** Text by relative path, such as msg/Status.msg, in sorted order. */
  files: Record<string, string>;
}

export const INTERFACE_INDEX = 'rosidl_interfaces';
const KINDS = ['action', 'msg', 'srv'];
/** Older ROS also installs the halves of a service, as Name_Request.msg. No interface of its own has a _. */
const DEFINITION = /^(?:action|msg|srv)\/[A-Za-z\d]+\.(?:action|msg|srv)$/;
const QUALIFIED_TYPE = /^\s*(\w+)\/\w+/gm;

/** The definitions in the msg, srv and action folders under `folder`. */
export function readSourcePackage(name: string, folder: string): InterfacePackage {
  const kinds = KINDS.filter((kind) => existsSync(join(folder, kind)));
  const paths = kinds.flatMap((kind) => readdirSync(join(folder, kind)).map((file) => `${kind}/${file}`));
  return readDefinitions(name, folder, paths);
}

/** The definitions of a package that the environment has sourced. */
export function readSourcedPackage(name: string, env: NodeJS.ProcessEnv): InterfacePackage | undefined {
  const prefix = findPrefix(name, env, INTERFACE_INDEX);
  if (prefix === undefined) return undefined;
  const paths = readFileSync(indexPath(prefix, INTERFACE_INDEX, name), 'utf8').split('\n');
  return readDefinitions(name, join(prefix, 'share', name), paths);
}

function readDefinitions(name: string, folder: string, paths: string[]): InterfacePackage {
  const definitions = paths.filter((path) => DEFINITION.test(path)).sort();
  const entries = definitions.map((path) => [path, readFileSync(join(folder, path), 'utf8')] as const);
  return { name, files: Object.fromEntries(entries) };
}

/**
 * The definitions as `distro` has them: a field marked `# since kilted` is left out before Kilted. Distributions
 * are named in alphabetical order, and `rolling` sorts after all so far.
 */
export function asInDistro({ name, files }: InterfacePackage, distro = 'jazzy'): InterfacePackage {
  const entries = Object.entries(files).map(([path, text]) => {
    const kept = text.replace(/^.* # since (\w+)\n/gm, (line, since: string) => (distro < since ? '' : line));
    return [path, kept] as const;
  });
  return { name, files: Object.fromEntries(entries) };
}

/** The other packages whose types the definitions use. */
export function dependenciesOf({ name, files }: InterfacePackage): string[] {
  const types = Object.values(files).flatMap((text) => [...text.matchAll(QUALIFIED_TYPE)]);
  return [...new Set(types.map((match) => match[1]))].filter((other) => other !== name).sort();
}

/** Writes texts under `folder`, each at its relative path. */
export function writeFiles(folder: string, files: Record<string, string>): void {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
}
