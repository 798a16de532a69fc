// The most that a file may hold. Each is far above any real robot; past it, the file is refused at once.

/** In bytes for a file, in characters for text. The largest published descriptions are near 1 MB. */
export const MOST_BYTES = 16 * 2 ** 20;
/** YAML is some twenty times slower to parse than XML, and a DH table is a few kB. */
export const MOST_YAML_BYTES = 2 ** 20;
/** Levels of XML elements or YAML collections. Real files have under ten. */
export const MOST_NESTING = 100;
/** In the whole description; links too. */
export const MOST_JOINTS = 10_000;
/** Moving joints between base and tip. */
export const MOST_CHAIN_JOINTS = 200;
/** YAML aliases followed, counting each time that one is reached through another. */
export const MOST_ALIASES = 1000;
/** YAML values once the aliases are followed. */
export const MOST_YAML_VALUES = 200_000;
/** Any number's magnitude, but a limit's. Beyond this, rounding alone exceeds the solver's tolerance. */
export const LARGEST_NUMBER = 1e6;
/** One mesh file. The largest that makers ship as collision shapes are near 20 MB. */
export const MOST_MESH_BYTES = 128 * 2 ** 20;
/** In one mesh, and in all of a robot's together. A robot exported straight from CAD has some 400,000. */
export const MOST_TRIANGLES = 2_000_000;
/** Of one polygon in a mesh. Splitting a concave one takes time that grows with the square of this. */
export const MOST_FACE_CORNERS = 10_000;
/** Nodes of a Collada file, counting each time that one is reached through another. */
export const MOST_MESH_NODES = 100_000;
