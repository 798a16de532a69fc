import { lastAtMost } from '../../math/sorted.js';

/** How far back joints and frames can be looked up, in s: as in tf2. */
export const HISTORY_SPAN = 10;
/** Samples are kept at least this far apart, in s, which bounds the memory that a fast publisher takes. */
const SHORTEST_GAP = 0.004;

/** One quantity over the last `HISTORY_SPAN` seconds. Never empty. */
export class History<Value> {
  private readonly times: number[];
  private readonly values: Value[];

  constructor(time: number, value: Value) {
    this.times = [time];
    this.values = [value];
  }

  get oldestTime(): number {
    return this.times[0];
  }

  get newestTime(): number {
    return this.times[this.times.length - 1];
  }

  get newest(): Value {
    return this.values[this.values.length - 1];
  }

  /** `time` must not be before `newestTime`. */
  add(time: number, value: Value): void {
    const { times, values } = this;
    const last = times.length - 1;
    const replaces = time === times[last] || (last > 0 && times[last] - times[last - 1] < SHORTEST_GAP);
    const at = replaces ? last : last + 1;
    times[at] = time;
    values[at] = value;
    // Trimming a second's worth at once keeps the copying rare.
    if (time - times[0] > HISTORY_SPAN + 1) {
      const expired = lastAtMost(this.times, time - HISTORY_SPAN);
      times.splice(0, expired);
      values.splice(0, expired);
    }
  }

  /** The value at `time`, blended from its neighbours; the first or last value outside their span. */
  at(time: number, blend: (before: Value, after: Value, fraction: number) => Value): Value {
    const { times, values } = this;
    const index = lastAtMost(this.times, time);
    if (time <= times[index] || index === times.length - 1) return values[index];
    return blend(values[index], values[index + 1], (time - times[index]) / (times[index + 1] - times[index]));
  }

  /** The values from the last one at or before `time` onwards. */
  since(time: number): Value[] {
    return this.values.slice(lastAtMost(this.times, time));
  }

  /** The last `count` samples, or all where there are fewer, oldest first. */
  last(count: number): { time: number; value: Value }[] {
    const first = Math.max(0, this.times.length - count);
    return this.times.slice(first).map((time, i) => ({ time, value: this.values[first + i] }));
  }
}
