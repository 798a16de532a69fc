import type { Joint } from '../../../model/chain.js';
import { showLimit } from '../../outcome.js';
import { SPACING, type CommandedLine, type LookAhead } from './look-ahead.js';
import type { Hindrance } from '../pursuit.js';

/** In rad or m. A joint this near its limit is on it. */
const ON_LIMIT = 1e-6;
/** The line ends this far short of the limit. A plan that passed it by rounding would be refused, and the joint braked early. */
const LIMIT_MARGIN = 1e-9;
/** Points this many spacings apart: the line is straight, so they only mark how far it is known to be clear. */
const STRIDE = 4 * SPACING;

/** Where constant joint velocities lead: straight on in joint space, until the first joint meets its limit. */
export class JogLine implements CommandedLine {
  readonly cost = 1;

  constructor(
    private readonly joints: readonly Joint[],
    private readonly direction: readonly number[],
  ) {}

  extend(ahead: LookAhead): Hindrance | undefined {
    const { joints, direction } = this;
    const { values, distance } = ahead.end;
    const rooms = joints.map(({ lower, upper }, i) =>
      direction[i] === 0 ? Infinity : ((direction[i] > 0 ? upper : lower) - values[i]) / direction[i],
    );
    const room = Math.min(...rooms);
    if (room < ON_LIMIT) {
      const index = rooms.indexOf(room);
      return { reason: 'joint-limits', message: `${showLimit(joints[index], values[index])}.` };
    }
    const stride = Math.min(room - LIMIT_MARGIN, STRIDE);
    ahead.add(
      direction.map((share, i) => values[i] + stride * share),
      distance + stride,
    );
    return undefined;
  }
}
