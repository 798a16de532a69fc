// Angles that have no unit are read as radians. Once one of a list's is plainly in degrees, so may its small ones
// be, and they are refused too. The rows that have already arrived are looked through before any is answered.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isRadianLike, LARGEST_FIXED_ANGLE, LARGEST_JOINT_ANGLE } from '../../description/plausible.js';
import { parseQuantity, plainSigns } from '../../description/text/quantity.js';
import type { Column } from './goal-columns.js';
import type { CsvRecord } from './record-reader.js';

/** Keeps the memory bounded. */
const MOST_ROWS_AHEAD = 10_000;

/** What the bare angles of one list have shown so far. */
export class BareAngles {
  private degreesLine?: number;
  private hasRadians = false;
  private allWhole = true;
  private largest = 0;

  constructor(private readonly columns: readonly Column[]) {}

  /** The line that shows the list to be in degrees. None, if a π or π/2 shows that line to be a slip among radians. */
  get lineInDegrees(): number | undefined {
    return this.hasRadians ? undefined : this.degreesLine;
  }

  /** Whether they are all small whole numbers, as radians hardly ever are. */
  get areSmallAndWhole(): boolean {
    return this.allWhole && this.largest > 1 && this.largest <= LARGEST_FIXED_ANGLE;
  }

  /** The same records, each given only once those that arrived with it have been observed. */
  async *lookAhead(next: () => Promise<CsvRecord | undefined>): AsyncGenerator<CsvRecord> {
    let pending: ReturnType<typeof next> | undefined;
    for (let first = await next(); first; first = await (pending ?? next())) {
      const arrived = [first];
      pending = undefined;
      // What has arrived is read without the event loop turning.
      const waited = this.columns.length > 0 ? nextTurn(undefined) : undefined;
      while (waited && !pending && arrived.length < MOST_ROWS_AHEAD) {
        const asked = next();
        // A failure to read is thrown once the rows before it are answered.
        const more = await Promise.race([asked.catch(() => undefined), waited]);
        if (more) arrived.push(more);
        else pending = asked;
      }
      for (const record of arrived) this.observe(record);
      yield* arrived;
    }
  }

  private observe({ line, cells = [] }: CsvRecord): void {
    if (cells[0]?.startsWith('# ')) return;
    for (const { index } of this.columns) {
      const quantity = parseQuantity(plainSigns(cells[index] ?? '').replace(',', '.'));
      if (!quantity || quantity.unit) continue;
      const size = Math.abs(quantity.value);
      const isWhole = Number.isInteger(size);
      if (quantity.usesPi || isRadianLike(size)) this.hasRadians = true;
      else if (size > (isWhole ? LARGEST_FIXED_ANGLE : LARGEST_JOINT_ANGLE)) this.degreesLine ??= line;
      this.allWhole &&= isWhole;
      this.largest = Math.max(this.largest, size);
    }
  }
}
