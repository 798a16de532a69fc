// What an arm looks like: objects that each ride on one link.
import { Color, Group, Mesh, SRGBColorSpace, type Material, type Object3D } from 'three';
import type { Description } from '../../../description/description.js';
import { linksFixedTo } from '../../../model/tree.js';
import { bodyLinks } from '../../frames.js';
import type { Rgba, Visual } from '../../visuals.js';
import type { LoadedMesh } from './load-mesh.js';
import { skeleton } from './skeleton.js';
import { paint, place, primitiveGeometry } from './solids.js';

export type Look = readonly (readonly [link: string, object: Object3D])[];

export interface Looks {
  readonly skeleton: Look;
  /** The URDF's visuals, with the skeleton wherever they leave a gap. Absent if there are none to speak of. */
  readonly visuals?: Look;
}

const UNPAINTED: Rgba = [0.76, 0.79, 0.83, 1];

function materialOf([red, green, blue, opacity]: Rgba): Material {
  const material = paint(new Color().setRGB(red, green, blue, SRGBColorSpace));
  return Object.assign(material, { opacity, transparent: opacity < 1 });
}

function draw(
  { geometry: shape, origin, colour }: Visual,
  meshes: ReadonlyMap<string, LoadedMesh>,
): Object3D | undefined {
  if (!shape || !origin) return undefined;
  const material = materialOf(colour ?? UNPAINTED);
  if (shape.type !== 'mesh') return place(new Mesh(primitiveGeometry(shape), material), origin);
  const mesh = meshes.get(shape.reference);
  if (!mesh) return undefined;
  const object = place(mesh.object.clone(), origin);
  object.scale.set(...shape.scale);
  if (!mesh.hasMaterials) object.traverse((part) => part instanceof Mesh && (part.material = material));
  return object;
}

export function looksOf(
  description: Description,
  visuals: readonly Visual[],
  meshes: ReadonlyMap<string, LoadedMesh>,
): Looks {
  const bodies = bodyLinks(description);
  const bones: Look = skeleton(description.chain).map((bone, body) => [bodies[body], bone]);
  const drawn = visuals.map((visual) => ({ link: visual.link, object: draw(visual, meshes) }));
  const hasGap = bodies.map((body) => {
    const links = linksFixedTo(description.robot, body);
    const own = drawn.filter(({ link }) => links.has(link));
    return own.length === 0 || own.some(({ object }) => !object);
  });
  // Where the meshes are all missing, the few boxes that are left would only hang about the skeleton.
  if (meshes.size === 0 && drawn.filter(({ object }) => object).length * 2 <= drawn.length) {
    return { skeleton: bones };
  }
  const shown: Look = drawn.flatMap(({ link, object }) => (object ? [[link, new Group().add(object)]] : []));
  return { skeleton: bones, visuals: [...shown, ...bones.filter((_, body) => hasGap[body])] };
}
