// Binary STL is an 80-byte header, a count, and 50 bytes for each triangle. Its header may start with "solid", as
// ASCII STL does, so the two are told apart by the zero bytes that only a binary file has.
import type { Mesh } from '../../model/shapes.js';
import { decodeText, wideEncoding } from '../decode-text.js';
import { checkTriangleCount, MeshBuilder } from './mesh-builder.js';
import { MeshFault, numbersIn } from './mesh-fault.js';

const HEADER_BYTES = 84;
const TRIANGLE_BYTES = 50;
/** Each triangle opens with a normal, which nothing here needs. */
const NORMAL_BYTES = 12;
/** Some exporters pad the end. Any more bytes would be triangles that the count leaves out. */
const MOST_PADDING = HEADER_BYTES - 1;

const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
const countOf = (bytes: Uint8Array): number => viewOf(bytes).getUint32(HEADER_BYTES - 4, true);

/** Whether the file is as long as its count of triangles says. */
export function isBinaryStl(bytes: Uint8Array): boolean {
  if (bytes.length < HEADER_BYTES) return false;
  const spare = bytes.length - HEADER_BYTES - TRIANGLE_BYTES * countOf(bytes);
  return spare >= 0 && spare <= MOST_PADDING;
}

export function readStl(bytes: Uint8Array): Mesh {
  if (isBinaryStl(bytes)) return readBinary(bytes);
  const head = bytes.subarray(0, HEADER_BYTES);
  const isText = !head.includes(0) || wideEncoding(head) !== undefined;
  if (isText && /^\s*solid/i.test(decodeText(head))) return readAscii(decodeText(bytes));
  if (bytes.length < HEADER_BYTES || !head.includes(0))
    throw new MeshFault('the file is cut short or is not an STL mesh');
  const held = Math.floor((bytes.length - HEADER_BYTES) / TRIANGLE_BYTES);
  throw new MeshFault(
    `the file is cut short or damaged: it counts ${countOf(bytes)} triangles, and holds ${held}`,
  );
}

function readBinary(bytes: Uint8Array): Mesh {
  const count = countOf(bytes);
  checkTriangleCount(count);
  const view = viewOf(bytes);
  const vertices = new Float64Array(9 * count);
  for (let triangle = 0; triangle < count; triangle++) {
    const at = HEADER_BYTES + TRIANGLE_BYTES * triangle + NORMAL_BYTES;
    for (let i = 0; i < 9; i++) vertices[9 * triangle + i] = view.getFloat32(at + 4 * i, true);
  }
  return { vertices, triangles: new Uint32Array(3 * count).map((_, i) => i) };
}

function readAscii(text: string): Mesh {
  const mesh = new MeshBuilder();
  const damaged = new MeshFault('the file is damaged: a facet is not a loop of three vertices');
  let face: number[] = [];
  let last = '';
  // A solid's name is free text, and is skipped to the end of its line.
  const statements = /\b(?:end ?)?solid\b(?:(?!facet\s+normal).)*|\bvertex\s+(\S+\s+\S+\s+\S+)|\bendloop\b/gi;
  for (const [statement, coordinates] of text.matchAll(statements)) {
    last = statement;
    if (coordinates) face.push(mesh.addVertex(numbersIn(coordinates)));
    else if (/^endloop/i.test(statement)) {
      if (face.length !== 3) throw damaged;
      mesh.addFace(face);
      face = [];
    }
  }
  if (!/^end\s?solid/i.test(last))
    throw new MeshFault('the file is cut short: it does not end with "endsolid"');
  if (face.length > 0) throw damaged;
  return mesh.build();
}
