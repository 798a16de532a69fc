import { Answer } from '../answers/answers.js';
import type { Starts } from './starts.js';
import type { Refiner } from './refiner.js';

/** Fits whose squared errors agree to this share are equally good, and the one nearer the seed wins. */
const TIE = 1e-6;

/**
 * Finds the in-range posture with the least error² in m² + rad², from the seed and `restarts` other starts of at most
 * `steps` steps each, and makes it the refiner's one answer.
 */
export function findClosestFit(refiner: Refiner, starts: Starts, restarts: number, steps: number): void {
  const { newton, request, answers, problem } = refiner;
  const fit = new Answer(request.size);
  const q = request.writeSeed(fit.joints);
  const best = q.slice();
  let bestSquare = Infinity;
  let bestDistance = Infinity;
  starts.rewind();
  for (let made = 0; made <= restarts; made++) {
    if (made > 0) starts.next(problem.active, q);
    newton.prepare(made > 0 ? 'windings' : 'limits');
    newton.fit(q, steps);
    refiner.winder.wind(q);
    answers.measureDistance(fit);
    const { distance } = fit;
    const ties = newton.square <= bestSquare * (1 + TIE);
    if (made === 0 || newton.square < bestSquare * (1 - TIE) || (ties && distance < bestDistance)) {
      best.set(q);
      [bestSquare, bestDistance] = [newton.square, distance];
    }
    if (newton.converged) break;
  }
  newton.evaluate(best);
  refiner.acceptAnyway(best);
}
