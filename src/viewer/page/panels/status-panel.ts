// Whether the target is met, by which solver and how fast, and how near the posture is to a singularity.
import type { Arm } from '../../../arm/arm.js';
import type { Failure, FailureReason, Method, Solved } from '../../../ik/types.js';
import type { Session } from '../../session.js';
import { SingularityGauge, type Nearness } from '../../singularity-gauge.js';
import { byId, setText } from '../dom.js';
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

function solverName({ family }: Arm, method: Method): string {
  if (method === 'numeric') return 'Newton-Raphson';
  return family.startsWith('general') ? 'Elimination' : 'Closed form';
}

const amount = (value: number, { factor, symbol }: Unit): string =>
  `${significant(value * factor)}${symbol === '°' ? '' : ' '}${symbol}`;

const duration = (ms: number): string => (ms < 1 ? `${significant(1000 * ms)} µs` : `${significant(ms)} ms`);

function reasonFor(outcome: Solved | Failure): string {
  if (!outcome.ok) return outcome.message;
  if (!outcome.error) return '';
  const { position, orientation } = outcome.error;
  return `Off by ${significant(1000 * position)} mm and ${amount(orientation, angleUnit())}.`;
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
    const { arm, outcome, kind, solveTime, posture } = session;
    byId('status', HTMLElement).classList.toggle('unreachable', !outcome.ok);
    setText('verdict', outcome.ok ? (outcome.error ? 'Best fit' : 'On target') : VERDICTS[outcome.reason]);
    setText('reason', reasonFor(outcome));
    setText('stage-reason', outcome.ok ? '' : outcome.message);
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
