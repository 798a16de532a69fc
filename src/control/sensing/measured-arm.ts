import { median } from '../../math/median.js';
import type { JointSpace } from '../joint-space.js';
import type { History } from './history.js';
import type { JointStates } from './joint-states.js';

/** No servo trails its command by more than this, in s. */
export const LONGEST_LAG = 0.3;
/** A measured speed below this, in rad/s, is noise. */
const SLOWEST_MOTION = 0.02;
/** Rest is judged over this long, in s. */
const REST_WINDOW = 0.1;
/** At rest, no joint moves more than this share of the goal tolerance in the window: coarse encoders flicker. */
const REST_SHARE = 0.2;
/** In rad. However loose the goal tolerance, more than this in the window is motion. */
const LARGEST_REST_BAND = 0.005;

/** The chain's joints as measured. Ask only once every one of them has been heard of. */
export class MeasuredArm {
  /** Movement smaller than this is noise, in the units of the tolerances. */
  readonly restBand: number;

  constructor(
    private readonly space: JointSpace,
    private readonly states: JointStates,
    goalTolerance: number,
  ) {
    this.restBand = Math.min(REST_SHARE * goalTolerance, LARGEST_REST_BAND);
  }

  isFresh(now: number): boolean {
    return this.space.names.every((name) => this.states.isFresh(name, now));
  }

  get positions(): number[] {
    return this.histories.map((history) => history.newest);
  }

  /** The latest time at which every joint is known. */
  get time(): number {
    return Math.min(...this.histories.map((history) => history.newestTime));
  }

  /** The earliest such time. */
  get oldestTime(): number {
    return Math.max(...this.histories.map((history) => history.oldestTime));
  }

  at(time: number): number[] {
    return this.histories.map((history, i) =>
      history.at(time, (a, b, fraction) => a + fraction * this.space.difference(i, b, a)),
    );
  }

  /** Whether the joints have been heard for long enough to tell rest from motion. */
  get isEstablished(): boolean {
    return this.time - this.oldestTime >= REST_WINDOW;
  }

  get isAtRest(): boolean {
    if (!this.isEstablished) return false;
    const spans = this.histories.map((history, i) => {
      const values = history.since(history.newestTime - REST_WINDOW);
      const offsets = values.map((value) => this.space.difference(i, value, values[0]));
      return Math.max(...offsets) - Math.min(...offsets);
    });
    return this.space.size(spans) <= this.restBand;
  }

  /** Whether the latest few joint states show motion. An arm may be neither this nor at rest. */
  get isMoving(): boolean {
    return !this.isAtRest && this.space.size(this.velocities) >= SLOWEST_MOTION;
  }

  /** How much further from `command` the arm is than a servo's lag explains, in the units of the tolerances. */
  unexplainedGap(command: readonly number[]): number {
    const { space, positions, time } = this;
    const steps = space.offsets(positions, this.at(time - REST_WINDOW));
    const gaps = space.offsets(command, positions);
    return Math.max(
      ...gaps.map((gap, i) => Math.abs(gap) - (LONGEST_LAG * Math.abs(steps[i])) / REST_WINDOW),
    );
  }

  /** The median of the last three differences, so that one jump, as when a driver restarts, is not a speed. */
  get velocities(): number[] {
    return this.histories.map((history, i) => {
      const samples = history.last(4);
      if (samples.length < 4) return 0;
      const rates = samples.slice(1).map(({ time, value }, k) => {
        return this.space.difference(i, value, samples[k].value) / (time - samples[k].time);
      });
      return median(rates);
    });
  }

  private get histories(): History<number>[] {
    return this.space.names.map((name) => {
      const history = this.states.history(name);
      if (!history) throw new Error(`${name} has not been measured.`);
      return history;
    });
  }
}
