// Straight segments in joint space, with rounded corners. In a corner of radius r the path's direction passes from one
// segment's to the next over a distance of 2r: its second derivative rises for a third of that, holds, and falls again.
import { jointDistance, JointPath } from './joint-path.js';

/** The ends of a corner's pieces: the place, the offset from the segments, and the second derivative, at radius 1. */
const CORNER = [
  { along: -2 / 3, inwards: 1 / 144, bend: 3 / 8 },
  { along: -1 / 3, inwards: 1 / 18, bend: 3 / 4 },
  { along: 0, inwards: 13 / 72, bend: 3 / 4 },
  { along: 1 / 3, inwards: 1 / 18, bend: 3 / 4 },
  { along: 2 / 3, inwards: 1 / 144, bend: 3 / 8 },
  { along: 1, inwards: 0, bend: 0 },
];
/** No straight piece is longer than this share of the path, so that the timing can vary along it. */
const LONGEST_PIECE = 1 / 16;
/** A straight piece shorter than this share of the path is rounding, and is left out. */
const SHORTEST_PIECE = 1e-8;

/** Shrinks the radii that would overlap. `lengths[k]` lies between `radii[k]` and `radii[k + 1]`, and each may have half of it. */
export function fitRadii(radii: readonly number[], lengths: readonly number[]): number[] {
  const wanted = [0, ...radii.slice(1, lengths.length), 0];
  const room = (length: number, other: number): number => Math.max(length / 2, length - other);
  return wanted.map(
    (radius, k) =>
      radius && Math.min(radius, room(lengths[k - 1], wanted[k - 1]), room(lengths[k], wanted[k + 1])),
  );
}

/** Neighbouring postures must differ. Each but the first and the last needs a radius above 0, in joint space. */
export function roundCorners(corners: readonly ArrayLike<number>[], wanted: readonly number[]): JointPath {
  const lengths = corners.slice(1).map((corner, k) => jointDistance(corner, corners[k]));
  const directions = lengths.map((length, k) =>
    Float64Array.from(corners[k], (value, i) => (corners[k + 1][i] - value) / length),
  );
  const radii = fitRadii(wanted, lengths);
  const total = lengths.reduce((sum, length) => sum + length);
  const places = [0];
  const postures = [Float64Array.from(corners[0])];
  const bends = Array.from(corners[0], () => 0);
  let cornerPlace = 0;

  lengths.forEach((length, k) => {
    cornerPlace += length;
    const [corner, radius, before, after = before] = [
      corners[k + 1],
      radii[k + 1],
      directions[k],
      directions[k + 1],
    ];
    const add = (along: number, inwards: number, bend: number): void => {
      const direction = along < 0 ? before : after;
      places.push(cornerPlace + along);
      postures.push(
        before.map((_, i) => corner[i] + along * direction[i] + inwards * (after[i] - before[i])),
      );
      for (let i = 0; i < before.length; i++) bends.push(bend * (after[i] - before[i]));
    };
    const straight = length - radii[k] - radius;
    const pieces = Math.ceil((straight / total - SHORTEST_PIECE) / LONGEST_PIECE);
    for (let left = pieces - 1; left >= 0; left--) add(-radius - (straight * left) / pieces, 0, 0);
    if (radius === 0) return;
    for (const { along, inwards, bend } of CORNER) add(along * radius, inwards * radius, bend / radius);
  });
  return new JointPath(places, postures, bends);
}
