// What the command hands to the page. It travels as JSON inside the HTML.
import type { SceneData } from '../collision/scene.js';
import type { ArmOptions, Description } from '../description/description.js';

/** The id of the element that holds it. */
export const PAGE_DATA_ID = 'page-data';

/** A file's bytes, gzipped and then in base64. */
export type Packed = string;

export interface PackedMesh {
  /** The `filename` that the URDF gives. */
  readonly reference: string;
  readonly content: Packed;
  /** The buffers, materials and textures that the mesh names, by the name that it uses. */
  readonly companions: readonly (readonly [name: string, content: Packed])[];
}

/** A scene without its robot, which the page has anyway. */
export type Surroundings = Omit<SceneData, 'chain' | 'robot'>;

export interface PackedScene {
  /** With every mesh emptied. */
  readonly surroundings: Surroundings;
  /** The vertices and the triangles of each mesh, first the links' and then the obstacles'. */
  readonly meshes: readonly (readonly [vertices: Packed, triangles: Packed])[];
}

export interface PageData {
  readonly description: Description;
  /** What still applies when another base or tip is chosen in the page. */
  readonly options: Pick<ArmOptions, 'tool' | 'softLimits'>;
  /** The URDF was made from a DH table, so its visuals are only placeholders. */
  readonly isTable: boolean;
  /** The posture to open at. */
  readonly joints?: readonly number[];
  readonly meshes: readonly PackedMesh[];
  /** Present if collisions are checked. */
  readonly scene?: PackedScene;
  /** Why the other meshes are missing, and what the scene warns of. */
  readonly notes: readonly string[];
  /** Why the file could not be read again; the rest is then its last good version. */
  readonly error?: string;
}

/** Without a "<", nothing in the robot's text can close the element that holds it. */
export const writePageData = (data: PageData): string => JSON.stringify(data).replaceAll('<', '\\u003c');

/** JSON writes an endless joint's limits as null. */
export const readPageData = (json: string): PageData =>
  JSON.parse(json, (key, value: unknown) => value ?? (key === 'lower' ? -Infinity : Infinity)) as PageData;
