import type { Frame } from '../../math/frame.js';
import type { Geometry } from '../../model/axes.js';
import { ISOLATED, SLOTS, type BranchFinder, type Candidates } from '../problem/candidates.js';
import { GeneralSolver, MAX_ROOTS } from './general-solver.js';

/** The general solver does not say how well conditioned a root is, so each is treated as middling. */
const UNKNOWN_GAIN = 1e4;
/** Its doubtful roots close to about 1e-6, which beside a fold leaves the joints open by this much. */
const SPREAD = 1e-2;

/**
 * Ranking the general solver's orders of elimination takes milliseconds, so the subchains that differ only in where their
 * held joints stand share one solver, built on first need from a geometry that is typical of them.
 */
export class SharedGeneralSolver {
  private solver: GeneralSolver | undefined = undefined;
  private current: Geometry | undefined = undefined;

  constructor(private readonly typical: Geometry) {}

  for(geometry: Geometry): GeneralSolver {
    this.solver ??= new GeneralSolver(this.typical);
    if (geometry !== this.current) this.solver.setGeometry((this.current = geometry));
    return this.solver;
  }
}

/** Lists the branches of any six joints, by elimination. */
export class GeneralFinder implements BranchFinder {
  readonly isApproximate = false;
  private readonly roots = new Float64Array(SLOTS * MAX_ROOTS);

  constructor(
    private readonly geometry: Geometry,
    private readonly shared: SharedGeneralSolver,
  ) {}

  find(target: Frame, out: Candidates): void {
    const solver = this.shared.for(this.geometry);
    out.clear();
    const count = solver.solve(target, this.roots);
    out.complete = solver.complete;
    for (let i = 0; i < count; i++) {
      const candidate = out.add();
      for (let axis = 0; axis < SLOTS; axis++) candidate.values[axis] = this.roots[SLOTS * i + axis];
      candidate.error = Infinity;
      candidate.gain = UNKNOWN_GAIN;
      candidate.spread = SPREAD;
      candidate.continuum = solver.complete ? ISOLATED : 0;
    }
  }
}
