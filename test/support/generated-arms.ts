// Random arms of each family, as chains: any base, any tool, joint frames turned any way, axes flipped.
import { compose, identityPose, invert, poseFromXyzRpy } from '../../src/math/pose.js';
import { fromAxisAngle, rotate } from '../../src/math/quat.js';
import { scale } from '../../src/math/vec3.js';

const QUARTER = Math.PI / 2;

const sign = (random) => (random.next() < 0.5 ? -1 : 1);
export const pick = (random, choices) => choices[Math.floor(random.next() * choices.length)];
const length = (random) => sign(random) * random.between(0.15, 0.6);
const twist = (random) => sign(random) * random.between(0.5, Math.PI - 0.5);
const square = (random) => sign(random) * QUARTER;

/** Rows of a standard DH table. Each says how the next axis lies to this one. */
const skew = (random) => ({ a: length(random), alpha: twist(random), d: length(random) });
const meeting = (random) => ({ ...skew(random), a: 0 });
const parallel = (random) => ({ ...skew(random), alpha: pick(random, [0, Math.PI]) });
const squared = (random, row) => ({ ...row, alpha: square(random) });
const slider = (row, theta = 0) => ({ ...row, theta, slides: true });
const plain = (random, a = 0, d = 0) => ({ a, d, alpha: square(random) });

const wrist = (random, alpha) => [
  { a: 0, alpha: alpha(random), d: length(random) },
  { a: 0, alpha: alpha(random), d: 0 },
  skew(random),
];
const anyWrist = (random) => wrist(random, pick(random, [square, twist]));
const industrial = (random) => [
  plain(random, pick(random, [0, 0.1]), 0.4),
  { a: random.between(0.3, 0.7), alpha: 0, d: pick(random, [0, 0.12]) },
  plain(random, pick(random, [0, 0.08])),
  ...wrist(random, square),
];
const universal = (random) => [
  plain(random, 0, 0.15),
  { a: random.between(0.35, 0.6), alpha: 0, d: 0 },
  { a: random.between(0.3, 0.5), alpha: 0, d: 0 },
  plain(random, 0, random.between(0.1, 0.2)),
  plain(random, 0, random.between(0.08, 0.12)),
  { a: 0, alpha: 0, d: 0.1 },
];
const twoLinks = (random) => [parallel(random), parallel(random)];

/** The layouts that have a shortcut, with every twist and offset that it allows. */
export const CLASSIC_LAYOUTS = {
  'spherical wrist after a parallel pair': { rows: (r) => [skew(r), parallel(r), skew(r), ...anyWrist(r)] },
  'meeting pair after three parallel axes': {
    rows: (r) => [skew(r), ...twoLinks(r), skew(r), meeting(r), skew(r)],
  },
};

/** For each family: its DH rows, and `goal: 'position'` where that is what it is solved for. */
export const CLOSED_FORMS = {
  ...CLASSIC_LAYOUTS,
  'industrial arm': { rows: industrial },
  'spherical wrist on a general arm': { rows: (r) => [skew(r), skew(r), skew(r), ...anyWrist(r)] },
  'spherical wrist on meeting or parallel axes': {
    rows: (r) => [
      ...pick(r, [
        [meeting(r), skew(r)],
        [parallel(r), skew(r)],
        [skew(r), meeting(r)],
        [skew(r), parallel(r)],
        [meeting(r), parallel(r)],
      ]),
      skew(r),
      ...anyWrist(r),
    ],
  },
  'spherical wrist on sliders': {
    rows: (r) => [
      ...[...pick(r, ['PRR', 'RPR', 'RRP', 'PPR', 'PRP', 'RPP', 'PPP'])].map((type) =>
        type === 'P' ? slider(skew(r), twist(r)) : skew(r),
      ),
      ...anyWrist(r),
    ],
  },
  'Stanford arm': {
    rows: (r) => [
      plain(r),
      plain(r, 0, pick(r, [0, 0.15])),
      slider({ a: 0, alpha: 0, d: 1 }),
      ...wrist(r, square),
    ],
  },
  'spherical shoulder': {
    rows: (r) => [...anyWrist(r), skew(r), pick(r, [skew, meeting, parallel])(r), skew(r)].slice(0, 6),
  },
  'Universal Robots arm': { rows: universal },
  'three parallel axes': {
    rows: (r) => [skew(r), ...twoLinks(r), skew(r), pick(r, [skew, meeting])(r), skew(r)],
  },
  'three parallel axes, mirrored': { rows: (r) => [meeting(r), skew(r), ...twoLinks(r), skew(r), skew(r)] },
  'planar 2R': { rows: twoLinks, goal: 'position' },
  'planar 3R': { rows: (r) => [...twoLinks(r), parallel(r)] },
  'articulated 3R': { rows: (r) => [squared(r, meeting(r)), ...twoLinks(r)], goal: 'position' },
  'general 3R': { rows: (r) => [skew(r), skew(r), skew(r)], goal: 'position' },
  'wrist alone': { rows: anyWrist },
  'wrist alone, orientation only': { rows: anyWrist, goal: 'orientation' },
  SCARA: {
    rows: (r) => {
      const slide = pick(r, [0, 1, 2, 3]);
      return [0, 1, 2, 3].map((i) => (i === slide ? slider({ a: 0, alpha: 0, d: 0 }) : parallel(r)));
    },
  },
  RPR: { rows: (r) => [plain(r, 0, 0.4), slider({ a: 0, alpha: 0, d: 0 }), { a: 0, alpha: 0, d: 0.1 }] },
  '4R arm': { rows: (r) => [plain(r, 0, 0.3), parallel(r), plain(r), { a: 0, alpha: 0, d: 0.35 }] },
  '5R arm': { rows: (r) => [squared(r, skew(r)), ...twoLinks(r), plain(r, pick(r, [0, 0.05])), skew(r)] },
};

