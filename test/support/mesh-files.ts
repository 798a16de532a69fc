// Small solids, as { points, faces }, and the files that hold them.

/** An anticlockwise outline in x and y, drawn up from z = 0 to `height`. */
export function prism(outline, height) {
  const count = outline.length;
  const ring = outline.map((_, i) => i);
  return {
    points: [0, height].flatMap((z) => outline.map(([x, y]) => [x, y, z])),
    faces: [
      ring.toReversed(),
      ring.map((i) => i + count),
      ...ring.map((i) => [i, (i + 1) % count, ((i + 1) % count) + count, i + count]),
    ],
  };
}

/** For convex faces. */
export const trianglesOf = ({ faces }) =>
  faces.flatMap((face) => face.slice(2).map((corner, i) => [face[0], face[i + 1], corner]));

export function binaryStl(solid, header = '') {
  const triangles = trianglesOf(solid);
  const bytes = Buffer.alloc(84 + 50 * triangles.length);
  bytes.write(header.padEnd(80));
  bytes.writeUInt32LE(triangles.length, 80);
  triangles.forEach((corners, t) =>
    corners
      .flatMap((i) => solid.points[i])
      .forEach((value, i) => bytes.writeFloatLE(value, 96 + 50 * t + 4 * i)),
  );
  return bytes;
}

export function asciiStl(solid, name = 'part') {
  const facets = trianglesOf(solid).flatMap((corners) => [
    'facet normal 0 0 0',
    'outer loop',
    ...corners.map((i) => `vertex ${solid.points[i].join(' ')}`),
    'endloop',
    'endfacet',
  ]);
  return [`solid ${name}`, ...facets, `endsolid ${name}`, ''].join('\n');
}

export const obj = ({ points, faces }, corner = (i) => i + 1) =>
  [
    ...points.map((point) => `v ${point.join(' ')}`),
    ...faces.map((face) => `f ${face.map(corner).join(' ')}`),
    '',
  ].join('\n');

export function collada(
  solid,
  { asset = '', nodes = '<node><instance_geometry url="#g"/></node>', faces = '' } = {},
) {
  const polylist = `<polylist count="${solid.faces.length}">
    <input semantic="NORMAL" source="#n" offset="0"/><input semantic="VERTEX" source="#v" offset="1"/>
    <vcount>${solid.faces.map((face) => face.length).join(' ')}</vcount>
    <p>${solid.faces
      .flat()
      .map((i) => `0 ${i}`)
      .join(' ')}</p></polylist>`;
  return `<?xml version="1.0"?>
<COLLADA version="1.4.1"><asset>${asset}</asset>
<library_geometries><geometry id="g"><mesh>
<source id="p"><float_array>${solid.points.flat().join(' ')}</float_array>
<technique_common><accessor stride="3"/></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
${faces || polylist}
</mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="s">${nodes}</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#s"/></scene></COLLADA>`;
}
