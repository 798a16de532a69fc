// The <visual> elements of a URDF. Looks never stop a robot from loading: a visual that cannot be read has no geometry.
import { FileError } from '../description/file-error.js';
import { readPlacedGeometry, type PlacedGeometry } from '../description/shapes/geometry.js';
import { tidyText } from '../description/text/tidy-text.js';
import { childNamed, childrenNamed, readXml, type Element } from '../description/text/xml.js';

export type Rgba = [red: number, green: number, blue: number, alpha: number];

export interface Visual extends Partial<PlacedGeometry> {
  readonly link: string;
  readonly colour?: Rgba;
}

function colourOf(material: Element | undefined): Rgba | undefined {
  const values = childNamed(material, 'color')?.attributes.rgba?.match(/\S+/g)?.map(Number);
  return values?.length === 4 && values.every(Number.isFinite) ? (values as Rgba) : undefined;
}

function geometryIfReadable(visual: Element, link: string): PlacedGeometry | undefined {
  try {
    return readPlacedGeometry(visual, link);
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}

/** A robot loads without its visuals being parsed, so their markup may be broken; they are then left out. */
function readRobot(urdf: string): Element {
  try {
    return readXml(tidyText(urdf), undefined, { withShapes: true });
  } catch {
    return readXml(tidyText(urdf));
  }
}

export function readVisuals(urdf: string): Visual[] {
  const robot = readRobot(urdf);
  const elements = childrenNamed(robot, 'link').flatMap((link) =>
    childrenNamed(link, 'visual').map((visual) => ({
      link,
      visual,
      material: childNamed(visual, 'material'),
    })),
  );

  // A material may be defined under <robot>, or by any visual, and then used by its name alone.
  const palette = new Map<string, Rgba>();
  for (const material of [...childrenNamed(robot, 'material'), ...elements.map((each) => each.material)]) {
    const name = material?.attributes.name;
    const colour = colourOf(material);
    if (name && colour && !palette.has(name)) palette.set(name, colour);
  }

  return elements.map(({ link, visual, material }) => {
    const name = link.attributes.name ?? '';
    return {
      link: name,
      ...geometryIfReadable(visual, name),
      colour: colourOf(material) ?? palette.get(material?.attributes.name ?? ''),
    };
  });
}

/** Each mesh file that the visuals name, once. */
export function meshReferences(visuals: readonly Visual[]): string[] {
  return [
    ...new Set(visuals.flatMap(({ geometry }) => (geometry?.type === 'mesh' ? geometry.reference : []))),
  ];
}
