import { wrapAngle } from '../../math/angle.js';
import { armLength } from '../../model/chain.js';
import type { Answer, Answers } from '../answers/answers.js';
import type { Newton } from '../numeric/newton.js';

/** At these shares of the way between two postures the error is measured. The second is off-centre, against symmetry. */
const PROBES = [0.5, 0.23];
/** In arm lengths: what rounding alone adds to the error there. */
const PROBE_ROUNDING = 1e-14;

/**
 * Gives a singular answer the continuum number of any listed one that it is joined to, so that only one of them stays.
 * Two are joined if the straight way between them, in joint space, never leaves the goal.
 */
export function joinContinuum(answer: Answer, answers: Answers, newton: Newton): void {
  for (let i = 0; i < answers.count; i++) {
    const other = answers.at(i);
    if (!other.singular || (other.continuum > 0 && other.continuum === answer.continuum)) continue;
    if (!staysOnGoal(answer, other, newton, false) && !staysOnGoal(answer, other, newton, true)) continue;
    answer.continuum = other.continuum ||= answer.continuum || answers.newContinuum();
  }
}

function staysOnGoal(from: Answer, to: Answer, newton: Newton, theShortWay: boolean): boolean {
  const { task, joints, chain } = newton.request;
  const allowed = 2 * Math.max(from.error, to.error) + PROBE_ROUNDING * armLength(chain);
  return PROBES.every((share) => {
    const probe = from.joints.map((value, i) => {
      const change = to.joints[i] - value;
      return value + share * (theShortWay && joints[i].periodic ? wrapAngle(change) : change);
    });
    newton.evaluate(probe);
    return Math.max(task.positionError, task.orientationError) <= allowed;
  });
}
