// The kinds of file that a robot's meshes come in: how to tell one by its content, and which others it names.
import { isBinaryStl } from './read-stl.js';

export interface FileFormat {
  /** Whether the content is what the file's extension claims. */
  matches(bytes: Uint8Array): boolean;
  /** The files that this one needs, as it spells them. */
  companions?(bytes: Uint8Array): string[];
}

/** Enough to get past the comments that exporters put first. */
const HEAD_BYTES = 65536;
/** A GLB file's JSON follows a 12-byte header, its own length and its chunk type. */
const GLB_JSON_LENGTH_AT = 12;
const GLB_JSON_AT = 20;

const text = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);
const headHas = (pattern: RegExp) => (bytes: Uint8Array) => pattern.test(text(bytes.subarray(0, HEAD_BYTES)));
const startsWith = (magic: number[]) => (bytes: Uint8Array) => magic.every((byte, i) => bytes[i] === byte);
const captures = (pattern: RegExp) => (bytes: Uint8Array) =>
  Array.from(text(bytes).matchAll(pattern), (match) => match[1].trim());
const uint32At = (bytes: Uint8Array, at: number): number =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength).getUint32(at, true);

/** The files that a glTF document names, or undefined if the text is not one. */
function gltfFiles(json: Uint8Array): string[] | undefined {
  type Sources = { uri?: string }[];
  try {
    const gltf = JSON.parse(text(json)) as { meshes?: unknown; buffers?: Sources; images?: Sources };
    const sources = [...(gltf.buffers ?? []), ...(gltf.images ?? [])];
    return gltf.meshes
      ? sources.flatMap(({ uri }) => (!uri || uri.startsWith('data:') ? [] : uri))
      : undefined;
  } catch {
    return undefined;
  }
}

function glbFiles(bytes: Uint8Array): string[] | undefined {
  if (bytes.length < GLB_JSON_AT || text(bytes.subarray(0, 4)) !== 'glTF') return undefined;
  return gltfFiles(bytes.subarray(GLB_JSON_AT, GLB_JSON_AT + uint32At(bytes, GLB_JSON_LENGTH_AT)));
}

export const MESH_FORMATS: ReadonlyMap<string, FileFormat> = new Map<string, FileFormat>([
  ['stl', { matches: (bytes) => isBinaryStl(bytes) || headHas(/^\s*solid[^]*\bfacet\s+normal\b/i)(bytes) }],
  [
    'dae',
    {
      matches: (bytes) =>
        headHas(/<COLLADA[\s>]/)(bytes) && text(bytes.subarray(-HEAD_BYTES)).includes('</COLLADA>'),
      companions: captures(/<image[\s>](?:(?!<\/image>)[^])*?<init_from>([^<]+)</g),
    },
  ],
  ['obj', { matches: headHas(/^\s*v\s+[-+.\d]/m), companions: captures(/^mtllib\s+(.+)$/gm) }],
  ['gltf', { matches: (bytes) => !!gltfFiles(bytes), companions: (bytes) => gltfFiles(bytes) ?? [] }],
  ['glb', { matches: (bytes) => !!glbFiles(bytes), companions: (bytes) => glbFiles(bytes) ?? [] }],
]);

const JPEG: FileFormat = { matches: startsWith([0xff, 0xd8, 0xff]) };

export const COMPANION_FORMATS: ReadonlyMap<string, FileFormat> = new Map<string, FileFormat>([
  // A glTF buffer is bare numbers, with no mark to know it by.
  ['bin', { matches: () => true }],
  ['mtl', { matches: headHas(/^\s*newmtl\s/m), companions: captures(/^\s*map_Kd\s+(?:-.*\s)?(\S.*)$/gm) }],
  ['png', { matches: startsWith([0x89, 0x50, 0x4e, 0x47]) }],
  ['jpg', JPEG],
  ['jpeg', JPEG],
]);

/** In lower case, without the dot. */
export const extensionOf = (path: string): string => /\.([^./\\]+)$/.exec(path)?.[1].toLowerCase() ?? '';

/** A name as written and, where that differs, read as a URL: files spell a space both ways. */
export function spellings(name: string): string[] {
  const plain = name.replaceAll('\\', '/');
  try {
    return [...new Set([plain, decodeURIComponent(plain)])];
  } catch {
    return [plain];
  }
}
