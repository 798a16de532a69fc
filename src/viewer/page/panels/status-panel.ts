// Whether the target is met, by which solver and how fast, and how near the posture is to a singularity or a collision.
import type { Arm } from '../../../arm/arm.js';
import type { Scene } from '../../../collision/scene.js';
import type { FailureReason, Method } from '../../../ik/types.js';
import type { Session } from '../../session.js';
import { SingularityGauge, type Nearness } from '../../singularity-gauge.js';
import { byId, setShown, setText } from '../dom.js';
import { angleUnit, jointUnit, significant, type Unit } from '../units.js';

const VERDICTS: Record<FailureReason, string> = {
  'out-of-reach': 'Out of reach',
  orientation: 'Orientation out of reach',
  'joint-limits': 'Beyond the joint limits',
  'no-convergence': 'No solution found',
  'singular-path': 'Singular path',
  collision: 'In collision',
  'no-path': 'No way round',
};

const MOST_CONTACTS_SHOWN = 3;
/** In m. Measuring to what is further off would slow a drag. */
const FURTHEST_MEASURED = 0.1;
/** In rad. An orientation that is missed by less is met. */
const SLIGHTEST_TURN = 1e-6;

function solverName({ family }: Arm, method: Method): string {
  if (method === 'numeric') return 'Newton-Raphson';
  return family.startsWith('general') ? 'Elimination' : 'Closed form';
}

const amount = (value: number, { factor, symbol }: Unit): string =>
  `${significant(value * factor)}${symbol === '°' ? '' : ' '}${symbol}`;

const duration = (ms: number): string => (ms < 1 ? `${significant(1000 * ms)} µs` : `${significant(ms)} ms`);

function verdictOf({ outcome, contacts, kind }: Session): {
  verdict: string;
  reason: string;
  isBad: boolean;
} {
  if (!outcome.ok) return { verdict: VERDICTS[outcome.reason], reason: outcome.message, isBad: true };
  if (contacts.length > 0) {
    const pairs = contacts.slice(0, MOST_CONTACTS_SHOWN).map(({ a, b }) => `${a} touches ${b}`);
    const more = contacts.length > pairs.length ? `, and ${contacts.length - pairs.length} more` : '';
    return { verdict: VERDICTS.collision, reason: `${pairs.join(', ')}${more}.`, isBad: true };
  }
  const { position = 0, orientation = 0 } = outcome.error ?? {};
  const turn = amount(orientation, angleUnit());
  if (kind === 'position-first' && orientation > SLIGHTEST_TURN) {
    return { verdict: 'In position', reason: `The orientation is off by ${turn}.`, isBad: false };
  }
  if (!outcome.error || kind === 'position-first') return { verdict: 'On target', reason: '', isBad: false };
  return {
    verdict: 'Best fit',
    reason: `Off by ${significant(1000 * position)} mm and ${turn}.`,
    isBad: false,
  };
}

/** The robot's own links are always near one another, so only obstacles are measured to. */
function describeGap(scene: Scene, q: readonly number[]): string {
  const ids = new Set(scene.obstacles.flatMap(({ id, link }) => (link === undefined ? id : [])));
  if (ids.size === 0) return 'None; self-collisions are checked';
  const pair = scene.nearPairs(q, FURTHEST_MEASURED).find(({ a, b }) => ids.has(a) || ids.has(b));
  if (!pair) return `Over ${1000 * FURTHEST_MEASURED} mm away`;
  const gap = pair.distance > 0 ? `${significant(1000 * pair.distance)} mm from` : 'Touching';
  return `${gap} ${ids.has(pair.a) ? pair.a : pair.b}`;
}

function describe({ level, kinds, gap }: Nearness): string {
  // "Wrist" says more than "interior", which comes with it.
  const specific = kinds.filter((kind) => kind !== 'boundary' && kind !== 'interior');
  const names = (specific.length > 0 ? specific : kinds).join(' and ');
  const details = [names, gap && `${amount(gap.distance, jointUnit(gap.joint))} away`]
    .filter(Boolean)
    .join(', ');
  const word = { clear: 'Clear', near: 'Near', singular: 'Singular' }[level];
  return details ? `${word}: ${details}` : word;
}

export function mountStatusPanel(session: Session): void {
  const solvers = new Map<string, string>();
  const gauges = new Map<string, SingularityGauge>();
  session.watch(() => {
    const { arm, scene, outcome, kind, solveTime, posture } = session;
    const { verdict, reason, isBad } = verdictOf(session);
    byId('status', HTMLElement).classList.toggle('unreachable', isBad);
    setText('verdict', verdict);
    setText('reason', reason);
    setText('stage-reason', isBad ? reason : '');
    setShown(byId('gap-row', HTMLElement), scene !== undefined);
    if (scene) setText('gap', describeGap(scene, posture));
    // A refusal does not say which solver gave it; it is the one that last met this kind of goal.
    if (outcome.ok) solvers.set(kind, solverName(arm, outcome.method));
    setText('solver', solvers.get(kind) ?? solverName(arm, arm.method));
    setText('solve-time', duration(solveTime));

    const gauge = gauges.get(kind) ?? new SingularityGauge(arm, kind);
    gauges.set(kind, gauge);
    const nearness = gauge.read(posture);
    const row = byId('singularity-row', HTMLElement);
    row.className = nearness.level;
    row.style.setProperty('--nearness', `${100 * nearness.share}%`);
    setText('singularity', describe(nearness));
  });
}
