// A trajectory as an SVG chart: a row for each joint, with its position, velocity and acceleration between its limits.
import { escapeXml } from '../description/text/xml.js';
import { rounded } from '../math/round.js';
import type { Joint } from '../model/chain.js';
import type { State, Trajectory } from '../motion/trajectory.js';
import type { Scales } from '../motion/types.js';

export interface PlotOptions extends Scales {
  title: string;
  degrees?: boolean;
}

// In pixels.
const PANEL = { width: 280, height: 96 };
const GAP = { x: 72, y: 40 };
const MARGIN = { left: 64, top: 72, right: 24, bottom: 8 };
/** The share of a panel's height that is left empty above and below what it shows. */
const HEADROOM = 0.08;
/** Even samples, besides the knots: about one for each pixel. */
const SAMPLES = 240;

const STYLE =
  'text{font:11px sans-serif;fill:#333}.title{font-size:15px}.name{font-weight:bold}.end{text-anchor:end}' +
  '.panel{fill:#f6f7f9}.zero{stroke:#ccd}.limit{stroke:#c0392b;stroke-dasharray:5 3}' +
  '.curve{fill:none;stroke:#1f5fa8;stroke-width:1.5;stroke-linejoin:round}';

interface Quantity {
  readonly name: string;
  readonly key: keyof State;
  readonly unitSuffix: string;
  readonly limits: (joint: Joint, scales: Scales) => number[];
}

const either = (limit: number): number[] => [-limit, limit];
const QUANTITIES: readonly Quantity[] = [
  { name: 'position', key: 'positions', unitSuffix: '', limits: (joint) => [joint.lower, joint.upper] },
  {
    name: 'velocity',
    key: 'velocities',
    unitSuffix: '/s',
    limits: (joint, { velocityScale = 1 }) => either(joint.velocity * velocityScale),
  },
  {
    name: 'acceleration',
    key: 'accelerations',
    unitSuffix: '/s²',
    limits: (joint, { accelerationScale = 1 }) => either(joint.acceleration * accelerationScale),
  },
];

const pixels = (value: number): string => value.toFixed(1);
const label = (value: number): string => String(rounded(value));

/** A whole SVG document. The rate limits are drawn as scaled by `options`. */
export function plotTrajectory(
  trajectory: Trajectory,
  joints: readonly Joint[],
  options: PlotOptions,
): string {
  const { duration } = trajectory;
  const even = Array.from({ length: SAMPLES + 1 }, (_, i) => (duration * i) / SAMPLES);
  const times = [...even, ...trajectory.knots].sort((a, b) => a - b);
  const states = times.map((time) => trajectory.at(time));

  const panels = joints.flatMap((joint, row) =>
    QUANTITIES.map(({ name, key, unitSuffix, limits }, column) => {
      const inDegrees = options.degrees && joint.type !== 'prismatic';
      const unit = joint.type === 'prismatic' ? 'm' : inDegrees ? 'deg' : 'rad';
      const shown = (value: number): number => (inDegrees ? (value * 180) / Math.PI : value);
      const x = MARGIN.left + column * (PANEL.width + GAP.x);
      const y = MARGIN.top + row * (PANEL.height + GAP.y);
      return [
        `<g transform="translate(${x} ${y})">`,
        `<text y="-6"><tspan class="name">${escapeXml(joint.name)}</tspan> ${name} (${unit}${unitSuffix})</text>`,
        ...panel(
          times,
          states.map((state) => shown(state[key][row])),
          limits(joint, options).filter(Number.isFinite).map(shown),
        ),
        '</g>',
      ].join('\n');
    }),
  );

  const width = MARGIN.left + QUANTITIES.length * (PANEL.width + GAP.x) - GAP.x + MARGIN.right;
  const height = MARGIN.top + joints.length * (PANEL.height + GAP.y) + MARGIN.bottom;
  const title = escapeXml(options.title);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">`,
    `<title>${title}</title>`,
    `<style>${STYLE}</style>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<text class="title" x="${MARGIN.left}" y="24">${title}</text>`,
    `<text x="${MARGIN.left}" y="42">Dashed lines are the limits.</text>`,
    ...panels,
    '</svg>\n',
  ].join('\n');
}

/** One curve, on a scale that holds it and its limits. */
function panel(times: readonly number[], values: readonly number[], limits: readonly number[]): string[] {
  const { width, height } = PANEL;
  const all = [...values, ...limits];
  const low = all.reduce((a, b) => Math.min(a, b));
  const high = all.reduce((a, b) => Math.max(a, b));
  const duration = times[times.length - 1];
  const heightOf = (value: number): number => {
    const share = high > low ? (high - value) / (high - low) : 0.5;
    return height * (HEADROOM + (1 - 2 * HEADROOM) * share);
  };
  const rule = (kind: string, value: number): string => {
    const y = pixels(heightOf(value));
    return `<line class="${kind}" x2="${width}" y1="${y}" y2="${y}"/>`;
  };
  const points = times.map((time, i) => {
    const along = duration > 0 ? time / duration : i / (times.length - 1);
    return `${pixels(width * along)},${pixels(heightOf(values[i]))}`;
  });
  return [
    `<rect class="panel" width="${width}" height="${height}"/>`,
    ...(low < 0 && high > 0 ? [rule('zero', 0)] : []),
    ...limits.map((limit) => rule('limit', limit)),
    `<polyline class="curve" points="${points.join(' ')}"/>`,
    ...[...new Set([low, high])].map(
      (value) => `<text class="end" x="-5" y="${pixels(heightOf(value) + 4)}">${label(value)}</text>`,
    ),
    `<text y="${height + 12}">0</text>`,
    `<text class="end" x="${width}" y="${height + 12}">${label(duration)} s</text>`,
  ];
}
