// The robot's body: every <collision> of its URDF, with the meshes read.
import { compose, poseFromXyzRpy } from '../../math/pose.js';
import { rounded } from '../../math/round.js';
import { norm } from '../../math/vec3.js';
import { show } from '../../model/input-error.js';
import type { Robot } from '../../model/robot.js';
import type { LinkShape } from '../../model/shapes.js';
import { linksFixedTo } from '../../model/tree.js';
import type { Description } from '../description.js';
import { FileError, located } from '../file-error.js';
import { LONGEST_LINK } from '../plausible.js';
import { tidyText } from '../text/tidy-text.js';
import { childNamed, childrenNamed, readXml, type Element } from '../text/xml.js';
import { readPlacedGeometry, type MeshReference } from './geometry.js';
import type { MeshLibrary } from './mesh-library.js';
import { extentOf } from './read-mesh.js';

/** A mesh this many times longer than all the robot's links laid end to end is in other units than metres. */
const GIANT_RATIO = 5;
/** In m. No mesh below this is taken for a giant, since a wrist alone has no length to compare it with. */
const SMALLEST_GIANT = 3;
/** In m. A link's mesh that is smaller was probably in metres already, and has been scaled down again. */
const SMALLEST_MESH = 0.001;

export interface Body {
  readonly shapes: LinkShape[];
  /** Parts of the robot that seem to be missing from `shapes`. */
  readonly warnings: string[];
}

/** Throws a FileError that names the link, for any shape that cannot be read. The links in `unchecked` get none. */
export function readBody(description: Description, meshes: MeshLibrary, unchecked: readonly string[]): Body {
  const { robot, chain, urdf, file } = description;
  const root = readXml(tidyText(urdf), file, { withShapes: true });
  const links = childrenNamed(root, 'link').filter((link) => !unchecked.includes(nameOf(link)));
  const largestMoving = Math.max(SMALLEST_GIANT, GIANT_RATIO * lengthOf(robot));
  // A description may hold the floor or the walls of its cell.
  const cell = linksFixedTo(robot, chain.base);
  const warnings: string[] = [];

  const meshOf = (collision: Element, link: string, geometry: MeshReference) => {
    const subject = `The collision mesh ${show(geometry.reference)} of link ${show(link)}`;
    const mesh = meshes.get(
      geometry,
      (reason) =>
        new FileError(
          collision,
          link,
          `${subject} cannot be used: ${reason}. To go on without it, list the link as unchecked.`,
        ),
    );
    const extent = extentOf(mesh);
    const size = `${subject} is ${rounded(extent)} m long`;
    if (extent > Math.max(largestMoving, cell.has(link) ? LONGEST_LINK : 0)) {
      const advice = 'If it is in millimetres, give its <mesh> scale="0.001 0.001 0.001".';
      throw new FileError(collision, link, `${size}, far larger than the robot. ${advice}`);
    }
    if (extent < SMALLEST_MESH) warnings.push(located(collision, `${size}. Check its scale.`));
    return mesh;
  };

  const shapesOf = (collision: Element, link: string): LinkShape[] => {
    const { origin, geometry } = readPlacedGeometry(collision, link);
    if (geometry.type === 'mesh')
      return [{ link, origin, shape: { type: 'mesh', ...meshOf(collision, link, geometry) } }];
    if (geometry.type !== 'capsule') return [{ link, origin, shape: geometry }];
    const { radius, length } = geometry;
    const ends = [-length / 2, length / 2].map((z) => compose(origin, poseFromXyzRpy([0, 0, z], [0, 0, 0])));
    return [
      { link, origin, shape: { type: 'cylinder', radius, length } },
      ...ends.map((end): LinkShape => ({ link, origin: end, shape: { type: 'sphere', radius } })),
    ];
  };

  const shapes = links.flatMap((link) =>
    childrenNamed(link, 'collision').flatMap((collision) => shapesOf(collision, nameOf(link))),
  );
  const unshaped = links.filter((link) => childNamed(link, 'visual') && !childNamed(link, 'collision'));
  if (links.length > 0 && shapes.length === 0) {
    warnings.push(located({ file }, 'No link has a <collision> shape, so the robot itself is not checked.'));
  } else if (unshaped.length > 0) {
    const names = unshaped.map(nameOf).join(', ');
    warnings.push(
      located({ file }, `These links have a <visual> but no <collision>, and are not checked: ${names}.`),
    );
  }
  return { shapes, warnings };
}

const nameOf = (link: Element): string => link.attributes.name ?? '';

const lengthOf = ({ joints }: Robot): number =>
  joints.reduce((sum, { origin }) => sum + norm(origin.position), 0);
