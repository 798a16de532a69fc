import { median } from '../../math/median.js';

/** Enough messages that one of them was not held up, and few enough to notice a change soon. */
const REMEMBERED = 16;
/** Clocks further apart than this, in s, are not the same clock. */
const LARGEST_OFFSET = 0.1;
/** What ros2_control runs at unless told otherwise, in s. */
const USUAL_PERIOD = 0.01;

/** What the stamps on a periodic topic tell of its publisher's clock. */
export class RemoteClock {
  private samples: { stamp: number; receivedAt: number }[] = [];
  private measured: { period: number; at: number } | undefined;
  private lastAgreeing: { offset: number; receivedAt: number } | undefined;

  /** Messages older than `memory` seconds no longer count. */
  constructor(private readonly memory: number) {}

  add(stamp: number, now: number): void {
    const { samples } = this;
    if (stamp !== 0 && stamp === samples.at(-1)?.stamp) return;
    samples.push({ stamp, receivedAt: now });
    const offset = now - stamp;
    if (Math.abs(offset) <= LARGEST_OFFSET) this.lastAgreeing = { offset, receivedAt: now };
    else if (this.lastAgreeing && now - this.lastAgreeing.receivedAt > this.memory)
      this.lastAgreeing = undefined;
    while (samples.length > REMEMBERED || now - samples[0].receivedAt > this.memory) samples.shift();
  }

  clear(): void {
    this.samples = [];
    this.lastAgreeing = this.measured = undefined;
  }

  /** How far our clock is ahead of theirs, judged by the message that agrees best. Undefined without stamps. */
  get offset(): number | undefined {
    let best: number | undefined;
    for (const { stamp, receivedAt } of this.samples) {
      const offset = receivedAt - stamp;
      if (stamp !== 0 && (best === undefined || Math.abs(offset) < Math.abs(best))) best = offset;
    }
    // Messages that come late for a while look like a clock that is behind. They are given as long as a silence is.
    const mayBeLate = best !== undefined && best > LARGEST_OFFSET && best <= this.memory;
    return mayBeLate ? (this.lastAgreeing?.offset ?? best) : best;
  }

  /** Undefined without stamps. */
  get agrees(): boolean | undefined {
    const { offset } = this;
    return offset === undefined ? undefined : Math.abs(offset) <= LARGEST_OFFSET;
  }

  get lastStamp(): number | undefined {
    return this.samples.at(-1)?.stamp;
  }

  get period(): number {
    const { samples, measured } = this;
    // It is asked for several times for each message, and hardly changes.
    if (measured && samples.length === REMEMBERED && samples[0].receivedAt <= measured.at)
      return measured.period;
    const gaps = samples.slice(1).map(({ stamp }, i) => stamp - samples[i].stamp);
    const positive = gaps.filter((gap) => gap > 0);
    const period = positive.length > 0 ? median(positive) : USUAL_PERIOD;
    this.measured =
      samples.length === REMEMBERED ? { period, at: samples[REMEMBERED - 1].receivedAt } : undefined;
    return period;
  }

  /** When the publisher's first cycle after `time` will be, if it has one every `period`. */
  nextCycle(time: number, period: number): number {
    const last = this.lastStamp ?? time;
    return last + period * Math.max(1, Math.ceil((time - last) / period));
  }
}
