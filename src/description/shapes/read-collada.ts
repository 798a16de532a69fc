// Collada (.dae): a tree of nodes, each with its transforms, that places geometries. As in RViz and MoveIt, the
// file's <unit> is applied and its <up_axis> is not.
import { mat4, vec3 } from 'gl-matrix';
import type { Mesh } from '../../model/shapes.js';
import { MOST_MESH_NODES, MOST_NESTING } from '../caps.js';
import { decodeText } from '../decode-text.js';
import { FileError } from '../file-error.js';
import { childNamed, childrenNamed, readXml, type Element } from '../text/xml.js';
import { MeshBuilder } from './mesh-builder.js';
import { MeshFault, numbersIn } from './mesh-fault.js';
import { spellings } from './mesh-formats.js';

const damaged = (what: string): MeshFault => new MeshFault(`the file is damaged: ${what}`);
const unsupported = ({ name }: Element): MeshFault =>
  new MeshFault(`the file has a <${name}>, which is not read: export it as plain triangles`);

/** gl-matrix would make float32 ones. */
const identity = (): mat4 => mat4.identity(new Float64Array(16));

/** How many numbers each kind of transform has, and its matrix. */
const TRANSFORMS = new Map<string, [count: number, matrixOf: (values: number[]) => mat4 | null]>([
  ['matrix', [16, (rows) => mat4.transpose(identity(), rows)]],
  ['translate', [3, (offset) => mat4.fromTranslation(identity(), offset)]],
  ['scale', [3, (factors) => mat4.fromScaling(identity(), factors)]],
  ['rotate', [4, (turn) => mat4.fromRotation(identity(), (turn[3] / 180) * Math.PI, turn)]],
]);

export function readCollada(bytes: Uint8Array): Mesh {
  const root = readDocument(bytes);
  const [metres] = numbersIn(childNamed(childNamed(root, 'asset'), 'unit')?.attributes.meter ?? '1');
  if (!(metres > 0)) throw damaged('its <unit> is not a length');
  const document = new ColladaDocument(root);
  const instance = childNamed(childNamed(root, 'scene'), 'instance_visual_scene');
  const scene = instance
    ? document.find('visual_scene', instance.attributes.url)
    : childNamed(childNamed(root, 'library_visual_scenes'), 'visual_scene');
  if (!scene) throw damaged('it has no <visual_scene>');
  document.place(scene, mat4.fromScaling(identity(), [metres, metres, metres]), 0);
  return document.mesh.build();
}

function readDocument(bytes: Uint8Array): Element {
  try {
    const root = readXml(decodeText(bytes).replace(/\r\n?/g, '\n'));
    if (root.name === 'COLLADA') return root;
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    throw new MeshFault(`the file is cut short or damaged: its XML is not well-formed at line ${error.line}`);
  }
  throw new MeshFault('the file is not a Collada mesh');
}

class ColladaDocument {
  readonly mesh = new MeshBuilder();
  /** By "tag #id": exporters give one id to elements of different kinds. */
  private readonly elements = new Map<string, Element>();
  private readonly surfaces = new Map<Element, Surface>();
  private nodesLeft = MOST_MESH_NODES;

  constructor(root: Element) {
    const index = (element: Element): void => {
      const key = `${element.name} #${element.attributes.id}`;
      if (!this.elements.has(key)) this.elements.set(key, element);
      element.children.forEach(index);
    };
    index(root);
  }

  find(tag: string, url = ''): Element {
    const [found] = spellings(url).flatMap((spelling) => this.elements.get(`${tag} ${spelling}`) ?? []);
    if (found) return found;
    throw damaged(`it refers to a <${tag}> ${JSON.stringify(url)} that it does not have`);
  }

  place(node: Element, fileFromParent: mat4, depth: number): void {
    if (depth > MOST_NESTING || --this.nodesLeft < 0) throw damaged('its nodes repeat without end');
    const fileFromNode = mat4.copy(identity(), fileFromParent);
    for (const { name, text } of node.children) {
      const [count, matrixOf] = TRANSFORMS.get(name) ?? [];
      if (!matrixOf) continue;
      const values = numbersIn(text);
      if (values.length !== count) throw damaged(`a <${name}> does not have ${count} numbers`);
      // A turn about no axis has no matrix.
      mat4.multiply(fileFromNode, fileFromNode, matrixOf(values) ?? identity());
    }
    for (const child of node.children) {
      const { name, attributes } = child;
      if (name === 'node') this.place(child, fileFromNode, depth + 1);
      if (name === 'instance_node') this.place(this.find('node', attributes.url), fileFromNode, depth + 1);
      if (name === 'instance_geometry') this.addGeometry(this.find('geometry', attributes.url), fileFromNode);
      // A camera's node may have a <lookat>, which moves no geometry.
      const movesGeometry = (name === 'skew' || name === 'lookat') && !childNamed(node, 'instance_camera');
      if (name === 'instance_controller' || movesGeometry) throw unsupported(child);
    }
  }

