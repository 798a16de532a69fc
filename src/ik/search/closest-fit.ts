import type { Refiner } from './refiner.js';
import type { Starts } from './starts.js';

/** Fits whose squared errors agree to this share are equally good, and the one nearer the seed wins. */
const TIE = 1e-6;

interface Fit {
  readonly joints: Float64Array;
  readonly square: number;
  readonly distance: number;
}

/**
 * Gives the refiner, as its one answer, the in-range posture with the least error² in m² + rad². It descends from the
 * seed and from `restarts` other starts, for at most `steps` steps each. There is no answer only if every fit collides.
 */
export function findClosestFit(refiner: Refiner, starts: Starts, restarts: number, steps: number): void {
  const { newton, request, problem } = refiner;
  const q = request.writeSeed();
  let fits: Fit[] = [];
  starts.rewind();
  for (let made = 0; made <= restarts; made++) {
    if (made > 0) starts.next(problem.active, q);
    newton.prepare(made > 0 ? 'windings' : 'limits');
    newton.fit(q, steps);
    refiner.wrapper.wrap(q);
    fits.push({ joints: q.slice(), square: newton.square, distance: refiner.wrapper.distance });
    if (newton.converged) break;
  }
  while (fits.length > 0) {
    const best = fits.reduce((one, other) => (isBetter(other, one) ? other : one));
    if (refiner.offerAsItIs(best.joints)) return;
    fits = fits.filter((fit) => fit !== best);
  }
}

function isBetter(fit: Fit, than: Fit): boolean {
  const ties = fit.square <= than.square * (1 + TIE);
  return fit.square < than.square * (1 - TIE) || (ties && fit.distance < than.distance);
}