export const OTHER_SIX_JOINT_ARMS = {
  'general 6R': { rows: (r) => Array.from({ length: 6 }, () => skew(r)) },
  'offset wrist': {
    rows: (r) =>
      industrial(r).map((row, i) =>
        i === 4 ? { ...row, [pick(r, ['a', 'd'])]: r.between(0.05, 0.2) } : row,
      ),
  },
};

export const generalRows = (random, count) => Array.from({ length: count }, () => skew(random));

function randomPose(random, reach) {
  const triple = (bound) => [0, 0, 0].map(() => random.between(-bound, bound));
  return poseFromXyzRpy(triple(reach), triple(Math.PI));
}

/**
 * A chain with the rows' geometry. `disturbance` moves every joint by up to that many rad, and a fifth of it in m.
 * `limited` gives the turning joints ranges of all widths.
 */
export function chainOf(rows, random, { disturbance = 0, limited = false } = {}) {
  const shake = (bound) => [0, 0, 0].map(() => random.between(-bound, bound) / Math.sqrt(3));
  let pending = randomPose(random, 1);
  const segments = rows.map(({ a, alpha, d, theta = 0, slides = false }, driver) => {
    const turn = { ...randomPose(random, 0), position: [0, 0, 0] };
    const error = poseFromXyzRpy(shake(disturbance / 5), shake(disturbance));
    const origin = compose(compose(pending, error), turn);
    const axis = scale(rotate(invert(turn).orientation, [0, 0, 1]), sign(random));
    pending = compose(
      invert(turn),
      poseFromXyzRpy([a * Math.cos(theta), a * Math.sin(theta), d], [alpha, 0, theta]),
    );
    return { name: `joint${driver + 1}`, origin, axis, slides, driver, multiplier: 1, offset: 0 };
  });
  const joints = segments.map(({ name, slides }) => {
    const rates = { velocity: 1, acceleration: 2, jerk: 20 };
    if (slides) return { name, type: 'prismatic', lower: -0.6, upper: 0.7, ...rates };
    if (!limited) return { name, type: 'continuous', lower: -Infinity, upper: Infinity, ...rates };
    const [lower, upper] = [-1, 1].map(
      (side) => side * pick(random, [QUARTER, 2, 2.9, Math.PI, 2 * Math.PI]),
    );
    return { name, type: 'revolute', lower, upper, ...rates };
  });
  const tail = compose(pending, randomPose(random, 0.08));
  return { name: 'generated', base: 'base', tip: 'tool', joints, segments, tail };
}

/** Forward kinematics by quaternions, sharing nothing with the solver's matrices. */
export function poseOf(chain, q) {
  const moved = chain.segments.reduce((pose, { origin, axis, slides, driver, multiplier, offset }) => {
    const value = multiplier * q[driver] + offset;
    const motion = slides
      ? { ...identityPose(), position: scale(axis, value) }
      : { ...identityPose(), orientation: fromAxisAngle(axis, value) };
    return compose(compose(pose, origin), motion);
  }, identityPose());
  return compose(moved, chain.tail);
}