  private addGeometry(geometry: Element, fileFromNode: mat4): void {
    const surface = this.surfaces.get(geometry) ?? this.readSurface(geometry);
    this.surfaces.set(geometry, surface);
    const mirrors = mat4.determinant(fileFromNode) < 0;
    const indices = surface.points.map((point) =>
      this.mesh.addVertex(vec3.transformMat4([0, 0, 0], point, fileFromNode) as number[]),
    );
    for (const face of surface.faces) {
      const corners = face.map((point) => indices[point]);
      this.mesh.addFace(mirrors ? corners.reverse() : corners);
    }
  }

  private readSurface(geometry: Element): Surface {
    const solid = childNamed(geometry, 'brep') ?? childNamed(geometry, 'convex_mesh');
    if (solid) throw unsupported(solid);
    const mesh = childNamed(geometry, 'mesh');
    const faces = mesh?.children.flatMap(facesOf) ?? [];
    return { points: mesh && faces.length > 0 ? this.pointsOf(mesh) : [], faces };
  }

  private pointsOf(mesh: Element): number[][] {
    const url = inputOf(childNamed(mesh, 'vertices'), 'POSITION')?.attributes.source;
    // Some exporters number the sources of each geometry anew, so its own come first.
    const source =
      mesh.children.find(({ attributes }) => `#${attributes.id}` === url) ?? this.find('source', url);
    const values = numbersIn(childNamed(source, 'float_array')?.text ?? '');
    const accessor = childNamed(childNamed(source, 'technique_common'), 'accessor')?.attributes ?? {};
    const [stride, offset] = [Number(accessor.stride ?? 3), Number(accessor.offset ?? 0)];
    if (!(stride >= 3 && offset >= 0)) throw damaged('its positions do not have three coordinates');
    const points = [];
    for (let at = offset; at + 3 <= values.length; at += stride) points.push(values.slice(at, at + 3));
    return points;
  }
}

interface Surface {
  readonly points: number[][];
  /** Indices into `points`. */
  readonly faces: number[][];
}

const inputOf = (element: Element | undefined, semantic: string): Element | undefined =>
  element && childrenNamed(element, 'input').find(({ attributes }) => attributes.semantic === semantic);

/** How each kind of element makes faces of one <p>'s corners. Lines have no faces. */
const SPLITTERS = new Map<string, (corners: number[], element: Element) => number[][]>([
  ['triangles', (corners) => split(corners, Array<number>(Math.ceil(corners.length / 3)).fill(3))],
  ['polylist', (corners, element) => split(corners, numbersIn(childNamed(element, 'vcount')?.text ?? ''))],
  ['polygons', (corners) => [corners]],
  ['trifans', (corners) => corners.slice(2).map((corner, i) => [corners[0], corners[i + 1], corner])],
  [
    'tristrips',
    (corners) =>
      corners.slice(2).map((corner, i) => [corners[i + (i % 2)], corners[i + 1 - (i % 2)], corner]),
  ],
]);

function facesOf(element: Element): number[][] {
  const splitter = SPLITTERS.get(element.name);
  if (!splitter) return [];
  // A polygon with holes, <ph>, is taken whole.
  const lists = [element, ...childrenNamed(element, 'ph')].flatMap((parent) => childrenNamed(parent, 'p'));
  // A <p> interleaves the indices of positions, normals and so on.
  const offsetOf = (input?: Element): number => Number(input?.attributes.offset ?? 0);
  const stride =
    childrenNamed(element, 'input').reduce((most, input) => Math.max(most, offsetOf(input)), 0) + 1;
  const offset = offsetOf(inputOf(element, 'VERTEX'));
  const faces = lists.flatMap(({ text }) =>
    splitter(
      numbersIn(text).filter((_, i) => i % stride === offset),
      element,
    ),
  );
  if (faces.length < Number(element.attributes.count))
    throw damaged(`a <${element.name}> has fewer faces than it counts`);
  // A polygon of one or two corners is a point or a line.
  return faces.filter((face) => face.length >= 3);
}

function split(corners: number[], sizes: number[]): number[][] {
  let at = 0;
  const faces = sizes.map((size) => corners.slice(at, (at += size)));
  if (at !== corners.length) throw damaged('its faces do not match their list of corners');
  return faces;
}
